"""A shop's exports to orders in one job: 5,000 items with a year of daily sales, and a tenth of that."""

import pickle
import time
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from typing import TypeVar

import numpy as np
import psutil

from benchmarks.measuring import MIB, MemoryGauge, print_table, repeating, scaled
from freshlot.models.plan.reading import read_request
from freshlot.plans.solve import plan
from freshlot.runs.chunks import collector_paused
from freshlot.runs.run import Submission
from freshlot.runs.splitting import split_into_chunks
from freshlot.settings import Settings
from tests.support.server import serve
from tests.support.shops import form

T = TypeVar("T")

ITEMS = 5_000
DAYS = 365
TODAY = date(2027, 3, 1)

_OPTIONS = {"set": [f"today:{TODAY}"]}
_WEEK = np.array([0.8, 0.8, 0.9, 1, 1.3, 1.5, 0.7])
_SUPPLIERS = "Supplier,Lead time,Delivery days\nDaily,1,\nDairy,2,Mon Wed Fri\nDepot,2,Tue Fri\n"
_POLL_SECONDS = 0.05
_SAMPLED_CHUNKS = 100
_READS_OF_A_JOB = 2
"""Once to check it when it is submitted, and once to run it."""


def exports(count: int) -> dict[str, str]:
    """Simulated, from one to a hundred sales a day. The till's file has a row for every item and day."""
    rng = np.random.default_rng(count)
    rates = np.exp(rng.uniform(0, np.log(100), count))
    lives, costs = rng.integers(4, 15, count), rng.uniform(0.5, 5, count).round(2)
    names = [f"{4000000 + number:08},Product {number} 500 g" for number in range(count)]
    items = ["Item no,Description,Supplier,Cost price,Price,Shelf life,Case size"]
    lots = ["Item no,Description,On hand,Best before"]
    for number, (name, rate, life, cost) in enumerate(zip(names, rates, lives, costs, strict=True)):
        supplier, case = ("Daily", "Dairy", "Depot")[number % 3], 12 if rate > 20 else 6 if rate > 5 else 1
        items.append(f"{name},{supplier},{cost},{1.8 * cost:.2f},{life},{case}")
        lots += [f"{name},{rate:.0f},{TODAY + timedelta(left):%d.%m.%Y}" for left in (1, 3)]

    def sales() -> Iterator[str]:
        yield "Date,Item no,Description,Qty sold,Revenue"
        for day in (TODAY - timedelta(back) for back in range(DAYS, 0, -1)):
            sold = rng.poisson(rng.gamma(30, rates * _WEEK[day.weekday()] / 30))
            cells = zip(names, sold.tolist(), (1.8 * costs * sold).tolist(), strict=True)
            written = f"{day:%d.%m.%Y}"
            yield "\n".join(
                [f"{written},{name},{quantity},{revenue:.2f}" for name, quantity, revenue in cells]
            )

    tables = {"items": items, "lots": lots, "sales": sales()}
    return {name: "\n".join(lines) for name, lines in tables.items()} | {"suppliers": _SUPPLIERS}


def _as_job(body: bytes, content_type: str, count: int) -> tuple[float, float, float]:
    """From upload to download at the default limits: seconds, CPU seconds, and the peak of all processes."""
    with serve(workers=2) as server:
        processes = [psutil.Process(server.process.pid), *server.workers()]
        gauge, client = MemoryGauge(server.process.pid), server.client

        def cpu_seconds() -> float:
            return sum(sum(process.cpu_times()[:2]) for process in processes)

        start, cpu_start = time.perf_counter(), cpu_seconds()
        with repeating(gauge.read, _POLL_SECONDS):
            query = {"model": "plan", "operation": "batch", **_OPTIONS}
            job = client.post("/v1/jobs", params=query, content=body, headers={"Content-Type": content_type})
            path = job.raise_for_status().headers["Location"]
            while client.get(path).json()["status"] in ("queued", "running"):
                time.sleep(5 * _POLL_SECONDS)
            client.get(f"{path}/result?format=csv").raise_for_status()
        taken = time.perf_counter() - start, cpu_seconds() - cpu_start, gauge.peak
        if (solved := client.get(f"{path}/result?limit=1").json()["summary"]["solved"]) != count:
            raise RuntimeError(f"Only {solved} of {count} items were planned.")
    return taken


def _stages(body: bytes, content_type: str) -> list[float]:
    """The CPU seconds of reading, forecasting and planning. Those of the chunks are from an even sample."""
    spent = dict.fromkeys(("files", "rows", "forecast", "plan"), 0.0)

    def timed(stage: str, work: Callable[..., T], *arguments: object) -> T:
        with collector_paused():  # As in a worker.
            start = time.process_time()
            value = work(*arguments)
            spent[stage] += time.process_time() - start
        return value

    submission, limits = Submission("plan", "batch", body, content_type, _OPTIONS), Settings()
    run = timed("files", split_into_chunks, submission, "json", limits.max_job_solves, limits.max_body_bytes)
    sample = run.chunks[:: max(len(run.chunks) // _SAMPLED_CHUNKS, 1)]
    sample[0]()  # The first plan loads much of SciPy.
    for chunk in sample:
        for request in timed("rows", lambda sent: pickle.loads(pickle.dumps(sent)).items.requests(), chunk):
            timed("plan", plan, timed("forecast", read_request, request).item)
    share = sum(chunk.solves for chunk in sample) / run.total
    reading = _READS_OF_A_JOB * spent["files"] + spent["rows"] / share
    return [reading, spent["forecast"] / share, spent["plan"] / share]


def shop(scale: float) -> None:
    rows = []
    for count in (scaled(ITEMS // 10, scale), scaled(ITEMS, scale)):
        body, content_type = form(**exports(count))
        seconds, cpu_seconds, peak = _as_job(body, content_type, count)
        sizes = [f"{count:,}", f"{count * DAYS:,}", f"{len(body) / MIB:.0f}"]
        times = [f"{taken:.1f}" for taken in (seconds, cpu_seconds, *_stages(body, content_type))]
        rows.append([*sizes, *times, f"{peak:.0f}"])
    header = ["Items", "Sales rows", "Files, MiB", "Job, s", "CPU, s", "Reading", "Forecasting", "Planning"]
    print_table("A shop's exports to orders, as a job on two workers", [*header, "Peak MiB"], rows)
