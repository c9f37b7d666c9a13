"""Results that look right and are not. Each is named, and the remedy that the message gives is followed."""

import re

import numpy as np
import pytest
from support.meshes import bar, block
from support.points import LUBLINER
from support.specimens import ALARMS, BEAM, DAMAGE, ENERGY, MODULUS, PLASTIC, STRENGTH, pulled, study_of

CRUSHING = f'law = "damage-plasticity"\nE = {MODULUS}\nnu = 0.2\nft = {STRENGTH}\nGf = 1\nfc = 40\nfc2 = 46\n'
PRESSED = pulled(80, 10, to=0.4).replace("tension", "compression")
CRACK = f'[materials.crack]\nlaw = "cohesive"\npenalty = 1e6\nft = {STRENGTH}\nGf = {ENERGY}\n'
ELASTIC = f'law = "elastic"\nE = {MODULUS}\nnu = 0.2\n'


def warnings_of_check(mesofit, study):
    """By code. `check` simulates nothing."""
    return dict(re.findall(r"^warning \(([a-z-]+)\): (.*)", mesofit("check", study).stdout, re.MULTILINE))


def peak_without_warnings(mesofit, study):
    out = mesofit.run("simulate", study)
    assert out.warnings == []
    return next(iter(out.result["experiments"].values()))["peak"]


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize(("notch", "size"), [(24, 40), (68, 8)])
def test_a_ligament_of_few_elements_is_named_and_the_size_that_is_advised_mends_it(mesofit, notch, size, order):
    def beam(size, order):
        edits = [("notch = 24", f"notch = {notch}"), ("size = 8", f"size = {size}, order = {order}")]
        return study_of(mesofit, {"beam": (DAMAGE, BEAM)}, *edits, ("to = 0.25", "to = 0.1"))

    message = warnings_of_check(mesofit, beam(size, order))["coarse-ligament"]
    advised = float(re.search(r"elements of (\S+) mm or less", message)[1])
    mended = peak_without_warnings(mesofit, beam(advised, order))
    assert mended == pytest.approx(peak_without_warnings(mesofit, beam((80 - notch) / 8, 2)), rel=0.08)


def test_a_discrete_crack_through_few_elements_is_named_too(mesofit):
    beam = {"beam": (ELASTIC, BEAM.replace('"fe"', '"xfem"') + 'cracks = { material = "crack" }')}
    message = warnings_of_check(mesofit, study_of(mesofit, beam, ("size = 8", "size = 30"), more=CRACK))
    advised = re.search(r"elements of (\S+) mm or less", message["coarse-ligament"])[1]
    mended = peak_without_warnings(mesofit, study_of(mesofit, beam, ("size = 8", f"size = {advised}"), more=CRACK))
    fine = study_of(mesofit, beam, ("size = 8", "size = 8, refine = 1"), more=CRACK)
    assert mended == pytest.approx(peak_without_warnings(mesofit, fine), rel=0.08)


def test_linear_triangles_in_a_plastic_crack_are_named(mesofit):
    linear = study_of(mesofit, {"beam": (PLASTIC, BEAM)}, ("size = 8", "size = 8, order = 1"))
    assert "Leave this key out" in warnings_of_check(mesofit, linear)["elements-lock"]
    locked = mesofit.run("simulate", linear).result["experiments"]["beam"]["work"]
    out = mesofit.run("simulate", study_of(mesofit, {"beam": (PLASTIC, BEAM)}))
    assert out.warnings == []
    assert locked > 1.1 * out.result["experiments"]["beam"]["work"]
    assert not warnings_of_check(mesofit, study_of(mesofit, {"beam": (DAMAGE, BEAM)}, ("= 8 }", "= 6, order = 1 }")))


