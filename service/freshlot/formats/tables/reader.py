"""Read a CSV file or a workbook as rows for any schema."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, TypeVar

import msgspec
from pydantic import BaseModel

from freshlot.errors import Fault, FreshlotError
from freshlot.formats.charsets import declared_charset, marked_charset, media_type
from freshlot.formats.shapes import Shape, dotted, shape_of
from freshlot.formats.tables.cells import CellReader, count_blanks, number_texts
from freshlot.formats.tables.columns import Columns
from freshlot.formats.tables.delimited import check_encoding, read_delimited
from freshlot.formats.tables.header import Headings, field_of_option
from freshlot.formats.tables.layout import (
    Layout,
    Record,
    cells_by_column,
    decode_records,
    put,
    row_number,
    with_remark,
)
from freshlot.formats.tables.marks import cell_readers, weigh_cells
from freshlot.formats.tables.numbers import MarkEvidence, readings, split_unit
from freshlot.formats.tables.options import TableOptions, option_error
from freshlot.formats.tables.records import BLOCK_ROWS, RecordScanner
from freshlot.formats.tables.report import Report, describe
from freshlot.formats.tables.sheet import OLD_EXCEL, ZIP, Sheet, column_letter, text_at
from freshlot.formats.tables.top import read_top
from freshlot.formats.tables.totals import Suspect, find_totals
from freshlot.formats.tables.units.conversion import Measure
from freshlot.formats.tables.units.dimensions import dimension_of
from freshlot.formats.tables.units.observations import in_one_time_unit
from freshlot.formats.tidying import MAX_FAULTS, tidy
from freshlot.formats.validation import invalid_request, validate_clean, validate_tidied
from freshlot.formats.values import excerpt, quote
from freshlot_schemas.time_units import TimeUnit

T = TypeVar("T", bound=BaseModel)

_TABLE_TYPE = re.compile(r"csv|separated-values|tsv|excel|spreadsheet")
_SAMPLE_ROWS = 100


@dataclass(frozen=True)
class Table:
    layout: Layout
    records: list[bytes]
    """Each row's `Record` as JSON, which is small in memory and quick to send to a worker."""
    report: Report

    def locate(self, error: FreshlotError, index: int) -> FreshlotError:
        """`error`, with the row and the columns of the record that it concerns."""
        return self.layout.locate(error, decode_records(self.records[index])[0])

    def first_rows(self) -> list[dict[str, Any]]:
        return self.layout.objects(decode_records(b",".join(self.records[:_SAMPLE_ROWS])))

    def rows(self) -> Iterator[dict[str, Any]]:
        for block in _blocks(self.records):
            yield from self.layout.objects(block)

    def kept_columns(self) -> dict[str, list[str]]:
        """The text in each kept column, row by row."""
        rows = [self.layout.kept_cells(record) for block in _blocks(self.records) for record in block]
        return {name: [row[name] for row in rows] for name in self.layout.kept}


def is_table(body: bytes, content_type: str) -> bool:
    """Whether a body is a spreadsheet rather than JSON, by its bytes where the content type is vague."""
    if body.startswith((ZIP, OLD_EXCEL)):
        return True
    kind = media_type(content_type)
    opening = body[:4096].decode(marked_charset(body) or "utf-8", errors="ignore").lstrip()
    if opening.startswith("{") or "json" in kind or kind.startswith("multipart/"):
        return False
    if _TABLE_TYPE.search(kind):
        return True
    return bool(re.search(r"[,;\t|].*[\r\n]", opening)) and not re.match(r"\[|//|/\*|<|```json", opening)


def read_table(
    body: bytes,
    content_type: str,
    schema: type[BaseModel],
    options: TableOptions,
    max_rows: int,
    max_bytes: int,
    keeps_ignored: bool = False,
) -> Table:
    """The rows of a table whose columns are fields of `schema`. Faults of the whole file are raised.

    With `keeps_ignored`, the caller can look at the ignored columns, through `Table.kept_columns`.
    """
    headings = Headings(shape_of(schema), options)
    sheet = open_sheet(body, content_type, headings, options, max_bytes)
    return table_in(sheet, headings, options, max_rows, max_bytes, keeps_ignored)


