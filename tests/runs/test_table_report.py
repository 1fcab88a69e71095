"""What becomes of each column and row is reported, and what would be lost unnoticed is refused."""

import pytest

from freshlot.models.registry import MODELS
from freshlot.runs import splitting
from freshlot.runs.splitting import restate
from freshlot_schemas.batch import MAX_LISTED_ROWS, BatchAnswer
from freshlot_schemas.fit import DemandObservation, LifetimeObservation
from tests.formats.tables.reading import refusal, rows
from tests.runs.running import decode, parts_of, split
from tests.runs.sheets import USUAL, answer, complaint, orders, report

EXPORT = """Chilled range
SKU;Name;Demand per week;Shelf life;MOQ;Buyer
;;;days;;
1;Milk;280;3;;Ann

2;=Cream;280;;;Bo
;Total;560;;;
"""


def test_the_summary_accounts_for_every_column_and_row():
    found = answer(EXPORT, ignore="*", keep="name")
    assert BatchAnswer.model_validate(found).model_dump(exclude_none=True) == found
    assert [result["kept"] for result in found["results"]] == [{"Name": "Milk"}, {"Name": "=Cream"}]
    table = found["summary"]["table"]
    assert [(c["column"], c["field"], c.get("unit"), c["blank_cells"]) for c in table["columns_read"]] == [
        ("A", "id", None, 0),
        ("C", "demand.rate", "per week", 0),
        ("D", "shelf_life", "days", 1),
        ("E", "min_order_quantity", None, 2),
    ]
    assert table["columns_kept"] == [{"column": "B", "heading": "Name"}]
    assert table["columns_ignored"] == [{"column": "F", "heading": "Buyer"}]
    assert [tuple(row.values()) for row in table["rows_skipped"]] == [
        (1, "above_header", "Chilled range"),
        (3, "units", "days"),
        (5, "empty", ""),
        (7, "total", "Total, 560"),
    ]


def test_a_long_list_of_skipped_rows_is_cut_and_still_counted():
    table = report("id,demand.rate\na,1\n" * 200)
    assert (len(table["rows_skipped"]), table["rows_skipped_count"]) == (MAX_LISTED_ROWS, 199)


def test_every_page_of_a_job_has_the_report_and_the_kept_columns(monkeypatch):
    monkeypatch.setattr(splitting, "chunk_size", lambda *_: 1)
    work = split(EXPORT, ignore="*", keep="Name", set=USUAL)
    parts = parts_of(work)
    summary = decode(work.render(parts), "json")["summary"]
    for offset in range(3):
        assert (
            decode(restate(MODELS["general"], "batch", parts, "json", offset, 1), "json")["summary"]
            == summary
        )
    assert [row["Name"] for row in decode(restate(MODELS["general"], "batch", parts, "csv"), "csv")] == [
        "Milk",
        "'=Cream",
    ]


def test_kept_columns_come_last_and_take_no_other_columns_name():
    solved, failed = answer(
        "demand.rate,method,Unit cost\n40,air,3\nx,sea,", keep=["method", "C"], output="csv"
    )
    assert list(solved.items())[-2:] == [("kept.method", "air"), ("Unit cost", "3")]
    assert (solved["method"], solved["costs.purchase"], failed["kept.method"]) == ("exact", "120", "sea")
    assert "Did you mean Name?" in complaint(EXPORT, keep="Nane")


@pytest.mark.parametrize(
    ("heading", "field"),
    [
        *(("Shelf lif", "shelf_life"), ("Shlef life (days)", "shelf_life"), ("shelve_life", "shelf_life")),
        *(("Lead tme", "lead_time"), ("unit_cots", "unit_cost"), ("Prize", "price")),
        *(("Min order quanity", "min_order_quantity"), ("Case sise", "order_multiple")),
    ],
)
def test_a_misspelling_is_refused_unless_another_column_has_the_field(heading, field):
    assert f"Did you mean {field}?" in complaint(f"Demand rate,{heading}\n40,3", ignore="*")
    assert orders(f"Demand rate,{heading}\n40,3", ignore=heading) == [1000]
    ignored = report(f"Demand rate,{heading},{field}\n40,3,3", ignore="*")["columns_ignored"]
    assert [column["heading"] for column in ignored] == [heading]


ORDINARY = [
    *(
        "Production date",
        "Ordered quantity",
        "Reorder quantity",
        "Reorder point",
        "Min stock",
        "Stock",
        "Rice",
    ),
    *(
        "Lime",
        "County",
        "Country",
        "Quality",
        "Page",
        "Load time",
        "Shelf",
        "Shelf life remaining (days)",
        "Unit",
    ),
    *("Unit count", "Price unit", "Price list", "Weekday", "Month", "Year", "Temperature", "Rain", "Type"),
    *("Product name", "Supplier", "Discount", "Expiry date", "is_closed", "Demand class", "Order date"),
]


@pytest.mark.parametrize(
    ("schema", "heading"),
    [(None, "unit_cost"), (LifetimeObservation, "age"), (DemandObservation, "time,quantity")],
)
def test_ordinary_columns_are_not_taken_for_misspellings(schema, heading):
    cells = "1," * len(heading.split(","))
    (row,) = rows(
        f"{heading},{','.join(ORDINARY)}\n{cells}{','.join('7' * len(ORDINARY))}", schema, ignore="*"
    )
    assert list(row) == heading.split(",")


@pytest.mark.parametrize(
    ("heading", "field"),
    [
        *(("SKU", "id"), ("Item No.", "id"), ("Product_ID", "id"), ("MOQ", "min_order_quantity")),
        *(("Case size", "order_multiple"), ("Purchase price (EUR)", "unit_cost")),
    ],
)
def test_a_common_heading_is_understood_unless_another_column_has_the_field(heading, field):
    assert report(f"{heading},demand.rate\n5,40")["columns_read"][0]["field"] == field
    table = report(f"{heading},{field}\n5,6", ignore="*")
    assert [column["heading"] for column in table["columns_read"]] == [field]


@pytest.mark.parametrize(
    ("heading", "advice"),
    [
        *(("Daily sales", "demand.rate"), ("Selling price", "price"), ("Chilled shelf life", "shelf_life")),
        *(
            ("Product name", "FIELD"),
            ("Production date", "FIELD"),
            ("Location", "FIELD"),
            ("Discount", "FIELD"),
        ),
    ],
)
def test_a_suggestion_is_plausible_or_not_made(heading, advice):
    assert f"map={heading}:{advice} " in refusal(f"id,{heading}\na,1").detail


@pytest.mark.parametrize("sheet", ["007\t40\t2,5\n", "007;40;2,5\n", "007,40,2.5\n", "007|40|2,5\n"])
def test_a_file_with_no_header_is_mapped_by_letter(sheet):
    options = {"header": "none", "map": ["A:id", "b:demand.rate", "C:unit_cost"]}
    assert rows(sheet, **options) == [{"id": "007", "demand": {"rate": 40}, "unit_cost": 2.5}]
    options["map"].pop()
    assert "ignore=C" in refusal(sheet, **options).detail
    assert report(sheet, ignore="*", **options)["columns_ignored"] == [{"column": "C", "heading": ""}]
