"""The part of the benchmark on `geo3dml convert`, beside the programs that read the same files."""

from __future__ import annotations

import math
from collections.abc import Iterator

from harness import ROOT, WORK, Service, in_turns, run, seconds
from size import compare
from tables import table
from workloads import EAST, NORTH, cached

SIDE = 100
SURFACE_SIDE = 1000
# Each prints how long the reading took, without starting Python or importing.
XTGEO = "import xtgeo; read = lambda path: xtgeo.grid_from_file(path, fformat='grdecl')"
OPENGEODE = "import opengeode, opengeode_geosciencesio; read = opengeode.load_triangulated_surface3D"
TIMING = (
    "import sys, time; start = time.perf_counter(); read(sys.argv[1]); print(time.perf_counter() - start)"
)


def relief(i: int, j: int) -> float:
    return 20 * math.sin(i / 17) * math.cos(j / 23)


def grdecl() -> Iterator[str]:
    yield f"SPECGRID\n{SIDE} {SIDE} {SIDE} 1 F /\nCOORD\n"
    for j in range(SIDE + 1):
        for i in range(SIDE + 1):
            yield f"{EAST + 50 * i} {NORTH + 50 * j} 900 {EAST + 50 * i + 9} {NORTH + 50 * j} 1300\n"
    yield "/\nZCORN\n"
    corners = [(corner + 1) // 2 for corner in range(2 * SIDE)]
    for k in corners:
        for j in corners:
            depths = [f"{1000 + 2 * k + relief(i, j):.3f}" for i in corners]
            yield "".join(" ".join(depths[start : start + 8]) + "\n" for start in range(0, len(depths), 8))
    yield "/\nACTNUM\n" + ("1 " * 50 + "\n") * (SIDE**3 // 50) + "/\n"


def tsurf() -> Iterator[str]:
    yield "GOCAD TSurf 1\nHEADER {\nname: horizon\n}\nTFACE\n"
    nodes = range(SURFACE_SIDE + 1)
    for j in nodes:
        for i in nodes:
            yield f"VRTX {j * len(nodes) + i + 1} {EAST + 10.25 * i} {NORTH + 10.25 * j} {relief(i, j):.4f}\n"
    for j in nodes[:-1]:
        for i in nodes[:-1]:
            near = j * len(nodes) + i + 1
            far = near + len(nodes)
            yield f"TRGL {near} {near + 1} {far + 1}\nTRGL {near} {far + 1} {far}\n"
    yield "END\n"


def against(work: str, name: str, content: Iterator[str], peer: str, script: str) -> None:
    file = cached(WORK / name, lambda: content)
    program = ROOT / "target/release/geo3dml"
    ours, theirs = in_turns(
        lambda: seconds(lambda: run(program, "convert", file, WORK / "converted.xml"), 1),
        lambda: float(run(WORK / "venv/bin/python", "-c", f"{script}\n{TIMING}", file).split()[-1]),
    )
    compare(f"Convert {work}, {file.stat().st_size / 1e6:.0f} MB", ours, f"{peer} reads it in", theirs, "≤ 1")


def exchange(_: Service) -> None:
    table("Work", "geo3dml", "Beside", "Ratio", "Target")
    against("a GRDECL of a million cells", "million.grdecl", grdecl(), "xtgeo", XTGEO)
    against("a TSurf of 2 million triangles", "horizon.ts", tsurf(), "OpenGeode", OPENGEODE)
