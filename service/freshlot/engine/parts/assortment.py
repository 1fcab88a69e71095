"""Items with different kinds of one part, such as different lifetime laws, kept in one array."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from freshlot.engine.arrays import Floats, Ints

PartT = TypeVar("PartT")


class Assortment(Generic[PartT]):
    """Each part serves the items listed with it; together they cover items 0 to n − 1."""

    def __init__(self, parts: Sequence[tuple[PartT, Ints]]) -> None:
        self._parts = parts
        self.size = sum(len(items) for _, items in parts)
        self._kind = np.zeros(self.size, dtype=np.intp)
        self._row_in_part = np.zeros(self.size, dtype=np.intp)
        for kind, (_, items) in enumerate(parts):
            self._kind[items] = kind
            self._row_in_part[items] = np.arange(len(items))

    @classmethod
    def of(cls, part: PartT, size: int) -> "Assortment[PartT]":
        return cls([(part, np.arange(size))])

    def apply(self, method: Callable[[PartT], Callable[..., Floats]], rows: Ints, *columns: Floats) -> Floats:
        """Call the chosen method of each item's own part, on that item's columns."""
        if len(self._parts) == 1 or not len(rows):
            return method(self._parts[0][0])(rows, *columns)
        kinds, local = self._kind[rows], self._row_in_part[rows]
        answers = []
        for kind in np.bincount(kinds).nonzero()[0].tolist():
            at = (kinds == kind).nonzero()[0]
            part = self._parts[kind][0]
            if len(at) == len(rows):
                return method(part)(local, *columns)
            answers.append((at, method(part)(local[at], *(column.take(at, axis=-1) for column in columns))))
        result = np.empty((*max(answer.shape[:-1] for _, answer in answers), len(rows)))
        for at, answer in answers:
            result[..., at] = answer
        return result

    def collect(self, describe: Callable[[PartT], NDArray[Any]]) -> NDArray[Any]:
        """One value, or one row padded with infinity, for every item."""
        if len(self._parts) == 1:
            return describe(self._parts[0][0])
        values = [describe(part) for part, _ in self._parts]
        result = np.empty((self.size, *max(value.shape[1:] for value in values)), dtype=values[0].dtype)
        for value, (_, items) in zip(values, self._parts, strict=True):
            if value.ndim == 1:
                result[items] = value
            else:
                result[items] = np.inf
                result[items, : value.shape[1]] = value
        return result
