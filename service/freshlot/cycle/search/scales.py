"""Rough sizes that centre a search, so that it works alike in hours or years, in cents or millions."""

import math
from typing import Final

from freshlot.cycle.costing.supply import markup_price
from freshlot.cycle.item import Item
from freshlot.cycle.search.node import Node
from freshlot.cycle.search.ranges import price_range
from freshlot.numerics.floats import INFINITY, clamp, expm1

_FURTHEST: Final = 1e140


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


def typical_cycle(item: Item, node: Node, rate: float) -> float:
    """The balanced cycle at the typical `rate` of demand, brought within the node's bounds."""
    if node.shortest == node.longest:
        return node.shortest
    fixed_cost = item.costs.ordering_cost + node.terms.break_charge
    length = min(_balanced_cycle(item, rate, fixed_cost, node.terms.unit_cost), item.longest_keeping)
    if 0 < rate < INFINITY:
        length = clamp(length, node.least_need / rate, node.most_need / rate)
    length = clamp(length, node.shortest, node.longest)
    return length if 0 < length < INFINITY else clamp(_fallback_cycle(item), node.shortest, node.longest)


def _balanced_cycle(item: Item, rate: float, fixed_cost: float, unit_cost: float) -> float:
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
    short = long / 2  # Shrink in ever larger strides until it is short enough, and then bisect.
    while is_too_long(short):
        if short < 1 / _FURTHEST:
            return 0.0
        long, short = short, short * max(short / long * short / long, 1e-20)
    while long > 1.1 * short:
        middle = math.sqrt(short) * math.sqrt(long)
        short, long = (short, middle) if is_too_long(middle) else (middle, long)
    return (short + long) / 2


def _fallback_cycle(item: Item) -> float:
    """Where costs suggest no cycle length, whatever time scale the item has."""
    rate = abs(item.time_value.rate)
    scale = min(item.pattern.time_scale, 1 / rate if rate else INFINITY)
    return scale if 0 < scale < INFINITY else 1.0
