"""The part of the benchmark on 3D Tiles."""

from __future__ import annotations

import json
import statistics
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import workloads
from harness import WORK, Service, seconds
from size import VOLUME, compare, megabytes
from tables import row, table
from workloads import cached


def contents(tile: dict[str, Any]) -> Iterator[tuple[str, bool]]:
    """The address of each tile, from the root down, and whether it is one of the finest."""
    yield tile["content"]["uri"], "children" not in tile
    for child in tile.get("children", []):
        yield from contents(child)


def first_use(service: Service, name: str, file: Path, bytes_target: str = "") -> tuple[str, dict[str, Any]]:
    """Gives the collection's path and the root tile."""
    projects: list[str] = []
    upload = seconds(lambda: projects.append(service.upload(file, "?crs=EPSG:4527")), 1, service.settle)
    collection = f"{projects[0]}/collections/c"
    service.restart()
    answers: list[bytes] = []

    def overview() -> None:
        answers.append(service.get(f"{collection}/3dtiles/tileset.json"))
        answers.append(
            service.get(f"{collection}/3dtiles/{json.loads(answers[0])['root']['content']['uri']}")
        )

    taken = seconds(overview, 1, service.settle)
    compare(
        f"First tileset and overview of {name} (peak {megabytes(service)})",
        taken,
        "its upload",
        upload,
        "≤ 1",
    )
    root: dict[str, Any] = json.loads(answers[0])["root"]
    size = f"{sum(map(len, answers)) / 1e6:.2f} MB"
    row(f"Their bytes, with an error of {root['geometricError']:.0f} m", size, "", "", bytes_target)
    return collection, root


def made_tiles(service: Service, collection: str, root: dict[str, Any]) -> None:
    paths = {f"{collection}/3dtiles/{uri}": is_finest for uri, is_finest in contents(root)}
    sizes = {path: len(service.get(path)) for path in paths}
    row(f"The largest of its {len(paths)} tiles", f"{max(sizes.values()) / 1e6:.2f} MB", "", "", "≤ 2 MB")
    taken = statistics.median(seconds(partial(service.get, path)) for path in paths)
    by_id = seconds(partial(service.get, f"{collection}/items/f3?geometry=none"), 25)
    # The time for as many bytes comes from a file that the program holds in memory.
    bundle = "/docs/swagger-ui-bundle.js"
    transfer = seconds(partial(service.get, bundle), 25) * statistics.median(sizes.values())
    transfer /= len(service.get(bundle))
    compare("A tile that has been made", taken, "a feature by id and the transfer", by_id + transfer, "≤ 3")
    finest = sum(size for path, size in sizes.items() if paths[path])
    whole = len(service.get(f"{collection}/items?f=glb"))
    row(
        "All finest tiles",
        f"{finest / 1e6:.1f} MB",
        f"the GLB {whole / 1e6:.1f} MB",
        f"{finest / whole:.2f}",
        "≤ 0.5",
    )


def tiles(service: Service) -> None:
    table("Work", "geo3dml", "Beside", "Ratio", "Target")
    mesh = cached(WORK / "mesh-20.xml", lambda: workloads.mesh(20))
    made_tiles(service, *first_use(service, "MESH", mesh, "≤ 1.5 MB"))
    first_use(service, "ten times MESH", cached(WORK / "mesh-200.xml", lambda: workloads.mesh(200)), "≤ 3 MB")
    first_use(service, "SMALL", cached(WORK / "small-200000.xml", lambda: workloads.small(200_000)))
    first_use(service, "2 million cuboids", VOLUME.file(workloads.volume))