def table_in(
    sheet: Sheet,
    headings: Headings,
    options: TableOptions,
    max_rows: int,
    max_bytes: int,
    keeps_ignored: bool = False,
) -> Table:
    top = read_top(sheet, headings, options)
    columns = top.columns
    held = replace(columns, kept=[*columns.kept, *columns.ignored]) if keeps_ignored else columns
    # Short rows are filled out, so a small file could otherwise hold any number of cells.
    max_rows = min(max_rows, max_bytes // len(held.positions))
    scanner = RecordScanner(top, held, headings, sheet.delimiter, max_rows)

    evidence = [MarkEvidence() for _ in columns.read]
    blanks = [0] * len(columns.read)
    records: list[bytes] = []
    for block in scanner.blocks(chain(top.below, sheet.rows)):
        numbers, by_column = list(map(row_number, block)), cells_by_column(block)
        for cells in by_column[: len(columns.positions)]:
            check_encoding(sheet, zip(numbers, cells, strict=True))
        for at, column in enumerate(columns.read):
            weigh_cells(evidence[at], column, numbers, by_column[at])
            blanks[at] += count_blanks(column.shape, by_column[at])
        records += map(msgspec.json.encode, block)
    layout = Layout(
        columns.read, cell_readers(columns.read, evidence, sheet, options.decimal), kept_names(held)
    )

    records, totals = _without_totals(layout, records, scanner.suspects)
    for total in totals:
        scanner.skipped.add(total.number, "total", total.row)
        for at, column in enumerate(columns.read):
            blanks[at] -= count_blanks(column.shape, [text_at(total.row, column.position)])
    columns = replace(columns, ignored=sorted([*columns.ignored, *scanner.ignored_unnamed]))
    report = describe(columns, blanks, scanner.skipped, top.notes)
    return Table(layout, records, report if sheet.name is None else {"sheet": excerpt(sheet.name), **report})


def read_settings(shape: Shape, options: TableOptions) -> dict[str, Any]:
    """The values of the `set` options, as data in which a number with a unit is a `Measure`."""
    data: dict[str, Any] = {}
    seen: list[str] = []
    for field, text in options.settings:
        path, inner = field_of_option("set", shape, field)
        name = f"{dotted(path)}."
        if any(name.startswith(other) or other.startswith(name) for other in seen):
            raise option_error("set", f"{dotted(path)} is set more than once. Keep one.")
        if any(
            "," in number and len(readings(split_unit(number)[0])) == 2
            for number in number_texts(inner, text)
        ):
            raise option_error(
                "set", f"{quote(text)} could mean two numbers. Use a decimal point, and no comma."
            )
        seen.append(name)
        put(data, path, CellReader(inner, dimension=dimension_of(path)).read(text))
    return data


def validate_rows(
    table: Table, schema: type[T], options: TableOptions, time_unit: TimeUnit | None = None
) -> tuple[list[T], TimeUnit | None]:
    """Every row as a `schema`, for work that needs them all, and the unit of time that they are then in.

    Raises with the rows and columns at fault.
    """
    if options.kept:
        raise option_error("keep", "keep applies only to a batch. Use ignore to leave a column out.")
    shape = shape_of(schema)
    settings = read_settings(shape, options)
    objects = [settings | data for data in table.rows()]
    rows: list[T] = []
    faults: list[Fault] = []
    time_unit, converted = in_one_time_unit(objects, time_unit)
    for index, (data, unit_faults) in enumerate(converted):
        try:
            if unit_faults:
                raise invalid_request(unit_faults)
            rows.append(validate_clean(schema, data) or validate_tidied(schema, *tidy(shape, data)))
        except FreshlotError as error:
            located = table.locate(error, index)
            faults += located.errors or [Fault("", located.detail)]
            if len(faults) > MAX_FAULTS:
                break
    if faults:
        raise invalid_request(faults)
    return rows, time_unit


def open_sheet(
    body: bytes, content_type: str, headings: Headings, options: TableOptions, max_bytes: int
) -> Sheet:
    if body.startswith((ZIP, OLD_EXCEL)):
        from freshlot.formats.tables.workbooks.reader import read_workbook  # Most calls never need it.

        return read_workbook(body, headings, options, max_bytes)
    return read_delimited(body, declared_charset(content_type), headings, options)


def kept_names(columns: Columns) -> list[str]:
    """Each one's heading, with its letter where that is empty or taken."""
    names: dict[str, None] = {}
    for heading in columns.kept:
        is_usable = heading.text and heading.text not in names
        names[heading.text if is_usable else f"{heading.text} {column_letter(heading.position)}".strip()] = (
            None
        )
    return list(names)


def _without_totals(
    layout: Layout, records: list[bytes], suspects: list[Suspect]
) -> tuple[list[bytes], list[Suspect]]:
    """The records that are items, and the suspects that proved to be totals."""
    if not suspects:
        return records, []
    numbers: dict[int, list[float | None]] = {at: [] for at, c in enumerate(layout.columns) if c.is_numeric}
    for block in _blocks(records):
        by_column = cells_by_column(block)
        for at, column in numbers.items():
            values = layout.readers[at].read_all(by_column[at])
            column += [v if v is None or type(v) is float else plain_number(v) for v in values]
    verdict = find_totals([layout.columns[at] for at in numbers], [*numbers.values()], suspects)
    for at, remark in verdict.remarks().items():
        (record,) = decode_records(records[at])
        records[at] = msgspec.json.encode(with_remark(record, remark))
    dropped = {total.at for total in verdict.totals}
    return [record for index, record in enumerate(records) if index not in dropped], verdict.totals


def plain_number(value: object) -> float | None:
    if isinstance(value, Measure):
        return value.number
    return value if isinstance(value, int | float) else None


def _blocks(records: list[bytes]) -> Iterator[Sequence[Record]]:
    for start in range(0, len(records), BLOCK_ROWS):
        yield decode_records(b",".join(records[start : start + BLOCK_ROWS]))
