"""A column of a long table, held as a number for each row and each distinct value once.

A year of sales has millions of cells, but only some thousands of ids, dates and quantities. So each of those
is read once, and a row takes four bytes a column.
"""

from array import array
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from itertools import count
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Indexes: TypeAlias = NDArray[np.integer[Any]]


@dataclass(frozen=True)
class Coded:
    values: list[Any]
    codes: Indexes
    """For each row, the index of its value."""

    @classmethod
    def constant(cls, value: Any, rows: int) -> "Coded":
        return cls([value], np.zeros(rows, np.int32))

    def __getitem__(self, rows: slice | Indexes | NDArray[np.bool_]) -> "Coded":
        return Coded(self.values, self.codes[rows])

    def __reduce__(self) -> tuple[type["Coded"], tuple[list[Any], Indexes]]:
        """A few rows travel to their worker with their own values, and not the whole column's."""
        if len(self.values) <= len(self.codes):
            return Coded, (self.values, self.codes)
        return Coded, (self.as_list(), np.arange(len(self.codes), dtype=np.int32))

    def as_list(self) -> list[Any]:
        return list(map(self.values.__getitem__, self.codes.tolist()))

    def at(self, row: int) -> Any:
        return self.values[self.codes[row]]


class Coder:
    """Builds a `Coded` from one block of cells after another."""

    def __init__(self) -> None:
        self._known: dict[Hashable, int] = defaultdict(count().__next__)
        self._codes = array("i")

    @property
    def distinct(self) -> int:
        return len(self._known)

    def add(self, cells: Iterable[Hashable]) -> None:
        self._codes.fromlist(list(map(self._known.__getitem__, cells)))

    def finish(self) -> tuple[Coded, list[int]]:
        """The column, and the row in which each value first stands."""
        codes = np.frombuffer(self._codes, np.int32)
        # Values are numbered as they are met, so each one's first row holds the highest code so far.
        firsts = np.searchsorted(np.maximum.accumulate(codes), np.arange(self.distinct, dtype=np.int32))
        return Coded(list(self._known), codes), firsts.tolist()
