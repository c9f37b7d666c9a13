"""The figures of doc/benchmarks.md on speed. They are printed, not judged: a busy machine would fail any limit."""

import json
import os
import re
import subprocess

import numpy as np
import pytest
from support import cracks, popovics
from support.specimens import BEAM, DAMAGE, LAWS_WITH_ENERGY, PLASTIC, pulled, study_of


def benchmark_of(mesofit, study, *words):
    command = [mesofit.program.parent / "benchmark_solver", study, *words, "--benchmark_format=json"]
    environment = {"OMP_THREAD_LIMIT": "1", "OPENBLAS_NUM_THREADS": "1", "OMPI_MCA_ess_singleton_isolated": "1"}
    return json.loads(subprocess.check_output(command, cwd=mesofit.folder, env=os.environ | environment))["benchmarks"]


@pytest.mark.parametrize("shape", ["exponential", "linear", "hordijk", "bilinear"])
def test_a_curve_of_the_fictitious_crack_against_one_of_the_extended_finite_elements(mesofit, shape):
    """Their mesh is the quickest that was found to give the reference curves within 1 %."""
    tests = [
        cracks.experiment("quick", cracks.REFERENCE_BEAM, 0.3),
        cracks.experiment("xfem", cracks.REFERENCE_BEAM, 0.3, model='model = "xfem"\nmesh = { size = 24, refine = 3 }'),
    ]
    output = cracks.run(mesofit, cracks.materials(cracks.SHAPES[shape]), *tests)
    (figures,) = benchmark_of(mesofit, "study.toml", "pair")
    print(
        "\n{shape}: {quick_ms:.3f} ms after a condensation of {condensation_ms:.0f} ms, against {other_ms:.0f} ms: "
        "{ratio:.0f} times".format(shape=shape, **figures)
    )
    assert cracks.largest_gap(cracks.curve(output, "xfem"), cracks.curve(output, "quick")) < 0.015


def cost_of(mesofit, study):
    (figures,) = benchmark_of(mesofit, study)
    print(
        "\n{cost_in_units:.1f} units of {unit_ms:.1f} ms for {unknowns:.0f} unknowns, {memory_MB:.0f} MB; {steps:.0f} "
        "steps, {factorisations:.0f} factors, {back_substitutions:.0f} solves".format(**figures)
    )
    assert figures["steps"] > figures["factorisations"] > 0
    return figures["unknowns"], figures["cost_in_units"] * figures["unit_ms"]


@pytest.mark.parametrize(
    ("name", "edit"),
    [
        ("given", ("size = 1.0", "size = 0.28")),
        ("random", ("width = 25, height = 25", "width = 78, height = 78")),
    ],
    ids=["finer-mesh", "larger-specimen"],
)
def test_the_cost_of_a_curve_and_of_ten_times_the_unknowns(mesofit, shared, name, edit):
    study = shared / f"studies/tension-{name}-aggregates.toml"
    larger = mesofit.copy(study, edit)
    # In turns, since a shared machine's speed changes from one minute to the next.
    rounds = [(cost_of(mesofit, study), cost_of(mesofit, larger)) for _ in range(3)]
    (few, quick), (many, slow) = (min(costs) for costs in zip(*rounds, strict=True))
    print(f"{many / few:.1f} times the unknowns take {slow / quick:.1f} times as long")
    assert many > 9 * few


def test_the_cost_of_the_checks_that_a_run_makes_of_itself(mesofit):
    experiments = {
        "beam": (DAMAGE, BEAM),
        "nonlocal-beam": (LAWS_WITH_ENERGY["damage-nonlocal"], BEAM),
        "small-prism": (PLASTIC, pulled(50, 10)),
        "body": (PLASTIC, pulled(40, 7, "3d")),
    }
    for figures in benchmark_of(mesofit, study_of(mesofit, experiments), "checks"):
        print("\n{name}: {share:.2%} of a simulation of {simulation_ms:.0f} ms".format(**figures))
        assert figures["crack_area"] > 0