@pytest.mark.parametrize(
    "law",
    [
        DAMAGE,
        PLASTIC,
        f'law = "mazars"\ndamage = "alpha"\nE = {MODULUS}\nnu = 0.2\nkappa0 = 1e-4\nAt = 1\nBt = 9e3\nlc = 30',
    ],
    ids=["damage", "rankine", "mazars"],
)
def test_a_law_that_cannot_be_crushed_is_named_unless_the_test_stays_elastic(mesofit, law):
    message = warnings_of_check(mesofit, study_of(mesofit, {"prism": (law, PRESSED)}))["law-cannot-fail"]
    assert f"{0.4 / 80 * MODULUS:.0f} MPa" in message
    assert 'law = "damage-plasticity" with fc and fc2' in message
    assert not warnings_of_check(mesofit, study_of(mesofit, {"prism": (law, PRESSED)}, ("to = 0.4", "to = 0.03")))


def test_the_law_that_is_advised_for_compression_fails_at_its_strength(mesofit):
    assert peak_without_warnings(mesofit, study_of(mesofit, {"prism": (CRUSHING, PRESSED)})) == pytest.approx(
        1200 * 40, rel=0.01
    )


def test_a_point_a_discrete_crack_and_a_law_without_softening_are_named_too(mesofit):
    point = 'model = "point"\nlength = 50\npath = { test = "uniaxial" }\nloading = { channel = "axial_strain", to = -0.004 }'
    assert mesofit.run("simulate", study_of(mesofit, {"point": (DAMAGE, point)})).warnings == ["law-cannot-fail"]
    assert mesofit.run("simulate", study_of(mesofit, {"point": (CRUSHING, point)})).warnings == []
    discrete = PRESSED.replace('"fe"', '"xfem"') + 'cracks = { material = "crack" }'
    assert "law-cannot-fail" in warnings_of_check(
        mesofit, study_of(mesofit, {"prism": (ELASTIC, discrete)}, more=CRACK)
    )
    assert "not soften" in warnings_of_check(mesofit, study_of(mesofit, {"beam": (LUBLINER, BEAM)}))["law-cannot-fail"]


OWN_BAR = """analysis = "plane-stress"
thickness = 10
supports = [{ group = "left", fix = ["x"] }, { group = "pin", fix = ["y"] }]
load = { group = "right", direction = "+x" }
loading = { channel = "displacement", to = 0.25 }"""
CANTILEVER = OWN_BAR.replace('"+x" }', '"+y", spread = "even" }').replace("to = 0.25", "to = 0.6")
OWN_BLOCK = """analysis = "3d"
supports = [{ group = "left", fix = ["x"] }, { group = "bottom", fix = ["y"] }, { group = "back", fix = ["z"] }]
load = { group = "right", direction = "+x" }
loading = { channel = "displacement", to = 0.25 }"""


def own_run(mesofit, mesh, keys, body, middle=None):
    (mesofit.folder / "own.msh").write_text(mesh)
    (mesofit.folder / "own.toml").write_text(
        f"[materials.body]\n{body}\n[materials.middle]\n{middle or body}\n"
        f'[experiments.own]\nmodel = "fe"\nmesh = {{ file = "own.msh" }}\n{keys}\n'
        f'regions = {{ body = "body", middle = "{"middle" if middle else "body"}" }}\n'
    )
    return mesofit.run("simulate", "own.toml")


@pytest.mark.parametrize(
    ("mesh", "keys"),
    [(bar("quadrilateral4", 99, 20, 11, 3), OWN_BAR), (block("hexahedron8", (99, 20, 10), (11, 3, 2)), OWN_BLOCK)],
    ids=["plane", "3d"],
)
def test_an_even_mesh_of_the_user_is_named_and_a_weaker_region_mends_it(mesofit, mesh, keys):
    out = own_run(mesofit, mesh, keys, DAMAGE + "radius = 12")
    assert out.warnings == ["energy-mismatch"]
    assert "a weaker region" in out.result["warnings"][0]["message"]
    out = own_run(mesofit, mesh, keys, DAMAGE.replace("ft = 3", "ft = 3.2"), DAMAGE)
    assert out.warnings == []
    assert out.result["experiments"]["own"]["crack_area"] == pytest.approx(200, rel=0.01)
    assert out.result["experiments"]["own"]["dissipated_energy"] == pytest.approx(200 * ENERGY, rel=0.15)


