"""Value iteration over the days of a week that repeats.

A state is last night's stock and the size of each order on the road. A day's values are an array with a
row for each stock and an axis for each such order, the first to arrive first.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from freshlot.plans.item import Item
from freshlot.plans.penalties import Penalties, unit_worth
from freshlot.plans.uncertain.exact.stocks import Ints, Stocks, TooLargeError, possible_lots
from freshlot.plans.uncertain.exact.table import BACKLOG_WEIGHT, WEIGHTS, DayTable
from freshlot.plans.uncertain.paths import chances_of

Floats = NDArray[np.float64]

MOST_WORK = 6_000_000
"""Products in one pass over the week."""
_MOST_ROWS = 40_000
_MOST_PASSES = 400
_PRECISION = 0.001
"""The policy's cost is within this share of the least, among those that keep to the bounds."""
_DAMPING = 0.85
_BEYOND_BOUNDS = 30.0


class Bounds(NamedTuple):
    """Limits that the best policy has no wish to pass."""

    sizes: list[list[int]]
    """For each day of the period, the sizes that its order may have. Empty if it is no day for ordering."""
    most_stock: int
    most_backlog: int
    days_on_sale: int | None
    """None if a lot never lasts until it expires."""


def best_tables(item: Item, penalties: Penalties, bounds: Bounds) -> list[DayTable | None]:
    """One for each day of the period, with None where nothing is ordered. Raises `TooLargeError`."""
    period, stocks = len(bounds.sizes), _StockCache(item, bounds)
    days = [_Day(item, bounds, stocks, number) for number in range(period)]
    if sum(day.work for day in days) > MOST_WORK:
        raise TooLargeError
    for number, day in enumerate(days):
        day.connect(penalties, days[(number + 1) % period].last_night)

    values = np.zeros(days[0].shape)
    for _ in range(_MOST_PASSES):
        earlier = values
        for day in reversed(days):
            earlier = day.options(earlier).min(axis=-1)
        change = earlier - values
        # The least and the greatest change enclose the best cost of a period.
        if np.ptp(change) <= _PRECISION * max(abs(change.min()), 1e-3 * unit_worth(item)):
            break
        values += _DAMPING * change  # Or a policy that goes round in cycles would never settle.
        values -= values.min()
    tables = []
    for day in reversed(days):
        options = day.options(values)
        values = options.min(axis=-1)
        tables.append(day.table(options))
    return tables[::-1]


class _StockCache:
    """Days of the week often hold the same deliveries, and so the same stocks."""

    def __init__(self, item: Item, bounds: Bounds) -> None:
        self._oldest_first, self._bounds = not item.life.freshest_share, bounds
        self._known: dict[str, Stocks] = {}

    def of(self, deliveries: list[tuple[int, list[int]]]) -> Stocks:
        """`deliveries` holds the days left and the possible sizes of each, the oldest first."""
        bounds, key = self._bounds, repr(deliveries)
        if key not in self._known:
            sizes = [sizes for _, sizes in deliveries]
            lots = possible_lots(
                sizes, bounds.most_stock, oldest_first=self._oldest_first, most_rows=_MOST_ROWS
            )
            self._known[key] = Stocks([days for days, _ in deliveries], lots, bounds.most_backlog)
        return self._known[key]


class _Day:
    def __init__(self, item: Item, bounds: Bounds, stocks: _StockCache, number: int) -> None:
        self._item, self._bounds, day = item, bounds, item.days[number]
        self._chances = chances_of(item, day.mean, day.variance)
        self._sizes = bounds.sizes[number] or [0]

        # Each order of today and before: the days until it comes, and its possible sizes.
        period, life = len(bounds.sizes), bounds.days_on_sale
        furthest = max(day.lead_time or 0 for day in item.days) + (life or 0)
        orders = [
            (lead_time - ago, bounds.sizes[(number - ago) % period], ago)
            for ago in range(furthest, -1, -1)
            if (lead_time := item.days[(number - ago) % period].lead_time) is not None
        ]
        self._due = [(days, sizes) for days, sizes, ago in orders if days >= 0 and ago]
        self._arriving = next((sizes for days, sizes, _ in orders if days == 0), None)
        if life is None:
            self.last_night = self._morning = stocks.of([(0, list(range(bounds.most_stock + 1)))])
        else:
            on_sale = [(life - 1 + days, sizes) for days, sizes, _ in orders if -life < days < 0]
            self.last_night = stocks.of(on_sale)
            self._morning = (
                stocks.of([*on_sale, (life - 1, self._arriving)]) if self._arriving else self.last_night
            )

        self.shape = (len(self.last_night), *(len(sizes) for _, sizes in self._due))
        options = math.prod(self.shape) * len(self._sizes)
        still_due = options // len(self.last_night) // len(self._arriving or [0])
        outcomes = min(len(self._chances), bounds.most_stock + bounds.most_backlog + 1)
        splits = outcomes // 2 if 0 < item.life.freshest_share < 1 else 1
        self.work = 4 * options + len(self._morning) * outcomes * (still_due // 2 + 2 * splits)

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
        options: Floats = (after_delivery[self._delivered] + self._overflow_cost).reshape(*self.shape, -1)
        options += self._ordering_cost
        return options

    def table(self, options: Floats) -> DayTable | None:
        if len(self._sizes) == 1:
            return None
        # Ties go to the smaller order.
        choices = (options <= options.min(axis=-1, keepdims=True) + 1e-9 * unit_worth(self._item)).argmax(
            axis=-1
        )
        rows = dict(zip(self.last_night.codes.tolist(), range(len(self.last_night)), strict=True))
        due_in, sizes_due = [days for days, _ in self._due], [sizes for _, sizes in self._due]
        return DayTable(rows, due_in, sizes_due, self._sizes, choices.astype(np.uint8).tobytes())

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
        """For each of last night's stocks and each size that may come: the morning's row, and what overflows."""
        night, morning = self.last_night, self._morning
        sizes = np.array(self._arriving or [0])
        served = np.minimum(sizes, night.backlog[:, None])
        overflow = np.maximum(night.totals[:, None] + sizes - served - self._bounds.most_stock, 0)
        stored = np.where(overflow > 0, 0, sizes - served)
        newest = morning.weights[-1] if self._arriving else 0
        return morning.rows_of(night.codes[:, None] + stored * newest - BACKLOG_WEIGHT * served), overflow
