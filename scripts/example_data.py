"""Writes the simulated measurements of the examples in input/, from the values that their study files name.

Usage: example_data.py MESOFIT
"""

import csv
import itertools
import math
import random
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from bisect import bisect_left
from pathlib import Path

INPUT = Path(__file__).resolve().parent.parent / "input"
Rows = list[tuple[float, float]]
POINT_EXAMPLES = {
    "triaxial": "E=28000 k1=2e-4 k2=150 c10=0.9",
    "biaxial": "E=31000 fc=32 ratio=1.16 kappa=0.0012 psi=25",
    "hrbm-stages": "E=30000 K_lock=18000 Cv1=-60 Cv2=9000 Cv3=1.5e5 Cv4=8e6 Cs1=0.9 Cs2=-0.005 Cs4=400 Cs5=1.5 Cd1=55 "
    "Cd2=0.002 Cd3=0.01 Cd4=40 Cd6=0.28 Cn1=3.4 Cn2=3.5e-4 Cn3=8e-4",
}


def all_channels(
    program: str, example: str, seed: int, values: str, keys: dict[str, str] | None = None
) -> dict[str, list[dict[str, str]]]:
    """The experiments of the example, run without their data, and with other values for `keys`.

    With `values`, as in "E=1 ft=2", they run more finely.
    """
    with tempfile.TemporaryDirectory() as folder:
        study = shutil.copytree(INPUT / example, Path(folder) / example) / "study.toml"
        finely = "[solver]\naccuracy = 0.1\n" if values else ""
        text = re.sub(r"(?m)^(file|columns|loops) = .*\n", "", study.read_text())
        for key, value in (keys or {}).items():
            text = re.sub(rf"(?m)^{key} = .*", f"{key} = {value}", text)
        study.write_text(text + finely)
        settings = [f"--set={value}" for value in values.split()]
        subprocess.run([program, "simulate", study, "--seed", str(seed), "--out", folder, *settings], check=True)
        return {file.stem: list(csv.DictReader(file.read_text().splitlines())) for file in Path(folder).glob("*.csv")}


def simulated(program: str, example: str, seed: int, x: str, y: str, experiment: str = "", values: str = "") -> Rows:
    runs = all_channels(program, example, seed, values)
    return [(float(row[x]), float(row[y])) for row in runs[experiment or next(iter(runs))]]


def recorded(curve: Rows, rows: int, noise_share: float, seed: int | str) -> Rows:
    """The curve as a machine would log it: slowly at first, and with noise."""
    generator = random.Random(seed)
    noise = noise_share * max(abs(y) for _, y in curve)
    result = [(0.0, 0.0)]
    for row in range(1, rows + 1):
        x = curve[-1][0] * (row / rows) ** 2
        after = bisect_left(curve, (x, -math.inf))
        (x0, y0), (x1, y1) = curve[after - 1], curve[after]
        result.append((x, y0 + (y1 - y0) * (x - x0) / (x1 - x0) + generator.gauss(0, noise)))
    return result


def write(path: Path, header: str, rows: Rows) -> None:
    path.write_text(header + "\n" + "".join(f"{x:.5g},{y:.4f}\n" for x, y in rows), encoding="utf-8")


def write_point_tests(program: str, example: str, values: str) -> None:
    """A file for each experiment, with the channels that its curves compare. All have one x, which may fall."""
    study = tomllib.loads((INPUT / example / "study.toml").read_text())
    for name, rows in all_channels(program, example, 1, values).items():
        curves = study["experiments"][name]["curves"]
        x = curves[0]["x"]
        sign = math.copysign(1, float(rows[-1][x]))
        columns: dict[str, list[float]] = {}
        for y in (curve["y"] for curve in curves):
            logged = recorded([(sign * float(row[x]), float(row[y])) for row in rows], 40, 0.01, f"{name} {y}")
            columns |= {x: [sign * point[0] + 0.0 for point in logged], y: [point[1] for point in logged]}
        lines = [",".join(f"{value:.5g}" for value in row) for row in zip(*columns.values(), strict=True)]
        (INPUT / example / f"{name}.csv").write_text("\n".join([",".join(columns), *lines, ""]))


def machine_export(curve: Rows) -> str:
    """The curve as the crosshead of a machine sees it that pushes downwards, and has to seat first."""
    generator = random.Random(1)
    compliance, seating, seating_force, start = 4e-6, 0.02, 250, 41.3
    lines = [
        "Prüfung;Dreipunktbiegung",
        "Probe;B-17 (simuliert)",
        "Breite;100;mm",
        "",
        "Zeit;Traverse;Prüfkraft",
        "s;mm;kN",
    ]
    for row, (x, y) in enumerate(recorded(curve, 400, 0, 1)):
        travel = x + compliance * y + seating * (1 - math.exp(-y / seating_force) if x < 0.02 else 1)
        cells = (
            f"{row / 2:.1f};{start - travel + generator.gauss(0, 4e-4):.4f};{-(y + generator.gauss(0, 10)) / 1e3:.4f}"
        )
        lines.append(cells.replace(".", ","))
    return "\n".join([*lines, "", "Ende der Messung", ""])


def beam_curve(program: str, example: str, values: str, keys: dict[str, str]) -> Rows:
    return [
        (float(row["cmod"]), float(row["force"])) for row in all_channels(program, example, 1, values, keys)["beam"]
    ]


