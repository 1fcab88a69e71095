"""An .xlsx workbook. Calamine reads the values, and a walk through the XML finds what it leaves out."""

import io
import posixpath
import string
from functools import lru_cache

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from freshlot.formats.tables.sheet import UNCALCULATED, column_position
from freshlot.formats.tables.workbooks.archive import Archive, Attributes
from freshlot.formats.tables.workbooks.grid import (
    Formulas,
    Grid,
    NumberStyle,
    Place,
    check_extent,
    style_of_format,
)

MAIN_MEMBER = "xl/workbook.xml"

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_DIGITS_OF_A_FLOAT = 15
_EMPTY_CELLS_TO_A_FULL_ONE = 4


class Xlsx:
    def __init__(self, body: bytes, archive: Archive, max_bytes: int) -> None:
        self._archive = archive
        self._max_bytes = max_bytes
        self._members = _sheet_members(archive)
        self._styles = _styles(archive)
        self._text_lengths = _shared_text_lengths(archive)
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(body))
        self.sheets = {
            sheet.name: sheet.visible == SheetVisibleEnum.Visible
            for sheet in self._book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        }

    def grid(self, name: str) -> Grid:
        survey = _Survey(self._styles, self._text_lengths)
        self._archive.walk(self._members[name], survey.on_start, survey.on_end, survey.on_text)
        grid = survey.grid
        cells = max(grid.height * grid.width, survey.cells_in_rows // _EMPTY_CELLS_TO_A_FULL_ONE)
        check_extent(cells, survey.characters, self._max_bytes)
        if not _was_calculated(self._archive):
            grid.texts |= survey.formulas.uncalculated()
        grid.values = self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        return grid


class _Survey:
    """Follows a sheet's XML, cell by cell."""

    def __init__(self, styles: dict[str, NumberStyle], text_lengths: list[int]) -> None:
        self._styles = styles
        self._text_lengths = text_lengths
        self.grid = Grid()
        self.formulas = Formulas()
        self.cells_in_rows = self.characters = 0
        self._row = self._column = -1
        self._cell: Attributes = {}
        self._has_formula = self._is_in_value = False
        self._value: str | None = None

    def on_start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self._cell, self._has_formula, self._value = attributes, False, None
            if reference := attributes.get("r"):
                self._row, self._column = _place(reference)
            else:
                self._column += 1
        elif tag in ("v", "t"):
            self._is_in_value, self._value = True, self._value or ""
        elif tag == "f":
            self._has_formula = True
        elif tag == "row":
            self._row = int(attributes["r"]) - 1 if "r" in attributes else self._row + 1
            self._column = -1
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self.grid.merged_down_to[_place(first)] = _place(last or first)[0]

    def on_text(self, text: str) -> None:
        if self._is_in_value:
            self._value = f"{self._value}{text}"

    def on_end(self, tag: str) -> None:
        self._is_in_value = False
        if tag == "row":
            self.cells_in_rows += self._column + 1
        elif tag == "c" and (self._value is not None or self._has_formula):
            self._note_cell((self._row, self._column), self._cell.get("t", "n"), (self._value or "").strip())

    def _note_cell(self, place: Place, kind: str, value: str) -> None:
        self.grid.height = max(self.grid.height, self._row + 1)
        self.grid.width = max(self.grid.width, self._column + 1)
        if kind == "s" and value:
            length = self._text_lengths[int(value)]
            self.characters += length
            value = "shared text" if length else ""
        if self._has_formula:
            # Only a formula that gives text can truly give nothing, and even that saves an empty value.
            if self._value is None or (not value and kind == "n"):
                self.grid.texts[place] = UNCALCULATED
            self.formulas.note(place, value)
        if kind == "e" and value:
            self.grid.texts[place] = value
        elif kind == "n" and len(value) > _DIGITS_OF_A_FLOAT and value.isdecimal():
            self.grid.texts[place] = value  # A float would change the last digits of a long id.
        elif kind == "n" and (style := self._styles.get(self._cell.get("s", "0"))):
            self.grid.styles[place] = style


_cached_position = lru_cache(maxsize=1024)(column_position)


def _place(reference: str) -> Place:
    letters = reference.rstrip(string.digits)
    position = _cached_position(letters)
    if position is None:
        raise ValueError("no such column")
    return int(reference[len(letters) :]) - 1, position


def _sheet_members(archive: Archive) -> dict[str, str]:
    links = archive.elements("xl/_rels/workbook.xml.rels", "Relationship")
    targets = {link["Id"]: link["Target"] for _, link in links}
    members = {}
    for _, sheet in archive.elements(MAIN_MEMBER, "sheet"):
        target = targets.get(sheet.get("id", ""), "").replace("\\", "/").lstrip("/")
        members[sheet["name"]] = posixpath.normpath(target if target.startswith("xl/") else f"xl/{target}")
    return members


def _styles(archive: Archive) -> dict[str, NumberStyle]:
    """Those that add something to a number, by the index that cells give."""
    codes = dict(_BUILT_IN_FORMATS)
    in_use: list[str] = []
    section = ""
    for tag, attributes in archive.elements(
        "xl/styles.xml", "numFmts", "cellStyleXfs", "cellXfs", "dxfs", "numFmt", "xf"
    ):
        if tag not in ("numFmt", "xf"):
            section = tag
        elif section == "numFmts":
            codes[attributes.get("numFmtId", "")] = attributes.get("formatCode", "")
        elif section == "cellXfs":
            in_use.append(codes.get(attributes.get("numFmtId", ""), ""))
    return {str(index): style for index, code in enumerate(in_use) if (style := style_of_format(code))}


def _shared_text_lengths(archive: Archive) -> list[int]:
    lengths = [0]

    def on_start(tag: str, attributes: Attributes) -> None:
        if tag == "si":
            lengths.append(0)

    def on_text(text: str) -> None:
        lengths[-1] += len(text)

    if "xl/sharedStrings.xml" in archive:
        archive.walk("xl/sharedStrings.xml", on_start, on_text=on_text)
    return lengths[1:]


def _was_calculated(archive: Archive) -> bool:
    """A library that cannot calculate asks the next program to, or says nothing about calculation."""
    return any(
        settings.get("fullCalcOnLoad") not in ("1", "true")
        and not {settings.get(name) for name in ("calcOnSave", "calcCompleted", "calcId")} & {"0", "false"}
        for _, settings in archive.elements(MAIN_MEMBER, "calcPr")
    )
