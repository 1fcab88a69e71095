"""Rows from an .xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice, repeat
from typing import Any

import openpyxl
from openpyxl.utils.cell import range_boundaries

from freshlot.errors import FreshlotError
from freshlot.formats.shapes import fold, suggestion
from freshlot.formats.tables.cells import Cell
from freshlot.formats.tables.header import HEADER_SEARCH_COLUMNS, HEADER_SEARCH_ROWS, Headings
from freshlot.formats.tables.options import option_error
from freshlot.formats.tables.sheet import Row, Sheet
from freshlot.formats.values import quote

_MAX_MEMBERS = 2000
_LARGEST_TREE = 8 * 2**20
"""Bytes of XML that openpyxl may hold as one tree, which takes some 40 times as much memory."""
_STREAMED_ELEMENT = re.compile(rb"</(?:\w+:)?(?:row|si)>")
_BYTES_A_CELL = 4
_UNCALCULATED = re.compile(rb"(?:</f>|<f\b[^<>]{0,200}/>)\s*+(?:</c>|<v\s*/>|<v></v>)")
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})"')
_ZERO_PADDED = re.compile("00+")


def read_workbook(body: bytes, headings: Headings, sheet_name: str | None, max_bytes: int) -> Sheet:
    with _reading():
        archive = zipfile.ZipFile(io.BytesIO(body))
        _check_size(archive, max_bytes)
        sheet = _choose_sheet(_open(body, data_only=True), headings, sheet_name)
        xml = archive.read(sheet._worksheet_path)
        # Only a second reading tells a formula that was never calculated from an empty cell.
        formulas = _open(body, data_only=False)[sheet.title] if _UNCALCULATED.search(xml) else None
        return Sheet(_rows(sheet, formulas, _merged_downwards(xml), max_bytes // _BYTES_A_CELL))


@contextmanager
def _reading() -> Iterator[None]:
    """A damaged workbook can raise nearly anything from inside openpyxl."""
    try:
        yield
    except FreshlotError:
        raise
    except Exception as error:
        raise FreshlotError(
            "malformed_body",
            "This is not a readable .xlsx workbook. Save it again as an Excel workbook, or as CSV.",
        ) from error


def _open(body: bytes, data_only: bool) -> Any:
    # It warns of features that it would lose on saving, which never happens here.
    warnings.filterwarnings("ignore", module="openpyxl")
    return openpyxl.load_workbook(io.BytesIO(body), read_only=True, data_only=data_only, keep_links=False)


def _check_size(archive: zipfile.ZipFile, max_bytes: int) -> None:
    """zipfile reads no more than a member's stated size, so that can be trusted."""
    members = archive.infolist()
    if len(members) > _MAX_MEMBERS or sum(member.file_size for member in members) > max_bytes:
        raise _too_large(f"unpacks to more than {max_bytes:,} bytes or {_MAX_MEMBERS:,} parts")
    for member in members:
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("a compression that workbooks do not use")
        with archive.open(member) as stream:
            while block := stream.read(_LARGEST_TREE):
                if not member.filename.endswith((".xml", ".rels")):
                    break
                if b"<!ENTITY" in block.replace(b"\0", b""):
                    raise ValueError("entities could expand without limit")
                if len(block) == _LARGEST_TREE and not _STREAMED_ELEMENT.search(block):
                    raise _too_large("holds too much besides its rows")


def _too_large(reason: str) -> FreshlotError:
    return FreshlotError("too_large", f"The workbook {reason}. Save the sheet as CSV, or split it.")


def _choose_sheet(workbook: Any, headings: Headings, name: str | None) -> Any:
    sheets = workbook.worksheets
    if name is not None:
        for spelling in (str, fold):
            for sheet in sheets:
                if spelling(sheet.title) == spelling(name):
                    return sheet
        titles = (sheet.title for sheet in sheets)
        raise option_error("sheet", f"There is no sheet {quote(name)}. {suggestion(name, titles)}")
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    known = [headings.find_header(_top_left(sheet))[1] for sheet in visible]
    tables = [sheet for sheet, count in zip(visible, known, strict=True) if 2 * count > max(known)]
    if len(tables) > 1:
        titles = (quote(sheet.title) for sheet in tables)
        raise option_error(
            "sheet", f"Several sheets hold a table: {', '.join(titles)}. Choose with sheet=NAME."
        )
    return (tables or visible)[0]


def _top_left(sheet: Any) -> Iterator[Row]:
    for row in islice(_cells(sheet), HEADER_SEARCH_ROWS):
        yield [_cell(cell) for cell in row[:HEADER_SEARCH_COLUMNS]]


def _cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # Exporters state wrong ones, which would cut rows off.
    yield from sheet.iter_rows()


def _merged_downwards(xml: bytes) -> dict[int, list[tuple[int, int]]]:
    """By first row, the position and last row of each cell that is merged with those below it."""
    merged: dict[int, list[tuple[int, int]]] = {}
    for reference in _MERGED.findall(xml):
        column, first, _, last = range_boundaries(reference.decode())
        if column and first and last and last > first:
            merged.setdefault(first, []).append((column - 1, last))
    return merged


def _rows(
    sheet: Any, formulas: Any, merged: dict[int, list[tuple[int, int]]], max_cells: int
) -> Iterator[Row]:
    carried: list[tuple[int, int, Cell]] = []
    with _reading():
        as_written = _cells(formulas) if formulas else repeat(())
        for number, (cells, written) in enumerate(zip(_cells(sheet), as_written, strict=False), 1):
            row = [_cell(cell) for cell in cells]
            for position, (cell, source) in enumerate(zip(cells, written, strict=False)):
                if source.data_type == "f" and cell.value is None and cell.data_type == "n":
                    row[position] = "(a formula with no saved result)"
            carried = [entry for entry in carried if entry[1] >= number]
            for position, _, value in carried:
                row += [""] * (position + 1 - len(row))
                row[position] = value
            carried += [(at, last, row[at]) for at, last in merged.get(number, ()) if at < len(row)]
            max_cells -= len(row) + len(carried)
            if max_cells < 0:
                raise _too_large("has too many cells, counting empty ones left of the last in each row")
            yield row


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if type(value) is int:
        # An article number often owes its leading zeros to the cell's format.
        if _ZERO_PADDED.fullmatch(cell.number_format):
            return str(value).zfill(len(cell.number_format))
        return str(value)
    return value if type(value) is float and abs(value) < float("inf") else str(value)
