"""One sheet's values, with what they do not show: errors, formulas, number formats and merged cells."""

import datetime
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from itertools import chain, repeat
from typing import NamedTuple, Protocol

from freshlot.formats.tables.numbers import PADDING
from freshlot.formats.tables.sheet import UNCALCULATED, Cell, Formatted, Row
from freshlot.formats.tables.workbooks.archive import too_large

Place = tuple[int, int]
"""A row and a column, each counted from 0."""

_BYTES_A_CELL = 16
"""Of the limit on a body's size. A sheet is held in memory as a full rectangle, gaps included."""
_LONGEST_ID = 1e30
_ZERO_PADDED = re.compile("00+")
_FORMAT_TOKEN = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|([%;])')


class NumberStyle(NamedTuple):
    """What a cell's format adds to its number."""

    padded_to: int = 0
    """An article number often owes its leading zeros to the format."""
    text: str = ""
    is_percent: bool = False


@lru_cache(maxsize=1024)
def style_of_format(code: str) -> NumberStyle | None:
    """From a format such as `00000`, `0.0%` or `0 "days"`. None if it adds nothing."""
    if _ZERO_PADDED.fullmatch(code):
        return NumberStyle(padded_to=len(code))
    text, is_percent = "", False
    for quoted, escaped, currency, sign in _FORMAT_TOKEN.findall(code):
        if sign == ";":  # The rest is for negative numbers, zero and text.
            break
        text += quoted + escaped + currency
        is_percent |= sign == "%"
    text = text.strip(PADDING)
    return NumberStyle(text=text, is_percent=is_percent) if text or is_percent else None


@dataclass
class Grid:
    values: Sequence[Sequence[object]] = ()
    """From the first row and the first column."""
    height: int = 0
    width: int = 0
    """These two also count errors and formulas that lie beyond the last value."""
    texts: dict[Place, str] = field(default_factory=dict)
    """What stands in place of a value, such as #DIV/0!."""
    styles: dict[Place, NumberStyle] = field(default_factory=dict)
    merged_down_to: dict[Place, int] = field(default_factory=dict)
    """The last row of each cell that is merged with those below it."""

    def rows(self) -> Iterator[Row]:
        carried: dict[int, tuple[int, Cell]] = {}
        for number, values in enumerate(chain(self.values, repeat((), self.height - len(self.values)))):
            filled_out = chain(values, repeat("", self.width - len(values)))
            row = [self._cell((number, position), value) for position, value in enumerate(filled_out)]
            carried = {position: held for position, held in carried.items() if held[0] >= number}
            for position, (_, cell) in carried.items():
                row[position] = cell
            for position, cell in enumerate(row if self.merged_down_to else ()):
                if last := self.merged_down_to.get((number, position)):
                    carried[position] = last, cell
            yield row

    def _cell(self, place: Place, value: object) -> Cell:
        if place in self.texts:
            return self.texts[place]
        if isinstance(value, str):
            return value.strip(PADDING)
        if isinstance(value, datetime.date | datetime.time):
            return value.isoformat().removesuffix("T00:00:00")
        if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
            return str(value)
        number, style = float(value), self.styles.get(place)
        if style and not style.padded_to:
            return Formatted(number, style.text, style.is_percent)
        if not number.is_integer() or abs(number) >= _LONGEST_ID:
            return number
        return f"{Decimal(repr(number)):.0f}".zfill(style.padded_to if style else 0)


class Formulas:
    """A program that writes formulas without working them out saves 0 or nothing as each result."""

    def __init__(self) -> None:
        self._doubtful: list[Place] = []
        self._columns_with_results: set[int] = set()

    def note(self, place: Place, result: str) -> None:
        if result.strip("0. ") and not result.startswith("="):
            self._columns_with_results.add(place[1])
        else:
            self._doubtful.append(place)

    @property
    def has_any_result(self) -> bool:
        return bool(self._columns_with_results)

    def uncalculated(self) -> dict[Place, str]:
        """In a workbook that may not have been calculated, those with no real result in their column."""
        return {place: UNCALCULATED for place in self._doubtful if place[1] not in self._columns_with_results}


class Workbook(Protocol):
    @property
    def sheets(self) -> dict[str, bool]:
        """Each sheet's name, and whether it is visible."""

    def grid(self, name: str) -> Grid: ...


def check_extent(cells: int, characters: int, max_bytes: int) -> None:
    """Call it before a library fills out gaps and copies repeated text, which a tiny file can ask for."""
    if cells > max_bytes // _BYTES_A_CELL:
        raise too_large("has too many cells, counting empty ones above and left of the last")
    if characters > max_bytes:
        raise too_large(f"holds more than {max_bytes:,} characters")
