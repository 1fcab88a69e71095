"""Whether value iteration suits an item, and within what bounds."""

import math
from typing import NamedTuple

from freshlot.plans.item import WEEK, Distribution, Item
from freshlot.plans.penalties import Penalties
from freshlot.plans.scales import Scales
from freshlot.plans.uncertain.exact.iteration import Bounds, best_tables
from freshlot.plans.uncertain.exact.stocks import TooLargeError
from freshlot.plans.uncertain.exact.table import MOST_DAYS_LEFT, DayTable, TablePolicy
from freshlot.plans.uncertain.policy import Calendar, OrderUpTo
from freshlot.plans.uncertain.simulation import Extremes

_MOST_STOCK = 400
_MOST_SIZES = 100
_ROOM = 1.2
"""The best policy may go this far beyond what the tuned one does."""
_REMEMBERED = 16


class _Solved(NamedTuple):
    tables: list[DayTable | None]
    expires: bool


_solved: dict[str, _Solved | None] = {}
"""A backtest or a rolling simulation asks about the same item again and again."""


def has_few_states(item: Item, scales: Scales) -> bool:
    """Whole units, costs in place of a fill rate, and a week that repeats for as far as today matters."""
    rules, costs = item.rules, item.costs
    sizes = [rules.pack or 1.0, rules.smallest, 0.0 if rules.largest == math.inf else rules.largest]
    is_whole = item.distribution is not Distribution.GAMMA and not (
        item.life.decays or any(size % 1 for size in sizes)
    )
    is_plain = item.fill_rate is None and rules.max_stock == math.inf and costs.backlog_fraction in (0, 1)
    horizon = scales.first_arrival + 2 * scales.cycle + min(2 * scales.longest_life, 28)
    is_small = scales.rate * scales.cycle < _MOST_STOCK
    return (
        is_whole and is_plain and is_small and item.last_sale_day > horizon and _repeats(item, WEEK, horizon)
    )


def best_policy(
    item: Item, calendar: Calendar, penalties: Penalties, tuned: OrderUpTo, extremes: Extremes
) -> TablePolicy | None:
    """None if there are too many states after all. `extremes` are those that the tuned policy reaches."""
    bounds = _bounds(item, calendar, tuned, extremes)
    if bounds is None:
        return None
    key = repr((bounds, _description(item)))
    if key not in _solved:
        if len(_solved) >= _REMEMBERED:
            del _solved[next(iter(_solved))]
        try:
            _solved[key] = _Solved(best_tables(item, penalties, bounds), bounds.days_on_sale is not None)
        except TooLargeError:
            _solved[key] = None
    solved = _solved[key]
    return None if solved is None else TablePolicy(solved.tables, solved.expires, tuned)


def _repeats(item: Item, period: int, horizon: int) -> bool:
    days = [(day.mean, day.variance, day.lead_time) for day in item.days[: max(horizon, WEEK)]]
    return days[period:] == days[:-period]


def _bounds(item: Item, calendar: Calendar, tuned: OrderUpTo, extremes: Extremes) -> Bounds | None:
    rules, step = item.rules, int(tuned.step)
    smallest = max(int(rules.smallest), step)
    largest = int(min(max(_ROOM * extremes.order, smallest) + step, rules.largest))
    most_stock = int(max(_ROOM * extremes.stock + step, largest + smallest))
    if most_stock > _MOST_STOCK or largest > _MOST_SIZES * step:
        return None
    days_on_sale: int | None = item.life.days_on_sale
    if extremes.age < item.life.days_on_sale / 2:
        days_on_sale = None
    elif item.life.days_on_sale > MOST_DAYS_LEFT:
        return None
    period = 1 if _repeats(item, 1, WEEK) else WEEK
    sizes = [0, *range(smallest, largest + 1, step)]
    return Bounds(
        [[] if calendar.occasion(day) is None else sizes for day in range(period)],
        most_stock,
        int(2 * extremes.backlog + largest) if item.costs.backlog_fraction else 0,
        days_on_sale,
    )


def _description(item: Item) -> tuple[object, ...]:
    """All that value iteration reads, besides its bounds."""
    costs, rules = item.costs, item.rules
    return (
        [(day.mean, day.variance, day.lead_time) for day in item.days[:WEEK]],
        (item.distribution, item.probabilities, item.life.freshest_share),
        (costs.unit_cost, costs.ordering_cost, costs.holding, costs.deterioration_cost, costs.lost_sale),
        (costs.shortage_cost, costs.backlog_fraction, rules.price_breaks, rules.incremental),
    )
