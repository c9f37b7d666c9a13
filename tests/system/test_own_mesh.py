"""Users' meshes and the damage laws, against closed forms."""

import math
import re

import numpy as np
import pytest
from support.meshes import KINDS, bar

ELASTIC = 'law = "elastic"\nE = 30000\nnu = 0'
STUDY = """[materials.body]
{body}
[materials.middle]
{middle}
[experiments.bar]
model = "fe"
analysis = "plane-stress"
thickness = 2
mesh = {{ file = "bar.msh" }}
regions = {{ body = "body", middle = "{middle_material}" }}
supports = [{{ group = "left", fix = ["x"] }}, {{ group = "pin", fix = ["y"] }}]
load = {{ group = "right", direction = "+x" }}
gauges = {{ opening = {{ from = [45, 2], to = [55, 2] }} }}
loading = {{ channel = "displacement", to = {to} }}
"""


def bar_study(mesofit, mesh, *edits, body=ELASTIC, middle=None, to=0.01):
    """A bar of 100 x 5 x 2 mm."""
    (mesofit.folder / "bar.msh").write_text(mesh)
    text = STUDY.format(body=body, middle=middle or body, middle_material="middle" if middle else "body", to=to)
    (mesofit.folder / "bar.toml").write_text(text)
    return mesofit.copy(mesofit.folder / "bar.toml", *edits)


def curve(out, x="displacement", experiment="bar"):
    return np.array(out.column(experiment, x)), np.array(out.column(experiment, "force"))


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_cell_carries_a_uniform_stress_though_distorted(mesofit, kind):
    mesh = bar(kind, 100, 5, 9, 3, lambda x, y: (x + math.sin(math.pi * x / 100) * (y - 2), y))
    edits = [
        ('"+x" }', '"+x", spread = "even" }'),
        ("opening = {", 'sideways = { at = [30, 5], direction = "-y" }, opening = {'),
    ]
    out = mesofit.run("simulate", bar_study(mesofit, mesh, *edits, body=ELASTIC + ".25"))
    last = {name: float(value) for name, value in out.table("bar")[-1].items()}
    assert last == pytest.approx({"displacement": 0.01, "opening": 1e-3, "sideways": 1.25e-4, "force": 30}, rel=1e-4)


def with_elements(mesh, change):
    """`change` takes the words of each element's line, and gives those of none, one or several."""
    top, rest = mesh.split("$Elements\n")
    lines = [" ".join(words) for line in rest.splitlines()[1:-1] for words in change(line.split())]
    return "\n".join([top + "$Elements", str(len(lines)), *lines, "$EndElements\n"])


def test_cells_may_run_either_way_round_and_nodes_may_be_parametric(mesofit):
    def turned(words):
        return [words[:5] + words[:4:-1] if int(words[0]) % 3 == 0 else words]

    top, nodes, rest = re.split(r"\$(?:End)?Nodes\n", with_elements(bar("quadrilateral4", 100, 5, 5, 2), turned))
    count, *lines = nodes.splitlines()
    lines = [line + (" 0 1", " 1 1 0.5", " 2 1 0.5 0.5")[i % 3] for i, line in enumerate(lines)]
    mesh = "\n".join([top + "$ParametricNodes", count, *lines, "$EndParametricNodes", rest])
    assert curve(mesofit.run("simulate", bar_study(mesofit, mesh)))[1][-1] == pytest.approx(30)


def test_a_doubled_cell_is_refused_with_its_place_until_one_is_deleted(mesofit):
    def doubled(words):
        return [words, ["99", *words[1:5], *words[6:], words[5]]] if words[0] == "5" else [words]

    mesh = with_elements(bar("quadrilateral4", 100, 5, 5, 1), doubled)
    error = mesofit("check", bar_study(mesofit, mesh), status=2).stderr
    assert re.search(r"bar.msh:\d+: elements 5 and 99 near \([23]\d, .*are doubled.*delete one of them", error)
    mesh = with_elements(mesh, lambda words: [] if words[0] == "5" else [words])
    assert curve(mesofit.run("simulate", bar_study(mesofit, mesh)))[1][-1] == pytest.approx(30)


