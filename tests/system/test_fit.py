"""`mesofit fit`, against known values and linear least squares."""

import signal

import numpy as np
import pytest
from support.fit_problems import PROBLEMS, Problem

X = np.linspace(0.1, 4, 40)
LINE = Problem("a + b * x", {"a": (2, -50, 50), "b": (3, -50, 50)}, X)


def estimates(out, key="estimate"):
    return {name: parameter[key] for name, parameter in out.result["parameters"].items()}


EXACT = '[inference]\nmodel_error = "none"'


def message(out, code):
    return " ".join(warning["message"] for warning in out.result["warnings"] if warning["code"] == code)


@pytest.mark.parametrize("name", PROBLEMS)
def test_hard_formulas_give_four_digits(mesofit, name):
    out = mesofit.run("fit", PROBLEMS[name].write(mesofit.folder))
    assert PROBLEMS[name].has_four_digits(list(estimates(out).values()))


def test_a_line_gets_the_estimates_and_covariance_of_linear_least_squares(mesofit):
    out = mesofit.run(
        "fit", LINE.write(mesofit.folder, noise=0.1 * (-1) ** np.arange(40), extra=f"noise = 0.2\n{EXACT}")
    )
    design = np.c_[np.ones_like(X), X]
    data = np.loadtxt(mesofit.folder / "data.csv", delimiter=",")[:, 1]
    assert list(estimates(out).values()) == pytest.approx(np.linalg.lstsq(design, data)[0], rel=1e-6)
    assert np.array(out.result["covariance"]) == pytest.approx(0.04 * np.linalg.inv(design.T @ design), rel=1e-3)
    assert out.warnings == []
    assert len(out.table("samples")) == out.result["simulations"]["run"]
    assert out.headings[:2] == ["Parameters", "Fit to the data"]


def test_a_smooth_misfit_widens_the_errors_and_is_named(mesofit):
    errors = 0.6 * np.sin(3 * X)
    smooth = mesofit.run("fit", LINE.write(mesofit.folder, noise=errors, extra="noise = 0.1"))
    shuffled = np.random.default_rng(1).permutation(errors)
    white = mesofit.run("fit", LINE.write(mesofit.folder, noise=shuffled, extra="noise = 0.1"), out="white")
    assert estimates(smooth, "std")["b"] > 2 * estimates(white, "std")["b"]
    assert "systematic-misfit" in smooth.warnings


def test_a_bound_an_idle_parameter_and_a_product_are_named(mesofit):
    parameters = {"a": (2, 1, 4), "b": (3, 1, 9), "c": (5, 0, 4.9), "idle": (1, 0, 2)}
    out = mesofit.run("fit", Problem("a * b * x + c + 0 * idle", parameters, X).write(mesofit.folder))
    assert estimates(out, "at_bound") == {"a": None, "b": None, "c": "max", "idle": None}
    assert message(out, "estimate-at-bound").startswith("c ends on its upper bound")
    assert "idle has no effect" in message(out, "no-effect")
    assert message(out, "trade-off").startswith("a and b trade off")
    assert estimates(out, "identifiable")["idle"] == "no"


def test_a_level_valley_that_ends_on_a_bound_does_not_ask_for_a_wider_range(mesofit):
    study = mesofit.folder / Problem("a * b * x", {"a": (1, 1, 4), "b": (6, 1, 9)}, X).write(mesofit.folder)
    out = mesofit.run("fit", mesofit.copy(study, ("max = 4", "max = 4, value = 1"), ("max = 9", "max = 9, value = 6")))
    assert estimates(out) == pytest.approx({"a": 1, "b": 6})
    assert out.warnings == ["trade-off"]


