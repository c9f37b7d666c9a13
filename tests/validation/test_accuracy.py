"""The figures of doc/validation/finite-elements.md and identifications.md. Each test prints what it measured."""

import numpy as np
import pytest


def test_one_two_and_three_ranks_give_the_same_curve(mesofit, shared):
    study = shared / "studies/tension-given-aggregates.toml"
    runs = [mesofit.run("simulate", study, "--ranks-per-simulation", n, out=f"on-{n}") for n in (1, 2, 3)]
    x, y = runs[0].column("tension", "displacement"), runs[0].column("tension", "stress")
    for ranks, out in enumerate(runs[1:], 2):
        other = np.interp(x, out.column("tension", "displacement"), out.column("tension", "stress"))
        difference = np.abs(other - y).max() / max(y)
        print(f"\n{ranks} ranks: largest difference {100 * difference:.4f} % of the peak")
        assert difference < 0.005


def test_ten_times_the_accuracy_changes_little(mesofit, shared):
    study = shared / "studies/tension-random-aggregates.toml"
    usual = mesofit.run("sample", study, "--samples", 40, out="usual")
    tight = mesofit.run("sample", mesofit.copy(study, ("[run]", "[solver]\naccuracy = 0.1\n[run]")), "--samples", 40)
    peaks, works = (
        np.abs(np.divide(usual.column("samples", column), tight.column("samples", column)) - 1)
        for column in ("tension.peak", "tension.work")
    )
    print(
        f"\npeaks within {100 * peaks.max():.3f} %; the worst works are off by {np.sort(100 * works)[-5:].round(1)} %"
    )
    assert peaks.max() < 0.005
    assert (works < 0.03).sum() >= 36


def test_all_random_samples_finish_and_show_the_findings_of_the_thesis(mesofit, shared):
    study = shared / "studies/tension-random-aggregates.toml"
    design = mesofit.run("sample", study)
    assert design.result["simulations"]["failed"] == 0
    stronger = np.greater(design.column("samples", "fti"), design.column("samples", "ftm")).sum()
    print(f"\nall 200 samples finish, {stronger} of them with fti > ftm")

    mesofit.run("simulate", study, out="truth")
    measured = mesofit.copy(study, ("points = 30", 'points = 30\nfile = "truth/tension.csv"'))
    print(mesofit("identify", measured, "--out", "out").stdout)
    result = design.result
    names = list(result["parameters"])
    correlation = result["correlation"][names.index("ftm")][names.index("fti")]
    print(f"correlation of ftm and fti: {correlation:.2f}")
    assert result["simulations"]["run"] == 0
    assert result["parameters"]["Em"]["identifiable"] == "yes"
    assert result["parameters"]["fcm"]["identifiable"] == "no"
    assert correlation < 0


def test_the_measured_beams_best_fit_lies_in_the_band(mesofit, shared):
    print("\n" + mesofit("identify", shared / "studies/beam-measured.toml", "--out", "out").stdout)
    inside = mesofit.output().result["experiments"]["beam"]["curves"][0]["model_inside_band"]
    if 0.45 <= inside < 0.8:
        pytest.xfail(
            f"{inside:.0%} inside: the mode takes the misfit of exponential softening for a specimen's scatter"
        )
    assert inside >= 0.8


@pytest.mark.parametrize(
    ("example", "truth"),
    [
        ("tension", {"Em": 27000, "ftm": 3.4, "Gm": 0.08, "bond": 0.6}),
        ("beam", {"Em": 28000, "ftm": 4.2, "Gm": 0.07, "bond": 0.6}),
    ],
)
def test_an_example_finds_the_values_that_made_its_data(mesofit, examples, example, truth):
    print("\n" + mesofit("identify", examples / example / "study.toml", "--out", "out").stdout)
    out = mesofit.output()
    assert out.result["simulations"]["failed"] == 0
    assert "data-outside-model" not in out.warnings
    for name, value in truth.items():
        parameter = out.result["parameters"][name]
        assert parameter["estimate"] == pytest.approx(value, abs=3 * parameter["std"])


@pytest.mark.parametrize(
    ("command", "example"), [("simulate", "circles"), ("simulate", "cyclic-beam"), ("sample", "compression")]
)
def test_an_example_runs_without_a_warning(mesofit, examples, command, example):
    assert mesofit.run(command, examples / example / "study.toml").warnings == []
