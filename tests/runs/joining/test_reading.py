"""However a table is laid out and spelt, each item gets the same rows."""

from datetime import date, timedelta

import pytest

from tests.runs.joining.joins import as_json, errors, join, pairs, refusal
from tests.support.shops import workbook

SOLD = [[("2027-02-13", 3), ("2027-02-14", 4.5)], [("2027-02-14", 1200)]]
LONG = "id,date,quantity\nA,2027-02-13,3\nB,2027-02-14,1200\nA,2027-02-14,4.5\n"
ITEM_ROWS = [["id", "demand.rate"], ["A", 10], ["B", 20]]
THIRTEENTH, FOURTEENTH = date(2027, 2, 13), date(2027, 2, 14)
JSON_ROWS = [
    {"id": "A", "date": "2027-02-13", "quantity": 3},
    {"ID": "B", "Date": "14.02.2027", "quantity": "1200", "out_of_stock": None},
    {"id": "A", "date": "2027-02-14", "quantity": 4.5},
]
JSON_ITEMS = [{"id": "A"}, {"Id": "B"}]


@pytest.mark.parametrize(
    ("sales", "layout"),
    [
        (LONG, "long"),
        ("Artikel;Datum;Menge;Umsatz (EUR)\nA;13.02.27;3;9\nB;14.02.27;1.200;9\nA;14.02.27;4,5;9", "long"),
        (
            "SKU\tDate\tQty\nA\t2/13/2027 9:00\t3\nB\t2/14/2027\t1,200\nA\t2/14/2027\t4.5".encode("utf-16"),
            "long",
        ),
        (
            "date,rain,A,B,Total\n2027-02-13,1,3,,3\n2027-02-14,0,4.5,1200,1204.5\nTotal,1,7.5,1200,",
            "column_per_item",
        ),
        ("Till 1\n\n,A,B\n20270213,3,\n20270214,4.5,1200", "column_per_item"),
        (
            "Item no,Name,13/02/2027,14/02/2027,Qty\nA,a,3,4.5,7.5\nB,b,,1200,1200\nTotal,,3,1204.5,",
            "column_per_day",
        ),
        ("Row Labels,2027-02-13,2027-02-14,Grand Total\nA,3,4.5,7.5\nB,,1200,1200", "column_per_day"),
        (
            workbook(Sheet=[["id", THIRTEENTH, FOURTEENTH], ["A", 3, 4.5], ["B", None, 1200]]),
            "column_per_day",
        ),
        ('[{"date": "2027-02-13", "A": 3}, {"date": "2027-02-14", "A": 4.5, "B": 1200}]', "column_per_item"),
    ],
    ids=range(9),
)
def test_long_and_wide_files_need_no_option(sales, layout):
    requests, reports = join({"sales": sales})
    assert list(map(pairs, requests)) == SOLD
    assert [request["sales_end"] for request in requests] == ["2027-02-14"] * 2
    report = reports["sales"]
    assert (report["layout"], report["rows"], report["rows_unmatched"]) == (layout, 3, 0)
    assert (report["first_date"], report["last_date"]) == ("2027-02-13", "2027-02-14")


def test_json_takes_tables_beside_its_items_and_an_empty_one_is_none():
    requests, reports = join(as_json(items=JSON_ITEMS, Sales=JSON_ROWS, lots=[], forecast=None))
    assert list(map(pairs, requests)) == SOLD
    assert reports.keys() == {"items", "sales"}


def test_a_workbook_holds_tables_by_name_and_other_sheets_are_noted():
    sales = [["id", "date", "qty"], ["A", THIRTEENTH, 3], ["B", FOURTEENTH, 1200], ["A", FOURTEENTH, 4.5]]
    book = workbook(Sales=sales, Artikel=ITEM_ROWS, Stock=[["id", "qty"], ["B", 7]], Notes=[["Hello"]])
    requests, reports = join(book)
    assert list(map(pairs, requests)) == SOLD
    assert requests[1]["lots"] == [{"quantity": 7}]
    assert '"Notes"' in reports["items"]["notes"][0]
    assert "lots" not in join(book, sheet="lots/none").requests[1]

    foreign = workbook(Umsatz=sales, Artikel=ITEM_ROWS)
    names = ["sales/Umsatz", "items/Artikel"]
    for tables in (foreign, {"items": foreign, "sales": foreign}):
        assert list(map(pairs, join(tables, sheet=names).requests)) == SOLD


def test_options_reach_the_table_that_they_name():
    sales = "Nr|Wann|Wieviel|Kasse|Extra\nA|2/3/2027|1.250|7|x\nA|2/4/2027||8|y\n"
    options = {
        "map": ["sales/Nr:id", "sales/Wann:date", "sales/C:quantity"],
        "ignore": "sales/Extra",
        "keep": "sales/Kasse",
        "set": ["sales/quantity:2"],
    }
    requests, reports = join({"sales": sales}, **options, dates="sales/mdy", decimal="sales/comma")
    assert pairs(requests[0]) == [("2027-02-03", 1250), ("2027-02-04", 2)]
    assert [column["blank_cells"] for column in reports["sales"]["columns_read"]] == [0, 0, 1]
    assert "decimal=sales/comma" in refusal({"sales": sales}, **options, dates="mdy")
    doubt = refusal({"sales": sales}, **options, decimal="comma")
    assert doubt.startswith("In sales: Row 2, column B (Wann)")
    assert "dates=sales/dmy" in doubt
    assert pairs(join({"sales": "date,qty\n2027-02-01,5"}, set=["sales/id:B"]).requests[1]) == [
        ("2027-02-01", 5)
    ]