def test_a_nonlocal_crack_without_room_is_named_and_a_crack_band_mends_it(mesofit):
    mesh = bar("quadrilateral4", 99, 20, 11, 3)
    out = own_run(mesofit, mesh, OWN_BAR, ELASTIC, DAMAGE + "radius = 15")
    assert out.warnings == ["energy-mismatch"]
    assert "leave it out for a crack band" in out.result["warnings"][0]["message"]
    assert own_run(mesofit, mesh, OWN_BAR, ELASTIC, DAMAGE).warnings == []


def test_a_bar_whose_weak_part_softens_as_a_whole_is_named(mesofit):
    keys = """model = "fe"
analysis = "uniaxial"
specimen = { shape = "bar", length = 200, area = 100, weak_length = 80 }
mesh = { size = 20 }
loading = { channel = "displacement", to = 0.6 }"""
    assert mesofit.run("simulate", study_of(mesofit, {"bar": (DAMAGE, keys)})).warnings == ["energy-mismatch"]
    out = mesofit.run("simulate", study_of(mesofit, {"bar": (DAMAGE, keys)}, ("weak_length = 80", "weak_length = 20")))
    assert out.warnings == []
    assert out.result["experiments"]["bar"]["work"] == pytest.approx(97 * ENERGY, rel=0.02)


@pytest.mark.parametrize(("rows", "warnings"), [(2, ["coarse-ligament"]), (6, [])])
def test_a_users_mesh_in_bending_needs_several_elements_across(mesofit, rows, warnings):
    assert own_run(mesofit, bar("quadrilateral8", 99, 40, 11, rows), CANTILEVER, ELASTIC, DAMAGE).warnings == warnings


@pytest.mark.parametrize(("kind", "warnings"), [("triangle3", ["elements-lock"]), ("triangle6", [])])
def test_a_users_linear_triangles_are_named_unless_their_energy_is_right(mesofit, kind, warnings):
    assert own_run(mesofit, bar(kind, 99, 40, 11, 8), CANTILEVER, ELASTIC, PLASTIC).warnings == warnings
    assert own_run(mesofit, bar(kind, 99, 20, 11, 2), OWN_BAR, ELASTIC, PLASTIC).warnings == []


def test_a_users_mesh_that_cannot_be_crushed_is_named(mesofit):
    pushed = OWN_BAR.replace("+x", "-x")
    assert own_run(mesofit, bar("quadrilateral4", 99, 20, 11, 2), pushed, DAMAGE).warnings == ["law-cannot-fail"]
    assert own_run(mesofit, bar("quadrilateral4", 99, 20, 11, 2), pushed, CRUSHING).warnings == []


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("E = 30000", "E = 30"),
        ("Gf = 0.1", "Gf = 100"),
        ("Gf = 0.1", "Gf = 0.0001"),
        ("radius = 10", "radius = 0.01"),
    ],
)
def test_a_constant_in_another_unit_is_named_with_the_number_to_write(mesofit, right, wrong):
    law = PLASTIC + "radius = 10"
    warnings = warnings_of_check(mesofit, study_of(mesofit, {"beam": (law, BEAM)}, (right, wrong)))
    key = right.split()[0]
    assert list(warnings) == ["unit-slip"]
    assert f"materials.of-beam.{key}:" in warnings["unit-slip"]
    assert f"{key} = {re.search(r'write ([0-9.e-]*[0-9])', warnings['unit-slip'])[1]}" == right
    assert not warnings_of_check(mesofit, study_of(mesofit, {"beam": (law, BEAM)}))


IN_METRES = "length = 0.35, depth = 0.08, thickness = 0.05, span = 0.32, notch = 0.024"


