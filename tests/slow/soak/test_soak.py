"""Many callers at once while workers are killed, half of them through nginx.

Each answer must be the calm service's own, or 503, or be seen by its caller to be cut.
"""

import json
import os
import random
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from statistics import median, quantiles
from typing import NamedTuple

import httpx
import psutil

from freshlot.models.registry import MODELS
from freshlot.settings import MIB
from tests.support.calls import BATCH, EXAMPLE, HARD_ITEM, MODEL, SENSITIVITY, SOLVE, catalogue, draws
from tests.support.nginx import careless, nginx
from tests.support.plans import PAST_SHOP, SHOP, YOGHURT
from tests.support.routes import ROUTES, changed, numbers
from tests.support.server import serve, wait_until

SECONDS = float(os.environ.get("SOAK_SECONDS", "120"))
CLIENTS = 32
WORKERS = 3
"""One is never killed, so that a leak in a worker would show too."""
SECONDS_BETWEEN_KILLS = 4
SHARES = {"single": 55, "batch": 13, "sensitivity": 5, "plan": 7, "bad input": 20}
MOST_GROWTH = 1.15
LONG_JOB = draws(20_000)
"""Its result is more than the sockets hold, so a purge cuts its download."""


class Case(NamedTuple):
    path: str
    content: bytes
    content_type: str
    status: int


def as_json(path, body, status=200):
    return Case(path, json.dumps(body).encode(), "application/json", status)


def cases():
    """Requests by kind. Their answers all differ, so one that reached the wrong caller would be seen."""
    singles = [
        as_json(f"/v1/models/{name}/solve", changed(model.example, {path: value * (1 + step / 100)}))
        for name, model in MODELS.items()
        for path, value in numbers(model.example).items()
        if path[-1].endswith("cost")
        for step in range(4)
    ]
    sheets = [
        Case(route.path, route.csv_example.encode(), "text/csv", 200)
        for route in ROUTES
        if route.path.endswith("/batch")
    ]
    return {
        "single": singles,
        "batch": [*(as_json(BATCH, catalogue(size)) for size in (10, 50, 200, 500, 1000, 5000)), *sheets],
        "sensitivity": [as_json(SENSITIVITY, {"base": EXAMPLE}), as_json(SENSITIVITY, draws(500))],
        "plan": [
            *(as_json("/v1/plan/solve", YOGHURT | {"shelf_life": days}) for days in range(10, 16)),
            as_json("/v1/plan/batch?days=true", SHOP),
            as_json("/v1/plan/batch?format=csv&rows=orders", SHOP),
            as_json("/v1/plan/backtest", PAST_SHOP),
        ],
        "bad input": [
            as_json(SOLVE, {**EXAMPLE, "holding_cost": float("nan")}, 422),
            as_json(SOLVE, {**EXAMPLE, "holdng_cost": 1}, 422),
            as_json(SENSITIVITY, draws(10**9), 413),
            as_json("/v1/models/none/solve", EXAMPLE, 404),
            Case(BATCH, b'{"items": [{', "application/json", 400),
            Case(BATCH, b"id,colour\n1,red\n", "text/csv", 422),
            Case(SOLVE, b"[" * 100_000, "application/json", 422),
        ],
        "hard single": [as_json("/v1/models/general/solve", HARD_ITEM)],
    }


def send(client, case):
    return client.post(case.path, content=case.content, headers={"Content-Type": case.content_type})


