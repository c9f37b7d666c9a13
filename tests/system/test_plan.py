"""`plan`, against Unger's section 7.3.2 and known Sobol indices."""

import pytest

BAR = """
[parameters]
E = { min = 50, max = 150 }
ft = { min = 2, max = 4 }
G = { min = 2, max = 4 }
"""

TEST = """
[experiments.NAME]
model = "formula"
channels = { stress = "min(E * strain, ft * exp((ft / E - strain) / (G / ft - ft / (2 * E))))" }

[[experiments.NAME.curves]]
x = "strain"
y = "stress"
noise = "0.5%"
"""

ISHIGAMI = """
[parameters]
a = { min = -3.14159265, max = 3.14159265 }
b = { min = -3.14159265, max = 3.14159265 }
c = { min = -3.14159265, max = 3.14159265 }

[experiments.f]
model = "formula"
channels = { y = "20 + sin(a) + 7 * sin(b)^2 + 0.1 * c^4 * sin(a)" }

[[experiments.f.curves]]
x = "x"
y = "y"
at = [1]
"""


def verdicts(expectation):
    return [parameter["identifiable"] for parameter in expectation.values()]


def test_points_before_the_peak_give_only_the_modulus(mesofit):
    early = TEST.replace("NAME", "early") + "at = [0.001, 0.00125, 0.0015, 0.00175, 0.002]\n"
    whole = TEST.replace("NAME", "whole") + "at = [0.005, 0.01, 0.02, 0.04, 0.06, 0.1, 0.2, 0.5, 1, 2]\n"
    (mesofit.folder / "study.toml").write_text(BAR + early + whole)
    result = mesofit.run("plan", "study.toml", "--samples", 100, "--jobs", 1).result

    experiments = result["experiments"]
    assert verdicts(result["parameters"]) == ["yes"] * 3
    assert verdicts(experiments["early"]["alone"]) == verdicts(experiments["whole"]["left_out"]) == ["yes", "no", "no"]
    assert result["plan"]["smallest_set"] == ["whole"]
    rise = experiments["whole"]["curves"][0]["parts"][0]
    assert (rise["name"], verdicts(rise["alone"])) == ("before the peak", ["yes", "no", "no"])
    assert experiments["early"]["sobol"]["peak"]["E"]["first"] == pytest.approx(1, abs=0.01)
    low, high = result["parameters"]["E"]["interval"]
    assert 95 < low < 100 < high < 105


def test_the_sobol_indices_are_ishigamis(mesofit):
    (mesofit.folder / "study.toml").write_text(ISHIGAMI)
    progress = mesofit("plan", "study.toml", "--samples", 300, "--jobs", 1, "--out", "out").stderr
    assert progress.index("300/300") < progress.index("Training the networks")
    experiment = mesofit.output().result["experiments"]["f"]
    indices = experiment["sobol"]["peak"].values()
    print([(round(index["first"], 3), round(index["total"], 3)) for index in indices])
    assert [index["first"] for index in indices] == pytest.approx([0.3139, 0.4424, 0], abs=0.03)
    assert [index["total"] for index in indices] == pytest.approx([0.5576, 0.4424, 0.2437], abs=0.03)
    assert experiment["specimen_share"]["peak"] == 0


def test_a_specimen_without_data_gets_points_along_its_simulated_curve(mesofit, small_study):
    out = mesofit.run("plan", small_study, "--samples", 24)
    assert {"What the tests would tell", "What governs peak and work"} <= set(out.headings)
    result = out.result
    experiment = result["experiments"]["pull"]
    at = experiment["curves"][0]["at"]
    assert len(at) == 30
    assert sum(x < 0.004 for x in at) > 6
    assert experiment["curves"][0]["noise"][0] == pytest.approx(0.02 * experiment["peak"])
    assert result["parameters"]["ft"]["identifiable"] == "yes"
    assert 0 < experiment["specimen_share"]["peak"] < experiment["sobol"]["peak"]["ft"]["first"]
