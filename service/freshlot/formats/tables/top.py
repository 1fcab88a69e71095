"""Make sense of a table's first rows: its titles, its header, a row of units, and how its rows end."""

from dataclasses import dataclass, replace
from itertools import islice

from freshlot.errors import FreshlotError
from freshlot.formats.shapes import fold
from freshlot.formats.tables.columns import Columns, Heading
from freshlot.formats.tables.delimited import check_encoding
from freshlot.formats.tables.header import HEADER_SEARCH_ROWS, Headings
from freshlot.formats.tables.options import TableOptions, option_error
from freshlot.formats.tables.sheet import MAX_COLUMNS, Row, Sheet, cell_text, column_letter
from freshlot.formats.tables.shifts import could_be_shifted, looks_shifted, usual_width
from freshlot.formats.tables.units.units_row import (
    check_no_units_are_ignored,
    is_units_row,
    is_units_row_above,
    with_units_of_row,
)

_TRAILING_COMMAS = (
    "Every row has more cells than the header, all empty, and was read as ending in a comma. If the numbers "
    "have decimal commas instead, the answers are wrong: put quotes around them."
)


@dataclass(frozen=True)
class Top:
    above: list[Row]
    header: Row
    """Empty cells where the table has none."""
    below: list[Row]
    """The rows after the header that have been taken from the sheet."""
    first_number: int
    """Of the first row below."""
    columns: Columns
    units_row: Row | None
    usual_width: int
    notes: list[str]


def read_top(sheet: Sheet, headings: Headings, options: TableOptions) -> Top:
    rows = list(islice(sheet.rows, HEADER_SEARCH_ROWS))
    filled = [sum(1 for cell in row if cell_text(cell)) for row in rows]
    if not any(filled):
        raise FreshlotError(
            "malformed_body", "The table is empty. Send a row of field names, then a row for each item."
        )
    if options.has_header:
        index, known = headings.find_header(rows)
        # With no heading known, the header is most likely the first of the fullest rows.
        index = index if known.in_all else filled.index(max(filled))
        above, header, below = rows[:index], rows[index], rows[index + 1 :]
    elif not options.mappings:
        raise option_error("header", "With header=none, name each column by its letter, as in map=A:id.")
    else:
        above, header, below = [], [""] * _commonest_length(rows), rows
    first_number = len(rows) - len(below) + sheet.first_number
    columns = _columns(sheet, headings, header, first_number - 1)

    data = [(number, row) for number, row in enumerate(below, first_number) if any(map(cell_text, row))]
    units_row = None
    if options.has_header and data and is_units_row(data[0][1], columns.read):
        number, units_row = data[0]
        columns = replace(columns, read=with_units_of_row(columns.read, units_row, number))
    if above and is_units_row_above(above[-1], columns.read):
        columns = replace(columns, read=with_units_of_row(columns.read, above[-1], len(above)))
    items = [row for _, row in data if row not in (header, units_row)]
    if not _states_time_units(columns, options):
        check_no_units_are_ignored(columns.read, _unread(columns, header, options), items, first_number - 1)

    width, notes = usual_width(items, len(header)), list(headings.hints(columns))
    is_doubtful = width > len(header) and sheet.delimiter == "," and options.decimal != "."
    if is_doubtful and all(could_be_shifted(row, columns.read) for row in items):
        if options.decimal == "," or looks_shifted(items, columns.read, len(header)):
            width = len(header)
        else:
            notes.append(_TRAILING_COMMAS)
    return Top(above, header, below, first_number, columns, units_row, width, notes)


def _commonest_length(rows: list[Row]) -> int:
    """Of two that are equally common, the shorter: the longer rows may have slipped."""
    lengths = sorted(len(row) for row in rows if any(row))
    return max(lengths, key=lengths.count)


def _columns(sheet: Sheet, headings: Headings, header: Row, row_number: int) -> Columns:
    if len(header) > MAX_COLUMNS:
        raise FreshlotError("too_large", f"The table has more than {MAX_COLUMNS:,} columns. Remove some.")
    try:
        return headings.columns(header, row_number)
    except FreshlotError:
        check_encoding(sheet, [(row_number, cell) for cell in header])
        raise


def _unread(columns: Columns, header: Row, options: TableOptions) -> list[Heading]:
    """The columns that are read as nothing, although the caller did not say so by name."""
    read = {column.position for column in columns.read} | {h.position for h in columns.unit_columns}
    named = set(map(fold, options.ignored))
    return [
        Heading(position, text)
        for position, text in enumerate(map(cell_text, header))
        if position not in read and fold(text or column_letter(position)) not in named
    ]


def _states_time_units(columns: Columns, options: TableOptions) -> bool:
    """Whether the caller has said, for the whole table, what plain numbers are in."""
    fields = [field for field, _ in options.settings]
    return any(fold(field).startswith("timeunit") for field in fields) or any(
        column.path == ("time_unit",) for column in columns.read
    )