class Soak:
    def __init__(self, server, proxy_url, careless_proxy_url):
        self.server, self.cases = server, cases()
        self.proxy_url, self.careless_proxy_url = proxy_url, careless_proxy_url
        self.long_result = server.client.post(SENSITIVITY, json=LONG_JOB).content
        self.calm = {case: send(server.client, case) for kind in self.cases.values() for case in kind}
        assert [answer.status_code for answer in self.calm.values()] == [case.status for case in self.calm]
        # Each worker meets the largest task now, or that step in its memory could come at any time.
        hard = as_json("/v1/models/general/batch", {"items": [HARD_ITEM]})
        with ThreadPoolExecutor(WORKERS) as threads:
            for case in (hard, *self.cases["plan"][-3:]):
                list(threads.map(send, [server.client] * WORKERS, [case] * WORKERS))
        self.spared = server.workers()[0]
        self.over = threading.Event()
        self.outcomes, self.memory, self.kills, self.proxied = [], [], 0, []

    def call(self, number):
        rng = random.Random(number)
        shares = SHARES if number else {"hard single": 1}
        url = self.proxy_url if number % 2 else self.server.url
        with httpx.Client(base_url=url, timeout=180, trust_env=False) as client:
            while not self.over.is_set():
                (kind,) = rng.choices(list(shares), list(shares.values()))
                case = rng.choice(self.cases[kind])
                answer = send(client, case)
                verdict = f"wrong: {answer.status_code} {answer.text[:200]}"
                if (answer.status_code, answer.content) == (case.status, self.calm[case].content):
                    verdict = "right"
                elif answer.status_code == 503 and answer.headers.get("retry-after"):
                    verdict = "503"
                self.outcomes.append((kind, verdict, answer.elapsed.total_seconds()))
                if answer.headers.get("server", "").startswith("nginx"):
                    self.proxied.append(kind)

    def fetch_jobs(self):
        """Over HTTP/1.0. Each result is fetched whole, and again while the job is purged."""
        with httpx.Client(base_url=self.careless_proxy_url, timeout=180, trust_env=False) as client:
            while not self.over.is_set():
                job = client.post(f"/v1/jobs?model={MODEL}&operation=sensitivity", json=LONG_JOB)
                if job.status_code == 503:
                    continue
                path = job.headers["location"]
                while client.get(path).json()["status"] in ("queued", "running"):
                    time.sleep(0.25)
                for purge in (False, True):
                    started = time.monotonic()
                    self.outcomes.append(
                        ("job", self.download(client, path, purge), time.monotonic() - started)
                    )

    def download(self, client, path, purge):
        with client.stream("GET", f"{path}/result") as answer:
            if purge:
                client.delete(f"{path}?purge=true")
            try:
                return "right" if answer.read() == self.long_result else f"wrong: {answer.text[:200]}"
            except httpx.TransportError:
                return "cut" if purge else "wrong: cut for no reason"

    def kill_workers(self):
        rng = random.Random(0)
        while not self.over.wait(SECONDS_BETWEEN_KILLS):
            with suppress(psutil.NoSuchProcess, IndexError):
                rng.choice([worker for worker in self.server.workers() if worker != self.spared]).kill()
                self.kills += 1

    def watch(self):
        processes = psutil.Process(self.server.process.pid), self.spared
        while not self.over.wait(0.25):
            self.memory.append([process.memory_info().rss / MIB for process in processes])
            answer = self.server.client.get("/healthz")
            verdict = "right" if answer.is_success else "wrong"
            self.outcomes.append(("/healthz", verdict, answer.elapsed.total_seconds()))

    def run(self):
        with ThreadPoolExecutor(CLIENTS + 3) as threads:
            running = [threads.submit(self.call, number) for number in range(CLIENTS)]
            running += map(threads.submit, (self.fetch_jobs, self.kill_workers, self.watch))
            try:
                time.sleep(SECONDS)
            finally:
                self.over.set()
        for thread in running:
            thread.result()

    def memory_by_quarter(self):
        size = len(self.memory) // 4
        return {
            name: [median(samples[at * size : (at + 1) * size]) for at in range(4)]
            for name, samples in zip(("server", "spared worker"), zip(*self.memory, strict=True), strict=True)
        }

    def report(self):
        lost = self.server.metric("freshlot_lost_tasks_total")
        print(f"\n{CLIENTS} clients for {SECONDS:g} s: {self.kills} workers killed, {lost:g} tasks lost")
        print(f"{len(self.proxied)} of their calls went through nginx")
        print(f"{'':12} {'right':>7} {'503':>5} {'cut':>5} {'wrong':>5} {'median ms':>10} {'p99 ms':>8}")
        for name in [*self.cases, "job", "/healthz"]:
            verdicts = Counter(verdict[:5] for kind, verdict, _ in self.outcomes if kind == name)
            times = [1000 * seconds for kind, _, seconds in self.outcomes if kind == name]
            slowest = quantiles(times, n=100, method="inclusive")[-1] if len(times) > 1 else times[0]
            counts = f"{verdicts['right']:7} {verdicts['503']:5} {verdicts['cut']:5} {verdicts['wrong']:5}"
            print(f"{name:12} {counts} {median(times):10.0f} {slowest:8.0f}")
        for name, quarters in self.memory_by_quarter().items():
            print(f"Median MiB of the {name}, by quarter: {', '.join(f'{one:.0f}' for one in quarters)}")


def test_every_answer_is_right_or_503_and_memory_stays_flat():
    with (
        serve(workers=WORKERS) as server,
        nginx(server.port) as proxy_url,
        nginx(
            server.port, careless("proxy_max_temp_file_size 0; error_log stderr crit;")
        ) as careless_proxy_url,
    ):
        soak = Soak(server, proxy_url, careless_proxy_url)
        soak.run()
        soak.report()
        assert {verdict for _, verdict, _ in soak.outcomes} - {"503"} == {"right", "cut"}
        assert set(soak.proxied) >= set(SHARES)
        assert {kind for kind, verdict, _ in soak.outcomes if verdict == "right"} >= {*SHARES, "job"}
        assert server.metric("freshlot_lost_tasks_total")
        for _, settled, _, last in soak.memory_by_quarter().values():
            assert last < MOST_GROWTH * settled
        wait_until(lambda: server.metric("freshlot_workers") == WORKERS, "the workers to be replaced")
        for gauge in ("queued_requests", "open_tasks", "buffered_bytes"):
            assert server.metric(f"freshlot_{gauge}") == 0
        errors = {entry["message"] for entry in server.log() if entry["level"] == "error"}
        # The first was killed while warming up, and the second is uvicorn's word for a cut answer.
        assert errors <= {"A worker could not start.", "ASGI callable returned without completing response."}
