import gzip
import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from freshlot.settings import MIB
from tests.support.calls import (
    BATCH,
    EXAMPLE,
    SENSITIVITY,
    SOLVE,
    catalogue,
    draws,
    ended,
    frozen,
    open_request,
    submit,
)
from tests.support.server import peak_memory, serve, wait_until

pytestmark = pytest.mark.skipif(not Path("/proc/self/status").exists(), reason="Reads Linux's peak memory.")


def test_many_large_bodies_and_bombs_at_once_stay_within_the_budget():
    large = json.dumps(catalogue(5)).encode().ljust(15 * MIB)
    bomb = gzip.compress(bytes(32 * MIB)) * 100
    requests = [{"content": large}, {"content": bomb, "headers": {"Content-Encoding": "gzip"}}] * 32
    with serve(max_body_bytes=16 * MIB, max_buffered_bytes=48 * MIB) as server:
        before = peak_memory(server.process)
        with ThreadPoolExecutor(64) as callers:
            statuses = list(callers.map(lambda one: server.client.post(BATCH, **one).status_code, requests))
        assert set(statuses[::2]) <= {200, 503}
        assert set(statuses[1::2]) <= {413, 503}
        assert peak_memory(server.process) - before < 300 * MIB  # Holding them all would take about 1,000.
        assert server.client.post(BATCH, content=large).status_code == 200


def test_many_large_answers_are_made_a_few_at_a_time():
    with serve(max_solves=10_000) as server, ThreadPoolExecutor(24) as callers:
        before = peak_memory(server.process)
        sizes = list(
            callers.map(lambda _: len(server.client.post(SENSITIVITY, json=draws(9000)).content), range(24))
        )
        assert min(sizes) == max(sizes) > 4 * MIB
        assert peak_memory(server.process) - before < sum(sizes) / 2


def test_a_jobs_result_is_never_in_memory_whole():
    with serve() as server:
        before, size = peak_memory(server.process), 0
        path = submit(server.client, draws(300_000), "sensitivity")
        assert ended(server.client, path)["status"] == "succeeded"
        with server.client.stream("GET", f"{path}/result") as response:
            size = sum(map(len, response.iter_bytes()))
        assert peak_memory(server.process) - before < size / 3


def test_a_caller_who_stops_reading_is_let_go():
    with serve(workers=1, deadline_seconds=8) as server:
        path = submit(server.client, draws(60_000), "sensitivity")
        assert ended(server.client, path)["status"] == "succeeded"
        with open_request(server, f"{path}/result", b"", method="GET") as stalled:
            assert stalled.recv(12) == b"HTTP/1.1 200"
            assert server.metric("freshlot_queued_requests") == 1
            wait_until(lambda: server.metric("freshlot_queued_requests") == 0, "the answer to be dropped")
        assert server.client.post(SOLVE, json=EXAMPLE).status_code == 200


def test_refused_and_abandoned_bodies_are_freed_at_once():
    invalid, valid = b"[]".ljust(20 * MIB), json.dumps(catalogue(5)).encode().ljust(20 * MIB)
    with serve(workers=1) as server:
        before = peak_memory(server.process)
        for _ in range(30):
            assert server.client.post(BATCH, content=invalid).status_code == 422
        with frozen(server.workers()), open_request(server, BATCH, catalogue(5)):
            for _ in range(30):
                with open_request(server, BATCH, valid):
                    wait_until(lambda: server.metric("freshlot_open_tasks") == 2)
                wait_until(lambda: server.metric("freshlot_open_tasks") == 1)
        assert peak_memory(server.process) - before < 8 * len(valid)
