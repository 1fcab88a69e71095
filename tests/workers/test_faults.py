"""Deaths and departures, against a real server."""

import csv
import gzip
import json
import shutil
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from hashlib import sha256
from pathlib import Path

import pytest

from tests.runs.running import split
from tests.support.calls import (
    BATCH,
    EXAMPLE,
    SENSITIVITY,
    SOLVE,
    assert_problem,
    catalogue,
    draws,
    frozen,
    open_request,
    result,
    submit,
    wait_for_progress,
)
from tests.support.server import PATIENCE, has_ended, serve, wait_until

VERSION_1 = Path(__file__).parent / "store_version_1"


@pytest.fixture(scope="module")
def expected(client):
    return client.post(BATCH, json=catalogue(20_000)).content


def test_a_batch_outlives_its_workers_and_a_sigterm(expected):
    with serve() as server, ThreadPoolExecutor() as caller:
        call = caller.submit(server.client.post, BATCH, json=catalogue(20_000))
        wait_until(lambda: server.metric("freshlot_tasks_total") >= 2, "the first chunk")
        for worker in server.workers():
            worker.kill()
        wait_until(lambda: server.metric("freshlot_lost_tasks_total"), "a chunk to be lost")
        replacements = wait_until(server.workers)
        with frozen(replacements):
            server.process.terminate()
        assert call.result().content == expected
        assert server.process.wait(PATIENCE) == 0
        assert all(map(has_ended, replacements))
        assert not [entry for entry in server.log() if entry["level"] == "error"]


def test_work_for_a_caller_who_has_gone_is_dropped(server):
    before = server.metric("freshlot_tasks_total")
    with open_request(server, SENSITIVITY, draws(100_000), ["X-Request-ID: left-early"]):
        wait_until(lambda: server.metric("freshlot_tasks_total") >= before + 2, "the first chunk")
    (entry,) = wait_until(lambda: [one for one in server.log() if one.get("request_id") == "left-early"])
    assert entry["status"] == 499
    assert server.metric("freshlot_open_tasks") == 0
    assert server.metric("freshlot_queued_requests") == 0
    wait_until(lambda: server.metric("freshlot_workers") == 2)


def test_a_slow_chart_whose_caller_has_gone_costs_no_worker(server):
    wait_until(lambda: server.metric("freshlot_workers") == 2)
    workers, chart = server.workers(), f"{SOLVE}?format=svg"
    with frozen(workers):
        with open_request(server, chart, EXAMPLE):
            wait_until(lambda: server.metric("freshlot_open_tasks") == 1, "the chart to be begun")
        wait_until(lambda: server.metric("freshlot_open_tasks") == 0, "the chart to be given up")
        time.sleep(1.5)  # About as long as a worker takes to load Matplotlib.
    assert server.client.post(chart, json=EXAMPLE).is_success
    assert server.workers() == workers


def test_after_kill_9_no_worker_is_left_and_the_job_resumes(expected, tmp_path):
    with serve(workers=1, data_dir=tmp_path) as server:
        path, workers = submit(server.client, catalogue(20_000)), server.workers()
        wait_for_progress(server.client, path)
        server.kill()
        wait_until(lambda: all(map(has_ended, workers)), "the workers to end")
    # Another number of workers, and a limit that the job no longer meets.
    with serve(workers=2, data_dir=tmp_path, max_job_solves=10) as server:
        assert result(server.client, path).content == expected
        (resumed,) = [entry for entry in server.log() if "stored" in entry]
        assert 0 < resumed["stored"] < resumed["chunks"]
        assert server.metric("freshlot_tasks_total") == 1 + resumed["chunks"] - resumed["stored"]


def test_a_store_of_version_1_is_read_and_its_unfinished_job_is_finished(tmp_path):
    shutil.copy(VERSION_1 / "jobs.sqlite3", tmp_path)
    recorded = json.loads((VERSION_1 / "expected.json").read_text())
    with serve(workers=1, data_dir=tmp_path) as server:
        client = server.client
        for path, answer in recorded["finished"].items():
            assert result(client, path).json() == answer
            rows = answer.get("results") or answer["scenarios"]
            assert len(result(client, path, params={"format": "csv"}).text.splitlines()) > len(rows)
        # Its one stored part was cut by another release, and must not be mixed with new ones.
        unfinished = recorded["unfinished"]
        assert (
            result(client, unfinished["path"]).content == client.post(BATCH, json=unfinished["body"]).content
        )


def test_an_unfinished_job_of_0_1_0_starts_again_even_where_the_cuts_are_the_same(tmp_path):
    shutil.copy(VERSION_1 / "jobs.sqlite3", tmp_path)
    unfinished = json.loads((VERSION_1 / "expected.json").read_text())["unfinished"]
    cuts = [chunk.solves for chunk in split(unfinished["body"], model="weibull-ramp").chunks]
    layout_in_0_1_0 = sha256(repr(("0.1.0", cuts)).encode()).hexdigest()
    job_id = unfinished["path"].rpartition("/")[2]
    with closing(sqlite3.connect(tmp_path / "jobs.sqlite3")) as store, store:
        store.execute("UPDATE jobs SET layout = ? WHERE id = ?", (layout_in_0_1_0, job_id))
        assert store.execute("SELECT number FROM parts WHERE job_id = ?", (job_id,)).fetchall() == [(0,)]
    with serve(workers=1, data_dir=tmp_path) as server:
        answer = result(server.client, unfinished["path"]).content
        assert answer == server.client.post(BATCH, json=unfinished["body"]).content
        assert [entry["stored"] for entry in server.log() if "stored" in entry] == [0]


def test_a_store_that_0_1_0_left_when_it_was_killed_keeps_its_keys_and_its_work(tmp_path):
    """That release wrote both files: its store, and what it was sent under each key and answered."""
    (tmp_path / "jobs.sqlite3").write_bytes(gzip.decompress((VERSION_1 / "killed.sqlite3.gz").read_bytes()))
    recorded = json.loads(gzip.decompress((VERSION_1 / "killed.json.gz").read_bytes()))
    with closing(sqlite3.connect(tmp_path / "jobs.sqlite3")) as store:
        begun = store.execute("SELECT idempotency_key FROM jobs WHERE done BETWEEN 1 AND total - 1")
        assert begun.fetchall() == [("unfinished",)]
    with serve(workers=1, data_dir=tmp_path) as server:
        client = server.client
        for key, sent in recorded.items():
            headers = {"Idempotency-Key": key, "Content-Type": sent["content_type"]}
            body = sent["body"].encode("cp1252")
            assert client.post(sent["url"], content=body, headers=headers).headers["location"] == sent["path"]
            assert_problem(client.post(sent["url"], content=body + b"\n", headers=headers), 409, "conflict")
        sheet = recorded["sheet"]
        assert result(client, sheet["path"]).json() == sheet["json"]
        solved, failed = csv.DictReader(result(client, sheet["path"], params={"format": "csv"}).iter_lines())
        assert (solved["id"], solved["policy.order_quantity"]) == ("Käse", "50")
        assert (failed["id"], failed["error.code"]) == ("Öl", "invalid_request")
        results = result(client, recorded["unfinished"]["path"]).json()["results"]
        orders = [one["solution"]["policy"]["order_quantity"] for one in results]
        assert (len(orders), min(orders), max(orders)) == pytest.approx((30_000, 50, 50))
