"""Structured meshes in Gmsh's format 2.2."""

import numpy as np

# Gmsh's number of each kind, and the nodes of the cells in one square of a grid that has three nodes a side.
KINDS = {
    "triangle3": (2, [[0, 2, 8], [0, 8, 6]]),
    "triangle6": (9, [[0, 2, 8, 1, 5, 4], [0, 8, 6, 4, 7, 3]]),
    "quadrilateral4": (3, [[0, 2, 8, 6]]),
    "quadrilateral8": (16, [[0, 2, 8, 6, 1, 5, 7, 3]]),
    "quadrilateral9": (10, [[0, 2, 8, 6, 1, 5, 7, 3, 4]]),
}
GROUPS = [(0, "pin"), (1, "left"), (1, "right"), (2, "body"), (2, "middle")]


def bar(kind, length, height, columns, rows, moved=lambda x, y: (x, y)):
    """Along x. Its middle column of cells is the group `middle`, and the others are `body`."""
    number, cells = KINDS[kind]
    stride = 2 * columns + 1
    nodes = [
        moved(length * i / (2 * columns), height * j / (2 * rows)) for j in range(2 * rows + 1) for i in range(stride)
    ]
    elements = [(15, 1, [0])]
    for row in range(rows):
        for group, i in ((2, 0), (3, stride - 1)):
            edge = [(2 * row + j) * stride + i for j in (0, 2, 1)]
            elements.append((8, group, edge) if len(cells[0]) > 4 else (1, group, edge[:2]))
        for column in range(columns):
            square = [(2 * row + j) * stride + 2 * column + i for j in range(3) for i in range(3)]
            elements += [(number, 5 if column == columns // 2 else 4, [square[n] for n in cell]) for cell in cells]

    return msh(GROUPS, [(x, y, 0) for x, y in nodes], elements)


def msh(groups, nodes, elements):
    """`elements` are Gmsh's type, the group's number from 1, and the nodes from 0."""
    sections = {
        "PhysicalNames": [f'{dimension} {tag} "{name}"' for tag, (dimension, name) in enumerate(groups, 1)],
        "Nodes": [f"{tag} {x} {y} {z}" for tag, (x, y, z) in enumerate(nodes, 1)],
        "Elements": [
            f"{tag} {kind} 2 {group} {group} " + " ".join(str(node + 1) for node in own)
            for tag, (kind, group, own) in enumerate(elements, 1)
        ],
    }
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
    for name, items in sections.items():
        lines += [f"${name}", str(len(items)), *items, f"$End{name}"]
    return "\n".join(lines) + "\n"


# Gmsh's numbers of each kind and of its faces, the corners of the cells in a unit cube, and whose middles follow.
CUBE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
SIX = [(0, 1, 2, 6), (0, 2, 3, 6), (0, 3, 7, 6), (0, 7, 4, 6), (0, 4, 5, 6), (0, 5, 1, 6)]
EDGES = ["01", "03", "04", "12", "15", "23", "26", "37", "45", "47", "56", "67"]
SOLIDS = {
    "tetrahedron4": (4, 2, SIX, [], []),
    "tetrahedron10": (11, 9, SIX, ["01", "12", "02", "03", "23", "13"], ["01", "12", "20"]),
    "hexahedron8": (5, 3, [range(8)], [], []),
    "hexahedron20": (17, 16, [range(8)], EDGES, ["01", "12", "23", "30"]),
    "hexahedron27": (
        12,
        10,
        [range(8)],
        [*EDGES, "02", "05", "07", "16", "27", "46", "06"],
        ["01", "12", "23", "30", "02"],
    ),
}


def block(kind, size, counts, moved=lambda x, y, z: (x, y, z)):
    """Its faces are `left`, `bottom`, `back` and `right`, and its layers across x are `body` but for one `middle`."""
    number, of_face, cells, middles, middles_of_face = SOLIDS[kind]
    places = {}

    def element(kind, group, origin, corners, pairs):
        points = [np.add(origin, CUBE[corner]) for corner in corners]
        points += [(points[int(a)] + points[int(b)]) / 2 for a, b in pairs]
        return kind, group, [places.setdefault(tuple(map(float, point)), len(places)) for point in points]

    elements = []
    for origin in np.ndindex(*counts):
        elements += [element(number, 6 if origin[0] == counts[0] // 2 else 5, origin, cell, middles) for cell in cells]
        sides = [(origin[0] == 0, "0374"), (origin[1] == 0, "0451"), (origin[2] == 0, "0123")]
        for group, (is_outside, face) in enumerate([*sides, (origin[0] == counts[0] - 1, "1265")], 1):
            a, b, c, d = map(int, face)
            for corners in ([(a, b, c), (a, c, d)] if len(cells) > 1 else [(a, b, c, d)]) if is_outside else []:
                elements.append(element(of_face, group, origin, corners, middles_of_face))
    groups = [(2, "left"), (2, "bottom"), (2, "back"), (2, "right"), (3, "body"), (3, "middle")]
    return msh(groups, [moved(*np.multiply(place, size) / counts) for place in places], elements)
