"""`scatter`, against distributions that are known."""

import math
from statistics import NormalDist

import numpy as np
import pytest

PRODUCT = """
[parameters]
a = { distribution = "lognormal", mean = 3, cov = 0.2 }
b = { distribution = "lognormal", mean = 2, cov = 0.1 }
size = 1

[[correlations]]
between = ["a", "b"]
value = 0.6

[experiments.line]
model = "formula"
channels = { y = "size * a * b * x" }

[[experiments.line.curves]]
x = "x"
y = "y"
at = [0.5, 1]
"""

# The product of two lognormal variables is lognormal.
MEAN = 6 * (1 + 0.6 * 0.2 * 0.1)
SIGMA = math.sqrt(math.log(1.04) + math.log(1.01) + 2 * math.log(1 + 0.6 * 0.2 * 0.1))


def quantile(probability):
    return MEAN * math.exp(SIGMA * NormalDist().inv_cdf(probability) - SIGMA**2 / 2)


@pytest.fixture
def product(mesofit):
    def study(more=""):
        (mesofit.folder / "study.toml").write_text(PRODUCT + more)
        return "study.toml"

    return study


@pytest.mark.parametrize("design", ["latin-hypercube", "monte-carlo", "sobol"])
def test_each_design_finds_the_distribution_of_a_product(mesofit, product, design):
    out = mesofit.run("scatter", product(f'[run]\ndesign = "{design}"'), "--samples", 4096, "--jobs", 1)
    scatter = out.result["experiments"]["line"]["scatter"]
    exact = {"mean": MEAN, "std": MEAN * math.sqrt(math.expm1(SIGMA**2)), "characteristic": quantile(0.05)}
    for name, value in exact.items():
        low, high = scatter["peak"][f"{name}_interval"]
        assert abs(scatter["peak"][name] - value) < high - low < 0.06 * value
    assert scatter["curves"][0]["q95"] == pytest.approx([quantile(0.95) / 2, quantile(0.95)], rel=0.03)
    assert out.column("line.bands", "q95") == scatter["curves"][0]["q95"]
    assert out.result["scatter"]["sufficient"]


def test_a_grown_hypercube_keeps_its_samples_and_its_correlation(mesofit, product):
    few = mesofit.run("scatter", product(), "--samples", 30, "--jobs", 1).result["scatter"]
    assert not few["sufficient"]
    assert few["samples_needed"] > 30
    out = mesofit.run("scatter", "study.toml", "--samples", 120, "--jobs", 1)
    assert out.result["simulations"]["reused"] == 30
    assert np.corrcoef(out.column("samples", "a"), out.column("samples", "b"))[0, 1] == pytest.approx(0.6, abs=0.02)


@pytest.mark.parametrize("design", ["latin-hypercube", "sobol"])
def test_a_design_without_parameters_grows(mesofit, small_study, design):
    constants = (("{ min = 2, max = 4 }", "3"), ('{ min = 0.05, max = 0.2, scale = "log" }', "0.1"))
    study = mesofit.copy(small_study, *constants, ("[run]", f'[run]\ndesign = "{design}"'))
    mesofit.run("sample", study, "--samples", 2, "--jobs", 1)
    out = mesofit.run("sample", study, "--samples", 5, "--jobs", 1)
    assert out.result["simulations"]["reused"] == 2
    assert len(set(out.column("samples", "pull.peak"))) == 5


def test_a_sweep_gives_each_value_the_same_samples(mesofit, product):
    out = mesofit.run("scatter", product("[scatter]\nsweep = { size = [0.1, 0.7, 3] }"), "--samples", 20, "--jobs", 1)
    sweep = out.result["experiments"]["line"]["sweep"]
    assert [group["value"] for group in sweep] == out.column("samples", "size")[:3] == [0.1, 0.7, 3]
    assert [group["peak"]["mean"] / group["value"] for group in sweep] == pytest.approx(
        [sweep[2]["peak"]["mean"] / 3] * 3
    )
    assert "done: 60" in mesofit("status", "study.toml", "--out", "out").stdout
    assert "60 simulations" in mesofit("check", "study.toml", "--samples", 20).stdout


def test_draws_keep_their_rows_and_have_equal_turns(mesofit, product):
    study = product('[scatter]\ndraws = "draws.csv"')
    assert "draws.csv" in mesofit("scatter", study, status=2).stderr
    (mesofit.folder / "draws.csv").write_text("a,b\n1,6\n2,3\n0.1,60\n")
    out = mesofit.run("scatter", study, "--samples", 12, "--jobs", 1)
    assert sorted(out.column("samples", "a")) == [0.1] * 4 + [1] * 4 + [2] * 4
    assert out.column("samples", "line.peak") == pytest.approx([6] * 12)


def test_measured_curves_are_judged_against_the_band(mesofit, product):
    (mesofit.folder / "usual.csv").write_text("x,y\n0,0\n1,6\n")
    (mesofit.folder / "odd.csv").write_text("x,y\n0,0\n1,20\n")
    out = mesofit.run("scatter", product('file = ["usual.csv", "odd.csv"]'), "--jobs", 1)
    assert out.result["experiments"]["line"]["scatter"]["curves"][0]["data_inside_band"] == 0.5


def test_the_crack_patterns_are_those_of_the_samples_named(mesofit, small_study):
    out = mesofit.run("scatter", small_study)
    peaks = out.column("samples", "pull.peak")
    median, weakest, strongest = out.result["experiments"]["pull"]["crack_patterns"]
    assert (weakest["peak"], strongest["peak"]) == (min(peaks), max(peaks))
    assert max(out.column("pull", "stress")) == peaks[median["sample"]]
    assert max(out.column(f"pull.sample-{weakest['sample']}", "stress")) == min(peaks)
    assert "Crack patterns" in out.headings


def test_a_sample_of_a_sweep_can_be_run_alone(mesofit, small_study):
    study = mesofit.copy(small_study, ("[run]", "[scatter]\nsweep = { ft = [2.5, 3] }\n[run]"))
    row = mesofit.run("scatter", study, "--samples", 2, "--jobs", 1).table("samples")[3]
    values = ["--set", f"ft={row['ft']}", "--set", f"Gf={row['Gf']}"]
    alone = mesofit.run("simulate", study, "--as-scatter-sample", 3, *values, out="alone")
    assert alone.result["experiments"]["pull"]["peak"] == float(row["pull.peak"])
