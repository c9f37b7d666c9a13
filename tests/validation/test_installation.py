"""Each way of installing gives a program that needs no checkout, and the same answers."""

import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

NOBODY = 65534


def run(*words):
    return subprocess.run([str(word) for word in words], check=True, stdout=subprocess.PIPE, text=True).stdout


def test_a_clone_installs_and_packages_and_is_then_not_needed(mesofit, examples):
    clone, prefix, unpacked = (mesofit.folder / name for name in ("clone", "prefix", "unpacked"))
    run("git", "clone", "--quiet", examples.parent.as_uri(), clone)
    run(clone / "bootstrap", "build")
    run("cmake", "--install", clone / "build", "--prefix", prefix)
    run("cpack", "--config", clone / "build/CPackConfig.cmake")
    (package,) = (clone / "build").glob("mesofit_*.deb")
    assert "libpetsc-real" in run("dpkg-deb", "--field", package, "Depends")
    run("dpkg-deb", "--extract", package, unpacked)
    shutil.rmtree(clone)

    for name, program in {"installed": prefix / "bin/mesofit", "packaged": unpacked / "usr/bin/mesofit"}.items():
        mesofit.program = program
        mesofit("example", "tension", name)
        assert "Em" in mesofit.run("identify", f"{name}/study.toml", "--samples", 12).result["parameters"]


@pytest.fixture
def elsewhere():
    """A folder that another user can enter."""
    if os.geteuid() != 0:
        pytest.skip("only root can be another user, or change the root")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        yield Path(folder)


def assert_both_commands_work(mesofit, clone, bootstrap):
    """The demo goes on in a folder that this build has begun, and must give this build's intervals."""
    mesofit("example", "tension", ".")
    here = mesofit.run("identify", "study.toml").result["parameters"]
    begun = clone / "build/demo/tension.out"
    begun.mkdir(parents=True)
    shutil.copy(mesofit.output().folder / "samples.journal", begun)
    (begun / "samples.journal").write_bytes((begun / "samples.journal").read_bytes()[:1_000_000])

    bootstrap("demo")
    there = json.loads((begun / "result.json").read_text())
    assert 0 < there["simulations"]["reused"] < 150
    shifts = {
        name: max(abs(a - b) for a, b in zip(own["interval"], there["parameters"][name]["interval"], strict=True))
        / own["std"]
        for name, own in here.items()
    }
    print(f"\nthe intervals move by {shifts} standard deviations")
    bootstrap("test")
    assert max(shifts.values()) < 0.2


def test_an_ordinary_user_builds_from_conda_forge(mesofit, examples, elsewhere):
    if not any(map(shutil.which, ("micromamba", "mamba", "conda"))):
        pytest.skip("there is no micromamba, mamba or conda")
    clone = elsewhere / "mesofit"
    run("git", "clone", "--quiet", examples.parent.as_uri(), clone)

    def bootstrap(command):
        run("chown", "-R", f"{NOBODY}:{NOBODY}", elsewhere)
        user = ["setpriv", f"--reuid={NOBODY}", f"--regid={NOBODY}", "--clear-groups"]
        own = [f"HOME={elsewhere}", f"MAMBA_ROOT_PREFIX={elsewhere}/mamba", "MESOFIT_PACKAGES=conda"]
        print(run(*user, "env", *own, clone / "bootstrap", command))

    assert_both_commands_work(mesofit, clone, bootstrap)


def test_a_clean_debian_13_builds_from_its_own_packages(mesofit, examples, elsewhere):
    if not shutil.which("debootstrap"):
        pytest.skip("there is no debootstrap")
    run("debootstrap", "--variant=minbase", "trixie", elsewhere)
    for settings in ("etc/hosts", "etc/pip.conf", "etc/ssl/certs"):
        if Path("/", settings).exists():
            run("cp", "-rL", "--parents", Path("/", settings), elsewhere)
    run("git", "clone", "--quiet", examples.parent.as_uri(), elsewhere / "mesofit")

    def bootstrap(command):
        mounts = "mount --rbind . . && cd $PWD && for own in dev proc sys; do mount --rbind /$own $own; done"
        inside = f"env PATH=/usr/sbin:/usr/bin /mesofit/bootstrap {command}"
        print(run("unshare", "--mount", "sh", "-ec", f"cd {elsewhere}; {mounts}; exec chroot . {inside}"))

    assert_both_commands_work(mesofit, elsewhere / "mesofit", bootstrap)
