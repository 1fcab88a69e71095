"""Records as exports hold them: dated, uneven, with gaps, and of several items."""

import csv
import io
from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from tests.fitting.simulated import codes

INPUTS = Path(__file__).parents[1] / "inputs"
MONDAY = date(2026, 3, 2)
TWO_ITEMS = (INPUTS / "sales-two-items.csv").read_text()


def post(client, records, query="", route="demand"):
    body = {"json": records} if isinstance(records, dict) else {"content": records}
    return client.post(f"/v1/fit/{route}?{query}", **body)


def fit(client, records, query="", route="demand"):
    response = post(client, records, query, route)
    assert response.status_code == 200, response.text
    return response.json()


def fault(client, records, query="", route="demand"):
    response = post(client, records, query, route)
    assert response.status_code == 422, response.text
    return response.json()["errors"][0]


def rate(answer):
    return next(one["demand"]["rate"] for one in answer["fits"] if one["demand"]["type"] == "constant")


def sheet(header, *rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


def days(*offsets):
    return [MONDAY + timedelta(offset) for offset in offsets]


def as_json(text, **options):
    return {"observations": list(csv.DictReader(text.splitlines())), **options}


@pytest.mark.parametrize(
    ("name", "expected", "start_date"),
    [("sales-iso-dates.csv", 40.25, "2026-03-06"), ("sales-months.csv", 20, "2026-05-01")],
)
def test_dated_sales_give_a_daily_rate(client, name, expected, start_date):
    text = (INPUTS / name).read_text()
    for records in (text, text.replace("time", "Date"), as_json(text), as_json(text.replace("time", "date"))):
        answer = fit(client, records)
        assert answer["fits"][0]["demand"] == {"type": "constant", "rate": pytest.approx(expected)}
        assert (answer["time_unit"], answer["start_date"], codes(answer)) == ("day", start_date, set())


def test_compact_dates_fit_as_the_days_that_they_are(client):
    text = (INPUTS / "sales-compact-dates.csv").read_text()
    numbered = sheet("time,quantity", *enumerate(row["quantity"] for row in as_json(text)["observations"]))
    answer = fit(client, text)
    assert (answer["fits"], answer["start"]) == (fit(client, numbered)["fits"], 20260106)
    for start in ("start=20260101", "start=2026-01-01", "start_date=1 Jan 2026"):
        assert fit(client, text, start)["fits"] == fit(client, numbered, "start=5")["fits"]


def test_missing_periods_are_counted_and_may_be_zero(client):
    text = (INPUTS / "sales-days-omitted.csv").read_text()
    dated = sheet(
        "date,quantity", *((*days(int(r["time"])), r["quantity"]) for r in as_json(text)["observations"])
    )
    for records in (text, dated):
        answer = fit(client, records)
        (message,) = (one["message"] for one in answer["warnings"] if one["code"] == "periods_missing")
        assert "24 of 30 periods" in message
        assert rate(answer) == pytest.approx(4)
        filled = fit(client, records, "missing_periods=zero")
        assert (rate(filled), codes(filled)) == (pytest.approx(0.8), set())
    assert rate(fit(client, dated, "missing_periods=zero&sales_end=2026-04-10")) == pytest.approx(24 / 40)


def test_zeros_fit_as_if_they_had_been_sent(client):
    rows = [(0, 9, 2), (1, 4, 3), (2, 0, 3), (3, 0, 3), (4, 12, 2), (5, 5, 3), (6, 0, 3), (7, 11, 2)]
    whole, sold = (sheet("time,quantity,price", *kept) for kept in (rows, [row for row in rows if row[1]]))
    assert fit(client, sold, "missing_periods=zero")["fits"] == fit(client, whole)["fits"]


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("date", ["2025-11", "2025-12", "2026-01", "2026-02"]),
        ("time", ["Nov 2025", "Dec 2025", "Jan 2026", "Feb 2026"]),
        ("time", [202511, 202512, 202601, 202602]),
        ("time", [20251101080000, 20251201080000, 20260101080000, 20260201080000]),
        ("time", [20251101, 20251201, 20260101, 20260201]),
        ("date", ["30/11/2025", "31/12/2025", "31/01/2026", "28/02/2026"]),
        ("Datum", ["01.11.2025", "01.12.2025", "01.01.2026", "01.02.2026"]),
    ],
)
def test_each_month_has_its_own_length(client, header, labels):
    rows = list(zip(labels, [600, 620, 620, 560], strict=True))
    answer = fit(client, sheet(f"{header},quantity", *rows), "types=constant")
    assert answer["fits"][0]["goodness_of_fit"]["root_mean_square_error"] == pytest.approx(0, abs=1e-9)
    assert (rate(answer), answer["start_date"], codes(answer)) == (pytest.approx(20), "2026-03-01", set())
    assert answer["period"] == pytest.approx(365 / 12)
    gapped = sheet(f"{header},quantity", rows[0], *rows[2:])
    assert "1 of 4 periods" in fit(client, gapped)["warnings"][0]["message"]
    assert rate(fit(client, gapped, "missing_periods=zero")) == pytest.approx(1780 / 120)


