import datetime
import io
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest

from tests.formats.tables.reading import refusal, rows
from tests.runs.sheets import answer

TABLE = [["ID", "Unit cost", "price"], ["007", 1.125, 3], [8, "2,5", None]]
EXPECTED = [{"id": "007", "unit_cost": 1.125, "price": 3}, {"id": "8", "unit_cost": 2.5}]
SHEET = "xl/worksheets/sheet1.xml"
SAVED = Path(__file__).parent / "workbooks"
"""Files as the program of that name wrote them."""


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


def rewritten(body, change):
    """`change` takes each member's name and bytes, and returns both."""
    source = zipfile.ZipFile(io.BytesIO(body))
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(*change(name, source.read(name)))
    return stream.getvalue()


def with_prefixes(name, xml):
    if name in (SHEET, "xl/workbook.xml"):
        xml = re.sub(rb"<(/?)(?=[a-z])", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")
    return name, xml


def with_formula(cell, above=1):
    body = workbook(Items=[TABLE[0], ["a", 1, above], ["b", 1, "=1+2"]])
    return edited(body, b'<c r="C3"><f>1+2</f><v /></c>', cell)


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


@pytest.mark.parametrize("is_prefixed", [False, True])
@pytest.mark.parametrize(
    "cell",
    [
        b'<c r="C3"><f>1+2</f><v>0</v></c>',
        b'<c r="C3" t="n"><f>1+2</f><v>0.0</v></c>',
        b'<c r="C3"><f>1+2</f><v/></c>',
        b'<c r="C3"><f>1+2</f></c>',
        b'<c r="C3"><f t="shared" si="0"/><v>0</v></c>',
        b'<c r="C3" t="str"><f>1+2</f><v></v></c>',
        b'<c r="C3" t="str"><f>1+2</f><v>0</v></c>',
        b'<c r="C3" t="str"><f>1+2</f></c>',
        b'<c t="str"><f>1+2</f><v>=1+2</v></c>',
        b'<c r="C3" t="inlineStr"><is><t>=1+2</t></is></c>',
    ],
)
def test_a_formula_that_was_never_calculated_is_named(cell, is_prefixed):
    body = rewritten(with_formula(cell), with_prefixes) if is_prefixed else with_formula(cell)
    ((_, message),) = refusal(body).errors
    assert message.startswith("Row 3, column C (price): This formula was never calculated")


def test_a_formula_may_truly_give_zero_or_nothing():
    def calculated(cell):
        return edited(with_formula(cell), b' fullCalcOnLoad="1"', b"", "xl/workbook.xml")

    zero = b'<c r="C3"><f>1-1</f><v>0</v></c>'
    assert rows(calculated(zero))[1]["price"] == 0
    assert "price" not in rows(calculated(b'<c r="C3" t="str"><f>""</f><v></v></c>'))[1]
    beside_a_result = edited(with_formula(zero, above="=2+2"), b"</f><v />", b"</f><v>4</v>")
    assert [row["price"] for row in rows(beside_a_result)] == [4, 0]


@pytest.mark.parametrize(
    ("saved", "text"),
    [(b"8.0", "8"), (b"4.006381333931E+12", "4006381333931"), (b"123456789012345678", "123456789012345678")],
)
def test_an_id_that_is_saved_as_a_number_keeps_its_digits(saved, text):
    assert rows(edited(workbook(), b"<v>8</v>", b"<v>%b</v>" % saved))[1]["id"] == text


def strict(name, xml):
    xml = xml.replace(b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml")
    return name, xml.replace(
        b"schemas.openxmlformats.org/officeDocument/2006", b"purl.oclc.org/ooxml/officeDocument"
    )


OTHER_WRITERS = {
    "prefixes": with_prefixes,
    "strict": strict,
    "no cell references": lambda name, xml: (name, re.sub(rb' r="[A-Z]*[0-9]+"', b"", xml)),
    "no styles": lambda name, xml: (name.replace("styles", "unused"), xml),
    "odd colours": lambda name, xml: (name, xml.replace(b'theme="1"', b'rgb="black"')),
    "capitals": lambda name, xml: (name.replace("sheet1.xml", "Sheet1.xml"), xml),
    "backslashes": lambda name, xml: (name.replace("/", "\\"), xml),
    "odd views": lambda name, xml: (name, xml.replace(b"<sheetView ", b'<sheetView synchVertical="1" ')),
}


@pytest.mark.parametrize("change", OTHER_WRITERS.values(), ids=OTHER_WRITERS)
def test_the_habits_of_other_writers_change_nothing(change):
    assert rows(rewritten(workbook(), change)) == EXPECTED


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_each_kind_of_workbook_reads_the_same(suffix):
    found = answer((SAVED / f"libreoffice.{suffix}").read_bytes(), set="ordering_cost:50", keep="Listed")
    padded, calculated, broken = found["results"]
    assert [(result["id"], result["kept"]["Listed"]) for result in (padded, calculated)] == [
        ("00101", "2026-03-02"),
        ("Crème", "2026-03-02T08:30:00"),
    ]
    # The first is bound by a shelf life whose format says weeks, and holds at 73% a year.
    assert padded["solution"]["policy"]["order_quantity"] == pytest.approx(560)
    assert padded["solution"]["costs"]["holding"] == pytest.approx(280 * 2 * 0.002)
    assert calculated["solution"]["policy"]["order_quantity"] == pytest.approx(1000)
    assert broken["error"]["detail"].startswith('Row 6, column D (Shelf life): shelf_life: "#DIV/0!"')
    assert found["summary"]["table"]["sheet"] == "Items"


def ods(cells):
    header = "".join(
        f'<table:table-cell office:value-type="string"><text:p>{name}</text:p></table:table-cell>'
        for name in ("unit_cost", "price")
    )
    table = f'<table:table table:name="New"><table:table-row>{header}</table:table-row>{cells}</table:table>'

    def replace_tables(name, xml):
        return name, re.sub(rb"<table:table .*</table:table>", table.encode(), xml, flags=re.DOTALL)

    return rewritten((SAVED / "libreoffice.ods").read_bytes(), replace_tables)


ONE = '<table:table-cell office:value-type="float" office:value="1"{}/>'


@pytest.mark.parametrize("result", ["", ' office:value-type="float" office:value="0"'])
def test_an_uncalculated_formula_is_named_in_the_other_kinds_too(result):
    formula = f'<table:table-cell table:formula="of:=1+2"{result}/>'
    for body in (
        ods(f"<table:table-row>{ONE.format('')}{formula}</table:table-row>"),
        (SAVED / "xlwt.xls").read_bytes(),
    ):
        assert "This formula was never calculated" in refusal(body).detail


def test_a_small_file_cannot_ask_for_a_vast_sheet():
    wide = ONE.format(' table:number-columns-repeated="16000"')
    repeated = ods(f'<table:table-row table:number-rows-repeated="1000000">{wide}</table:table-row>')
    far = edited(
        workbook(), b"</sheetData>", b'<row r="999999"><c r="XFD999999"><v>1</v></c></row></sheetData>'
    )
    assert [refusal(body).code for body in (repeated, far)] == ["too_large", "too_large"]
