"""Predictions of tests that were not fitted, the comparison of models, and one specimen after the other."""

import math
import shutil
from pathlib import Path

import numpy as np
import pytest
from support import popovics
from support.remedies import BACK, Valid, assert_remedy_works, prints

STORED = Path(__file__).parent / "stored"
STRAIN = popovics.strains()
NORMAL_95 = 1.645
SLOPE = """[parameters]
a = { min = 0, max = 10 }
[inference]
model_error = "none"
[experiments.short]
model = "formula"
channels.y = "a * x"
curves = { x = "x", y = "y", file = "short.csv", points = "all", noise = 0.1 }
"""
LONG = """[experiments.long]
role = "predict"
model = "formula"
channels.y = "a * x"
curves = { x = "x", y = "y", file = "long.csv", points = "all", noise = 0.3 }
"""
FILES = {"short.csv": "x,y\n0,0\n1,5\n", "long.csv": "x,y\n2,10.1\n4,20.2\n", "study.toml": SLOPE + LONG}


def lay_out(mesofit, files=None):
    for name, text in (FILES | (files or {})).items():
        (mesofit.folder / name).write_text(text)
    return "study.toml"


@pytest.mark.parametrize("command", ["identify", "fit"])
def test_a_band_is_the_closed_form_and_its_data_are_not_fitted(mesofit, command):
    """The slope is 5 ± 0.1, so y(4) is 20 ± 0.4, and a measurement of it 20 ± 0.5."""
    out = mesofit.run(command, lay_out(mesofit), "--jobs", 1)
    peak, (curve,) = (out.result["predictions"]["long"][key] for key in ("peak", "curves"))
    assert peak["interval"] == pytest.approx([20 - 0.5 * NORMAL_95, 20 + 0.5 * NORMAL_95], abs=0.08)
    assert [peak["sources"]["parameters"], peak["sources"]["noise"]] == pytest.approx([0.4, 0.3], rel=0.1)
    assert (peak["measured"], peak["inside"], curve["data_inside_band"]) == (20.2, True, 1)
    assert curve["high"][0] - curve["median"][0] == pytest.approx(NORMAL_95 * math.hypot(0.2, 0.3), rel=0.1)
    assert out.column("long.prediction", "high") == curve["high"]
    assert "Predictions" in out.headings

    printed = mesofit(command, lay_out(mesofit, {"long.csv": "x,y\n2,15\n4,30\n"}), "--out", "far", "--jobs", 1).stdout
    far = mesofit.output("far").result
    assert far["parameters"] == out.result["parameters"]
    assert not far["predictions"]["long"]["peak"]["inside"]
    assert "did NOT hold" in " ".join(printed.split())


def test_a_new_test_differs_by_more_than_the_doubt_about_the_parameters(mesofit):
    """The prior of the error between tests has a root mean square of 5.2 %, and both tests have their own."""
    study = lay_out(mesofit, {"study.toml": SLOPE.replace("none", "auto") + LONG})
    sources = mesofit.run("fit", study).result["predictions"]["long"]["peak"]["sources"]
    assert sources["between_tests"] == pytest.approx(20 * 0.052 * math.sqrt(2), rel=0.15)
    assert sources["along_curve"] > 0


def test_a_value_judges_an_experiment_that_has_no_file(mesofit):
    test = LONG.replace('file = "long.csv", points = "all"', "at = [2, 4]")
    study = lay_out(mesofit, {"study.toml": f'{SLOPE}{test}[[values]]\nof = "long.peak"\nmeasured = 25\nstd = 1\n'})
    result = mesofit.run("fit", study).result
    assert result["parameters"]["a"]["estimate"] == pytest.approx(5)
    assert (result["predictions"]["long"]["peak"]["measured"], result["predictions"]["long"]["peak"]["inside"]) == (
        25,
        False,
    )