def test_an_unfinished_week_has_a_length_of_its_own(client):
    sold = [140, 141, 139, 140, 140, 40]
    weeks, blank = days(*range(0, 42, 7)), [""] * 5
    plain = sheet("date,quantity", *zip(weeks, sold, strict=True))
    assert codes(fit(client, plain)) == {"last_period_low"}
    for records, query in [
        (plain, "sales_end=2026-04-07"),
        (sheet("date,quantity,end_date", *zip(weeks, sold, [*blank, "2026-04-07"], strict=True)), ""),
        (sheet("date,quantity,period_length", *zip(weeks, sold, [*blank, 2], strict=True)), ""),
        (sheet("time,quantity,period_length", *zip(range(0, 42, 7), sold, [*blank, 2], strict=True)), ""),
    ]:
        answer = fit(client, records, query)
        assert answer["fits"][0]["demand"] == {"type": "constant", "rate": pytest.approx(20)}
        assert (answer["period"], answer["start"], codes(answer)) == (7, 37, set())


def test_a_trend_is_recovered_from_records_of_any_length(client):
    edges = np.array([0, 3, 10, 17, 31, 33, 40, 47])
    sold = np.diff(20 * edges + 0.25 * edges**2 + 0.01 * edges**3)
    records = sheet("time,period_length,quantity", *zip(edges[:-1], np.diff(edges), sold, strict=True))
    demand = fit(client, records, "start=0")["fits"][0]["demand"]
    assert [demand[name] for name in ("rate", "trend", "curvature")] == pytest.approx([20, 0.5, 0.03])


def test_the_answer_comes_in_the_unit_asked_for_or_stated(client):
    answer = fit(client, (INPUTS / "sales-months.csv").read_text(), "time_unit=weeks")
    assert (rate(answer), answer["time_unit"]) == (pytest.approx(140), "week")
    numbered = sheet("Time (weeks),quantity", (1, 139), (2, 141), (3, 140))
    assert fit(client, numbered)["time_unit"] == "week"
    assert rate(fit(client, numbered, "time_unit=day")) == pytest.approx(20)


def test_a_workbooks_dates_and_timestamps_are_read(client):
    for heading in ("time", "Date"):
        book, file = openpyxl.Workbook(), io.BytesIO()
        book.active.append([heading, "quantity"])
        for day, sold in enumerate([40, 42, 38, 41], 2):
            book.active.append([datetime(2026, 3, day, 23, 30), sold])
        book.save(file)
        assert rate(fit(client, file.getvalue())) == pytest.approx(40.25)


def test_dates_in_doubt_need_the_option(client):
    records = sheet("time,quantity", ("1/2/2026", 31), ("1/3/2026", 31), ("1/4/2026", 27))
    error = fault(client, records)
    assert error["message"].startswith("Row 2, column A (time)")
    assert "dates=dmy" in error["message"]
    assert rate(fit(client, records, "dates=dmy")) == pytest.approx(1)
    assert rate(fit(client, as_json(records, dates="mdy"))) == pytest.approx(89 / 3)


