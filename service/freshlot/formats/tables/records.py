"""Pick the rows of data from all that stands below a header."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence

from freshlot.errors import FreshlotError
from freshlot.formats.shapes import dotted
from freshlot.formats.tables.cells import Cell, CellReader, cell_text
from freshlot.formats.tables.header import Column, Headings
from freshlot.formats.tables.layout import Record, make_record
from freshlot.formats.tables.sheet import MAX_SHEET_ROWS, Row, column_letter
from freshlot.formats.values import quote

_TOTAL = re.compile(
    r"(grand |gesamt|sub)?(total[se]?|totaal|sum|summ?[ae]|som|gesamt|ergebnis|итого|合[计計])\W*",
    re.IGNORECASE,
)
_NO_UNIT = re.compile(r"#.+|n/?a|nan|-?inf.*|null|(?!1/).*[0-9].*", re.IGNORECASE | re.DOTALL)
_CODE_FENCE = "```"


class RecordScanner:
    """Leaves out empty rows and repeats of the header, and notes rows whose cells have slipped."""

    def __init__(self, top: list[Row], columns: list[Column], headings: Headings, max_rows: int) -> None:
        """`top` is the header and the first rows below it."""
        header = top[0]
        self._header = list(header)
        self._positions = [column.position for column in columns]
        self._headings = headings
        self._unnamed = [
            position
            for position, cell in enumerate(header)
            if not cell_text(cell) and not headings.ignores_unnamed(position)
        ]
        self._max_rows = max_rows
        self._has_exact_row = any(len(row) == len(header) and any(row) for row in top[1:])
        self.last_row: Row = ()

    def scan(self, rows: Iterable[Row], first_number: int, is_workbook: bool) -> Iterator[Record]:
        width, positions = len(self._header), self._positions
        takes_all = len(positions) == width
        last_number = max(MAX_SHEET_ROWS, 2 * self._max_rows)
        count = 0
        for number, row in enumerate(rows, first_number):
            if number > last_number:
                raise self._too_many()
            if not any(map(cell_text, row)) or row == self._header or list(row[:2]) == [_CODE_FENCE]:
                continue
            count += 1
            if count > self._max_rows:
                raise self._too_many()
            self.last_row = row
            if takes_all and len(row) == width:
                yield make_record(number, "", row)
            else:
                cells = [row[position] if position < len(row) else "" for position in positions]
                yield make_record(number, self._remark(row, is_workbook), cells)

    def _remark(self, row: Row, is_workbook: bool) -> str:
        width = len(self._header)
        # Extra cells that are empty have slipped too, unless every row ends in a delimiter.
        if not is_workbook and len(row) > width and (self._has_exact_row or any(map(cell_text, row[width:]))):
            return (
                f"there are {len(row)} cells under {width} headings. Put quotes around any cell that holds "
                "the delimiter, or remove the extra cells."
            )
        for position in (*self._unnamed, *range(width, len(row))):
            text = cell_text(row[position]) if position < len(row) else ""
            if text and not self._headings.ignores_unnamed(position):
                letter = column_letter(position)
                return f"{quote(text)} in column {letter} has no heading. Add one, or use ignore={letter}."
        return ""

    def _too_many(self) -> FreshlotError:
        return FreshlotError(
            "too_large",
            f"The table has more than {self._max_rows:,} rows. Split it, or submit a large batch as a job.",
        )


def is_units_row(row: Row, columns: list[Column]) -> bool:
    """Whether the row under the header only names units. It has no id, and words where numbers belong."""
    filled = [(c, text) for c in columns if c.position < len(row) and (text := cell_text(row[c.position]))]
    if len(filled) < 2 or any(
        _NO_UNIT.fullmatch(text) or (column.shape.kind not in ("number", "integer") and text != "-")
        for column, text in filled
    ):
        return False
    for column, text in filled:
        if "%" in text:
            raise FreshlotError.blaming(
                "invalid_request",
                f"The row of units says that {column.label} is in percent, and units are not converted. "
                "Write 5% or 0.05 in its cells, and remove that row.",
                dotted(column.path),
            )
    return True


def has_total_label(row: Row) -> bool:
    return any(_TOTAL.fullmatch(cell_text(cell)) for cell in row)


def ends_with_its_sum(reader: CellReader, cells: Sequence[Cell]) -> bool:
    """Whether a column's last cell adds up those above, as far as a displayed number can."""
    *above, last = reader.read_all(tuple(cells))
    if not isinstance(last, int | float) or not last:
        return False
    return math.isclose(sum(v for v in above if isinstance(v, int | float)), last, rel_tol=1e-3)
