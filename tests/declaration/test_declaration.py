"""Something that is no cycle gets its routes, batches, jobs and command from its declaration alone."""

import json
import os
import subprocess
import sys

import pytest
from openapi_spec_validator import validate

from tests.declaration.toy import TopUp
from tests.support.server import wait_until

ITEM = TopUp().example
ORDERS = [{"day": day, "quantity": 20} for day in (0, 2, 4)]
ANSWER = {"order_today": 20, "orders": ORDERS, "costs": {"total": 75}}
BATCH = {"defaults": ITEM, "items": [{"id": "a"}, {"id": "b", "gap": 7}]}
ORDER_ROWS = [
    "id,day,quantity,error.code,error.detail",
    *("a,0,20,,", "a,2,20,,", "a,4,20,,"),
    "b,,,infeasible,gap is longer than span. Shorten it.",
]


def finished_job(client, operation, body, **query):
    job = client.post("/v1/jobs", params={"model": "top-up", "operation": operation, **query}, json=body)
    path = f"/v1/jobs/{job.json()['id']}"
    wait_until(lambda: client.get(path).json()["status"] == "succeeded")
    return job.json()["id"]


def test_it_is_in_the_spec_but_is_no_model(toy):
    spec = toy.get("/openapi.json").json()
    validate(spec)
    validate(toy.get("/openapi-3.0.json").json())
    assert spec["paths"]["/v1/top-up/batch"]["post"]["operationId"] == "batch_top_up"
    schemas = spec["components"]["schemas"]
    assert schemas["TopUpItemResult"]["properties"]["solution"]["$ref"].endswith("/TopUpAnswer")
    assert schemas["TopUpElasticity"]["required"] == ["parameter", "objective", "order_today", "deliveries"]
    assert "top-up" not in toy.get("/v1/models").text


def test_solve_takes_its_own_options_and_runs_in_a_worker(toy, toy_server):
    assert toy.post("/v1/top-up/solve", json=ITEM).json() == ANSWER | {"days": [10] * 6}
    answer = toy.post("/v1/top-up/solve?days=false&process=true", json=ITEM).json()
    assert answer == ANSWER | {"process": toy_server.workers()[0].pid}
    assert toy.post("/v1/top-up/solve?format=svg", json=ITEM).text == "<svg>20</svg>"


@pytest.mark.parametrize(
    ("path", "field"),
    [
        ("top-up/solve?curve=3", "curve"),
        ("top-up/batch?days=3", "days"),
        ("top-up/batch?rows=lots", "rows"),
        ("models/general/batch?days=true", "days"),
        ("jobs?model=general&operation=batch&days=true", "days"),
    ],
)
def test_a_wrong_option_is_named(toy, path, field):
    response = toy.post(f"/v1/{path}", json={"items": []})
    assert (response.status_code, response.json()["errors"][0]["field"]) == (422, field)


def test_a_batch_has_its_own_defaults_and_tables(toy):
    answer = toy.post("/v1/top-up/batch", json=BATCH).json()
    TopUp().envelopes.batch.model_validate(answer)
    assert answer["results"][0] == {"id": "a", "solution": ANSWER}
    assert "days" in toy.post("/v1/top-up/batch?days=true", json=BATCH).json()["results"][0]["solution"]
    assert toy.post("/v1/top-up/batch?format=csv&rows=orders", json=BATCH).text.splitlines() == ORDER_ROWS
    sheet = toy.post("/v1/top-up/batch?format=csv&set=fee:5", content="id,rate,gap\na,10,2\n").text
    assert sheet.splitlines() == ["id,order_today,costs.total,error.code,error.detail", "a,20,75,,"]
    untidy = toy.post("/v1/top-up/batch", json={"defaults": ITEM, "items": [{"Gap": "1"}]}).json()
    assert untidy["results"][0]["solution"]["costs"] == {"total": 60}


def test_sensitivity_reports_its_figures_and_keeps_days_whole(toy):
    answer = toy.post("/v1/top-up/sensitivity", json={"base": ITEM}).json()
    TopUp().envelopes.sensitivity.model_validate(answer)
    changes = [scenario["changes"][0] for scenario in answer["scenarios"]]
    assert [change["parameter"] for change in changes] == ["rate"] * 6 + ["gap"] * 2
    assert [(change["value"], change["percent"]) for change in changes[6:]] == [(1, -50), (3, 50)]
    assert answer["scenarios"][6]["objective_change_percent"] == pytest.approx(20)
    assert answer["elasticities"] == [
        pytest.approx({"parameter": "rate", "objective": 0.8, "order_today": 1, "deliveries": 0}),
        pytest.approx({"parameter": "gap", "objective": -4 / 15, "order_today": 1, "deliveries": -4 / 3}),
    ]
    chart = toy.post("/v1/top-up/sensitivity?format=svg", json={"base": ITEM})
    assert "What moves the total cost of 75" in chart.text
    refused = toy.post("/v1/top-up/sensitivity", json={"base": ITEM, "vary": [{"parameter": "span"}]})
    assert "span cannot be varied" in refused.json()["detail"]


def test_a_job_answers_as_the_direct_route_does(toy):
    body = {
        "base": ITEM,
        "design": "random",
        "samples": 90,
        "vary": [{"parameter": "gap", "low": 1, "high": 3}],
    }
    direct = toy.post("/v1/top-up/sensitivity?days=true", json=body).json()
    assert direct["percentiles"]["order_today"] == {"p5": 10, "p50": 20, "p95": 30}
    job = finished_job(toy, "sensitivity", body, days="true")
    assert toy.get(f"/v1/jobs/{job}/result").json() == direct
    assert toy.get(f"/v1/top-up/jobs/{job}/result").json() == direct
    job = finished_job(toy, "batch", BATCH)
    assert toy.get(f"/v1/jobs/{job}/result?format=csv&rows=orders").text.splitlines() == ORDER_ROWS


def test_the_command_solves_it_here_or_at_a_service(toy_server, toy_path):
    def solve(body, *flags):
        command = [sys.executable, "-m", "freshlot", "solve", "-", "--model=top-up", *flags]
        environment = os.environ | {"PYTHONPATH": toy_path}
        return subprocess.run(
            command, input=json.dumps(body), env=environment, capture_output=True, text=True
        )

    assert json.loads(solve(ITEM).stdout) == ANSWER | {"days": [10] * 6}
    rows = solve(BATCH, "--format=csv", "--rows=orders", f"--url={toy_server.url}")
    assert (rows.returncode, rows.stdout.splitlines()) == (3, ORDER_ROWS)
