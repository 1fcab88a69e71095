"""Rough sizes that centre a search, so that it works alike in hours or years, in cents or millions."""

import math
from typing import Final

from freshlot.cycle.costing.supply import markup_price
from freshlot.cycle.item import Item
from freshlot.numerics.floats import INFINITY, clamp, expm1

REACH: Final = 1e9
"""A cycle or price this many times above or below the typical one stands for infinity or zero."""

_FURTHEST: Final = 1e140


def price_range(item: Item) -> tuple[float, float]:
    """The limits on the price. Under an elasticity, a missing one is a price far out of reach."""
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


def typical_price(item: Item) -> float:
    """The fixed price, or a first guess at a free one under an elasticity."""
    response, unit_cost = item.response, item.costs.unit_cost
    guess = markup_price(response.price_elasticity, unit_cost) if unit_cost else response.reference_price
    if guess == INFINITY:
        guess = item.rules.max_price or response.reference_price
    lowest, highest = price_range(item)
    return clamp(guess, lowest, highest)


def typical_rate(item: Item) -> float:
    pattern, response = item.pattern, item.response
    span = pattern.time_scale if 0 < pattern.time_scale < INFINITY else 1.0
    rate = abs(pattern.total(4 * span, 4 * span)) / (4 * span)
    if not (pattern.is_steady or pattern.has_singular_start):
        rate = max(rate, abs(pattern.total(span, span)) / span, abs(pattern.rate(0.0, span)))
    rate += response.base
    if response.price_elasticity:
        return rate * response.factor(typical_price(item))
    if item.price_is_free:
        return rate / 2
    return max(rate - response.price_slope * (item.rules.price or 0.0), rate * 1e-6)


def balanced_cycle(item: Item, rate: float, fixed_cost: float, unit_cost: float) -> float:
    """About where carrying a cycle's stock costs as much as ordering it. 0 or infinity if nowhere."""
    carrying = item.costs.holding(unit_cost) + abs(item.time_value.rate_between_cycles) * unit_cost
    spoiling, law = unit_cost + item.costs.deterioration_cost, item.lifetime
    budget = 2 * fixed_cost / rate if rate else INFINITY
    if not 0 < budget < INFINITY:
        return budget

    def is_too_long(length: float) -> bool:
        spoiled = min(expm1(law.cumulative_hazard(length)), 1e300)
        return length * (carrying * length + 1.5 * spoiling * spoiled) > 1.001 * budget

    # The economic order quantity's cycle. Decay can only shorten it.
    long = clamp(math.sqrt(budget / carrying), 1 / _FURTHEST, _FURTHEST) if carrying else _FURTHEST
    if not is_too_long(long):
        return long if long < _FURTHEST else INFINITY
    short = long / 2
    while is_too_long(short):
        if short < 1 / _FURTHEST:
            return 0.0
        long, short = short, short * max(short / long * short / long, 1e-20)
    while long > 1.1 * short:
        middle = math.sqrt(short) * math.sqrt(long)
        short, long = (short, middle) if is_too_long(middle) else (middle, long)
    return (short + long) / 2


def fallback_cycle(item: Item) -> float:
    """Where costs suggest no cycle length, whatever time scale the item has."""
    rate = abs(item.time_value.rate)
    scale = min(item.pattern.time_scale, 1 / rate if rate else INFINITY)
    return scale if 0 < scale < INFINITY else 1.0
