"""An old .xls workbook, through xlrd. Calamine would read an error as an empty cell, and drop formats."""

import io
import struct
from collections.abc import Iterator
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from freshlot.formats.tables.workbooks.grid import Formulas, Grid, Place, check_extent, style_of_format

_FORMULA, _SHEET_ENTRY, _BEGIN, _END = 0x0006, 0x0085, 0x0809, 0x000A
"""Kinds of record in the file."""
_WORKSHEET = 0
_NO_NUMBER, _EMPTY_TEXT = b"\xff\xff", 3


class Xls:
    def __init__(self, body: bytes, max_bytes: int) -> None:
        self._max_bytes = max_bytes
        self._book = xlrd.open_workbook(
            file_contents=body, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
        )
        container = CompDoc(body, logfile=io.StringIO())
        self._stream: bytes = container.get_named_stream("Workbook") or container.get_named_stream("Book")
        entries = [
            struct.unpack_from("<IBB", data)
            for kind, data in _records(self._stream, 0)
            if kind == _SHEET_ENTRY
        ]
        worksheets = [(start, not hidden) for start, hidden, kind in entries if kind == _WORKSHEET]
        named = list(zip(self._book.sheet_names(), worksheets, strict=True))
        self._starts = {name: start for name, (start, _) in named}
        self.sheets: dict[str, bool] = {name: is_visible for name, (_, is_visible) in named}

    def grid(self, name: str) -> Grid:
        sheet = self._book.sheet_by_name(name)
        rows = [sheet.row_values(number) for number in range(sheet.nrows)]
        characters = sum(len(value) for row in rows for value in row if isinstance(value, str))
        check_extent(sum(map(len, rows)), characters, self._max_bytes)
        grid = Grid(height=sheet.nrows, width=sheet.ncols)
        grid.values = [
            [self._value(grid, (number, position), cell) for position, cell in enumerate(sheet.row(number))]
            for number in range(sheet.nrows)
        ]
        grid.merged_down_to = {(row, column): end - 1 for row, end, column, _ in sheet.merged_cells}
        formulas = self._formulas(name)
        if not formulas.has_any_result:
            grid.texts |= formulas.uncalculated()
        self._book.unload_sheet(name)
        return grid

    def _value(self, grid: Grid, place: Place, cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype == xlrd.XL_CELL_DATE:
            try:
                return xlrd.xldate_as_datetime(cell.value, self._book.datemode)
            except OverflowError:
                return "#VALUE!"
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            number_format = self._book.format_map.get(self._book.xf_list[cell.xf_index].format_key)
            if number_format and (style := style_of_format(number_format.format_str or "")):
                grid.styles[place] = style
        return cell.value

    def _formulas(self, name: str) -> Formulas:
        """xlrd gives a formula's result as if it had been typed, so its records are looked up here."""
        formulas = Formulas()
        for kind, data in _records(self._stream, self._starts[name]):
            if kind == _FORMULA:
                row, column, result = struct.unpack_from("<HH2x8s", data)
                is_empty = not any(result) or (result.endswith(_NO_NUMBER) and result[0] == _EMPTY_TEXT)
                formulas.note((row, column), "" if is_empty else "a result")
        return formulas


def _records(stream: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    """The records of the workbook's head or of one sheet, which may enclose those of a chart."""
    depth = 0
    while start < len(stream):
        kind, length = struct.unpack_from("<HH", stream, start)
        yield kind, stream[start + 4 : start + 4 + length]
        start += 4 + length
        depth += (kind == _BEGIN) - (kind == _END)
        if not depth:
            return
