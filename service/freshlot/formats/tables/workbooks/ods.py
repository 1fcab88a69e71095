"""An .ods workbook. Calamine reads the values, and a walk through the XML finds what it leaves out."""

import io
import re
from itertools import product

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from freshlot.formats.tables.numbers import PADDING
from freshlot.formats.tables.workbooks.archive import Archive, Attributes, without_prefixes
from freshlot.formats.tables.workbooks.grid import Formulas, Grid, NumberStyle, check_extent

MAIN_MEMBER = "content.xml"

_CELL_TAGS = ("table-cell", "covered-table-cell")
_DIGITS = re.compile(r"[-+]?[0-9](?:[0-9.,'\s]*[0-9])?(?:E[-+]?[0-9]+)?")


class Ods:
    def __init__(self, body: bytes, archive: Archive, max_bytes: int) -> None:
        # Calamine reads every sheet as it opens the file, so all are measured first.
        self._survey = survey = _Survey(max_bytes)
        archive.walk(MAIN_MEMBER, survey.on_start, survey.on_end, survey.on_text)
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(body))
        self.sheets = {
            sheet.name: sheet.visible == SheetVisibleEnum.Visible for sheet in self._book.sheets_metadata
        }

    def grid(self, name: str) -> Grid:
        grid = self._survey.grids[name]
        grid.values = self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        return grid


class _Survey:
    """Follows the XML of all sheets, cell by cell. Equal neighbours are saved once, with a count."""

    def __init__(self, max_bytes: int) -> None:
        self._max_bytes = max_bytes
        self.grids: dict[str, Grid] = {}
        self._grid, self._formulas = Grid(), Formulas()
        self._earlier_cells = self._characters = self._spaces = 0
        self._rows = self._columns = range(0)
        self._cell: Attributes = {}
        self._shown = ""
        self._is_in_comment = False

    def on_start(self, tag: str, attributes: Attributes) -> None:
        attributes = without_prefixes(attributes)
        if tag == "table":
            self._earlier_cells += self._grid.height * self._grid.width
            self._grid = self.grids[attributes.get("name", "")] = Grid()
            self._formulas, self._rows = Formulas(), range(0)
        elif tag == "table-row":
            self._rows = _following(self._rows, attributes.get("number-rows-repeated"))
            self._columns = range(0)
        elif tag in _CELL_TAGS:
            self._columns = _following(self._columns, attributes.get("number-columns-repeated"))
            self._cell, self._shown, self._spaces = attributes, "", 0
        elif tag == "annotation":
            self._is_in_comment = True
        elif tag == "s":  # A run of spaces, saved as its length.
            self._spaces += int(attributes.get("c", 1))

    def on_text(self, text: str) -> None:
        if not self._is_in_comment:
            self._shown += text

    def on_end(self, tag: str) -> None:
        if tag in _CELL_TAGS and self._cell.keys() & {"value-type", "value", "formula"}:
            self._measure_cell()
            self._note_cell(self._shown.strip(PADDING))
        elif tag == "annotation":
            self._is_in_comment = False
        elif tag == "table" and not self._formulas.has_any_result:
            self._grid.texts |= self._formulas.uncalculated()

    def _measure_cell(self) -> None:
        grid = self._grid
        grid.height, grid.width = self._rows.stop, max(grid.width, self._columns.stop)
        length = len(self._shown) + self._spaces + len(self._cell.get("string-value", ""))
        self._characters += length * len(self._rows) * len(self._columns)
        check_extent(self._earlier_cells + grid.height * grid.width, self._characters, self._max_bytes)

    def _note_cell(self, shown: str) -> None:
        cell, grid = self._cell, self._grid
        kind = cell.get("value-type")
        style = _style(shown, kind) if "value" in cell else None
        for place in product(self._rows, self._columns):
            if "formula" in cell:
                self._formulas.note(place, cell.get("value", shown))
            if kind == "error" or ("formula" in cell and shown.startswith(("#", "Err:"))):
                grid.texts[place] = shown or "#N/A"
            elif style:
                grid.styles[place] = style
            if "number-rows-spanned" in cell:
                grid.merged_down_to[place] = place[0] + int(cell["number-rows-spanned"]) - 1


def _following(earlier: range, count: str | None) -> range:
    return range(earlier.stop, earlier.stop + int(count or 1))


def _style(shown: str, kind: str | None) -> NumberStyle | None:
    """A cell is saved with the text that it shows, so its format need not be looked up."""
    if shown.isdecimal():
        return NumberStyle(padded_to=len(shown)) if shown.startswith("0") else None
    if kind == "percentage":
        return NumberStyle(text=_DIGITS.sub("", shown).replace("%", "").strip(PADDING), is_percent=True)
    text = _DIGITS.sub("", shown).strip(PADDING)
    return NumberStyle(text=text) if text else None
