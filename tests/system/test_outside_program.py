"""model = "command", and what a bad sample may cost."""

import json
import os
import shlex
import shutil
import signal
from pathlib import Path

import pytest


def the_one_failure(out):
    failed = [row for row in out.table("samples") if row["status"] != "ok"]
    assert [row["a"] for row in failed] == ["0.95"]
    return failed[0]


def is_alive(process):
    status = Path(f"/proc/{process}/stat")
    return status.exists() and ") Z " not in status.read_text()


def test_templates_and_parameters_reach_a_folder_whatever_the_studys_path(mesofit, outside):
    home = mesofit.folder / 'it\'s a $(touch x) "folder"'
    home.mkdir()
    (home / "deck.txt").write_text("a={{a}} {{ b }} {{print $1}}\n")
    (home / "script.sh").write_text("echo ran >> marks\n")
    before = """sh {{study_dir}}/script.sh; sh "{{study_dir}}/script.sh"; sh '{{study_dir}}/script.sh'"""
    shutil.move(mesofit.folder / outside(("result =", 'templates = ["deck.txt"]\nresult ='), before=before), home)

    out = mesofit.run("simulate", home / "study.toml", "--set", "a=0.1", "--set", "b=1.0000000000000002")
    run = out.folder / "line.work"
    assert (run / "deck.txt").read_text() == "a=0.1 1.0000000000000002 {{print $1}}\n"
    assert json.loads((run / "parameters.json").read_text()) == {"a": 0.1, "b": 1.0000000000000002}
    assert (run / "marks").read_text() == "ran\n" * 3
    assert out.column("line", "y") == [0.1, 1.1, 2.1, 3.1]

    (home / "script.sh").write_text("echo other\n")
    assert "files/script.sh" in mesofit.run("simulate", home / "study.toml").result["notices"][0]


@pytest.mark.parametrize(
    ("instead", "reason"),
    [
        ("true", "left no curve.csv"),
        (r"printf 'x,y\n0,1\n3,4.2' > curve.csv", "cut short"),
        (r"printf 'x,y\n0,1\n1,2\n' > curve.csv", "went from 0 to 1"),
        (r"printf 'x,y\n0,1\n3,nan\n' > curve.csv", "curve.csv:3"),
        (r"printf 'x,y\n0,1\n3,4\n' > curve.csv; touch -d 2020-01-01 curve.csv", "stale"),
        (r"printf 'x,y\n0,1\n3,4\n' > curve.csv; echo diverged; exit 3", "status 3: diverged"),
    ],
)
def test_bad_output_costs_one_sample(mesofit, outside, instead, reason):
    assert reason in the_one_failure(mesofit.run("sample", outside(instead=instead), "--jobs", 1))["status"]


def test_a_failed_sample_keeps_its_log_and_the_printed_command_runs_it_alone(mesofit, outside):
    done = mesofit("sample", outside(instead="echo seed {{seed}} is bad; false"), "--out", "out", "--jobs", 1)
    row = the_one_failure(mesofit.output())
    words = row["status"].split(": ")[-1]
    assert words in (mesofit.folder / f"out/failed/sample-{row['id']}.log").read_text()
    assert len(list((mesofit.folder / "out/work").iterdir())) == 1

    command = next(line for line in done.stdout.splitlines() if line.startswith("mesofit simulate"))
    assert words in mesofit(*shlex.split(command)[1:], status=1).stderr


def test_a_time_out_ends_the_whole_process_group(mesofit, outside, eventually):
    hang = "(trap '' TERM; exec sleep 600) & echo $! > {{study_dir}}/child; wait"
    out = mesofit.run("sample", outside(("timeout = 60", "timeout = 2"), instead=hang))
    assert "time ran out" in the_one_failure(out)["status"]
    eventually(lambda: not is_alive((mesofit.folder / "child").read_text().strip()))


def test_a_kill_ends_the_program_too_and_counts_against_no_sample(mesofit, outside, eventually):
    study = outside(instead="test -e {{study_dir}}/go || { echo $$ > c; mv c {{study_dir}}/child; sleep 600; }; false")
    child = mesofit.folder / "child"
    for _ in range(3):
        process = mesofit.start("sample", study, "--out", "out", "--jobs", 1)
        eventually(child.exists)
        os.killpg(process.pid, signal.SIGKILL)
        process.communicate()
        eventually(lambda: not is_alive(child.read_text().strip()))
        child.unlink()
    (mesofit.folder / "go").touch()
    assert "status 1" in the_one_failure(mesofit.run("sample", study))["status"]


@pytest.mark.parametrize("flags", [("--jobs", 1), ("--jobs", 4, "--ranks-per-simulation", 2)])
def test_a_sample_that_crashes_its_rank_twice_is_skipped(mesofit, outside, flags):
    out = mesofit.run("sample", outside(instead="touch {{study_dir}}/tries$PPID; kill -s SEGV $PPID; sleep 5"), *flags)
    assert "crashed its rank twice: a segmentation fault" in the_one_failure(out)["status"]
    assert len(list(mesofit.folder.glob("tries*"))) == 2


