"""Each row reaches its own item or is reported, and a fault in it fails that item alone."""

import pytest

from tests.runs.joining.joins import answer, as_json, errors, join, pairs, refusal

STORES = "id,Store,demand.rate,lead_time,shelf_life\nA,North,10,1,5\nA,South,20,1,5\nB,North,5,1,5\n"


def quantities(requests, table="lots"):
    return [[row["quantity"] for row in request.get(table, ())] for request in requests]


def test_a_joined_item_is_planned_as_if_it_had_been_written_out():
    terms = {"shelf_life": 4, "unit_cost": 2, "price": 5}
    rows = {
        "lots": [{"quantity": 30, "expiry_date": "2027-03-01", "lot": "L1"}],
        "open_orders": [{"quantity": 12, "arrival_date": "2027-03-02"}],
        "forecast": [{"date": "2027-03-03", "quantity": 25}],
        "sales": [{"date": f"2027-02-{day}", "quantity": 8 + day % 5} for day in range(10, 27)],
        "price_breaks": [{"quantity": 30, "unit_cost": 1.8}],
    }
    tables = {name: [{"id": "A", **row} for row in own] for name, own in rows.items()}
    supplier = {
        "lead_time": 2,
        "delivery_days": ["wed", "fri"],
        "lifetime": {"type": "exponential", "rate": 0.01},
    }
    items = [{"id": "A", "supplier": "S", **terms}]
    (joined,) = answer(as_json(items=items, suppliers=[{"supplier": "S", **supplier}], **tables))["results"]
    (alone,) = answer(as_json(items=[terms | supplier | rows | {"sales_end": "2027-02-26"}]))["results"]
    assert joined["solution"] == alone["solution"]
    assert joined["solution"]["order_today"] > 0
    assert joined["kept"] == {"supplier": "S"}


def test_what_does_not_meet_is_counted_and_listed():
    sales = "id,date,qty\nZ,2027-02-20,1\nA,2027-02-01,1\nZ,2027-02-21,1\n,2027-02-03,4\n"
    requests, reports = join({"sales": sales})
    report = reports["sales"]
    assert (report["rows"], report["rows_unmatched"], report["unmatched_count"]) == (4, 3, 2)
    assert report["unmatched"] == [{"id": "Z", "row": 2, "rows": 2}, {"id": "", "row": 5, "rows": 1}]
    assert (report["items_without_rows"], report["items_without_rows_count"]) == (["B"], 1)
    assert (requests[1]["sales"], requests[1]["sales_end"]) == ([], "2027-02-21")
    assert "No row belongs to any item" in refusal({"sales": "id,date,qty\nZ,2027-02-20,1\n"})


def test_an_item_with_no_sales_orders_nothing_and_one_with_a_forecast_is_planned_by_that():
    items, forecast = "id,lead_time,shelf_life\nA,1,3\nB,1,3\nC,1,3\n", "id,date,qty\nC,2027-03-01,9\n"
    results = answer({"items": items, "forecast": forecast, "sales": "id,date,qty\nA,2027-02-28,1\n"})[
        "results"
    ]
    assert results[1]["solution"]["order_today"] == 0
    assert {"no_sales", "no_demand"} & {warning["code"] for warning in results[1]["solution"]["warnings"]}
    assert (
        results[2]["solution"]["orders"]
        == answer({"items": items, "forecast": forecast})["results"][2]["solution"]["orders"]
    )


def test_an_export_that_came_out_empty_is_not_taken_for_no_sales():
    (detail,) = errors({"items": "id,shelf_life\nA,3\n", "sales": "id,date,qty\n"})
    assert "no demand to plan for" in detail
    notes = join({"sales": "id,date,qty\nA,2027-02-01,\n"}).reports["sales"]["notes"]
    assert notes == ["There is no number in column C (qty) of 1 of the rows."]


def test_each_spelling_of_a_supplier_finds_its_row():
    items = "id,supplier\nA,Dairy\nB,DAIRY\nC,Dairy.\nD,Ｄａｉｒｙ\n"
    requests = join({"items": items, "suppliers": "supplier,lead_time\nDairy,2\n"}).requests
    assert [request["lead_time"] for request in requests] == [2] * 4


