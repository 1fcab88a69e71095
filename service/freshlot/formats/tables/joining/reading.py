"""Read a table whose rows belong to items. Long or wide, it comes out long."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Any

import numpy as np

from freshlot.errors import Fault
from freshlot.formats.shapes import dotted
from freshlot.formats.tables.columns import Column, Columns, Heading
from freshlot.formats.tables.header import HEADER_SEARCH_ROWS
from freshlot.formats.tables.joining.coded import Coded
from freshlot.formats.tables.joining.declaration import ID, SideTable
from freshlot.formats.tables.joining.rows import REMARK, Rows
from freshlot.formats.tables.joining.scanning import Scan, scan
from freshlot.formats.tables.joining.values import read_values, settle_dates, tidied
from freshlot.formats.tables.joining.wide import Wide, WideHeadings, find_wide
from freshlot.formats.tables.options import TableOptions
from freshlot.formats.tables.reader import kept_names, plain_number, read_settings
from freshlot.formats.tables.records import RecordScanner
from freshlot.formats.tables.report import Report, describe
from freshlot.formats.tables.sheet import Sheet, cell_text
from freshlot.formats.tables.top import read_top
from freshlot.formats.tables.totals import Verdict, find_totals
from freshlot.formats.validation import invalid_request
from freshlot.formats.values import Unreadable, excerpt
from freshlot_schemas.dates import DateOrder

_BYTES_A_ROW, _BYTES_A_CELL = 32, 4
"""Of the limit on a body's size. Short rows are filled out, and each number of a wide table becomes a row."""
_COLUMNS_ADDED_UP = 20
"""A total row of a wide table shows in its first columns."""


def read_rows(
    sheet: Sheet,
    table: SideTable,
    options: TableOptions,
    order: DateOrder | None,
    is_item: Callable[[str], bool],
    max_bytes: int,
) -> tuple[Rows, Report]:
    """Faults of the whole table are raised. Those of a cell stay in its place, as `Unreadable`."""
    opening = list(islice(sheet.rows, HEADER_SEARCH_ROWS))
    sheet = sheet._replace(rows=chain(opening, sheet.rows))
    wide = find_wide(opening, table, options, is_item)
    headings = WideHeadings(table, options, wide) if wide else table.headings(options)
    top = read_top(sheet, headings, options)
    columns, spread = top.columns, len(wide.spread) if wide else 0
    settings = read_settings(table.shape, options)
    if not wide:
        check_needs(table, columns.read, settings)

    max_rows = max_bytes // max(_BYTES_A_ROW * (spread or 1), _BYTES_A_CELL * len(columns.positions))
    scanner = RecordScanner(top, columns, headings, sheet.delimiter, max_rows)
    scanned = scan(sheet, top, scanner, table, spread, max_bytes)
    values = read_values(scanned.read, sheet, options.decimal)
    verdict = _find_totals(scanned, values, spread)
    is_data = np.ones(len(scanned.numbers), bool)
    for total in verdict.totals:
        scanner.skipped.add(total.number, "total", total.row)
        is_data[total.at] = False

    rows = _as_rows(scanned, values, columns, scanned.remarks | verdict.remarks())
    if wide:
        rows = _unpivoted(rows, table, wide)
    is_data = np.repeat(is_data, spread or 1)
    blanks = _count_blanks(rows, columns, is_data, spread)
    if wide:
        is_data &= ~_is_blank(rows.fields[dotted(columns.read[-1].path)])
    rows = _with_settings(rows, table, settings)
    rows, span = _with_dates(rows, table, scanned, wide, order)

    columns = replace(columns, ignored=sorted([*columns.ignored, *scanner.ignored_unnamed]))
    report = describe(columns, blanks, scanner.skipped, top.notes) | span
    if table.series and not wide:
        report["notes"] += _missing_numbers(columns.read, blanks, table.series.value, settings)
    report["layout"] = wide.layout if wide else "long"
    if sheet.name is not None:
        report["sheet"] = excerpt(sheet.name)
    return rows if is_data.all() else rows[is_data], report


def check_needs(table: SideTable, columns: Sequence[Column], settings: dict[str, Any]) -> None:
    given = {dotted(column.path) for column in columns} | settings.keys()
    wide = " In a wide table, the headings must be the items' ids, or dates." if table.series else ""
    faults = [
        Fault(
            name, f"No column gives {name}. Name one, with map=COLUMN:{name}, or use set={name}:VALUE.{wide}"
        )
        for name in table.needs
        if name not in given
    ]
    if faults:
        raise invalid_request(faults)