def test_times_and_ages_win_over_dates_beside_them_unless_all_are_zero(client):
    rows = [(0, "2026-03-02", 7), (1, "2026-03-09", 14), (2, "2026-03-16", 21)]
    assert rate(fit(client, sheet("time,date,quantity", *rows))) == pytest.approx(14)
    assert rate(fit(client, sheet("time,date,quantity", *((0, *row[1:]) for row in rows)))) == pytest.approx(
        2
    )
    for ages, mean in (([1, 2, 3], 2), ([0, 0, 0], 8)):
        lots = [(age, "2026-03-01", row[1]) for age, row in zip(ages, rows, strict=True)]
        answer = fit(client, sheet("age,received_date,date", *lots), "types=exponential", "lifetime")
        assert answer["fits"][0]["lifetime"]["rate"] == pytest.approx(1 / mean)


@pytest.mark.parametrize(
    ("records", "query", "field", "words"),
    [
        (sheet("date,quantity", *((day, 5) for day in days(0, 3, 10, 17, 24))), "", "period", "not evenly"),
        (sheet("date,quantity", *((day, 5) for day in days(0, 28, 60, 90))), "", "period", "not evenly"),
        (
            sheet("time,quantity", ("2026-02-27", 1), ("2026-02-28", 1), ("2026-02-29", 1)),
            "",
            "time",
            "Row 4",
        ),
        (sheet("date,quantity", (MONDAY, 1), ("00000000", 1), (MONDAY, 1)), "", "date", "has no date"),
        (sheet("time,quantity", (MONDAY, 1), (3, 1), (4, 1)), "", "time", "not a date"),
        (sheet("date,end_date,quantity", *[(MONDAY, "2026-03-01", 1)] * 3), "", "end_date", "Swap"),
        (
            sheet("date,quantity", *((day, 5) for day in days(0, 1, 2))),
            "sales_end=2026-03-03",
            "sales_end",
            "after",
        ),
        (sheet("time,quantity", (0, 1), (1, 1), (2, 1)), "start=2026-03-03", "start_date", "are numbers"),
        (
            sheet("time,quantity", (0, 1), (1, 1), (1e7, 1)),
            "missing_periods=zero",
            "missing_periods",
            "at most",
        ),
        (sheet("time,quantity", (20251231, 1), (20260101, 1), (20261301, 1)), "", "time", "Row 4"),
        (TWO_ITEMS, "item=mlik", "item", "Did you mean milk?"),
        ({"observations": [{"quantity": 1}]}, "", "observations.0.time", "or give date"),
    ],
    ids=range(12),
)
def test_a_fault_in_sales_is_named_with_its_remedy(client, records, query, field, words):
    error = fault(client, records, query)
    assert error["field"] == field
    assert words in error["message"]


