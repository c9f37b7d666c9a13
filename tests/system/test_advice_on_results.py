"""A warning about a result gives a remedy. Here it is followed: the warning must be gone, and the answer right."""

import math
import re
from dataclasses import dataclass, field

import pytest

TRUTH = {"a": 2, "b": 3}
A, B = "a = { min = 0, max = 5 }", "b = { min = 1, max = 5 }"
LINE = "a + b * x"
STUDY = f"""[parameters]
{A}
{B}
[run]
samples = 40
[experiments.line]
model = "formula"
channels = {{ y = "{LINE}" }}
curves = {{ x = "x", y = "y", file = "line.csv", points = "all", noise = 0.1 }}
# more
"""
SECOND_TEST = """[experiments.second]
model = "formula"
channels = { y = "b * x" }
curves = { x = "x", y = "y", file = "second.csv", points = "all", noise = 0.1 }
"""
DATA = {
    "line": lambda x: 2 + 3 * x,
    "second": lambda x: 3 * x,
    "kilo": lambda x: (2 + 3 * x) / 1000,
    "wavy": lambda x: 2 + 3 * x + (1 if x in (0, 3, 4, 7) else -1),
    "bent": lambda x: 2 + 3 * x + 0.3 * (x - 3.5) ** 2,
}
# It has no value where a is above 1.9.
BROKEN = f"{LINE} + 0 * sqrt(1.9 - a)"
PRODUCT = (LINE, "a * b / 3 + a * b / 2 * x")


def write_study(mesofit, *edits):
    for name, curve in DATA.items():
        (mesofit.folder / f"{name}.csv").write_text("x,y\n" + "".join(f"{x},{curve(x)}\n" for x in range(8)))
    (mesofit.folder / "valid.toml").write_text(STUDY)
    return mesofit.copy(mesofit.folder / "valid.toml", *edits)


def message(out, code):
    return " ".join(warning["message"] for warning in out.result["warnings"] if warning["code"] == code)


def assert_truth_is_found(out, truth=TRUTH):
    for name, parameter in out.result["parameters"].items():
        assert parameter["estimate"] == pytest.approx(truth[name], abs=0.15), name


@dataclass
class Case:
    """`fault` provokes the warning, and `way` follows the remedy. Both are edits of the study, one after the other."""

    command: str
    code: str
    remedy: str
    fault: list
    way: list
    flags: list = field(default_factory=list)


