"""Rows that are not what they seem: totals, stray quotes and cells that have moved along."""

import pytest

from tests.formats.tables.reading import refusal, rows

HEADER = "id,demand.rate,unit_cost,shelf_life\n"
DAIRY, BAKERY = "milk,40,2,7\ncream,10,2,7\n", "rye,20,2,3\n"


def ids(sheet, **options):
    return [row.get("id") for row in rows(sheet, **options)]


@pytest.mark.parametrize(
    "body",
    [
        f"{DAIRY}Dairy Total,50,,\n{BAKERY}Bakery Total,20,,\nGrand Total,70,,",
        f"{DAIRY}Total Dairy,50,4,14\n{BAKERY}Total Bakery,20,2,3\nTotal,70,6,17",
        f"{DAIRY}Subtotal,50,2,7\n\n{BAKERY}Sub-total: bakery,20,,\nTOTAL (3 items),70,,",
        f"{DAIRY}Summe Milch,50,,\n{BAKERY}Brot Ergebnis,20,,\nGesamtergebnis,70,,",
        f"{DAIRY},50,,\n{BAKERY},70,,",
        f"Dairy Total,50,,\n{DAIRY}Bakery Total,20,,\n{BAKERY}Grand Total,70,,",
        f"Total,70,,\n{DAIRY}{BAKERY}",
        f"milk,40,2,7\nMilk Total,40,2,7\ncream,10,2,7\n{BAKERY}Rest Total,30,4,10\nAll Total,70,6,17",
        f"milk,40,2,7\nA Total,40,,\ncream,10,2,7\nB Total,10,,\nDairy Total,50,,\n{BAKERY}Total,70,,",
        f"{DAIRY}{BAKERY}Grand Total,9000,,",
        *(f"{DAIRY}{BAKERY}{label},70,," for label in ("All items", "Overall Result", "**", "Razem", "Tot.")),
        f"{DAIRY}DairyTotal,50,,\n{BAKERY}total_bakery,20,,",
        f"{DAIRY}Dairy Average,25,2,7\nDairy Total,50,,\n{BAKERY}Average,23.3,2,5.7",
        f"{DAIRY}{BAKERY},70,6,17",
        f"{DAIRY}{BAKERY}Chilled Total,71,,",
    ],
)
def test_totals_are_no_items(body):
    assert ids(HEADER + body) == ["milk", "cream", "rye"]


def test_a_totals_label_may_stand_in_an_ignored_column():
    sheet = "Group,id,demand.rate\nDairy,milk,40\nDairy,cream,10\nDairy Total,,50\n"
    sheet += "Bakery,rye,20\nBakery Total,,20"
    assert ids(sheet, ignore="Group") == ["milk", "cream", "rye"]


@pytest.mark.parametrize(
    "body",
    [
        f"{DAIRY}Fage Total,20,4,14",
        "milk,40,2,7\nFage Total,40,2,7",
        "milk,40,2,7\nFage Total,40,3,\nrye,20,2,3",
        "Total Greek,50,2,7\n" + DAIRY,
        f"{DAIRY}Dim sum,5,2,7\nSummer salad,55,,",
        f"{DAIRY},50,2,7",
        f"{DAIRY}All Bran,50,,",
        f"{DAIRY}Tater Tot,50,3,7",
        f"{DAIRY}{BAKERY}Fage Total,69,3,7",
        "slow,10,2,7\nfast,30,2,7\naverage,20,2,7",
        f"{DAIRY}Mean Green,30,2,7",
        f"{DAIRY}Total,30,2,7",
    ],
)
def test_a_product_that_only_resembles_a_total_is_an_item(body):
    assert len(ids(HEADER + body)) == len(body.splitlines())


@pytest.mark.parametrize("word", ["Total", "All", "Average"])
def test_a_word_in_a_column_of_channels_makes_no_row_a_total(word):
    sheet = "id,demand.rate,shelf_life,Channel\n"
    sheet += "".join(f"{name},{rate},7,{word}\n" for name, rate in zip("abcd", (10, 10, 10, 30), strict=True))
    assert ids(sheet, ignore="Channel") == list("abcd")


def test_a_closing_total_of_more_rows_than_are_shown_fails_its_row():
    assert refusal(f"{HEADER}{DAIRY}Total,700,,").detail.startswith("Row 4: this looks like a total")