def test_predict_gives_the_same_band_from_a_folder_and_leaves_that_in_place(mesofit):
    fitted = mesofit.run("fit", lay_out(mesofit))
    before = fitted.result
    lay_out(mesofit, {"next.toml": SLOPE.split("[inference]")[0] + LONG})
    predicted = mesofit.run("predict", "next.toml", "--from", "out", "--samples", 600, out="next")
    assert predicted.result["predictions"]["long"]["peak"]["interval"] == pytest.approx(
        before["predictions"]["long"]["peak"]["interval"], abs=0.05
    )
    mesofit.run("predict", "study.toml", "--from", "out")
    assert fitted.result == before
    assert set(mesofit.output("out/predict").result["predictions"]) == {"short", "long"}


def test_a_result_of_the_first_release_has_no_errors_and_predicts_with_their_prior(mesofit):
    shutil.copytree(STORED / "posterior-1", mesofit.folder / "old")
    study = lay_out(mesofit, {"study.toml": SLOPE.replace("none", "auto") + LONG})
    peak = mesofit.run("predict", study, "--from", "old").result["predictions"]["long"]["peak"]
    assert peak["median"] == pytest.approx(20, rel=0.01)
    assert peak["sources"]["between_tests"] > 1


@pytest.mark.parametrize("command", ["identify", "fit"])
def test_cross_validation_predicts_each_experiment_from_the_other(mesofit, command):
    study = lay_out(
        mesofit, {"study.toml": SLOPE + LONG.replace("predict", "fit"), "long.csv": "x,y\n2,10.4\n4,20.8\n"}
    )
    predictions = mesofit.run(command, study, "--cross-validate", "--jobs", 1).result["predictions"]
    assert predictions["long"]["peak"]["median"] == pytest.approx(20, abs=0.06)
    assert predictions["short"]["peak"]["median"] == pytest.approx(5.2, abs=0.02)


def rivals(mesofit, formula):
    values = popovics.stress(STRAIN, **popovics.TRUTH) + 0.4 * np.random.default_rng(1).normal(size=STRAIN.size)
    popovics.write_curve(mesofit.folder / "data.csv", STRAIN, values)
    popovics.write_study(mesofit, popovics.experiment(formula=formula), name="rival.toml")
    return mesofit.run("compare", "rival.toml", popovics.write_study(mesofit), "--jobs", 1, "--samples", 60)


def test_compare_prefers_the_law_that_made_the_data(mesofit):
    out = rivals(mesofit, "fc * (strain / e0)^(n / 2) * exp(n / 2 * (1 - strain / e0))")
    best, worse = out.result["ranking"]
    assert (best["study"], worse["study"], out.result["preferred"]) == ("study.toml", "rival.toml", "study.toml")
    assert best["cross_validation"] > worse["cross_validation"]
    assert "prefer study.toml" in out.result["verdict"]
    assert mesofit.output(best["folder"]).result["log_evidence"] == best["log_evidence"]
    assert out.headings


def test_compare_says_so_when_the_data_cannot_tell(mesofit):
    result = rivals(mesofit, f"1.001 * {popovics.FORMULA}").result
    assert result["preferred"] is None
    assert "cannot tell" in result["verdict"]


def test_a_law_is_not_preferred_to_itself_for_a_rougher_network(mesofit):
    mesofit("example", "next-size", ".")
    study = (mesofit.folder / "hordijk.toml").read_text().replace('"hordijk"', '"linear"')
    for name, samples in (("rough", 20), ("fine", 100)):
        (mesofit.folder / f"{name}.toml").write_text(f"{study}[run]\nrounds = 1\nsamples = {samples}\n")
    assert mesofit.run("compare", "rough.toml", "fine.toml", "--jobs", 1).result["preferred"] is None


def write_moduli(mesofit, moduli):
    names = [f"=specimen, {number}.csv" for number in range(len(moduli))]
    for name, modulus in zip(names, moduli, strict=True):
        rows = "".join(f"{i}e-5,{i * 1e-5 * modulus}\n" for i in range(11))
        (mesofit.folder / name).write_text("axial_strain,axial_stress\n" + rows)
    return names