@pytest.mark.parametrize("damage", ["dt", "alpha"])
def test_a_uniform_bar_follows_mazars_law(mesofit, damage):
    law = f'law = "mazars"\ndamage = "{damage}"\nE = 30000\nnu = 0.2\nkappa0 = 1e-4\nAt = 0.9\nBt = 8000\nlc = 2000'
    x, force = curve(
        mesofit.run("simulate", bar_study(mesofit, bar("quadrilateral4", 100, 5, 3, 1), body=law, to=0.04))
    )
    strain = x[x > 0.01] / 100
    stress = 30000 * (1e-4 * 0.1 + 0.9 * strain * np.exp(-8000 * (strain - 1e-4)))
    assert force[x > 0.01] == pytest.approx(10 * stress, rel=2e-3)


def test_only_the_default_reading_of_mazars_law_is_damaged_by_compression(mesofit):
    forces = {}
    for damage in ("dt", "alpha"):
        law = f'law = "mazars"\ndamage = "{damage}"\nE = 30000\nnu = 0.2\nkappa0 = 1e-4\nAt = 1\nBt = 8000\nlc = 2000'
        study = bar_study(mesofit, bar("quadrilateral4", 100, 5, 3, 1), ('"+x"', '"-x"'), body=law, to=0.06)
        forces[damage] = curve(mesofit.run("simulate", study))[1][-1]
    lateral = math.sqrt(2) * 0.2 * 6e-4
    assert forces == pytest.approx({"dt": 180 * math.exp(-8000 * (lateral - 1e-4)), "alpha": 180}, rel=2e-3)


@pytest.mark.parametrize(("kind", "columns"), [(kind, 11) for kind in KINDS] + [("quadrilateral4", 41)])
def test_a_crack_band_dissipates_the_fracture_energy(mesofit, kind, columns):
    law = 'law = "isotropic-damage"\nE = 30000\nnu = 0\nft = 3\nGf = 0.1'
    out = mesofit.run("simulate", bar_study(mesofit, bar(kind, 100, 5, columns, 1), middle=law, to=0.3))
    assert out.result["experiments"]["bar"]["peak"] == pytest.approx(30, rel=0.01)
    assert out.result["experiments"]["bar"]["work"] == pytest.approx(10 * 0.1, rel=0.02)


@pytest.mark.parametrize("radius", [6, 12])
def test_a_nonlocal_bar_dissipates_the_fracture_energy(mesofit, radius):
    law = f'law = "isotropic-damage"\nE = 30000\nnu = 0\nft = 3\nGf = 0.1\nradius = {radius}'
    mesh = bar("quadrilateral4", 100, 5, 101, 1, lambda x, y: (x, y * (1 - 0.01 * math.exp(-((x - 50) ** 2) / 50))))
    out = mesofit.run("simulate", bar_study(mesofit, mesh, body=law, to=0.3))
    assert out.result["experiments"]["bar"]["work"] == pytest.approx(10 * 0.1, rel=0.06)


@pytest.mark.parametrize(("guide", "ranks"), [("opening", 1), ("dissipation", 1), ("dissipation", 2)])
def test_a_guide_follows_the_snap_back_of_a_brittle_bar(mesofit, guide, ranks):
    law = 'law = "isotropic-damage"\nE = 30000\nnu = 0\nft = 3\nGf = 0.008'
    guided = ("to = 0.02 }", f'to = 0.02, guide = "{guide}" }}\n[solver]\naccuracy = 0.1')
    study = bar_study(mesofit, bar("quadrilateral4", 100, 5, 21, 1), guided, middle=law, to=0.02)
    x, force = curve(mesofit.run("simulate", study, "--ranks-per-simulation", ranks))
    falling = (np.arange(len(x)) > force.argmax()) & (force > 1)
    stress, band, onset = force[falling] / 10, 100 / 21, 1e-4
    band_strain = onset + (0.008 / (3 * band) - onset / 2) * np.log(3 / stress)
    assert x[falling] == pytest.approx(band * band_strain + (100 - band) * stress / 30000, rel=0.01)
    assert x[falling].min() == pytest.approx(0.00623, rel=0.01)  # the least of that closed form


