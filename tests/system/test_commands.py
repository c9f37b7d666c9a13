"""Each command, from its arguments to its files."""

import math
import re
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest


def test_every_example_is_listed_copied_whole_and_valid(mesofit, examples):
    listing = mesofit("example").stdout
    folders = [folder for folder in examples.iterdir() if folder.is_dir()]
    assert folders
    for folder in folders:
        assert folder.name in listing
        mesofit("example", folder.name)
        for file in folder.iterdir():
            assert (mesofit.folder / folder.name / file.name).read_bytes() == file.read_bytes()
        assert (folder / "study.toml").exists()
        for study in folder.glob("*.toml"):
            assert "warning" not in mesofit("check", f"{folder.name}/{study.name}").stdout, study


def test_the_manual_has_just_the_commands_and_flags_of_the_help(mesofit, examples):
    page = (examples.parent / "doc/commands.md").read_text()
    commands = re.findall(r"^  ([a-z]+)  ", mesofit("--help").stdout, re.MULTILINE)
    assert set(re.findall(r"^\| `(?!mesofit)([a-z]+)", page, re.MULTILINE)) == set(commands)

    def flag_rows(text):
        rows = (line.split(" | ") for line in text.splitlines() if line.startswith("| `--"))
        return [(set(re.findall(r"`(--[a-z-]+)", row[0])), row[1]) for row in rows]

    for command in commands:
        usage = mesofit(command, "--help").stdout
        if command == "dic":
            rows = [flags for flags, _ in flag_rows((examples.parent / "doc/dic.md").read_text())]
        else:
            takes_study = command not in ("example", "read")
            rows = [flags for flags, of in flag_rows(page) if f"`{command}`" in of or (of == "all" and takes_study)]
        assert set(re.findall(r"^  (--[a-z-]+)", usage, re.MULTILINE)) == set().union(*rows), command
        if command == "submit":
            assert "simulate, sample, identify, fit, predict, scatter, plan, learn" in usage


def test_an_example_never_replaces_the_users_file(mesofit):
    (mesofit.folder / "study.toml").write_text("mine")
    assert "would be lost" in mesofit("example", "tension", ".", status=2).stderr
    assert [file.read_text() for file in mesofit.folder.iterdir()] == ["mine"]


def test_check_starts_no_mpi_and_writes_nothing(mesofit, small_study):
    done = mesofit("check", small_study, "--samples", 17, environment={"OMPI_MCA_pml": "missing"})
    assert "17 simulations" in done.stdout
    assert not list(mesofit.folder.iterdir())


def test_simulate_writes_curve_fields_and_report(mesofit, small_study):
    mesofit("simulate", small_study, "--set", "ft=3.5", "--set", "Gf=0.1")
    out = mesofit.output("small.out")
    stress, displacement = out.column("pull", "stress"), out.column("pull", "displacement")
    experiment = out.result["experiments"]["pull"]
    assert experiment["peak"] == max(stress)
    assert 0.7 * 3.5 < experiment["peak"] < 3.5
    assert experiment["work"] == pytest.approx(np.trapezoid(stress, displacement))
    assert "<svg" in (out.folder / "report.html").read_text()

    grids = ElementTree.parse(out.folder / "pull.xdmf").findall("Domain/Grid/Grid")
    assert len(grids) > 10
    with h5py.File(out.folder / "pull.h5") as file:
        for item in (item for grid in grids for item in grid.iter("DataItem")):
            assert " ".join(map(str, file[item.text.removeprefix("pull.h5:")].shape)) == item.get("Dimensions")
        last = file[f"steps/{len(stress) - 1}"]
        assert last["displacement"][:, 1][file["mesh/nodes"][:, 1] == 10] == pytest.approx(0.04)
        assert last["damage"][:].max() > 0.5


def test_sample_fills_each_stratum_once_and_stores_whole_curves(mesofit, small_study):
    out = mesofit.run("sample", small_study)
    rows = out.table("samples")
    assert list(rows[0]) == ["id", "status", "seconds", "ft", "Gf", "pull.peak", "pull.work"]
    assert {row["status"] for row in rows} == {"ok"}
    assert sorted(int(8 * (ft - 2) / 2) for ft in out.column("samples", "ft")) == list(range(8))
    assert sorted(int(8 * math.log(gf / 0.05, 4)) for gf in out.column("samples", "Gf")) == list(range(8))
    assert [np.frombuffer(curve).max() for curve in out.curves("pull", "stress")] == out.column("samples", "pull.peak")


