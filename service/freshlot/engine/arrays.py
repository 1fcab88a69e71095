"""Array types, and the convention that the engine follows.

A part (a lifetime law, a demand pattern) holds one parameter value for each item. Its methods take
`rows`, the item that each column of the other arguments belongs to, so a search can ask about any
subset of items, or about one item many times, without copying the part.
"""

from collections.abc import Callable, Sequence
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]

_NARROW = 24


def padded(tables: Sequence[Sequence[float]], fill: float) -> Floats:
    """Lists of different lengths as the rows of one matrix."""
    matrix = np.full((len(tables), max(map(len, tables), default=0)), fill)
    for row, table in zip(matrix, tables, strict=True):
        row[: len(table)] = table
    return matrix


def count_at_most(sorted_rows: Floats, rows: Ints, values: Floats) -> Ints:
    """`searchsorted(side="right")` of each value in its own item's row."""
    width = sorted_rows.shape[1]
    count = np.zeros(np.shape(values), dtype=np.intp)
    if width <= _NARROW:
        for column in sorted_rows[rows].T:
            count += column <= values
        return count
    for power in reversed(range(width.bit_length())):
        trial = np.minimum(count + (1 << power), width)
        count = np.where(sorted_rows[rows, trial - 1] <= values, trial, count)
    return count


def in_blocks(function: Callable[..., Floats], size: int, *columns: NDArray[Any]) -> Floats:
    """Apply `function` to `size` columns at a time, which bounds memory and stays in the CPU's cache."""
    count = len(columns[0])
    if count <= size:
        return function(*columns)
    blocks = [function(*(column[at : at + size] for column in columns)) for at in range(0, count, size)]
    return np.concatenate(blocks, axis=-1)


def lowest_of_each(owners: Ints, values: Floats, most: int = 1) -> Ints:
    """Positions of each owner's `most` lowest values, by owner. The earlier of equals comes first."""
    order = np.lexsort((values, owners))
    ranked = owners[order]
    keep = np.ones(len(order), dtype=bool)
    keep[most:] = ranked[most:] != ranked[:-most]
    return order[keep]


def rounded(values: Floats, digits: int) -> Floats:
    """Round to significant digits, so that 3 × 0.1 is the 0.3 that a person would write."""
    places = digits - 1 - np.floor(np.log10(np.abs(values)))
    # Powers of ten are exact only up to 1e22.
    exact = np.abs(places) <= 22
    power = 10.0 ** np.where(exact, np.abs(places), 0)
    result = np.where(places >= 0, np.rint(values * power) / power, np.rint(values / power) * power)
    return np.where(exact, result, values)


def close(first: Floats, second: Floats, tolerance: float) -> Flags:
    """Equal within a share of `first`. A finite number is never close to infinity or NaN."""
    return np.abs(first - second) <= tolerance * np.abs(first)


def snapped(values: Floats, tolerance: float, *marks: Floats) -> Floats:
    """Each value, or exactly the mark that it is close to."""
    for mark in marks:
        values = np.where(close(values, mark, tolerance), mark, values)
    return values


class Columns:
    """Base for a dataclass whose fields are equally long arrays, or other such dataclasses."""

    def __len__(self) -> int:
        return len(next(iter(vars(self).values())))

    def __getitem__(self, at: Ints | Flags) -> Self:
        return type(self)(*(column[at] for column in vars(self).values()))

    def __setitem__(self, at: Ints | Flags, source: Self) -> None:
        for column, values in zip(vars(self).values(), vars(source).values(), strict=True):
            column[at] = values

    def but(self, **changes: "NDArray[Any] | Columns") -> Self:
        return type(self)(**{**vars(self), **changes})

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        parts = [part for part in parts if len(part)] or parts[:1]
        if len(parts) == 1:
            return parts[0]
        columns = zip(*(vars(part).values() for part in parts), strict=True)
        return cls(*(c[0].joined(c) if isinstance(c[0], Columns) else np.concatenate(c) for c in columns))
