#!/usr/bin/env python3
"""Writes src/geometry/crs/areas.txt from PROJ's copy of the EPSG dataset. Usage: epsg-areas.py PROJ_DB"""

import math
import sqlite3
import sys

QUERY = """
SELECT CAST(crs.code AS integer),
       (SELECT orientation IN ('north', 'south') AND name NOT LIKE 'Easting%' FROM axis
        WHERE coordinate_system_auth_name = 'EPSG' AND coordinate_system_code = crs.system
          AND coordinate_system_order = 1),
       min(west_lon), min(south_lat), max(east_lon), max(north_lat)
FROM (SELECT code, coordinate_system_code AS system, 'projected_crs' AS kind
      FROM projected_crs WHERE auth_name = 'EPSG'
      UNION ALL
      SELECT code, coordinate_system_code, 'geodetic_crs'
      FROM geodetic_crs WHERE auth_name = 'EPSG' AND type LIKE 'geographic%') AS crs
JOIN usage ON object_table_name = crs.kind AND object_auth_name = 'EPSG' AND object_code = crs.code
JOIN extent ON extent.auth_name = extent_auth_name AND extent.code = extent_code
WHERE west_lon IS NOT NULL AND CAST(crs.code AS integer) < 65536
GROUP BY 1 ORDER BY 1
"""


def main(path: str) -> None:
    database = sqlite3.connect(path)
    version = database.execute("SELECT value FROM metadata WHERE key = 'EPSG.VERSION'").fetchone()[0]
    print(
        f"# Derived from the EPSG Geodetic Parameter Dataset {version}, owned by IOGP, by scripts/epsg-areas.py."
    )
    print("# Code, first axis (N or E), and area of use rounded outward: west, south, east, north.")
    for code, north_first, west, south, east, north in database.execute(QUERY):
        print(
            code,
            "N" if north_first else "E",
            math.floor(west),
            math.floor(south),
            math.ceil(east),
            math.ceil(north),
        )


if __name__ == "__main__":
    main(sys.argv[1])
