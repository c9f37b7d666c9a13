"""Fits of many constants: weights, stages, and the materials that come of them."""

import tomllib
from xml.etree import ElementTree

import numpy as np
import pytest

X = np.linspace(0.1, 4, 40)


def two_lines(mesofit, first, second, fit="", curve="", experiment=""):
    """Experiment `one` has a, and `two` has a + b x."""
    text = "[parameters]\na = { min = 0.5, max = 10 }\nb = { min = -10, max = 10, value = 1 }\n" + fit
    for name, formula, data in (("one", "a", first), ("two", "a + b * x", second)):
        np.savetxt(mesofit.folder / f"{name}.dat", np.c_[X, data + 0 * X])
        text += f'\n[experiments.{name}]\nmodel = "formula"\nchannels = {{ y = "{formula}" }}\n'
        text += experiment if name == "one" else ""
        text += f'\n[[experiments.{name}.curves]]\nx = "x"\ny = "y"\nfile = "{name}.dat"\npoints = "all"\nnoise = 1\n'
        text += curve if name == "two" else ""
    (mesofit.folder / "study.toml").write_text(text)
    return "study.toml"


def best(out):
    return [parameter["best_fit"] for parameter in out.result["parameters"].values()]


def test_weights_give_weighted_least_squares(mesofit):
    ranges = "range_weights = [{ range = [0, 1.05], weight = 5 }, { range = [0.55, 2.05], weight = 2 }]"
    out = mesofit.run("fit", two_lines(mesofit, 2, 3 + X**2, curve=ranges, experiment="weight = 0.25"))
    shares = np.where(X < 1.05, 5, 1) * np.where((X > 0.55) & (X < 2.05), 2, 1)
    roots = np.sqrt(np.r_[0.25, shares / shares.sum()])
    design = np.c_[np.ones(41), np.r_[0, X]]
    assert best(out) == pytest.approx(np.linalg.lstsq(roots[:, None] * design, roots * np.r_[2, 3 + X**2])[0], rel=1e-5)


def test_stages_carry_their_values_on_and_keep_near_them(mesofit):
    stages = '[[fit.stages]]\nparameters = ["a"]\nexperiments = ["one"]\n[[fit.stages]]\nparameters = ["b"]\nexperiments = ["two"]\n'
    slope = 2 + 3 * X.sum() / (X**2).sum()
    out = mesofit.run("fit", two_lines(mesofit, 2, 5 + 2 * X, stages))
    assert best(out) == pytest.approx([2, slope], rel=1e-5)
    assert [stage["experiments"] for stage in out.result["fit"]["stages"]] == [["one"], ["two"]]
    assert "held-by-stages" in out.warnings

    out = mesofit.run("fit", two_lines(mesofit, 2, 5 + 2 * X, stages + '[[fit.stages]]\nwithin = "10%"'))
    assert best(out) == pytest.approx([2.2, 2 + 2.8 * X.sum() / (X**2).sum()], rel=1e-5)
    assert out.result["simulations"]["reused"] > 0
    assert "has stopped a," in str(out.result["warnings"])


@pytest.mark.parametrize(
    ("fit", "curve", "message"),
    [
        ('[[fit.stages]]\nparameters = ["a"]', "", "no stage frees the parameter b"),
        ('[[fit.stages]]\nexperiments = ["twoo"]', "", 'did you mean "two"'),
        ("[[fit.stages]]\nwithin = 10", "", '"10%"'),
        ("", "range_weights = [{ range = [-2, -1], weight = 2 }]", "no comparison point lies in it"),
    ],
)
def test_bad_stages_and_weights_are_refused(mesofit, fit, curve, message):
    assert message in mesofit("check", two_lines(mesofit, 2, X, fit, curve), status=2).stderr


@pytest.mark.parametrize("command", ["fit", "identify"])
def test_the_fitted_material_can_be_pasted_into_another_study(mesofit, examples, command):
    name = '"C30 <b>\\"x\\""'
    edits = ("[materials.concrete]", f"[materials.{name}]"), ('material = "concrete"', f"material = {name}")
    study = mesofit.copy(examples / "biaxial/study.toml", *edits)
    out = mesofit.run(command, study, "--samples", 80)
    text = (out.folder / "materials.toml").read_text()
    (material,) = tomllib.loads(text)["materials"].values()
    assert (material["fc"], material["fc2"]) == pytest.approx((32, 1.16 * 32), rel=0.03)
    assert material["fc"] == out.result["parameters"]["fc"]["best_fit"]
    assert next(ElementTree.parse(out.folder / "report.html").iter("pre")).text == text

    original = (mesofit.folder / study).read_text()
    (mesofit.folder / "pasted.toml").write_text(text + original[original.index("[experiments.") :])
    assert mesofit.run("simulate", "pasted.toml", out="pasted").table("biaxial") == out.table("biaxial")


def test_the_report_overlays_the_tests_and_draws_the_boundaries(mesofit, examples):
    out = mesofit.run("fit", examples / "triaxial/study.toml", "--budget", 150)
    page = (out.folder / "report.html").read_text()
    assert "lateral_strain over axial_strain in all experiments" in page
    assert "The law of the material concrete" in page
    assert best(out) == pytest.approx([28000, 2e-4, 150, 0.9], rel=0.1)
