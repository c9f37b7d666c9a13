"""One folder over several commands: growth, rivals, a full disk, and looking in on a run."""

import re
import resource
import threading
import time

import numpy as np
import pytest

WAIT_FOR_GO = "touch {{study_dir}}/waiting; while ! test -e {{study_dir}}/go; do sleep 0.05; done"


def status_of(mesofit, study):
    lines = mesofit("status", study, "--out", "out").stdout.splitlines()
    return dict(line.split(": ", 1) for line in lines)


def test_a_larger_design_keeps_its_samples_and_is_a_latin_hypercube(mesofit, outside):
    first = mesofit.run("sample", outside(), "--samples", 20).table("samples")
    out = mesofit.run("sample", outside(), "--samples", 50)
    assert (out.result["simulations"]["run"], out.result["simulations"]["reused"]) == (30, 20)
    assert out.table("samples")[:20] == first
    a, b = out.column("samples", "a"), out.column("samples", "b")
    assert sorted(int(50 * value) for value in a) == list(range(50))
    assert abs(np.corrcoef(a, b)[0, 1]) < 0.07
    assert mesofit.run("sample", outside(), "--samples", 35).result["simulations"]["run"] == 0


def test_a_running_study_shows_its_status_reports_so_far_and_turns_a_rival_away(mesofit, outside, eventually):
    (mesofit.folder / "data.csv").write_text("x,y\n0,0.4\n1,1.9\n2,3.4\n3,4.9\n")
    study = outside(
        ("at = ", 'file = "data.csv"\nnoise = 0.02\nat = '), before=f"case {{{{a}}}} in 0.9875) {WAIT_FOR_GO};; esac"
    )
    assert "no command" in status_of(mesofit, study)["out"]
    process = mesofit.start("identify", study, "--out", "out", "--samples", 40, "--jobs", 2)
    try:
        eventually(lambda: status_of(mesofit, study)["left"] == "1" and status_of(mesofit, study)["running"][0] == "1")
        status = status_of(mesofit, study)
        assert "is running" in status["out"]
        assert (status["done"], status["failed"]) == ("39", "0")
        assert "time left" in status
        assert "in use by identify" in mesofit("sample", study, "--out", "out", status=2).stderr

        mesofit("identify", study, "--out", "out", "--partial")
        partial = mesofit.output("out/partial")
        assert "design-incomplete" in partial.warnings
        assert partial.result["parameters"]["b"]["estimate"] == pytest.approx(1.5, abs=0.03)
    finally:
        (mesofit.folder / "go").touch()
        process.communicate()
    assert process.returncode == 0
    assert "has finished" in status_of(mesofit, study)["out"]


def test_a_claim_from_another_machine_blocks_only_while_it_is_renewed(mesofit, outside):
    (mesofit.folder / "out").mkdir()
    dead = threading.Event()

    def renew():
        while not dead.wait(0.3):
            text = (
                f"format = 1\nstate = running\ncommand = sample\nhost = node17\nmachine = far\nbeat = {time.time()}\n"
            )
            (mesofit.folder / "next").write_text(text)
            (mesofit.folder / "next").replace(mesofit.folder / "out/run.state")

    heart = threading.Thread(target=renew)
    heart.start()
    try:
        while not (mesofit.folder / "out/run.state").exists():
            time.sleep(0.05)
        assert "node17" in mesofit("sample", outside(), "--out", "out", status=2).stderr
    finally:
        dead.set()
        heart.join()
    assert mesofit.run("sample", outside()).result["simulations"]["run"] == 10


def test_a_full_disk_gives_a_clear_error_and_leaves_the_store_whole(mesofit, outside, eventually):
    study = outside(before=WAIT_FOR_GO)
    process = mesofit.start("sample", study, "--out", "out", "--samples", 30, "--jobs", 1)
    eventually((mesofit.folder / "waiting").exists)
    master = int(re.search(r"^process = (.*)", (mesofit.folder / "out/run.state").read_text(), re.MULTILINE).group(1))
    resource.prlimit(master, resource.RLIMIT_FSIZE, (2000, 2000))
    (mesofit.folder / "go").touch()
    assert "cannot write out/samples.journal" in process.communicate()[1]
    assert process.returncode == 1

    resumed = mesofit.run("sample", study, "--samples", 30)
    assert 0 < resumed.result["simulations"]["reused"] < 30
    assert resumed.curves("line", "y") == mesofit.run("sample", study, "--samples", 30, out="whole").curves("line", "y")


def test_a_repeated_search_takes_its_checks_from_the_store(mesofit, outside):
    (mesofit.folder / "data.csv").write_text("x,y\n0,0.4\n1,1.9\n2,3.4\n3,4.9\n")
    study = outside(("at = ", 'file = "data.csv"\nat = '), before="echo >> {{study_dir}}/calls")
    first = mesofit.run("identify", study, "--samples", 20, "--jobs", 1).result["parameters"]
    calls = len((mesofit.folder / "calls").read_text())
    assert mesofit.run("identify", study, "--samples", 20, "--jobs", 3).result["parameters"] == first
    # Only the run whose files are kept is made again.
    assert len((mesofit.folder / "calls").read_text()) == calls + 1


@pytest.mark.parametrize(
    ("ranks", "team", "samples", "teams"), [(1, 1, 3, 1), (5, 1, 2, 4), (6, 2, 3, 2), (2, 2, 3, 1)]
)
def test_awkward_numbers_of_ranks(mesofit, outside, ranks, team, samples, teams):
    out = mesofit.run("sample", outside(), "--samples", samples, "--ranks-per-simulation", team, ranks=ranks)
    assert [row["status"] for row in out.table("samples")] == ["ok"] * samples
    assert out.result["simulations"]["teams"] == teams
    assert any("stay idle" in notice for notice in out.result["notices"]) == (ranks == 6)
