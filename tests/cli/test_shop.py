"""`freshlot plan` and `freshlot backtest`."""

import csv
import io
import json
from datetime import date

import openpyxl
import pytest
from click.testing import CliRunner

from freshlot.cli import main
from tests.support.shops import SAMPLE, SAMPLE_TODAY, workbook

SAMPLE_FLAGS = [part for name, path in SAMPLE.items() for part in (f"--{name.replace('_', '-')}", path)]
ITEM = {"id": "A", "demand": {"rate": 5}, "shelf_life": 2, "lead_time": 0}


def freshlot(*arguments, stdin=None):
    return CliRunner().invoke(
        main, list(map(str, arguments)), stdin, {"NO_PROXY": "*"}, catch_exceptions=False
    )


@pytest.fixture
def small_shop(tmp_path):
    """Wide sales, with a column that is no item and an item that fails."""
    days = "".join(f"2027-02-{day:02},{day % 3},{8 + day % 4},1\n" for day in range(1, 29))
    (tmp_path / "sales.csv").write_text("date,rain,roll,bun\n" + days.replace("9,1\n", "9,?\n", 1))
    (tmp_path / "items.csv").write_text(
        "id,unit_cost,price,shelf_life,lead_time\nroll,1,3,2,1\nbun,1,3,2,1\n"
    )
    return ["--items", tmp_path / "items.csv", "--sales", tmp_path / "sales.csv", "--today", SAMPLE_TODAY]


def test_the_sample_shop_becomes_a_workbook_and_a_summary_with_exceptions_first(tmp_path):
    outcome = freshlot("plan", *SAMPLE_FLAGS, "--today", SAMPLE_TODAY, "-o", tmp_path / "orders.xlsx")
    assert (outcome.exit_code, outcome.stdout) == (0, "")
    titles = [line.split(",")[0] for line in outcome.stderr.splitlines() if line[:1].isalpha()]
    assert titles[:2] == ["Will run short", "Will not sell in time"]
    assert "Order today" in titles
    header, *rows = openpyxl.load_workbook(tmp_path / "orders.xlsx").active.iter_rows(values_only=True)
    assert header[:4] == ("id", "supplier", "description", "order_today")
    _, _, *items = csv.reader(SAMPLE["items"].open())
    assert [row[0] for row in rows] == [item[0] for item in items]
    assert all(row[3] % int(item[-1]) == 0 for row, item in zip(rows, items, strict=True))


def test_a_service_gives_the_same_answer_and_summary(small_shop, server):
    local = freshlot("plan", *small_shop)
    assert local.exit_code == 3
    assert [row["error.code"] for row in csv.DictReader(io.StringIO(local.stdout))] == ["", "invalid_request"]
    assert local.stderr.startswith("No answer for 1 item\n  bun: sales, row 2, column D (bun)")
    assert "Ignored rain" in local.stderr
    for where in (["--url", server.url], ["--url", server.url, "--job"]):
        remote = freshlot("plan", *small_shop, *where)
        assert (remote.exit_code, remote.stdout, remote.stderr) == (3, local.stdout, local.stderr)


def test_a_backtest_ends_in_its_verdict(small_shop, server):
    arguments = ["backtest", *small_shop, "--from", "2027-02-26", "--orders", "--format", "json"]
    local = freshlot(*arguments, "--workers", 1)
    assert json.loads(local.stdout)["results"][0]["solution"]["orders"]
    totals = json.loads(local.stdout)["totals"]
    assert totals["verdict"] in " ".join(local.stderr.split())
    assert "In all, from 2027-02-26 to 2027-02-28" in local.stderr
    assert freshlot(*arguments, "--url", server.url).stdout == local.stdout


def test_today_is_the_local_date_unless_something_gives_another():
    def first_day(batch, *flags):
        outcome = freshlot("plan", "-", "--format", "json", "-q", *flags, stdin=batch)
        assert outcome.stderr == ""
        return json.loads(outcome.stdout)["results"][0]["solution"]["orders"][0]["order_date"]

    before = date.today()
    assert first_day(json.dumps(ITEM)) in (str(before), str(date.today()))
    dated = json.dumps({"defaults": {"today": "2030-01-01"}, "items": [ITEM]})
    assert first_day(dated) == "2030-01-01"
    assert first_day(dated, "--today", "2031-01-01") == "2031-01-01"
    book = workbook(Items=[["id", "Demand", "Shelf life"], ["A", 5, 2]], Lots=[["id", "qty"], ["B", 1]])
    assert first_day(book, "--set", "today:2032-01-01") == "2032-01-01"


def test_a_mistake_in_the_command_destroys_nothing(small_shop, tmp_path):
    sales = small_shop[3].read_text()
    for flags, said in [
        (["-o", small_shop[3]], "would overwrite the table sales"),
        (["-o", tmp_path / "orders.pdf"], ".csv, .xlsx, .json"),
        (["--sales", small_shop[3]], "2 files of sales"),
    ]:
        outcome = freshlot("plan", *small_shop, *flags)
        assert (outcome.exit_code, said in outcome.stderr) == (2, True)
    assert small_shop[3].read_text() == sales
    assert "--items" in freshlot("plan").stderr
