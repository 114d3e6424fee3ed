"""Prints a seeded position in each EPSG system, east first, and where PROJ puts it without grids."""

import json
import math
import random

from pyproj import CRS, Transformer, database
from pyproj.enums import PJType
from pyproj.exceptions import ProjError

KINDS = [PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS, PJType.GEOGRAPHIC_3D_CRS, PJType.COMPOUND_CRS]
chance = random.Random(1)
wgs84 = CRS(4326)
for system in database.query_crs_info("EPSG", KINDS):
    west, south, east, north = system.area_of_use.bounds
    longitude = (west + chance.uniform(0.1, 0.9) * ((east - west) % 360 or 360) + 180) % 360 - 180
    latitude = south + chance.uniform(0.1, 0.9) * (north - south)
    try:
        to_wgs84 = Transformer.from_crs(CRS(int(system.code)).to_2d(), wgs84, always_xy=True)
    except ProjError:
        continue
    stored = to_wgs84.transform(longitude, latitude, direction="INVERSE")
    numbers = [*stored, *to_wgs84.transform(*stored)]
    if all(map(math.isfinite, numbers)):
        print(json.dumps([int(system.code), *numbers]))
