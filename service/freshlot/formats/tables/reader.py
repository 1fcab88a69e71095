"""Read a CSV file or a workbook as rows for any schema."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, TypeVar

import msgspec
from pydantic import BaseModel

from freshlot.errors import Fault, FreshlotError
from freshlot.formats.charsets import declared_charset, marked_charset, media_type
from freshlot.formats.json_pieces import join_array
from freshlot.formats.shapes import Shape, dotted, shape_of
from freshlot.formats.tables.cells import Cell, CellReader, cell_text, number_texts
from freshlot.formats.tables.delimited import looks_misdecoded, read_delimited
from freshlot.formats.tables.header import HEADER_SEARCH_ROWS, Column, Headings, field_of_option
from freshlot.formats.tables.layout import Layout, Record, cells_by_column, put, row_number
from freshlot.formats.tables.numbers import DecimalMark, MarkEvidence, readings
from freshlot.formats.tables.options import TableOptions, option_error
from freshlot.formats.tables.records import RecordScanner, ends_with_its_sum, has_total_label, is_units_row
from freshlot.formats.tables.sheet import MAX_COLUMNS, Sheet
from freshlot.formats.tidying import MAX_FAULTS
from freshlot.formats.validation import invalid_request, validate
from freshlot.formats.values import quote

T = TypeVar("T", bound=BaseModel)

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_TABLE_TYPE = re.compile(r"csv|separated-values|tsv|excel|spreadsheet")
_BLOCK_ROWS = 500
_VOTES_AGAINST_CUSTOM = 3


@dataclass(frozen=True)
class Table:
    layout: Layout
    records: list[bytes]
    """Each row's `Record` as JSON, which is small in memory and quick to send to a worker."""


