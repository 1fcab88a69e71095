"""Every stock of whole units that a shelf can hold on one day, and what one sale does to each."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from freshlot.plans.uncertain.exact.table import BACKLOG_WEIGHT, WEIGHTS

Ints = NDArray[np.int64]


class Deliveries(NamedTuple):
    """Those that may still be on the shelf."""

    days_left: tuple[int, ...]
    """For each, the oldest first."""
    sizes: tuple[int, ...]
    """Those that any of them may have had."""


class Stocks:
    """A row for each stock, and a column for each delivery that is still on sale, the oldest first."""

    def __init__(
        self, deliveries: Deliveries, most_stock: int, most_backlog: int, *, oldest_first: bool
    ) -> None:
        days_left, lots = deliveries.days_left, _possible_lots(deliveries, most_stock, oldest_first)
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


def _possible_lots(deliveries: Deliveries, most_stock: int, oldest_first: bool) -> Ints:
    lots, totals = np.zeros((1, 0), dtype=np.int64), np.zeros(1, dtype=np.int64)
    quantities, behind_another = (
        np.arange(deliveries.sizes[-1] + 1),
        _behind_another(deliveries, oldest_first),
    )
    for _ in deliveries.days_left:
        fits = (totals[:, None] + quantities <= most_stock) & ((totals[:, None] == 0) | behind_another)
        rows, chosen = fits.nonzero()
        lots, totals = np.column_stack([lots[rows], chosen]), totals[rows] + chosen
    return lots


@lru_cache(maxsize=64)
def count_lots(deliveries: Deliveries, most_stock: int, *, oldest_first: bool) -> float:
    """How many rows `Stocks` would have, without listing them."""
    behind_another = _behind_another(deliveries, oldest_first).astype(float)
    by_total = np.zeros(most_stock + 1)  # Of the stocks that are not empty.
    for _ in deliveries.days_left:
        by_total = np.convolve(by_total, behind_another)[: most_stock + 1].clip(max=1e15)
        by_total[1 : len(behind_another)] += 1
    return 1 + float(by_total.sum())


def _behind_another(deliveries: Deliveries, oldest_first: bool) -> NDArray[np.bool_]:
    """What a lot can hold while an older one is left. If the oldest sells first, it is as it came."""
    can_have = np.full(deliveries.sizes[-1] + 1, not oldest_first)
    can_have[list(deliveries.sizes)] = True
    return can_have