def test_identify_finds_the_values_that_made_the_data(mesofit, examples):
    out = mesofit.run("identify", examples / "softening-bar/study.toml")
    for name, truth in {"E": 31000, "ft": 2.8, "softening_strain": 3e-4}.items():
        parameter = out.result["parameters"][name]
        assert parameter["identifiable"] == "yes"
        assert parameter["estimate"] == pytest.approx(truth, abs=3 * parameter["std"])
        assert parameter["best_fit"] == pytest.approx(truth, rel=0.06)
        assert parameter["interval"][0] < parameter["estimate"] < parameter["interval"][1]
    assert out.result["experiments"]["bar"]["rms_error"] < 1.5 * 0.04 / 2.8
    assert out.warnings == []


def test_other_data_need_no_new_samples_and_are_flagged_if_the_model_cannot_produce_them(mesofit, small_study):
    mesofit.run("simulate", small_study, out="truth")
    data = 'y = "stress"\nfile = "truth/pull.csv"\nnoise = "1%"\npoints = 15'
    out = mesofit.run("identify", mesofit.copy(small_study, ('y = "stress"', data)), "--samples", 30)
    assert "data-outside-model" not in out.warnings
    assert out.result["parameters"]["ft"]["estimate"] == pytest.approx(3, rel=0.15)
    assert out.result["simulations"]["checks"] >= 8
    assert (out.folder / "pull.xdmf").exists()

    tripled = mesofit.copy(small_study, ('y = "stress"', data + "\nscale = { y = 3 }"))
    out = mesofit.run("identify", tripled, "--samples", 30)
    assert out.warnings[0] == "data-outside-model"
    assert (out.result["simulations"]["run"], out.result["simulations"]["reused"]) == (0, 30)


def test_a_newcomers_slips_are_named(mesofit, examples):
    bar = examples / "softening-bar/study.toml"
    assert "few-samples" in mesofit.run("identify", bar, "--samples", 14).warnings
    in_pascal = mesofit.copy(bar, ("\nnoise", "\nscale = { y = 1e6 }\nnoise"))
    assert "The report of identify in out is replaced" in mesofit("simulate", in_pascal, "--out", "out").stderr
    assert "data-of-another-scale" in mesofit.output().warnings
    assert "more than the job's ranks" in mesofit("submit", "sample", bar, "--nodes", 2, "--jobs", 1, status=2).stderr

    clip_gauge = mesofit.copy(examples / "machine-export/study.toml", ('"displacement"', '"cmod"'))
    assert "does not feel the frame" in mesofit("check", clip_gauge).stdout


def test_failed_samples_keep_their_rows_and_the_rest_go_on(mesofit, examples):
    study = mesofit.copy(examples / "softening-bar/study.toml", ('"min(', '"0 * sqrt(3.8 - ft) + min('))
    out = mesofit.run("identify", study, "--samples", 40)
    for row in out.table("samples"):
        assert (row["status"] == "ok") == (float(row["ft"]) < 3.8) == (row["bar.peak"] != "")
    assert out.result["simulations"]["failed"] == 4
    assert "failed-samples" in out.warnings


def test_a_run_in_which_all_fails_says_why(mesofit, small_study):
    study = mesofit.copy(small_study, ("samples = 8", "samples = 2\ntimeout = 1e-6"))
    assert "time ran out" in mesofit("sample", study, status=1).stderr
    assert "time ran out" in mesofit("simulate", study, status=1).stderr


def test_a_response_that_does_not_span_the_comparison_is_a_failed_sample(mesofit, small_study):
    study = mesofit.copy(small_study, ('x = "displacement"', 'x = "force"\nat = [28]'))
    out = mesofit.run("sample", study)
    for row in out.table("samples"):
        assert (row["status"] == "ok") == (10 * float(row["pull.peak"]) >= 28)
    assert 0 < out.result["simulations"]["failed"] < 8
