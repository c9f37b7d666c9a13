"""Ranks, teams, interruptions and the store."""

import os
import shutil
import signal
from pathlib import Path

import h5py
import numpy as np
import pytest

STORED = Path(__file__).parent / "stored"


def test_the_number_of_teams_changes_no_bit(mesofit, small_study):
    alone = mesofit.run("sample", small_study, "--jobs", 1, out="alone")
    three = mesofit.run("sample", small_study, "--jobs", 3, out="three")
    launched = mesofit.run("sample", small_study, ranks=3, out="launched")
    assert [out.result["simulations"]["teams"] for out in (alone, three, launched)] == [1, 3, 2]
    for channel in ("displacement", "stress"):
        assert alone.curves("pull", channel) == three.curves("pull", channel) == launched.curves("pull", channel)


def test_teams_of_two_ranks_give_the_same_samples(mesofit, small_study):
    # At the usual accuracy, rounding decides between two rival cracks of the first sample.
    study = mesofit.copy(small_study, ("[run]", "[solver]\naccuracy = 0.3\n[run]"))
    alone = mesofit.run("sample", study, "--samples", 2, "--jobs", 1, out="alone")
    teams = mesofit.run("sample", study, "--samples", 2, "--jobs", 4, "--ranks-per-simulation", 2)
    assert teams.result["simulations"]["teams"] == 2
    for column in ("pull.peak", "pull.work"):
        assert teams.column("samples", column) == pytest.approx(alone.column("samples", column), rel=0.005)


def test_petsc_options_reach_the_solver(mesofit, small_study):
    usual = mesofit.run("simulate", small_study).result["experiments"]["pull"]
    done = mesofit(
        "simulate", small_study, environment={"PETSC_OPTIONS": "-pc_type lu -pc_factor_mat_solver_type petsc -log_view"}
    )
    assert "MatLUFactorNum" in done.stdout
    assert mesofit.output("small.out").result["experiments"]["pull"]["work"] == pytest.approx(usual["work"], rel=0.005)


def test_samples_that_the_machine_failed_are_tried_again(mesofit, small_study):
    words = ["sample", small_study, "--samples", 2]
    assert "PETSc" in mesofit(*words, environment={"PETSC_OPTIONS": "-pc_type choleski"}, status=1).stderr
    mesofit(*words)
    assert mesofit.output("small.out").result["simulations"]["run"] == 2


@pytest.mark.parametrize(
    ("jobs", "stop", "status"),
    [(1, signal.SIGINT, 75), (2, signal.SIGINT, 75), (2, signal.SIGTERM, 75), (2, signal.SIGKILL, -signal.SIGKILL)],
)
def test_a_signal_loses_only_the_running_samples(mesofit, small_study, eventually, jobs, stop, status):
    words = ["--samples", 24, "--jobs", jobs]
    process = mesofit.start("sample", small_study, "--out", "out", *words)
    eventually(lambda: mesofit.output().records() >= 5)
    os.killpg(process.pid, stop)
    process.communicate()
    assert process.returncode == status
    if status == 75:
        assert 3 <= len(mesofit.output().table("samples")) < 24

    resumed = mesofit.run("sample", small_study, *words)
    assert 3 <= resumed.result["simulations"]["reused"] < 24
    unbroken = mesofit.run("sample", small_study, "--samples", 24, out="unbroken")
    assert resumed.curves("pull", "stress") == unbroken.curves("pull", "stress")


def test_a_changed_model_is_named_and_the_old_samples_stay(mesofit, small_study):
    first = mesofit.run("sample", small_study, "--samples", 2).curves("pull", "stress")
    changed = mesofit.run("sample", mesofit.copy(small_study, ("E = 50000", "E = 70000")), "--samples", 2)
    assert changed.result["simulations"]["reused"] == 0
    assert "materials.gravel.E" in changed.result["notices"][0]

    again = mesofit.run("sample", small_study, "--samples", 2)
    assert again.result["simulations"]["run"] == 0
    assert again.curves("pull", "stress") == first


def datasets(path):
    found = {}
    with h5py.File(path) as file:
        file.visititems(lambda name, item: found.update({name: item[:]}) if isinstance(item, h5py.Dataset) else None)
    return found


def keys_of(value, prefix=""):
    if not isinstance(value, dict):
        return {prefix}
    return {key for name, member in value.items() for key in keys_of(member, f"{prefix}/{name}")}


def test_a_folder_of_format_1_is_taken_up_whole(mesofit):
    old = mesofit.output("old")
    shutil.copytree(STORED / "format-1", old.folder)
    shutil.copytree(STORED / "format-1", mesofit.folder / "out")
    new = mesofit.run("sample", "old/study.toml")

    assert (new.result["simulations"]["run"], new.result["simulations"]["reused"]) == (0, 3)
    assert new.table("samples") == old.table("samples")
    assert keys_of(new.result) >= keys_of(old.result)
    written = datasets(new.folder / "samples.h5")
    for name, values in datasets(old.folder / "samples.h5").items():
        np.testing.assert_array_equal(written[name], values)


def test_field_files_keep_the_layout_of_format_1(mesofit):
    def layout(path):
        return {(name.split("/")[0], name.split("/")[-1], values.shape[1:]) for name, values in datasets(path).items()}

    new = mesofit.run("simulate", STORED / "format-1/study.toml")
    assert layout(new.folder / "pull.h5") >= layout(STORED / "format-1/pull.h5")
