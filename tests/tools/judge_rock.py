"""Holds a running service's volumes and cuts against xtgeo, trimesh and shapely. Usage: URL TOKEN grids|shells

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


def shells(url, token):
    """A lumpy ball and a ring, whole and then with triangles missing, repeated and reversed."""
    import trimesh

    chance = numpy.random.default_rng(1)
    ball = trimesh.creation.icosphere(3, radius=50)
    ball.vertices *= 1 + 0.2 * numpy.sin(ball.vertices[:, :1] / 11)
    ring = trimesh.creation.torus(40, 12)
    ring.apply_transform(trimesh.transformations.rotation_matrix(0.6, [1, 2, 0]))
    for name, mesh in (("ball", ball), ("ring", ring)):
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


if __name__ == "__main__":
    comparisons = {"grids": grids, "shells": shells}[sys.argv[3]](*sys.argv[1:3])
    print(json.dumps([{"what": what, "holds": bool(holds)} for what, holds in comparisons]))
