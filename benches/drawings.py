"""The part of the benchmark on drawings, values across cuts, and delivered logs."""

from __future__ import annotations

import zipfile
from functools import partial
from pathlib import Path

import workloads
from harness import WORK, Service, seconds
from size import GRID, ITEMS, VOLUME, megabytes, section
from tables import row, span, table

HOLES = 5000
INTERVALS_PER_HOLE = 40


def drilling() -> Path:
    """Vertical holes 100 m apart, in rows of 100."""
    collars = ["hole,easting,northing,elevation"]
    intervals = ["hole,from,to,lithology"]
    for hole in range(HOLES):
        collars.append(f"H{hole},{100 * (hole % 100)},{100 * (hole // 100)},50")
        for step in range(INTERVALS_PER_HOLE):
            intervals.append(f"H{hole},{5 * step},{5 * step + 5},{('sand', 'clay', 'shale')[step % 3]}")
    path = WORK / "drilling.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("collars.csv", "\n".join(collars))
        archive.writestr("rocks.csv", "\n".join(intervals))
    return path


def measure(service: Service, work: str, path: str) -> None:
    service.restart()
    answers: list[bytes] = []
    first = seconds(lambda: answers.append(service.get(path)), 1)
    again = seconds(partial(service.get, path))
    row(work, span(first), span(again), f"{len(answers[0]) / 1e6:.2f} MB", megabytes(service))


def drawings(service: Service) -> None:
    table("Work", "Cold", "Again", "Answer", "Peak memory")
    for block, workload, name in (
        (VOLUME, workloads.volume, "cuboids"),
        (GRID, workloads.grid, "grid cells"),
    ):
        project = service.upload(block.file(workload))
        service.settle()
        cut = f"{section(project, *block.line())}&field=porosity"
        measure(service, f"Values across {block} {name}, as JSON", cut)
        measure(service, "The same as PDF", f"{cut}&f=pdf")
        measure(service, "A level cut with values, as SVG", f"{project}/section?z=41&field=porosity&f=svg")
        measure(
            service, "The cells in a range, as GLB", f"{project}/{ITEMS}?f=glb&field=porosity&value-range=0,0"
        )
    project = service.upload(drilling())
    service.settle()
    measure(service, f"The list of {HOLES:,} holes of {INTERVALS_PER_HOLE} intervals", f"{project}/logs")
    measure(service, "One log as PDF", f"{project}/logs/H77?f=pdf")
    measure(service, "A section with 100 of them", f"{project}/section?line=0,1010,9900,1010&buffer=20&f=svg")
