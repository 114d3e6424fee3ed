"""The part of the benchmark on very large features: what a question costs beside what the whole does."""

from __future__ import annotations

import json
import random
import statistics
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import workloads
from harness import ROOT, WORK, Service, run, seconds
from tables import row, span, table
from workloads import EAST, NORTH, cached

RESTARTS = 5
CLIENTS = 32
ITEMS = "collections/c/items"


@dataclass(frozen=True)
class Block:
    """The cells of `workloads.volume` or `workloads.grid`, each 10 m by 10 m by 2 m."""

    columns: int
    rows: int
    layers: int

    def __str__(self) -> str:
        return f"{self.columns * self.rows * self.layers / 1e6:g} million"

    def file(self, workload: Callable[[int, int, int], Iterator[str]]) -> Path:
        name = f"{workload.__name__}-{self.columns}x{self.rows}x{self.layers}.xml"
        return cached(WORK / name, lambda: workload(self.columns, self.rows, self.layers))

    def at(self, across: float, along: float) -> tuple[float, float]:
        """A position from the first corner, by shares of the width and the length. It is on no cell's side."""
        return 10 * int(across * self.columns) + 3.7, 10 * int(along * self.rows) + 6.1

    def hole(self) -> tuple[float, float]:
        return self.at(0.43, 0.61)

    def line(self) -> tuple[float, float, float, float]:
        """From one side to the other, along neither axis."""
        return *self.at(0, 0.1), *self.at(0.999, 0.8)


VOLUME = Block(200, 200, 50)
# As deep, so that the answer is the same size.
TEN_VOLUMES = Block(800, 500, 50)
GRID = Block(500, 500, 200)
MESH_SURFACES = 20


def borehole(project: str, x: float, y: float) -> str:
    return f"{project}/borehole?x={EAST + x}&y={NORTH + y}"


def section(project: str, x1: float, y1: float, x2: float, y2: float) -> str:
    return f"{project}/section?line={EAST + x1},{NORTH + y1},{EAST + x2},{NORTH + y2}"


def box(x: float, y: float) -> str:
    """100 m square."""
    return f"bbox={EAST + x},{NORTH + y},{EAST + x + 100},{NORTH + y + 100}"


def after_restart(service: Service, path: str) -> float:
    """The time of a request that is the first since the service and its PostgreSQL started."""
    return seconds(partial(service.get, path), RESTARTS, service.restart)


def megabytes(service: Service) -> str:
    return f"{service.peak_megabytes():.0f} MB"


def upload_alone(service: Service, file: Path, work: str, target: str = "") -> str:
    """Prints the time and the peak memory of an upload to a fresh process, and gives the project's path."""
    service.restart()
    projects: list[str] = []
    taken = seconds(lambda: projects.append(service.upload(file)), 1)
    row(f"Upload {work}, {file.stat().st_size / 1e6:.0f} MB", span(taken), "", "", "")
    row("Its peak memory", megabytes(service), "", "", target)
    service.settle()
    return projects[0]


def compare(work: str, taken: float, other: str, other_taken: float, target: str = "") -> None:
    row(work, span(taken), f"{other} {span(other_taken)}", f"{taken / other_taken:.3f}", target)


def check_borehole(service: Service, path: str, block: Block) -> None:
    samples = json.loads(service.get(path))["samples"]
    assert len(samples) == block.layers, "it must give the value of every layer"


def many_at_once(service: Service, project: str) -> None:
    """Half of the clients drill and half cut, each somewhere else, four times over."""
    chance = random.Random(4)
    paths = []
    for _ in range(2 * CLIENTS):
        paths.append(borehole(project, *VOLUME.at(chance.random(), chance.random())))
        paths.append(section(project, *VOLUME.at(0, chance.random()), *VOLUME.at(0.999, chance.random())))
    service.restart()
    with ThreadPoolExecutor(CLIENTS) as clients:
        times = list(clients.map(lambda path: seconds(partial(service.get, path), 1), paths))
    work = f"Peak memory, {CLIENTS} boreholes and sections at once (median {span(statistics.median(times))})"
    row(work, megabytes(service), "", "", "≤ 300 MB")


