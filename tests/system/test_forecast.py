"""What `check` says of a job's cost. How near that comes is for the benchmarks to say."""

import re

import pytest


def core_seconds(text, row):
    number, unit = re.search(rf"  {row} +(\S+) core-(\w+)", text).groups()
    return float(number) * (3600 if unit == "hours" else 1)


def test_the_forecast_is_that_of_the_stored_samples_if_there_are_any(mesofit, small_study):
    assert "from the size of the models" in mesofit("check", small_study, "--out", "out").stdout
    seconds = mesofit.run("sample", small_study, "--samples", 4).column("samples", "seconds")
    text = mesofit("check", small_study, "--out", "out", "--samples", 4).stdout
    assert core_seconds(text, "design") == pytest.approx(sum(seconds), rel=0.06)


def test_a_trial_measures_an_outside_program_and_sizes_the_job(mesofit, outside):
    study = outside(before="sleep 0.5")
    assert "add --trial" in mesofit("check", study).stdout
    text = mesofit("check", study, "--trial", "--samples", 100_000).stdout
    seconds = core_seconds(text, "design")
    assert seconds >= 0.5 * 100_000
    assert not (mesofit.folder / "study.out").exists()

    request = re.search(r"  job +(.*)", text).group(1).split()
    hours, minutes, _ = map(int, request[3].split(":"))
    assert seconds < (int(request[1]) - 1) * 60 * (60 * hours + minutes) < 3 * seconds
    script = mesofit("submit", "sample", study, "--dry-run", "--samples", 100_000, *request).stdout
    assert f"#SBATCH --ntasks={request[1]}" in script


def test_a_trial_that_fails_says_why(mesofit, outside):
    assert "the trial has failed" in mesofit("check", outside(before="exit 3"), "--trial", status=1).stderr