def test_the_cost_of_a_random_field_in_transforms(mesofit):
    output = subprocess.check_output([mesofit.program.parent / "benchmark_random_field", "--benchmark_format=json"])
    for figures in json.loads(output)["benchmarks"]:
        print("\n{name}: {whole_in_units:.2f} units of {unit_ms:.1f} ms, {redraw_in_units:.2f} again".format(**figures))
        assert figures["whole_in_units"] > 0


def test_the_microplane_update_against_a_plain_loop(mesofit):
    output = subprocess.check_output([mesofit.program.parent / "benchmark_microplane", "--benchmark_format=json"])
    for figures in json.loads(output)["benchmarks"]:
        print("\n{name}: {vector_ns:.0f} ns against {plain_ns:.0f} ns, {speed_up:.1f} times as fast".format(**figures))
        assert figures["difference"] < 1e-9


def test_two_cores_against_one(mesofit, shared):
    study = shared / "studies/tension-random-aggregates.toml"
    one, two = (mesofit.run("sample", study, "--samples", 40, "--jobs", jobs, out=f"on-{jobs}") for jobs in (1, 2))
    seconds = [out.result["simulations"]["seconds"] for out in (one, two)]
    print(f"\n{seconds[0]:.1f} s on one core, {seconds[1]:.1f} s on two: {seconds[0] / seconds[1]:.2f} times as fast")
    assert one.curves("tension", "stress") == two.curves("tension", "stress")


@pytest.mark.parametrize(("example", "samples"), [("tension", 20), ("beam", 20), ("cube", 4)])
def test_the_forecast_of_check_against_a_design(mesofit, example, samples):
    mesofit("example", example, ".")
    printed = [mesofit("check", "study.toml", "--seed", 2, *flags).stdout for flags in ([], ["--trial"])]
    megabytes = mesofit.peak_megabytes("sample", "study.toml", "--samples", samples, "--jobs", 1, "--out", "out")
    seconds = np.mean(mesofit.output().column("samples", "seconds"))
    for source, text in zip(("size", "trial"), printed, strict=True):
        time, memory = map(float, re.search(r"one sample +(\S+) core-seconds, and (\S+) GB", text).groups())
        print(
            f"\n{example}, by {source}: {time / seconds:.2f} of the time, {1e3 * memory / megabytes:.2f} of the memory"
        )
        assert 0.5 < 1e3 * memory / megabytes < 2


def test_a_hundred_specimens_against_one_identification(mesofit):
    mesofit("example", "plain-beam", ".")
    one = mesofit.run("identify", "study.toml").result["simulations"]["seconds"]
    for number in range(100):
        rows = (mesofit.folder / f"b{1 + number % 3}.txt").read_bytes().splitlines(keepends=True)
        (mesofit.folder / f"{number}.txt").write_bytes(b"".join(rows[: 100 + number] + rows[101 + number :]))
    mesofit("identify", "study.toml", "--out", "out", "--each", *(f"{number}.txt" for number in range(100)))
    cost = mesofit.output("out/each").result["simulations"]
    print(f"\n{cost['seconds']:.1f} s against {one:.1f} s: {cost['seconds'] / one:.2f} identifications")
    assert cost["run"] == 0
    assert mesofit.output("out/each").result["batch"]["E"]["specimens"] == 100


def test_the_training_for_thirty_parameters_against_that_for_six(mesofit):
    seconds, strain = [], popovics.strains(60)
    for count, samples in ((6, 200), (30, 900)):
        formula = " + ".join(f"a{i} * (1 + a{(i + 1) % count}) * cos({i} * strain / 2)" for i in range(count))
        popovics.write_curve(
            mesofit.folder / "data.csv", strain, sum(0.75 * np.cos(i * strain / 2) for i in range(count))
        )
        ranges = {f"a{i}": (0, 1) for i in range(count)}
        study = popovics.write_study(mesofit, popovics.experiment(formula=formula, keys="noise = 0.1"), ranges=ranges)
        result = mesofit.run("identify", study, "--samples", samples, "--jobs", 1, out=f"of-{count}").result
        seconds.append(result["simulations"]["training_seconds"])
        assert result["chain"]["converged"]
    print(f"\n{seconds[1]:.1f} s against {seconds[0]:.1f} s: {seconds[1] / seconds[0]:.1f} times")
