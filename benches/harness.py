"""Runs the service on loopback, and times commands and loads against it."""

from __future__ import annotations

import http.client
import os
import re
import shutil
import socket
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "target/bench"
TOKEN = "bench"


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def run(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def seconds(work: Callable[[], object], times: int = 3, before: Callable[[], object] = lambda: None) -> float:
    """The median of several runs."""
    taken = []
    for _ in range(times):
        before()
        start = time.perf_counter()
        work()
        taken.append(time.perf_counter() - start)
    return statistics.median(taken)


def in_turns(*measures: Callable[[], float], rounds: int = 5) -> list[float]:
    """The median of each. They take turns, so that a slow spell of the machine falls on all of them."""
    figures = [[measure() for measure in measures] for _ in range(rounds)]
    return [statistics.median(own) for own in zip(*figures, strict=False)]


@contextmanager
def watching_the_host() -> Iterator[None]:
    """Says afterwards how much of the cores' time a virtual machine's host gave to others."""

    def ticks() -> list[int]:
        return [int(word) for word in Path("/proc/stat").read_text().split()[1:9]]

    before = ticks()
    yield
    spent = [now - then for then, now in zip(before, ticks(), strict=False)]
    print(f"\nThe host took {spent[7] / sum(spent):.1%} of the time.", flush=True)


def fetch(port: int, path: str, method: str = "GET", body: bytes | None = None) -> bytes:
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=600)
    try:
        connection.request(
            method, path, body, {"Authorization": f"Bearer {TOKEN}"} if method != "GET" else {}
        )
        response = connection.getresponse()
        content = response.read()
        if response.status >= 300:
            raise OSError(f"{method} {path}: {response.status} {content[:300]!r}")
        return content
    finally:
        connection.close()


def wait_until_up(port: int, path: str, process: subprocess.Popen[bytes]) -> None:
    for _ in range(600):
        try:
            fetch(port, path)
            return
        except OSError:
            if process.poll() is not None:
                break
            time.sleep(0.1)
    process.terminate()
    raise SystemExit(f"{process.args!r} did not start")


def load(port: int, path: str, duration: int = 5, connections: int = 8) -> tuple[float, float]:
    """Requests a second, and the 99th percentile in milliseconds. `path` is a Lua expression."""
    with tempfile.NamedTemporaryFile("w", suffix=".lua") as script:
        script.write(
            f"math.randomseed(3)\nfunction request() local x, y = math.random(), math.random()\nreturn wrk.format('GET', {path}) end\n"
            "function done(_, latency) print('p99', latency:percentile(99) / 1000) end\n"
        )
        script.flush()
        report = run(
            "wrk",
            "-t1",
            f"-c{connections}",
            f"-d{duration}s",
            "--timeout",
            "30s",
            "-s",
            script.name,
            f"http://127.0.0.1:{port}",
        )
    figures = re.search(r"Requests/sec:\s+([\d.]+).*p99\s+([\d.]+)", report, re.S)
    if not figures or "Non-2xx" in report or "Socket errors" in report:
        raise SystemExit(f"the load had errors:\n{report}")
    return float(figures[1]), float(figures[2])


class Service:
    """The release binary with its defaults: a private cluster, fsync on, every check, the request log on."""

    def __enter__(self) -> Service:
        self.directory = Path(tempfile.mkdtemp(prefix="geo3dml-bench"))
        self.directory.chmod(0o755)
        self.uploads = 0
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        shutil.rmtree(self.directory)

    def start(self) -> None:
        self.port = free_port()
        environment = {k: v for k, v in os.environ.items() if "DATABASE_URL" not in k} | {
            "GEO3DML_ADMIN_TOKEN": TOKEN
        }
        with (self.directory / "log").open("ab") as log:
            self.process = subprocess.Popen(
                [
                    ROOT / "target/release/geo3dml",
                    "serve",
                    "--listen",
                    f"127.0.0.1:{self.port}",
                    "--data-dir",
                    self.directory,
                ],
                env=environment,
                stdout=log,
                stderr=log,
            )
        wait_until_up(self.port, "/readyz", self.process)

    def stop(self) -> None:
        self.process.terminate()
        self.process.wait()

    def restart(self) -> None:
        """Starts the count of peak memory again, with nothing cached."""
        self.stop()
        self.start()

    def sql(self, statement: str, database: str = "postgres") -> str:
        return run(
            "psql",
            "-qAt",
            "-h",
            self.directory / "postgres",
            "-U",
            "geo3dml",
            "-d",
            database,
            "-c",
            statement,
        )

    def settle(self) -> None:
        """Keeps what an earlier step left unwritten out of the next one's time."""
        self.sql("CHECKPOINT")

    def upload(self, file: Path, query: str = "") -> str:
        """Uploads a new project, and gives its path."""
        self.uploads += 1
        path = f"/projects/p{self.uploads}"
        run(
            "curl",
            "-sS",
            "--fail-with-body",
            "-H",
            f"Authorization: Bearer {TOKEN}",
            "-T",
            file,
            f"http://127.0.0.1:{self.port}{path}{query}",
        )
        return path

    def download(self, *paths: str) -> None:
        run(
            "curl",
            "-sSf",
            *(part for path in paths for part in ("-o", os.devnull, f"http://127.0.0.1:{self.port}{path}")),
        )

    def get(self, path: str) -> bytes:
        return fetch(self.port, path)

    def peak_megabytes(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6
