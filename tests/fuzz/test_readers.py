"""Runs libFuzzer on each reader for $MESOFIT_FUZZ_SECONDS. What it learns and finds stays in build-sanitize/fuzz."""

import ast
import io
import os
import re
import struct
import subprocess
import zipfile
from pathlib import Path

import openpyxl
import pytest
from support import meshes
from support.images import shifted
from support.workbooks import ods_content, ods_row
from system import test_abaqus_mesh
from system.test_images import WRITERS

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build-sanitize"
STORED = ROOT / "tests/system/stored"


def heads(folder, pattern, lines=30):
    return [b"".join(path.read_bytes().splitlines(keepends=True)[:lines]) for path in sorted(folder.rglob(pattern))]


def literals(*patterns):
    """The texts in quotes in these C++ files: a reader's own words, or the inputs of its tests."""
    sources = "".join(path.read_text() for pattern in patterns for path in sorted(ROOT.glob(pattern)))
    found = re.findall(r'"(?:[^"\\\n]|\\[nrt"\\])+"', sources)
    return sorted({ast.literal_eval(text).encode() for text in found})


def studies(_):
    """The examples, but for one that takes 20 s. With constants for most parameters they are checked far sooner."""
    paths = [path for path in sorted(ROOT.glob("input/*/*.toml")) if path.parent.name != "cube-dic"]
    texts = [f"#{path.parent.name}\n".encode() + without_comments(path) for path in paths]
    later_range = rb"(?m)(?<=\}\n)(\w+ = )\{ min = ([\d.e-]+),.*\}$"
    return texts + [re.sub(later_range, rb"\1\2", text) for text in texts]


def without_comments(path):
    return re.sub(rb"(?m)(^|\s+)#.*$", b"", path.read_bytes())


def lab_texts(_):
    texts = heads(ROOT / "input", "*.csv") + heads(ROOT / "input", "*.txt", 120)
    texts += [text for text in literals("tests/labdata/*.cpp") if b"\n" in text]
    return texts + ["w [µm];F [kN]\n0;0\n1,5;2\n".encode(encoding) for encoding in ("utf-16", "utf-32", "cp1252")]


def workbooks(_):
    book = openpyxl.Workbook()
    book.active.append(["Operator", "Smith"])
    sheet = book.create_sheet("Beam")
    for row in (["Strain", "Load"], ["%", "kN"], [0.001, 1.2], [0.002, "2.5"], [0.003, 2]):
        sheet.append(row)
    sheet["A3"].number_format = "0.0%"
    book.save(file := io.BytesIO())
    with zipfile.ZipFile(file) as archive:
        sheets = [archive.read(f"xl/worksheets/sheet{number}.xml") for number in (1, 2)]
        parts = [archive.read("xl/_rels/workbook.xml.rels"), archive.read("xl/workbook.xml")]
    parts.append(b'<s><numFmts><f numFmtId="5" formatCode="0%"/></numFmts><cellXfs><x/><x numFmtId="5"/></cellXfs></s>')
    parts.append(b"<sst>" + b"<si><t>Load</t></si><si><r><t>kN</t></r></si>" * 4 + b"</sst>")
    return [file.getvalue(), b"\0".join(parts + sheets)]


def ods_files(_):
    time = ('office:value-type="time" office:time-value="PT00H01M02.5S"', "01:02")
    share = ('office:value-type="percentage" office:value="0.01"', "1 %")
    rows = ods_row("Time [s]", "Strain [%]", "Load") + ods_row(time, share, 1.5, repeats=2) + ods_row(1, 2, "3 kN")
    return [ods_content({"Notes": ods_row("Smith"), "Beam": rows}).encode()]


def journals(_):
    whole = [path.read_bytes() for path in sorted(STORED.glob("*/samples.journal"))]
    return whole + [record[8:] for journal in whole for record in journal.split(b"\nREC")[1:]]


def images(folder):
    for name, write in WRITERS.items():
        write(folder / name, shifted(0, 0, (12, 10)))
    return [(folder / name).read_bytes() for name in WRITERS]


def field_tables(_):
    headers = [
        "x_mm,y_mm,u_mm,v_mm,zncc,valid",
        "X,Y,U,V,Z,sigma",
        "x [px],y [px],u [px],v [px],force [kN],time",
        "x [mm],y [mm],displacement_x,displacement_y,z [m],frame",
    ]
    rows = "\n0,0,0.1,0,0,1\n1,0,0.2,0,1,1\n0,1,0.1,nan,0,1\n1,1,0.2,0.1,1,2\n"
    return heads(STORED / "fields-1", "*.csv") + [(header + rows).encode() for header in headers]


