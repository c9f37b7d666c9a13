"""`submit` and the plain job scripts, on a real SLURM."""

import shutil
import subprocess
import sys

import pytest
from support.slurm import NODES, PROCESSORS, job_of, logs_of, submit


def test_a_dry_run_prints_a_clean_script_and_flags_replace_the_table(mesofit, outside):
    table = '[slurm]\nnodes = 4\ntime = "2-12"\npartition = "long"\nsetup = ["module load openmpi"]\n[run]'
    script = mesofit("submit", "sample", outside(("[run]", table)), "--dry-run", "--nodes", 2, "--out", "a b").stdout
    for line in ("#SBATCH --nodes=2", "#SBATCH --time=2-12", "#SBATCH --partition=long", "module load openmpi"):
        assert line in script.splitlines()
    assert not (mesofit.folder / "a b").exists()
    subprocess.run(
        ["shellcheck", "-"] if shutil.which("shellcheck") else ["bash", "-n"], input=script.encode(), check=True
    )


@pytest.mark.parametrize(
    "flag", ["--time=1h", "--nodes=0", "--partition=a\nrm x", "--account=a b", "--sbatch-options=-N2"]
)
def test_bad_requests_are_refused(mesofit, outside, flag):
    assert flag.split("=")[0] in mesofit("submit", "sample", outside(), flag, status=2).stderr


def test_a_folder_that_slurm_would_misread_is_refused(mesofit, outside):
    assert "--out" in mesofit("submit", "sample", outside(), "--out", "100%j", status=2).stderr


def test_a_study_runs_without_settings_and_through_a_crash(mesofit, outside, slurm, eventually):
    out = mesofit.output("it's $(touch x) ")
    submit(mesofit, outside(instead="kill -s SEGV $PPID; sleep 5"), "--setup", "cd /", out=out.folder)
    eventually(lambda: not slurm.queue())
    assert len(logs_of(out)) == 1
    assert [out.result["simulations"][key] for key in ("teams", "failed")] == [2, 1]


def test_a_job_that_is_told_to_stop_goes_on_in_the_next(mesofit, outside, slurm, eventually):
    out = mesofit.output()
    done = submit(
        mesofit, outside(before="sleep 0.5"), "--samples", 16, "--launcher", f"srun --mpi={slurm.plugin}", "--ranks", 3
    )
    eventually(lambda: out.records() >= 4)
    slurm.ask("scancel", "--batch", "--signal=USR1", job_of(done))
    eventually(lambda: not slurm.queue())
    assert len(logs_of(out)) == 2, logs_of(out)
    assert 2 <= out.result["simulations"]["reused"] < 16


def test_a_chain_without_progress_stops(mesofit, outside, slurm, eventually):
    submit(mesofit, outside(before="kill -s KILL $PPID"), "--jobs", 1)
    eventually(lambda: not slurm.queue())
    logs = logs_of(mesofit.output())
    assert len(logs) == 5, logs
    assert any("the chain ends" in log for log in logs)


def test_a_queued_job_shows_in_the_status_and_is_not_submitted_twice(mesofit, outside, slurm, eventually):
    submit(mesofit, outside(), "--sbatch-options=--hold", "--samples", 5)
    status = mesofit("status", outside(), "--out", "out").stdout
    assert "(pending)" in status
    assert "left: 5" in status
    assert "wait for them, or end them with scancel" in submit(mesofit, outside(), status=2).stderr
    slurm.ask("scancel", "--partition=tests")
    eventually(lambda: not slurm.queue())
    submit(mesofit, outside(), "--samples", 5)
    eventually(lambda: not slurm.queue())
    assert len(mesofit.output().table("samples")) == 5


def test_a_folder_takes_another_job_once_the_first_has_ended(mesofit, outside, slurm, eventually):
    study = outside(before="until test -e {{study_dir}}/go; do sleep 0.1; done")
    submit(mesofit, study, "--samples", 2, "--jobs", 1)
    assert "wait for them" in submit(mesofit, study, status=2).stderr
    (mesofit.folder / "go").touch()
    eventually(lambda: not slurm.queue())
    submit(mesofit, study, "--samples", 3, "--jobs", 1)
    eventually(lambda: not slurm.queue())
    assert len(mesofit.output().table("samples")) == 3


