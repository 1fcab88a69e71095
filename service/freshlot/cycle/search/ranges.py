"""The prices, orders and cycle lengths that an item's rules leave. A range may be empty."""

import math
from typing import Final

from freshlot.cycle.item import Item
from freshlot.cycle.search.calendar import Calendar
from freshlot.numerics.floats import INFINITY, is_close
from freshlot.numerics.multiples import WHOLE, multiple_above, multiple_below

REACH: Final = 1e9
"""A cycle or price this many times above or below the typical one stands for infinity or zero."""


def price_range(item: Item) -> tuple[float, float]:
    """Under an elasticity, a missing limit is a price far out of reach."""
    rules, response = item.rules, item.response
    lowest, highest = rules.min_price or 0.0, rules.max_price or INFINITY
    if not item.price_is_free:
        return max(rules.price or 0.0, lowest), min(rules.price or 0.0, highest)
    if not response.price_elasticity:
        return lowest, highest
    reach, usual = price_reach(item), response.reference_price
    return lowest or min(usual, highest) / reach, rules.max_price or max(usual, lowest) * reach


def price_reach(item: Item) -> float:
    """Less than `REACH` where a high elasticity would make demand overflow."""
    return math.pow(10.0, min(100 / item.response.price_elasticity, math.log(REACH) / math.log(10.0)))


def order_range(item: Item) -> tuple[float, float]:
    rules, pack = item.rules, item.rules.order_multiple
    least = max(multiple_above(rules.min_order_quantity or 0.0, pack), pack or 0.0)
    most = rules.max_order_quantity or INFINITY
    if order_fills_store(item):
        most = min(most, rules.max_stock or INFINITY)
    most, fixed = multiple_below(most, pack), rules.order_quantity
    if fixed is None:
        return least, most
    in_packs = multiple_below(fixed, pack) == multiple_above(fixed, pack)
    is_allowed = in_packs and least <= fixed * (1 + WHOLE) and fixed <= most * (1 + WHOLE)
    return (fixed, fixed) if is_allowed else (fixed, 0.0)


def order_fills_store(item: Item) -> bool:
    """Whether the peak stock is the order itself, so that `max_stock` is one more maximum order."""
    return item.shortages is None and item.rules.production_rate is None


def cycle_range(item: Item, calendar: Calendar) -> tuple[float, float]:
    fixed, longest = item.rules.cycle_length, min(end_of_demand(item), item.rules.horizon or INFINITY)
    if item.shortages is None:
        longest = min(longest, item.longest_keeping)
    if fixed is None:
        shortest = calendar.at_least(0.0)
        return (shortest, shortest) if is_close(shortest, longest, 10 * WHOLE) else (shortest, longest)
    is_allowed = fixed <= longest * (1 + 10 * WHOLE) and calendar.allows_fixed(fixed)
    return (fixed, fixed) if is_allowed else (fixed, 0.0)


def end_of_demand(item: Item) -> float:
    """The longest cycle in which demand is known, and some allowed price keeps it from turning negative."""
    response = item.response
    if response.per_unit_ordered:  # The order can lift demand, so this is checked cycle by cycle.
        return item.pattern.end
    return item.pattern.first_below(-response.shift(price_range(item)[0]))
