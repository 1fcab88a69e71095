"""What the readers of text files and of workbooks both hand on."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from freshlot.formats.tables.cells import Cell

MAX_COLUMNS = 16_384
MAX_SHEET_ROWS = 1_048_576
"""As in Excel. Empty rows count."""

Row = Sequence[Cell]


class Sheet(NamedTuple):
    rows: Iterator[Row]
    """Every row from the first, empty ones too, so that counting them gives the row numbers people see."""
    delimiter: str = ""
    is_encoding_guessed: bool = False


def column_letter(index: int) -> str:
    """A for 0, Z for 25, AA for 26."""
    before, last = divmod(index, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)
