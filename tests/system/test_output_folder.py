"""No command deletes or replaces what mesofit did not make, or buries an earlier result."""

import json
import os
import random
import shutil
import signal
import time
from pathlib import Path

import pytest
from support.images import save, shifted

STORED = Path(__file__).parent / "stored"
LINE = """
parameters = { a = { min = 0, max = 1 }, b = { min = 1, max = 2 } }
materials.stone = { law = "elastic", E = "30000 * b", nu = 0.2 }
run = { samples = 14 }
fit = { budget = 300 }
[experiments.line]
model = "formula"
channels = { y = "a + b * x" }
curves = { x = "x", y = "y", file = "data.csv", at = [0, 1, 2, 3], noise = 0.02 }
"""


def line_study(mesofit, folder, slope, more=""):
    """With data of y = 0.4 + slope x."""
    home = mesofit.folder / folder
    home.mkdir(exist_ok=True)
    (home / "data.csv").write_text("x,y\n" + "".join(f"{x},{0.4 + slope * x}\n" for x in range(4)))
    (home / "study.toml").write_text(LINE + more)
    return f"{folder}/study.toml"


def stand_in_for_slurm(folder):
    for name, answer in (("sbatch", "7"), ("squeue", "")):
        put(folder / name, f"#!/bin/sh\necho {answer}\n")
        (folder / name).chmod(0o755)


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def earlier(out):
    return sorted(path.name for path in out.folder.glob("earlier-results/*"))


def put(path, text="mine\n"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("simulate", "line.work/notes.txt"),
        ("simulate", "line.csv"),
        ("simulate", "report.html"),
        ("simulate", "run.state"),
        ("simulate", "mesofit.files"),
        ("simulate", "earlier-results"),
        ("sample", "samples.h5"),
        ("sample", "failed/sample-3.log"),
        ("scatter", "line.bands.csv"),
        ("submit sample", "job.sbatch"),
        ("submit sample", "result.json"),
    ],
)
def test_a_file_of_the_users_in_the_way_is_refused_until_it_is_moved(mesofit, outside, command, name):
    words = [*command.split(), outside(), "--out", ".", "--jobs", 1]
    put(mesofit.folder / name)
    before = contents(mesofit.folder)
    first = name.removesuffix("/notes.txt")
    assert first in mesofit(*words, status=2).stderr
    assert contents(mesofit.folder) == before

    (mesofit.folder / first).rename(mesofit.folder / "moved")
    stand_in_for_slurm(mesofit.folder / "bin")
    mesofit(*words, environment={"PATH": f"{mesofit.folder / 'bin'}:{os.environ['PATH']}"})


def test_the_users_files_of_similar_names_outlast_every_command(mesofit, outside):
    names = ["line.h5", "report.html.partial", "failed/sample-notes.log", "work/a", "checkpoints/a", "crashes/a.1/b"]
    names += ["crashes/a.2/b", "earlier-results/1-fit/a", "materials.toml", "partial/notes"]
    for name in names:
        put(mesofit.folder / name)
    study = outside(instead="false")
    for words in (["sample"], ["simulate"], ["scatter"], ["sample", "--partial"], ["simulate"]):
        mesofit(words[0], study, *words[1:], "--out", ".", "--jobs", 1)
    assert {name: (mesofit.folder / name).read_text() for name in names} == dict.fromkeys(names, "mine\n")

    put(mesofit.folder / "samples.csv", "id,status,seconds\n")
    assert "samples.csv" in mesofit("sample", study, "--out", ".", status=2).stderr
    mesofit("sample", study, "--out", "elsewhere", "--jobs", 1)


def test_a_fit_of_other_data_keeps_the_earlier_result_whole_and_none_of_it_in_place(mesofit):
    out = mesofit.run("identify", line_study(mesofit, "A", 1.2), "--jobs", 1)
    first = contents(out.folder)
    mesofit.run("fit", line_study(mesofit, "B", 1.8), "--jobs", 1)

    assert out.result["parameters"]["b"]["estimate"] == pytest.approx(1.8, abs=1e-4)
    assert "chain.csv" not in contents(out.folder)
    assert "out/earlier-results/1-identify" in out.result["notices"][-1]
    kept = contents(out.folder / "earlier-results/1-identify")
    for name in set(first) - {"run.state", "samples.journal", "mesofit.files"}:
        assert kept[name] == first[name], name

    for study in ("A", "B", "A", "B", "B"):
        mesofit.run("fit", f"{study}/study.toml", "--jobs", 1)
    assert earlier(out) == ["1-identify", "2-fit", "3-fit"]
    slopes = [mesofit.output(f"out/earlier-results/{n}-fit").result["parameters"]["b"]["estimate"] for n in (2, 3)]
    assert slopes == pytest.approx([1.8, 1.2], abs=1e-4)