CASES = [
    Case(
        "fit",
        "data-outside-model",
        "Check the units",
        [("line.csv", "kilo.csv")],
        [("noise", "scale = { y = 1000 }, noise")],
    ),
    Case("fit", "estimate-at-bound", "Widen the range", [(A, "a = { min = 0, max = 1.8 }")], [("1.8", "4")]),
    Case("fit", "no-effect", "Make it a constant", [(LINE, "a + 3 * x + 0 * b")], [(B, "b = 3")]),
    Case("fit", "no-effect", "add a test that it shapes", [(LINE, "a + 3 * x + 0 * b")], [("# more", SECOND_TEST)]),
    Case("fit", "trade-off", "Add another kind or size of test", [PRODUCT], [("# more", SECOND_TEST)]),
    Case("fit", "trade-off", "make one of them a constant", [PRODUCT], [(B, "b = 3")]),
    Case(
        "fit",
        "not-identifiable",
        "make it a constant",
        [(A, "a = { min = 1.9, max = 2.1 }"), ("0.1 }", "0.2 }")],
        [("{ min = 1.9, max = 2.1 }", "2")],
    ),
    Case("fit", "budget-spent", "with a larger --budget", [("# more", "[fit]\nbudget = 10")], [], ["--budget", 5000]),
    Case("fit", "systematic-misfit", "more noise than stated", [("line.csv", "wavy.csv")], [("0.1", "1")]),
    Case(
        "fit",
        "systematic-misfit",
        "a limit of the model",
        [("line.csv", "bent.csv")],
        [(LINE, f"{LINE} + 0.3 * (x - 3.5)^2")],
    ),
    Case("fit", "failures-near-answer", "Mend the failures", [(LINE, BROKEN)], [(BROKEN, LINE)], ["--retry-failed"]),
    Case(
        "fit",
        "held-by-stages",
        "End with a [[fit.stages]] that has no keys",
        [("# more", '[[fit.stages]]\nparameters = ["a"]\n[[fit.stages]]\nparameters = ["b"]\n# more')],
        [("# more", "[[fit.stages]]")],
    ),
    Case(
        "fit",
        "held-by-stages",
        "Widen it, or leave it out",
        [
            (B, "b = { min = 1, max = 5, value = 2.8 }"),
            ("# more", '[[fit.stages]]\nparameters = ["a"]\n[[fit.stages]]\nwithin = "1%"'),
        ],
        [('"1%"', '"50%"')],
    ),
    Case("fit", "unused-parameter", "no experiment depends", [(LINE, "a + 3 * x")], [(B, "")]),
    Case(
        "identify",
        "data-outside-model",
        "Check the units",
        [("line.csv", "kilo.csv")],
        [("noise", "scale = { y = 1000 }, noise")],
    ),
    Case("identify", "estimate-at-bound", "Widen its range", [(A, "a = { min = 0, max = 1.9 }")], [("1.9", "4")]),
    Case(
        "identify",
        "two-peaked-posterior",
        "narrow the range",
        [(LINE, "a^2 / 2 + 3 * x"), (B, ""), (A, "a = { min = -3, max = 3 }")],
        [("-3", "0")],
    ),
    Case(
        "identify",
        "failures-gather",
        "narrow the ranges",
        [(LINE, f"{LINE} + 0 * sqrt(3.5 - a)")],
        [(A, "a = { min = 0, max = 3.5 }")],
    ),
]


@pytest.mark.parametrize("case", CASES, ids=[f"{case.command}: {case.code}: {case.remedy}" for case in CASES])
def test_following_the_remedy_ends_the_warning(mesofit, case):
    before = mesofit.run(case.command, write_study(mesofit, *case.fault), "--jobs", 1)
    assert case.remedy in message(before, case.code), before.result["warnings"]
    after = mesofit.run(case.command, write_study(mesofit, *case.fault, *case.way), "--jobs", 1, *case.flags)
    assert case.code not in after.warnings
    assert_truth_is_found(after)


FAR_PRIOR = (A, 'a = { distribution = "normal", mean = 0, std = 0.65 }')


@pytest.mark.parametrize("way", [("mean = 0", "mean = 2"), ("0.65", "2")])
def test_a_prior_that_is_moved_or_widened_no_longer_holds_the_answer_back(mesofit, way):
    before = mesofit.run("identify", write_study(mesofit, FAR_PRIOR), "--jobs", 1)
    assert "Move or widen the prior" in message(before, "estimate-at-bound")
    after = mesofit.run("identify", write_study(mesofit, FAR_PRIOR, way), "--jobs", 1)
    assert "estimate-at-bound" not in after.warnings
    assert_truth_is_found(after)


PAIRS = range(6)
PRODUCTS = " + ".join(f"a{n} * b{n} * cos({6 * n} * x)" for n in PAIRS)
FACTORS = " + ".join(f"b{n} * cos({6 * n} * x)" for n in PAIRS)


def study_of_products(mesofit, formulas, b="{ min = 0, max = 1 }"):
    """Each of `formulas` is a test whose data come from a = b = 0.5."""
    text = 'inference.model_error = "none"\n'
    text += "".join(f"parameters.a{n} = {{ min = 0, max = 1 }}\nparameters.b{n} = {b}\n" for n in PAIRS)
    for number, (formula, factor) in enumerate(formulas.items()):
        rows = [f"{i / 30},{factor * sum(math.cos(n * i / 5) for n in PAIRS)}\n" for i in range(31)]
        (mesofit.folder / f"{number}.csv").write_text("x,y\n" + "".join(rows))
        text += f'[experiments.test{number}]\nmodel = "formula"\nchannels.y = "{formula}"\n'
        text += f'curves = {{ x = "x", y = "y", file = "{number}.csv", points = "all", noise = 0.001 }}\n'
    (mesofit.folder / "study.toml").write_text(text)
    return "study.toml"


