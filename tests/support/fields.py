"""Tables of displacements whose motion has a closed form."""

import numpy as np


def lattice(left, right, bottom, top, spacing):
    """Places as x + iy, half a spacing inside the edges."""
    x, y = np.arange(left + spacing / 2, right, spacing), np.arange(bottom + spacing / 2, top, spacing)
    return (x + 1j * y[:, None]).ravel()


def write_frames(path, places, frames, header="frame,x,y,u,v"):
    rows = [
        (number, at.real, at.imag, moved.real, moved.imag)
        for number, frame in enumerate(frames, 1)
        for at, moved in zip(places, frame, strict=True)
    ]
    np.savetxt(path, rows, "%.12g", ",", header=header, comments="")


def stretched(places, along, across):
    return across * places.real + 1j * along * places.imag


def with_rigid_motion(places, frames, angle):
    """Each frame is shifted, and turned further than the last."""
    return [(places + moved) * np.exp(1j * angle * i) + (0.4 - 0.7j) * i - places for i, moved in enumerate(frames, 1)]


def estimates(output):
    return {name: parameter["estimate"] for name, parameter in output.result["parameters"].items()}
