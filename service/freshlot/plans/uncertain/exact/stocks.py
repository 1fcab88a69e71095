"""Every stock of whole units that a shelf can hold on one day, and what one sale does to each."""

import numpy as np
from numpy.typing import NDArray

from freshlot.plans.uncertain.exact.table import BACKLOG_WEIGHT, WEIGHTS

Ints = NDArray[np.int64]


class TooLargeError(Exception):
    """Value iteration would take too long."""


class Stocks:
    """A row for each stock, and a column for each delivery that is still on sale, the oldest first."""

    def __init__(self, days_left: list[int], lots: Ints, most_backlog: int) -> None:
        empty = np.zeros((most_backlog, len(days_left)), dtype=np.int64)
        lots = np.vstack([lots, empty])
        backlog = np.r_[np.zeros(len(lots) - most_backlog, dtype=np.int64), 1 : most_backlog + 1]
        self.weights = np.array([WEIGHTS[days] for days in days_left], dtype=np.int64)
        codes = lots @ self.weights + BACKLOG_WEIGHT * backlog
        order = np.argsort(codes)
        self.days_left, self.most_backlog = days_left, most_backlog
        self.codes, self.lots, self.backlog = codes[order], lots[order], backlog[order]
        self.totals: Ints = self.lots.sum(axis=1)

    def __len__(self) -> int:
        return len(self.codes)

    def rows_of(self, codes: Ints) -> Ints:
        return np.searchsorted(self.codes, codes)

    def after_one_sale(self, *, freshest: bool) -> Ints:
        """Each stock's row once one more unit has been asked for."""
        change = np.where(self.backlog < self.most_backlog, -BACKLOG_WEIGHT, 0)
        if self.days_left:
            in_stock = self.lots > 0
            column = (
                len(self.days_left) - 1 - in_stock[:, ::-1].argmax(axis=1)
                if freshest
                else in_stock.argmax(axis=1)
            )
            change = np.where(self.totals > 0, self.weights[column], change)
        return self.rows_of(self.codes - change)


def possible_lots(sizes: list[list[int]], most_stock: int, *, oldest_first: bool, most_rows: int) -> Ints:
    """`sizes` holds the sizes that each delivery may have had, the oldest first."""
    lots, totals = np.zeros((1, 0), dtype=np.int64), np.zeros(1, dtype=np.int64)
    for delivered in sizes:
        quantities = np.arange(max(delivered) + 1)
        fits = totals[:, None] + quantities <= most_stock
        if oldest_first:  # While an older lot is left, this one is as it came.
            fits &= (totals[:, None] == 0) | np.isin(quantities, delivered)
        if np.count_nonzero(fits) > most_rows:
            raise TooLargeError
        rows, chosen = fits.nonzero()
        lots, totals = np.column_stack([lots[rows], chosen]), totals[rows] + chosen
    return lots
