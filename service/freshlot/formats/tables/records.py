"""Pick the rows of data from all that stands below a header."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from operator import itemgetter
from typing import Any

from freshlot.errors import FreshlotError
from freshlot.formats.shapes import fold
from freshlot.formats.tables.columns import Columns, Heading
from freshlot.formats.tables.header import Headings
from freshlot.formats.tables.layout import Record, make_record
from freshlot.formats.tables.numbers import PADDING
from freshlot.formats.tables.quotes import swallows_rows
from freshlot.formats.tables.report import SkippedRows
from freshlot.formats.tables.sheet import MAX_SHEET_ROWS, Cell, Row, cell_text, column_letter, text_at
from freshlot.formats.tables.top import Top
from freshlot.formats.tables.totals import CELL_BREAK, Suspect, is_common_word, total_labels
from freshlot.formats.tables.units.units_row import check_is_no_late_units_row
from freshlot.formats.values import quote

BLOCK_ROWS = 500

_NAMING_FIELDS = ("id", "date", "time")
_CODE_FENCE = "```"
_IF_COMMAS_ARE_SPARE = " If every row just ends in a spare comma, use decimal=point."


class RecordScanner:
    """Leaves out what is plainly no data, and notes rows that may be totals or whose cells have slipped."""

    def __init__(self, top: Top, columns: Columns, headings: Headings, delimiter: str, max_rows: int) -> None:
        header = self._header = top.header
        self._units_row = top.units_row
        self._first_number = top.first_number
        self._headings = headings
        self._delimiter = delimiter
        self._usual_width = top.usual_width
        self._max_rows = max_rows
        self._columns = columns.read
        self._positions = columns.positions
        self._numeric = [column.position for column in columns.read if column.is_numeric]
        self._id = next((column.position for column in columns.read if column.path == ("id",)), None)
        self._name = next((c.position for c in columns.read if c.path[0] in _NAMING_FIELDS), None)
        taken = set(self._positions)
        self._unnamed = [at for at, cell in enumerate(header) if not cell_text(cell) and at not in taken]
        self._count, self._last_filled = 0, top.first_number - 1
        self._repeated_header = -1
        self._had_id = False
        self.skipped = SkippedRows()
        for number, row in enumerate(top.above, 1):
            if any(map(cell_text, row)):
                self.skipped.add(number, "above_header", row)
        self.suspects: list[Suspect] = []
        self.ignored_unnamed: set[Heading] = set()
        """Columns with no heading that held something."""

    def blocks(self, rows: Iterable[Row]) -> Iterator[list[Record]]:
        for first_number, block in self.cut(rows):
            if records := list(self.records(block, first_number)):
                yield records

    def cut(self, rows: Iterable[Row]) -> Iterator[tuple[int, list[Row]]]:
        """The rows below the header in blocks, each with the number of its first."""
        rows, first_number = iter(rows), self._first_number
        while block := list(islice(rows, BLOCK_ROWS)):
            if first_number + len(block) - 1 > max(MAX_SHEET_ROWS, 2 * self._max_rows):
                raise self._too_many()
            yield first_number, block
            first_number += len(block)

    def ordinary_columns(
        self, block: list[Row], first_number: int, is_ordinary: Callable[[list[tuple[Cell, ...]]], bool]
    ) -> list[tuple[Cell, ...]] | None:
        """The quick way: a block's cells by column, if its rows are all whole and need no closer look.

        `is_ordinary` sees those cells, and must find each row named as no total, header or empty row is.
        """
        if self._unnamed or set(map(len, block)) != {len(self._header)}:
            return None
        everything = list(zip(*block, strict=True))
        text = "".join(["".join(cells) for cells in everything]) if self._delimiter else ""
        by_column = [everything[position] for position in self._positions]
        if "\n" in text or "\r" in text or not is_ordinary(by_column):
            return None
        self._note_empty_rows(first_number)
        self._last_filled, self._had_id = first_number + len(block) - 1, True
        self._count += len(block)
        if self._count > self._max_rows:
            raise self._too_many()
        return by_column

    def records(self, block: list[Row], first_number: int) -> Iterator[Record]:
        cells_as_text: Iterable[Any] = block if self._delimiter else (map(cell_text, row) for row in block)
        texts = list(map(CELL_BREAK.join, cells_as_text))
        labels = total_labels(texts)
        width = len(self._header)
        takes_all = self._positions == list(range(width))
        pick = itemgetter(*self._positions, 0)  # With one position alone it would give no tuple.
        for number, row in enumerate(block, first_number):
            text = texts[number - first_number]
            if not text.strip(PADDING) or self._skips(number, row):
                continue
            if self._delimiter and ("\n" in text or "\r" in text):
                self._check_quotes(number, row)
            lacks_id = self._id is not None and (self._id >= len(row) or not row[self._id])
            if (label := labels.get(number - first_number, "")) or (lacks_id and self._had_id):
                self._suspect(number, label, row)
            if (lacks_id and self._had_id) or number == self._repeated_header + 1:
                check_is_no_late_units_row(row, self._columns, number)
            self._had_id = not lacks_id
            self._count += 1
            if self._count > self._max_rows:
                raise self._too_many()
            if len(row) == width and not self._unnamed:
                yield make_record(number, "", row if takes_all else pick(row)[:-1])
            else:
                cells = [row[position] if position < len(row) else "" for position in self._positions]
                yield make_record(number, self._remark(row), cells)

    def _suspect(self, number: int, label: str, row: Row) -> None:
        name = "" if self._name is None else text_at(row, self._name)
        has_own_name = bool(name) and fold(name) != fold(label)
        if not (label and is_common_word(label) and (has_own_name or self._name is None)):
            self.suspects.append(Suspect(self._count, number, label, row, has_own_name))

    def _note_empty_rows(self, filled: int) -> None:
        """Those since the last filled row. So the ones that end a sheet are not noted."""
        for empty in range(self._last_filled + 1, filled):
            self.skipped.add(empty, "empty")
        self._last_filled = filled

    def _skips(self, number: int, row: Row) -> bool:
        """Whether a filled row is no data."""
        self._note_empty_rows(number)
        if row == self._header:
            self.skipped.add(number, "repeated_header", row)
            self._repeated_header = number
        elif row == self._units_row:
            self.skipped.add(number, "units", row)
        elif len(row) == 1 and row[0] == _CODE_FENCE:
            self.skipped.add(number, "code_fence", row)
        else:
            return False
        return True

    def _check_quotes(self, number: int, row: Row) -> None:
        cells = list(map(str, row))
        if swallows_rows(cells, self._delimiter, len(self._header), self._numeric):
            position, cell = next((at, c) for at, c in enumerate(cells) if "\n" in c or "\r" in c)
            raise FreshlotError(
                "malformed_body",
                f"Row {number}, column {column_letter(position)}: the quotation mark before "
                f"{quote(cell.splitlines()[0])} is not closed on its line, so it swallows the rows below. "
                "Remove that quote, or close it.",
            )

    def _remark(self, row: Row) -> str:
        width = len(self._header)
        if self._delimiter and (len(row) > self._usual_width or any(map(cell_text, row[width:]))):
            expected = "headings" if any(self._header) else "columns"
            return (
                f"there are {len(row)} cells under {width} {expected}. With more cells than {expected}, some "
                "have moved along, as a decimal comma makes them. Put quotes around any cell that holds the "
                "delimiter, or remove the extra cells."
            ) + (_IF_COMMAS_ARE_SPARE if self._delimiter == "," and not text_at(row, width) else "")
        for position in (*self._unnamed, *range(width, len(row))):
            if not (text := text_at(row, position)):
                continue
            if not self._headings.ignores_unnamed(position):
                letter = column_letter(position)
                return (
                    f"{quote(text)} in column {letter} has no heading. Add one, or use map={letter}:FIELD or "
                    f"ignore={letter}."
                )
            self.ignored_unnamed.add(Heading(position, ""))
        return ""

    def _too_many(self) -> FreshlotError:
        return FreshlotError(
            "too_large",
            f"The table has more than {self._max_rows:,} rows. Split it, or submit a large batch as a job.",
        )