def test_a_chain_converges_once_the_parameters_no_longer_make_up_for_each_other(mesofit):
    """The posterior is a thin sheet that bends in six directions. More samples or rounds do not help the chain along it."""
    for seed in range(1, 9):
        words = ["--jobs", 1, "--seed", seed, "--samples", 400]
        before = mesofit.run("identify", study_of_products(mesofit, {PRODUCTS: 0.25}), *words)
        if "chain-not-converged" in before.warnings:
            break
    remedy = "mesofit fit names. Make one of each such group a constant, or add a test that tells them apart."
    assert remedy in message(before, "chain-not-converged")
    assert mesofit.run("fit", "study.toml", "--jobs", 1, out="fit").warnings.count("trade-off") == len(PAIRS)
    for formulas, keys in (({PRODUCTS: 0.25}, {"b": 0.5}), ({PRODUCTS: 0.25, FACTORS: 0.5}, {})):
        after = mesofit.run("identify", study_of_products(mesofit, formulas, **keys), *words)
        assert "chain-not-converged" not in after.warnings
        assert_truth_is_found(after, dict.fromkeys(after.result["parameters"], 0.5))


@pytest.mark.parametrize("command", ["identify", "fit"])
def test_the_intervals_are_exact_where_the_data_are_more_precise_than_a_network(mesofit, command):
    """For a straight line, least squares has std(b) = noise / sqrt(sum of (x - mean x)^2)."""
    slope = mesofit.run(command, write_study(mesofit, ("0.1 }", "1e-6 }")), "--jobs", 1).result["parameters"]["b"]
    assert slope["estimate"] == pytest.approx(3, abs=1e-6)
    assert slope["std"] == pytest.approx(1e-6 / math.sqrt(42), rel=0.05)


def test_the_samples_that_are_advised_suffice_and_keep_those_so_far(mesofit):
    study = write_study(mesofit)
    few = mesofit.run("plan", study, "--samples", 12, "--jobs", 1)
    flags = re.search(r"Run again with (--samples \d+);", message(few, "few-samples"))[1].split()
    out = mesofit.run("plan", study, *flags, "--jobs", 1)
    assert "few-samples" not in out.warnings
    assert out.result["simulations"]["reused"] == 12
    assert [parameter["identifiable"] for parameter in out.result["parameters"].values()] == ["yes", "yes"]


def test_a_partial_report_is_complete_and_checked_once_the_run_is(mesofit):
    study = write_study(mesofit)
    mesofit.run("sample", study, "--samples", 15, "--jobs", 1)
    mesofit.run("identify", study, "--partial", "--samples", 40)
    partial = mesofit.output("out/partial")
    assert "Wait for the rest" in message(partial, "few-samples")
    codes = {"few-samples", "design-incomplete", "best-fit-unchecked"}
    assert codes <= set(partial.warnings)
    out = mesofit.run("identify", study, "--jobs", 1)
    assert not codes & set(out.warnings)
    assert_truth_is_found(out)


def test_more_samples_sharpen_the_sobol_indices(mesofit):
    study = write_study(mesofit, (LINE, "3 + sin(2.5 * a) + 0.001 * b * x"))
    assert "Use more samples" in message(
        mesofit.run("plan", study, "--samples", 12, "--jobs", 1), "rough-sobol-indices"
    )
    out = mesofit.run("plan", study, "--samples", 100, "--jobs", 1)
    assert "rough-sobol-indices" not in out.warnings
    assert out.result["experiments"]["line"]["sobol"]["peak"]["a"]["first"] == pytest.approx(1, abs=0.1)