def msh_files(folder):
    texts = [meshes.bar(kind, 3, 1, 2, 1) for kind in meshes.KINDS]
    texts += [meshes.block(kind, (1, 1, 1), (1, 1, 1)) for kind in meshes.SOLIDS]
    seeds = [text.encode() for text in texts]
    (folder / "a.msh").write_text(texts[0])
    for flags in (["msh22", "-bin"], ["msh41", "-bin"], ["msh41"]):
        subprocess.run(["gmsh", "a.msh", "-save", "-v", "0", "-o", "b.msh", "-format", *flags], cwd=folder, check=True)
        seeds.append((folder / "b.msh").read_bytes())
    return seeds


def inp_files(_):
    blocks = [test_abaqus_mesh.block(kind, (1, 1, 1)) for kind in test_abaqus_mesh.ELEMENTS]
    texts = [block + "*Surface, name=S\nBody, S2\n1,\n*Nset, nset=N, generate\n1, 9, 2\n" for block in blocks]
    texts += [test_abaqus_mesh.two_instances(blocks[3]), "*System\n1, 2, 3\n*Include, input=a\n\0" + blocks[0]]
    return [text.encode() for text in texts]


def checkpoints(_):
    state = struct.pack("=qqdqqdqdqq1siq3i", 1, 1, 0.5, 1, 1, 0.5, 1, 0.5, 1, 1, b"a", 0, 3, 0, 1, 2)
    return [state, *(path.read_bytes() for path in STORED.rglob("*.rank-*"))]


def learned_materials(_):
    whole = [path.read_bytes() for path in sorted(ROOT.glob("input/*/*.material"))]
    # Short numbers leave more of the changes to the structure.
    return whole + [re.sub(rb"(\.\d\d)\d+", rb"\1", text.split(b"\n")[1]) for text in whole]


# The seeds of each reader, and the sources whose words it is offered.
READERS = {
    "study": (studies, ["src/study/*.cpp", "src/materials/*.cpp"]),
    "lab_text": (lab_texts, ["src/labdata/*.cpp"]),
    "workbook": (workbooks, ["src/labdata/workbook.cpp", "src/labdata/number_format.cpp"]),
    "ods": (ods_files, ["src/labdata/ods_workbook.cpp"]),
    "journal": (journals, ["src/store/journal.cpp"]),
    "image": (images, ["src/fullfield/image_file.cpp"]),
    "field_table": (field_tables, ["src/fullfield/field_file.cpp", "src/labdata/units.cpp"]),
    "msh": (msh_files, ["src/mesh/msh_file.cpp"]),
    "inp": (inp_files, ["src/mesh/inp_*.cpp"]),
    "checkpoint": (checkpoints, ["src/fem/checkpoint.cpp"]),
    "learned_material": (learned_materials, ["src/materials/learned_file.cpp"]),
}


@pytest.mark.parametrize("reader", READERS)
def test_any_bytes_are_read_or_refused(reader, tmp_path):
    make_seeds, sources = READERS[reader]
    kept = BUILD / "fuzz" / reader
    (kept / "corpus").mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(make_seeds(tmp_path)):
        (kept / "corpus" / f"seed-{number}").write_bytes(seed)
    words = ["".join(f"\\x{byte:02x}" for byte in word) for word in literals(*sources) if len(word) < 30]
    (kept / "words").write_text("".join(f'"{word}"\n' for word in words))

    command = [BUILD / "bin/fuzz", f"--reader={reader}", "corpus", "-dict=words", "-entropic_scale_per_exec_time=1"]
    command += [f"-max_total_time={os.environ.get('MESOFIT_FUZZ_SECONDS', '60')}"]
    command += ["-max_len=8192", "-timeout=20", "-malloc_limit_mb=512", "-rss_limit_mb=3000"]
    # MPI does not free all that it takes.
    options = f"detect_leaks={int(reader != 'checkpoint')}"
    environment = os.environ | {"TMPDIR": str(tmp_path), "OPENBLAS_NUM_THREADS": "1", "ASAN_OPTIONS": options}
    with (kept / "log").open("w") as log:
        status = subprocess.run(command, cwd=kept, env=environment, stderr=log, check=False).returncode
    lines = (kept / "log").read_text(errors="replace").splitlines()
    if status != 0:
        pytest.fail("\n".join([*lines[-80:], f"The input and the whole log are in {kept}."]), pytrace=False)
    print(*(line for line in lines if line.startswith("Done")), end=" ")