def test_a_mistyped_year_does_not_move_the_end_of_everyones_sales():
    requests = join({"sales": "id,date,qty\nA,2027-02-20,1\nB,2072-02-20,1\n"}).requests
    assert requests[0]["sales_end"] == "2027-02-20"


def test_ids_meet_without_their_leading_zeros_only_where_that_is_sure():
    items = "id\n00123\nmilk\n077\n77\n0055\n"
    lots = "id,qty\n123.0,1\nMILK ,2\n0077,3\n77,4\n55,5\n0055,6\n"
    requests, reports = join({"items": items, "lots": lots})
    assert quantities(requests) == [[1], [2], [], [4], [6]]
    assert [entry["id"] for entry in reports["lots"]["unmatched"]] == ["0077", "55"]
    assert reports["lots"]["notes"] == [
        'The id "123.0" was taken for the items\' "00123", and so on for 1 more.'
    ]


def test_a_json_id_keeps_its_spelling():
    body = b'{"items":[{"id":1.50},{"id":1.5},{"id":7}],'
    body += b'"lots":[{"id":1.5,"quantity":2},{"id":"7","quantity":3}]}'
    assert quantities(join(body).requests) == [[], [2], [3]]


def test_rows_meet_on_location_and_a_price_holds_everywhere():
    lots = "id,Store,qty\nA,South,2\nA,North,1\nB,South,3\n"
    breaks = "id,location,quantity,unit_cost\nA,,10,0.9\nA,South,20,0.8\n"
    requests, reports = join({"items": STORES, "lots": lots, "price_breaks": breaks}, set=["unit_cost:1"])
    assert quantities(requests) == [[1], [2], []]
    assert quantities(requests, "price_breaks") == [[10], [20], []]
    assert reports["lots"]["unmatched"] == [{"id": "B", "location": "South", "row": 4, "rows": 1}]


def test_several_locations_are_never_added_up_or_shared_unasked():
    lots = "id,Store,qty\nA,South,2\nA,North,1\n"
    assert "several locations" in refusal({"lots": lots})
    assert quantities(join({"lots": lots}, set=["location:North"]).requests) == [[1], []]
    assert quantities(join({"lots": lots}, ignore="lots/Store").requests) == [[2, 1], []]
    north, south, other = errors({"items": STORES, "lots": "id,qty\nA,2\nB,3\n"})
    assert "at several locations" in north
    assert south.startswith("items, row 3, column B (Store)")
    assert other is None


def test_items_that_would_count_the_same_stock_fail():
    items = "id,demand.rate,shelf_life\nA,1,3\nA,2,3\nB,1,3\nB,2,3\n,1,3\n"
    found = errors({"items": items, "lots": "id,qty\nA,2\n"})
    assert ['2 items have the id "A"' in detail for detail in found[:2]] == [True, True]
    assert found[2:4] == [None, None]
    assert "has no id" in found[4]


@pytest.mark.parametrize(
    ("tables", "place"),
    [
        (
            {"sales": "id,Tag,Menge\nB,2027-02-01,1\nA,2027-02-01,1\nA,2027-02-02,n/a"},
            "sales, row 4, column C (Menge)",
        ),
        ({"sales": "id,date,qty\nA,30.02.2027,1\nB,01.02.2027,1"}, "sales, row 2, column B (date)"),
        ({"sales": "date,B,A\n2027-02-01,1,1\n2027-02-02,1,#REF!"}, "sales, row 3, column C (A)"),
        ({"sales": "id,2027-02-01,2027-02-02\nB,1,1\nA,1,x"}, "sales, row 3, column C (2027-02-02)"),
        ({"sales": "id,date,qty\nB,2027-02-01,1\nA,2027-02-01,1,5"}, "sales, row 3: there are 4 cells"),
        ({"sales": '[{"id":"B","date":"2027-02-01"},{"id":"A","quantity":NaN}]'}, "sales, row 2, column C"),
        ({"lots": "id,qty,lot\nB,1,x\nA,1,y\nA,,z"}, "lots, row 4, column B (qty): This field is required"),
        ({"lots": "id,qty\n" + "A,1\n" * 1001}, "items, row 2: lots: This item has 1,001 rows"),
        ({"forecast": "id,date,qty\nA,2027-03-01,-5"}, "forecast, row 2, column C (qty): -5 is out of range"),
        ({"open_orders": "id,qty,ETA\nB,1,2027-03-02\nA,1,2031-01-01"}, "open_orders, row 3, column C (ETA)"),
        ({"price_breaks": "id,qty,unit_cost\nA,10,1\nA,20,2"}, "price_breaks, row 2 and on"),
    ],
    ids=range(11),
)
def test_a_fault_fails_its_own_item_and_says_where_it_is(tables, place):
    first, second = errors(tables)
    assert place in first
    assert second is None


