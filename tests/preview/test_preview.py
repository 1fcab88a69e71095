"""Guessing a file's table and fields. tests/slow/browser takes the guesses through to orders."""

import io

import openpyxl
import pytest

from freshlot.errors import FreshlotError
from freshlot.formats.tables.joining.sources import File
from freshlot.preview.files import preview


def tables_in(content, name="", table=None, **options):
    body = content.encode() if isinstance(content, str) else content
    query = {option: [value] for option, value in options.items()}
    return preview(File(body, "text/csv"), name, table, query, 1 << 20).tables


def guessed(content, **details):
    (found,) = tables_in(content, **details)
    return found.table, found.layout, [column.field for column in found.columns]


@pytest.mark.parametrize(
    ("content", "table", "fields"),
    [
        ("SKU,Shelf life (weeks),Colour\nA,2,red\n", "items", ["id", "shelf_life", None]),
        ("Référence;Délai (jours);Prix d'achat (€)\nA;2;1,5\n", "items", ["id", "lead_time", "unit_cost"]),
        ("Fecha;Código;Importe;Unidades\n01/03/2027;7;9,5;3\n", "sales", ["date", "id", None, "quantity"]),
        ("Artikel\tVoorraad\tTHT\nA\t4\t2027-03-02\n", "lots", ["id", "quantity", "expiry_date"]),
        ("SKU,Qty,Due\nA,4,2027-03-02\n", "open_orders", ["id", "quantity", "arrival_date"]),
        ("Art.-Nr.;Anzahl;Anlieferung\n", "open_orders", ["id", "quantity", "arrival_date"]),
        ("Fornitore;Tempo di consegna\nRossi;2\n", "suppliers", ["supplier", "lead_time"]),
        ("Pvm;Tuote;Kpl\n1.3.2027;7;3\n1.3.2027;8;4\n", "sales", ["date", "id", "quantity"]),
        ("Pvm;Tuote;Kpl\n1.3.2027;7;3\n2.3.2027;7;4\n", "sales", ["date", "id", "quantity"]),
    ],
)
def test_the_table_and_its_fields_are_guessed(content, table, fields):
    assert guessed(content) == (table, "long", fields)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Houdbaarheid (weken)", "2"), ("Haltbarkeit", "01.03.2027"), ("Pack size", "500"), ("Sales", "900")],
)
def test_what_could_give_a_wrong_number_is_not_guessed(heading, cell):
    assert guessed(f"SKU;{heading}\nA;{cell}\n", table="items")[2] == ["id", None]


def test_of_two_unknown_numbers_neither_is_taken_for_the_quantity():
    content = "Date,SKU,Kpl,Euroa\n2027-03-01,A,3,9.5\n"
    assert guessed(content, table="sales")[2] == ["date", "id", None, None]


@pytest.mark.parametrize(
    ("content", "layout", "first"),
    [
        ("Fecha,pan,leche\n2027-03-01,4,5\n2027-03-02,6,7\n", "column_per_item", "date"),
        (",pan,leche\n2027-03-01,4,5\n2027-03-02,6,7\n", "column_per_item", "date"),
        ("Tuote,2027-03-01,2027-03-02\nA,4,5\n", "column_per_day", "id"),
    ],
)
def test_wide_sales(content, layout, first):
    assert guessed(content) == ("sales", layout, [first, None, None])


def test_the_name_settles_what_the_columns_leave_open():
    content = "id,date,quantity\nA,2027-03-01,4\n"
    assert [guessed(content, name=name)[0] for name in ("x.csv", "Prévisions.csv")] == ["sales", "forecast"]


def test_the_file_is_seen_as_the_reader_sees_it():
    content = 'Markt Nord\n\nArt.-Nr.;Bezeichnung;Shelf life;Shelf life unit\n007;"Käse; mild";2;weeks\n'
    (found,) = tables_in(content.encode("cp1252"))
    assert [(c.column, c.cells, c.field, c.known_as, c.unit_of) for c in found.columns] == [
        ("A", ["007"], "id", None, None),
        ("B", ["Käse; mild"], "description", "description", None),
        ("C", ["2"], "shelf_life", "shelf_life", None),
        ("D", ["weeks"], None, None, "C"),
    ]
    (found,) = tables_in("Чай;3\n".encode("cp1251"), header="none", encoding="windows-1251")
    assert [(column.heading, column.cells) for column in found.columns] == [("", ["Чай"]), ("", ["3"])]


def test_rival_columns_are_both_known_and_one_is_proposed():
    (found,) = tables_in("id,unit_cost,Unit cost\nA,1,2\n")
    assert [(c.field, c.known_as) for c in found.columns[1:]] == [("unit_cost",) * 2, (None, "unit_cost")]


def test_a_heading_that_a_batch_would_read_or_refuse_must_be_ignored_by_name():
    (found,) = tables_in("SKU,Shelf lif,Daily loss,Sales,Colour\nA,2,1%,900,red\n", table="items")
    assert [column.field for column in found.columns] == ["id", "shelf_life", None, None, None]
    assert [column.needs_ignore for column in found.columns] == [True, True, True, True, False]


def test_a_workbook_gives_each_visible_sheet_that_is_not_empty():
    book = openpyxl.Workbook()
    for name, row in {"Notes": ["Hello"], "Lager": ["SKU", "Menge"], "Old": ["SKU", "MOQ"]}.items():
        book.create_sheet(name).append(row)
    book["Old"].sheet_state = "hidden"
    book.save(content := io.BytesIO())
    assert [(one.sheet, one.table) for one in tables_in(content.getvalue())] == [
        ("Notes", None),
        ("Lager", "lots"),
    ]


@pytest.mark.parametrize("content", ["", " \n;;\n", "<html><table>", b"PK\x03\x04broken"])
def test_what_holds_no_table_is_refused(content):
    with pytest.raises(FreshlotError):
        tables_in(content)


def test_the_route_takes_its_options(client):
    response = client.post("/v1/plan/preview?table=lots&delimiter=pipe", content="SKU|Qty, in all\nA|4\n")
    (found,) = response.json()["tables"]
    assert (found["table"], found["column_count"]) == ("lots", 2)
    assert "expiry_date" in found["fields"]
    assert client.post("/v1/plan/preview?table=lost", content="a,b\n").json()["errors"][0]["field"] == "table"
