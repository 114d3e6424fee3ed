"""Holds a running service's footprints against shapely and GDAL. Usage: URL TOKEN

Prints a JSON list with an entry for each comparison: what it is, and whether it holds.
"""

import csv
import io
import json
import subprocess
import sys
from urllib.request import urlopen

import numpy
import shapely
import trimesh
from judge_rock import SURVEY_ORIGIN, Project, tin, words

TO_DEGREES = ["gdaltransform", "-s_srs", "EPSG:4527", "-t_srs", "EPSG:4326", "-output_xy"]


def sheet(size, position):
    """The vertices and triangles of a square lattice, placed by a function of two shares."""
    u, v = (shares.ravel() for shares in numpy.meshgrid(*[numpy.linspace(0, 1, size + 1)] * 2))
    a = numpy.array([j * (size + 1) + i for j in range(size) for i in range(size)])
    lower = numpy.stack([a, a + 1, a + size + 2], axis=1)
    upper = numpy.stack([a, a + size + 2, a + size + 1], axis=1)
    return numpy.stack(position(u, v), axis=1), numpy.concatenate([lower, upper])


def shapes(chance):
    folds = chance.uniform(1, 3)
    yield "fold", *sheet(24, lambda u, v: (300 * u + 200 * numpy.sin(folds * 6 * u + v), 900 * v, 400 * u))
    vertices, triangles = sheet(16, lambda u, v: (2000 * u, 3000 * v, 50 * u * v))
    yield "lace", vertices, chance.permutation(triangles)[:300]
    yield "rough wall", *sheet(20, lambda u, v: (500 * u, chance.normal(0, 2, u.shape), 200 * v))
    yield "heap", chance.uniform(0, 400, (90, 3)), numpy.arange(90).reshape(-1, 3)
    ring = trimesh.creation.torus(400, 90, 24, 12)
    ring.apply_transform(trimesh.transformations.rotation_matrix(chance.uniform(0, 1.2), [1, 2, 0]))
    yield "ring", ring.vertices, ring.faces


def is_simple_and_oriented(footprint):
    return (
        footprint.is_valid
        and not footprint.has_z
        and all(
            part.exterior.is_ccw and not any(hole.is_ccw for hole in part.interiors)
            for part in footprint.geoms
        )
    )


def in_degrees(points):
    lines = "".join(f"{words(point)}\n" for point in points)
    done = subprocess.run(TO_DEGREES, input=lines, capture_output=True, text=True, check=True)
    return numpy.loadtxt(io.StringIO(done.stdout))


def compare(name, project, wanted):
    path = "collections/c/items/f?geometry=footprint"
    degrees = shapely.make_valid(shapely.transform(shapely.segmentize(wanted, 20), in_degrees))
    for query, member, expected, centimetre in (
        ("&crs=native", "geometry", wanted, 0.01),
        ("", "geometry", degrees, 1e-7),
        ("&f=jsonfg", "geometry", degrees, 1e-7),
        ("&f=jsonfg", "place", shapely.transform(wanted, lambda points: points[:, ::-1]), 0.01),
    ):
        found = shapely.geometry.shape(project.get(path + query)[member])
        what = f"{name}, {member} with `{query}`"
        yield f"{what}: {shapely.is_valid_reason(found)}", is_simple_and_oriented(found)
        offset = found.symmetric_difference(expected).area / expected.length / centimetre
        yield f"{what} is off by {offset} cm on average", offset < 1
    with urlopen(f"{project.url}/{path}&f=csv") as answer:
        (row,) = csv.DictReader(io.StringIO(answer.read().decode("utf-8-sig")))
    in_json = shapely.geometry.shape(project.get(path)["geometry"])
    yield f"{name} is the same in CSV", shapely.from_wkt(row["WKT"]).equals_exact(in_json, 0)


def comparisons(url, token):
    csv.field_size_limit(sys.maxsize)
    for seed in range(2):
        chance = numpy.random.default_rng(seed)
        turn = trimesh.transformations.rotation_matrix(chance.uniform(0, 6), [0, 0, 1])[:3, :3]
        for name, vertices, triangles in shapes(chance):
            surveyed = (vertices @ turn.T + SURVEY_ORIGIN).round(3)
            if name == "heap":
                # As members of an aggregate, loose triangles are not taken for a body with gaps.
                members = "".join(
                    f"<gml:geometryMember>{tin(corners, [[0, 1, 2]])}</gml:geometryMember>"
                    for corners in surveyed[triangles]
                )
                shape = f"<gml:MultiGeometry>{members}</gml:MultiGeometry>"
            else:
                shape = tin(surveyed, triangles)
            wanted = shapely.union_all(shapely.polygons(surveyed[triangles][:, :, :2]))
            yield from compare(f"{name} {seed}", Project(url, token, shape), wanted)


if __name__ == "__main__":
    print(json.dumps([{"what": what, "holds": bool(holds)} for what, holds in comparisons(*sys.argv[1:3])]))
