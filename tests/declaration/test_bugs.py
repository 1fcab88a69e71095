"""A bug in reading, solving or writing one item is logged by the service, and fails that item alone."""

import csv
from uuid import uuid4

import pytest

from freshlot.formats.tables.layout import Layout
from tests.declaration.toy import TopUp
from tests.runs.running import run

ITEM = TopUp().example

each_bug = pytest.mark.parametrize(
    ("bug", "exception"), [("reading", "KeyError"), ("solving", "IndexError"), ("writing", "Error")]
)


def post_and_read_log(server, path, body):
    identity = uuid4().hex
    response = server.client.post(f"/v1/top-up/{path}", json=body, headers={"X-Request-ID": identity})
    own = [entry for entry in server.log() if entry.get("request_id") == identity]
    return response, "".join(entry.get("traceback", "") for entry in own)


def batch_around(bug):
    return {"defaults": ITEM, "items": [{"id": "a"}, {"id": "b", "bug": bug}, {"id": "c"}]}


@each_bug
@pytest.mark.parametrize("operation", ["solve", "sensitivity"])
def test_a_single_item_gets_a_500(toy_server, operation, bug, exception):
    item = ITEM | {"bug": bug}
    response, log = post_and_read_log(toy_server, operation, item if operation == "solve" else {"base": item})
    assert (response.status_code, response.json()["code"]) == (500, "internal_error")
    assert exception in log


@each_bug
@pytest.mark.parametrize("sensitivity", [None, {}, {"design": "random", "samples": 200}], ids=str)
def test_the_rest_of_a_batch_goes_on(toy_server, sensitivity, bug, exception):
    response, log = post_and_read_log(toy_server, "batch", batch_around(bug) | {"sensitivity": sensitivity})
    before, failed, after = response.json()["results"]
    assert before["solution"] == after["solution"]
    assert (failed["id"], failed["error"]["code"], failed["error"]["errors"]) == ("b", "internal_error", [])
    assert response.json()["summary"] == {"solved": 2, "failed": 1}
    assert exception in log


@each_bug
def test_the_other_rows_of_csv_are_written(toy_server, bug, exception):
    response, log = post_and_read_log(toy_server, "batch?format=csv", batch_around(bug))
    rows = [(row["id"], row["error.code"]) for row in csv.DictReader(response.text.splitlines())]
    assert rows == [("a", ""), ("b", "internal_error"), ("c", "")]
    assert exception in log


def test_a_bug_in_reading_a_sheets_cells_fails_that_row_alone(monkeypatch, caplog):
    objects = Layout.objects

    def failing_on_13(layout, records):
        if any("13" in record for record in records):
            raise IndexError
        return objects(layout, records)

    monkeypatch.setattr(Layout, "objects", failing_on_13)
    results = run("demand.rate,ordering_cost,holding_cost\n9,5,1\n13,5,1\n")["results"]
    assert "solution" in results[0]
    assert results[1]["error"]["code"] == "internal_error"
    assert results[1]["error"]["detail"].startswith("Row 3")
    assert caplog.records[0].exc_info[0] is IndexError
