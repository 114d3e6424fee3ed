#!/usr/bin/env python3
"""Writes the tables in src/geometry/crs/tables from pyproj's copy of the EPSG dataset. It takes some minutes.

Run it with target/tools/bin/python. src/geometry/crs/tables/mod.rs describes the columns.
"""

import math
import re
import sqlite3
import warnings
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from pyproj import CRS, Geod, Transformer, database, datadir
from pyproj.enums import PJType
from pyproj.exceptions import ProjError
from pyproj.transformer import TransformerGroup

FOLDER = Path(__file__).parent.parent / "src/geometry/crs/tables"
WGS84 = CRS(4326)
GEOD = Geod(ellps="WGS84")
ARC_SECOND = math.radians(1 / 3600)
# Where in its area a system is compared with PROJ. The first is also the probe that the program checks.
STEPS = [0.01, *(step / 12 for step in range(1, 12)), 0.99]
SHARES = [(0.3, 0.7)] + [(x, y) for x in STEPS for y in STEPS]
MAX_DEPARTURE_METRES = 20
DEFAULTS = {"+no_defs", "+type=crs", "+units=m", "+lat_0=0", "+x_0=0", "+y_0=0", "+k=1"}
DATUM_ELLIPSOIDS = {
    "+datum=WGS84": "+ellps=WGS84",
    "+datum=NAD83": "+ellps=GRS80",
    "+datum=NAD27": "+ellps=clrk66",
}

Point = tuple[float, float]


@dataclass
class Area:
    west: float
    south: float
    east: float
    north: float

    def width(self) -> float:
        return self.east - self.west + (360 if self.east < self.west else 0)

    def at(self, share: Point) -> Point:
        longitude = (self.west + share[0] * self.width() + 180) % 360 - 180
        return longitude, self.south + share[1] * (self.north - self.south)

    def contains(self, point: Point) -> bool:
        return (point[0] - self.west) % 360 <= self.width() and self.south <= point[1] <= self.north

    def size(self) -> float:
        return self.width() * (math.sin(math.radians(self.north)) - math.sin(math.radians(self.south)))


@dataclass
class Shift:
    area: Area
    accuracy: float
    is_offshore: bool
    # Three translations, or those with three rotations of the position vector and a scale.
    helmert: list[float]


def codes(*kinds: PJType) -> list[int]:
    found = {int(code) for kind in kinds for code in database.get_codes("EPSG", kind, allow_deprecated=True)}
    return sorted(code for code in found if code < 65536)


def text(*numbers: float) -> str:
    return " ".join(f"{number:.10g}" for number in numbers)


def geocentric(point: Point, crs: CRS) -> list[float]:
    assert crs.ellipsoid is not None
    major, minor = crs.ellipsoid.semi_major_metre, crs.ellipsoid.semi_minor_metre
    longitude, latitude = map(math.radians, point)
    radius = major**2 / math.hypot(major * math.cos(latitude), minor * math.sin(latitude))
    ring = radius * math.cos(latitude)
    return [
        ring * math.cos(longitude),
        ring * math.sin(longitude),
        radius * (minor / major) ** 2 * math.sin(latitude),
    ]


def own_angles(point: Point, crs: CRS) -> Point:
    """Degrees from Greenwich, in a geographic system's own unit and from its own meridian."""
    assert crs.prime_meridian is not None
    meridian = float(crs.prime_meridian.longitude) * float(crs.prime_meridian.unit_conversion_factor)
    unit = crs.axis_info[0].unit_conversion_factor
    return (math.radians(point[0]) - meridian) / unit, math.radians(point[1]) / unit


def helmert_of(transformer: Transformer, crs: CRS, area: Area) -> list[float]:
    """The parameters of a single Helmert step, or else the translation that is right in the middle of the area."""
    steps = [step for step in transformer.definition.split("step") if re.search("helmert|molo|offset", step)]
    if not steps:
        return [0, 0, 0]
    if len(steps) == 1 and "helmert" in steps[0] and "t_epoch" not in steps[0]:
        given = dict(re.findall(r"(\w+)=(\S+)", steps[0]))
        sign = -1 if "inv" in steps[0].split() else 1
        turn = -sign if given.get("convention") == "coordinate_frame" else sign
        signs = {"x": sign, "y": sign, "z": sign, "rx": turn, "ry": turn, "rz": turn, "s": sign}
        numbers = [factor * float(given.get(name, 0)) + 0 for name, factor in signs.items()]
        return numbers if any(numbers[3:]) else numbers[:3]
    middle = area.at((0.5, 0.5))
    moved = transformer.transform(*own_angles(middle, crs))
    return [
        round(b - a, 2) + 0 for a, b in zip(geocentric(middle, crs), geocentric(moved, WGS84), strict=True)
    ]


@cache
def shifts_of(datum: int) -> list[Shift]:
    """The ways to WGS 84 that need no grid, in PROJ's order."""
    crs = CRS(datum)
    shifts = []
    for transformer in TransformerGroup(crs, WGS84, always_xy=True).transformers:
        if transformer.area_of_use is None or transformer.accuracy < 0 or "grid" in transformer.definition:
            continue
        area = Area(*transformer.area_of_use.bounds)
        helmert = helmert_of(transformer, crs, area)
        if all(map(math.isfinite, helmert)):
            shifts.append(
                Shift(area, transformer.accuracy, "- offshore" in transformer.area_of_use.name, helmert)
            )
    return sorted(shifts, key=lambda shift: (shift.is_offshore, shift.accuracy, shift.area.size()))


