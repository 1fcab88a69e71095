"""CSV out: cells, rows and tables of answers. No text in it can be taken for a formula."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any, TypeAlias, TypeVar

from freshlot.errors import logged_bug

T = TypeVar("T")

Cell: TypeAlias = float | str | None

ERROR_COLUMNS = ("error.code", "error.detail")

_SEARCH_NOISE = 2e-8
"""As a share of the number."""
_LARGE = 1_000_000
"""From here on a number keeps all its whole digits and three decimals, with no exponent."""

# A spreadsheet set to another delimiter starts a cell after each of these.
_FORMULA_START = re.compile(r"(?:^|(?<=[;\t\r\n]))(?=[ \"]*+[=+\-@＝＋－＠])|^(?=[\t\r\n])")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
_PLAIN = re.compile(r"\w[\w .\-/]*")


class CsvTable:
    """How answers of one kind are written. `ERROR_COLUMNS` come last, unless `columns` places them.

    `rows` gives any number of rows for an answer, each with its cells in the order of `columns`.
    """

    def __init__(
        self, columns: Sequence[str], rows: Callable[[dict[str, Any]], Iterable[Sequence[Cell]]]
    ) -> None:
        self.columns = [*columns, *(name for name in ERROR_COLUMNS if name not in columns)]
        self._rows = rows

    def outcome_rows(self, holder: dict[str, Any]) -> list[bytes]:
        """For an object that holds a `solution` or an `error`. There is always a row, so no item is lost."""
        return self._written(holder, lambda values: cells(values) + b"," * (len(self.columns) - len(values)))

    def outcome_cells(self, holder: dict[str, Any]) -> list[list[Cell]]:
        """The same rows, for another kind of file."""
        return self._written(holder, lambda values: [*values, *[None] * (len(self.columns) - len(values))])

    def _written(self, holder: dict[str, Any], write: Callable[[Sequence[Cell]], T]) -> list[T]:
        if "error" in holder:
            return [write(self._error_row(holder["error"]))]
        try:
            return list(map(write, self._rows(holder["solution"]))) or [write([None])]
        except Exception as error:
            return [
                write(self._error_row(logged_bug(error, "An answer could not be written.").as_item_error()))
            ]

    def _error_row(self, error: dict[str, Any]) -> list[Cell]:
        return [*[None] * self.columns.index(ERROR_COLUMNS[0]), error["code"], error["detail"]]


def header_row(columns: Iterable[str]) -> bytes:
    return row(map(text_cell, columns))


def row(cells: Iterable[bytes]) -> bytes:
    return b",".join(cells) + b"\r\n"


def text_cell(text: str | None) -> bytes:
    return _safe_text(text).encode() if text else b""


def _safe_text(text: str) -> str:
    """Text that would start a formula gets the apostrophe that spreadsheets take to mean plain text."""
    if not text or _PLAIN.fullmatch(text):
        return text
    text = _FORMULA_START.sub("'", text)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


_safe_word = lru_cache(maxsize=256)(_safe_text)
"""An answer's texts are mostly the same few words."""


def cells(values: Iterable[Cell]) -> bytes:
    """Adjacent cells."""
    texts = [
        "" if value is None else number_text(value) if not isinstance(value, str) else _safe_word(value)
        for value in values
    ]
    return ",".join(texts).encode()


def number_text(number: float) -> str:
    """Ten significant digits, or the round number that it equals to eight: 1000, not 999.9999999784."""
    if not number:
        return "0"
    if abs(number) >= _LARGE:
        return repr(round(_without_noise(number), 3)).removesuffix(".0")
    text = f"{number:.10g}"
    # Only these digits can be noise, and most numbers are spared the closer look.
    return f"{_without_noise(number):.10g}" if "999" in text or "000" in text else text


def _without_noise(number: float) -> float:
    nearby = float(f"{number:.6g}")
    return nearby if abs(nearby - number) < min(_SEARCH_NOISE * abs(number), 0.5) else float(number)
