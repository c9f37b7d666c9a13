"""The figures of doc/benchmarks.md on speed. They are printed, not judged: a busy machine would fail any limit."""

import json
import os
import subprocess


def test_the_cost_of_a_curve_in_factorisations(mesofit, shared):
    command = [mesofit.program.parent / "benchmark_solver", shared / "studies/tension-given-aggregates.toml"]
    environment = {"OMP_THREAD_LIMIT": "1", "OPENBLAS_NUM_THREADS": "1", "OMPI_MCA_ess_singleton_isolated": "1"}
    output = subprocess.check_output([*command, "--benchmark_format=json"], env=os.environ | environment)
    figures = json.loads(output)["benchmarks"][0]
    print(
        "\n{cost_in_units:.0f} units of {unit_ms:.1f} ms for {unknowns:.0f} unknowns, {memory_MB:.0f} MB".format(
            **figures
        )
    )
    assert figures["steps"] > figures["factorisations"] > 0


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
