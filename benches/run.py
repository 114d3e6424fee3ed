#!/usr/bin/env python3
"""The benchmark. Usage: run.py [targets] [growth] [extremes] [size] [tiles] [exchange] [drawings].

It prints the tables of docs/performance.md.
"""

from __future__ import annotations

import json
import sys
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path

sys.dont_write_bytecode = True
import peers  # noqa: E402
import workloads  # noqa: E402
from drawings import drawings  # noqa: E402
from exchange import exchange  # noqa: E402
from harness import WORK, Service, fetch, in_turns, load, run, seconds, watching_the_host  # noqa: E402
from size import size  # noqa: E402
from tables import row, span, table  # noqa: E402
from tiles import tiles  # noqa: E402
from workloads import EAST, NORTH, cached  # noqa: E402

# Boxes of 3 km, in Lua. At this latitude that is 0.035° by 0.027°.
NATIVE_BOX = f"string.format('%f,%f,%f,%f', {EAST} + 97e3 * x, {NORTH} + 97e3 * y, {EAST} + 97e3 * x + 3e3, {NORTH} + 97e3 * y + 3e3)"
DEGREE_BOX = (
    "string.format('%f,%f,%f,%f', 116.43 + 1.1 * x, 39.74 + 0.86 * y, 116.465 + 1.1 * x, 39.767 + 0.86 * y)"
)
ANY_FEATURE = "math.random(1, 199999)"


def mesh(count: int = 20) -> Path:
    return cached(WORK / f"mesh-{count}.xml", lambda: workloads.mesh(count))


def small(count: int = 200_000) -> Path:
    return cached(WORK / f"small-{count}.xml", lambda: workloads.small(count))


def upload(service: Service, file: Path, times: int = 3) -> tuple[str, float]:
    paths: list[str] = []
    taken = seconds(lambda: paths.append(service.upload(file)), times, service.settle)
    return paths[-1], taken


def targets(service: Service) -> None:
    table("Work", "geo3dml", "Peer", "Ratio", "Target")
    projects: dict[str, str] = {}

    def store(name: str, file: Path) -> float:
        projects[name], taken = upload(service, file, 1)
        return taken

    def once(work: Callable[[], object]) -> float:
        return seconds(work, 1, service.settle)

    def against_xmllint(name: str, file: Path, target: float) -> None:
        stored, xmllint, written = in_turns(
            lambda: store(name, file),
            lambda: once(lambda: run("xmllint", "--stream", "--noout", "--huge", file)),
            lambda: once(lambda: service.download(f"{projects[name]}/document")),
        )
        row(
            f"Upload {name}, {file.stat().st_size / 1e6:.0f} MB",
            span(stored),
            f"xmllint {span(xmllint)}",
            f"{stored / xmllint:.2f}",
            f"≤ {target}",
        )
        row(
            f"Regenerate {name}",
            span(written),
            f"xmllint {span(xmllint)}",
            f"{written / xmllint:.2f}",
            "≤ 0.7",
        )

    against_xmllint("MESH", mesh(), 0.9)
    against_xmllint("SMALL", small(), 1.3)
    copy = peers.ogr2ogr(service, cached(WORK / "small.gml", lambda: workloads.small_as_gml(200_000)))
    stored, ogr2ogr = in_turns(lambda: store("SMALL", small()), lambda: once(copy))
    row("Upload SMALL", span(stored), f"ogr2ogr {span(ogr2ogr)}", f"{stored / ogr2ogr:.2f}", "")
    items, placed = f"{projects['SMALL']}/collections/c/items", service.upload(small(), "?crs=EPSG:4527")
    with peers.tipg(service) as port:
        service.sql("VACUUM ANALYZE")
        service.settle()
        peer_boxes, boxes, reprojected, peer_ones, ones = in_turns(
            lambda: load(port, f"'/collections/public.small/items?limit=100&bbox=' .. {DEGREE_BOX}")[0],
            lambda: load(service.port, f"'{items}?limit=100&bbox=' .. {NATIVE_BOX}")[0],
            lambda: load(service.port, f"'{placed}/collections/c/items?limit=100&bbox=' .. {DEGREE_BOX}")[0],
            lambda: load(port, f"'/collections/public.small/items/' .. {ANY_FEATURE}")[0],
            lambda: load(service.port, f"'{items}/f' .. {ANY_FEATURE}")[0],
        )
    for work, rate, peer, goal in [
        ("3 km boxes, limit 100", boxes, peer_boxes, "≥ 8"),
        ("The same, reprojected to CRS84", reprojected, peer_boxes, "≥ 12"),
        ("One feature by id", ones, peer_ones, "≥ 12"),
    ]:
        row(work, f"{rate:,.0f} req/s", f"tipg {peer:,.0f} req/s", f"{rate / peer:.1f}", goal)
    row("Peak memory through all the above", f"{service.peak_megabytes():.0f} MB", "", "", "≤ 200 MB")
    analysis(service, projects["MESH"])
    table("Work", "Figure")
    for name, query in [("WKB", ""), ("GLB", "?f=glb")]:
        path = f"{projects['MESH']}/collections/c/items/f3/geometry{query}"
        row(
            f"{name} of a MESH feature, {len(service.get(path)) / 1e6:.1f} MB",
            span(seconds(partial(service.download, path), 9)),
        )
    boxes_path = f"'{items}?limit=100&bbox=' .. {NATIVE_BOX}"
    row("p99 of 3 km boxes, 8 clients", f"{load(service.port, boxes_path, 4)[1]:.1f} ms")
    sender = threading.Thread(target=service.upload, args=[small(2_000_000)])
    sender.start()
    row("The same during an upload of ten times SMALL", f"{load(service.port, boxes_path, 12)[1]:.1f} ms")
    sender.join()


