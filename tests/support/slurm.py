"""A SLURM cluster of one node for the tests, on free ports of the loopback interface and in a temporary folder."""

import contextlib
import os
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import pytest


class Cluster:
    def __init__(self, configuration):
        self.environment = {"SLURM_CONF": str(configuration)}

    def ask(self, *words, **options):
        environment = os.environ | self.environment
        return subprocess.run(words, env=environment, capture_output=True, text=True, check=False, **options)

    def queue(self):
        """The state of each job that has not ended."""
        answer = self.ask("squeue", "--noheader", "--format=%T")
        assert answer.returncode == 0, answer.stderr
        return answer.stdout.split()


def free_ports(count):
    with contextlib.ExitStack() as stack:
        sockets = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [each.getsockname()[1] for each in sockets]


def configuration_in(folder):
    host = socket.gethostname().split(".")[0]
    controller_port, node_port = free_ports(2)
    settings = {
        "ClusterName": "tests",
        "SlurmUser": "root",
        "SlurmctldHost": f"{host}(127.0.0.1)",
        "SlurmctldPort": controller_port,
        "SlurmdPort": node_port,
        "CommunicationParameters": "NoCtldInAddrAny,NoInAddrAny",
        "AuthInfo": f"socket={folder}/munge",
        "StateSaveLocation": folder,
        "SlurmdSpoolDir": folder / "node",
        "SlurmctldPidFile": folder / "controller.pid",
        "SlurmdPidFile": folder / "node.pid",
        # Without control groups, and with three processors whatever the machine has.
        "ProctrackType": "proctrack/linuxproc",
        "SlurmdParameters": "config_overrides",
        "SelectType": "select/cons_tres",
        "SelectTypeParameters": "CR_CPU",
        "SchedulerParameters": "sched_interval=1,batch_sched_delay=0",
        "NodeName": f"{host} NodeAddr=127.0.0.1 CPUs=3",
        "PartitionName": f"tests Nodes={host} Default=YES",
    }
    return "".join(f"{key}={value}\n" for key, value in settings.items())


@contextlib.contextmanager
def private_slurm():
    if os.geteuid() != 0 or not all(map(shutil.which, ("munged", "slurmctld", "slurmd", "sbatch"))):
        pytest.skip("a private cluster needs root, SLURM and munge")
    with tempfile.TemporaryDirectory() as name, contextlib.ExitStack() as stack:
        folder = Path(name)
        cluster = Cluster(folder / "slurm.conf")
        (folder / "slurm.conf").write_text(configuration_in(folder))
        (folder / "key").write_bytes(os.urandom(128))
        (folder / "key").chmod(0o600)
        log = stack.enter_context((folder / "log").open("w"))

        def start(words, is_ready):
            daemon = subprocess.Popen(words, env=os.environ | cluster.environment, stdout=log, stderr=log)
            stack.callback(daemon.wait)
            stack.callback(daemon.terminate)
            for _ in range(300):
                if is_ready():
                    return
                time.sleep(0.1)
            pytest.fail(f"{words[0]} does not start:\n{(folder / 'log').read_text()}")

        files = {"key-file": "key", "socket": "munge", "pid-file": "munge.pid", "seed-file": "munge.seed"}
        start(
            ["munged", "-F", "-f", *(f"--{option}={folder / file}" for option, file in files.items())],
            (folder / "munge").exists,
        )
        start(["slurmctld", "-D"], lambda: cluster.ask("scontrol", "ping").returncode == 0)
        start(["slurmd", "-D"], lambda: cluster.ask("sinfo", "-h", "-o", "%T").stdout.strip() == "idle")
        stack.callback(cluster.ask, "scancel", "--partition=tests")
        yield cluster