def is_table(body: bytes, content_type: str) -> bool:
    """Whether a body is a spreadsheet rather than JSON, by its bytes where the content type is vague."""
    if body.startswith((_ZIP, _OLD_EXCEL)):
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
) -> Table:
    """The rows of a table whose columns are fields of `schema`. Faults of the whole file are raised."""
    headings = Headings(shape_of(schema), options)
    sheet = _open(body, content_type, headings, options, max_bytes)
    top = list(islice(sheet.rows, HEADER_SEARCH_ROWS))
    index, known = headings.find_header(top)
    if not known:
        index = _widest_row(top)
    header = top[index]
    if len(header) > MAX_COLUMNS:
        raise FreshlotError("too_large", f"The table has more than {MAX_COLUMNS:,} columns. Remove some.")
    try:
        columns = headings.columns(header, index + 1)
    except FreshlotError:
        _check_encoding(sheet, [(index + 1, cell) for cell in header])
        raise

    if len(top) > index + 1 and is_units_row(top[index + 1], columns):
        top[index + 1] = ()
    # Short rows are filled out, so a small file could otherwise hold any number of cells.
    scanner = RecordScanner(top[index:], columns, headings, min(max_rows, max_bytes // len(columns)))
    records = scanner.scan(chain(top[index + 1 :], sheet.rows), index + 2, is_workbook=not sheet.delimiter)
    evidence = [MarkEvidence() for _ in columns]
    encoded: list[bytes] = []
    while block := list(islice(records, _BLOCK_ROWS)):
        _inspect(block, columns, evidence, sheet)
        encoded += map(msgspec.json.encode, block)
    layout = Layout(columns, _readers(columns, evidence, sheet, options.decimal))
    if has_total_label(scanner.last_row) and _ends_with_totals(layout, encoded):
        encoded.pop()
    return Table(layout, encoded)


def read_settings(shape: Shape, options: TableOptions) -> dict[str, Any]:
    """The values of the `set` options, as data for validation."""
    data: dict[str, Any] = {}
    seen: list[str] = []
    for field, text in options.settings:
        path, inner = field_of_option("set", shape, field)
        name = f"{dotted(path)}."
        if any(name.startswith(other) or other.startswith(name) for other in seen):
            raise option_error("set", f"{dotted(path)} is set more than once. Keep one.")
        if any("," in number and len(readings(number)) == 2 for number in number_texts(inner, text)):
            raise option_error(
                "set", f"{quote(text)} could mean two numbers. Use a decimal point, and no comma."
            )
        seen.append(name)
        put(data, path, CellReader(inner).read(text))
    return data


def validate_rows(table: Table, schema: type[T], options: TableOptions) -> list[T]:
    """Every row as a `schema`, for work that needs them all. Raises with the rows and columns at fault."""
    settings = read_settings(shape_of(schema), options)
    rows: list[T] = []
    faults: list[Fault] = []
    for block in _blocks(table.records):
        for record, data in zip(block, table.layout.objects(block), strict=True):
            try:
                rows.append(validate(schema, settings | data))
            except FreshlotError as error:
                located = table.layout.locate(error, record)
                faults += located.errors or [Fault("", located.detail)]
                if len(faults) > MAX_FAULTS:
                    raise invalid_request(faults) from None
    if faults:
        raise invalid_request(faults)
    return rows


def _open(body: bytes, content_type: str, headings: Headings, options: TableOptions, max_bytes: int) -> Sheet:
    if body.startswith(_OLD_EXCEL):
        raise FreshlotError(
            "unsupported_media_type",
            "This is an old .xls workbook, or one with a password. Save it as a plain .xlsx, or as CSV.",
        )
    if body.startswith(_ZIP):
        from freshlot.formats.tables.workbook import read_workbook  # openpyxl is slow to import.

        return read_workbook(body, headings, options.sheet, max_bytes)
    return read_delimited(body, declared_charset(content_type), headings, options)


def _widest_row(rows: Sequence[Sequence[Any]]) -> int:
    """With no heading known, the header is most likely the first of the fullest rows."""
    filled = [sum(1 for cell in row if cell_text(cell)) for row in rows]
    if not any(filled):
        raise FreshlotError(
            "malformed_body", "The table is empty. Send a row of field names, then a row for each item."
        )
    return filled.index(max(filled))


def _inspect(block: list[Record], columns: list[Column], evidence: list[MarkEvidence], sheet: Sheet) -> None:
    """Gather what only the whole file can tell: its decimal mark, and whether its encoding is plausible."""
    rows = [row_number(record) for record in block]
    for column, seen, cells in zip(columns, evidence, cells_by_column(block), strict=True):
        kind = column.shape.kind
        _check_encoding(sheet, zip(rows, cells, strict=True))
        texts = ((row, cell) for row, cell in zip(rows, cells, strict=True) if isinstance(cell, str))
        if kind in ("number", "integer"):
            seen.weigh(texts)
        elif kind == "list":
            seen.weigh((row, part) for row, text in texts for part in number_texts(column.shape, text))


def _check_encoding(sheet: Sheet, cells: Iterable[tuple[int, Cell]]) -> None:
    for row, cell in cells if sheet.is_encoding_guessed else ():
        if looks_misdecoded(str(cell)):
            raise option_error(
                "encoding",
                f"The file is not UTF-8, and as Windows-1252 row {row} reads {quote(cell)}. Save it as "
                "UTF-8, or name its encoding, as in encoding=windows-1251.",
            )


def _readers(
    columns: list[Column], evidence: list[MarkEvidence], sheet: Sheet, fixed: DecimalMark | None
) -> list[CellReader]:
    """A column's own numbers settle its decimal mark, or else those of the whole file."""
    if fixed:
        return [CellReader(column.shape, fixed, is_mark_fixed=True) for column in columns]
    whole = MarkEvidence()
    for seen in evidence:
        whole.votes += seen.votes
    readers = []
    for column, seen in zip(columns, evidence, strict=True):
        mark = seen.mark() or whole.mark()
        for shown, (row, text) in seen.doubtful.items():
            is_settled = mark is not None
            if shown == "." and sheet.delimiter == ",":
                # Between commas 1.250 is what any program writes, and one stray 1,5 must not make it 1250.
                is_settled = mark != "," or whole.votes[","] >= _VOTES_AGAINST_CUSTOM
            if not is_settled:
                meanings = readings(text)
                raise option_error(
                    "decimal",
                    f"Row {row}, {column.label}: {quote(text)} is ambiguous. It is {quote(meanings['.'])} "
                    f"with a decimal point and {quote(meanings[','])} with a decimal comma, and the other "
                    "numbers do not settle which. Use decimal=point or decimal=comma.",
                )
        readers.append(CellReader(column.shape, mark or "."))
    return readers


def _ends_with_totals(layout: Layout, records: list[bytes]) -> bool:
    """A product may be called Total, so the numbers must add up too."""
    for at, reader in enumerate(layout.readers):
        if reader.shape.kind in ("number", "integer"):
            cells = [cell for block in _blocks(records) for cell in cells_by_column(block)[at]]
            if ends_with_its_sum(reader, cells):
                return True
    return False


def _blocks(records: list[bytes]) -> Iterator[list[Record]]:
    for start in range(0, len(records), _BLOCK_ROWS):
        yield msgspec.json.decode(join_array(records[start : start + _BLOCK_ROWS]))
