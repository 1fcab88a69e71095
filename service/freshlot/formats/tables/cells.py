"""From a cell to a value for validation. What cannot be read becomes `Unreadable`, and fails only its row."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from freshlot.errors import FreshlotError
from freshlot.formats.dates import looks_like_date_or_clock
from freshlot.formats.json_input import parse
from freshlot.formats.shapes import Shape
from freshlot.formats.tables.numbers import DecimalMark, readings, split_unit
from freshlot.formats.tables.sheet import UNCALCULATED, Cell, Formatted, cell_text
from freshlot.formats.tables.units.conversion import Measure
from freshlot.formats.tables.units.dimensions import Dimension
from freshlot.formats.tables.units.unit import (
    NO_UNIT,
    Unit,
    UnitError,
    is_unit_word,
    read_note,
    read_unit,
    read_unit_cell,
    words_of,
)
from freshlot.formats.tables.units.words import CURRENCIES
from freshlot.formats.tidying import BOOLEANS, FALSE_AS_TEXT
from freshlot.formats.values import Unreadable, quote

_ENTRY_SEPARATOR = re.compile(r"[;|\n]")
_SPACES = re.compile(r",?[ \t]++")
_CURRENCY_SIGN = re.compile("[$€£¥₹]")
_NOT_CALCULATED = Unreadable(
    "This formula was never calculated, so its result is not in the file. Recalculate the sheet in a "
    "spreadsheet program and save it, or put the value in its place."
)
_FIRST_COMPACT_DATE = 1900_01_01
_MISTAKEN_FOR_SHARES = ("holding_cost", "shelf_life")
_MARK_NAMES = {".": "point", ",": "comma"}


def count_blanks(shape: Shape, cells: Sequence[Cell]) -> int:
    """Odoo's exports say False where a number is absent."""
    has_false = shape.holds_numbers and not set(FALSE_AS_TEXT).isdisjoint(cells)
    return cells.count("") + (sum(map(cells.count, FALSE_AS_TEXT)) if has_false else 0)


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


def _dates(text: str) -> list[str]:
    """The only lists of text hold dates, which may have spaces and commas of their own: Mar 1, 2027."""
    parts = [part.strip() for part in _ENTRY_SEPARATOR.split(text)]
    return [
        date
        for part in parts
        for date in (
            [part] if looks_like_date_or_clock(part) else re.split(", ?" if "," in part else " ", part)
        )
    ]


