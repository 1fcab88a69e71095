"""Value iteration over the days of a week that repeats.

A state is last night's stock and the size of each order on the road. A day's values are an array with a
row for each stock and an axis for each such order, the first to arrive first.
"""

import math
from functools import cache, partial

import numpy as np
from scipy import sparse

from freshlot.plans.item import Item
from freshlot.plans.penalties import Penalties, unit_worth
from freshlot.plans.uncertain.distributions import Floats, chances_of
from freshlot.plans.uncertain.exact.layout import Bounds, Layout
from freshlot.plans.uncertain.exact.stocks import Ints, Stocks
from freshlot.plans.uncertain.exact.table import BACKLOG_WEIGHT, WEIGHTS, DayTable

_PRECISION = 0.002
"""The policy's cost is within this share of the least, among those that keep to the bounds."""
_DAMPING = 0.85
_BEYOND_BOUNDS = 30.0


def best_tables(
    item: Item, penalties: Penalties, bounds: Bounds, layouts: list[Layout], most_passes: int
) -> list[DayTable | None] | None:
    """A table for each day of the period that has an order. None if the values do not settle."""
    # Days of the week often hold the same deliveries, and so the same stocks.
    stocks = cache(
        partial(
            Stocks,
            most_stock=bounds.most_stock,
            most_backlog=bounds.most_backlog,
            oldest_first=not item.life.freshest_share,
        )
    )
    days = [
        _Day(item, bounds, layout, stocks(layout.last_night), stocks(layout.morning)) for layout in layouts
    ]
    for number, day in enumerate(days):
        day.connect(penalties, days[(number + 1) % len(days)].last_night)

    values = np.zeros(days[0].shape)
    for _ in range(most_passes):
        earlier = values
        for day in reversed(days):
            earlier = _least(day.options(earlier))
        change = earlier - values
        # The least and the greatest change enclose the best cost of a period.
        least, greatest = change.min(), change.max()
        if greatest - least <= _PRECISION * max(abs(least), 1e-3 * unit_worth(item)):
            return _tables(days, values)
        values += _DAMPING * (change - least)  # Or a policy that goes round in cycles would never settle.
    return None


def _tables(days: list["_Day"], values: Floats) -> list[DayTable | None]:
    tables = []
    for day in reversed(days):
        options = day.options(values)
        values = _least(options)
        tables.append(day.table(options, values))
    return tables[::-1]


def _least(options: Floats) -> Floats:
    """Along the last axis. NumPy's `min` is several times slower there than its `argmin`."""
    return np.take_along_axis(options, options.argmin(axis=-1, keepdims=True), axis=-1)[..., 0]


