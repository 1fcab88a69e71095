"""A million-solve sensitivity job on one worker, on two, and on Dask."""

import tempfile
import time
from pathlib import Path

from benchmarks.measuring import MIB, MemoryGauge, print_table, repeating, scaled, seconds
from tests.support.calls import draws, submit
from tests.support.cluster import Cluster
from tests.support.server import Server, serve, wait_until

_POLL_SECONDS = 0.25


def _row(name: str, server: Server, solves: int, *other_pids: int) -> list[str]:
    gauge, sizes = MemoryGauge(server.process.pid, *other_pids), []
    with repeating(gauge.read, _POLL_SECONDS):
        path = submit(server.client, draws(solves), "sensitivity")

        def finish() -> None:
            while server.client.get(path).json()["status"] in ("queued", "running"):
                time.sleep(_POLL_SECONDS)

        def download() -> None:
            with server.client.stream("GET", f"{path}/result") as response:
                sizes.extend(map(len, response.raise_for_status().iter_raw()))

        running, fetching = seconds(finish), seconds(download)
    return [
        name,
        f"{solves:,}",
        f"{running:.1f}",
        f"{fetching:.1f}",
        f"{sum(sizes) / MIB:.0f}",
        f"{gauge.peak:.0f}",
    ]


def jobs(scale: float) -> None:
    rows = []
    for workers, solves in ((1, 1_000_000), (2, 100_000), (2, 1_000_000)):
        with serve(workers=workers) as server:
            rows.append(_row(f"Local pool of {workers}", server, scaled(solves, scale)))
    with tempfile.TemporaryDirectory() as folder:
        cluster = Cluster(Path(folder))
        try:
            cluster.start_scheduler()
            cluster.start_worker()
            cluster.start_worker()
            with serve(scheduler=cluster.address) as server:
                wait_until(lambda: server.client.get("/readyz").json().get("workers") == 2, "two workers")
                pids = [process.pid for process in (cluster.scheduler, *cluster.workers)]
                rows.append(_row("Dask with 2", server, scaled(1_000_000, scale), *pids))
        finally:
            cluster.kill()
    header = ["Workers", "Solves", "Run, s", "Download, s", "Result, MiB", "Peak MiB"]
    print_table("A random sensitivity design of `weibull-ramp`, as a job", header, rows)
