import csv
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tests.support.calls import (
    BATCH,
    EXAMPLE,
    MODEL,
    SENSITIVITY,
    assert_problem,
    catalogue,
    draws,
    ended,
    post_job,
    result,
    submit,
    wait_for_progress,
)
from tests.support.server import PATIENCE, wait_until

WORK = {"batch": (BATCH, catalogue(4500), "results"), "sensitivity": (SENSITIVITY, draws(4500), "scenarios")}


@pytest.fixture(scope="module", params=WORK)
def finished(request, client):
    route, body, rows = WORK[request.param]
    return submit(client, body, request.param), route, body, rows


@pytest.mark.parametrize("output", ["json", "csv"])
def test_a_result_is_the_direct_routes_answer(client, finished, output):
    path, route, body, _ = finished
    direct = client.post(route, json=body, params={"format": output})
    stored = result(client, path, params={"format": output})
    assert stored.headers["content-type"] == direct.headers["content-type"]
    assert stored.content == direct.content


def test_pages_add_up_to_the_whole(client, finished):
    path, _, _, rows = finished
    collected, offset = [], 0
    while offset is not None:
        page = result(client, path, params={"offset": offset, "limit": 1234}).json()
        assert len(page[rows]) <= 1234
        collected += page[rows]
        offset = page.get("next_offset")
    assert collected == result(client, path).json()[rows]
    assert result(client, path, params={"offset": 10**9}).json()[rows] == []
    assert_problem(client.get(f"{path}/result?limit=-1"), 422, "invalid_request", "limit")


def test_a_spreadsheet_job_keeps_its_options(client):
    sheet = {"content": "Item;Holding\n007;2,5\n", "headers": {"Content-Type": "text/csv"}}
    options = {"map": ["Item:id", "Holding:holding_cost"]}
    options["set"] = [f"{name}:{value}" for name, value in EXAMPLE.items() if name != "holding_cost"]
    response = client.post("/v1/jobs", params={"model": MODEL, "operation": "batch", **options}, **sheet)
    assert response.json().items() >= {"status": "queued", "done": 0, "total": 1}.items()
    expected = client.post(BATCH, json={"items": [{**EXAMPLE, "id": "007", "holding_cost": 2.5}]})
    assert result(client, response.headers["location"]).json()["results"] == expected.json()["results"]


def test_an_empty_job_succeeds(client):
    assert result(client, submit(client, {"items": []})).json()["results"] == []


def test_a_bad_request_is_refused_at_once(client):
    response = post_job(client, {"base": {**EXAMPLE, "ramp_end": -1}}, "sensitivity")
    assert_problem(response, 422, "invalid_request", "base.ramp_end")
    long_key = post_job(client, catalogue(1), headers={"Idempotency-Key": "k" * 256})
    assert_problem(long_key, 422, "invalid_request", "Idempotency-Key")


def test_retries_with_one_key_make_one_job_even_at_the_same_moment(client):
    headers = {"Idempotency-Key": "retried"}
    with ThreadPoolExecutor(6) as callers:
        paths = set(callers.map(lambda _: submit(client, catalogue(3), headers=headers), range(6)))
    assert len(paths) == 1
    assert_problem(post_job(client, catalogue(4), headers=headers), 409, "conflict")
    assert_problem(post_job(client, catalogue(3), "sensitivity", headers=headers), 409, "conflict")
    assert submit(client, catalogue(3)) not in paths


def test_a_long_job_lets_other_work_by_and_stops_when_cancelled(server, client):
    path = submit(client, draws(900_000), "sensitivity")
    wait_for_progress(client, path)
    assert client.post(BATCH, json=catalogue(10)).status_code == 200
    job = client.get(path).json()
    assert job["status"] == "running"
    assert job["done"] < job["total"] / 2
    assert "running" in assert_problem(client.get(f"{path}/result"), 409, "conflict")

    assert client.delete(path).json()["status"] == "cancelled"
    wait_until(lambda: server.metric("freshlot_open_tasks") == 0)
    assert client.delete(path).json() == client.get(path).json()
    assert "cancelled" in assert_problem(client.get(f"{path}/result"), 409, "conflict")
    wait_until(lambda: server.metric("freshlot_workers") == 2)


def test_cancelling_too_late_loses_nothing_and_purging_removes_it(client):
    path = submit(client, catalogue(2))
    job = ended(client, path)
    assert job["created_at"] <= job["finished_at"] < job["expires_at"]
    assert client.delete(path).json() == job
    assert len(result(client, path).json()["results"]) == 2
    assert client.delete(f"{path}?purge=true").status_code == 200
    assert_problem(client.get(path), 404, "not_found")


def test_the_manuals_script_runs(server, tmp_path):
    manual = (Path(__file__).parents[2] / "docs/jobs.md").read_text()
    script = manual.split("```sh\n")[1].split("```")[0].replace("http://127.0.0.1:8000", server.url)
    output = subprocess.check_output(["sh", "-ec", script], cwd=tmp_path, text=True, timeout=PATIENCE)
    (row,) = csv.DictReader(output.splitlines())
    assert row["id"] == "SKU-1"
    economic_order_quantity = (2 * 40 * 30 / 0.02) ** 0.5
    (quantity,) = (cell for column, cell in row.items() if column.rpartition(".")[2] == "order_quantity")
    assert float(quantity) == pytest.approx(economic_order_quantity)


def test_a_corrected_charset_is_another_request_and_another_spelling_is_not(client):
    sheet = "id,demand.rate,ordering_cost,holding_cost\nKäse,100,50,4\n".encode()

    def post(key, content_type):
        headers = {"Idempotency-Key": key, "Content-Type": content_type}
        return client.post("/v1/jobs?model=general&operation=batch", content=sheet, headers=headers)

    wrong = post("mislabelled", "text/csv; charset=windows-1252").json()["id"]
    assert post("mislabelled", 'text/plain;Charset="CP1252"').json()["id"] == wrong
    for corrected in ("text/csv; charset=utf-8", "text/csv"):
        assert_problem(post("mislabelled", corrected), 409, "conflict")
    plain = post("unlabelled", "text/csv").json()["id"]
    assert post("unlabelled", "text/csv; charset=UTF-8").json()["id"] == plain
    assert_problem(post("unlabelled", "text/csv; charset=windows-1252"), 409, "conflict")