class _Day:
    def __init__(
        self, item: Item, bounds: Bounds, layout: Layout, last_night: Stocks, morning: Stocks
    ) -> None:
        self._item, self._bounds, self._layout = item, bounds, layout
        self.last_night, self._morning = last_night, morning
        self._chances = chances_of(item, layout.day)
        self._sizes = layout.sizes
        self.shape = (len(last_night), *[len(bounds.sizes)] * len(layout.due_in))

    def connect(self, penalties: Penalties, tonight: Stocks) -> None:
        """Work out where each stock can go by tonight, and at what cost."""
        item, morning = self._item, self._morning
        beyond_bounds = _BEYOND_BOUNDS * (
            unit_worth(item) + item.costs.shortage_cost + item.costs.ordering_cost
        )
        after_sales, chances = self._sales()

        is_expiring = np.array(
            [self._bounds.days_on_sale is not None and days == 0 for days in morning.days_left], bool
        )
        aging = 0 if self._bounds.days_on_sale is None else 1
        weights = (
            np.array([WEIGHTS[max(days - aging, 0)] for days in morning.days_left], np.int64) * ~is_expiring
        )
        closed = tonight.rows_of(morning.lots @ weights + BACKLOG_WEIGHT * morning.backlog)
        expired = morning.lots @ is_expiring
        closing_cost = penalties.waste * expired + penalties.holding * (morning.totals - expired)
        closing_cost += penalties.waiting * morning.backlog

        # The mean demand beyond what can be sold, or can wait.
        beyond = np.r_[np.cumsum(np.cumsum(self._chances[:0:-1]))[::-1], 0.0]
        missed = beyond[np.minimum(morning.totals + morning.most_backlog - morning.backlog, len(beyond) - 1)]
        self._cost = (
            closing_cost[after_sales] @ chances
            + (beyond_bounds if morning.most_backlog else penalties.lost) * missed
        )
        self._moves = sparse.csr_array(
            (
                np.tile(chances, len(morning)),
                closed[after_sales].ravel(),
                np.arange(len(morning) + 1) * len(chances),
            ),
            shape=(len(morning), len(tonight)),
        )
        self._moves.sum_duplicates()
        self._delivered, overflow = self._delivery()
        self._overflow_cost = (beyond_bounds * overflow)[:, :, None]
        discounts = [item.rules.discount(size, item.costs.unit_cost) for size in self._sizes]
        self._ordering_cost = (item.costs.ordering_cost - np.array(discounts)) * (np.array(self._sizes) > 0)

    def options(self, tomorrow: Floats) -> Floats:
        """The value of each state, with a last axis for the size of today's order."""
        after_delivery = self._moves @ tomorrow.reshape(len(tomorrow), -1) + self._cost[:, None]
        options: Floats = after_delivery.take(self._delivered, axis=0)
        options += self._overflow_cost
        options = options.reshape(*self.shape, -1)
        if self._ordering_cost.any():
            options += self._ordering_cost
        return options

    def table(self, options: Floats, least: Floats) -> DayTable | None:
        if len(self._sizes) == 1:
            return None
        # Ties go to the smaller order.
        choices = (options <= least[..., None] + 1e-9 * unit_worth(self._item)).argmax(axis=-1)
        rows = dict(zip(self.last_night.codes.tolist(), range(len(self.last_night)), strict=True))
        return DayTable(rows, self._layout.due_in, list(self._sizes), choices.astype(np.uint8).tobytes())

    def _sales(self) -> tuple[Ints, Floats]:
        """Each morning stock's row after each outcome of the day's demand, and the chance of that outcome."""
        morning, share = self._morning, self._item.life.freshest_share
        most = min(len(self._chances) - 1, int(morning.totals.max()) + morning.most_backlog)
        by_demand = np.r_[self._chances[:most], self._chances[most:].sum()]
        oldest, freshest = morning.after_one_sale(freshest=False), morning.after_one_sale(freshest=True)
        columns, chances = [], []
        after_freshest = np.arange(len(morning))
        for picking in range(most + 1 if share else 1):
            rows = after_freshest
            for others in range(most + 1 - picking if share < 1 else 1):
                # Each unit picks for itself.
                split = math.comb(picking + others, picking) * share**picking * (1 - share) ** others
                columns.append(rows)
                chances.append(by_demand[picking + others] * split)
                rows = oldest[rows]
            after_freshest = freshest[after_freshest]
        return np.column_stack(columns), np.array(chances)

    def _delivery(self) -> tuple[Ints, Ints]:
        """By last night's stock and the size that comes: the morning's row, and what overflows."""
        night, morning = self.last_night, self._morning
        sizes = np.array(self._bounds.sizes if self._layout.has_delivery else [0])
        served = np.minimum(sizes, night.backlog[:, None])
        overflow = np.maximum(night.totals[:, None] + sizes - served - self._bounds.most_stock, 0)
        stored = np.where(overflow > 0, 0, sizes - served)
        newest = morning.weights[-1] if self._layout.has_delivery else 0
        return morning.rows_of(night.codes[:, None] + stored * newest - BACKLOG_WEIGHT * served), overflow