def analysis(service: Service, project: str) -> None:
    wkb = seconds(
        lambda: service.download(*(f"{project}/collections/c/items/f{n}/geometry" for n in range(20)))
    )
    for work, path, member, target in [
        ("Borehole", f"{project}/borehole?x={EAST + 4321.5}&y={NORTH + 3456.7}", "contacts", 0.1),
        (
            "Section",
            f"{project}/section?line={EAST + 20},{NORTH + 30},{EAST + 9900},{NORTH + 7900}",
            "features",
            0.5,
        ),
    ]:
        cold = seconds(partial(service.get, path), 1)
        assert len(json.loads(service.get(path))[member]) == 20, "it must meet every surface"
        warm = seconds(partial(service.get, path), 9)
        row(
            f"{work} through MESH, warm (the first takes {span(cold)})",
            span(warm),
            f"its WKB {span(wkb)}",
            f"{warm / wkb:.3f}",
            f"≤ {target}",
        )


def growth(service: Service) -> None:
    table("Work", "Once", "Ten times", "Ratio", "Peak memory, once", "Ten times")
    for name, files in [("MESH", [mesh(), mesh(200)]), ("SMALL", [small(), small(2_000_000)])]:
        uploads, documents, peaks = [], [], []
        for file in files:
            service.restart()
            project, taken = upload(service, file, 3 if file == files[0] else 1)
            if file == small(2_000_000):
                queries = selective_queries(service, project)
            uploads.append(taken)
            service.settle()
            documents.append(seconds(partial(service.download, f"{project}/document")))
            peaks.append(f"{service.peak_megabytes():.0f} MB")
        row(f"Upload {name}", *map(span, uploads), f"{uploads[1] / uploads[0]:.1f}", *peaks)
        row(f"Regenerate {name}", *map(span, documents), f"{documents[1] / documents[0]:.1f}", "", "")
    table("At 2 million features, straight after the upload", "Features", "First", "Again")
    for cells in queries:
        row(*cells)


def selective_queries(service: Service, project: str) -> list[list[str]]:
    code = list(workloads.small_features(1_500_000))[-1][1]
    rows = []
    for work, query in [
        ("One value of a text field", f"code={code}"),
        ("A narrow range of a number field", "filter=grade%20BETWEEN%2050%20AND%2050.003"),
        ("A box of 500 m", f"bbox={EAST + 7e4},{NORTH + 3e4},{EAST + 70500},{NORTH + 30500}"),
        ("A slice 0.1 m thick", f"bbox={EAST},{NORTH},-700.1,{EAST + 1e5},{NORTH + 1e5},-700"),
        ("The last page", "offset=1999900"),
    ]:
        path = f"{project}/collections/c/items?{query}"
        first, again = seconds(partial(service.get, path), 1), seconds(partial(service.get, path), 9)
        rows.append([work, str(json.loads(service.get(path))["numberReturned"]), span(first), span(again)])
    return rows


def extremes(service: Service) -> None:
    table("Work", "A tenth", "Whole", "Ratio")
    cases: list[tuple[str, Callable[[int], Path], str, str]] = [
        (
            "one volume of 5 million cuboids with a field",
            lambda n: cached(WORK / f"volume-{n}.xml", lambda: workloads.volume(250, 200, 10 * n)),
            "Its GLB, coloured",
            "collections/c/items/f0?f=glb&field=porosity",
        ),
        (
            "100,000 relations",
            lambda n: cached(WORK / f"related-{n}.xml", lambda: workloads.related(10_000 * n)),
            "One feature's relations",
            "relations?feature=f5000",
        ),
        (
            "a style of 10,000 `gml:id` rules",
            lambda n: cached(WORK / f"styled-{n}.xml", lambda: workloads.styled(1000 * n)),
            "Its layer, every feature styled",
            "layers/l/items?limit=10000",
        ),
    ]
    for name, file, reading, path in cases:
        service.restart()
        projects, uploads = zip(*(upload(service, file(tenths), 1) for tenths in (1, 10)), strict=False)
        row(
            f"Upload {name} (peak {service.peak_megabytes():.0f} MB)",
            *map(span, uploads),
            f"{uploads[1] / uploads[0]:.1f}",
        )
        for work, ending in [(reading, path), ("Its document", "document")]:
            times = [seconds(partial(service.download, f"{project}/{ending}")) for project in projects]
            row(work, *map(span, times), f"{times[1] / times[0]:.1f}")
    body, figures = "".join(workloads.small(100)).encode(), []
    for numbers in (range(100), range(100, 1000)):
        for number in numbers:
            fetch(service.port, f"/projects/many-{number}", "PUT", body)
        figures.append(
            [
                seconds(lambda: fetch(service.port, "/projects", "POST", body), 9),
                seconds(lambda: service.get("/projects?q=many-99"), 9),
                seconds(
                    lambda: service.get(
                        f"/projects/many-50/collections/c/items?bbox={EAST},{NORTH},{EAST + 5e4},{NORTH + 5e4}"
                    ),
                    9,
                ),
            ]
        )
    for work, few, many in zip(
        ["A small upload beside 1,000 projects", "A search of them", "A box in one of them"],
        *figures,
        strict=False,
    ):
        row(work, span(few), span(many), f"{many / few:.1f}")


if __name__ == "__main__":
    PARTS = {part.__name__: part for part in (targets, growth, extremes, size, tiles, exchange, drawings)}
    if set(sys.argv[1:]) - set(PARTS):
        sys.exit(__doc__)
    WORK.mkdir(parents=True, exist_ok=True)
    for chosen in sys.argv[1:] or PARTS:
        with Service() as running, watching_the_host():
            PARTS[chosen](running)
