"""The one likelihood of `identify` and `fit`: the model's error, numbers as data, replicates, and hard cases."""

import math
import signal

import numpy as np
import pytest
from support import popovics

BOTH = pytest.mark.parametrize("command", ["identify", "fit"])
STRAIN = popovics.strains()
TRUE_CURVE = popovics.stress(STRAIN, **popovics.TRUTH)


def run(mesofit, command, values, *tables, out="out", strain=STRAIN, **settings):
    popovics.write_curve(mesofit.folder / "data.csv", strain, values)
    study = popovics.write_study(mesofit, *tables, **settings)
    return mesofit.run(command, study, "--jobs", 1, *(["--samples", 60] if command == "identify" else []), out=out)


def noisy(values, noise, seed=1):
    return values + noise * np.random.default_rng(seed).normal(size=values.size)


def largest_miss(out):
    """In standard deviations."""
    return max(
        abs(own["estimate"] - popovics.TRUTH[name]) / own["std"] for name, own in out.result["parameters"].items()
    )


@BOTH
def test_a_smooth_error_is_measured_and_allowed_for_unless_the_model_counts_as_exact(mesofit, command):
    values = noisy(TRUE_CURVE + 1.2 * math.sqrt(2) * np.sin(1.6 * STRAIN), 0.2)
    test = popovics.experiment(keys="noise = 0.2")
    out = run(mesofit, command, values, test)
    exact = run(mesofit, command, values, test, model_error="none", out="exact")
    assert largest_miss(out) < 2
    assert largest_miss(exact) > 3
    assert 0.03 / 2 < out.result["errors"]["along_curves"]["size"] < 0.03 * 2
    assert exact.result["errors"]["along_curves"]["size"] == 0
    for name, (low, high) in popovics.intervals(exact.result).items():
        assert out.result["parameters"][name]["interval_if_exact"] == pytest.approx([low, high], abs=0.2 * (high - low))
    assert "Where the uncertainty comes from" in out.headings


def test_identify_and_fit_give_one_answer_and_all_outputs_follow_from_it(mesofit):
    values = noisy(TRUE_CURVE + np.sin(2 * STRAIN), 0.4)
    identified, fitted = (run(mesofit, command, values, out=command) for command in ("identify", "fit"))
    assert popovics.widths(identified.result) == pytest.approx(popovics.widths(fitted.result), rel=0.15)
    for name, parameter in identified.result["parameters"].items():
        assert parameter["best_fit"] == pytest.approx(
            fitted.result["parameters"][name]["best_fit"], abs=0.4 * parameter["std"]
        )
        for out in (identified, fitted):
            assert np.quantile(out.column("posterior", name), [0.05, 0.95]) == pytest.approx(
                out.result["parameters"][name]["interval"], abs=0.15 * parameter["std"]
            )


def test_a_stated_size_of_the_error_widens_the_intervals_in_step(mesofit):
    test = popovics.experiment(keys="noise = 0.04")
    small, large = (run(mesofit, "fit", TRUE_CURVE, test, model_error=size, out=size) for size in ("2%", "4%"))
    assert popovics.widths(large.result) == pytest.approx(2 * popovics.widths(small.result), rel=0.05)


@BOTH
def test_a_gauge_that_sticks_costs_the_rise_and_not_the_peak(mesofit, command):
    values = noisy(TRUE_CURVE + 14 * np.maximum(1 - STRAIN / 1.5, 0), 0.4)
    out = run(mesofit, command, values)
    assert "rises unlike the model's" in " ".join(out.result["notices"])
    assert out.result["parameters"]["fc"]["estimate"] == pytest.approx(40, rel=0.015)


CUBE = """[experiments.cube]
model = "formula"
channels.y = "4 * a * x * (1 - x)"
curves = { x = "x", y = "y", at = [0, 0.5, 1] }
"""


def constant(mesofit, tables, prior="{ min = 0, max = 20 }"):
    """The curve measures b and nothing else."""
    (mesofit.folder / "line.csv").write_text("x,y\n1,1\n2,2\n")
    (mesofit.folder / "study.toml").write_text(
        f'parameters = {{ a = {prior}, b = {{ min = 0, max = 2 }} }}\ninference.model_error = "none"\n{tables}\n'
        '[experiments.line]\nmodel = "formula"\nchannels.y = "b * x"\n'
        'curves = { x = "x", y = "y", file = "line.csv", points = "all", noise = 0.01 }\n'
        + (CUBE if "cube" in tables else "")
    )
    return "study.toml"


@BOTH
@pytest.mark.parametrize("of", ["a", "cube.peak"])
def test_a_value_and_a_normal_prior_give_the_conjugate_posterior(mesofit, command, of):
    prior = '{ distribution = "normal", mean = 10, std = 1 }'
    study = constant(mesofit, f'values = [{{ of = "{of}", measured = [11, 12], std = 1 }}]', prior)
    out = mesofit.run(command, study, "--jobs", 1)
    assert out.result["parameters"]["a"]["estimate"] == pytest.approx(11, abs=0.06)
    assert out.result["parameters"]["a"]["std"] == pytest.approx(1 / math.sqrt(3), rel=0.07)
    assert out.result["values"][0]["fit"] == pytest.approx(11, abs=0.06)


def test_a_list_without_a_width_gives_students_interval(mesofit):
    """For three values, Student's 95 % quantile is 2.920."""
    out = mesofit.run("fit", constant(mesofit, 'values = [{ of = "2 * a", measured = [19, 20, 21] }]'))
    reach = 2.92 / math.sqrt(3) / 2
    assert out.result["parameters"]["a"]["interval"] == pytest.approx([10 - reach, 10 + reach], abs=0.01)


