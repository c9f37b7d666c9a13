"""What the tests of the command share. $MESOFIT is the program; by default, the one in build/."""

import csv
import itertools
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import h5py
import pytest
from support.slurm import LAUNCHER, private_slurm

ROOT = Path(__file__).resolve().parent.parent


class Output:
    """An output folder."""

    def __init__(self, folder):
        self.folder = folder

    @property
    def result(self):
        return json.loads((self.folder / "result.json").read_text())

    @property
    def warnings(self):
        return [warning["code"] for warning in self.result["warnings"]]

    @property
    def headings(self):
        """Of the report, which must be well-formed."""
        return [heading.text for heading in ElementTree.parse(self.folder / "report.html").iter("h2")]

    def table(self, name):
        with (self.folder / f"{name}.csv").open(newline="") as file:
            return list(csv.DictReader(file))

    def column(self, name, column):
        return [float(row[column]) for row in self.table(name)]

    def records(self):
        journal = self.folder / "samples.journal"
        return journal.read_bytes().count(b"\nREC") if journal.exists() else 0

    def curves(self, experiment, channel):
        """Each sample's values as bytes."""
        with h5py.File(self.folder / "samples.h5") as file:
            offsets = file[f"experiments/{experiment}/offsets"][:]
            values = file[f"experiments/{experiment}/channels/{channel}"][:]
        return [values[begin:end].tobytes() for begin, end in itertools.pairwise(offsets)]


class Mesofit:
    """Runs the program in a folder of its own."""

    def __init__(self, folder):
        self.folder = folder
        self.prefix = []
        self.program = Path(os.environ.get("MESOFIT", ROOT / "build/bin/mesofit")).resolve()

    def command(self, *words, ranks=None):
        # Each MPI heeds its own variables, and leaves the others alone.
        launcher = [
            "env",
            "OMPI_ALLOW_RUN_AS_ROOT=1",
            "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
            "OMPI_MCA_plm_rsh_agent=false",
        ]
        launcher += ["OMPI_MCA_rmaps_base_oversubscribe=1", "PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe"]
        launcher += [LAUNCHER, "--bind-to", "none", "-n", ranks]
        return [str(word) for word in [*self.prefix, *(launcher if ranks else []), self.program, *words]]

    def __call__(self, *words, status=0, ranks=None, environment=None):
        done = subprocess.run(
            self.command(*words, ranks=ranks),
            cwd=self.folder,
            env=os.environ | (environment or {}),
            capture_output=True,
            text=True,
            check=False,
        )
        assert status is None or done.returncode == status, done.stdout + done.stderr
        return done

    def run(self, command, study, *words, out="out", **options):
        self(command, study, "--out", out, *words, **options)
        return self.output(out)

    def start(self, *words):
        """In the background, in a process group of its own."""
        return subprocess.Popen(
            self.command(*words),
            cwd=self.folder,
            process_group=0,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        )

    def peak_megabytes(self, *words):
        """Of its largest process. Linux hands a parent's peak down to its child, so a small process starts it."""
        script = (
            "import resource, subprocess, sys; subprocess.run(sys.argv[1:], stdout=sys.stderr, check=True);"
            "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
        )
        return (
            int(subprocess.check_output([sys.executable, "-c", script, *self.command(*words)], cwd=self.folder)) / 1024
        )

    def output(self, name="out"):
        return Output(self.folder / name)

    def copy(self, study, *edits, name="study.toml"):
        """A copy of a study with texts replaced. Files that it names stay where they are."""
        text = study.read_text()
        for key in ("file", "aggregates"):
            text = text.replace(f'\n{key} = "', f'\n{key} = "{study.parent}/')
        for before, after in edits:
            assert before in text
            text = text.replace(before, after)
        (self.folder / name).write_text(text)
        return name


@pytest.fixture
def mesofit(tmp_path):
    return Mesofit(tmp_path)


@pytest.fixture
def examples():
    return ROOT / "input"


@pytest.fixture
def small_study():
    """A mesoscale study whose samples take a tenth of a second."""
    return ROOT / "tests/system/small.toml"


@pytest.fixture
def shared():
    """The acceptance studies with their measurements and reference answers, which are not part of the project."""
    folder = Path(os.environ.get("MESOFIT_SHARED", ROOT.parent / "shared"))
    if not (folder / "studies").is_dir():
        pytest.skip(f"there are no studies in {folder}")
    return folder


@pytest.fixture
def outside(mesofit):
    """Makes a study of an outside program, y = a + b x. It runs `before` first, and `instead` where a > 0.9."""

    def study(*edits, before=":", instead=None):
        prefix = f"{before}; "
        if instead:
            prefix += f"if awk 'BEGIN {{ exit !({{{{a}}}} > 0.9) }}'; then {instead}; exit; fi; "
        return mesofit.copy(ROOT / "tests/system/outside.toml", ("'''awk", f"'''{prefix}awk"), *edits)

    return study


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.fixture
def eventually():
    """Waits for a condition. The limit only keeps a failing test from hanging."""
    return wait_until


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    program = Mesofit(ROOT).program
    shared = [tmp_path_factory.getbasetemp(), ROOT, program.parent, Path(LAUNCHER).parent.parent]
    with private_slurm(tmp_path_factory.mktemp("slurm"), [each for each in shared if each != Path("/tmp")]) as own:
        yield own


@pytest.fixture
def slurm(cluster, mesofit):
    """The program then runs on its login node."""
    mesofit.prefix = ["env", *(f"{name}={value}" for name, value in cluster.environment.items()), *cluster.login]
    yield cluster
    cluster.ask("scancel", "--me")
    wait_until(lambda: not cluster.queue())