def test_one_items_date_settles_the_order_for_all():
    lots = "id,qty,expiry_date\nA,1,3/4/2027\nB,2,25/3/2027\n"
    assert join({"lots": lots}).requests[0]["lots"] == [{"quantity": 1, "expiry_date": "2027-04-03"}]


def test_a_forecast_may_name_weeks_and_months():
    weeks = join({"forecast": "id,202712,202713\nA,70,77\n"}).requests[0]
    assert pairs(weeks, "forecast") == [("2027-W12", 70), ("2027-W13", 77)]
    months = join({"forecast": "id,date,Forecast\nA,Mar 2027,310\nA,Q2 2027,9\n"}).requests[0]
    assert pairs(months, "forecast") == [("2027-03", 310), ("2027-Q2", 9)]


def test_subtotals_are_skipped_even_under_their_items_id():
    lots = (
        "id,Name,Batch,Qty,Expiry\nA,Fage Total,1,5,2027-03-02\nA,Fage Total,2,5,2027-03-03\nA,,Total,10,\n"
        "B,b,3,7,2027-03-02\nB Total,,,7,\nGrand total,,,17,\n"
    )
    requests, reports = join({"lots": lots})
    assert [[lot["quantity"] for lot in request["lots"]] for request in requests] == [[5, 5], [7]]
    assert [row["row"] for row in reports["lots"]["rows_skipped"]] == [4, 6, 7]


def test_odd_rows_among_thousands_of_plain_ones_are_found():
    days = [date(2027, 2, 28) - timedelta(back) for back in range(1600)]
    lines = ["id,date,quantity", *(f"A,{day},1" for day in days)]
    lines[700:700] = ["id,date,quantity"]
    lines[1000:1000] = [""]
    lines += ["Total,,1600"]
    requests, reports = join({"sales": "\n".join(lines)})
    assert pairs(requests[0]) == [(str(day), 1) for day in days]
    skipped = [(row["row"], row["reason"]) for row in reports["sales"]["rows_skipped"]]
    assert skipped == [(701, "repeated_header"), (1001, "empty"), (1604, "total")]


def test_a_tills_lines_are_added_up_where_a_request_could_not_hold_them():
    lines = "A,2027-02-27T10:15,2,\nA,2027-02-28T09:00,1,\n" * 10_001 + "A,2027-02-27,-1,yes\n"
    (request, _) = join({"sales": "id,date,quantity,out_of_stock\n" + lines}).requests
    assert request["sales"] == [
        {"date": "2027-02-27", "quantity": 20_001, "out_of_stock": True},
        {"date": "2027-02-28", "quantity": 10_001},
    ]


def test_a_table_with_no_rows_gives_none_and_a_repeated_day_is_noted():
    requests, reports = join({"lots": "id,qty\n", "sales": LONG + "A,2027-02-13,3\n"})
    assert ("lots" in requests[0], reports["lots"]["rows"]) == (False, 0)
    assert "added to it, 1 in all" in reports["sales"]["notes"][0]


def test_units_are_checked_across_tables():
    items = "id,Demand (kg),lead_time,shelf_life\nA,10,1,5\nB,10,1,5\n"
    first, second = errors({"items": items, "lots": "id,Qty,Unit\nA,5,kg\nB,5,cases\n"})
    assert first is None
    assert second.startswith("lots, row 3, column B (Qty): This is in cases")
    assert "cannot be in EUR" in refusal({"sales": "id,date,Qty (EUR)\nA,2027-02-01,5\n"})


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        ({"lots": "id,qty,Status\nA,1,blocked\n"}, "ignore=lots/Status"),
        ({"sales": "id,date\nA,2027-02-01\n"}, "map=sales/COLUMN:quantity"),
        ({"sales": "date,X,Y\n2027-02-01,1,2\n"}, '"X" is no field'),
        ({"sales": "id,date,qty\nA,13/1/2027,1\nB,1/13/2027,1"}, "Row 3, column B (date)"),
        ({"sales": b"id,date,qty\n\xcc\xee\xeb\xee\xea\xee,2027-02-01,1"}, "encoding=sales/windows-1251"),
        ({"sales": "id,Store name,date,qty\nA,N,20270201,1\nA,S,20270201,1"}, "several locations"),
        ({"lots": ""}, "In lots: The table is empty"),
        ({"lots": "stock.csv"}, "-F lots=@FILE"),
        ({"sale": LONG}, "Did you mean sales?"),
        ({"items": "id,Colour\nA,red\n", "sales": LONG}, "In items: "),
        ({"items": as_json(items=[], sales=[]), "sales": LONG}, "more than once"),
        (as_json(items=[], lots=[5]), "an object for each row"),
        (b'{"items": [], "lots": [{"id": "A", "quantity": 1, "quantity": 2}]}', "same key more than once"),
    ],
    ids=range(13),
)
def test_a_fault_of_a_whole_table_names_it_and_the_remedy(tables, said):
    assert said in refusal(tables)


def test_a_table_of_too_many_cells_is_refused():
    rows = "".join(f"A,2027-02-01,{number}\n" for number in range(1000))
    assert "different cells" in refusal({"sales": "id,date,qty\n" + rows}, max_bytes=100_000)
    assert "more than 312 rows" in refusal({"sales": "id,date,qty\n" + "A\n" * 900}, max_bytes=10_000)
