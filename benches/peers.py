"""The same features in PostGIS, loaded by ogr2ogr and served by tipg."""

from __future__ import annotations

import json
import os
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

from harness import WORK, Service, fetch, free_port, run, wait_until_up

DATABASE = "peers"


def ogr2ogr(service: Service, gml: Path) -> Callable[[], str]:
    """Gives a call that loads into PostGIS, by COPY and with a spatial index. The schema is known beforehand."""
    service.sql(f"CREATE DATABASE {DATABASE}")
    service.sql("CREATE EXTENSION postgis", DATABASE)
    target = f"PG:host={service.directory / 'postgres'} user=geo3dml dbname={DATABASE}"
    command = [
        "ogr2ogr",
        "--config",
        "PG_USE_COPY",
        "YES",
        "-overwrite",
        "-a_srs",
        "EPSG:4527",
        "-nlt",
        "GEOMETRY",
        "-dim",
        "XYZ",
        "-lco",
        "GEOMETRY_NAME=geom",
        "-f",
        "PostgreSQL",
        target,
        str(gml),
    ]
    run(*command)
    return lambda: run(*command)


@contextmanager
def tipg(service: Service) -> Iterator[int]:
    """Serves the table that ogr2ogr made, and gives the port.

    It is given its best case: the table in degrees, so that it need transform nothing, and a worker for each core.
    """
    service.sql(
        "ALTER TABLE small ALTER geom TYPE geometry(GeometryZ, 4326) USING ST_Transform(geom, 4326); ANALYZE small",
        DATABASE,
    )
    port = free_port()
    url = f"postgresql://geo3dml@{quote(str(service.directory / 'postgres'), safe='')}/{DATABASE}"
    process = subprocess.Popen(
        [
            WORK / "venv/bin/uvicorn",
            "tipg.main:app",
            "--host",
            "127.0.0.1",
            "--port",
            str(port),
            "--workers",
            str(os.cpu_count()),
            "--no-access-log",
            "--log-level",
            "warning",
        ],
        env=os.environ | {"DATABASE_URL": url},
    )
    try:
        wait_until_up(port, "/collections/public.small/items/1", process)
        assert len(json.loads(fetch(port, "/collections/public.small/items?limit=100"))["features"]) == 100
        yield port
    finally:
        process.terminate()
        process.wait()
