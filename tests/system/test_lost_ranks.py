"""A rank that crashes or runs out of memory, and ranks that do not find each other."""

import os
import subprocess
from pathlib import Path

import pytest
from support.slurm import LAUNCHER


def test_the_other_teams_finish_their_simulations_after_a_crash(mesofit, outside):
    """Each sample notes its start. The others wait until the crashing one has left its note, and a little longer."""
    wait = "until ls {{study_dir}}/out/crashes/* >/dev/null 2>&1; do sleep 0.1; done; sleep 2"
    crash = "if awk 'BEGIN { exit !({{a}} > 0.7) }'; then kill -s SEGV $PPID; exit; fi"
    study = outside(before=f"echo {{{{a}}}} >> {{{{study_dir}}}}/starts; {crash}; {wait}")
    out = mesofit.run("sample", study, "--samples", 3, "--jobs", 3)
    starts = sorted(map(float, (mesofit.folder / "starts").read_text().split()))
    assert starts == pytest.approx([1 / 6, 1 / 2, 5 / 6, 5 / 6])
    assert out.result["simulations"]["failed"] == 1


@pytest.fixture
def small_machine(mesofit):
    """The program runs in a control group with 500 MB, below the one of the tests."""
    groups = dict(line.split(":", 2)[1:] for line in Path("/proc/self/cgroup").read_text().splitlines())
    kind = "memory" if "memory" in groups else ""
    folder = Path("/sys/fs/cgroup", kind, groups[kind].lstrip("/"), f"mesofit-tests-{os.getpid()}")
    try:
        folder.mkdir()
    except OSError:
        pytest.skip("no control group can be made here")
    try:
        limit = folder / ("memory.limit_in_bytes" if kind else "memory.max")
        if not limit.exists():
            pytest.skip("a new control group cannot limit the memory here")
        limit.write_text("500M")
        mesofit.prefix = ["sh", "-c", f'echo $$ > {folder}/cgroup.procs && exec "$@"', "sh"]
        yield
    finally:
        subprocess.run(["sh", "-c", f"for _ in 1 2 3 4 5; do rmdir {folder} && break; sleep 1; done"], check=False)


BLOCK = """parameters.a = {{ min = 0, max = 1 }}
materials.m = {{ law = "elastic", E = "30000 + a", nu = 0.2 }}
[experiments.block]
model = "fe"
analysis = "{analysis}"
specimen = {{ shape = "prism", test = "tension", width = 100, height = 100, thickness = 100 }}
material = "m"
mesh.size = "{size}"
loading = {{ channel = "strain", to = 1e-4 }}
"""


@pytest.mark.usefixtures("small_machine")
def test_a_sample_that_is_killed_for_memory_is_skipped_after_two_tries(mesofit):
    (mesofit.folder / "study.toml").write_text(BLOCK.format(analysis="plane-stress", size="a > 0.7 ? 0.35 : 20"))
    out = mesofit.run("sample", "study.toml", "--samples", 3, "--jobs", 2)
    assert sorted("lack of memory" in row["status"] for row in out.table("samples")) == [False, False, True]
    assert len(list((out.folder / "crashes").iterdir())) == 2


@pytest.mark.usefixtures("small_machine")
def test_only_as_many_teams_work_as_the_job_has_memory_for(mesofit):
    (mesofit.folder / "study.toml").write_text(BLOCK.format(analysis="3d", size="50"))
    result = mesofit.run("sample", "study.toml", "--samples", 5, ranks=6).result
    assert result["simulations"]["teams"] == 3
    assert any("Only 3 of 5 teams work" in notice for notice in result["notices"])


def test_ranks_from_the_launcher_of_another_mpi_are_refused_with_the_right_one(mesofit, outside):
    """Such a launcher sets variables that this MPI does not know."""
    is_mpich = "HYDRA" in subprocess.run([LAUNCHER, "--version"], capture_output=True, text=True, check=True).stdout
    size, rank = ("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK") if is_mpich else ("PMI_SIZE", "PMI_RANK")
    error = mesofit("sample", outside(), environment={size: "2", rank: "0"}, status=2).stderr
    assert "cannot find each other" in error
    assert mesofit("sample", outside(), environment={size: "2", rank: "1"}).stderr == ""
    assert not (mesofit.folder / "study.out").exists()


def test_outside_programs_that_start_ranks_are_not_all_bound_to_one_core(mesofit, outside):
    study = outside(before=f"{LAUNCHER} -n 1 grep Cpus_allowed_list /proc/self/status >> {{{{study_dir}}}}/cores")
    mesofit.run("sample", study, "--samples", 2, "--jobs", 2)
    (own,) = (line for line in Path("/proc/self/status").read_text().splitlines() if "Cpus_allowed_list" in line)
    assert (mesofit.folder / "cores").read_text().splitlines() == [own, own]
