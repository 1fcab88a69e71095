import gzip
import json
import socket
import urllib.error
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPResponse

import pytest

from tests.support.calls import (
    BATCH,
    EXAMPLE,
    HARD_ITEM,
    SENSITIVITY,
    SOLVE,
    assert_problem,
    catalogue,
    draws,
    frozen,
    open_request,
    post_job,
    result,
    submit,
)
from tests.support.server import PATIENCE, serve, wait_until

MAX_BODY = 500_000


@pytest.fixture(scope="module")
def tight():
    limits = {"max_solves": 200, "max_job_solves": 400, "max_curve_points": 20, "max_queued_requests": 2}
    with serve(workers=1, max_body_bytes=MAX_BODY, max_buffered_bytes=600_000, **limits) as server:
        yield server


def padded(size):
    return json.dumps(EXAMPLE).encode().ljust(size)


def test_the_body_limit_is_exact_however_the_body_comes(tight):
    for size, status in ((MAX_BODY, 200), (MAX_BODY + 1, 413)):
        body = padded(size)
        assert tight.client.post(SOLVE, content=body).status_code == status
        assert tight.client.post(SOLVE, content=iter([body])).status_code == status
        zipped = tight.client.post(SOLVE, content=gzip.compress(body), headers={"Content-Encoding": "gzip"})
        assert zipped.status_code == status
    assert "FRESHLOT_MAX_BODY_BYTES" in assert_problem(zipped, 413, "too_large")


def test_a_declared_length_is_refused_before_the_body_is_sent(tight):
    with open_request(tight, BATCH, b"", ["Expect: 100-continue"], length=10**12) as connection:
        assert connection.recv(100).startswith(b"HTTP/1.1 413")


def test_a_caller_who_reads_only_after_sending_everything_sees_the_refusal(tight):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError) as refusal:
        opener.open(tight.url + BATCH, padded(30_000_000))
    assert json.load(refusal.value)["code"] == "too_large"


def test_too_many_solves_are_refused_directly_and_taken_as_a_job(tight):
    client = tight.client
    assert client.post(BATCH, json=catalogue(200)).status_code == 200
    assert_problem(client.post(BATCH, json=catalogue(201)), 413, "too_large")
    assert_problem(client.post(SENSITIVITY, json=draws(10**12)), 413, "too_large")
    assert len(result(client, submit(client, catalogue(400))).json()["results"]) == 400
    assert_problem(post_job(client, catalogue(401)), 413, "too_large")


def test_curve_points_are_limited(tight):
    assert_problem(tight.client.post(f"{SOLVE}?curve=21", json=EXAMPLE), 422, "invalid_request", "curve")


def test_a_full_queue_refuses_batches_but_not_singles_and_then_drains(tight):
    client = tight.client
    with ThreadPoolExecutor() as callers:
        with frozen(tight.workers()):
            waiting = [callers.submit(client.post, BATCH, json=catalogue(5)) for _ in range(2)]
            wait_until(lambda: tight.metric("freshlot_open_tasks") == 2)
            assert_problem(client.post(BATCH, json=catalogue(5)), 503, "busy")
            assert client.post(SOLVE, json=EXAMPLE).status_code == 200
            assert client.get("/v1/models").status_code == 200
        assert [call.result().status_code for call in waiting] == [200, 200]
    wait_until(lambda: tight.metric("freshlot_queued_requests") == 0)


def test_hard_singles_wait_for_a_worker_in_a_bounded_queue_and_leave_the_rest_alone(tight):
    client, path = tight.client, "/v1/models/general/solve"
    with frozen(tight.workers()), open_request(tight, path, HARD_ITEM), open_request(tight, path, HARD_ITEM):
        wait_until(lambda: tight.metric("freshlot_queued_requests", queue="slow_solve") == 2)
        assert_problem(client.post(path, json=HARD_ITEM), 503, "busy")
        assert client.post(SOLVE, json=EXAMPLE).status_code == 200
        assert client.get("/healthz").status_code == 200
        assert tight.metric("freshlot_open_tasks") == 1
    wait_until(lambda: tight.metric("freshlot_queued_requests") == 0, "those who left to be dropped")
    assert client.post(BATCH, json=catalogue(5)).status_code == 200


def test_large_bodies_share_one_budget(tight):
    body = padded(400_000)
    with open_request(tight, SOLVE, body[:-1], length=len(body)) as slow:
        wait_until(lambda: tight.metric("freshlot_buffered_bytes") == len(body) - 1)
        assert_problem(tight.client.post(SOLVE, content=body), 503, "busy")
        assert_problem(tight.client.post(SOLVE, content=iter([body])), 503, "busy")
        assert tight.client.post(SOLVE, json=EXAMPLE).status_code == 200
        slow.sendall(body[-1:])
        response = HTTPResponse(slow)
        response.begin()
        assert response.status == 200
    wait_until(lambda: tight.metric("freshlot_buffered_bytes") == 0)


def test_an_upload_that_breaks_off_gives_its_room_back(tight):
    with open_request(tight, BATCH, padded(100_000), length=200_000):
        wait_until(lambda: tight.metric("freshlot_buffered_bytes") == 100_000)
    wait_until(lambda: tight.metric("freshlot_buffered_bytes") == 0)


@pytest.fixture(scope="module")
def hasty():
    with serve(workers=1, deadline_seconds=1) as server:
        yield server


def test_headers_that_never_end_lose_their_connection(hasty):
    with (
        socket.create_connection(("127.0.0.1", hasty.port), PATIENCE) as silent,
        open_request(hasty, "/healthz", b"", method="GET") as dripping,
    ):
        response = HTTPResponse(dripping)
        response.begin()
        assert json.loads(response.read())["status"] == "ok"

        def is_closed():
            try:
                dripping.sendall(b"x")
            except ConnectionError:
                return True

        dripping.sendall(b"GET /healthz HTTP/1.1\r\nX-Slow: ")
        wait_until(is_closed, "the connection to be closed")
        assert silent.recv(1) == b""


def test_a_deadline_ends_slow_work_and_slow_uploads(hasty):
    with frozen(hasty.workers()) as (stuck,):
        with open_request(hasty, SOLVE, b"{", length=100) as stalled:
            detail = assert_problem(hasty.client.post(BATCH, json=catalogue(5)), 504, "deadline_exceeded")
            assert "/v1/jobs" in detail
            assert stalled.recv(100).startswith(b"HTTP/1.1 504")
        wait_until(lambda: not stuck.is_running(), "the stuck worker to be ended")
        wait_until(lambda: hasty.client.post(BATCH, json=catalogue(5)).is_success, "its replacement")
