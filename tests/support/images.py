"""Speckle images for the tests, and the tables that `mesofit dic` makes of them."""

import numpy as np
import speckle
from PIL import Image


def rendered(motion=None, size=(200, 160), seed=1, radius=1.7):
    x, y = speckle.pixels(*size)
    return speckle.pattern(*(speckle.origins(x, y, motion, 12) if motion else (x, y)), seed, radius)


def shifted(u, v, size=(200, 160), **options):
    x, y = speckle.pixels(*size)
    return speckle.pattern(x - u, y - v, **options)


def save(folder, name, grey, noise=0.0):
    """With eight bits. Returns the name."""
    noisy = 255 * grey + noise * np.random.default_rng(list(name.encode())).standard_normal(grey.shape)
    Image.fromarray(np.clip(np.rint(noisy), 0, 255).astype(np.uint8)).save(folder / name)
    return name


def table(path):
    return np.genfromtxt(path, delimiter=",", names=True)
