import datetime
import io
import zipfile

import openpyxl
import pytest

from tests.formats.tables.reading import refusal, rows

TABLE = [["ID", "Unit cost", "price"], ["007", 1.125, 3], [8, "2,5", None]]
EXPECTED = [{"id": "007", "unit_cost": 1.125, "price": 3}, {"id": "8", "unit_cost": 2.5}]
SHEET = "xl/worksheets/sheet1.xml"


def workbook(change=lambda sheet: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, table in (sheets or {"Items": TABLE}).items():
        sheet = book.create_sheet(title)
        for row in table:
            sheet.append(row)
    change(sheet)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def edited(body, old, new, member=SHEET):
    source = zipfile.ZipFile(io.BytesIO(body))
    assert old in source.read(member)
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(
                name, source.read(name).replace(old, new) if name == member else source.read(name)
            )
    return stream.getvalue()


def test_numbers_keep_their_value_whatever_the_text_cells_say():
    assert rows(workbook()) == EXPECTED


def test_the_sheet_with_the_table_is_found_below_a_title():
    assert rows(workbook(Notes=[["Price", "see below"]], Items=[["Range"], [], *TABLE])) == EXPECTED


def test_two_tables_need_the_sheet_option():
    body = workbook(May=TABLE, June=TABLE[:2])
    assert '"May", "June"' in refusal(body).detail
    assert rows(body, sheet="june") == EXPECTED[:1]
    assert "Did you mean June?" in refusal(body, sheet="Juni").detail


def test_an_id_keeps_the_zeros_of_its_format():
    assert rows(workbook(lambda sheet: setattr(sheet["A3"], "number_format", "00000")))[1]["id"] == "00008"


def test_a_merged_cell_holds_for_each_of_its_rows():
    assert [row["price"] for row in rows(workbook(lambda sheet: sheet.merge_cells("C2:C3")))] == [3, 3]


def test_wrong_dimensions_lose_no_rows():
    assert rows(edited(workbook(), b'ref="A1:C3"', b'ref="A1:A1"')) == EXPECTED


@pytest.mark.parametrize("value", ["#N/A", "=1+1", True, datetime.date(2024, 5, 1)])
def test_a_cell_without_a_number_is_never_taken_as_empty(value):
    ((field, message),) = refusal(workbook(Items=[TABLE[0], ["a", 1, value]])).errors
    assert field == "price"
    assert message.startswith("Row 2, column C (price)")


def test_a_formula_gives_its_saved_result():
    body = workbook(Items=[TABLE[0], ["a", 1, "=1+1"]])
    assert rows(edited(body, b"</f><v />", b"</f><v>2</v>"))[0]["price"] == 2


@pytest.mark.parametrize(
    ("old", "new", "max_bytes", "code"),
    [
        (b"</sheetData>", b" " * 2**20 + b"</sheetData>", 2**20, "too_large"),
        (b"</sheetData>", b"<row>" + b"<c/>" * 2**22 + b"</row></sheetData>", 2**26, "too_large"),
        (b"</sheetData>", b'<row><c r="XFD9"/></row>' * 100 + b"</sheetData>", 2**20, "too_large"),
        (b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet', 2**20, "malformed_body"),
        (b"</sheetData>", b"<row>", 2**20, "malformed_body"),
    ],
    ids=["unpacked size", "endless row", "far cells", "entities", "broken XML"],
)
def test_a_workbook_is_bounded_after_decompression(old, new, max_bytes, code):
    assert refusal(edited(workbook(), old, new), max_bytes=max_bytes).code == code


def test_a_truncated_workbook_is_refused():
    assert "not a readable .xlsx" in refusal(workbook()[:-40]).detail