@pytest.fixture
def trained(mesofit):
    """A folder with a design of twenty samples and its networks, as `identify` left it."""
    shutil.copytree(STORED / "networks-1", mesofit.folder, dirs_exist_ok=True)
    return "study.toml"


def test_each_file_gets_its_row_from_stored_networks_and_a_bad_one_costs_no_more(mesofit, trained):
    moduli = [27000, 29000, 30000, 31000, 33000]
    *files, far = write_moduli(mesofit, [*moduli, 90000])
    (mesofit.folder / "bad.csv").write_text("nothing\n")
    progress = mesofit("identify", trained, "--out", "out", "--each", "bad.csv", *files, "missing.csv", far).stderr
    out = mesofit.output("out/each")
    assert "Training" not in progress
    assert (out.result["simulations"]["run"], out.warnings) == (0, ["specimens-left-out"])

    bad, *rows, missing, outside = out.table("specimens")
    assert list(bad) == ["file", "E", "E.low", "E.high", "rms_error", "warnings"]
    assert (bad["E"], missing["E"]) == ("", "")
    assert "no row of numbers" in bad["warnings"]
    assert "data-outside-model" in outside["warnings"]
    for row, file, modulus in zip(rows, files, moduli, strict=True):
        assert row["file"] == f"'{file}"
        assert float(row["E.low"]) < modulus < float(row["E.high"])
        assert float(row["E"]) == pytest.approx(modulus, rel=0.005)
    batch = out.result["batch"]["E"]
    assert [batch["mean"], batch["std"]] == pytest.approx([30000, np.std(moduli, ddof=1)], rel=0.03)
    assert batch["characteristic"] == pytest.approx(30000 - NORMAL_95 * np.std(moduli, ddof=1), rel=0.015)


def test_a_row_of_each_is_the_identification_of_that_file(mesofit, trained):
    (file,) = write_moduli(mesofit, [25000])
    mesofit("identify", trained, "--out", "out", "--each", file)
    (row,) = mesofit.output("out/each").table("specimens")
    alone = mesofit.run(
        "identify", mesofit.copy(mesofit.folder / trained, ('"typical.csv"', f'"{file}"'), name="one.toml"), out="one"
    )
    low, high = alone.result["parameters"]["E"]["interval"]
    assert [float(row["E.low"]), float(row["E.high"])] == pytest.approx([low, high], abs=0.12 * (high - low))


def test_a_second_identification_gives_the_same_numbers_from_the_stored_networks(mesofit, trained):
    first = mesofit.run("identify", trained, out="fresh").result["parameters"]
    records = mesofit.output("fresh").records()
    assert mesofit.run("identify", trained, out="fresh").result["parameters"] == first
    assert mesofit.output("fresh").records() <= records + 1, "only the run that is shown is repeated"


def test_each_leaves_out_a_repeated_file_and_marks_one_that_is_missed(mesofit, trained):
    (file,) = write_moduli(mesofit, [25000])
    rows = "".join(f"{i}e-5,{0.3 * i + 0.3 * math.sin(i)}\n" for i in range(11))
    (mesofit.folder / "wavy.csv").write_text("axial_strain,axial_stress\n" + rows)
    mesofit("identify", trained, "--out", "out", "--each", file, "wavy.csv", file)
    out = mesofit.output("out/each")
    good, wavy, repeated = (row["warnings"] for row in out.table("specimens"))
    assert (good, wavy) == ("", "systematic-misfit")
    assert "the same values" in repeated
    assert set(out.warnings) == {"specimens-left-out", "systematic-misfit"}


def test_a_posterior_that_is_cut_short_is_refused(mesofit):
    shutil.copytree(STORED / "posterior-1", mesofit.folder / "old")
    draws = mesofit.folder / "old/posterior.csv"
    draws.write_bytes(draws.read_bytes()[:300])
    assert "cut short" in mesofit("predict", lay_out(mesofit, {}), "--from", "old", status=2).stderr


