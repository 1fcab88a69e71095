import csv
import io
import re
import runpy
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
SPOILAGE = (EXAMPLES / "simulated-spoilage.csv").read_text()
SALES = (EXAMPLES / "simulated-sales.csv").read_text()


def as_json(sheet):
    return list(csv.DictReader(sheet.splitlines()[1:]))


def as_workbook(sheet):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in csv.reader(sheet.splitlines()):
        book.active.append([int(c) if c.isdigit() else {"yes": True, "no": False}.get(c, c) for c in row])
    book.save(file)
    return file.getvalue()


def without_report(response):
    answer = response.json()
    assert answer.pop("table")["columns_read"]
    return answer


def test_a_spreadsheet_gives_the_same_fit_as_json(client):
    body = {"observations": as_json(SPOILAGE), "types": ["weibull", "gamma"], "fresh_period": 1}
    expected = client.post("/v1/fit/lifetime", json=body).json()
    assert [fit["lifetime"]["fresh_period"] for fit in expected["fits"]] == [1, 1]
    export = SPOILAGE.replace(",", ";").replace("age;spoiled", "Alter;Spoiled").encode("utf-16")
    for content, query in [
        (SPOILAGE, "types=weibull&types=gamma&fresh_period=1"),
        (export, "types=WEIBULL,gamma&set=fresh_period:1&map=Alter:age"),
        (as_workbook(SPOILAGE), "types=weibull,gamma&fresh_period=1"),
    ]:
        assert without_report(client.post(f"/v1/fit/lifetime?{query}", content=content)) == expected


def test_sales_come_as_a_spreadsheet_too(client):
    body = {"observations": as_json(SALES), "types": ["quadratic"], "period": 7, "start": 0}
    answer = without_report(client.post("/v1/fit/demand?types=quadratic&period=7&start=0", content=SALES))
    assert answer == client.post("/v1/fit/demand", json=body).json()
    assert (answer["start"], len(answer["fits"])) == (0, 3)


@pytest.mark.parametrize(
    ("query", "content", "field", "words"),
    [
        ("", "age,count\n3,1\nsoon,2\n", "age", "Row 3, column A"),
        ("", "age,spoiled\n3,x\n4,x\n5,x\n9,\n", "spoiled", "set=spoiled:false"),
        ("?types=weibul", SPOILAGE, "types.0", "Did you mean weibull?"),
        ("?fresh_period=1&set=fresh_period:2", SPOILAGE, "fresh_period", "more than once"),
        ("?types=weibull", '{"observations": []}', "types", "put it in the body"),
        ("", '{"observations": [{"age": -1}]}', "observations.0.age", "0 or more"),
    ],
)
def test_a_fault_is_named_with_its_remedy(client, query, content, field, words):
    response = client.post(f"/v1/fit/lifetime{query}", content=content)
    (error,) = response.json()["errors"]
    assert (response.status_code, error["field"]) == (422, field)
    assert words in error["message"]


def test_too_many_rows_get_a_remedy_that_suits_a_fit(client):
    response = client.post("/v1/fit/lifetime", content="age,count\n" + "1,1\n" * 250_001)
    assert response.status_code == 413
    assert response.json()["detail"].endswith("250,000 rows. Add up like records, or send a sample.")


def test_set_says_what_a_blank_means(client):
    sheet = "age,spoiled\n3,x\n4,x\n5,x\n18,\n"
    answer = client.post("/v1/fit/lifetime?set=spoiled:false&types=exponential", content=sheet).json()
    assert answer["fits"][0]["lifetime"]["rate"] == pytest.approx(3 / 30)


def test_the_example_goes_from_records_to_the_order_of_the_true_product(client, server):
    script = EXAMPLES / "records_to_order.py"
    output = subprocess.run(
        [sys.executable, script, server.url], capture_output=True, text=True, check=True
    ).stdout
    truth = {
        **runpy.run_path(script)["ITEM"],
        "lifetime": {"type": "weibull", "scale": 14, "shape": 3},
        "demand": {"rate": 40, "price_elasticity": 2, "reference_price": 3},
    }
    best = client.post("/v1/models/general/solve", json=truth).json()["policy"]["order_quantity"]
    assert float(re.search(r"Order (\d+) units", output)[1]) == pytest.approx(
        best, abs=truth["order_multiple"]
    )
    assert output in (EXAMPLES.parent / "docs" / "fitting.md").read_text()
