"""Formulas that are hard to fit, with exact data, wide bounds and no start."""

from dataclasses import dataclass

import numpy as np


@dataclass
class Problem:
    formula: str
    # By name: the true value, and its bounds.
    parameters: dict
    x: np.ndarray

    @property
    def truth(self):
        return np.array([value for value, _, _ in self.parameters.values()])

    @property
    def bounds(self):
        return [(low, high) for _, low, high in self.parameters.values()]

    def __call__(self, values):
        names = {name: getattr(np, name) for name in ("exp", "sin", "cos", "sqrt")}
        with np.errstate(all="ignore"):
            return eval(self.formula.replace("^", "**"), names | dict(zip(self.parameters, values), x=self.x))

    def write(self, folder, noise=0.0, seed=0, extra=""):
        """A study with its data. `noise` is a standard deviation, or the errors themselves."""
        errors = noise * np.random.default_rng(seed).normal(size=len(self.x)) if np.isscalar(noise) else noise
        np.savetxt(folder / "data.csv", np.c_[self.x, self(self.truth) + errors], delimiter=",", header="x,y")
        ranges = "".join(
            f"{name} = {{ min = {low}, max = {high} }}\n" for name, (_, low, high) in self.parameters.items()
        )
        (folder / "study.toml").write_text(
            f'[parameters]\n{ranges}[experiments.test]\nmodel = "formula"\nchannels = {{ y = "{self.formula}" }}\n'
            f'[[experiments.test.curves]]\nx = "x"\ny = "y"\nfile = "data.csv"\npoints = "all"\n{extra}'
        )
        return "study.toml"

    def has_four_digits(self, values):
        return bool(np.all(np.abs(np.array(values) / self.truth - 1) < 1e-4))


PROBLEMS = {
    "a modulus in Pa and a strain": Problem(
        "E * x * exp(-(x / e0)^n)",
        {"E": (3.1e9, 1e6, 1e12), "e0": (1.7e-5, 1e-8, 1e-2), "n": (1.6, 0.5, 6)},
        np.linspace(1e-6, 6e-5, 40),
    ),
    "the same with bounds from zero": Problem(
        "E * x * exp(-(x / e0)^n)",
        {"E": (3.1e9, 0, 1e12), "e0": (1.7e-5, 0, 1), "n": (1.6, 0.5, 6)},
        np.linspace(1e-6, 6e-5, 40),
    ),
    "Meyer's thermistor": Problem(
        "a * exp(b / (x + c))",
        {"a": (5.61e-3, 1e-6, 10), "b": (6181, 100, 1e5), "c": (345.2, 10, 5000)},
        np.linspace(50, 125, 16),
    ),
    "Lanczos's three exponentials": Problem(
        "a * exp(-k * x) + b * exp(-(k + l) * x) + c * exp(-(k + l + m) * x)",
        {
            "a": (0.0951, 0, 10),
            "b": (0.8607, 0, 10),
            "c": (1.5576, 0, 10),
            "k": (1, 0.01, 50),
            "l": (2, 0.01, 50),
            "m": (2, 0.01, 50),
        },
        np.linspace(0, 1.15, 24),
    ),
    "Bennett's power law": Problem(
        "a * (b + x)^(-1 / c)",
        {"a": (-2523.5, -1e4, -10), "b": (46.74, 1, 500), "c": (0.9322, 0.1, 5)},
        np.linspace(7.4, 13, 60),
    ),
    "a ratio of polynomials": Problem(
        "(a + b * x + c * x^2) / (1 + d * x + e * x^2)",
        {
            "a": (1.67, -100, 100),
            "b": (-0.139, -10, 10),
            "c": (2.6e-3, -1, 1),
            "d": (-1.72e-3, -1, 1),
            "e": (2.17e-5, -1, 1),
        },
        np.linspace(10, 370, 50),
    ),
    "a damped oscillation": Problem(
        "a * exp(-d * x) * sin(w * x + p)",
        {"a": (2.3e9, 1e6, 1e11), "d": (0.21, 0.001, 10), "w": (17.3, 0.1, 60), "p": (1.1, 0, 6.28)},
        np.linspace(0, 6, 200),
    ),
    "two frequencies": Problem(
        "a * sin(v * x) + b * cos(w * x)",
        {"a": (1.3, 0, 10), "v": (7.7, 0, 40), "b": (0.6, 0, 10), "w": (23.1, 0, 40)},
        np.linspace(0, 5, 150),
    ),
    "a narrow peak on a slope": Problem(
        "a * exp(-((x - m) / s)^2) + b * x",
        {"a": (4e-5, 1e-8, 1e-2), "m": (731, 0, 1000), "s": (6, 0.5, 200), "b": (2e-8, 1e-12, 1e-4)},
        np.linspace(0, 1000, 300),
    ),
}
