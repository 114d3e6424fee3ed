"""Holds a running service's volumes and cuts against xtgeo, trimesh and shapely.

Usage: URL TOKEN grids|shells|clips

Prints a JSON list with an entry for each comparison: what it is, and whether it holds.
"""

import json
import sys
from urllib.request import Request, urlopen

import numpy
import shapely

SURVEY_ORIGIN = numpy.array([39_512_340.25, 4_412_340.5, 0.0])


def words(numbers):
    return " ".join(map(repr, numpy.ravel(numbers).tolist()))


class Project:
    """An uploaded model of one feature."""

    def __init__(self, url, token, shape):
        document = (
            '<Geo3DModel xmlns="http://www.cgs.gov.cn/geo3dml" xmlns:gml="http://www.opengis.net/gml/3.2">'
            '<Name>m</Name><Type>3DModel</Type><FeatureClasses><FeatureClass><GeoFeatureClass gml:id="c">'
            f'<Features><Feature><GeoFeature gml:id="f"><Geometry><Shape>{shape}</Shape></Geometry></GeoFeature>'
            "</Feature></Features></GeoFeatureClass></FeatureClass></FeatureClasses></Geo3DModel>"
        )
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/xml"}
        with urlopen(Request(f"{url}/projects?crs=EPSG:4527", document.encode(), headers)) as answer:
            self.upload = json.load(answer)
        self.url = f"{url}/projects/{self.upload['id']}"

    def get(self, path):
        with urlopen(f"{self.url}/{path}") as answer:
            return json.load(answer)

    def volume(self):
        return self.get("collections/c/items/f?geometry=none")["measures"]["volume"]

    def cut(self, query):
        (feature,) = self.get(f"section?{query}")["features"]
        return shapely.force_2d(shapely.geometry.shape(feature.get("profile", feature["geometry"])))


def corner_point_grid(grid):
    """An xtgeo grid, whose depths become elevations."""
    columns, rows, layers = grid.dimensions
    pillars = grid._coordsv.transpose(1, 0, 2).reshape(-1, 2, 3) * [1, 1, -1]
    depths = grid._zcornsv.astype(float)
    # A node has a depth for each of the cells to its south-west, south-east, north-west and north-east.
    corners = [
        -depths[i : i + columns, j : j + rows, k : k + layers, 3 - i - 2 * j]
        for k in (0, 1)
        for j in (0, 1)
        for i in (0, 1)
    ]
    cells = numpy.stack(corners, axis=-1).transpose(2, 1, 0, 3).reshape(-1, 8)
    active = grid._actnumsv.transpose(2, 1, 0).ravel()
    return (
        f"<GeoCornerPointGrid><Dimension>{columns} {rows} {layers}</Dimension><Pillars>"
        + "".join(
            f"<Pillar><HeadPos>{words(head)}</HeadPos><TailPos>{words(tail)}</TailPos></Pillar>"
            for head, tail in pillars
        )
        + '</Pillars><Cells ZValue="elevation">'
        + "".join(
            f'<Cell Valid="{int(valid > 0)}">{words(cell)}</Cell>'
            for cell, valid in zip(cells, active, strict=True)
        )
        + "</Cells></GeoCornerPointGrid>"
    )


def grids(url, token):
    """Folded grids on skew pillars, with a fault whose throw changes along it."""
    import xtgeo

    for seed in range(3):
        chance = numpy.random.default_rng(seed)
        grid = xtgeo.create_box_grid(
            (8, 6, 4), origin=tuple(SURVEY_ORIGIN), increment=(50, 40, 10), rotation=40 * seed
        )
        grid._coordsv[:, :, 3:5] += chance.uniform(-4, 4, (9, 7, 2))
        grid._zcornsv += chance.uniform(-3, 3, (9, 7, 1, 1)).astype("float32")
        throw = numpy.linspace(2, 13, 7, dtype="float32")[None, :, None, None]
        grid._zcornsv[5:] += throw
        grid._zcornsv[4:5, :, :, 1::2] += throw
        project = Project(url, token, corner_point_grid(grid))

        share = project.volume() / grid.get_bulk_volume(precision=4).values.sum()
        yield f"grid {seed} has {share} of xtgeo's volume", abs(share - 1) < 0.002
        for depth in (1, 5, 9, 38, 44):
            for crs in ("native", "CRS84"):
                cut = project.cut(f"z=-{depth}&crs={crs}")
                yield f"grid {seed} at {depth} in {crs}: {shapely.is_valid_reason(cut)}", cut.is_valid
        whole = project.cut("z=-25&crs=native")
        is_whole = len(whole.geoms) == 1 and not whole.geoms[0].interiors
        yield f"grid {seed} has no gap at its fault", is_whole


