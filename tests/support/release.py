"""What a release offers, as data that later versions are held to.

A folder tests/system/stored/release-N has the `inputs`, and what that release made of them. For a new release, copy
the inputs of the last, add what is new, and run in tests/:

    PYTHONPATH=../scripts python -m support.release PROGRAM system/stored/release-N
"""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from support.images import rendered, save, shifted

ROOT = Path(__file__).resolve().parents[2]
REFERENCE_PAGES = ("study-file", "reference/materials", "reference/experiments", "reference/measurements")
# Each is run in a copy of the inputs, with its own name as the output folder.
RUNS = {
    "models": ["sample", "models.toml"],
    "simulate": ["simulate", "specimens.toml"],
    "sample": ["sample", "formula.toml"],
    "identify": ["identify", "formula.toml", "--rounds", "2"],
    "fit": ["fit", "formula.toml"],
    "scatter": ["scatter", "specimens.toml"],
    "plan": ["plan", "formula.toml"],
    "learn": ["learn", "learn.toml"],
    "dic": ["dic", "0.png", "1.png", "--step", "20"],
}
# The other files are written anew from these.
KEPT_FILES = ("samples.journal", "run.state", "1.csv")


def lay_out_inputs(release, folder):
    shutil.copytree(release / "inputs", folder, dirs_exist_ok=True)
    save(folder, "0.png", rendered(size=(100, 80)))
    save(folder, "1.png", shifted(0.4, -0.2, size=(100, 80)))


def flags_of(program):
    """By command."""

    def names(pattern, *words):
        usage = subprocess.run([program, *words, "--help"], capture_output=True, text=True, check=True).stdout
        return re.findall(pattern, usage, re.MULTILINE)

    return {command: sorted(names(r"^  (--[a-z-]+)", command)) for command in names(r"^  ([a-z]+)  ")}


def documented_keys():
    """`table key`, and `table key "word"` for each word that a key takes. Another test holds the reader to these."""
    keys = set()
    for page in REFERENCE_PAGES:
        text = (ROOT / f"doc/{page}.md").read_text()
        for table, rows in re.findall(r"<!-- keys: (\S+) -->\n+((?:\|.*\n)+)", text):
            for names, kind in re.findall(r"^\| (`[^|]*)\|([^|]*)", rows, re.MULTILINE):
                for key in re.findall(r"`([^`]+)`", names):
                    keys |= {f"{table} {key}", *(f"{table} {key} {word}" for word in re.findall(r'"[^"]+"', kind))}
    return sorted(keys)


def warning_codes():
    table = (ROOT / "doc/output.md").read_text().split("## Warning codes")[1]
    return sorted(re.findall(r"`([a-z-]+)`", "".join(re.findall(r"^\| (`[^|]*)", table, re.MULTILINE))))


def json_keys(value, path=""):
    """The path of each member with its type. The items of a list share theirs."""
    if isinstance(value, dict):
        return {key for name, member in value.items() for key in json_keys(member, f"{path}/{name}")}
    if isinstance(value, list):
        return {f"{path}: list"} | {key for item in value for key in json_keys(item, f"{path}[]")}
    if value is None:
        return set()
    return {f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"}


def outputs_in(folder):
    """The files with the first line of each table, and the keys of result.json."""
    files = {
        file.name: file.read_text().partition("\n")[0] if file.suffix == ".csv" else ""
        for file in sorted(folder.iterdir())
        if file.is_file()
    }
    result = json.loads((folder / "result.json").read_text())
    # These lists may be empty, whatever the version.
    keys = {key for key in json_keys(result) if not key.startswith(("/warnings[]", "/notices[]"))}
    return {"files": files, "keys": sorted(keys)}


def record(program, release):
    offer = {"flags": flags_of(program), "keys": documented_keys(), "warnings": warning_codes(), "outputs": {}}
    with tempfile.TemporaryDirectory() as scratch:
        lay_out_inputs(release, Path(scratch))
        for name, words in RUNS.items():
            subprocess.run([program, *words, "--out", name], cwd=scratch, check=True)
            out = Path(scratch) / name
            offer["outputs"][name] = outputs_in(out)
            (release / name).mkdir(exist_ok=True)
            if (state := out / "run.state").exists():
                state.write_text(re.sub(r"(?m)^(host|machine) = .*", r"\1 = node", state.read_text()))
            for file in (out / kept for kept in KEPT_FILES if (out / kept).exists()):
                shutil.copy(file, release / name)
    (release / "offer.json").write_text(json.dumps(offer, indent=0) + "\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve(), Path(sys.argv[2]))
