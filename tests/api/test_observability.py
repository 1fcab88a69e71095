import json

from tests.support.calls import EXAMPLE, SOLVE
from tests.support.server import wait_until


def test_a_callers_request_id_comes_back_and_is_logged(server, client):
    response = client.post(SOLVE, json={}, headers={"X-Request-ID": "erp-run-17"})
    assert response.headers["x-request-id"] == "erp-run-17"
    (entry,) = wait_until(lambda: [one for one in server.log() if one.get("request_id") == "erp-run-17"])
    assert entry.items() >= {"level": "info", "method": "POST", "path": SOLVE, "status": 422}.items()
    assert entry["duration_ms"] > 0


def test_a_missing_or_unusable_request_id_is_replaced(client):
    offers = [{}, {}, {"X-Request-ID": 'a "quoted" id'}, {"X-Request-ID": "x" * 200}]
    ids = {client.get("/nothing", headers=headers).headers["x-request-id"] for headers in offers}
    assert [len(identity) for identity in ids] == [32] * 4


def test_every_log_line_is_json(server, client):
    client.get("/a%0Ab", headers={"Connection": "Upgrade", "Upgrade": "h2c"})
    wait_until(lambda: any(entry.get("path") == "/a\nb" for entry in server.log()))
    lines = server.log_path.read_text().splitlines()
    assert all({"time", "level", "message"} <= set(json.loads(line)) for line in lines)
    assert not any("upgrade" in line.lower() for line in lines)


def test_metrics_count_by_operation_and_never_by_what_a_caller_typed(server, client):
    labels = {"operation": "solve_weibull_ramp", "status": "200"}
    before = server.metric("freshlot_requests_total", **labels)
    client.post(SOLVE, json=EXAMPLE)
    client.get("/v1/jobs/typed-by-a-caller")
    client.get("/typed-by-a-caller")
    assert server.metric("freshlot_requests_total", **labels) == before + 1
    assert server.metric("freshlot_workers") == 2
    assert "typed-by-a-caller" not in client.get("/metrics").text
