"""Structured meshes in Gmsh's format 2.2."""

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

    sections = {
        "PhysicalNames": [f'{dimension} {tag} "{name}"' for tag, (dimension, name) in enumerate(GROUPS, 1)],
        "Nodes": [f"{tag} {x} {y} 0" for tag, (x, y) in enumerate(nodes, 1)],
        "Elements": [
            f"{tag} {kind} 2 {group} {group} " + " ".join(str(node + 1) for node in own)
            for tag, (kind, group, own) in enumerate(elements, 1)
        ],
    }
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
    for name, items in sections.items():
        lines += [f"${name}", str(len(items)), *items, f"$End{name}"]
    return "\n".join(lines) + "\n"
