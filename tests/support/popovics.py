"""Popovics's curve of concrete in compression, as a formula whose data have errors of known kinds."""

import numpy as np

RANGES = {"fc": (25, 55), "e0": (1.6, 2.8), "n": (2, 4.5)}
TRUTH = {"fc": 40, "e0": 2.2, "n": 3}
FORMULA = "fc * n * (strain / e0) / (n - 1 + (strain / e0)^n)"
END = 6


def stress(strain, fc, e0, n):
    return fc * n * (strain / e0) / (n - 1 + (strain / e0) ** n)


def strains(count=20):
    return np.linspace(END / count, END, count)


def random_truth(random):
    return {name: random.uniform(*bounds) for name, bounds in RANGES.items()}


def gaussian_process(strain, random):
    """Of unit variance, with the kernel exp(-d² / 2 l²) and l a fifth of the range, from random waves."""
    waves, phases = random.normal(0, 5 / END, 200), random.uniform(0, 2 * np.pi, 200)
    return np.cos(np.outer(strain, waves) + phases).sum(axis=1) / 10


def three_sines(strain, random):
    """With a root mean square of exactly one."""
    error = sum(random.normal() * np.sin(k * np.pi * strain / END + random.uniform(0, 2 * np.pi)) for k in (1, 2, 3))
    return error / np.sqrt(np.mean(error**2))


def write_curve(path, strain, values):
    np.savetxt(path, np.c_[strain, values], delimiter=",", header="strain,stress", comments="")


def experiment(file='"data.csv"', keys="noise = 0.4", name="test", formula=FORMULA, role="fit", points='"all"'):
    return (
        f'[experiments.{name}]\nrole = "{role}"\nmodel = "formula"\nchannels = {{ stress = "{formula}" }}\n'
        f'[[experiments.{name}.curves]]\nx = "strain"\ny = "stress"\npoints = {points}\n'
        + (f"file = {file}\n" if file else f"range = [0.3, {END}]\n")
        + f"{keys}\n"
    )


def write_study(mesofit, *tables, model_error="auto", ranges=RANGES, name="study.toml"):
    parameters = "".join(f"{key} = {{ min = {low}, max = {high} }}\n" for key, (low, high) in ranges.items())
    (mesofit.folder / name).write_text(
        f'[parameters]\n{parameters}[inference]\nmodel_error = "{model_error}"\n' + "".join(tables or [experiment()])
    )
    return name


def intervals(result):
    return {name: parameter["interval"] for name, parameter in result["parameters"].items()}


def widths(result):
    return np.array([high - low for low, high in intervals(result).values()])