def test_draws_are_read_from_the_studys_own_folder_also_after_other_commands(mesofit):
    study = line_study(mesofit, "A", 1.2, '[scatter]\ndraws = "../out/posterior.csv"\n')
    out = mesofit.run("identify", study, "--jobs", 1)
    mesofit.run("scatter", study, "--jobs", 1)
    drawn = out.column("samples", "b")
    assert set(drawn) <= set(out.column("posterior", "b"))
    assert "no result of this command: posterior.csv." in out.result["notices"][-1]

    mesofit.run("simulate", study)
    assert not (out.folder / "posterior.csv").exists()
    mesofit.run("scatter", study, "--jobs", 1)
    assert out.column("samples", "b") == drawn
    assert "is read from" in out.result["notices"][0]


def test_a_learned_material_is_found_after_another_command_in_its_folder(mesofit):
    shutil.copy(STORED / "release-1/inputs/learn.toml", mesofit.folder)
    mesofit.run("learn", "learn.toml")
    mesofit.run("simulate", "learn.toml")
    law = 'materials.concrete = { law = "learned", file = "out/bar.material" }'
    lines = (mesofit.folder / "learn.toml").read_text().splitlines()
    put(mesofit.folder / "use.toml", "\n".join([lines[0], law, *lines[3:]]))
    assert "read from out/earlier-results/1-learn/bar.material" in mesofit("check", "use.toml").stdout


def test_repeats_leave_no_copy_unless_the_answer_differs_and_then_two(mesofit, outside):
    study = outside(("{{a}} + ", """'"${SHIFT:-0}"' + """))
    for _ in range(2):
        out = mesofit.run("simulate", study)
    assert (earlier(out), out.result["notices"]) == ([], [])
    for shift in range(1, 5):
        mesofit.run("simulate", study, environment={"SHIFT": str(shift)})
    assert [mesofit.output(f"out/earlier-results/{name}").column("line", "y")[0] for name in earlier(out)] == [2, 3]
    assert "2-simulate is removed" in out.result["notices"][-1]


@pytest.mark.parametrize("outcome", [":", "exit 3"])
def test_what_the_user_adds_to_an_output_is_kept_for_good(mesofit, outside, outcome):
    study = outside(before=outcome)
    for turn in range(4):
        mesofit("simulate", study, "--out", "out", status=0 if outcome == ":" else 1)
        if turn == 0:
            put(mesofit.folder / "out/line.work/plot.py")
    assert [path.read_text() for path in mesofit.folder.glob("out/earlier-results/*/line.work/plot.py")] == ["mine\n"]
    assert len(earlier(mesofit.output())) == 1


def test_a_command_that_fails_leaves_the_last_report_standing(mesofit, outside):
    report = (mesofit.run("simulate", outside()).folder / "report.html").read_bytes()
    mesofit("sample", outside(before="exit 1"), "--out", "out", "--jobs", 1, status=1)
    assert (mesofit.folder / "out/report.html").read_bytes() == report
    out = mesofit.run("sample", outside(), "--jobs", 1)
    assert (out.folder / "earlier-results/1-simulate/report.html").read_bytes() == report
    assert "1-simulate" in out.result["notices"][-1]
    assert not list(out.folder.glob("failed/*"))


def test_kills_at_random_moments_leave_a_folder_that_goes_on_and_has_its_earlier_result(mesofit, outside):
    study = outside(instead="false")
    first = mesofit.run("simulate", study, "--set", "a=0.25").result
    choose = random.Random(1)
    for turn in range(8):
        state = (mesofit.folder / "out/run.state").stat().st_mtime_ns
        process = mesofit.start(["sample", "simulate"][turn % 2], study, "--out", "out", "--jobs", 1)
        while process.poll() is None and all(
            p.stat().st_mtime_ns == state for p in mesofit.folder.glob("out/run.state")
        ):
            time.sleep(0.002)
        time.sleep(choose.uniform(0, 0.03))
        os.killpg(process.pid, signal.SIGKILL)
        message = process.communicate()[1]
        assert process.returncode in (0, -signal.SIGKILL), message
    assert len(mesofit.run("sample", study).table("samples")) == 10
    assert mesofit.output("out/earlier-results/1-simulate").result == first


def test_a_folder_of_the_first_release_goes_on_and_loses_nothing(mesofit):
    shutil.copytree(STORED / "unlisted-1", mesofit.folder, dirs_exist_ok=True)
    put(mesofit.folder / "out/notes.csv", "x,y\n0,1\n")
    put(mesofit.folder / "out/line.bands.csv", "curve,x,mean,std,q05,q25,q50,q75,q95\n1,0,2,1,0.5,1,2,3,3.5\n")
    before = contents(mesofit.folder / "out")
    out = mesofit.run("sample", "study.toml", "--jobs", 1)
    assert out.result["simulations"]["run"] == 0
    # Nothing tells whose the materials are, since the last report is of `simulate`.
    assert "no result of this command: materials.toml." in out.result["notices"][-1]
    assert not {"posterior.csv", "line.csv", "line.bands.csv"} & set(contents(out.folder))

    mesofit.run("fit", "study.toml", "--jobs", 1, "--budget", 20)
    assert (out.folder / "notes.csv").exists()
    kept = set(contents(out.folder).values())
    assert [name for name, content in before.items() if content not in kept] == ["samples.journal"]