def test_if_everything_fails_it_stops_early_and_shows_why(mesofit, outside):
    done = mesofit("sample", outside(before="echo no licence; exit 9"), "--samples", 1000, "--out", "out", status=1)
    assert "no licence" in done.stderr
    assert len(mesofit.output().table("samples")) < 50


def test_an_early_stop_does_not_wait_for_a_hung_sample(mesofit, outside):
    study = outside(("timeout = 60", ""), before="mkdir {{study_dir}}/first && sleep 3000; exit 9")
    assert "status 9" in mesofit("sample", study, "--samples", 100, "--jobs", 2, status=1).stderr


def test_curves_that_all_end_too_soon_stop_it_too_and_keep_their_output(mesofit, outside):
    study = outside(("x < 4", "x < 2"), before="echo diverged")
    assert "diverged" in mesofit("sample", study, "--samples", 100, "--jobs", 1, "--out", "out", status=1).stderr
    assert "diverged" in (mesofit.folder / "out/failed/sample-0.log").read_text()


def test_failed_samples_stay_failed_unless_they_are_retried(mesofit, outside):
    study = outside(before="case {{a}} in 0.95) test -e {{study_dir}}/licence || exit 1;; esac")
    assert mesofit.run("sample", study).result["simulations"]["failed"] == 1
    (mesofit.folder / "licence").touch()
    assert mesofit.run("sample", study).result["simulations"]["failed"] == 1
    cost = mesofit.run("sample", study, "--retry-failed").result["simulations"]
    assert (cost["run"], cost["failed"]) == (1, 0)


def test_a_failure_of_the_machine_is_stored_once(mesofit, outside):
    study = outside(instead="no-such-program")
    assert mesofit.run("sample", study).records() == mesofit.run("sample", study).records()


def test_no_result_counts_from_a_script_that_changed_during_the_run(mesofit, outside):
    (mesofit.folder / "edit.sh").write_text('case $1 in 0.95) echo "# edited" >> "$0";; esac\n')
    out = mesofit.run("sample", outside(before="sh {{study_dir}}/edit.sh {{a}}"), "--jobs", 1)
    rows = out.table("samples")
    edited = [row["a"] for row in rows].index("0.95")
    assert ["has changed" in row["status"] for row in rows] == [index >= edited for index in range(10)]


def test_failures_that_gather_near_the_answer_are_warned_of(mesofit, outside):
    (mesofit.folder / "data.csv").write_text("x,y\n0,0.95\n1,2.45\n2,3.95\n3,5.45\n")
    study = outside(("at = ", 'file = "data.csv"\nnoise = 0.02\nat = '), instead="false")
    out = mesofit.run("identify", study, "--samples", 60)
    assert {"failures-gather", "failures-near-answer"} <= set(out.warnings)
    assert "high a" in out.result["warnings"][out.warnings.index("failures-gather")]["message"]
    assert "Where simulations failed" in (out.folder / "report.html").read_text()


def test_the_program_may_use_mpi_itself(mesofit, outside):
    launcher = shlex.join(mesofit.command(ranks=2)[:-1])
    before = (
        f'env | grep -E "^(OMPI_COMM|OMPI_MCA_[eo]|PMI)" && exit 1; test $({launcher} echo rank | wc -l) = 2 || exit 1'
    )
    assert mesofit.run("sample", outside(before=before), "--samples", 2, ranks=3).result["simulations"]["failed"] == 0


@pytest.mark.parametrize(
    ("edit", "expected"),
    [(("{{b}}", "{{bb}}"), 'did you mean "b"?'), (('"curve.csv"', '"../curve.csv"'), "each other's results")],
)
def test_bad_settings_are_refused(mesofit, outside, edit, expected):
    assert expected in mesofit("check", outside(edit), status=2).stderr


def test_calculix_bends_the_cantilever_as_beam_theory_says(mesofit, examples):
    if not shutil.which("ccx"):
        pytest.skip("CalculiX is not installed")
    out = mesofit.run("simulate", examples / "calculix/study.toml", "--set", "hardened_stress=356")
    displacement, force = out.column("cantilever", "displacement"), out.column("cantilever", "force")
    assert force[1] / displacement[1] == pytest.approx(3 * 205e3 * (10**4 / 12) / 100**3, rel=0.02)
    # The load of a plastic hinge. The wall restrains it, so it lies between those of plane stress and plane strain.
    assert 1 < force[-1] / (355 * 10**3 / 4 / 100) < 2 / 3**0.5


@pytest.mark.parametrize(("unit", "outcome"), [("kN", 1500), ("mm", "not a unit of force"), ("V", "is not known")])
def test_the_unit_of_a_result_must_fit_its_channel(mesofit, outside, unit, outcome):
    study = outside(('"x,y"', f'"x,force [{unit}]"'), ('y = "y"', 'y = "force"'))
    if isinstance(outcome, str):
        assert outcome in mesofit("simulate", study, status=1).stderr
    else:
        assert mesofit.run("simulate", study, "--set", "a=0").column("line", "force")[1] == pytest.approx(outcome)