def test_scancel_ends_the_chain(mesofit, outside, slurm, eventually):
    done = submit(mesofit, outside(before="touch {{study_dir}}/begun; sleep 50"))
    eventually((mesofit.folder / "begun").exists)
    slurm.ask("scancel", job_of(done))
    eventually(lambda: not slurm.queue())
    assert len(logs_of(mesofit.output())) == 1


def test_a_job_that_is_refused_runs_with_slurm_and_the_right_flags(mesofit, outside, slurm, eventually):
    login, mesofit.prefix = mesofit.prefix, []
    without_slurm = submit(mesofit, outside(), environment={"PATH": "/missing"}, status=1)
    assert "Submit from a machine that has SLURM" in without_slurm.stderr
    mesofit.prefix = login
    error = submit(mesofit, outside(), "--partition", "missing", status=1).stderr
    assert "invalid partition" in error
    assert "Correct [slurm] or the flags" in error
    submit(mesofit, outside(), "--partition", "tests", "--jobs", 1)
    eventually(lambda: not slurm.queue())
    assert len(mesofit.output().table("samples")) == 10


@pytest.mark.parametrize("launcher", ["mpiexec", "srun"])
def test_a_job_has_a_rank_on_each_processor_of_its_nodes(mesofit, outside, slurm, eventually, launcher):
    """The site's variables reach the job, and its defaults for sbatch do not overrule the flags."""
    study = outside(before="hostname >> {{study_dir}}/hosts; test $OPENBLAS_NUM_THREADS = 1 || exit 1; sleep 0.5")
    flags = ["--launcher", "srun"] if launcher == "srun" else []
    site = {"SLURM_MPI_TYPE": slurm.plugin, "SBATCH_PARTITION": "missing"}
    submit(mesofit, study, "--nodes", 3, "--partition", "tests", "--samples", 16, *flags, environment=site)
    eventually(lambda: not slurm.queue())
    out = mesofit.output()
    assert "Cannot queue" not in logs_of(out)[0]
    assert [out.result["simulations"][key] for key in ("teams", "failed")] == [len(NODES) * PROCESSORS - 1, 0]
    assert set((mesofit.folder / "hosts").read_text().split()) == set(NODES)


@pytest.mark.parametrize("launcher", ["mpiexec", "srun"])
def test_a_study_in_which_everything_fails_takes_one_job(mesofit, outside, slurm, eventually, launcher):
    flags = ["--launcher", f"srun --mpi={slurm.plugin}"] if launcher == "srun" else []
    submit(mesofit, outside(before="exit 3"), "--nodes", 2, "--samples", 100, *flags)
    eventually(lambda: not slurm.queue())
    (log,) = logs_of(mesofit.output())
    assert "one simulation after the other fails" in log


def test_a_team_that_spans_nodes_gives_the_curve_and_the_fields_of_one_rank(mesofit, small_study, slurm, eventually):
    spread = ("--nodes", 3, "--ranks", 3, "--ranks-per-simulation", 3)
    submit(mesofit, small_study, *spread, command="simulate")
    eventually(lambda: not slurm.queue())
    alone, team = mesofit.run("simulate", small_study, out="alone"), mesofit.output()
    assert team.result["experiments"]["pull"]["halo_unknowns"] > 0
    assert team.result["experiments"]["pull"]["peak"] == pytest.approx(
        alone.result["experiments"]["pull"]["peak"], 1e-3
    )
    assert (team.folder / "pull.h5").exists()


