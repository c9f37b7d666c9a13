"""Writes the simulated fields, photographs and records of the examples in input/. It needs Gmsh's program.

Usage: example_fields.py MESOFIT [EXAMPLE...]
"""

import csv
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import speckle
from PIL import Image
from speckle import Array

INPUT = Path(__file__).resolve().parent.parent / "input"


def filmed(
    program: str, study: Path, places: Array, channel: str, at: Array, values: str = "", keys: str = ""
) -> tuple[Array, Array]:
    """The displacements [frame, place, component] and the forces of a study's one experiment, finely solved.

    They are the model's side of a comparison with a field of zeros. The places must lie on a square grid.
    """
    text = study.read_text().split("[[experiments.")[0]
    name = re.findall(r"\[experiments\.(\w+)", text)[0]
    zeros = [f"{frame},{x},{y},0,0" for frame in range(len(at)) for x, y in places]
    (study.parent / "zeros.csv").write_text("\n".join(["frame,x,y,u,v", *zeros]))
    study.write_text(f"""{text}
[[experiments.{name}.fields]]
files = "zeros.csv"
record = {{ {channel} = {at.tolist()}, force = {[1] * len(at)} }}
frames = {{ every = 1 }}
rigid_motion = "keep"
patches = 20000
noise = 1
{keys}
[solver]
accuracy = 0.03
""")
    settings = [f"--set={value}" for value in values.split()]
    subprocess.run([program, "simulate", study, "--out", study.parent / "out", *settings], check=True)
    rows = list(csv.DictReader((study.parent / f"out/{name}.measured-1.csv").read_text().splitlines()))
    readings = np.array([float(row["simulated"]) for row in rows]).reshape(len(at), -1)
    return readings[:, :-1].reshape(len(at), len(places), 2), readings[:, -1]


def grid(x: Array, y: Array) -> Array:
    return np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)


def write_field(path: Path, places: Array, field: Array, decimals: int) -> None:
    lines = [
        f"{number},{x:.7g},{y:.7g},{u:.{decimals}f},{v:.{decimals}f}"
        for number, frame in enumerate(field, 1)
        for (x, y), (u, v) in zip(places, frame, strict=True)
    ]
    path.write_text("\n".join(["frame,x,y,u,v", *lines, ""]))


def write_record(path: Path, header: str, *columns: Array) -> None:
    np.savetxt(path, np.transpose(columns), "%.6g", ",", header=header, comments="")


def cube(program: str, folder: Path, out: Path, elements: int = 12, seed: int = 1) -> None:
    subprocess.run(
        ["gmsh", "-3", "-format", "msh22", "-setnumber", "n", str(elements), folder / "cube.geo"], check=True
    )
    places = grid(np.arange(-47.5, 50, 5), np.arange(-47.5, 50, 5))
    shortening = np.linspace(0.1, 1, 10)
    values = "E=30000 psi=38 Kc=0.667 fc=45 ft=4.5 H=200 ratio=1.16"
    keys = 'symmetry = ["x", "y"]'
    field, force = filmed(program, folder / "study.toml", places, "displacement", shortening / 2, values, keys)
    random = np.random.default_rng(seed)
    field[:, :, 1] -= shortening[:, None] / 2  # the lower platen stands still
    write_field(out / "front.csv", places + 50, field + random.normal(0, 0.01, field.shape), 3)
    force += random.normal(0, 0.005 * force.max(), force.shape)
    write_record(out / "record.csv", "displacement [mm],force [kN]", shortening, 4 * force / 1000)


