"""Photographs of a speckled surface whose motion is known exactly.

The pattern is a sum of Gaussian dots, and each pixel takes its value at the material point that has moved there. So no
interpolation has a part in the images.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Motion = Callable[[Array, Array], tuple[Array, Array]]


def origins(x: Array, y: Array, motion: Motion, rounds: int = 30) -> tuple[Array, Array]:
    """Where the points were that a displacement field has brought to (x, y). Its gradient must be below one."""
    old_x, old_y = x, y
    for _ in range(rounds):
        u, v = motion(old_x, old_y)
        old_x, old_y = x - u, y - v
    return old_x, old_y


def pattern(x: Array, y: Array, seed: int = 1, radius: float = 1.7) -> Array:
    """The grey level, from 0 to 1. A dot, exp(-r^2 / radius^2), lies anywhere in each square of a lattice."""
    cell, period = 2.2 * radius, 509
    places = np.random.default_rng(seed).random((2, period, period))
    column, row = np.floor(x / cell).astype(int), np.floor(y / cell).astype(int)
    total = np.zeros_like(x)
    for i in range(-2, 3):
        for j in range(-2, 3):
            across, down = places[:, (column + i) % period, (row + j) % period]
            total += np.exp(-((x - cell * (column + i + across)) ** 2 + (y - cell * (row + j + down)) ** 2) / radius**2)
    return np.asarray(0.9 - 0.8 * np.tanh(0.7 * total))


def pixels(width: int, height: int) -> tuple[Array, Array]:
    x, y = np.meshgrid(np.arange(width, dtype=float), np.arange(height, dtype=float))
    return x, y
