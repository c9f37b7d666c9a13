"""The figures of doc/validation/error-model.md on measured data: tests that are predicted from other tests."""

import numpy as np
import pytest

UNNOTCHED = """
[[values]]
of = "unnotched.peak"
measured = 4649
std = 280

[experiments.unnotched]
role = "predict"
analysis = "plane-stress"
specimen = { shape = "beam", length = 175, depth = 50, thickness = 50, span = 125 }
material = "concrete"
"""
BY_FICTITIOUS_CRACK = """model = "fictitious-crack"
cracks = { material = "crack" }
loading = { channel = "displacement", to = 0.08 }
curves = [{ x = "displacement", y = "force" }]
"""
BY_MESOSCALE = """model = "fe"
window = { width = 36, outside = "bulk" }
mesh = { size = 1.5 }
loading = { channel = "displacement", to = 0.06 }
curves = [{ x = "displacement", y = "force" }]
"""


def with_tables(mesofit, study, tables, *edits):
    name = mesofit.copy(study, *edits)
    path = mesofit.folder / name
    path.write_text(path.read_text() + tables)
    return name


def hoover(mesofit, shared, fitted, predicted):
    roles = [
        ('role = "predict"\n', ""),
        (f"[experiments.{predicted}]\n", f'[experiments.{predicted}]\nrole = "predict"\n'),
    ]
    out = mesofit.run("identify", mesofit.copy(shared / "studies/next-size.toml", *roles), out=fitted)
    return {f"Hoover's {predicted}": out.result["predictions"][predicted]}


def gregoire(mesofit, shared, study, model):
    out = mesofit.run("identify", with_tables(mesofit, shared / f"studies/{study}.toml", UNNOTCHED + model), out=study)
    return {f"Grégoire's unnotched, {study}": out.result["predictions"]["unnotched"]}


def fibres(mesofit, shared):
    study = shared / "studies/fibres-measured.toml"
    both = 'file = ["../data/fibres/beam-a.asc", "../data/fibres/beam-b.asc"]'
    test = "[experiments.beam]" + study.read_text().split("[experiments.beam]")[1]
    other = test.replace("experiments.beam", "experiments.other").replace("model =", 'role = "predict"\nmodel =')
    a, b = (f'file = "{shared}/data/fibres/beam-{letter}.asc"' for letter in "ab")
    out = mesofit.run("identify", with_tables(mesofit, study, other.replace(both, b), (both, a)), out="fibres")
    return {"fibre beam b": out.result["predictions"]["other"]}


def imran(mesofit, shared):
    out = mesofit.run("fit", shared / "studies/triaxial-measured.toml", "--cross-validate", out="imran")
    return {f"Imran's {name}": prediction for name, prediction in out.result["predictions"].items()}


def test_nine_measured_peaks_are_predicted(mesofit, shared):
    predictions = (
        hoover(mesofit, shared, "d93", "d215")
        | hoover(mesofit, shared, "d215", "d93")
        | gregoire(mesofit, shared, "softening-measured", BY_FICTITIOUS_CRACK)
        | fibres(mesofit, shared)
        | imran(mesofit, shared)
        | gregoire(mesofit, shared, "mesoscale-bilinear", BY_MESOSCALE)
    )
    peaks = [prediction["peak"] for prediction in predictions.values()]
    misses = [peak["median"] / peak["measured"] - 1 for peak in peaks]
    sides = [np.abs(np.divide(peak["interval"], peak["median"]) - 1).max() for peak in peaks]
    for (name, prediction), miss, side in zip(predictions.items(), misses, sides, strict=True):
        peak, inside = prediction["peak"], prediction["curves"][0].get("data_inside_band", np.nan)
        print(
            "\n{}: {median:.5g}, {interval[0]:.5g} to {interval[1]:.5g}; measured {measured:.5g}".format(name, **peak),
            f"miss {miss:+.1%}, wider side {side:.1%}, inside: {peak['inside']}, and {inside:.0%} of the curve",
        )
    assert len(peaks) == 9
    assert sum(peak["inside"] for peak in peaks) >= 8
    median_miss = np.median(np.abs(misses))
    assert median_miss < 0.11
    assert max(sides) < 0.32
    if median_miss >= 0.08 or max(sides) > 0.25:
        pytest.xfail(
            f"the median miss is {median_miss:.1%} and the widest side {max(sides):.1%}; the aims are 8 and 25 %"
        )


@pytest.mark.parametrize("study", ["softening-measured", "beam-measured"])
def test_draws_that_are_simulated_again_have_the_fitted_beams_peak(mesofit, shared, study):
    measured = mesofit.run("identify", shared / f"studies/{study}.toml").result["experiments"]["beam"]["measured"]
    draws = with_tables(mesofit, shared / f"studies/{study}.toml", '[scatter]\ndraws = "out/posterior.csv"\n')
    peaks = mesofit.run("scatter", draws, "--samples", 100, out="again").column("samples", "beam.peak")
    print(f"\n{np.mean(peaks):.0f} ± {np.std(peaks):.0f} N, measured {measured['peak']['mean']:.0f} N")
    assert np.mean(peaks) == pytest.approx(measured["peak"]["mean"], rel=0.03)


@pytest.mark.parametrize("study", ["faults/inference/continuum-beam", "studies/next-size"])
def test_identify_and_fit_give_one_answer(mesofit, shared, study):
    identified, fitted = (
        mesofit.run(command, shared / f"{study}.toml", out=command).result["parameters"]
        for command in ("identify", "fit")
    )
    for name in identified:
        one, other = identified[name], fitted[name]
        ratio = np.diff(one["interval"])[0] / np.diff(other["interval"])[0]
        print(
            f"\n{name}: {one['best_fit']:.4g}, {one['interval']}; {other['best_fit']:.4g}, {other['interval']}; {ratio:.2f}"
        )
        assert one["interval"][0] < other["best_fit"] < one["interval"][1]
        assert other["interval"][0] < one["best_fit"] < other["interval"][1]
        assert "next-size" in study or 1 / 1.5 < ratio < 1.5
