"""The laws without a potential, in finite elements."""

import numpy as np
import pytest
from support.points import LEMAITRE, LUBLINER, M4, channels, point_study

HRBM = M4.replace("microplane-m4", "hrbm")
STEEL = LEMAITRE + "\nk = 800\nn = 8\na = 2500\nb = 20"
SHAPES = {
    "plane-stress": 'shape = "prism", width = 10, height = 10, thickness = 10',
    "3d": 'shape = "prism", width = 10, height = 10, thickness = 10',
    "axisymmetric": 'shape = "cylinder", diameter = 10, height = 10',
}


@pytest.mark.parametrize(
    ("material", "strain"),
    [(M4, 0.003), (HRBM, 0.003), (LUBLINER, 0.004), (STEEL, 0.08)],
    ids=["m4", "hrbm", "lubliner", "lemaitre"],
)
def test_a_block_between_smooth_platens_is_a_point(mesofit, material, strain):
    experiments = {"point": f'path = {{ test = "uniaxial" }}\nloading = {{ channel = "axial_strain", to = {-strain} }}'}
    for analysis, shape in SHAPES.items():
        experiments[analysis] = f"""model = "fe"
analysis = "{analysis}"
specimen = {{ {shape}, test = "compression", platens = "smooth" }}
mesh = {{ size = 5, order = 1 }}
loading = {{ channel = "strain", to = {strain} }}"""
    out = mesofit.run("simulate", point_study(mesofit, material, experiments))
    point = channels(out, "point")
    for analysis in SHAPES:
        block = channels(out, analysis)
        expected = np.interp(block["strain"], -point["axial_strain"], -point["axial_stress"])
        error = np.abs(block["stress"] - expected).max() / expected.max()
        print(f"{analysis}: {error:.1e} of the peak")
        # The microplanes' rule is not isotropic, and the elements' axis is y where the point's is z.
        assert error < (0.03 if "k1" in material else 0.003)


# A tough steel in a shallow notch would fail under the load, not in the ligament.
@pytest.mark.parametrize(
    ("material", "notch", "cmod"),
    [(M4, "notch = 25", 0.15), (STEEL.replace("r = 3.5", "r = 0.1"), "notch = 35, load_width = 10", 1.2)],
    ids=["m4", "lemaitre"],
)
def test_a_notched_beam_softens_and_says_that_the_mesh_matters(mesofit, material, notch, cmod):
    beam = f"""model = "fe"
analysis = "plane-stress"
specimen = {{ shape = "beam", length = 175, depth = 50, thickness = 50, span = 125, {notch} }}
mesh = {{ size = 5 }}
loading = {{ channel = "cmod", to = {cmod} }}"""
    out = mesofit.run("simulate", point_study(mesofit, material, {"beam": beam}))
    force = out.column("beam", "force")
    assert force[-1] < 0.8 * max(force)
    assert "law-mesh-dependent" in out.warnings


def test_a_slender_prism_of_lubliner_hardens_like_a_point_and_passes_its_peak(mesofit):
    prism = """model = "fe"
analysis = "3d"
specimen = { shape = "prism", width = 20, height = 80, thickness = 20, test = "compression", platens = "rough" }
mesh = { size = 10 }
loading = { channel = "strain", to = 0.004 }"""
    out = mesofit.run("simulate", point_study(mesofit, LUBLINER, {"prism": prism}))
    run = channels(out, "prism")
    # Halfway to the peak's plastic strain, the held ends add a little. Later, shear bands keep it below fc.
    halfway = 45 * (1 - 0.6 / 8)
    assert 1 < np.interp(5e-4 + halfway / 30000, run["strain"], run["stress"]) / halfway < 1.03
    assert 0.9 * 45 < run["stress"][-1] < 45


@pytest.mark.parametrize("material", [M4, LUBLINER], ids=["m4", "lubliner"])
def test_two_ranks_agree_with_one_in_a_random_field_and_in_unloading(mesofit, material):
    field = '\nrandom_field = { of = ["E"], cov = 0.1, length = 10, seed = 3 }'
    prism = """model = "fe"
analysis = "plane-strain"
specimen = { shape = "prism", width = 40, height = 80, thickness = 40, test = "compression", platens = "rough" }
mesh = { size = 8 }
loading = { channel = "strain", to = [0.002, 0.0015] }"""
    study = point_study(mesofit, material + field, {"prism": prism})
    one, two = (mesofit.run("simulate", study, "--ranks-per-simulation", n, out=f"on-{n}") for n in (1, 2))
    assert two.column("prism", "stress")[-1] == pytest.approx(one.column("prism", "stress")[-1], rel=0.005)