@pytest.mark.parametrize(
    ("records", "query", "column"),
    [
        *((TWO_ITEMS, query, "item") for query in ("", "ignore=item", "ignore=*")),
        (as_json(TWO_ITEMS), "", "item"),
        (TWO_ITEMS.replace("item", "Ware"), "ignore=*", "Ware"),
        (
            sheet("time,row,shop,quantity", *((n // 2, n, "ab"[n % 2], 5) for n in range(8))),
            "ignore=*",
            "shop",
        ),
        (sheet("time,SKU,quantity", *((n, n // 3, 5) for n in range(6))), "ignore=*", "SKU"),
    ],
    ids=range(7),
)
def test_several_items_are_refused_by_the_column_that_tells_them_apart(client, records, query, column):
    assert fault(client, records, query)["field"] == column


def test_several_items_are_refused_even_with_no_such_column(client):
    rows = [{"time": row["time"], "quantity": row["quantity"]} for row in as_json(TWO_ITEMS)["observations"]]
    assert "one item's records" in fault(client, {"observations": rows})["message"]


@pytest.mark.parametrize("heading", ["Item", "Items", "Period", "Data", "Date", "Length"])
def test_an_ignored_column_that_tells_no_items_apart_changes_nothing(client, heading):
    records = sheet(f"time,quantity,{heading}", (0, 5, 1), (1, 6, 2), (2, 7, 3))
    assert rate(fit(client, records, "ignore=*")) == pytest.approx(6)


def test_one_item_can_be_chosen_or_all_added_up(client):
    assert rate(fit(client, TWO_ITEMS, "item=rye")) == pytest.approx(4)
    assert rate(fit(client, TWO_ITEMS.replace("item", "SKU"), "map=SKU:item&item=milk")) == pytest.approx(40)
    assert rate(fit(client, as_json(TWO_ITEMS, add_up=True))) == pytest.approx(44)


def test_a_tills_receipts_add_up_to_days_at_their_mean_price(client):
    hours = [(9, 1, 2), (17, 3, 4)]
    till = [
        (f"{day} {hour}:00", n * sold, price / n)
        for n, day in enumerate(days(*range(5)), 1)
        for hour, sold, price in hours
    ]
    daily = [(day, 4 * n, 3.5 / n) for n, day in enumerate(days(*range(5)), 1)]
    receipts, totals = (sheet("date,quantity,price", *rows) for rows in (till, daily))
    assert "add_up=true" in fault(client, receipts)["message"]
    apart = receipts.replace("date", "Date,Time").replace(" ", ",")
    assert fit(client, apart, "add_up=true")["fits"] == fit(client, receipts, "add_up=true")["fits"]
    found, expected = (
        fit(client, receipts, "add_up=true&types=constant"),
        fit(client, totals, "types=constant"),
    )
    assert found["fits"][0]["demand"] == pytest.approx(expected["fits"][0]["demand"])


def test_a_column_of_a_wide_export_gives_an_order_with_options_alone(client):
    dice, week = np.random.default_rng(5), [0.8, 0.8, 0.9, 1, 1.3, 1.5, 0.7]
    rows = [
        (
            day,
            f"{day:%a}",
            f"{day:%b}",
            day.year,
            round(dice.normal(12, 6), 1),
            dice.poisson(40 * week[day.weekday()]),
            3,
        )
        for day in days(*range(400))
    ]
    answer = fit(
        client, sheet("date,weekday,month,year,temperature,roll,cake", *rows), "map=roll:quantity&ignore=*"
    )
    assert [column["field"] for column in answer["table"]["columns_read"]] == ["date", "quantity"]
    assert answer["table"]["columns_ignored_count"] == 5
    item = {"demand": answer["fits"][0]["demand"], "ordering_cost": 50, "unit_cost": 1, "shelf_life": 1}
    item["time_units"] = {"demand": answer["time_unit"], "shelf_life": "week"}
    policy = client.post("/v1/models/general/solve", json=item).json()["policy"]
    assert policy["order_quantity"] == pytest.approx(7 * 40, rel=0.05)


LOTS = [(0, 4, 2, 4), (1, 6, 4, 13), (20, 8, 6, 22), (3, 10, 8, 26), (5, 12, 10, 19)]
"""The day received, the ages when found spoiled and when last good, and the count."""


@pytest.mark.parametrize("spelling", ["%Y-%m-%d", "%m/%d/%Y", "%Y%m%d", "%d %b %Y %H:%M"])
def test_dated_spoilage_fits_as_its_ages_do(client, spelling):
    def written(*offsets):
        return [day.strftime(spelling) for day in days(*offsets)]

    ages = sheet("age,last_good_age,count,spoiled", *((*lot[1:], "") for lot in LOTS), (12, "", 16, "no"))
    expected = fit(client, ages, "types=weibull", "lifetime")["fits"]
    spoiled = [(*written(day, day + age, day + good), count, "") for day, age, good, count in LOTS]
    received, sold = written(0, 12)
    for still_good in ((received, sold, "", 16, "no"), (received, "", sold, 16, "")):
        records = sheet("received_date,date,last_good_date,count,spoiled", *spoiled, still_good)
        for answer in (
            fit(client, records, "types=weibull", "lifetime"),
            fit(client, as_json(records, types=["weibull"]), "", "lifetime"),
        ):
            assert (answer["fits"], answer["time_unit"]) == (expected, "day")


def test_the_survival_chart_of_dated_records_names_its_unit(client):
    records = sheet("received_date,date", *((MONDAY, day) for day in days(3, 5, 6, 9)))
    assert "Age, in days" in post(client, records, "format=svg&types=weibull", "lifetime").text


@pytest.mark.parametrize(
    ("row", "field", "words"),
    [
        (("", "2026-03-05", ""), "received_date", "day of arrival"),
        (("2026-03-05", "", ""), "date", "last_good_date if it is still good"),
        (("2026-03-05", "2026-03-04", ""), "date", "before received_date"),
        (("2026-03-01", "2026-03-04", "2026-03-05"), "last_good_date", "not between"),
        (("2026-03-01", "2026-04", ""), "date", "more than one day"),
    ],
)
def test_a_fault_in_dated_spoilage_names_its_row(client, row, field, words):
    records = sheet("received_date,date,last_good_date", (*days(0, 3), ""), row)
    error = fault(client, records, route="lifetime")
    assert (error["field"], error["message"][:5]) == (field, "Row 3")
    assert words in error["message"]
    assert fault(client, as_json(records), route="lifetime")["field"] == f"observations.1.{field}"


def test_a_slight_drift_to_zero_is_not_offered_as_the_best_fit(client):
    time = np.arange(600)
    sold = np.random.default_rng(1).gamma(6, (100 - 35 * (time / 600) ** 2) / 6)
    records = sheet("date,quantity", *zip(days(*range(600)), sold, strict=True))
    (asked,) = fit(client, records, "types=quadratic")["fits"]
    assert "demand_reaches_zero" in [found["code"] for found in asked["warnings"]]
    answer = fit(client, records, "")
    assert asked["aic"] < answer["fits"][0]["aic"]
    assert [one["type"] for one in answer["not_fitted"]] == ["quadratic"]
    item = {"demand": answer["fits"][0]["demand"], "ordering_cost": 50, "unit_cost": 2, "holding_rate": 0.002}
    assert client.post("/v1/models/general/solve", json=item).json()["policy"]["cycle_length"] < 30


def test_daily_sales_on_weekly_dates_are_refused_until_period_settles_them(client):
    records = sheet("date,Avg daily sales", *zip(days(0, 7, 14, 21), (20, 21, 19, 20), strict=True))
    assert "period=1" in fault(client, records, "map=B:quantity")["message"]
    assert rate(fit(client, records, "map=B:quantity&period=1")) == pytest.approx(20)
    assert rate(fit(client, records, "map=B:quantity&period=7")) == pytest.approx(20 / 7)


@pytest.mark.parametrize(
    ("sold", "query", "code"),
    [
        ((40, 140, 141, 139, 140), "", "first_period_low"),
        ((140, 141, 139, 140, 140), f"sales_end={MONDAY + timedelta(28)}", "last_period_high"),
    ],
)
def test_a_week_at_either_end_that_is_not_what_its_date_says_warns(client, sold, query, code):
    answer = fit(client, sheet("date,quantity", *zip(days(0, 7, 14, 21, 28), sold, strict=True)), query)
    assert [found["code"] for found in answer["warnings"]] == [code]


@pytest.mark.parametrize("heading", ["Quarter", "Day of year", "Week of year", "Working day"])
def test_periods_may_be_numbered_in_any_unit(client, heading):
    assert rate(
        fit(client, sheet(f"{heading},quantity", *enumerate((19, 21, 20, 20))), "map=A:time")
    ) == pytest.approx(20)


def test_quarters_are_converted_when_a_unit_is_asked_for(client):
    records = sheet("Quarter,quantity", *enumerate((1824, 1826, 1825, 1825)))
    assert rate(fit(client, records, "map=A:time&time_unit=day")) == pytest.approx(20)


def test_a_rows_own_number_tells_no_items_apart(client):
    records = sheet(
        "row,time,quantity", *((at, at // 2, sold) for at, sold in enumerate((19, 21, 22, 18, 20, 20)))
    )
    assert rate(fit(client, records, "ignore=row")) == pytest.approx(20)
