"""Requests and checks that many tests share."""

import json
import socket
from contextlib import contextmanager, suppress

import psutil

from freshlot.models.registry import MODELS
from tests.support.server import PATIENCE, wait_until

MODEL = "weibull-ramp"
EXAMPLE = MODELS[MODEL].example
SOLVE, BATCH, SENSITIVITY = (f"/v1/models/{MODEL}/{name}" for name in ("solve", "batch", "sensitivity"))
HARD_ITEM = {
    "demand": {
        "type": "table",
        "period": 1,
        "rates": [40 + 7 * day % 23 for day in range(30)],
        "price_slope": 2,
    },
    "lifetime": {"type": "weibull", "scale": 20, "shape": 2},
    "production_rate": 200,
    "ordering_cost": 100,
    "unit_cost": 3,
    "holding_cost": 0.05,
    "shortage_cost": 0.2,
}
"""For `general`. It takes seconds to solve."""


def catalogue(count):
    """A batch whose items all differ. Every hundredth is invalid."""
    items = [
        {"id": f"{number:06}", "holding_cost": -1 if number % 100 == 99 else 1 + number / count}
        for number in range(count)
    ]
    return {"defaults": EXAMPLE, "items": items}


def draws(samples):
    """A sensitivity request that is short to send and long to answer."""
    vary = [{"parameter": "holding_cost", "low": 1, "high": 5}]
    return {"base": EXAMPLE, "design": "random", "samples": samples, "seed": 7, "vary": vary}


def assert_problem(response, status, code, field=None):
    """Return the problem's detail."""
    assert response.status_code == status, response.text[:500]
    assert response.headers["content-type"] == "application/problem+json"
    problem = response.json()
    assert (problem["status"], problem["code"]) == (status, code)
    if field:
        assert field in [error["field"] for error in problem["errors"]]
    if status == 503:
        assert int(response.headers["retry-after"]) > 0
    return problem["detail"]


def post_job(client, body, operation="batch", **request):
    return client.post("/v1/jobs", params={"model": MODEL, "operation": operation}, json=body, **request)


def submit(client, body, operation="batch", **request):
    """Return the new job's path."""
    response = post_job(client, body, operation, **request)
    assert response.status_code == 202, response.text
    return response.headers["location"]


def ended(client, path, **request):
    """The job, once its status is final."""

    def final():
        job = client.get(path, **request).json()
        return job["status"] not in ("queued", "running") and job

    return wait_until(final, "the job to end")


def result(client, path, **request):
    job = ended(client, path)
    assert job["status"] == "succeeded", job
    assert job["done"] == job["total"]
    response = client.get(f"{path}/result", **request)
    assert response.status_code == 200, response.text
    return response


def wait_for_progress(client, path):
    def done():
        job = client.get(path).json()
        assert job["status"] in ("queued", "running"), job
        return job["done"]

    wait_until(done, "a part to be stored")


@contextmanager
def frozen(processes):
    """Stop processes for a while, so that work stays in flight however fast the machine is."""
    for process in processes:
        process.suspend()
    try:
        yield processes
    finally:
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.resume()


def open_request(server, path, body, headers=(), length=None, method="POST"):
    """A socket on which a request has been sent and nothing read."""
    content = body if isinstance(body, bytes) else json.dumps(body).encode()
    lines = [
        f"{method} {path} HTTP/1.1",
        "Host: localhost",
        f"Content-Length: {length or len(content)}",
        *headers,
    ]
    connection = socket.create_connection(("127.0.0.1", server.port), PATIENCE)
    connection.sendall("\r\n".join([*lines, "", ""]).encode() + content)
    return connection