def volumes(service: Service) -> None:
    project = upload_alone(service, VOLUME.file(workloads.volume), f"{VOLUME} cuboids", "≤ 300 MB")
    hole, cut = borehole(project, *VOLUME.hole()), section(project, *VOLUME.line())
    check_borehole(service, hole, VOLUME)
    assert json.loads(service.get(cut))["features"], "the section must cut the volume"
    wkb = seconds(partial(service.download, f"{project}/{ITEMS}/f0/geometry"), RESTARTS)
    first_hole = after_restart(service, hole)
    warm_hole = seconds(partial(service.get, hole), 9)
    first_cut = after_restart(service, cut)
    compare("Borehole in it, just after a restart", first_hole, "its WKB", wkb, "≤ 0.03")
    compare("Section across it, just after a restart", first_cut, "its WKB", wkb, "≤ 0.4")

    numbers = [VOLUME.columns, VOLUME.rows, VOLUME.layers, *VOLUME.hole(), *VOLUME.line()]
    vtk = json.loads(run(WORK / "venv/bin/python", ROOT / "benches/vtk_peer.py", *map(str, numbers)))
    in_memory = f"VTK, with the mesh in {vtk['megabytes']:.0f} MB of memory,"
    compare("The first borehole", first_hole, f"{in_memory} builds its locator in", vtk["build"])
    compare("The borehole again", warm_hole, "VTK's locator", vtk["locate"])
    compare("The section again", seconds(partial(service.get, cut)), "VTK's cutter", vtk["cut"])
    many_at_once(service, project)

    larger = upload_alone(service, TEN_VOLUMES.file(workloads.volume), f"{TEN_VOLUMES} cuboids")
    hole = borehole(larger, *TEN_VOLUMES.hole())
    check_borehole(service, hole, TEN_VOLUMES)
    work = "Borehole in it, just after a restart"
    compare(work, after_restart(service, hole), f"in {VOLUME}", first_hole, "≤ 2")


def surfaces(service: Service) -> None:
    file = cached(WORK / f"mesh-{MESH_SURFACES}.xml", lambda: workloads.mesh(MESH_SURFACES))
    project = upload_alone(service, file, "MESH")
    geometries = [f"{project}/{ITEMS}/f{n}/geometry" for n in range(MESH_SURFACES)]
    wkb = seconds(partial(service.download, *geometries), RESTARTS)
    hole = borehole(project, 4321.5, 3456.7)
    assert len(json.loads(service.get(hole))["contacts"]) == MESH_SURFACES, "it must meet every surface"
    compare("First borehole through it", after_restart(service, hole), "its WKB", wkb, "≤ 0.1")

    items = f"{project}/{ITEMS}?limit={MESH_SURFACES}"
    whole = f"{items}&{box(4321.5, 3456.7)}"
    whole_time = seconds(partial(service.download, whole))
    unclipped = f"the box without `clip`, {len(service.get(whole)) / 1e6:.0f} MB,"
    for work, path in [
        ("A 100 m box with `clip`", f"{whole}&clip=true"),
        ("Its footprints", f"{items}&geometry=footprint"),
    ]:
        answer = service.get(path)
        assert json.loads(answer)["numberReturned"] == MESH_SURFACES, "it must have every surface"
        first = after_restart(service, path)
        again = seconds(partial(service.get, path), 9)
        compare(f"{work}, {len(answer) / 1e3:.0f} kB (again: {span(again)})", first, unclipped, whole_time)


def regular_grid(service: Service) -> None:
    project = upload_alone(service, GRID.file(workloads.grid), f"a regular grid of {GRID} cells")
    hole = borehole(project, *GRID.hole())
    clipped = f"{box(*GRID.hole())}&clip=true"
    for work, path in [
        ("Drill it", hole),
        ("Cut it", section(project, *GRID.line())),
        ("Clip a 100 m box, as a coloured GLB", f"{project}/{ITEMS}?{clipped}&f=glb&field=porosity"),
        ("Clip a 100 m box, as a document", f"{project}/document?{clipped}"),
        ("Regenerate it", f"{project}/document"),
    ]:
        row(work, span(seconds(partial(service.download, path), 1)), "", "", "")
    check_borehole(service, hole, GRID)
    row("Peak memory through its upload and all these", megabytes(service), "", "", "≤ 500 MB")


def size(service: Service) -> None:
    table("Work", "geo3dml", "Beside", "Ratio", "Target")
    volumes(service)
    surfaces(service)
    regular_grid(service)