def test_scatter_has_enough_with_the_samples_that_it_asks_for(mesofit):
    study = write_study(mesofit, (B, 'b = { distribution = "normal", mean = 3, std = 0.3 }'), (A, "a = 2"))
    out = mesofit.run("scatter", study, "--samples", 8, "--jobs", 1).result
    assert not out["scatter"]["sufficient"]
    # The number is an estimate from the samples so far, so it may have to be followed again.
    for _ in range(3):
        if not out["scatter"]["sufficient"]:
            out = mesofit.run("scatter", study, "--samples", out["scatter"]["samples_needed"], "--jobs", 1).result
    assert out["scatter"]["sufficient"]
    assert out["experiments"]["line"]["scatter"]["peak"]["mean"] == pytest.approx(23, rel=0.02)


def test_a_value_that_fails_is_taken_out_of_the_sweep(mesofit):
    edits = [(LINE, BROKEN), ("# more", "[scatter]\nsweep = { a = [0, 1, 2] }")]
    out = mesofit.run("scatter", write_study(mesofit, *edits), "--jobs", 1)
    assert re.search("at a = 2, .* take that value out of the sweep", message(out, "sweep-incomplete"))
    out = mesofit.run("scatter", write_study(mesofit, *edits, ("[0, 1, 2]", "[0, 1]")), "--jobs", 1)
    assert out.warnings == []
    assert [each["peak"]["mean"] for each in out.result["experiments"]["line"]["sweep"]] == pytest.approx(
        [21, 22], rel=0.02
    )


def outside_with_data(mesofit, outside, before, *edits):
    """y = a + b x by an outside program, with exact data for a = 0.7 and b = 1.6."""
    (mesofit.folder / "line.csv").write_text("x,y\n" + "".join(f"{x},{0.7 + 1.6 * x}\n" for x in range(4)))
    return outside(("at = [0, 1, 2, 3]", 'file = "line.csv"\npoints = "all"\nnoise = 0.05'), *edits, before=before)


def unless_licensed(condition):
    """A failure whose cause is outside the study, so that mending it changes no experiment."""
    return f"""test -n "$LICENCE" || awk 'BEGIN {{ exit ({condition}) }}' || exit 9"""


@pytest.mark.parametrize(
    ("command", "condition", "codes"),
    [
        ("identify", "{{a}} > 0.65", ["failures-gather", "failures-near-answer"]),
        ("fit", "{{a}} > 0.65", ["failures-near-answer"]),
        ("fit", "{{a}} != 0.5", ["no-derivative"]),
    ],
)
def test_failures_that_were_mended_outside_the_study_are_retried(mesofit, outside, command, condition, codes):
    settings = ("[run]\nsamples = 10", "[fit]\nglobal_search = false\n[run]\nsamples = 40")
    study = outside_with_data(mesofit, outside, unless_licensed(condition), settings)
    before = mesofit.run(command, study, "--jobs", 1)
    for code in codes:
        assert "run again with --retry-failed" in message(before, code), before.result["warnings"]
    out = mesofit.run(command, study, "--jobs", 1, "--retry-failed", environment={"LICENCE": "1"})
    assert not {*codes, "failed-samples"} & set(out.warnings)
    assert_truth_is_found(out, {"a": 0.7, "b": 1.6})


def test_identify_includes_the_scatter_that_fit_leaves_out(mesofit, outside):
    study = outside_with_data(mesofit, outside, ":", ("{{a}} +", "{{a}} + ({{seed}} % 101 - 50) / 250 +"))
    fitted = mesofit.run("fit", study, "--jobs", 1, "--budget", 40)
    assert "identify includes that" in message(fitted, "one-specimen")
    narrow = fitted.result["parameters"]["a"]["std"]
    out = mesofit.run("identify", study, "--jobs", 1, "--samples", 60)
    assert "one-specimen" not in out.warnings
    assert out.result["parameters"]["a"]["std"] > narrow
    assert_truth_is_found(out, {"a": 0.7, "b": 1.6})


