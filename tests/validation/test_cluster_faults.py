"""Faults of a cluster that take a minute each. All end in the curves of an unbroken run, and leave the queue empty."""

import time

import pytest
from support.slurm import job_of, logs_of, submit

SAMPLES = 60


@pytest.fixture(params=["mpiexec", "srun"])
def start(mesofit, outside, slurm, eventually, request):
    """Submits a design for all nodes, and waits until it is under way. After the test, it must have come to its end."""
    out = mesofit.output()

    def submitted(*flags):
        launcher = ["--launcher", f"srun --mpi={slurm.plugin}"] if request.param == "srun" else []
        done = submit(mesofit, outside(before="sleep 1"), "--samples", SAMPLES, "--nodes", 3, *launcher, *flags)
        eventually(lambda: out.records() >= 10)
        return job_of(done)

    yield submitted
    eventually(lambda: not slurm.queue(), 300)
    assert out.result["simulations"]["reused"] > 0, logs_of(out)
    whole = mesofit.run("sample", outside(), "--samples", SAMPLES, out="whole")
    assert out.curves("line", "y") == whole.curves("line", "y")


@pytest.mark.parametrize("requeue", ["--requeue", "--no-requeue"])
@pytest.mark.parametrize("node", ["node1", "node3"])
def test_a_node_dies(start, slurm, eventually, node, requeue):
    """The first has the script and the master."""
    start(f"--sbatch-options={requeue}")
    slurm.switch_off(node)
    eventually(lambda: "down" in slurm.ask("sinfo", "-h", "-n", node, "-o", "%T").stdout)
    slurm.switch_on(node)


@pytest.mark.parametrize("partition", ["tests", "requeued"])
def test_a_job_is_preempted(start, slurm, partition):
    start("--partition", partition)
    slurm.ask("srun", "--partition=urgent", "--nodes=3", "--exclusive", "true")


def test_scancel_ends_a_chain_whose_job_was_requeued(mesofit, outside, slurm, eventually):
    out = mesofit.output()
    job = job_of(submit(mesofit, outside(before="sleep 1"), "--samples", 200))
    eventually(lambda: out.records() >= 4)
    slurm.ask("scontrol", "requeue", job)
    eventually(lambda: logs_of(out)[0].count("design:") > 1 and sorted(slurm.queue()) == ["PENDING", "RUNNING"])
    slurm.ask("scancel", job)
    eventually(lambda: not slurm.queue())
    assert len(logs_of(out)) == 1


def test_jobs_that_are_too_short_for_the_training_share_it(mesofit, slurm, eventually):
    """SLURM's shortest limit is a minute, so its signal is sent by hand: half-way through each job's training."""
    mesofit("example", "next-size", ".")
    flags = ("--samples", 600, "--rounds", 1)
    whole = mesofit.run("identify", "study.toml", *flags, out="whole")
    limit = 0.6 * whole.result["simulations"]["training_seconds"]
    out = mesofit.output()
    submit(mesofit, "study.toml", *flags, command="identify")
    told = set()
    while slurm.queue():
        for job in set(slurm.ask("squeue", "-h", "-t", "RUNNING", "-o", "%i").stdout.split()) - told:
            log = out.folder / f"slurm-{job}.log"
            if log.exists() and "Training" in log.read_text():
                time.sleep(limit)
                slurm.ask("scancel", "--batch", "--signal=USR1", job)
                told.add(job)
        time.sleep(0.2)
    assert len(logs_of(out)) > 1
    assert out.result["parameters"] == whole.result["parameters"], logs_of(out)
    assert out.curves("small", "force") == whole.curves("small", "force")
