"""Several tables over HTTP: forms, jobs, and workbooks as answers."""

import csv
import io
from datetime import datetime

import openpyxl
import pytest

from freshlot_schemas.batch import Summary
from tests.support.server import wait_until
from tests.support.shops import form

BATCH = "/v1/plan/batch"
TODAY = {"set": "today:2027-03-01"}
FILES = {
    "items": "id,Name,Supplier,Store,demand.rate,shelf_life,lead_time\n"
    '007,"=SUM(1,2)",Dairy,1,10,3,1\n2027-03-01,Crème,Bakery,1,5,2,1\nbad,,,1,x,2,1\n',
    "lots": "id,qty,expiry_date\n7,12,2027-03-02\nother,1,\n",
}


def test_a_job_answers_a_form_as_the_route_does_on_every_page(client):
    direct = client.post(BATCH, params=TODAY, files=FILES).json()
    assert direct["results"][0]["solution"]["order_today"] == 8
    assert Summary.model_validate(direct["summary"]).model_dump(exclude_none=True) == direct["summary"]

    def submit():  # Each time with another boundary.
        query = {"model": "plan", "operation": "batch", **TODAY}
        return client.post("/v1/jobs", params=query, files=FILES, headers={"Idempotency-Key": "form"}).json()

    path = f"/v1/jobs/{submit()['id']}"
    assert path.endswith(submit()["id"])
    wait_until(lambda: client.get(path).json()["status"] == "succeeded")
    assert client.get(f"{path}/result").json() == direct
    assert client.get(f"{path}/result?offset=2").json()["summary"] == direct["summary"]
    for output in ("csv", "xlsx"):
        whole = client.post(BATCH, params=TODAY | {"format": output}, files=FILES)
        assert client.get(f"{path}/result?format={output}").content == whole.content


def test_a_workbook_holds_the_csv_answer_with_text_as_text(client):
    response = client.post(BATCH, params=TODAY | {"format": "xlsx"}, files=FILES)
    assert response.headers["content-type"].endswith("spreadsheetml.sheet")
    sheet = openpyxl.load_workbook(io.BytesIO(response.content)).active
    header, first, second, failed = sheet.iter_rows(values_only=True)
    as_csv = client.post(BATCH, params=TODAY | {"format": "csv"}, files=FILES).text
    assert list(header) == next(csv.reader(io.StringIO(as_csv)))
    assert header[:6] == ("id", "location", "supplier", "description", "order_today", "arrival_date")
    assert first[:6] == ("007", "1", "Dairy", "=SUM(1,2)", 8, datetime(2027, 3, 2))
    assert second[:4] == ("2027-03-01", "1", "Bakery", "Crème")
    assert "items, row 4, column E" in failed[-1]
    assert "f" not in {cell.data_type for row in sheet.iter_rows() for cell in row}
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("E2", sheet.dimensions)


@pytest.mark.parametrize(
    ("path", "change", "status", "said"),
    [
        (BATCH, lambda body, kind: (body[:-20], kind), 400, "ends too early"),
        (BATCH, lambda body, kind: (body, "multipart/form-data"), 400, "no boundary"),
        (BATCH, lambda body, kind: (body, kind + "x"), 400, "multipart form"),
        (BATCH, lambda body, kind: (body.replace(b'"items"', b'"sales"'), kind), 422, "no part called items"),
        (BATCH, lambda body, kind: (body.replace(b'"lots"', b'"items"'), kind), 422, "two parts"),
        ("/v1/models/general/batch", lambda body, kind: (body, kind), 415, "--data-binary"),
    ],
)
def test_a_form_that_cannot_be_used_says_why(client, path, change, status, said):
    body, content_type = change(*form(**FILES))
    response = client.post(path, content=body, headers={"Content-Type": content_type})
    assert (response.status_code, said in response.json()["detail"]) == (status, True)
