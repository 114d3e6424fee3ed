"""Prints what meshio finds in each VTU file named."""

import json
import sys

import meshio
import numpy

# The three corners next to the first, which span a positive volume in meshio's order.
NEIGHBOURS = {"tetra": [1, 2, 3], "hexahedron": [1, 3, 4]}


def inverted(mesh: meshio.Mesh, block: meshio.CellBlock) -> int:
    if block.type not in NEIGHBOURS:
        return 0
    edges = mesh.points[block.data[:, NEIGHBOURS[block.type]]] - mesh.points[block.data[:, :1]]
    return int((numpy.linalg.det(edges) <= 0).sum())


def describe(path: str) -> dict[str, object]:
    mesh = meshio.read(path, file_format="vtu")
    return {
        "cells": {block.type: len(block.data) for block in mesh.cells},
        "inverted": sum(inverted(mesh, block) for block in mesh.cells),
        "pointData": {name: values.tolist() for name, values in mesh.point_data.items()},
        "cellData": {name: numpy.concatenate(blocks).tolist() for name, blocks in mesh.cell_data.items()},
    }


print(json.dumps([describe(path) for path in sys.argv[1:]]))