def test_an_item_cannot_have_a_list_and_rows_too():
    items = [
        {"id": "A", "lots": [{"quantity": 1}]},
        {"id": "B", "sales": [{"date": "2027-02-27", "quantity": 1}]},
    ]
    tables = {
        "lots": [{"id": "A", "quantity": 2}],
        "sales": [{"id": "A", "date": "2027-01-01", "quantity": 1}],
    }
    first, second = join(as_json(items=items, **tables)).requests
    assert "Keep one of the two" in first.detail
    assert pairs(second) == [("2027-02-27", 1)]
    assert "sales_end" not in second


def test_a_suppliers_terms_stand_between_the_items_and_the_defaults():
    items = "id,Vendor,lead_time\nA,Dairy,\nB,dairy farm,3\nC,Other,\nD,,\n"
    suppliers = "Supplier,Lead time (weeks),Delivery days,Email\nDairy,1,Mon Thu,a@example.com\n"
    suppliers += "Dairy Farm,2,,\nOld,1,,\n"
    tables = {"items": items, "suppliers": suppliers}
    requests, reports = join(tables, set=["lead_time:48 hours", "shelf_life:9"])
    assert [request["lead_time"] for request in requests] == [7, 3, 2, 2]
    assert [request.get("delivery_days") for request in requests] == [["mon", "thu"], None, None, None]
    assert {request["shelf_life"] for request in requests} == {9}
    assert reports["suppliers"]["unmatched"] == [{"id": "Old", "row": 4, "rows": 1}]
    assert 'no row for "Other"' in reports["suppliers"]["notes"][1]
    rows = answer(tables, "csv", keep="suppliers/Email", set=["demand.rate:1", "shelf_life:9"])
    assert list(rows[0])[:3] == ["id", "supplier", "order_today"]
    assert [row["suppliers/Email"] for row in rows] == ["a@example.com", "", "", ""]


def test_a_fault_in_a_suppliers_row_fails_that_suppliers_items():
    items = "id,supplier,lead_time\nA,S,\nB,T,\nC,U,\nD,T,1\nE,V,\n"
    suppliers = "supplier,lead_time\nS,soon\nT,999\nU,1\nU,2\nV,1\n"
    found = errors({"items": items, "suppliers": suppliers}, set=["demand.rate:1", "shelf_life:3"])
    assert "suppliers, row 2, column B (lead_time)" in found[0]
    assert "suppliers, row 3, column B (lead_time)" in found[1]
    assert '"U" is also in row 5' in found[2]
    assert found[3:] == [None, None]


@pytest.mark.parametrize("percents", [[10], list(range(1, 60))], ids=["in one chunk", "over several"])
def test_a_sensitivity_of_each_item_keeps_its_labels(percents):
    item = {"id": "A", "location": "North", "demand": {"rate": 5}, "shelf_life": 2, "plan_days": 2}
    design = {"vary": [{"parameter": "demand.rate", "changes_percent": percents}]}
    body = as_json(items=[item], lots=[{"id": "A", "quantity": 3}], sensitivity=design)
    whole = answer(body)
    assert whole["results"][0]["kept"] == {"location": "North"}
    assert whole["summary"]["tables"][0]["rows"] == 1
    rows = answer(body, "csv")
    assert {(row["location"], row["units.opening_stock"]) for row in rows} == {("North", "3")}


@pytest.mark.parametrize("table", ["lots", "open_orders"])
def test_a_row_that_is_there_twice_is_pointed_out(table):
    rows = "id,quantity,expiry_date\nA,5,2027-03-03\nB,5,2027-03-03\nA,5,2027-03-04\n"
    assert join({table: rows}).reports[table]["notes"] == []
    requests, reports = join({table: rows + "B,5,2027-03-03\n"})
    assert quantities(requests, table) == [[5, 5], [5, 5]]
    assert reports[table]["notes"] == [
        "Rows that repeat another were counted too, 1 in all, such as row 5. Remove any copies."
    ]
