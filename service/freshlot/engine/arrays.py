"""Array types, and the convention that the engine follows.

A part (a lifetime law, a demand pattern) holds one parameter value for each item. Its methods take
`rows`, the item that each column of the other arguments belongs to, so a search can ask about any
subset of items, or about one item many times, without copying the part.
"""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]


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
    for power in reversed(range(width.bit_length())):
        trial = np.minimum(count + (1 << power), width)
        count = np.where(sorted_rows[rows, trial - 1] <= values, trial, count)
    return count
