"""`model = "point"`, against closed forms and another solver."""

import numpy as np
import pytest
from support.points import COMPONENTS, LEMAITRE, LUBLINER, M4, channels, point_study

ELASTIC = 'law = "elastic"\nE = 30000\nnu = 0.2'


def strain_to(target, test="uniaxial", more="", channel="axial_strain"):
    return f'path = {{ test = "{test}"{more} }}\nloading = {{ channel = "{channel}", to = {target} }}'


def simulate(mesofit, material, **experiments):
    out = mesofit.run("simulate", point_study(mesofit, material, experiments))
    return [channels(out, name) for name in experiments]


def test_every_test_obeys_hookes_law(mesofit):
    uniaxial, confined, after, biaxial, oedometer, hydrostatic, shear = simulate(
        mesofit,
        ELASTIC,
        uniaxial=strain_to(-1e-3),
        confined=strain_to(-1e-3, "triaxial", ", confinement = 10"),
        after=strain_to(1e-4, "triaxial", ', confinement = 10, strains_from = "confinement"'),
        biaxial=strain_to(-1e-3, "biaxial", ", ratio = 0.5"),
        oedometer=strain_to(-1e-3, "uniaxial-strain"),
        hydrostatic=strain_to(50, "hydrostatic", channel="pressure"),
        shear=strain_to(1e-3, "shear", ", confinement = 5", "strain_zx"),
    )
    assert (uniaxial["axial_stress"][-1], uniaxial["lateral_strain"][-1]) == pytest.approx((-30, 2e-4))
    assert confined["axial_stress"] == pytest.approx([0, -10, -34], abs=0.01)
    assert confined["stress_difference"][-1] == pytest.approx(-24)
    assert after["axial_stress"] == pytest.approx([-10, -7])
    assert after["volumetric_strain"] == pytest.approx([0, 6e-5])
    assert [biaxial[f"stress_{axis}"][-1] for axis in ("xx", "yy", "zz")] == pytest.approx(
        [-50 / 3, 0, -100 / 3], abs=1e-6
    )
    assert (oedometer["axial_stress"][-1], oedometer["lateral_stress"][-1]) == pytest.approx((-100 / 3, -25 / 3))
    assert hydrostatic["volumetric_strain"][-1] == pytest.approx(-3e-3)
    assert (shear["stress_zx"][-1], shear["pressure"][-1]) == pytest.approx((12.5, 5))


@pytest.mark.parametrize("planes", [21, 28])
def test_m4_gives_the_stresses_of_oofem(mesofit, shared, planes):
    names = ("uniaxial_strain", "hydrostatic", "unconfined_compression", "uniaxial_tension", "shear_unload")
    files = {name: shared / f"reference/m4-point/{name}_{planes}.csv" for name in names}
    expected = {name: np.loadtxt(file, delimiter=",", skiprows=1)[:, -12:] for name, file in files.items()}
    experiments = {"free_sides": strain_to(-0.01) + "\nsteps = 500"}
    for name in names:
        header = ",".join(f"strain_{component}" for component in COMPONENTS)
        np.savetxt(mesofit.folder / f"{name}.csv", expected[name][1:, :6], delimiter=",", header=header, comments="")
        experiments[name] = f'path = {{ file = "{name}.csv" }}\nsteps = 1'
    expected["free_sides"] = expected["unconfined_compression"]
    for name, run in zip(experiments, simulate(mesofit, f"{M4}\nplanes = {planes}", **experiments), strict=True):
        stresses = np.column_stack([run[f"stress_{component}"] for component in COMPONENTS])
        error = np.abs(stresses - expected[name][:, 6:]).max() / np.abs(stresses).max()
        print(f"{name}: {error:.1e} of the peak")
        assert error < 1e-6


def test_the_steps_follow_their_error(mesofit):
    for loading in (strain_to(-0.01), strain_to(0.002), strain_to(-0.04, "triaxial", ", confinement = 20")):
        own, fine = simulate(mesofit, M4, own=loading, fine=loading + "\nsteps = 50000")
        expected = np.interp(np.abs(own["axial_strain"]), np.abs(fine["axial_strain"]), fine["axial_stress"])
        error = np.abs(own["axial_stress"] - expected).max() / np.abs(expected).max()
        print(f"{error:.1e} of the peak in {mesofit.output().result['experiments']['own']['steps']} steps")
        assert error < 0.005


def test_lubliner_gives_its_strengths_back(mesofit):
    compression, tension, biaxial, confined = simulate(
        mesofit,
        LUBLINER,
        compression=strain_to(-0.005),
        tension=strain_to(0.003),
        biaxial=strain_to(-0.005, "biaxial", ", ratio = 1"),
        confined=strain_to(-0.02, "triaxial", ", confinement = 10"),
    )
    assert compression["axial_stress"][-1] == pytest.approx(-45, rel=1e-6)
    assert tension["axial_stress"][-1] == pytest.approx(4.5, rel=1e-6)
    assert biaxial["axial_stress"][-1] == pytest.approx(-1.2 * 45, rel=1e-6)
    alpha, gamma = 0.2 / 1.4, 3
    assert confined["axial_stress"][-1] == pytest.approx(-45 - 10 * (1 + 2 * alpha + gamma) / (1 - alpha), rel=1e-6)