def write_plain_beams(program: str) -> None:
    constants = ("E=33500 ft=3.5 Gf=0.105", "E=32000 ft=3.3 Gf=0.11", "E=33500 ft=3.4 Gf=0.115")
    for number, values in enumerate(constants, 1):
        curve = beam_curve(program, "plain-beam", values, {"softening": '"hordijk"'})
        lines = [
            "Test:\tThree-point bending",
            f"Specimen:\tB{number} (simulated)",
            "",
            "Time\tClip gauge\tLoad",
            "s\tµm\tkN",
        ]
        rows = enumerate(recorded(curve, 250, 0.003, number))
        lines += [f"{2 * row:.1f}\t{1e3 * x:.2f}\t{y / 1e3:.4f}" for row, (x, y) in rows]
        (INPUT / "plain-beam" / f"b{number}.txt").write_text("\n".join([*lines, ""]), encoding="utf-8")


def write_two_sizes(program: str) -> None:
    for name, values in (("small", "E=33000 ft=3.4 Gf=0.11"), ("large", "E=32500 ft=3.2 Gf=0.105")):
        rows = all_channels(program, "next-size", 1, values, {"softening": '"hordijk"', "role": '"fit"'})[name]
        curve = [(float(row["cmod"]), float(row["force"])) for row in rows]
        write(INPUT / "next-size" / f"{name}.csv", "cmod [mm],force [N]", recorded(curve, 150, 0.005, len(curve)))


def write_fibre_beams(program: str) -> None:
    """The beams are a little askew, so that their two sides differ."""
    for number, fibres in enumerate((0.9, 1, 1.1), 1):
        stresses = [0.5, *(round(fibres * stress, 3) for stress in (0.27, 0.36, 0.2))]
        table = f'{{ shape = "table", openings = [0.02, 0.08, 0.8, 3.5], stresses = {stresses} }}'
        curve = beam_curve(program, "fibre-beam", "E=35000 ft=3.2", {"softening": table})
        lines = [
            f"# Beam F{number} (simulated)",
            "Time [s],Cell left [kN],Cell right [kN],CMOD front [mm],CMOD back [mm]",
        ]
        for row, (x, y) in enumerate(recorded(curve, 300, 0.003, number)):
            lines.append(f"{4 * row},{0.47e-3 * y:.4f},{0.53e-3 * y:.4f},{1.06 * x:.5f},{0.94 * x:.5f}")
        (INPUT / "fibre-beam" / f"f{number}.csv").write_text("\n".join([*lines, ""]))


def write_loops(program: str) -> None:
    loading = '{ channel = "cmod", to = [0.05, 0.01, 0.1, 0.02, 0.17, 0.04, 0.25] }'
    curve = beam_curve(program, "unloading-loops", "E=30000 ft=3 Gf=0.1", {"loading": loading})
    # A machine logs at even steps of its travel, whichever way that goes.
    generator = random.Random(1)
    rows = [(0.0, 0.0)]
    for (x0, y0), (x1, y1) in itertools.pairwise(curve):
        grid = range(math.ceil(1e3 * min(x0, x1) - 1e-6), math.floor(1e3 * max(x0, x1) + 1e-6) + 1)
        for x in (step / 1e3 for step in (grid if x1 > x0 else reversed(grid))):
            if x != rows[-1][0]:
                rows.append((x, y0 + (y1 - y0) * (x - x0) / (x1 - x0) + generator.gauss(0, 3)))
    write(INPUT / "unloading-loops" / "measured.csv", "cmod [mm],force [N]", rows)


def main(program: str) -> None:
    write_plain_beams(program)
    write_two_sizes(program)
    write_fibre_beams(program)
    write_loops(program)

    for example, rows in (("tension", 120), ("fine-aggregates", 240)):
        tension = simulated(program, example, 101, "displacement", "stress")
        write(INPUT / example / "measured.csv", "displacement [mm],stress [MPa]", recorded(tension, rows, 0.01, 1))

    for number in (1, 2, 3):
        beam = recorded(simulated(program, "beam", 100 + number, "cmod", "force"), 120, 0.01, number)
        write(INPUT / "beam" / f"beam-{number}.csv", "CMOD [µm],Load [kN]", [(1e3 * x, y / 1e3) for x, y in beam])

    for test, x, unit in (("tension", "displacement", " [mm]"), ("cube", "strain", "")):
        curve = simulated(program, "two-tests", 101, x, "stress", test)
        write(INPUT / "two-tests" / f"{test}.csv", f"{x}{unit},stress [MPa]", recorded(curve, 80, 0.01, 1))

    steel = recorded(simulated(program, "calculix", 1, "displacement", "force"), 60, 0.005, 1)
    write(INPUT / "calculix" / "measured.csv", "displacement [mm],force [N]", steel)

    for depth in ("d80", "d160", "d320"):
        beam = simulated(program, "size-effect", 1, "cmod", "force", depth, "lc=40 kappa0=3e-5 At=0.95 Bt=9000")
        write(INPUT / "size-effect" / f"{depth}.csv", "cmod [mm],force [N]", recorded(beam, 150, 0, 1))

    beam = simulated(program, "machine-export", 1, "displacement", "force", values="E=32000 ft=3.2 Gf=0.09")
    (INPUT / "machine-export" / "export.txt").write_text(machine_export(beam), encoding="utf-8")

    for example, values in POINT_EXAMPLES.items():
        write_point_tests(program, example, values)

    generator = random.Random(1)
    modulus, strength, softening_strain = 31000, 2.8, 3e-4
    bar = []
    for row in range(1, 26):
        strain = 1e-3 * (row / 25) ** 1.5
        stress = min(modulus * strain, strength * math.exp((strength / modulus - strain) / softening_strain))
        bar.append((strain, stress + generator.gauss(0, 0.04)))
    write(INPUT / "softening-bar" / "measured.csv", "strain,stress [MPa]", bar)


if __name__ == "__main__":
    main(sys.argv[1])
