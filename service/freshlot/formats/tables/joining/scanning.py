"""Go through the rows of a long or wide table once, and keep its cells by column."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain

import numpy as np

from freshlot.errors import FreshlotError
from freshlot.formats.dates import looks_like_date
from freshlot.formats.tables.columns import Column
from freshlot.formats.tables.joining.coded import Coded, Coder, Indexes
from freshlot.formats.tables.joining.declaration import ID, SideTable
from freshlot.formats.tables.layout import cells_by_column, remark_of, row_number
from freshlot.formats.tables.records import RecordScanner
from freshlot.formats.tables.sheet import Cell, Sheet, cell_text, text_at
from freshlot.formats.tables.top import Top
from freshlot.formats.tables.totals import Suspect, stands_alone, total_labels

_BYTES_A_DISTINCT_CELL = 128
"""Of the limit on a body's size. Each takes about twice that in memory, and some microseconds to read."""


@dataclass(frozen=True)
class Cells:
    """One column as it was written. A wide table's numbers are one such, row after row."""

    column: Column
    coded: Coded
    first_rows: list[int]
    """The number of the row in which each value first stands."""


@dataclass(frozen=True)
class Scan:
    numbers: Indexes
    """Of each row."""
    read: list[Cells]
    kept: list[Coded]
    remarks: dict[int, str]
    """Why some rows cannot be read, by their indexes."""
    suspects: list[Suspect]


def scan(
    sheet: Sheet, top: Top, scanner: RecordScanner, table: SideTable, spread: int, max_bytes: int
) -> Scan:
    """`spread` says how many of the last columns that are read belong to a wide table's items or days."""
    columns = top.columns
    single = columns.read[: len(columns.read) - spread]
    naming = _Naming(single, table)
    coders = [Coder() for _ in range(len(single) + bool(spread))]
    kept = [Coder() for _ in columns.kept]
    numbers = array("i")
    remarks: dict[int, str] = {}
    for first_number, block in scanner.cut(chain(top.below, sheet.rows)):
        by_column = scanner.ordinary_columns(block, first_number, naming.names_every_row)
        if by_column:
            numbers.extend(range(first_number, first_number + len(block)))
        elif records := list(scanner.records(block, first_number)):
            remarks |= {at: remark_of(r) for at, r in enumerate(records, len(numbers)) if remark_of(r)}
            numbers.extend(map(row_number, records))
            by_column = cells_by_column(records)
        else:
            continue
        others = iter(by_column[len(columns.read) :])
        for column, coder, cells in zip(single, coders, by_column, strict=False):
            coder.add(zip(cells, next(others), strict=True) if column.unit_column else cells)
        if spread:
            coders[-1].add(chain.from_iterable(zip(*by_column[len(single) : len(columns.read)], strict=True)))
        for coder, cells in zip(kept, others, strict=True):
            coder.add(cells)
        _check_variety(sum(coder.distinct for coder in (*coders, *kept)), max_bytes)

    read = []
    for at, (column, coder) in enumerate(zip(columns.read, coders, strict=False)):
        coded, firsts = coder.finish()
        cells_a_row = spread if at == len(single) else 1
        read.append(Cells(column, coded, [numbers[first // cells_a_row] for first in firsts]))
    suspects = [judged for suspect in scanner.suspects if (judged := naming.judge(suspect))]
    return Scan(np.frombuffer(numbers, np.int32), read, [c.finish()[0] for c in kept], remarks, suspects)


def _check_variety(distinct: int, max_bytes: int) -> None:
    if distinct > (most := max_bytes // _BYTES_A_DISTINCT_CELL):
        raise FreshlotError(
            "too_large",
            f"The table has over {most:,} different cells. Add up its rows by item and day, leave out the "
            "time of day, or split it by item.",
        )


class _Naming:
    """A row with its own id and date is no total, even if its item is described as Fage Total."""

    def __init__(self, columns: Sequence[Column], table: SideTable) -> None:
        self._id = next(((at, c) for at, c in enumerate(columns) if c.path == (ID,)), None)
        self._dates = [(at, c) for at, c in enumerate(columns) if c.path[0] in table.dates]
        self._is_date = lru_cache(maxsize=None)(lambda cell: looks_like_date(cell_text(cell)))
        self._good_ids: set[Cell] = set()

    def names_every_row(self, by_column: list[tuple[Cell, ...]]) -> bool:
        if not any(all(map(self._is_date, set(by_column[at]))) for at, _ in self._dates):
            return False
        new = set(by_column[self._id[0]]) - self._good_ids if self._id else set()
        texts = list(map(cell_text, new))
        if not all(texts) or total_labels(texts):
            return False
        self._good_ids |= new
        return True

    def judge(self, suspect: Suspect) -> Suspect | None:
        """None if the row is surely no total. A subtotal may well repeat its item's id."""
        is_dated = any(self._is_date(text_at(suspect.row, column.position)) for _, column in self._dates)
        if suspect.has_own_name and is_dated:
            return None
        lacks_name = bool(self._dates) or stands_alone(suspect.label)
        return suspect._replace(has_own_name=False) if lacks_name else suspect