def _missing_numbers(
    columns: Sequence[Column], blanks: Sequence[int], field: str, settings: dict[str, Any]
) -> list[str]:
    return [
        f"There is no number in {column.label} of {count:,} of the rows."
        for column, count in zip(columns, blanks, strict=True)
        if count and column.path == (field,) and field not in settings
    ]


def _find_totals(scanned: Scan, values: Sequence[Coded], spread: int) -> Verdict:
    if not scanned.suspects:
        return Verdict([], [], [])
    columns, numbers = [], []
    for cells, coded in zip(scanned.read, values, strict=True):
        if cells.column.is_numeric:
            plain = Coded(list(map(plain_number, coded.values)), coded.codes)
            step = spread if spread and cells is scanned.read[-1] else 1
            for start in range(min(step, _COLUMNS_ADDED_UP)):
                columns.append(cells.column)
                numbers.append(plain[start::step].as_list())
    return find_totals(columns, numbers, scanned.suspects)


def _as_rows(scanned: Scan, values: Sequence[Coded], columns: Columns, remarks: dict[int, str]) -> Rows:
    fields = {dotted(cells.column.path): coded for cells, coded in zip(scanned.read, values, strict=True)}
    if remarks:
        codes = np.zeros(len(scanned.numbers), np.int32)
        texts = {text: code for code, text in enumerate(dict.fromkeys(remarks.values()), 1)}
        codes[list(remarks)] = [texts[text] for text in remarks.values()]
        fields[REMARK] = Coded([None, *map(Unreadable, texts)], codes)
    labels = {dotted(cells.column.path): cells.column.label for cells in scanned.read}
    kept = [Coded(list(map(cell_text, coded.values)), coded.codes) for coded in scanned.kept]
    return Rows(scanned.numbers, fields, labels, dict(zip(kept_names(columns), kept, strict=True)))


def _unpivoted(rows: Rows, table: SideTable, wide: Wide) -> Rows:
    """A row for each cell of the items' or the days' columns."""
    assert table.series is not None
    value, named = table.series.value, ID if wide.layout == "column_per_item" else table.series.date
    count = len(wide.spread)
    own_row = np.repeat(np.arange(len(rows), dtype=np.int32), count)
    own_column = np.tile(np.arange(count, dtype=np.int32), len(rows))
    fields = {name: coded if name == value else coded[own_row] for name, coded in rows.fields.items()}
    fields[named] = Coded([heading.text for heading in wide.spread], own_column)
    labels = {name: label for name, label in rows.labels.items() if name not in (value, named)}
    kept = {name: coded[own_row] for name, coded in rows.kept.items()}
    return Rows(rows.numbers[own_row], fields, labels, kept, Coded(wide.spread, own_column))


def _is_blank(coded: Coded) -> Any:
    return np.array([value is None for value in coded.values], bool)[coded.codes]


def _count_blanks(rows: Rows, columns: Columns, is_data: Any, spread: int) -> list[int]:
    def blanks(at: int) -> Any:
        return (_is_blank(rows.fields[dotted(columns.read[at].path)]) & is_data).reshape(-1, spread or 1)

    single = [int(blanks(at)[:, 0].sum()) for at in range(len(columns.read) - spread)]
    return single + (blanks(-1).sum(axis=0).tolist() if spread else [])


def _with_settings(rows: Rows, table: SideTable, settings: dict[str, Any]) -> Rows:
    fields = dict(rows.fields)
    for name, given in settings.items():
        setting = tidied(table.shape.fields[name], given)
        if isinstance(setting, Unreadable):
            raise invalid_request([Fault("set", setting.message)])
        own = fields.get(name) or Coded.constant(None, len(rows))
        fields[name] = Coded([setting if value is None else value for value in own.values], own.codes)
    return replace(rows, fields=fields)


def _with_dates(
    rows: Rows, table: SideTable, scanned: Scan, wide: Wide | None, order: DateOrder | None
) -> tuple[Rows, Report]:
    """The rows with their dates settled, and what the report says of a series' first and last."""
    names = [name for name in table.dates if name in rows.fields]
    scanned_by_name = {dotted(cells.column.path): cells for cells in scanned.read}

    def place(name: str, value: int) -> str:
        if cells := scanned_by_name.get(name):
            return f"Row {cells.first_rows[value]}, {cells.column.label}"
        is_heading = wide and wide.layout == "column_per_day" and table.series and name == table.series.date
        heading: Heading | None = wide.spread[value] if wide and is_heading else None
        return f"The heading of {heading.label}" if heading else "The set option"

    settled, named = settle_dates({name: rows.fields[name] for name in names}, order, place)
    span = {}
    if table.series and named:
        span["first_date"] = min(days.first for days in named).isoformat()
        span["last_date"] = max(days.last for days in named).isoformat()
    return replace(rows, fields=rows.fields | settled), span
