"""Each way of installing gives a program that needs no checkout."""

import shutil
import subprocess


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