def test_lemaitre_has_its_closed_form_in_tension(mesofit):
    # Without hardening the effective stress is sy, and the damage grows evenly with the plastic strain.
    (run,) = simulate(mesofit, LEMAITRE, pull=strain_to(0.5))
    damage = (620**2 / (2 * 210000 * 3.5)) ** 1.5 * np.maximum(run["axial_strain"] - 620 / 210000, 0)
    assert run["damage"] == pytest.approx(damage, abs=1e-7)
    assert run["axial_stress"] == pytest.approx((1 - damage) * np.minimum(620, 210000 * run["axial_strain"]), rel=1e-6)


def test_a_cycle_shows_the_back_stress_of_armstrong_and_frederick(mesofit):
    loading = '[{ channel = "axial_strain", to = [0.03, -0.03] }, { channel = "axial_stress", to = 0 }]'
    material = 'law = "lemaitre"\nE = 200000\nnu = 0.3\nsy = 300\na = 8000\nb = 60'
    (run,) = simulate(mesofit, material, cycle=f'path = {{ test = "uniaxial" }}\nloading = {loading}')
    stress, plastic = run["axial_stress"], run["axial_strain"] - run["axial_stress"] / 200000
    top, bottom, limit = stress.argmax(), stress.argmin(), 1.5 * 8000 / 60
    first = limit * (1 - np.exp(-60 * plastic[top]))
    second = -limit + (first + limit) * np.exp(-60 * (plastic[top] - plastic[bottom]))
    assert (stress[top], stress[bottom]) == pytest.approx((300 + first, -300 + second), rel=0.003)
    assert stress[-1] == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize(
    "material",
    [
        'law = "damage-plasticity"\nE = 30000\nnu = 0.2\nft = 3\nfc = 40\nfc2 = 46\nGf = 0.1',
        'law = "isotropic-damage"\nE = 30000\nnu = 0.2\nft = 3\nGf = 0.1',
        'law = "cohesive"\npenalty = 1e4\nft = 3\nGf = 0.1',
    ],
)
def test_softening_laws_dissipate_their_fracture_energy(mesofit, material):
    (run,) = simulate(mesofit, material, pull=strain_to(0.04) + "\nlength = 10")
    assert run["axial_stress"].max() == pytest.approx(3, rel=1e-3)
    assert np.trapezoid(run["axial_stress"], run["axial_displacement"]) == pytest.approx(0.1, rel=0.01)


def test_mazars_follows_its_formula(mesofit):
    material = 'law = "mazars"\nE = 30000\nnu = 0.2\nkappa0 = 1e-4\nAt = 0.9\nBt = 8000\nlc = 40'
    (run,) = simulate(mesofit, material, pull=strain_to(1e-3))
    strain = run["axial_strain"]
    softening = 30000 * (1e-5 + 0.9 * strain * np.exp(-8000 * (strain - 1e-4)))
    assert run["axial_stress"] == pytest.approx(np.where(strain < 1e-4, 30000 * strain, softening), abs=1e-6)


def test_a_file_mixes_stresses_and_strains_in_its_own_units(mesofit):
    (mesofit.folder / "path.txt").write_text("time;eps [%];cell [kPa]\n1;-0,02;-10000\n2;-0,1;-10000\n")
    (run,) = simulate(
        mesofit, ELASTIC, mixed='path = { file = "path.txt", columns = { strain_zz = "eps", lateral_stress = 3 } }'
    )
    assert run["axial_stress"] == pytest.approx([0, -10, -34], abs=0.01)


def test_a_stress_beyond_the_strength_fails_with_the_strength(mesofit):
    study = point_study(mesofit, LUBLINER, {"push": strain_to(-60, channel="axial_stress")})
    assert "axial_stress = -45 at" in mesofit("simulate", study, status=1).stderr


@pytest.mark.parametrize(
    ("material", "experiment", "message"),
    [
        (ELASTIC, strain_to(-5, channel="lateral_stress"), "lateral_stress cannot drive"),
        (ELASTIC, strain_to(-3.5), "is no small strain"),
        (ELASTIC, strain_to(-1e-3, "triaxial", ", confinement = -5"), "which is positive"),
        (ELASTIC, strain_to(-1e-3, "triaxial"), '"confinement" is missing'),
        (ELASTIC, 'path = { file = "both.csv" }', "prescribe the same component"),
        (M4 + "\nplanes = 37", strain_to(-1e-3), "use 21 or 28"),
        (M4 + "\nCv1 = -50", strain_to(-1e-3), "unknown key"),
        ('law = "isotropic-damage"\nE = 30000\nnu = 0.2\nft = 3\nGf = 0.1', strain_to(1e-3), "add the key length"),
    ],
)
def test_bad_input_is_named_with_its_line(mesofit, material, experiment, message):
    (mesofit.folder / "both.csv").write_text("strain_zz,axial_stress\n0.001,3\n0.002,4\n")
    error = mesofit("check", point_study(mesofit, material, {"test": experiment}), status=2).stderr
    assert message in error
    assert "study.toml:" in error