@dataclass(frozen=True)
class CellReader:
    """Reads the cells of one column."""

    shape: Shape
    mark: DecimalMark = "."
    """Decides a cell such as 1,250."""
    is_mark_fixed: bool = False
    """Whether the caller named the mark, so that a cell with the other one is a mistake."""
    dimension: Dimension = Dimension()  # noqa: RUF009  (a tuple)
    unit: Unit = NO_UNIT
    """What is stated for the whole column."""

    def read(self, cell: Cell) -> Any:
        """The cell's value, or None if it is empty. A number that has a unit is a `Measure`."""
        try:
            return _NOT_CALCULATED if cell == UNCALCULATED else self._value(self.shape, cell)
        except UnitError as error:
            return Unreadable(str(error))

    def read_in(self, cell: Cell, unit_cell: Cell) -> Any:
        """The value of a cell whose unit stands in another."""
        if not cell_text(cell):
            return None
        try:
            unit = self.unit.with_also(read_unit_cell(cell_text(unit_cell), self.dimension))
            return replace(self, unit=unit).read(cell)
        except UnitError as error:
            return Unreadable(str(error))

    def read_all(self, cells: tuple[Cell, ...]) -> list[Any]:
        if self.shape.kind == "number" and self.unit == NO_UNIT:
            with suppress(TypeError, ValueError):
                return self._plain_numbers(cells)
        elif self.shape.kind == "number" and not self.unit.is_percent and self.dimension.field != "time":
            with suppress(TypeError, ValueError):
                return [n if n is None else Measure(n, self.unit) for n in self._plain_numbers(cells)]
        if self.shape.kind == "list":  # Each row needs a list of its own, as conversion changes it.
            return list(map(self.read, cells))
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
        if is_numeric and isinstance(cell, Formatted):
            return self._measure(cell.number, self._unit_of_format(cell.text), is_share=cell.is_percent)
        if is_numeric and isinstance(cell, int | float):
            return self._measure(cell, NO_UNIT, is_share=False)
        text = cell_text(cell)
        if not text or (text in FALSE_AS_TEXT and shape.holds_numbers):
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

    def _number(self, text: str) -> float | str | Measure | Unreadable:
        if text.startswith("="):
            return _NOT_CALCULATED
        digits, words, meanings = text, "", readings(text)
        if not meanings and self.dimension.field == "time" and looks_like_date_or_clock(text):
            return text  # Tidying moves it to `date`, and the whole column settles how to read it.
        if not meanings:
            digits, words = split_unit(text)
            meanings = readings(digits)
        if not meanings or (words and not words_of(words)):
            return Unreadable(
                f"{quote(text)} is not a number. Give digits and at most a unit, or leave the cell empty."
            )
        if self.is_mark_fixed and self.mark not in meanings:
            return Unreadable(
                f"{quote(text)} is not a number with a decimal {_MARK_NAMES[self.mark]}. Correct it, or "
                "change the decimal option."
            )
        number = meanings[self.mark] if self.mark in meanings else next(iter(meanings.values()))
        return self._measure(number, self._unit_of_text(digits, words), is_share="%" in digits)

    def _unit_of_text(self, digits: str, words: str) -> Unit:
        signs = _CURRENCY_SIGN.findall(digits) if self.dimension.measures == "money" else []
        # A share of the cost, or of the life that is left, would pass for a very small amount.
        is_misplaced_share = "%" in digits and self.dimension.field in _MISTAKEN_FOR_SHARES
        if not (words or signs or is_misplaced_share):
            return NO_UNIT
        percent = ["%"] if "%" in digits else []
        unit = read_unit(" ".join([*signs, *percent, words]).strip(), self.dimension, follows_number=True)
        if words and unit == NO_UNIT and self.dimension.measures != "money":
            raise UnitError(f"{quote(words)} is no unit of {self.dimension.field}. Remove it.")
        return unit

    def _unit_of_format(self, text: str) -> Unit:
        """Formats are copied carelessly, so one counts only if it names a unit that the field could have."""
        said = words_of(text)
        if self.dimension.measures != "money" and any(word in CURRENCIES for word in said):
            return NO_UNIT
        return read_note(text, self.dimension) if any(map(is_unit_word, said)) else NO_UNIT

    def _measure(self, number: float, stated: Unit, is_share: bool) -> float | Measure:
        """`is_share` says that a percent sign has been allowed for already."""
        is_date = self.dimension.field == "time" and number >= _FIRST_COMPACT_DATE  # Even under "Week".
        if is_date or stated == self.unit == NO_UNIT:
            return number
        unit = self.unit.with_also(stated)
        if unit.is_percent and not is_share:
            number = float(Decimal(repr(number)).scaleb(-2))  # Dividing would not give exactly 0.007.
        return Measure(number, unit)

    def _list(self, entry: Shape, cell: Cell, text: str) -> Any:
        if text.startswith("["):
            try:
                listed = parse(text.encode())
            except FreshlotError:
                return Unreadable(f"{quote(text)} is not a JSON list. Correct it, or write a; b; c.")
            return [self._measure(e, NO_UNIT, False) if type(e) in (int, float) else e for e in listed]
        if readings(text).get(".") == 0:
            return []  # An item master's way to say that there is no list.
        if not isinstance(cell, str):
            return [self._value(entry, cell)]
        if entry.kind == "choice":  # No word holds a comma.
            return [word for part in _entries(text) for word in part.replace(",", " ").split()]
        if entry.kind == "text":
            return _dates(text)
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
