"""A real Dask scheduler and workers on loopback, against the local pool's answers."""

import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from tests.support.calls import (
    BATCH,
    EXAMPLE,
    SENSITIVITY,
    SOLVE,
    assert_problem,
    catalogue,
    draws,
    frozen,
    result,
    submit,
    wait_for_progress,
)
from tests.support.cluster import Cluster
from tests.support.docs import block
from tests.support.plans import PAST_SHOP, SHOP, YOGHURT
from tests.support.server import has_ended, serve, wait_until


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("dask"))
    yield cluster
    cluster.kill()


@pytest.fixture(scope="module")
def service(cluster):
    with serve(scheduler=cluster.address) as server:
        yield server


def staff(cluster, service):
    if not cluster.scheduler:
        cluster.start_scheduler()
    while len(cluster.workers) < 2:
        cluster.start_worker()
    wait_until(lambda: service.client.get("/readyz").json().get("workers") == 2, "two workers")


def assert_unready(service):
    wait_until(lambda: service.client.get("/readyz").status_code == 503, "/readyz to fail")
    assert_problem(service.client.post(BATCH, json=catalogue(5)), 503, "busy")
    assert service.client.get("/healthz").status_code == 200
    assert service.client.post(SOLVE, json=EXAMPLE).status_code == 200


def test_the_service_starts_before_its_scheduler(cluster, service):
    cluster.kill()
    assert_unready(service)
    assert service.workers() == []


@pytest.mark.parametrize(
    ("route", "body"),
    [(BATCH, catalogue(9000)), (f"{SENSITIVITY}?format=csv", draws(9000)), (BATCH, {"item": []})],
)
def test_answers_and_errors_equal_the_local_pools(cluster, service, client, route, body):
    staff(cluster, service)
    assert service.client.post(route, json=body).content == client.post(route, json=body).content


def test_plans_equal_the_local_pools(cluster, service, client):
    staff(cluster, service)
    for route, body in (
        ("solve", YOGHURT),
        ("solve?format=svg", YOGHURT),
        ("batch?days=true", SHOP),
        ("batch?format=csv&rows=orders", SHOP),
        ("sensitivity", {"base": YOGHURT, "vary": [{"parameter": "shelf_life"}]}),
        ("backtest?orders=true", PAST_SHOP),
        ("backtest?format=svg", PAST_SHOP),
    ):
        answered = service.client.post(f"/v1/plan/{route}", json=body)
        assert answered.status_code == 200
        assert answered.content == client.post(f"/v1/plan/{route}", json=body).content
    path = service.client.post("/v1/jobs?model=plan&operation=batch", json=SHOP).headers["location"]
    assert result(service.client, path).content == client.post("/v1/plan/batch", json=SHOP).content


def test_a_batch_outlives_a_worker(cluster, service, client):
    staff(cluster, service)
    before = service.metric("freshlot_tasks_total")
    with ThreadPoolExecutor() as caller:
        call = caller.submit(service.client.post, BATCH, json=catalogue(20_000))
        wait_until(lambda: service.metric("freshlot_tasks_total") >= before + 3, "the first chunks")
        assert not call.done()
        cluster.kill_worker()
        assert call.result().content == client.post(BATCH, json=catalogue(20_000)).content


def test_when_all_workers_go_a_request_gets_503_and_a_job_waits_for_them(cluster, service, client):
    staff(cluster, service)
    path = submit(service.client, draws(20_000), "sensitivity")
    wait_for_progress(service.client, path)
    with ThreadPoolExecutor() as caller, frozen(list(cluster.workers)):
        call = caller.submit(service.client.post, BATCH, json=catalogue(5))
        wait_until(lambda: service.metric("freshlot_queued_requests", queue="pool"))
        cluster.kill_worker()
        cluster.kill_worker()
        assert_problem(call.result(), 503, "busy")
    assert_unready(service)
    assert service.client.get(path).json()["status"] == "running"
    staff(cluster, service)
    assert result(service.client, path).content == client.post(SENSITIVITY, json=draws(20_000)).content


def test_a_job_outlives_the_scheduler(cluster, service, client):
    staff(cluster, service)
    path = submit(service.client, draws(20_000), "sensitivity")
    wait_for_progress(service.client, path)
    cluster.kill()
    assert_unready(service)
    assert service.client.get(path).json()["status"] == "running"
    staff(cluster, service)
    assert result(service.client, path).content == client.post(SENSITIVITY, json=draws(20_000)).content


def test_a_frozen_worker_is_not_ready_and_its_chunks_go_to_another(cluster, service, client):
    staff(cluster, service)
    expected = client.post(BATCH, json=catalogue(3)).content
    with ThreadPoolExecutor(6) as callers, frozen(cluster.workers[:1]):
        # It still counts, so it is given some of these. They are too small to fill its socket and break it.
        calls = [callers.submit(service.client.post, BATCH, json=catalogue(3)) for _ in range(6)]
        wait_until(lambda: service.client.get("/readyz").json()["workers"] == 1, "it not to count")
        assert [call.result().content for call in calls] == [expected] * 6
        assert service.client.post(BATCH, json=catalogue(3)).content == expected
    staff(cluster, service)


def test_a_worker_that_is_paused_for_memory_is_not_ready(cluster, service):
    staff(cluster, service)
    cluster.start_worker("--memory-limit", "10MB")
    wait_until(lambda: "Pausing worker" in (cluster.folder / "dask.log").read_text(), "Dask to pause it")
    cluster.workers.reverse()
    cluster.kill_worker()
    cluster.kill_worker()
    assert_unready(service)
    assert not has_ended(cluster.workers[0])


def test_the_documented_commands_stay_on_loopback_and_workers_end_with_their_scheduler(cluster, service):
    cluster.kill()
    lines = block("docs/operations.md", "sh", "dask worker").replace("8786", str(cluster.port)).splitlines()
    commands = [shlex.split(line.removesuffix("&")) for line in lines if line.startswith("dask ")]
    assert all("--dashboard-address 127.0.0.1:0" in shlex.join(command) for command in commands)
    scheduler, worker = (
        psutil.Popen([sys.executable, "-m", *command], cwd=cluster.folder, stderr=subprocess.DEVNULL)
        for command in commands
    )
    cluster.scheduler, cluster.workers = scheduler, [worker]
    wait_until(lambda: service.client.get("/readyz").json().get("workers") == 2, "two workers")
    processes = [scheduler, worker, *worker.children(recursive=True)]
    sockets = [one for process in processes for one in process.net_connections()]
    assert {one.laddr.ip for one in sockets if one.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
    scheduler.kill()
    wait_until(lambda: all(map(has_ended, processes)), "the workers to exit")
