"""Whether value iteration suits an item, and within what bounds."""

import math

from freshlot.plans.item import WEEK, Distribution, Item
from freshlot.plans.uncertain.cheapest import first_guess
from freshlot.plans.uncertain.exact.iteration import best_tables
from freshlot.plans.uncertain.exact.layout import Bounds, Layout
from freshlot.plans.uncertain.exact.table import MOST_DAYS_LEFT, DayTable, TablePolicy
from freshlot.plans.uncertain.simulation import Extremes
from freshlot.plans.uncertain.trials import Trials
from freshlot.plans.uncertain.tuning import own_penalties

_MOST_WORK = 130e6
"""Products, which take about a nanosecond each."""
_MOST_WORK_WITHOUT_EXPIRY = 25e6
"""There a rollout comes close, so less is to be gained."""
_WORK_OF_A_CALL = 30_000
_MOST_STOCK = 400
_MOST_SIZES = 120
_ROOM = 1.15
"""A bound starts this far beyond what a policy was seen to do."""
_MOST_WIDENINGS = 5
_SAFE_AGE = 0.6
"""Expiry is left out where no lot is seen to stay for this share of its days on sale."""
_MOST_REMEMBERED, _MOST_BYTES_REMEMBERED = 32, 50e6
_BYTES_IN_A_ROW = 100

_solved: dict[str, list[DayTable | None] | None] = {}
"""A shop's items are often alike but for their stock, and so are the days of a simulation."""


def best_policy(trials: Trials) -> TablePolicy | None:
    """None if the item has too many states.

    The bounds start from what a simple policy does, and are widened for as long as the best one touches them.
    """
    if not _has_few_states(trials):
        return None
    simple = trials.policy(first_guess(trials))
    seen = trials.simulator.extremes(simple, trials.long_run)
    bounds = _bounds_around(trials, seen)
    for _ in range(_MOST_WIDENINGS):
        tables = None if bounds is None else _tables(trials, bounds)
        if bounds is None or tables is None:
            return None
        safe_days = seen.age if bounds.days_on_sale is None else None
        policy = TablePolicy(tables, safe_days, simple)
        reached = trials.simulator.extremes(policy, trials.long_run)
        if not _touches(trials.item, bounds, reached):
            return policy
        seen.include(reached)
        bounds = _bounds_around(trials, seen)
    return None


def _has_few_states(trials: Trials) -> bool:
    """Whole units, costs in place of a fill rate, and a week that repeats for as far as today matters."""
    item, scales, rules = trials.item, trials.scales, trials.item.rules
    sizes = [rules.pack or 1.0, rules.smallest, 0.0 if rules.largest == math.inf else rules.largest]
    is_counted = item.distribution is not Distribution.GAMMA and not item.life.decays
    return (
        is_counted
        and not any(size % 1 for size in sizes)
        and item.fill_rate is None
        and rules.max_stock == math.inf
        and item.costs.backlog_fraction in (0, 1)
        and 0 < scales.rate * scales.cycle < min(_MOST_STOCK, _MOST_SIZES * sizes[0]) / 1.5
        and trials.repeats(WEEK)
    )


def _bounds_around(trials: Trials, seen: Extremes) -> Bounds | None:
    item, rules = trials.item, trials.item.rules
    step = int(rules.pack or 1)
    smallest = max(int(rules.smallest), step)
    largest = int(min(max(_ROOM * seen.order, smallest) + step, rules.largest))
    most_stock = int(max(_ROOM * seen.stock + step + 1, largest))
    expires = seen.age >= _SAFE_AGE * item.life.days_on_sale
    if most_stock > _MOST_STOCK or largest > _MOST_SIZES * step:
        return None
    if expires and item.life.days_on_sale > MOST_DAYS_LEFT:
        return None
    return Bounds(
        period=1 if trials.repeats(1) else WEEK,
        sizes=(0, *range(smallest, largest + 1, step)),
        most_stock=most_stock,
        most_backlog=int(2 * seen.backlog + largest) if item.costs.backlog_fraction else 0,
        days_on_sale=item.life.days_on_sale if expires else None,
    )


def _touches(item: Item, bounds: Bounds, seen: Extremes) -> bool:
    step = item.rules.pack or 1
    return (
        bounds.sizes[-1] <= seen.order <= item.rules.largest - step
        or seen.stock >= bounds.most_stock
        or seen.backlog > 0.8 * bounds.most_backlog
        or (bounds.days_on_sale is None and seen.age >= _SAFE_AGE * item.life.days_on_sale)
    )


def _tables(trials: Trials, bounds: Bounds) -> list[DayTable | None] | None:
    key = repr((bounds, _description(trials.item)))
    if key not in _solved:
        layouts = [Layout(trials.item, bounds, number) for number in range(bounds.period)]
        setting_up, a_pass = (sum(works) for works in zip(*map(Layout.work, layouts), strict=True))
        most_work = _MOST_WORK_WITHOUT_EXPIRY if bounds.days_on_sale is None else _MOST_WORK
        affordable = (most_work - setting_up) / (a_pass + _WORK_OF_A_CALL * bounds.period)
        if affordable < _likely_passes(trials.item, bounds):
            return None
        while len(_solved) >= _MOST_REMEMBERED or _bytes_remembered() > _MOST_BYTES_REMEMBERED:
            del _solved[next(iter(_solved))]
        _solved[key] = best_tables(trials.item, own_penalties(trials), bounds, layouts, int(3 * affordable))
    return _solved[key]


def _bytes_remembered() -> int:
    tables = [table for solved in _solved.values() for table in solved or () if table is not None]
    return sum(_BYTES_IN_A_ROW * len(table.rows) + len(table.choices) for table in tables)


def _likely_passes(item: Item, bounds: Bounds) -> float:
    """Values settle once the fullest shelf has been sold or has expired, a few times over."""
    week = item.days[:WEEK]
    rate = sum(day.mean for day in week) / WEEK
    days_to_clear = min(bounds.most_stock / rate if rate else math.inf, bounds.days_on_sale or math.inf)
    return 4 + 3 * (days_to_clear + max(day.lead_time or 0 for day in week)) / bounds.period


def _description(item: Item) -> tuple[object, ...]:
    """All that value iteration reads, besides its bounds."""
    costs, rules = item.costs, item.rules
    return (
        [(day.mean, day.variance, day.lead_time) for day in item.days[:WEEK]],
        (item.distribution, item.probabilities, item.life.freshest_share),
        (costs.unit_cost, costs.ordering_cost, costs.holding, costs.deterioration_cost, costs.lost_sale),
        (costs.shortage_cost, costs.backlog_fraction, rules.price_breaks, rules.incremental),
    )