def test_a_job_that_is_preempted_and_cancelled_goes_on_in_the_next(mesofit, outside, slurm, eventually):
    out = mesofit.output()
    submit(mesofit, outside(before="sleep 0.3"), "--samples", 16)
    eventually(lambda: out.records() >= 4)
    slurm.ask("srun", "--partition=urgent", "--nodes=3", "--exclusive", "true")
    eventually(lambda: not slurm.queue())
    assert len(logs_of(out)) == 2
    assert out.curves("line", "y") == mesofit.run("sample", outside(), "--samples", 16, out="whole").curves("line", "y")


def test_a_queue_that_does_not_answer_is_not_taken_for_an_empty_one(mesofit, outside):
    (mesofit.folder / "out").mkdir()
    (mesofit.folder / "out/job.sbatch").write_text(submit(mesofit, outside(), "--dry-run").stdout)
    squeue = mesofit.folder / "squeue"
    squeue.write_text("#!/bin/sh\necho Socket timed out; exit 1\n")
    squeue.chmod(0o755)
    error = submit(mesofit, outside(), environment={"PATH": f"{mesofit.folder}:/usr/bin:/bin"}, status=1).stderr
    assert "whether this folder has jobs: Socket timed out" in error


def test_submit_warns_of_idle_processors_and_check_knows_the_nodes(mesofit, outside, small_study, slurm):
    assert "takes 9 processors" in submit(mesofit, outside(), "--nodes", 3, "--samples", 2, "--dry-run").stderr
    assert submit(mesofit, outside(), "--nodes", 3, "--dry-run").stderr == ""
    assert "like the partition's, with 3 cores" in mesofit("check", small_study).stdout


def test_the_shell_of_an_interactive_step_starts_ranks_of_its_own(mesofit, outside, slurm):
    line = f"{mesofit.program} sample {outside()} --jobs 2 --out out; exit"
    pty = "import pty, sys; pty.spawn(sys.argv[1:])"
    words = ["srun", f"--mpi={slurm.plugin}", "--pty", "bash", "-c", line]
    slurm.ask(sys.executable, "-c", pty, *words, cwd=mesofit.folder, stdin=subprocess.DEVNULL)
    assert mesofit.output().result["simulations"]["teams"] == 2


@pytest.mark.parametrize("name", ["identify", "design", "monte-carlo"])
def test_a_plain_job_script_runs(mesofit, examples, small_study, slurm, eventually, name):
    constants = (("{ min = 2, max = 4 }", "3"), ('{ min = 0.05, max = 0.2, scale = "log" }', "0.1"))
    study = mesofit.copy(small_study, *constants) if name == "monte-carlo" else examples / "softening-bar/study.toml"
    variables = f"--export=ALL,MESOFIT={mesofit.program},OMPI_ALLOW_RUN_AS_ROOT=1,OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1"
    script = examples.parent / f"jobscripts/{name}.sbatch"
    slurm.ask("sbatch", variables, script, study, "--out", "out", "--samples", "12", cwd=mesofit.folder)
    eventually(lambda: not slurm.queue())
    assert len(set(mesofit.output().column("samples", "pull.peak" if name == "monte-carlo" else "bar.peak"))) == 12


def test_the_job_script_of_a_large_specimen_makes_one_team_of_all_ranks(
    mesofit, examples, small_study, slurm, eventually
):
    variables = f"--export=ALL,MESOFIT={mesofit.program},OMPI_ALLOW_RUN_AS_ROOT=1,OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1"
    script = examples.parent / "jobscripts/large-specimen.sbatch"
    sizes = ("--nodes=1", "--ntasks-per-node=2")
    slurm.ask("sbatch", variables, *sizes, script, small_study, "--out", "out", cwd=mesofit.folder)
    eventually(lambda: not slurm.queue())
    assert mesofit.output().result["experiments"]["pull"]["halo_unknowns"] > 0


@pytest.mark.parametrize("words", ["sample --rounds 2", "scatter --budget 50", "simulate --retry-failed"])
def test_a_flag_that_the_submitted_command_lacks_is_refused(mesofit, outside, words):
    command, *flag = words.split()
    assert f"{flag[0]}: {command} has no" in mesofit("submit", command, outside(), "--dry-run", *flag, status=2).stderr