def tin(vertices, triangles):
    return (
        "<GeoTin><Vertices>"
        + "".join(f'<Vertex IndexNo="{n}">{words(at)}</Vertex>' for n, at in enumerate(vertices))
        + "</Vertices><Triangles>"
        + "".join(
            f'<Triangle IndexNo="{n}"><VertexList>{words(corners)}</VertexList></Triangle>'
            for n, corners in enumerate(triangles)
        )
        + "</Triangles></GeoTin>"
    )


def ball_and_ring():
    """A lumpy ball and a tilted ring, each with its name."""
    import trimesh

    ball = trimesh.creation.icosphere(3, radius=50)
    ball.vertices *= 1 + 0.2 * numpy.sin(ball.vertices[:, :1] / 11)
    ring = trimesh.creation.torus(40, 12)
    ring.apply_transform(trimesh.transformations.rotation_matrix(0.6, [1, 2, 0]))
    return ("ball", ball), ("ring", ring)


def shells(url, token):
    """Whole, and then with triangles missing, repeated and reversed."""
    import trimesh

    chance = numpy.random.default_rng(1)
    for name, mesh in ball_and_ring():
        level = shapely.line_merge(
            shapely.multilinestrings(
                trimesh.intersections.mesh_plane(mesh, [0, 0, 1], [0, 0, 1.5])[:, :, :2].round(9)
            )
        )
        wanted_area = shapely.build_area(level).area
        damaged = chance.permutation(mesh.faces)[20:]
        damaged[::5] = damaged[::5, ::-1]
        for state, triangles, tolerance in (
            ("whole", mesh.faces, 1e-7),
            ("damaged", numpy.concatenate([damaged, damaged[:30]]), 1e-3),
        ):
            project = Project(url, token, tin(mesh.vertices + SURVEY_ORIGIN, triangles))
            share = project.volume() / mesh.volume
            yield f"the {state} {name} has {share} of trimesh's volume", abs(share - 1) < tolerance
            cut = project.cut("z=1.5&crs=native")
            holds = cut.is_valid and abs(cut.area / wanted_area - 1) < 10 * tolerance
            yield f"the {state} {name} has a cut of {cut.area}, and trimesh {wanted_area}", holds
            x, y, _ = SURVEY_ORIGIN
            bent = project.cut(f"line={x - 90},{y - 7},{x + 38},{y + 2},{x - 20},{y + 90}")
            yield f"the {state} {name}'s bent cut: {shapely.is_valid_reason(bent)}", bent.is_valid


def volume_in_box(mesh, low, high):
    """From trimesh's open slices: the flux through the faces over the box, with heights kept within it."""
    from trimesh.intersections import slice_faces_plane

    def keep(part, normal, origin):
        return slice_faces_plane(*part, numpy.array(normal, float), numpy.array(origin, float))[:2]

    column = mesh.vertices, mesh.faces
    for axis in numpy.eye(3)[:2]:
        column = keep(keep(column, axis, low), -axis, high)
    volume = 0.0
    for level, sign in ((low, 1), (high, -1)):
        vertices, faces = keep(column, [0, 0, 1], level)
        a, b, c = vertices[faces].transpose(1, 0, 2)
        volume += sign * numpy.dot(numpy.cross(b - a, c - a)[:, 2] / 2, (a + b + c)[:, 2] / 3 - level[2])
    return volume


def clips(url, token):
    """Whole, and then with triangles missing and reversed."""
    import trimesh

    chance = numpy.random.default_rng(1)
    boxes = [[-70, -70, -70], [5, 70, 70]], [[-20, -45, -11], [44, 13, 9]], [[0, 0, 0], [70, 70, 70]]
    for name, mesh in ball_and_ring():
        damaged = chance.permutation(mesh.faces)[20:]
        damaged[::5] = damaged[::5, ::-1]
        for state, triangles, tolerance in (("whole", mesh.faces, 1e-7), ("damaged", damaged, 2e-3)):
            project = Project(url, token, tin(mesh.vertices + SURVEY_ORIGIN, triangles))
            for low, high in boxes:
                bbox = words(SURVEY_ORIGIN + [low, high]).replace(" ", ",")
                query = f"clip=true&crs=native&bbox-crs=native&bbox={bbox}"
                (feature,) = project.get(f"collections/c/items?{query}")["features"]
                corners = numpy.array(feature["geometry"]["coordinates"])[:, 0, :3] - SURVEY_ORIGIN
                vertices, numbers = numpy.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
                part = trimesh.Trimesh(vertices, numbers.reshape(-1, 3), process=False)
                what = f"the {state} {name} in {low}, {high}"
                yield f"{what} is watertight and winds outward", part.is_volume
                volumes = numpy.array([feature["measures"]["volume"], part.volume])
                shares = volumes / volume_in_box(mesh, low, high)
                yield f"{what} has {shares} of trimesh's volume", all(abs(shares - 1) < tolerance)


if __name__ == "__main__":
    comparisons = {"grids": grids, "shells": shells, "clips": clips}[sys.argv[3]](*sys.argv[1:3])
    print(json.dumps([{"what": what, "holds": bool(holds)} for what, holds in comparisons]))
