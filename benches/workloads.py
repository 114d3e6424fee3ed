"""Seeded Geo3DML documents for the benchmark. Each is generated once, and kept."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

EAST, NORTH = 39_450_000, 4_400_000
NAMESPACES = (
    'xmlns="http://www.cgs.gov.cn/geo3dml" xmlns:gml="http://www.opengis.net/gml/3.2" '
    'xmlns:swe="http://www.opengis.net/swe/2.0" xmlns:xlink="http://www.w3.org/1999/xlink" '
    'xmlns:gmlcov="http://www.opengis.net/gmlcov/1.0" xmlns:se="http://www.opengis.net/se" '
    'xmlns:ogc="http://www.opengis.net/ogc"'
)
ROCKS = ["sandstone", "mudstone", "limestone", "granite", "砂岩", "泥岩", "灰岩", "玄武岩"]
SCHEMA = (
    '<Schema><swe:field name="code"><swe:Text/></swe:field><swe:field name="rock"><swe:Category/></swe:field>'
    '<swe:field name="layer"><swe:Count/></swe:field>'
    '<swe:field name="grade"><swe:Quantity><swe:uom code="g/t"/></swe:Quantity></swe:field></Schema>'
)
Small = tuple[int, str, str, int, str, str]


def cached(path: Path, parts: Callable[[], Iterable[str]]) -> Path:
    if not path.exists():
        draft = path.with_suffix(".draft")
        with draft.open("w", encoding="utf-8") as out:
            out.writelines(parts())
        draft.rename(path)
    return path


def project(
    features: Iterable[str], schema: str = "", relations: Iterable[str] = (), rules: Iterable[str] = ()
) -> Iterator[str]:
    yield (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<Geo3DProject {NAMESPACES}><Name>bench</Name><Models><Model><Geo3DModel>'
        f'<Name>m</Name><Type>3DModel</Type><FeatureClasses><FeatureClass><GeoFeatureClass gml:id="c">{schema}<Features>\n'
    )
    yield from features
    yield "</Features></GeoFeatureClass></FeatureClass></FeatureClasses><FeatureRelationship>\n"
    yield from relations
    yield "</FeatureRelationship></Geo3DModel></Model></Models>"
    if rules:
        yield (
            '<Maps><Map><Geo3DMap><Name>map</Name><Description/><Layers><Layer gml:id="l"><FeatureClass xlink:href="#c"/>'
            '<Styles><Style><Geo3DStyle gml:id="s"><se:FeatureTypeStyle>\n'
        )
        yield from rules
        yield "</se:FeatureTypeStyle></Geo3DStyle></Style></Styles></Layer></Layers></Geo3DMap></Map></Maps>"
    yield "</Geo3DProject>\n"


def mesh(count: int) -> Iterator[str]:
    """Stacked, folded surfaces of 100,000 triangles each, over 10 km by 8 km."""
    columns, rows, noise = 250, 200, random.Random(1)
    triangles = "".join(
        f'<Triangle IndexNo="{2 * (j * columns + i) + half}"><VertexList>{a} {b} {c}</VertexList></Triangle>\n'
        for j in range(rows)
        for i in range(columns)
        for v in [j * (columns + 1) + i]
        for half, (a, b, c) in enumerate([(v, v + 1, v + columns + 2), (v, v + columns + 2, v + columns + 1)])
    )

    def surface(n: int) -> str:
        vertices = "".join(
            f'<Vertex IndexNo="{j * (columns + 1) + i}" srsDimension="3">{EAST + 40 * i + noise.uniform(-9, 9):.4f} '
            f"{NORTH + 40 * j + noise.uniform(-9, 9):.4f} {-50 * n + 20 * math.sin(i / 17) * math.cos(j / 23):.4f}</Vertex>\n"
            for j in range(rows + 1)
            for i in range(columns + 1)
        )
        return (
            f'<Feature><GeoFeature gml:id="f{n}"><gml:name>Horizon {n}</gml:name><Geometry><Shape><GeoTin gml:id="g{n}">'
            f"<Vertices>\n{vertices}</Vertices><Triangles>\n{triangles}</Triangles></GeoTin></Shape></Geometry></GeoFeature></Feature>\n"
        )

    return project(map(surface, range(count)))


def small_features(count: int) -> Iterator[Small]:
    """Points and short lines, in turn, in no spatial order, over 100 km by 100 km by 2 km."""
    chance = random.Random(2)
    for n in range(count):
        x, y, z = EAST + chance.uniform(0, 1e5), NORTH + chance.uniform(0, 1e5), chance.uniform(-2000, 0)
        positions = f"{x:.3f} {y:.3f} {z:.3f}"
        if n % 2:
            positions += f" {x + chance.uniform(-20, 20):.3f} {y + chance.uniform(-20, 20):.3f} {z - chance.uniform(1, 30):.3f}"
        yield (
            n,
            f"ZK{chance.getrandbits(32):08x}",
            chance.choice(ROCKS),
            chance.randrange(40),
            f"{chance.uniform(0, 100):.3f}",
            positions,
        )


def gml_shape(n: int, positions: str) -> str:
    if n % 2:
        return f'<gml:LineString gml:id="g{n}"><gml:posList srsDimension="3" count="2">{positions}</gml:posList></gml:LineString>'
    return f'<gml:Point gml:id="g{n}"><gml:pos srsDimension="3">{positions}</gml:pos></gml:Point>'


def small_feature(feature: Small) -> str:
    n, code, rock, layer, grade, positions = feature
    return (
        f'<Feature><GeoFeature gml:id="f{n}"><gml:name>Sample {n}</gml:name>\n<Fields>\n'
        f'<Field Name="code"><swe:Text><swe:value>{code}</swe:value></swe:Text></Field>\n'
        f'<Field Name="rock"><swe:Category><swe:value>{rock}</swe:value></swe:Category></Field>\n'
        f'<Field Name="layer"><swe:Count><swe:value>{layer}</swe:value></swe:Count></Field>\n'
        f'<Field Name="grade"><swe:Quantity><swe:uom code="g/t"/><swe:value>{grade}</swe:value></swe:Quantity></Field>\n'
        f"</Fields>\n<Geometry><Shape>{gml_shape(n, positions)}</Shape></Geometry></GeoFeature></Feature>\n"
    )


def small(count: int) -> Iterator[str]:
    return project(map(small_feature, small_features(count)), SCHEMA)


def small_as_gml(count: int) -> Iterator[str]:
    """The same features as plain GML, for ogr2ogr."""
    yield '<ogr:FeatureCollection xmlns:ogr="http://ogr.maptools.org/" xmlns:gml="http://www.opengis.net/gml/3.2">\n'
    for n, code, rock, layer, grade, positions in small_features(count):
        yield (
            f'<ogr:featureMember><ogr:small gml:id="f{n}"><ogr:geometryProperty>{gml_shape(n, positions)}</ogr:geometryProperty>'
            f"<ogr:name>Sample {n}</ogr:name><ogr:code>{code}</ogr:code><ogr:rock>{rock}</ogr:rock><ogr:layer>{layer}</ogr:layer>"
            f"<ogr:grade>{grade}</ogr:grade></ogr:small></ogr:featureMember>\n"
        )
    yield "</ogr:FeatureCollection>\n"


def volume(columns: int, rows: int, layers: int) -> Iterator[str]:
    """One volume of cuboids, each listed, with a value in each."""

    def parts() -> Iterator[str]:
        row, sheet = columns + 1, (columns + 1) * (rows + 1)
        yield '<Feature><GeoFeature gml:id="f0"><Geometry><Shape><GeoCuboidVolume gml:id="g"><Vertices>\n'
        for v in range(sheet * (layers + 1)):
            yield f'<Vertex IndexNo="{v}">{EAST + 10 * (v % row)} {NORTH + 10 * (v % sheet // row)} {2 * (v // sheet)}</Vertex>\n'
        yield "</Vertices><Cuboids>\n"
        firsts = (k * sheet + j * row + i for k in range(layers) for j in range(rows) for i in range(columns))
        for n, v in enumerate(firsts):
            w = v + sheet
            yield (
                f'<Cuboid IndexNo="{n}"><VertexList>{v} {v + 1} {v + row + 1} {v + row} '
                f"{w} {w + 1} {w + row + 1} {w + row}</VertexList></Cuboid>\n"
            )
        yield (
            '</Cuboids></GeoCuboidVolume></Shape><ShapeProperty><GeoDiscreteCoverage gml:id="p"><gml:domainSet/>'
            '<gml:rangeSet><gml:ValueArray gml:id="v"><gml:valueComponents>\n'
        )
        for n in range(columns * rows * layers):
            yield f'<gml:Quantity uom="%">{n * 7919 % 3001 / 100}</gml:Quantity>\n'
        yield (
            '</gml:valueComponents></gml:ValueArray></gml:rangeSet><gmlcov:rangeType><swe:DataRecord><swe:field name="porosity">'
            '<swe:Quantity><swe:uom code="%"/></swe:Quantity></swe:field></swe:DataRecord></gmlcov:rangeType><DomainSetExt>'
            '<SamplingFrame xlink:href="#g"/><SamplingTarget>VOXEL</SamplingTarget></DomainSetExt></GeoDiscreteCoverage>'
            "</ShapeProperty></Geometry></GeoFeature></Feature>\n"
        )

    return project(parts())


def grid(columns: int, rows: int, layers: int, *, as_list: bool = True) -> Iterator[str]:
    """One regular grid with the cells and values of `volume`: in one list, or else an element for each."""

    def parts() -> Iterator[str]:
        yield (
            f'<Feature><GeoFeature gml:id="f0"><Geometry><Shape><GeoUniformGrid gml:id="g"><Origin>{EAST} {NORTH} 0</Origin>'
            f"<Steps>10 10 2</Steps><Dimension>{columns} {rows} {layers}</Dimension></GeoUniformGrid></Shape>"
            '<ShapeProperty><GeoDiscreteCoverage gml:id="p"><gml:domainSet/><gml:rangeSet>'
        )
        yield (
            '<gml:QuantityList uom="%">' if as_list else '<gml:ValueArray gml:id="v"><gml:valueComponents>\n'
        )
        form = "{} " if as_list else '<gml:Quantity uom="%">{}</gml:Quantity>\n'
        texts = [form.format(hundredths / 100) for hundredths in range(3001)]
        for first in range(0, columns * rows * layers, columns):
            yield "".join(texts[n * 7919 % 3001] for n in range(first, first + columns))
        yield "</gml:QuantityList>" if as_list else "</gml:valueComponents></gml:ValueArray>"
        yield (
            '</gml:rangeSet><gmlcov:rangeType><swe:DataRecord><swe:field name="porosity">'
            '<swe:Quantity><swe:uom code="%"/></swe:Quantity></swe:field></swe:DataRecord></gmlcov:rangeType><DomainSetExt>'
            '<SamplingFrame xlink:href="#g"/><SamplingTarget>VOXEL</SamplingTarget></DomainSetExt></GeoDiscreteCoverage>'
            "</ShapeProperty></Geometry></GeoFeature></Feature>\n"
        )

    return project(parts())


def related(count: int) -> Iterator[str]:
    """As many relations as features, each with three targets."""

    def relation(n: int) -> str:
        targets = "".join(f'<Feature xlink:href="#f{(n * step + 1) % count}"/>' for step in (3, 7, 11))
        return (
            f'<Relation><GeologicHistory gml:id="r{n}"><Source><Feature xlink:href="#f{n}"/></Source>'
            f"<Targets>{targets}</Targets></GeologicHistory></Relation>\n"
        )

    return project(map(small_feature, small_features(count)), SCHEMA, map(relation, range(count)))


def styled(count: int) -> Iterator[str]:
    """One style rule for each feature, as real exporters write them."""
    rules = [
        f"<se:Rule><ogc:Filter><ogc:PropertyIsEqualTo><ogc:PropertyName>gml:id</ogc:PropertyName><ogc:Literal>f{n}</ogc:Literal>"
        f"</ogc:PropertyIsEqualTo></ogc:Filter><GeoPointSymbolizer><Material><DiffuseColor>{n % 100 / 100} 0.5 0.5</DiffuseColor>"
        "</Material></GeoPointSymbolizer></se:Rule>\n"
        for n in range(count)
    ]
    return project(map(small_feature, small_features(count)), SCHEMA, rules=rules)