@pytest.mark.parametrize(
    ("body", "groups"),
    [(f"Dairy,50\n{DAIRY}Bakery,20\n{BAKERY}", [2, 5]), (f"{DAIRY}Dairy,50\n{BAKERY}Bakery,20\n", [4, 6])],
)
def test_a_pivot_tables_groups_fail_their_rows(body, groups):
    faults = refusal(f"{HEADER}{body}Grand Total,70").errors
    assert [fault.message.partition(": this adds up")[0] for fault in faults] == [f"Row {n}" for n in groups]


def test_a_stray_quote_is_seen_among_rows_that_leave_off_their_last_cells():
    sheet = 'id,note,demand.rate,unit_cost,a,b,c\nA,"big,40,2\nB,12",20,2\n'
    assert "swallows the rows below" in refusal(sheet, ignore="*").detail


def test_a_lone_row_with_a_spare_comma_names_the_option_that_settles_it():
    sheet = f"{HEADER}A,40,2,7,"
    assert "use decimal=point" in refusal(sheet).detail
    assert rows(sheet, decimal="point")[0]["shelf_life"] == 7


def test_a_total_that_does_not_add_up_fails_its_row():
    detail = refusal(f"{HEADER}{DAIRY}Dairy Total,50,,\n{BAKERY}Bakery Total,35,,").detail
    assert detail.startswith("Row 6: this looks like a total")


@pytest.mark.parametrize(
    "sheet",
    [
        'id,demand.rate,note\nA,30,"keep cold\nB,20,\nC,10,tray 9"\nD,5,',
        'id;note;demand.rate\r\nA;"keep cold;30\r\nB;tray 9";20\r\n',
        'id,demand.rate,note\n"A,30,\nB 9",20,',
        'id,demand.rate,note\nA,30,"\nB,20,"\n',
    ],
)
def test_rows_swallowed_by_a_quote_are_refused(sheet):
    detail = refusal(sheet, ignore="note").detail
    assert detail.startswith("Row 2, column")
    assert "quotation mark" in detail


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("note", ["keep cold\nand dry", "12 High St,\nLeeds, UK", "sizes:\n1, 2"])
def test_a_note_of_several_lines_is_one_cell(delimiter, note):
    lines = [
        ("id", "note", "demand.rate", "more"),
        ("A", f'"{note}"', "30", f'"{note}"'),
        ("B", "", "20", ""),
    ]
    assert ids("\n".join(map(delimiter.join, lines)), ignore="*") == ["A", "B"]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('"Gold" butter\t30\nMilk\t20', ['"Gold" butter', "Milk"]),
        ('"Gold butter\t30\nMilk\t20\nPie 9"\t10', ['"Gold butter', "Milk", 'Pie 9"']),
        ('"Gold\t30\n"Pie 9"""\t"20"', ['"Gold', 'Pie 9"']),
        ('"Gold" butter,30\n"Milk, whole",20', ['"Gold" butter', "Milk, whole"]),
    ],
)
def test_quotes_that_do_not_quote_are_text(body, expected):
    delimiter = "\t" if "\t" in body else ","
    assert ids(f"id{delimiter}demand.rate\n{body}") == expected


WIDE = "id,demand.rate,ordering_cost,holding_cost,shelf_life\n"


@pytest.mark.parametrize(
    "sheet",
    [
        WIDE + "A,13,75,40,0.02,",
        WIDE + "A,13,75,40,0.02,\nB,12,5,40,0.02,",
        WIDE + "A,13,40,0,02,\nB,12,40,0,03,",
        WIDE + "A,13,40,0.02,7,\nB,12,40,0.02,7,\nC,12,5,40,0.02,,",
        HEADER + "A,40,2,50,",
        "id,demand.rate,unit_cost,note\nA,13,75,2,",
        "id,demand.rate,unit_cost,note\nA,13,75,2.5,",
    ],
)
def test_cells_moved_by_a_decimal_comma_are_refused(sheet):
    assert "more cells than headings" in refusal(sheet, ignore="note").detail


@pytest.mark.parametrize(
    ("sheet", "options"),
    [
        (HEADER + "A,40,2.5,7,", {}),
        (HEADER + "A,40,2,7,\nB,10,2,7,", {}),
        (HEADER + "A,40,2,7,", {"decimal": "point"}),
        (HEADER.replace(",", ";") + "A;40;2;7;", {}),
    ],
)
def test_a_delimiter_at_the_end_of_every_row_is_a_habit(sheet, options):
    assert rows(sheet, **options)[0]["shelf_life"] == 7


def test_a_web_page_saved_as_a_workbook_is_named_for_what_it_is():
    assert "web page" in refusal("<html><table><tr><td>id</td></tr></table></html>").detail