def test_a_folder_goes_on_after_the_first_release_has_worked_in_it_again(mesofit):
    study = line_study(mesofit, ".", 1.5)
    out = mesofit.run("simulate", study)
    # The first release writes the same files, and leaves the list as it was.
    theirs = mesofit.run("identify", study, "--jobs", 1, out="theirs").folder
    shutil.copytree(theirs, out.folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns("mesofit.files"))
    put(out.folder / "line.bands.csv", "bands of my own\n")

    mesofit.run("sample", study, "--jobs", 1)
    assert out.result["simulations"]["run"] == 0
    assert not (out.folder / "posterior.csv").exists()
    for name in ("posterior.csv", "report.html"):
        assert (out.folder / "earlier-results/1-identify" / name).read_bytes() == (theirs / name).read_bytes()
    assert "replace line.bands.csv, which" in mesofit("scatter", study, "--out", "out", status=2).stderr


@pytest.mark.parametrize(
    ("name", "flags", "status"), [("work", [], 2), ("failed", [], 1), ("partial", ["--partial"], 2)]
)
def test_a_file_in_the_place_of_a_folder_is_named_and_costs_no_sample(mesofit, outside, name, flags, status):
    words = ["sample", outside(instead="false"), "--jobs", 1, "--out", "out"]
    put(mesofit.folder / "out" / name, "mine")
    if flags:
        mesofit(*words)
    error = mesofit(*words, *flags, status=status).stderr
    assert f"out/{name}" in error
    assert " away" in error
    assert (mesofit.folder / "out" / name).rename(mesofit.folder / "mine").read_text() == "mine"
    mesofit(*words, *flags)
    assert mesofit.output().result["simulations"]["failed"] == 1


def test_a_list_of_format_1_tells_mesofits_files_from_the_users(mesofit, outside):
    shutil.copytree(STORED / "files-1", mesofit.folder / "out")
    put(mesofit.folder / "out/samples.csv", "id,status,seconds\n")
    assert "replace samples.csv, which" in mesofit("sample", outside(), "--out", "out", status=2).stderr
    kept = mesofit.run("simulate", outside()).folder / "earlier-results/1-simulate"
    assert json.loads((kept / "line.work/parameters.json").read_text()) == {"a": 0.5, "b": 1.5}

    text = (mesofit.folder / "out/mesofit.files").read_text()
    put(mesofit.folder / "out/mesofit.files", text.replace("line.csv", "lime.csv"))
    mesofit.run("simulate", outside())
    put(mesofit.folder / "out/mesofit.files", text.replace("files 1", "files 2"))
    assert "format 1" in mesofit("simulate", outside(), "--out", "out", status=2).stderr


def test_a_partial_report_and_an_image_correlation_keep_what_was_there(mesofit, outside):
    mesofit.run("sample", outside(), "--jobs", 1)
    put(mesofit.folder / "out/partial/report.html")
    assert "report.html" in mesofit("sample", outside(), "--out", "out", "--partial", status=2).stderr

    names = [save(mesofit.folder, f"{number}.png", shifted(number, 0, (64, 64))) for number in (0, 1)]
    assert "report.html" in mesofit("dic", *names, "--out", "out/partial", status=2).stderr
    assert "1-sample" in mesofit("dic", *names, "--out", "out").stderr
    table = (mesofit.folder / "out/1.csv").read_text()
    for _ in range(2):
        mesofit("dic", *names, "--out", "out", "--step", 9)
    assert earlier(mesofit.output()) == ["1-sample", "2-dic"]
    assert (mesofit.folder / "out/earlier-results/2-dic/1.csv").read_text() == table


def test_an_edited_job_script_is_kept_once(mesofit, outside):
    stand_in_for_slurm(mesofit.folder / "bin")
    script = mesofit.folder / "out/job.sbatch"
    for _ in range(3):
        mesofit(
            "submit",
            "sample",
            outside(),
            "--out",
            "out",
            environment={"PATH": f"{mesofit.folder / 'bin'}:{os.environ['PATH']}"},
        )
        put(script, script.read_text() + "# mine\n")
    assert [path.read_text() for path in mesofit.folder.glob("out/earlier-results/*")] == [script.read_text()]


def test_an_example_leaves_a_link_of_the_users_alone(mesofit):
    (mesofit.folder / "study.toml").symlink_to("on-a-disk-that-is-not-mounted")
    assert "would be lost" in mesofit("example", "tension", ".", status=2).stderr
    mesofit("example", "tension", "another")