@pytest.mark.parametrize(("settings", "expected"), [("", 1.2), ('weigh_by = "peak"', 1.5), ('peaks = "data"', 1.2)])
def test_curves_count_by_their_noise_and_weight_or_by_their_peak(mesofit, settings, expected):
    curves = ""
    for name, level, rows, keys in (("one", 1, 5, "noise = 0.1"), ("two", 2, 9, "noise = 0.4, weight = 4")):
        np.savetxt(mesofit.folder / f"{name}.csv", [(x, level) for x in range(rows)], header="x y")
        curves += f'[experiments.{name}]\nmodel = "formula"\nchannels = {{ y = "a" }}\n'
        curves += f'curves = [{{ x = "x", y = "y", file = "{name}.csv", points = "all", {keys} }}]\n'
    (mesofit.folder / "s.toml").write_text(f"[parameters]\na = {{ min = 0, max = 3 }}\n[fit]\n{settings}\n{curves}")
    assert estimates(mesofit.run("fit", "s.toml"))["a"] == pytest.approx(expected, rel=1e-6)


def test_data_that_the_model_cannot_reach_raise_the_alarm(mesofit):
    out = mesofit.run("fit", Problem("a * x", {"a": (30, 1, 2)}, X).write(mesofit.folder))
    assert out.warnings[0] == "data-outside-model"


def fit_of_outside(outside, mesofit, *edits, **scripts):
    """y = a + b x by an outside program, with exact data for a = 0.3 and b = 1.6."""
    (mesofit.folder / "line.csv").write_text("x,y\n" + "".join(f"{x},{0.3 + 1.6 * x}\n" for x in range(4)))
    return outside(("at = [0, 1, 2, 3]", 'file = "line.csv"\npoints = "all"'), *edits, **scripts)


def test_failed_points_are_survived_and_the_ranks_do_not_change_the_answer(mesofit, outside):
    study = fit_of_outside(outside, mesofit, ("[run]", "[fit]\npopulation = 16\n[run]"), instead="false")
    one, three = (mesofit.run("fit", study, "--jobs", jobs, "--seed", 2, out=f"on-{jobs}") for jobs in (1, 3))
    assert estimates(one) == estimates(three) == pytest.approx({"a": 0.3, "b": 1.6}, rel=1e-4)
    assert one.result["simulations"]["failed"] > 0
    assert "--as-sample" not in one.result["simulations"]["rerun"]


def test_a_model_that_always_fails_ends_with_its_reason(mesofit, outside):
    done = mesofit("fit", fit_of_outside(outside, mesofit, before="exit 3"), "--jobs", 1, status=1)
    assert "status 3" in done.stderr


def test_the_budget_is_kept_and_a_larger_one_goes_on(mesofit):
    study = PROBLEMS["Meyer's thermistor"].write(mesofit.folder)
    assert "too few" in mesofit("fit", study, "--budget", 5, status=2).stderr
    short = mesofit.run("fit", study, "--budget", 40).result
    assert short["simulations"]["run"] <= 40
    assert "budget-spent" in [warning["code"] for warning in short["warnings"]]
    assert "--budget 40" in mesofit("submit", "fit", study, "--budget", 40, "--dry-run").stdout

    whole = mesofit.run("fit", study).result
    again = mesofit.run("fit", study).result
    assert whole["simulations"]["reused"] > 0
    assert again["simulations"]["run"] == 0
    assert again["parameters"] == whole["parameters"]


def test_a_stopped_fit_goes_on_to_the_same_answer(mesofit, outside, eventually):
    study = fit_of_outside(outside, mesofit, before="sleep 0.05")
    running = mesofit.start("fit", study, "--out", "out", "--jobs", 1)
    eventually(lambda: mesofit.output().records() > 5)
    running.send_signal(signal.SIGTERM)
    running.communicate()
    assert running.returncode == 75
    assert "was stopped early" in mesofit("status", study, "--out", "out").stdout
    resumed = mesofit.run("fit", study, "--jobs", 1)
    assert resumed.result["simulations"]["reused"] > 3
    assert estimates(resumed) == estimates(mesofit.run("fit", study, "--jobs", 1, out="whole"))


