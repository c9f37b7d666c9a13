"""A SLURM cluster of three nodes for the tests.

The login node and each compute node have namespaces of their own: a network, a host name and a /tmp. They are joined by
a bridge in that of the login node, so the machine's own network is not touched. A compute node also has its own
processes, which all end when it is switched off.
"""

import contextlib
import os
import shlex
import shutil
import subprocess
import time
from pathlib import Path

import pytest

LAUNCHER = os.environ.get("MESOFIT_MPIEXEC", "/usr/bin/mpiexec")
NODES = ("node1", "node2", "node3")
ADDRESSES = {"login": "10.23.0.254"} | {name: f"10.23.0.{number}" for number, name in enumerate(NODES, 1)}
PROCESSORS = 3


def configuration_in(folder):
    nodes = ",".join(NODES)
    return f"""ClusterName=tests
SlurmUser=root
SlurmctldHost=login({ADDRESSES["login"]})
AuthInfo=socket={folder}/munge,cred_expire=5
StateSaveLocation={folder}
SlurmdSpoolDir={folder}/%n
SlurmctldPidFile={folder}/controller.pid
SlurmdPidFile={folder}/%n.pid
# Without control groups, and with these processors whatever the machine has.
ProctrackType=proctrack/linuxproc
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdTimeout=15
ReturnToService=2
KillWait=10
PreemptType=preempt/partition_prio
PreemptMode=CANCEL
NodeName={nodes} NodeAddr={",".join(ADDRESSES[name] for name in NODES)} CPUs={PROCESSORS} RealMemory=4000
PartitionName=tests Nodes={nodes} Default=YES
PartitionName=requeued Nodes={nodes} PreemptMode=REQUEUE
PartitionName=urgent Nodes={nodes} PriorityTier=10
"""


class Cluster:
    def __init__(self, folder, shared, stack):
        """`shared` are the folders that all nodes see, although they may lie in /tmp."""
        self.folder, self.shared, self.stack = folder, shared, stack
        self.environment = {"SLURM_CONF": str(folder / "slurm.conf"), "OMPI_MCA_mpi_yield_when_idle": "1"}
        self.log = stack.enter_context((folder / "log").open("w"))
        self.hosts = {}
        (folder / "slurm.conf").write_text(configuration_in(folder))
        (folder / "hosts").write_text("127.0.0.1 localhost\n" + "".join(f"{a} {n}\n" for n, a in ADDRESSES.items()))
        (folder / "key").write_bytes(os.urandom(128))
        (folder / "key").chmod(0o600)

        files = {"key-file": "key", "socket": "munge", "pid-file": "munge.pid", "seed-file": "munge.seed"}
        self.start("munged", "-F", "-f", *(f"--{option}={folder / file}" for option, file in files.items()))
        self.wait_for((folder / "munge").exists)
        self.boot("login", "ip link add eth0 type bridge", "exec slurmctld -D")
        self.login = ["nsenter", f"--target={self.hosts['login'].pid}", "--net", "--uts", "--"]
        self.wait_for(lambda: (folder / "controller.pid").exists() and self.ask("scontrol", "ping").returncode == 0)
        for name in NODES:
            self.switch_on(name)
        self.wait_for(lambda: self.ask("sinfo", "-h", "-p", "tests", "-o", "%T").stdout.strip() == "idle")

    def start(self, *words):
        process = subprocess.Popen(words, env=os.environ | self.environment, stdout=self.log, stderr=self.log)
        self.stack.callback(process.wait)
        self.stack.callback(process.kill)
        return process

    def wait_for(self, is_ready):
        deadline = time.monotonic() + 90
        while not is_ready():
            if time.monotonic() > deadline:
                pytest.fail(f"the cluster does not start:\n{(self.folder / 'log').read_text()}")
            time.sleep(0.1)

    def boot(self, name, network, daemon, *options):
        own = self.folder / f"{name}-tmp"
        own.mkdir(exist_ok=True)
        lines = [f"hostname {name}", f"mount --bind {self.folder}/hosts /etc/hosts", f"mount -t tmpfs tmp {own}"]
        for folder in (each for each in self.shared if each.is_relative_to("/tmp")):
            inside = shlex.quote(str(own / folder.relative_to("/tmp")))
            lines += [f"mkdir -p {inside}", f"mount --bind {shlex.quote(str(folder))} {inside}"]
        lines += [f"mount --rbind {own} /tmp", "mount -t tmpfs shm /dev/shm", network]
        lines += [f"ip address add {ADDRESSES[name]}/24 dev eth0", "ip link set eth0 up", "ip link set lo up", daemon]
        self.hosts[name] = self.start("unshare", "--net", "--uts", "--mount", *options, "bash", "-ec", "\n".join(lines))

    def switch_on(self, name):
        wait = "until ip link show eth0 &>/dev/null; do sleep 0.05; done"
        self.boot(name, wait, "slurmd -D & wait", "--ipc", "--pid", "--fork", "--kill-child", "--mount-proc")
        process = self.hosts[name].pid
        self.wait_for(lambda: Path(f"/proc/{process}/ns/net").readlink() != Path("/proc/self/ns/net").readlink())
        cable = f"cable{process}"
        self.ask("ip", "link", "add", cable, "type", "veth", "peer", "name", "eth0", "netns", str(process))
        self.ask("ip", "link", "set", cable, "master", "eth0", "up")

    def switch_off(self, name):
        """The cable goes first, so that the others hear nothing of it."""
        self.ask("ip", "link", "delete", f"cable{self.hosts[name].pid}")
        self.hosts[name].kill()

    def ask(self, *words, **options):
        environment = os.environ | self.environment | options.pop("environment", {})
        words = [*self.login, *map(str, words)]
        return subprocess.run(words, env=environment, capture_output=True, text=True, check=False, **options)

    def queue(self):
        """The state of each job that has not ended."""
        answer = self.ask("squeue", "--noheader", "--format=%T")
        assert answer.returncode == 0, answer.stderr
        return answer.stdout.split()

    @property
    def plugin(self):
        """That by which srun starts the ranks of the program's MPI."""
        return "pmi2" if "HYDRA" in self.ask(LAUNCHER, "--version").stdout else "pmix"


def submit(mesofit, study, *flags, command="sample", out="out", **options):
    return mesofit("submit", command, study, "--out", out, *flags, **options)


def job_of(submitted):
    return submitted.stdout.split("Submitted job ")[1].split(".")[0]


def logs_of(out):
    return [path.read_text() for path in sorted(out.folder.glob("slurm-*.log"))]


@contextlib.contextmanager
def private_slurm(folder, shared):
    if os.geteuid() != 0:
        pytest.skip("a private cluster needs root")
    if not all(map(shutil.which, ("munged", "slurmctld", "slurmd", "sbatch", "ip"))):
        pytest.skip("a private cluster needs SLURM, munge and iproute2")
    if subprocess.run(["unshare", "--net", "--uts", "--mount", "true"], check=False).returncode != 0:
        pytest.skip("a private cluster needs the right to make namespaces")
    with contextlib.ExitStack() as stack:
        yield Cluster(folder, shared, stack)
