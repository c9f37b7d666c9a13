"""Priors, specimens, rounds and the chain of `identify`, against posteriors in closed form."""

import math

import numpy as np
import pytest


@pytest.fixture
def line(mesofit):
    """Makes a study of y = slope x, measured once at x = 1 in each of several files. The model is exact."""

    def study(parameters, slope, measured, noise, keys=""):
        names = [f"{number}.csv" for number in range(len(measured))]
        for name, value in zip(names, measured, strict=True):
            (mesofit.folder / name).write_text(f"x,y\n0,0\n1,{value}\n")
        (mesofit.folder / "study.toml").write_text(
            f'[parameters]\n{parameters}\n[experiments.line]\nmodel = "formula"\nchannels = {{ y = "{slope} * x" }}\n'
            f'[[experiments.line.curves]]\nx = "x"\ny = "y"\nat = [1]\nfile = {names}\nnoise = {noise}\n{keys}\n'
            '[inference]\nmodel_error = "none"\n'
        )
        return "study.toml"

    return study


def test_a_correlated_normal_prior_tells_of_what_is_not_measured(mesofit, line):
    normal = '{ distribution = "normal", mean = 10, std = 1 }'
    prior = f'a = {normal}\nb = {normal}\n[[correlations]]\nbetween = ["a", "b"]\nvalue = 0.8'
    out = mesofit.run("identify", line(prior, "a", [11], 0.5), "--samples", 300, "--jobs", 1)
    exact = {"a": (10.8, math.sqrt(0.2)), "b": (10.64, math.sqrt(1 - 0.64 * 0.8))}
    for name, (mean, std) in exact.items():
        for posterior in (out.result["parameters"][name], out.result["parameters"][name]["chain"]):
            assert posterior["estimate"] == pytest.approx(mean, abs=0.25 * std)
            assert posterior["std"] == pytest.approx(std, rel=0.2)
        assert np.mean(out.column("posterior", name)) == pytest.approx(out.result["parameters"][name]["estimate"])
    assert out.warnings == ["unused-parameter"]


def test_the_mean_of_four_specimens_halves_the_interval(mesofit, line):
    study = line("a = { min = 0, max = 10 }", "a", [5], 0.2, "specimens = 4")
    out = mesofit.run("identify", study, "--samples", 100, "--jobs", 1)
    assert out.result["parameters"]["a"]["std"] == pytest.approx(0.1, rel=0.1)
    assert not out.warnings


def test_four_files_add_the_scatter_that_their_noise_may_hide(mesofit, line):
    study = line("a = { min = 0, max = 10 }", "a", [4.8, 4.9, 5.1, 5.2], 0.2)
    result = mesofit.run("identify", study, "--samples", 100, "--jobs", 1).result
    scatter = 5 * result["errors"]["specimens"]["size"]
    assert 0 < scatter < 0.2
    assert result["parameters"]["a"]["std"] == pytest.approx(math.hypot(0.2, scatter) / 2, rel=0.1)


def test_specimens_that_differ_by_more_than_the_noise_give_their_scatter_and_the_error_of_their_mean(mesofit, line):
    measured = [4, 4.3, 4.5, 4.8, 5, 5, 5.2, 5.5, 5.7, 6]
    out = mesofit.run("identify", line("a = { min = 0, max = 10 }", "a", measured, 0.05), "--samples", 40, "--jobs", 1)
    assert out.result["parameters"]["a"]["std"] == pytest.approx(np.std(measured, ddof=1) / math.sqrt(10), rel=0.2)
    assert not out.warnings


def test_the_chain_finds_both_roots_of_a_square(mesofit, line):
    out = mesofit.run("identify", line("a = { min = -2, max = 2 }", "a^2", [1], 0.1), "--samples", 100, "--jobs", 1)
    draws = np.array(out.column("chain", "a"))
    assert "two-peaked-posterior" in out.warnings
    assert np.mean(draws > 0) == pytest.approx(0.5, abs=0.1)
    assert np.std(np.abs(draws)) == pytest.approx(0.05, rel=0.2)


def test_a_further_round_samples_near_the_answer_and_counts_the_data_once(mesofit, line):
    study = line("a = { min = 0, max = 10 }", "a", [7], 0.1)
    out = mesofit.run("identify", study, "--samples", 100, "--rounds", 3, "--jobs", 1)
    assert np.abs(np.array(out.column("samples", "a")[100:]) - 7).max() < 1.5
    assert len(out.result["rounds"]) == 3
    assert {"Rounds", "The shape of the posterior"} <= set(out.headings)
    assert out.result["parameters"]["a"]["std"] == pytest.approx(0.1, rel=0.2)
    assert out.result["parameters"]["a"]["identifiable"] == "yes"

    first = out.result["parameters"]
    again = mesofit.run("identify", study, "--samples", 100, "--rounds", 3, "--jobs", 1).result
    assert (again["simulations"]["run"], again["simulations"]["reused"], again["parameters"]) == (0, 300, first)