def test_the_example_snaps_back_on_the_same_curve_with_one_rank_or_two(mesofit, examples):
    runs = [
        mesofit.run("simulate", examples / "own-mesh/study.toml", "--ranks-per-simulation", n, out=f"on-{n}")
        for n in (1, 2)
    ]
    x, force = curve(runs[0], experiment="strip")
    assert x[force.argmax() :].min() < 0.95 * x[force.argmax()]
    assert runs[0].warnings == []
    one, two = (run.result["experiments"]["strip"] for run in runs)
    assert (one["peak"], one["work"]) == pytest.approx((two["peak"], two["work"]), rel=2e-3)


def test_stored_samples_follow_the_meshs_content_and_not_its_name(mesofit):
    edits = [("E = 30000", 'E = "E"'), ("[materials.body]", "[parameters]\nE = { min = 1, max = 2 }\n[materials.body]")]
    for columns, name, reused in ((3, "bar.msh", 0), (3, "./bar.msh", 2), (5, "bar.msh", 0)):
        study = bar_study(mesofit, bar("triangle3", 100, 5, columns, 1), *edits, ('"bar.msh"', f'"{name}"'))
        assert mesofit.run("sample", study, "--samples", 2, "--jobs", 1).result["simulations"]["reused"] == reused


@pytest.mark.parametrize(
    ("before", "after", "message"),
    [
        (', { group = "pin", fix = ["y"] }', "", "supports: a support is missing: the mesh can move along y"),
        ('group = "left"', 'group = "lfet"', 'has no physical group "lfet"; did you mean "left"?'),
        (', middle = "body"', "", 'regions: the group "middle" has no material'),
        ('group = "right"', 'group = "left"', "is also held or loaded along x"),
        ("to = [55, 2]", "to = [55, 9]", "(55, 9) lies outside the mesh"),
        ("opening = {", "force = {", "a gauge cannot have this name"),
        ('channel = "displacement"', 'channel = "cmod"', 'use "displacement" or "opening"'),
        ('"bar.msh"', '"bar.toml"', "bar.toml:1: "),
    ],
)
def test_a_fault_is_named_before_the_solve(mesofit, before, after, message):
    study = bar_study(mesofit, bar("triangle3", 100, 5, 3, 1), (before, after))
    assert message in mesofit("simulate", study, "--out", "out", status=2).stderr
    assert not (mesofit.folder / "out").exists()


@pytest.mark.parametrize(
    ("before", "faulty", "advice", "remedied"),
    [
        ('fix = ["y"] }', 'fix = ["x"] }', "fix another group or direction", 'fix = ["x", "y"] }'),
        (', middle = "body"', "", "give it one", ', middle = "middle"'),
        ("to = [55, 2]", "to = [55, 9]", "give a point of the specimen", "to = [55, 5]"),
        (
            "from = [45, 2], to = [55, 2]",
            'from = "right", to = [100, 2.5]',
            'such as direction = "x"',
            'from = "right", to = [100, 2.5], direction = "x"',
        ),
        ("from = [45, 2]", "at = [1, 1], from = [45, 2]", "give at, or from and to", "from = [45, 2]"),
    ],
)
def test_the_remedy_that_an_error_advises_gives_the_bars_stiffness(mesofit, before, faulty, advice, remedied):
    mesh = bar("triangle3", 100, 5, 3, 1)
    assert advice in mesofit("check", bar_study(mesofit, mesh, (before, faulty)), status=2).stderr
    assert curve(mesofit.run("simulate", bar_study(mesofit, mesh, (before, remedied))))[1][-1] == pytest.approx(30)
