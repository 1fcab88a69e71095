"""What the readers of text files and of workbooks both hand on."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from freshlot.formats.tables.numbers import PADDING

MAX_COLUMNS = 16_384
MAX_SHEET_ROWS = 1_048_576
"""As in Excel. Empty rows count."""

ZIP = b"PK\x03\x04"
OLD_EXCEL = b"\xd0\xcf\x11\xe0"
"""How workbooks begin."""

UNCALCULATED = "(a formula with no saved result)"


class Formatted(NamedTuple):
    """A workbook's number whose format shows more than digits."""

    number: float
    text: str
    """What the format writes beside it, such as `weeks`."""
    is_percent: bool
    """Whether it is shown as a percentage. The number is then the share: 0.05 for 5%."""


Cell = str | float | Formatted
"""Text, or a number that a workbook holds as one. An empty cell is the empty text, and a date is ISO text."""

Row = Sequence[Cell]


class Sheet(NamedTuple):
    rows: Iterator[Row]
    """Every row from the first, empty ones too, so that counting them gives the row numbers people see."""
    delimiter: str = ""
    is_encoding_guessed: bool = False
    name: str | None = None
    """In a workbook."""
    first_number: int = 1
    """What people call its first row. The keys of a JSON list stand above row 1."""


def cell_text(cell: Cell) -> str:
    """A cell's text without its padding."""
    if isinstance(cell, str):
        return cell.strip(PADDING)
    return repr(cell.number if isinstance(cell, Formatted) else cell).removesuffix(".0")


def text_at(row: Row, position: int) -> str:
    """A short row ends in empty cells."""
    return cell_text(row[position]) if position < len(row) else ""


def column_letter(index: int) -> str:
    """A for 0, Z for 25, AA for 26."""
    before, last = divmod(index, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def column_position(letters: str) -> int | None:
    """0 for A, and None for what is no column's letter."""
    if not (letters.isascii() and letters.isalpha() and len(letters) <= len("XFD")):
        return None
    count = 0
    for letter in letters.upper():
        count = 26 * count + ord(letter) - ord("A") + 1
    return count - 1