@pytest.mark.parametrize(
    ("edits", "place"),
    [
        ([("E = 30000", "E = 3e10")], "of-beam.E"),
        ([("ft = 3", "ft = 3000")], "of-beam.ft"),
        ([(re.search("length.*24", BEAM)[0], IN_METRES), ("size = 8", "size = 0.008")], "beam.specimen"),
        ([("to = 0.25", "to = 250")], "beam.loading"),
    ],
)
def test_other_slips_are_named_at_their_place(mesofit, edits, place):
    warnings = warnings_of_check(mesofit, study_of(mesofit, {"beam": (DAMAGE, BEAM)}, *edits))
    assert list(warnings) == ["unit-slip"]
    assert place in warnings["unit-slip"]


def test_a_modulus_in_gigapascals_is_named_in_any_part_of_a_specimen(mesofit):
    discrete = BEAM.replace('"fe"', '"xfem"') + 'cracks = { material = "crack" }'
    study = study_of(mesofit, {"beam": (ELASTIC.replace("30000", "30"), discrete)}, more=CRACK)
    assert "write 30000" in warnings_of_check(mesofit, study)["unit-slip"]
    mix = 'law = "mesoscale"\nmatrix = "mortar"\naggregate = "stone"\n'
    mix += 'grading = { curve = "fuller", min = 4, max = 8, volume_fraction = 0.3 }'
    parts = f'[materials.mortar]\n{DAMAGE}[materials.stone]\nlaw = "elastic"\nE = 55\nnu = 0.2'
    study = study_of(mesofit, {"prism": (mix, pulled(40, 2))}, more=parts)
    assert "materials.stone.E" in warnings_of_check(mesofit, study)["unit-slip"]


def test_fibres_and_weak_mortar_are_no_slip(mesofit):
    for constants in ("E = 50000\nnu = 0.2\nft = 9\nGf = 35", "E = 2000\nnu = 0.2\nft = 0.3\nGf = 0.005"):
        study = study_of(mesofit, {"beam": (f'law = "isotropic-damage"\n{constants}', BEAM)}, ("to = 0.25", "to = 4"))
        assert not warnings_of_check(mesofit, study)


@pytest.mark.parametrize(("x_factor", "y_factor"), [(1, 1e-3), (1, 1e3), (1e-3, 1), (1e-3, 1e-3)])
def test_data_of_another_scale_are_named_before_any_simulation(mesofit, x_factor, y_factor):
    # A curve like that of such a beam, with a peak of 1500 N.
    cmod = np.linspace(0, 0.24, 120)
    force = 1500 * cmod / 0.025 * np.exp(1 - cmod / 0.025)
    rows = "".join(f"{x * x_factor},{y * y_factor}\n" for x, y in zip(cmod, force, strict=True))
    (mesofit.folder / "data.csv").write_text("cmod,force\n" + rows)
    beam = {"beam": (DAMAGE, BEAM + 'curves = { x = "cmod", y = "force", file = "data.csv" }')}
    assert "under scale" in warnings_of_check(mesofit, study_of(mesofit, beam))["data-of-another-scale"]
    scale = f'"data.csv", scale = {{ x = {1 / x_factor}, y = {1 / y_factor} }}'
    assert not warnings_of_check(mesofit, study_of(mesofit, beam, ('"data.csv"', scale)))


def test_strains_in_per_cent_at_a_point_are_named(mesofit):
    rows = "".join(f"{-100 * strain},{-min(MODULUS * strain, 40)}\n" for strain in np.linspace(0, 0.003, 40))
    (mesofit.folder / "data.csv").write_text("axial_strain,axial_stress\n" + rows)
    point = 'model = "point"\nlength = 50\npath = { test = "uniaxial" }\nloading = { channel = "axial_strain", to = -0.3 }\n'
    point += 'curves = { x = "axial_strain", y = "axial_stress", file = "data.csv" }'
    message = warnings_of_check(mesofit, study_of(mesofit, {"point": (CRUSHING, point)}))["data-of-another-scale"]
    assert "about 100 times as slowly" in message


def test_the_shared_studies_raise_no_alarm(mesofit, shared):
    checked = 0
    for study in (shared / "studies").glob("*.toml"):
        done = mesofit("check", study, status=None)
        checked += done.returncode == 0
        assert not ALARMS & set(re.findall(r"warning \(([a-z-]+)\)", done.stdout)), study
    assert checked >= 10
