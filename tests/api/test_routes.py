import csv
import io
import re

import httpx
import pytest

from freshlot.models.registry import MODELS
from freshlot_schemas.batch import BatchAnswer
from freshlot_schemas.solution import Solution
from tests.support.calls import BATCH, EXAMPLE, SENSITIVITY, SOLVE, assert_problem, catalogue


def test_every_listed_example_gets_the_solvers_own_answer(client):
    listed = client.get("/v1/models").json()["models"]
    assert [entry["name"] for entry in listed] == list(MODELS)
    for entry in listed:
        assert set(entry) == {"name", "summary", "source", "example"}
        model = MODELS[entry["name"]]
        answer = client.post(f"/v1/models/{model.name}/solve", json=entry["example"]).json()
        Solution.model_validate(answer)
        assert answer == model.solve(model.schema.model_validate(entry["example"]))


def test_health(client):
    assert client.get("/healthz?probe=1").json()["status"] == "ok"
    assert client.head("/healthz").status_code == 200
    assert client.get("/readyz").json()["workers"] == 2


def test_a_curve_comes_only_when_asked_for(client):
    assert "curve" not in client.post(SOLVE, json=EXAMPLE).json()
    assert "curve" not in client.post(f"{SOLVE}?curve=0", json=EXAMPLE).json()
    curve = client.post(f"{SOLVE}?CURVE=50&format=&sap-client=100", json=EXAMPLE).json()["curve"]
    assert 40 <= len(curve["time"]) == len(curve["stock"]) <= 70


@pytest.mark.parametrize(
    ("target", "field"),
    [
        *((f"{SOLVE}?curve={value}", "curve") for value in ("-1", "x", "1.5", "10001", "9" * 5000, "²")),
        (f"{SOLVE}?curve=5&curve=6", "curve"),
        (f"{SOLVE}?format=xml", "format"),
        (f"{SOLVE}?method=published", "method"),
        (f"{BATCH}?curve=5", "curve"),
        ("/v1/jobs?operation=batch", "model"),
        ("/v1/jobs?model=general&operation=solve", "operation"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_bad_query_option_is_named(client, target, field):
    assert_problem(client.post(target, json=EXAMPLE), 422, "invalid_request", field)


def test_a_misspelt_query_option_gets_the_nearest(client):
    assert "Did you mean format?" in client.post(f"{BATCH}?fromat=csv", json=catalogue(1)).json()["detail"]


@pytest.mark.parametrize(
    ("query", "accept", "expected"),
    [
        ("", "*/*", "application/json"),
        ("", "text/csv", "text/csv"),
        ("", "text/csv, */*", "text/csv"),
        ("", "application/json;q=0.5, text/csv", "text/csv"),
        ("", "text/csv;q=0, */*", "application/json"),
        ("", "text/csv;q=high", "application/json"),
        ("", "application/json, text/csv, application/problem+json", "application/json"),
        ("", "text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2", "application/json"),
        ("", "application/xml", "application/json"),
        ("?format=CSV", "application/json", "text/csv"),
        ("?format=json", "text/csv", "application/json"),
    ],
)
def test_the_format_follows_the_option_and_then_accept(client, query, accept, expected):
    response = client.post(BATCH + query, json=catalogue(1), headers={"Accept": accept})
    assert response.headers["content-type"].partition(";")[0] == expected


def test_sensitivity_as_csv_has_a_row_for_each_scenario(client):
    body = {"base": EXAMPLE, "vary": [{"parameter": "holding_cost", "values": [1.125, 2.125]}]}
    rows = list(csv.reader(io.StringIO(client.post(f"{SENSITIVITY}?format=csv", json=body).text)))
    assert ["1.125" in row for row in rows[-2:]] == [True, False]
    assert "2.125" in rows[-1]


def test_a_batch_of_many_chunks_is_solved_by_workers_and_keeps_its_order(server, client):
    before, body = server.metric("freshlot_tasks_total"), catalogue(6000)
    response = client.post(BATCH, json=body)
    answer = BatchAnswer.model_validate_json(response.content)
    assert int(response.headers["content-length"]) == len(response.content)
    assert [result.id for result in answer.results] == [item["id"] for item in body["items"]]
    assert (answer.summary.solved, answer.summary.failed) == (5940, 60)
    assert server.metric("freshlot_tasks_total") >= before + 3


def test_an_empty_batch_has_an_empty_answer(client):
    assert client.post(BATCH, json={"items": []}).json() == {
        "results": [],
        "summary": {"solved": 0, "failed": 0},
    }


def test_a_padded_solve_gets_the_same_answer_from_a_worker(client):
    padded = httpx.Request("POST", "/", json=EXAMPLE).content + b" " * 100_000
    assert client.post(SOLVE, content=padded).json() == client.post(SOLVE, json=EXAMPLE).json()


def test_errors_are_problems(client):
    assert_problem(client.post(SOLVE, content=b"{"), 400, "malformed_body")
    assert_problem(client.post(SOLVE), 400, "malformed_body")
    assert_problem(client.post(BATCH, content=b'{"items": ['), 400, "malformed_body")
    assert_problem(client.post(SOLVE, json={**EXAMPLE, "ramp_end": -1}), 422, "invalid_request", "ramp_end")
    spoiled = {**MODELS["pareto-production"].example, "lifetime_shape": 0.35, "shortage_cost": None}
    assert_problem(client.post("/v1/models/pareto-production/solve", json=spoiled), 422, "infeasible")
    for path in ("/nothing", "/v1/models/nothing/solve", "/swagger/nothing.js", "/v1/jobs/%00"):
        assert_problem(client.get(path), 404, "not_found")


@pytest.mark.parametrize(
    ("method", "path", "allowed"),
    [
        ("GET", SOLVE, "POST"),
        ("PUT", "/v1/jobs/1", "DELETE, GET, HEAD"),
        ("POST", "/docs", "GET, HEAD"),
        ("POST", "/swagger/swagger-ui.css", "GET, HEAD"),
    ],
)
def test_a_wrong_method_is_told_the_right_ones(client, method, path, allowed):
    response = client.request(method, path)
    assert_problem(response, 405, "method_not_allowed")
    assert response.headers["allow"] == allowed


def test_the_docs_page_loads_everything_from_the_service(client):
    page = client.get("/docs").text
    assert "://" not in page
    links = re.findall(r"""(?:src=|href=|url: )["']([^"']+)""", page)
    assert [client.get(f"/{link}").status_code for link in links] == [200] * 4
