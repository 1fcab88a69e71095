"""The days of a history from which demand is estimated."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Wholes: TypeAlias = NDArray[np.intp]

WEEK = 7
HISTORY_DAYS = 365
"""The most that an estimate takes. Older sales would have next to no weight."""


class Days(NamedTuple):
    """Oldest first, with gaps where days were left out."""

    numbers: Wholes
    """Counted from any Monday."""
    sold: Floats

    @property
    def weekdays(self) -> Wholes:
        return self.numbers % WEEK

    def where(self, kept: Flags) -> "Days":
        return Days(self.numbers[kept], self.sold[kept])


def by_weekday(weekdays: Wholes, figures: Floats | Flags) -> Floats:
    """The sum for each weekday, Monday first."""
    return np.bincount(weekdays, figures, WEEK).astype(float)


def median(figures: Floats) -> float:
    """The lower one. NumPy's own takes several times as long on so few figures."""
    middle = (len(figures) - 1) // 2
    return float(np.partition(figures, middle)[middle])


def running_totals(figures: Floats) -> Floats:
    """The sum before each figure, and then that of all."""
    return np.concatenate([[0.0], np.cumsum(figures)])