def test_simulate_at_a_best_fit_that_is_unchecked_shows_why(mesofit, outside):
    study = outside_with_data(mesofit, outside, 'test -z "$EXPIRED" || { echo no licence; exit 9; }')
    mesofit.run("sample", study, "--jobs", 1, "--samples", 20)
    expired = {"environment": {"EXPIRED": "1"}}
    out = mesofit.run("identify", study, "--jobs", 1, "--samples", 20, **expired)
    assert "with --set and another --out" in message(out, "best-fit-unchecked")
    values = [f"--set={name}={each['best_fit']}" for name, each in out.result["parameters"].items()]
    assert "no licence" in mesofit("simulate", study, *values, "--out", "there", status=1, **expired).stderr
    assert mesofit.run("simulate", study, *values, out="there").result["experiments"]["line"]["rms_error"] < 0.02


def test_loading_further_reaches_the_comparison_points(mesofit):
    (mesofit.folder / "valid.toml").write_text(
        'materials.m = { law = "elastic", E = 30000, nu = 0.2 }\n[experiments.cell]\nmodel = "point"\nmaterial = "m"\n'
        'path = { test = "uniaxial" }\nloading = { channel = "axial_strain", to = 1e-4 }\n'
        'curves = { x = "axial_stress", y = "axial_strain", range = [0, 5] }\n'
    )
    assert "Load further, or narrow" in message(mesofit.run("simulate", "valid.toml"), "curve-too-short")
    for edit in (("to = 1e-4", "to = 2e-4"), ("[0, 5]", "[0, 2]")):
        assert mesofit.run("simulate", mesofit.copy(mesofit.folder / "valid.toml", edit)).warnings == []


LESSON = """parameters = { l = { min = 10, max = 400 } }
materials.m = { E = 30000, nu = 0.2, law = "isotropic-damage", ft = 3, Gf = 0.1 }
learn = { size = "l", sizes = [10, 400], check_sizes = [60], layers = [3] }
[experiments.bar]
model = "fe"
analysis = "uniaxial"
specimen = { shape = "bar", area = 100, weak_length = 10, length = "l" }
material = "m"
mesh = { size = 50 }
loading = { channel = "strain", to = "0.15 / l", cycles = 4, back = 1e-4 }
"""
OPEN_LOOPS = [
    ('"isotropic-damage", ft = 3, Gf = 0.1', '"lemaitre", sy = 3, a = 3000'),
    ('"0.15 / l"', "2e-3"),
    ("back = 1e-4", "back = 6e-4"),
    ("[10, 400]", "[40, 80]"),
]


@pytest.mark.parametrize(
    ("fault", "remedies", "way"),
    [
        (OPEN_LOOPS, {"hysteresis": "with loading.back", "poorly-learned": "Unload less far"}, [("6e-4", "1e-4")]),
        ([], {"poorly-learned": "Add sizes or units"}, [("[10, 400]", "[10, 40, 100, 200, 400]"), ("[3]", "[6]")]),
    ],
)
def test_a_material_is_learned_well_once_the_remedy_is_followed(mesofit, fault, remedies, way):
    lesson = mesofit.folder / "lesson.toml"
    lesson.write_text(LESSON)
    before = mesofit.run("learn", mesofit.copy(lesson, *fault), "--jobs", 1)
    for code, remedy in remedies.items():
        assert remedy in message(before, code), before.result["warnings"]
    assert mesofit.run("learn", mesofit.copy(lesson, *fault, *way), "--jobs", 1).warnings == []


def test_all_rounds_are_used_once_the_data_are_within_the_model(mesofit):
    words = ["--rounds", 2, "--jobs", 1]
    before = mesofit.run("identify", write_study(mesofit, ("line.csv", "kilo.csv")), *words)
    assert "data that lie outside the model" in message(before, "rounds-ended")
    out = mesofit.run("identify", write_study(mesofit), *words)
    assert "rounds-ended" not in out.warnings
    assert len(out.result["rounds"]) == 2
    assert_truth_is_found(out)