def test_a_stored_design_is_the_start_and_keeps_its_rows(mesofit, outside):
    study = fit_of_outside(outside, mesofit)
    design = mesofit.run("sample", study, "--samples", 30).table("samples")
    out = mesofit.run("fit", study)
    assert (out.result["fit"]["stored_samples"], out.result["fit"]["started_from_network"]) == (30, True)
    assert out.table("samples")[:30] == design
    assert out.result["fit"]["history"]["misfit"][-1] < 1e-3
    assert out.result["simulations"]["run"] < mesofit.run("fit", study, out="cold").result["simulations"]["run"]


def test_a_raw_export_gives_back_the_values_that_made_it(mesofit, examples):
    out = mesofit.run("fit", examples / "machine-export/study.toml")
    assert estimates(out) == pytest.approx({"E": 32000, "ft": 3.2, "Gf": 0.09}, rel=0.02)
    assert "as recorded and as used" in (out.folder / "report.html").read_text()


def test_a_snap_back_is_fitted_along_its_length(mesofit, examples):
    study = examples / "own-mesh/study.toml"
    here = ('"strip.msh"', f'"{examples}/own-mesh/strip.msh"')
    mesofit.run("simulate", mesofit.copy(study, here), out="true")
    parameters = "[parameters]\nft = { min = 2, max = 5 }\nGf = { min = 0.012, max = 0.04 }\n[materials"
    edits = [here, ("ft = 3.2", 'ft = "ft"'), ("Gf = 0.02", 'Gf = "Gf"'), ("[materials", parameters)]
    edits += [('\n[[experiments.strip.curves]]\nx = "cmod"\ny = "force"', 'file = "true/strip.csv"')]
    out = mesofit.run("fit", mesofit.copy(study, *edits))
    assert out.result["experiments"]["strip"]["curves"][0]["along"] == "length"
    assert estimates(out) == pytest.approx({"ft": 3.2, "Gf": 0.02}, rel=0.01)


HUMP = Problem("a * x * exp(1 - x)", {"a": (100, 10, 200)}, np.linspace(0.01, 4, 1000))


def test_noise_does_not_raise_the_measured_peak_and_a_peak_beyond_the_range_is_refused(mesofit):
    study = HUMP.write(mesofit.folder, noise=2.0, extra='noise = 2\n[fit]\npeaks = "data"\npeak_weight = 100')
    assert estimates(mesofit.run("fit", study))["a"] == pytest.approx(100, rel=0.01)
    study = HUMP.write(mesofit.folder, extra='range = [0.01, 0.5]\n[fit]\npeaks = "data"')
    assert "beyond the comparison points" in mesofit("fit", study, status=2).stderr


def test_an_answer_against_failing_evaluations_is_named(mesofit):
    study = mesofit.folder / Problem("a * x", {"a": (3, 0, 5)}, X).write(mesofit.folder)
    out = mesofit.run("fit", mesofit.copy(study, ("a * x", "a * x + 0 * sqrt(2.75 - a)")))
    assert "just above the best a" in message(out, "failures-near-answer")


def test_a_range_in_the_wrong_unit_ends_on_its_bound(mesofit):
    out = mesofit.run("fit", Problem("E * x", {"E": (30000, 20, 40)}, X).write(mesofit.folder))
    assert "estimate-at-bound" in out.warnings
    assert "no-effect" not in out.warnings


def test_check_tells_of_a_held_mesh_and_a_failed_set_is_run_again_on_it(mesofit, small_study):
    (mesofit.folder / "data.csv").write_text("displacement,stress\n0,0\n0.001,3\n0.04,1\n")
    edits = [("size = 2", 'size = "ft / 2"'), ('y = "stress"', 'y = "stress"\nfile = "data.csv"')]
    study = mesofit.copy(small_study, *edits)
    assert "held at 1 mm" in mesofit("check", study).stdout
    assert "held at 1 mm" in mesofit("simulate", study, "--as-fit", "--out", "held").stderr

    hasty = mesofit.copy(small_study, *edits, ("samples = 8", "timeout = 1e-6"))
    assert " --as-fit " in mesofit("fit", hasty, "--jobs", 1, "--budget", 12, status=1).stderr
