"""Times VTK's cell locator and cutter on the cuboids of `workloads.volume`, with the mesh in memory.

Usage: vtk_peer.py COLUMNS ROWS LAYERS X Y X1 Y1 X2 Y2, for a borehole at X, Y and a section along the line.
Positions are from the mesh's first corner. It needs the packages of requirements.txt, and prints JSON.
"""

from __future__ import annotations

import importlib
import json
import resource
import sys
from typing import Any

sys.dont_write_bytecode = True
from harness import seconds  # noqa: E402

# Imported by name, so that the type check needs neither package.
numpy = importlib.import_module("numpy")
core = importlib.import_module("vtkmodules.vtkCommonCore")
data_model = importlib.import_module("vtkmodules.vtkCommonDataModel")
filters = importlib.import_module("vtkmodules.vtkFiltersCore")
arrays = importlib.import_module("vtkmodules.util.numpy_support")


def cuboids(columns: int, rows: int, layers: int) -> Any:
    """An unstructured grid that lists each cell, as the document does."""
    k, j, i = numpy.indices((layers + 1, rows + 1, columns + 1)).reshape(3, -1)
    points = core.vtkPoints()
    points.SetData(arrays.numpy_to_vtk(numpy.column_stack([10.0 * i, 10.0 * j, 2.0 * k]), deep=True))

    row, sheet = columns + 1, (columns + 1) * (rows + 1)
    firsts = numpy.flatnonzero((i < columns) & (j < rows) & (k < layers))
    ring = [0, 1, row + 1, row]
    corners = firsts[:, None] + numpy.array(ring + [corner + sheet for corner in ring])
    cells = data_model.vtkCellArray()
    cells.SetData(8, arrays.numpy_to_vtkIdTypeArray(corners.ravel(), deep=True))

    mesh = data_model.vtkUnstructuredGrid()
    mesh.SetPoints(points)
    mesh.SetCells(data_model.VTK_HEXAHEDRON, cells)
    porosity = numpy.arange(len(firsts)) * 7919 % 3001 / 100
    mesh.GetCellData().SetScalars(arrays.numpy_to_vtk(porosity, deep=True))
    return mesh


def cut(mesh: Any, line: list[float]) -> None:
    x1, y1, x2, y2 = line
    plane = data_model.vtkPlane()
    plane.SetOrigin(x1, y1, 0)
    plane.SetNormal(y1 - y2, x2 - x1, 0)
    cutter = filters.vtkCutter()
    cutter.SetInputData(mesh)
    cutter.SetCutFunction(plane)
    cutter.Update()
    assert cutter.GetOutput().GetNumberOfCells() > 0, "the plane must cut the mesh"


def main() -> None:
    columns, rows, layers = map(int, sys.argv[1:4])
    x, y, *line = map(float, sys.argv[4:])
    mesh = cuboids(columns, rows, layers)
    locator = data_model.vtkStaticCellLocator()
    locator.SetDataSet(mesh)
    build = seconds(locator.BuildLocator, 1)
    found = core.vtkIdList()
    locate = seconds(lambda: locator.FindCellsAlongLine((x, y, 2 * layers + 1), (x, y, -1), 0.0, found), 99)
    assert found.GetNumberOfIds() >= layers, "the line must meet every layer"
    figures = {"build": build, "locate": locate, "cut": seconds(lambda: cut(mesh, line))}
    figures["megabytes"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    print(json.dumps(figures))


if __name__ == "__main__":
    main()
