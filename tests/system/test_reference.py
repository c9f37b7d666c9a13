"""The acceptance studies that take seconds."""

import numpy as np
import pytest


def test_the_tension_test_meets_its_independent_solution(mesofit, shared):
    out = mesofit.run("simulate", shared / "studies/tension-given-aggregates.toml")
    assert out.result["experiments"]["tension"]["peak"] == pytest.approx(2.655, rel=0.015)
    assert out.result["experiments"]["tension"]["work"] == pytest.approx(0.0545, rel=0.1)
    assert out.warnings == []


def test_the_softening_bar_is_identified(mesofit, shared):
    out = mesofit.run("identify", shared / "studies/softening-bar.toml")
    for name, (truth, exact_error) in {"E": (110, 5.8), "ft": (3.2, 0.021), "G": (2.6, 0.22)}.items():
        assert out.result["parameters"][name]["estimate"] == pytest.approx(truth, abs=2 * exact_error)
        assert 0.83 <= out.result["parameters"][name]["coverage"] <= 0.96
    assert out.warnings == []
    # The second point is still elastic, and for an exact model fixes E to its noise over its strain.
    low, high = out.result["parameters"]["E"]["interval_if_exact"]
    assert (high - low) / (2 * 1.645) == pytest.approx(0.03 / 0.023, rel=0.1)


@pytest.mark.parametrize("name", ["beam-measured", "tension-random-aggregates"])
def test_the_long_studies_are_valid(mesofit, shared, name):
    assert "200 simulations" in mesofit("check", shared / f"studies/{name}.toml").stdout


def test_the_users_mesh_meets_oofems_curve(mesofit, shared):
    reference = np.genfromtxt(shared / "reference/two-phase-tension/curve.csv", delimiter=",", names=True)
    reference = reference[reference["displacement_mm"] <= 0.0125]
    experiment = mesofit.run("simulate", shared / "studies/own-mesh.toml").result["experiments"]["tension"]
    assert experiment["peak"] == pytest.approx(reference["load_N"].max(), rel=0.01)
    assert experiment["work"] == pytest.approx(
        np.trapezoid(reference["load_N"], reference["displacement_mm"]), rel=0.03
    )


MAZARS_BEAM = """[materials.concrete]
law = "mazars"
damage = "{damage}"
E = 38500
nu = 0.24
kappa0 = 3e-5
At = 0.95
Bt = 9000
lc = 40
[materials.ends]
law = "elastic"
E = 38500
nu = 0.24
[experiments.beam]
model = "fe"
analysis = "plane-stress"
thickness = 40
mesh = {{ file = "{mesh}" }}
regions = {{ concrete = "concrete", elastic_ends = "ends" }}
supports = [{{ group = "support_left", fix = ["x", "y"] }}, {{ group = "support_right", fix = ["y"] }}]
load = {{ group = "load", direction = "-y" }}
gauges = {{ cmod = {{ from = "cmod_left", to = "cmod_right", direction = "x" }} }}
loading = {{ channel = "{channel}", to = {to}{guide} }}
"""


@pytest.mark.parametrize(
    ("name", "guide"),
    [(f"dt_lc40_D{depth}{control}", "") for depth in (80, 160, 320) for control in ("", "_cmod_control")]
    + [(name, "") for name in ("alpha_lc40_D80", "alpha_lc40_D160", "alpha_lc40_D320_cmod_control")]
    + [("dt_lc40_D320_cmod_control", guide) for guide in ("cmod", "dissipation")],
)
def test_mazars_beams_meet_oofems_curves(mesofit, shared, name, guide):
    folder = shared / "reference/mazars-beams"
    reference = np.genfromtxt(folder / f"{name}.csv", delimiter=",", names=True)
    channel, column = ("cmod", "cmod_mm") if "cmod" in name else ("displacement", "deflection_mm")
    damage, _, size = name.split("_")[:3]
    loading = {"channel": channel, "to": reference[column][-1], "guide": ""}
    if guide:
        loading = {"channel": "displacement", "to": 0.2, "guide": f', guide = "{guide}"'}
    (mesofit.folder / "s.toml").write_text(
        MAZARS_BEAM.format(damage=damage, mesh=folder / f"mesh_{size}_h8.msh", **loading)
    )
    out = mesofit.run("simulate", "s.toml")
    for own, theirs in (("force", "load_N"), ("displacement", "deflection_mm")):
        values = np.interp(reference[column], out.column("beam", channel), out.column("beam", own))
        assert values == pytest.approx(reference[theirs], abs=0.01 * reference[theirs].max())