def shifted(point: Point, datum: int) -> Point:
    """Where the program puts a position on a datum. With no shift there, it is the same object."""
    shift = next((shift for shift in shifts_of(datum) if shift.area.contains(point)), None)
    if shift is None:
        return point
    dx, dy, dz, *rest = shift.helmert + [0.0] * 4
    rx, ry, rz = (angle * ARC_SECOND for angle in rest[:3])
    scale = 1 + rest[3] * 1e-6
    x, y, z = geocentric(point, geographic(datum))
    x, y, z = (
        dx + scale * (x - rz * y + ry * z),
        dy + scale * (rz * x + y - rx * z),
        dz + scale * (rx * y - ry * x + z),
    )
    return math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, (1 - GEOD.es) * math.hypot(x, y)))


@cache
def geographic(code: int) -> CRS:
    return CRS(code)


def proj_string(crs: CRS) -> str:
    words = [DATUM_ELLIPSOIDS.get(word, word) for word in crs.to_proj4().split()]
    return " ".join(
        word for word in words if word not in DEFAULTS and not word.startswith(("+towgs84", "+vunits"))
    )


def system_line(code: int) -> str:
    """Raises ProjError for a system that PROJ itself cannot write as a string."""
    crs = CRS(code).to_2d()
    assert crs.area_of_use is not None and crs.geodetic_crs is not None
    datum = int(crs.geodetic_crs.to_json_dict().get("id", {}).get("code", code))
    base = geographic(datum)
    area = Area(*crs.area_of_use.bounds)
    definition = proj_string(crs)
    project = Transformer.from_crs(base, crs, always_xy=True)
    to_wgs84 = Transformer.from_crs(crs, WGS84, always_xy=True)
    departures = {"shifted": 0.0, "unshifted": 0.0}
    # With one shift at most, there is no border between two for a point to lie near.
    for share in SHARES if len(shifts_of(datum)) > 1 else SHARES[::7]:
        point = area.at(share)
        theirs = to_wgs84.transform(*project.transform(*own_angles(point, base)))
        if all(map(math.isfinite, theirs)):
            ours = shifted(point, datum)
            kind = "unshifted" if ours is point else "shifted"
            departures[kind] = max(departures[kind], GEOD.inv(*theirs, *ours)[2])

    rounded = Area(math.floor(area.west), math.floor(area.south), math.ceil(area.east), math.ceil(area.north))
    angles = own_angles(rounded.at(SHARES[0]), base)
    probe = project.transform(*angles, errcheck=True)
    is_base_north_first = base.axis_info[0].direction == "north"
    in_order = Transformer.from_crs(base, crs).transform(*(angles[::-1] if is_base_north_first else angles))
    axis = "N" if abs(in_order[0] - probe[0]) > abs(in_order[0] - probe[1]) else "E"
    decimals = 7 if crs.is_geographic else 1
    unit = crs.axis_info[0].unit_conversion_factor / (math.radians(1) if crs.is_geographic else 1)
    numbers = text(
        *vars(rounded).values(),
        datum,
        *(math.ceil(metres) if metres > MAX_DEPARTURE_METRES else 0 for metres in departures.values()),
        *(round(number, decimals) for number in probe),
    )
    return f"{code} {axis} {numbers} {unit:.15g} {definition}"


def title_lines() -> list[str]:
    """A title that several systems have goes to the first: a current one, and a projected before a 2D one."""
    query = """
        SELECT own.code, own.name, alias.alt_name FROM crs_view own
        LEFT JOIN alias_name alias ON (alias.auth_name, alias.code, alias.table_name, alias.source)
            = (own.auth_name, own.code, own.table_name, 'ESRI')
        WHERE own.auth_name = 'EPSG' AND own.type IN ('projected', 'geographic 2D') AND own.code < 65536
        ORDER BY own.deprecated, own.type DESC, own.code, alias.alt_name"""
    owners: dict[str, int] = {}
    for code, *titles in sqlite3.connect(Path(datadir.get_data_dir()) / "proj.db").execute(query):
        for title in filter(None, titles):
            owners.setdefault(re.sub("[^a-z0-9]", "", title.lower()), int(code))
    lines: dict[int, str] = {}
    for title, code in owners.items():
        lines[code] = f"{lines.get(code, code)} {title}"
    return [line for _, line in sorted(lines.items())]


def write(name: str, lines: list[str]) -> None:
    version = database.get_database_metadata("EPSG.VERSION")
    credit = f"# Derived from the EPSG Geodetic Parameter Dataset {version}, owned by IOGP, by scripts/epsg-tables.py."
    (FOLDER / name).write_text("\n".join([credit, *lines, ""]))


def main() -> None:
    warnings.simplefilter("ignore")
    systems = []
    for code in codes(PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS, PJType.GEOGRAPHIC_3D_CRS):
        try:
            systems.append(system_line(code))
        except (ProjError, AssertionError):
            print(f"EPSG:{code} is left out")
    write("systems.txt", systems)

    shifts = []
    for datum in sorted({int(line.split()[6]) for line in systems}):
        for shift in shifts_of(datum):
            shifts.append(
                f"{datum} {text(*vars(shift.area).values())} {text(*shift.helmert).replace(' ', ',')}"
            )
    write("shifts.txt", shifts)

    compounds = []
    for code in codes(PJType.COMPOUND_CRS):
        parts = [part.to_json_dict()["id"]["code"] for part in CRS(code).sub_crs_list]
        compounds.append(text(code, *parts))
    write("compounds.txt", compounds)

    verticals = []
    for code in codes(PJType.VERTICAL_CRS):
        axis = CRS(code).axis_info[0]
        verticals.append(f"{code} {axis.direction} {axis.unit_conversion_factor:.15g}")
    write("verticals.txt", verticals)
    write("titles.txt", title_lines())


if __name__ == "__main__":
    main()