def test_a_short_file_is_named_and_scatter_leaves_its_folder_to_a_fit(mesofit):
    mesofit("example", "plain-beam", ".")
    short = mesofit.folder / "b3.txt"
    short.write_bytes(b"".join(short.read_bytes().splitlines(keepends=True)[:150]))
    mesofit.run("scatter", "study.toml", "--samples", 10, "--jobs", 1)
    assert any("b3.txt covers only" in notice for notice in mesofit.run("fit", "study.toml").result["notices"])


VALUE = '[[values]]\nof = "a"\nmeasured = 5\nstd = 0.1\n'
FIT = Valid("fit study.toml", FILES | {"study.toml": SLOPE + LONG + VALUE}, prints("The band held"))
PREDICT = Valid(
    "predict study.toml --from draws", FILES | {"draws/posterior.csv": "a\n4.9\n5\n5.1\n"}, prints("The band held")
)
COMPARE = Valid(
    "compare one.toml other.toml --jobs 1 --samples 30",
    FILES | {"one.toml": SLOPE, "other.toml": SLOPE.replace('"a * x"', '"x * a"').replace("0.1 }", "0.10 }")},
    prints("cannot tell"),
)
EACH = Valid("identify study.toml --jobs 1 --samples 30 --each short.csv", FILES, prints("short.csv"))
OTHER_DATA = '"short.csv", points = "all", noise = 0.10'
CASES = [
    FIT.case("add std", {"std = 0.1\n": ""}, BACK, {"measured = 5": "measured = [4.9, 5, 5.1]"}),
    FIT.case("list three or more that differ", {"5\nstd = 0.1": "[5, 5, 5]"}, {"[5, 5, 5]": "[4.9, 5, 5.1]"}),
    FIT.case("write an expression of parameters", {'of = "a"': 'of = "5"'}, BACK, {'of = "5"': 'of = "short.peak"'}),
    FIT.case("leave out the sign", {'"a"\nmeasured = 5': '"short.peak"\nmeasured = -5'}, {"-5": "5"}),
    FIT.case(
        "leave it out here",
        {"[inference]": '[[fit.stages]]\nexperiments = "long"\n[inference]'},
        BACK,
    ),
    FIT.case("give each its own value", {'of = "a"': 'of = "long.peak / short.peak"'}, {"long.peak / ": ""}),
    FIT.case('such as "3%"', {'"none"': '"small"'}, {'"small"': '"3%"'}, {'"small"': '"auto"'}),
    FIT.case("take the key role out of one", {"short]\n": 'short]\nrole = "predict"\n'}, BACK),
    FIT.case("leave out the flag", {"fit study": "fit --cross-validate study"}, BACK, {'role = "predict"\n': ""}),
    PREDICT.case("name the output folder", {" --from draws": ""}, BACK),
    PREDICT.case("name one in which identify or fit has finished", {"from draws": "from nowhere"}, BACK),
    PREDICT.case(
        "make it a constant",
        {"[inference]": "b = { min = 0, max = 1 }\n[inference]", '"a * x"': '"a * x + b"'},
        {"{ min = 0, max = 1 }": "0"},
    ),
    COMPARE.case("give both the same files", {OTHER_DATA: OTHER_DATA.replace("short", "long")}, BACK),
    COMPARE.case("give both the same points", {OTHER_DATA: OTHER_DATA.replace('"all"', "5")}, BACK),
    COMPARE.case("name one for each model", {" other.toml": ""}, BACK),
    EACH.case("none of the files can be used", {"each short.csv": "each nowhere.csv"}, BACK),
    EACH.case("use a study with one test", {'role = "predict"\n': ""}, BACK),
]


@pytest.mark.parametrize("case", CASES, ids=str)
def test_bad_input_is_refused_and_its_remedy_works(mesofit, case):
    assert_remedy_works(mesofit, case)


def test_the_example_predicts_its_large_beam(mesofit, examples):
    out = mesofit.run("fit", examples / "next-size/study.toml")
    assert out.result["predictions"]["large"]["peak"]["inside"]
    assert out.result["predictions"]["large"]["curves"][0]["data_inside_band"] > 0.9
