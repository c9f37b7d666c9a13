"""Meshes in the format of Abaqus and CalculiX, against closed forms and against CalculiX."""

import itertools
import shutil
import subprocess

import numpy as np
import pytest
from support.meshes import CUBE, SIX

# Abaqus's order: the corners of the elements in a unit cube, and the pairs of corners whose middles follow.
EDGES_OF_BRICK = ["01", "12", "23", "30", "45", "56", "67", "74", "04", "15", "26", "37"]
ELEMENTS = {
    "CPS3": ([(0, 1, 2), (0, 2, 3)], []),
    "CPS4R": ([range(4)], []),
    "CPS6M": ([(0, 1, 2), (0, 2, 3)], ["01", "12", "20"]),
    "CPS8": ([range(4)], EDGES_OF_BRICK[:4]),
    "C3D4": (SIX, []),
    "C3D8": ([range(8)], []),
    "C3D10": (SIX, ["01", "12", "20", "03", "13", "23"]),
    "C3D20": ([range(8)], EDGES_OF_BRICK),
}
STUDY = """
materials.m = {{ law = "elastic", E = 30000, nu = 0.2 }}
[experiments.block]
model = "fe"
{analysis}
mesh = {{ file = "block.inp" }}
regions = {{ body = "m" }}
supports = {supports}
load = {{ group = "{loaded}", direction = "+x", spread = "even" }}
loading = {{ channel = "displacement", to = 0.01 }}
"""
PLANE = 'analysis = "plane-stress"\nthickness = 10'
ROLLERS = '[{ group = "x0", fix = ["x"] }, { group = "y0", fix = ["y"] }]'


def lines_of(numbers):
    """At most sixteen numbers a line."""
    return ",\n".join(", ".join(map(str, numbers[first : first + 16])) for first in range(0, len(numbers), 16))


def block(kind, counts=(2, 2, 1)):
    """The cards of a block of 20 x 10 x 10 mm with elements of two heights. The node sets x0, y0, z0 and x1 are its faces."""
    cells, middles = ELEMENTS[kind]
    places, elements = {}, []
    for origin, corners in itertools.product(np.ndindex(*counts), cells):
        points = [np.add(origin, CUBE[corner]) / counts for corner in corners]
        points = [np.array([20 * x, 10 * y**2, 10 * z]) for x, y, z in points]
        points += [(points[int(a)] + points[int(b)]) / 2 for a, b in middles]
        elements.append([places.setdefault(tuple(map(float, point)), len(places) + 1) for point in points])
    lines = ["*Node, nset=nodes", *(f"{node}, {x}, {y}, {z}" for (x, y, z), node in places.items())]
    lines += [f"*Element, type={kind}, elset=Body", *(lines_of([n, *own]) for n, own in enumerate(elements, 1))]
    for name, axis, value in [("X0", 0, 0), ("Y0", 1, 0), ("Z0", 2, 0), ("X1", 0, 20)]:
        lines += [f"*Nset, nset={name}", lines_of([node for place, node in places.items() if place[axis] == value])]
    return "\n".join(lines) + "\n"


def block_study(mesofit, cards, analysis=PLANE, supports=ROLLERS, loaded="x1", more=""):
    (mesofit.folder / "block.inp").write_text(cards)
    (mesofit.folder / "study.toml").write_text(STUDY.format(analysis=analysis, supports=supports, loaded=loaded) + more)
    return "study.toml"


def last_row(mesofit, study):
    return {name: float(value) for name, value in mesofit.run("simulate", study).table("block")[-1].items()}