def test_a_value_that_contradicts_the_curves_is_named(mesofit):
    values = 'values = [{ of = "a", measured = 5, std = 1 }, { of = "b", measured = 1.2, std = 0.03 }]'
    assert "value-missed" in mesofit.run("fit", constant(mesofit, values)).warnings
    assert mesofit.run("fit", constant(mesofit, values.replace("0.03", "0.2"))).warnings == []


@BOTH
def test_replicates_give_the_batchs_mean_and_its_scatter(mesofit, command):
    random = np.random.default_rng(1)
    strengths, strains = 40 * (1 + 0.08 * random.normal(size=12)), 2.2 * (1 + 0.1 * random.normal(size=12))
    for i, (fc, e0) in enumerate(zip(strengths, strains, strict=True)):
        popovics.write_curve(mesofit.folder / f"{i}.csv", STRAIN, noisy(popovics.stress(STRAIN, fc, e0, 3), 0.2, i))
    test = popovics.experiment(str([f"{i}.csv" for i in range(12)]), "noise = 0.2")
    found = run(mesofit, command, TRUE_CURVE, test, model_error="none").result["parameters"]
    for name, own in (("fc", strengths), ("e0", strains)):
        scatter = own.std(ddof=1)
        assert found[name]["estimate"] == pytest.approx(own.mean(), abs=0.15 * scatter)
        assert found[name]["std"] == pytest.approx(scatter / math.sqrt(12), rel=0.2)
        assert found[name]["scatter"]["std"] == pytest.approx(scatter, rel=0.2)
    assert found["n"]["scatter"]["std"] < 0.05


@BOTH
def test_the_batchs_mean_does_not_drift_to_where_the_models_bend_fits_a_shared_error(mesofit, command):
    """Each specimen's own e0 is sharply known, so the batch's mean is symmetric about theirs."""
    strains = [1.9, 2.2, 2.5]
    bend = (popovics.stress(STRAIN, 40, 1.9, 3) + popovics.stress(STRAIN, 40, 2.5, 3)) / 2 - TRUE_CURVE
    for i, e0 in enumerate(strains):
        popovics.write_curve(mesofit.folder / f"{i}.csv", STRAIN, popovics.stress(STRAIN, 40, e0, 3) + bend / 2)
    test = popovics.experiment(str([f"{i}.csv" for i in range(3)]), "noise = 0.1")
    found = run(mesofit, command, TRUE_CURVE, test, model_error="none").result["parameters"]["e0"]
    assert found["best_fit"] == pytest.approx(2.2, abs=0.03)
    assert np.mean(found["interval"]) == pytest.approx(2.2, abs=0.03)


def test_very_wide_ranges_give_the_intervals_of_narrow_ones(mesofit):
    values = noisy(TRUE_CURVE, 0.4)
    narrow = run(mesofit, "identify", values, out="narrow")
    wide = run(mesofit, "identify", values, ranges={"fc": (1, 2000), "e0": (0.1, 100), "n": (1.2, 20)})
    assert popovics.widths(wide.result) == pytest.approx(popovics.widths(narrow.result), rel=0.2)
    assert wide.warnings == []


@pytest.mark.parametrize("size", ["1e12", "1e30"])
def test_a_wild_sample_is_named_and_set_aside(mesofit, size):
    test = popovics.experiment(formula=f"fc > 54.5 && strain > 4 ? {size} : {popovics.FORMULA}")
    out = run(mesofit, "identify", noisy(TRUE_CURVE, 0.4), test)
    (wild,) = [row["id"] for row in out.table("samples") if float(row["fc"]) > 54.5]
    assert out.warnings == ["wild-samples"]
    assert f"sample {wild} " in out.result["warnings"][0]["message"]
    assert out.result["experiments"]["test"]["rms_error"] < 0.012


@BOTH
def test_points_between_the_rows_of_a_file_add_nothing(mesofit, command):
    values = noisy(TRUE_CURVE, 0.4)
    rows, many = (
        run(mesofit, command, values, popovics.experiment(points=points), model_error="none", out=str(number))
        for number, points in enumerate(['"all"', 1000])
    )
    assert popovics.widths(many.result) == pytest.approx(popovics.widths(rows.result), rel=0.12)


@BOTH
def test_data_outside_the_model_get_one_verdict(mesofit, command):
    out = run(mesofit, command, 3 * TRUE_CURVE)
    assert "data-outside-model" in out.warnings
    assert {parameter["identifiable"] for parameter in out.result["parameters"].values()} == {"no"}


def test_a_long_training_tells_its_progress_and_stops_in_order(mesofit):
    ranges = {f"a{i}": (0, 1) for i in range(30)}
    formula = " + ".join(f"a{i}^2 * cos({i} * strain / 2)" for i in range(30))
    popovics.write_curve(mesofit.folder / "data.csv", popovics.strains(60), np.ones(60))
    study = popovics.write_study(mesofit, popovics.experiment(formula=formula), ranges=ranges)
    with mesofit.start("identify", study, "--samples", 900, "--jobs", 1, "--out", "out") as process:
        assert any(line.startswith("Training the networks: ") for line in process.stderr)
        process.send_signal(signal.SIGTERM)
        assert "Checking" not in process.stderr.read()
    assert process.returncode == 75
    assert len(mesofit.output().table("samples")) == 900