def test_any_constants_pass_reversals_and_jumps(mesofit):
    parameters = (
        "[parameters]\nshare = { min = 0, max = 1 }\nratio = { min = -0.3, max = 1 }\nspan = { min = 5, max = 100 }\n"
    )
    biaxial = strain_to([-0.006, 0.004], "biaxial", ', ratio = "ratio"') + '\nlength = "span"'
    # Once a tensile side has cracked, the axial strain of a softening law must turn back.
    compressed = biaxial.replace('"ratio"', '"share"')
    confined = strain_to([-0.01, -0.005], "triaxial", ', confinement = "40 * share"')
    for material, experiments in (
        (LUBLINER.replace("psi = 38", 'psi = "5 + 45 * share"\nKc = "0.55 + span / 250"'), (biaxial, confined)),
        (M4, (compressed, confined)),
        (M4 + '\nshear = "resultant"', (compressed, confined)),
        (M4 + '\nunloading = "reduced"\ncrack_closure = "closing"', (confined,)),
        ('law = "damage-plasticity"\nE = 30000\nnu = 0.2\nft = 3\nfc = 40\nfc2 = 46\nGf = 0.1', (compressed,)),
    ):
        study = point_study(mesofit, material, dict(zip("ab", experiments, strict=False)), parameters)
        assert mesofit.run("sample", study, "--samples", 24).result["simulations"]["failures"] == []


def test_a_file_can_count_from_its_confinement(mesofit):
    (mesofit.folder / "path.csv").write_text("axial_strain,lateral_stress\n0,-10\n-0.001,-10\n")
    (run,) = simulate(
        mesofit, ELASTIC, cell='path = { file = "path.csv", confinement = 10, strains_from = "confinement" }'
    )
    assert run["axial_stress"] == pytest.approx([-10, -40])


def test_data_in_compression_are_compared_to_their_end_and_their_loops_are_named(mesofit):
    strain = np.r_[np.linspace(0, 2, 40), np.linspace(2, 1, 20), np.linspace(1, 4, 60)] * -1e-3
    stress = np.r_[np.linspace(0, 40, 40), np.linspace(40, 5, 20), np.linspace(5, 40, 20), np.linspace(40, 45, 40)]
    np.savetxt(mesofit.folder / "data.dat", np.c_[strain, -stress])
    loading = '[{ channel = "axial_strain", to = -0.001 }, { channel = "axial_stress", to = -150 }]'
    curves = '\ncurves = [{ x = "axial_strain", y = "axial_stress", file = "data.dat", points = 4 }]'
    mixed = f'path = {{ test = "uniaxial" }}\nloading = {loading}'
    simulate(mesofit, ELASTIC, plain=strain_to(-0.005) + curves, mixed=mixed + curves)
    result = mesofit.output().result
    assert min(result["experiments"]["plain"]["curves"][0]["at"]) == pytest.approx(-0.004)
    assert min(result["experiments"]["mixed"]["curves"][0]["at"]) == pytest.approx(-0.004)
    assert "has an unloading loop" in " ".join(result["notices"])


def test_a_channel_that_does_not_move_drives_nothing(mesofit):
    study = point_study(mesofit, ELASTIC.replace("0.2", "0"), {"test": strain_to(1e-3, channel="lateral_strain")})
    assert "does not move" in mesofit("simulate", study, status=1).stderr


def test_a_path_runs_backwards_only_if_it_is_told_to(mesofit):
    (mesofit.folder / "path.csv").write_text("strain_zz\n0.002\n0.001\n0.0005\n0.0001\n")
    told, plain = simulate(
        mesofit,
        ELASTIC,
        told='path = { file = "path.csv", rows = "backwards" }',
        plain='path = { file = "path.csv" }',
    )
    assert (told["axial_stress"][-1], plain["axial_stress"][-1]) == pytest.approx((60, 3))
    assert "--rows" in mesofit("read", "path.csv", "--field", "--rows", "backwards", status=2).stderr


def test_a_point_keeps_the_time_limit(mesofit):
    study = mesofit.folder / point_study(mesofit, M4, {"slow": strain_to(-0.01) + "\nsteps = 100000"})
    study.write_text("run.timeout = 1e-3\n" + study.read_text())
    assert "time ran out" in mesofit("simulate", study, status=1).stderr