@pytest.mark.parametrize("kind", ELEMENTS)
def test_an_even_load_on_a_node_set_gives_a_uniform_stress(mesofit, kind):
    keys = {}
    if kind.startswith("C3D"):
        keys = {"analysis": 'analysis = "3d"', "supports": ROLLERS[:-1] + ', { group = "z0", fix = ["z"] }]'}
    force = last_row(mesofit, block_study(mesofit, block(kind), **keys))["force"]
    assert force == pytest.approx(30000 * 100 * 0.01 / 20, rel=1e-5)


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
@pytest.mark.parametrize(("kind", "faces"), [("C3D10", 4), ("C3D20", 6)])
def test_nodes_and_faces_are_numbered_as_calculix_has_them(mesofit, kind, faces):
    """A pressure on one face after another, of a clamped block. Its resultant must lie where CalculiX puts it."""
    element = 4 if kind == "C3D20" else 22
    for face in range(1, faces + 1):
        cards = block(kind) + f"*Surface, name=Pressed\n{element}, S{face}\n"
        job = cards + "*Material, name=M\n*Elastic\n30000, 0.2\n*Solid Section, elset=Body, material=M\n*Boundary\n"
        job += f"X0, 1, 3\n*Step\n*Static\n*Dload\n{element}, P{face}, 1\n"
        job += "*Node Print, nset=nodes\nRF\n*End Step\n"
        (mesofit.folder / "job.inp").write_text(job)
        subprocess.run(["ccx", "job"], cwd=mesofit.folder, capture_output=True, check=True)
        forces = np.loadtxt(mesofit.folder / "job.dat", skiprows=2)
        places = np.array([line.split(",")[1:] for line in cards.splitlines()[1 : len(forces) + 1]], float)
        sizes = np.linalg.norm(forces[:, 1:], axis=1) * (places[:, 0] > 0)
        centre = sizes @ places / sizes.sum() if kind == "C3D10" else places[sizes > 1e-3].mean(axis=0)

        # Under a uniform stress, the mean displacement of a face is that of its centre.
        gauges = "".join(f'gauges.{axis} = {{ at = "pressed", direction = "{axis}" }}\n' for axis in "xyz")
        supports = ROLLERS[:-1] + ', { group = "z0", fix = ["z"] }]'
        row = last_row(mesofit, block_study(mesofit, job, 'analysis = "3d"', supports, more=gauges))
        assert [row[axis] for axis in "xyz"] == pytest.approx(centre * [1, -0.2, -0.2] * 0.01 / 20, abs=1e-7)


def two_instances(second, tie="*Tie, name=Joint\nJoint-B, Joint-A\n"):
    """Two blocks end to end. The second is turned by half a turn, so that its face x1 meets the first one's."""
    parts = f"*Part, name=One\n{block('CPS8')}*End Part\n*Part, name=Two\n{second}*End Part\n"
    instances = "*Instance, name=A, part=One\n*End Instance\n"
    instances += "*Instance, name=B, part=Two\n20, 0, 0\n30, 0, 0, 30, 1, 0, 180\n*End Instance\n"
    surfaces = "".join(f"*Surface, type=NODE, name=Joint-{name}\n{name}.X1, 1.\n" for name in "AB")
    return f"{parts}*Assembly, name=All\n{instances}{surfaces}{tie}*End Assembly\n"


def test_tied_instances_act_as_one_body_and_each_error_on_the_way_has_a_remedy_that_works(mesofit):
    def complaint(cards, supports):
        return mesofit("check", block_study(mesofit, cards, supports=supports, loaded="B.x0"), status=2).stderr

    cards = two_instances(block("CPS8"))
    assert 'several instances have a set "x0"; name one of "A.X0", "B.X0"' in complaint(cards, ROLLERS)
    supports = ROLLERS.replace("x0", "A.X0").replace("y0", "A.Y0")
    assert "tied surfaces do not match at (20, " in complaint(two_instances(block("CPS8", (2, 3, 1))), supports)
    assert "a support is missing" in complaint(two_instances(block("CPS8"), tie=""), supports)
    force = last_row(mesofit, block_study(mesofit, cards, supports=supports, loaded="B.x0"))["force"]
    assert force == pytest.approx(30000 * 100 * 0.01 / 40, rel=1e-5)


def test_axisymmetric_elements_make_a_ring(mesofit):
    study = block_study(
        mesofit, block("CPS8").replace("CPS8", "CAX8R") + "*Surface, name=Top\n2, S3\n4, S3\n", loaded="top"
    )
    edits = [(PLANE, 'analysis = "axisymmetric"'), ('"+x"', '"+y"')]
    force = last_row(mesofit, mesofit.copy(mesofit.folder / study, *edits))["force"]
    assert force == pytest.approx(30000 * np.pi * 20**2 * 0.01 / 10, rel=1e-5)


def test_a_change_in_an_included_file_is_simulated_anew(mesofit):
    study = block_study(mesofit, "** The mesh\n*INCLUDE, INPUT=mesh/all.msh\n")
    edit = ("materials.m = {", "parameters.E = { min = 1, max = 2 }\nmaterials.m = {"), ("E = 30000", 'E = "E"')
    study = mesofit.copy(mesofit.folder / study, *edit)
    assert "block.inp:2" in mesofit("check", study, status=2).stderr
    (mesofit.folder / "mesh").mkdir()
    for kind, reused in (("CPS3", 0), ("CPS3", 2), ("CPS8", 0)):
        (mesofit.folder / "mesh/all.msh").write_text(block(kind))
        assert mesofit.run("sample", study, "--samples", 2, "--jobs", 1).result["simulations"]["reused"] == reused