def steel(program: str, folder: Path, out: Path) -> None:
    """As in Castro's own test, the points are the nodes of the mesh."""
    nodes = (folder / "waist.msh").read_text().split("$Nodes\n")[1].split("$End")[0].splitlines()[1:]
    places = np.loadtxt(nodes)[:, 1:3]
    gauges = [f'{a}{i} = {{ at = [{x}, {y}], direction = "{a}" }}' for i, (x, y) in enumerate(places) for a in "xy"]
    study = folder / "made-by.toml"
    study.write_text("\n".join([study.read_text(), *gauges, "[solver]", "accuracy = 0.01"]))
    subprocess.run([program, "simulate", study, "--out", folder], check=True)
    steps = np.genfromtxt(folder / "sheet.csv", delimiter=",", names=True)
    frames = steps[np.unique(np.searchsorted(steps["waist"], steps["waist"][-1] * np.linspace(0, 1, 69)[1:] ** 1.2))]
    field = np.array([[[frame[f"{a}{i}"] for a in "xy"] for i in range(len(places))] for frame in frames])
    write_field(out / "quarter.csv", places, field, 7)
    write_record(out / "record.csv", "force [N]", 2 * frames["force"])


def interpolated(table: Array, column: Array, row: Array) -> Array:
    """Bilinear, and level beyond the table's edges."""
    column, row = np.clip(column, 0, table.shape[1] - 1.001), np.clip(row, 0, table.shape[0] - 1.001)
    i, j = column.astype(int), row.astype(int)
    low, high = (table[k, i] + (column - i) * (table[k, i + 1] - table[k, i]) for k in (j, j + 1))
    return np.asarray(low + (row - j) * (high - low))


def photographs(program: str, folder: Path, out: Path) -> None:
    study = folder / "study.toml"
    study.write_text(study.read_text().replace("size = 4", "size = 2.5"))
    pixel, mouth = 0.25, (191.5, 411.5)
    places = grid(np.arange(170.5, 270), np.arange(0.5, 100))
    in_notch = (abs(places[:, 0] - 220) < 2) & (places[:, 1] < 30)
    cmod = np.linspace(0, 1, 49)[1:] ** 1.5 * 0.16
    field, force = filmed(program, study, places[~in_notch], "cmod", cmod[7::8], "E=32000 ft=3.2 Gf=0.09")
    curve = np.genfromtxt(folder / "out/beam.csv", delimiter=",", names=True)
    random = np.random.default_rng(1)
    load = np.interp([0, *cmod], curve["cmod"], curve["force"]) + random.normal(0, 0.003 * force.max(), 49)
    write_record(out / "record.csv", "Time [s],Load [kN]", np.linspace(0, 180, 49), -load / 1000)

    x, y = speckle.pixels(384, 424)
    for number, moved in enumerate([0 * field[0], *field]):
        table = np.zeros((len(places), 2))
        table[~in_notch] = moved
        sheets = table.reshape(100, 100, 2) / pixel * [1, -1]
        sheets[:30, 48:50], sheets[:30, 50:52] = sheets[:30, 47:48], sheets[:30, 52:53]
        shake = random.normal(0, [0.7, 0.7, 1e-3]) * (number > 0)

        def motion(x: Array, y: Array, sheets: Array = sheets, shake: Array = shake) -> tuple[Array, Array]:
            column, row = 49.5 + pixel * (x - mouth[0]), pixel * (mouth[1] - y) - 0.5
            u, v = (interpolated(sheets[:, :, axis], column, row) for axis in (0, 1))
            return u + shake[0] - shake[2] * (y + v), v + shake[1] + shake[2] * (x + u)

        old_x, old_y = speckle.origins(x, y, motion)
        across, up = abs(old_x - mouth[0]), mouth[1] - old_y
        depth = np.minimum(np.minimum(up, 100 / pixel - up), np.maximum(across - 1.5 / pixel, up - 30 / pixel))
        grey = 0.08 + (speckle.pattern(old_x, old_y) - 0.08) * (1 + np.tanh(depth)) / 2
        noisy = np.clip(np.rint(255 * grey + random.normal(0, 1.5, grey.shape)), 0, 255)
        Image.fromarray(noisy.astype(np.uint8)).save(out / f"beam-{number}.jpg", quality=90, optimize=True)


def main(program: str, examples: list[str]) -> None:
    for name, make in {"cube-dic": cube, "steel-virtual-fields": steel, "photographs": photographs}.items():
        if name in examples or not examples:
            with tempfile.TemporaryDirectory() as folder:
                make(program, shutil.copytree(INPUT / name, Path(folder) / name), INPUT / name)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
