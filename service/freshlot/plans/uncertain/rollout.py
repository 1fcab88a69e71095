"""Today's order by rollout: try quantities today, follow the tuned policy afterwards, and take the cheapest."""

import math
from collections.abc import Callable
from functools import cache

from freshlot.numerics.multiples import multiple_above, multiple_below
from freshlot.plans.item import Item
from freshlot.plans.scales import Scales
from freshlot.plans.shelf import Shelf
from freshlot.plans.uncertain.policy import Occasion
from freshlot.plans.uncertain.simulation import Simulator, Window
from freshlot.plans.uncertain.tuning import Tuned, paths_for

DAYS_FOR_A_QUANTITY = 6000
"""Simulated days for each quantity tried."""

_AMPLE = 3.0
"""With this many deviations more than the policy wants, there is no point in trying an order."""
_MOST_STEPS = 12


def best_order(
    item: Item,
    scales: Scales,
    simulator: Simulator,
    tuned: Tuned,
    opening: Shelf,
    today: Occasion,
    room: float,
) -> float:
    policy, rules = tuned.policy, item.rules
    shortfall, unit = policy.shortfall(opening, today), policy.step or None
    largest = policy.within(rules.largest, room)
    if not largest or (shortfall < -_AMPLE * today.deviation - today.need and rules.largest == math.inf):
        return 0.0
    window = _window(item, scales, today)

    @cache
    def cost(quantity: float) -> float:
        return simulator.cost_after(opening, quantity, policy, tuned.penalties, window)

    def allowed(quantity: float) -> float:
        in_packs = multiple_below(max(quantity, 0.0) + policy.step / 2, unit)
        return min(max(in_packs, rules.smallest, policy.step, 1e-3 * stride), largest)

    stride = multiple_above(0.2 * today.deviation + 0.1 * policy.batch + 0.01 * today.need + 1e-9, unit)
    best = allowed(policy.size(max(shortfall, 0.0), today))
    if shortfall <= 0 and cost(0.0) <= min(cost(best), cost(allowed(best - stride))):
        return 0.0
    for direction in (-1, 1):
        for steps in range(_MOST_STEPS):
            trial = allowed(best + direction * stride * (1 + steps // 2))
            if not cost(trial) < cost(best):
                break
            best = trial
    below, above = allowed(best - stride), allowed(best + stride)
    if stride > policy.step and below < best < above:
        best = min(best, allowed(_vertex(below, best, above, cost)), key=cost)

    breaks = [
        multiple_above(quantity, unit) for quantity, _ in rules.price_breaks if best / 3 < quantity < 3 * best
    ]
    rivals = [quantity for quantity in breaks[:4] if rules.smallest <= quantity <= largest]
    if (
        shortfall < today.need / 2 + today.deviation + stride
        or item.costs.ordering_cost
        or rules.smallest > best / 2
    ):
        rivals.append(0.0)
    return min(sorted([best, *rivals]), key=cost)


def _vertex(left: float, middle: float, right: float, cost: Callable[[float], float]) -> float:
    falling, rising = (
        (cost(middle) - cost(left)) / (middle - left),
        (cost(right) - cost(middle)) / (right - middle),
    )
    if not falling <= 0 < rising:
        return middle
    return (left + middle) / 2 + (right - left) / 2 * falling / (falling - rising)


def _window(item: Item, scales: Scales, today: Occasion) -> Window:
    """Until today's order has been sold or has expired, and what it set off has died down."""
    lumpiness = scales.deviation / scales.rate if scales.rate else 0.0
    lingering = 2 * scales.cycle + 3 * lumpiness * math.sqrt(today.arrival + scales.cycle) + 2 * lumpiness**2
    if item.life.freshest_share and scales.longest_life <= 60:
        lingering = scales.longest_life
    end = today.arrival + min(math.ceil(lingering), scales.longest_life) + scales.cycle + 2
    stagger = scales.cycle if scales.cycle > 1 else 0
    if item.last_sale_day < end + stagger + scales.cycle:
        end, stagger = item.last_sale_day + 1, 0
    return Window(paths_for(DAYS_FOR_A_QUANTITY / (end + stagger / 2), 16), 0, end, stagger)
