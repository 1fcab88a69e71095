"""From a cell to a value for validation. What cannot be read becomes `Unreadable`, and fails only its row."""

import re
from dataclasses import dataclass
from typing import Any

from freshlot.errors import FreshlotError
from freshlot.formats.json_input import parse
from freshlot.formats.shapes import Shape
from freshlot.formats.tables.numbers import PADDING, DecimalMark, readings
from freshlot.formats.tidying import BOOLEANS
from freshlot.formats.values import Unreadable, quote

Cell = str | float
"""Text, or a number that a workbook holds as one. An empty cell is the empty text."""

_ENTRY_SEPARATOR = re.compile(r"[;|\n]")
_SPACES = re.compile(r",?[ \t]++")
_MARK_NAMES = {".": "point", ",": "comma"}


def cell_text(cell: Cell) -> str:
    """A cell's text without its padding."""
    return cell.strip(PADDING) if isinstance(cell, str) else repr(cell).removesuffix(".0")


def number_texts(shape: Shape, text: str) -> list[str]:
    """The text of each number in a cell."""
    if shape.kind != "list":
        return [text]
    if text.lstrip().startswith("["):
        return []
    return [part.strip() for entry in _entries(text) for part in entry.split(":")]


def _entries(text: str) -> list[str]:
    separator = _ENTRY_SEPARATOR if _ENTRY_SEPARATOR.search(text) else _SPACES
    return separator.split(":".join(part.strip(" ") for part in text.split(":")))


@dataclass(frozen=True)
class CellReader:
    """Reads the cells of one column."""

    shape: Shape
    mark: DecimalMark = "."
    """Decides a cell such as 1,250."""
    is_mark_fixed: bool = False
    """Whether the caller named the mark, so that a cell with the other one is a mistake."""

    def read(self, cell: Cell) -> Any:
        """The cell's value, or None if it is empty."""
        return self._value(self.shape, cell)

    def read_all(self, cells: tuple[Cell, ...]) -> list[Any]:
        if self.shape.kind == "number":
            try:
                return self._plain_numbers(cells)
            except (TypeError, ValueError):
                pass
        known = {cell: self.read(cell) for cell in set(cells)}
        return [known[cell] for cell in cells]

    def _plain_numbers(self, cells: Any) -> list[float | None]:
        """The quick way through a column of bare digits."""
        joined = "\0".join(cells)
        # float() would also take 1_000, nan and inf.
        if any(sign in joined for sign in ("_nN" if self.mark == "." else "_nN.")):
            raise ValueError("not bare digits")
        if self.mark == ",":
            cells = [cell.replace(",", ".") for cell in cells]
        return [float(cell) if cell else None for cell in cells]

    def _value(self, shape: Shape, cell: Cell) -> Any:
        is_numeric = shape.kind in ("number", "integer")
        if is_numeric and not isinstance(cell, str):
            return cell
        text = cell_text(cell)
        if not text:
            return None
        if is_numeric:
            number = self._number(text)
            if shape.kind == "integer" and isinstance(number, float) and number.is_integer():
                return int(number)
            return number
        if shape.kind == "boolean":
            return BOOLEANS.get(text.casefold(), text)
        if shape.kind == "list":
            return self._list(shape.entry, cell, text)
        return self._object(shape, text) if shape.kind == "object" else text

    def _number(self, text: str) -> float | Unreadable:
        meanings = readings(text)
        if self.mark in meanings:
            return meanings[self.mark]
        if not meanings:
            return Unreadable(
                f"{quote(text)} is not a number. Give digits with no unit or note, or leave the cell empty."
            )
        if self.is_mark_fixed:
            return Unreadable(
                f"{quote(text)} is not a number with a decimal {_MARK_NAMES[self.mark]}. Correct it, or "
                "change the decimal option."
            )
        return next(iter(meanings.values()))

    def _list(self, entry: Shape, cell: Cell, text: str) -> Any:
        if text.startswith("["):
            try:
                return parse(text.encode())
            except FreshlotError:
                return Unreadable(f"{quote(text)} is not a JSON list. Correct it, or write a; b; c.")
        if readings(text).get(".") == 0:
            return []  # An item master's way to say that there is no list.
        if not isinstance(cell, str):
            return [self._value(entry, cell)]
        entries = _entries(text)
        commas_allowed = text.count(":") + 1 if self.mark == "," else 0
        if len(entries) == 1 and text.count(",") > commas_allowed:
            return Unreadable(f"The commas in {quote(text)} could mean several things. Write a; b; c.")
        return [self._value(entry, part) for part in entries]

    def _object(self, shape: Shape, text: str) -> dict[str, Any] | Unreadable:
        parts = text.split(":")
        if len(parts) != len(shape.fields):
            form = ":".join(shape.fields)
            return Unreadable(f"{quote(text)} is not of the form {form}. Write {form}; {form}.")
        fields = zip(shape.fields.items(), parts, strict=True)
        return {name: self._value(inner, part) for (name, inner), part in fields}
