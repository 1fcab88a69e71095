"""Today's order by rollout: try quantities today, follow a policy afterwards, and take the cheapest."""

import math
from functools import cache

from freshlot.numerics.multiples import multiple_above, multiple_below
from freshlot.plans.shelf import Shelf
from freshlot.plans.uncertain.cheapest import first_guess
from freshlot.plans.uncertain.descent import descend
from freshlot.plans.uncertain.occasions import Occasion
from freshlot.plans.uncertain.policy import Policy
from freshlot.plans.uncertain.sampling import paths_for
from freshlot.plans.uncertain.simulation import Window
from freshlot.plans.uncertain.trials import Trials
from freshlot.plans.uncertain.tuning import Tuned

DAYS_FOR_A_QUANTITY = 3000
"""Simulated days for each quantity tried."""

_AMPLE = 2.0
"""With this many deviations more than the policy wants, there is no point in trying an order."""
_MOST_BREAKS_TRIED = 4


def best_order(
    trials: Trials, tuned: Tuned, afterwards: Policy, opening: Shelf, today: Occasion, room: float
) -> float:
    """`room` is what `max_stock` leaves for the delivery."""
    item, rules = trials.item, trials.item.rules
    # It says where to start looking, so it must be one that orders.
    policy = trials.policy(tuned.settings if tuned.is_worth_stocking else first_guess(trials))
    shortfall, unit = policy.shortfall(opening, today), policy.step or None
    largest = policy.within(rules.largest, room)
    is_ample = shortfall < -_AMPLE * today.deviation - today.need and rules.largest == math.inf
    if not largest or is_ample:
        return 0.0
    paths = trials.sampler.from_today(_window(trials, today))
    stride = multiple_above(
        0.3 * today.deviation + 0.15 * policy.batch(today) + 0.01 * today.need + 1e-9, unit
    )

    @cache
    def cost(quantity: float) -> float:
        return trials.simulator.cost_after(opening, quantity, afterwards, tuned.penalties, paths)

    def allowed(quantity: float) -> float:
        in_packs = multiple_below(max(quantity, 0.0) + policy.step / 2, unit)
        return min(max(in_packs, rules.smallest, policy.step, 1e-3 * stride), largest)

    usual = allowed(policy.size(max(shortfall, 0.0), today))
    if shortfall <= 0 and cost(0.0) <= min(cost(usual), cost(allowed(usual - stride))):
        return 0.0
    best = descend(cost, usual, stride, allowed)

    breaks = [multiple_above(quantity, unit) for quantity, _ in rules.price_breaks]
    rivals = [size for size in breaks if best / 3 < size < 3 * best and rules.smallest <= size <= largest]
    rivals = rivals[:_MOST_BREAKS_TRIED]
    is_small = best <= allowed(2 * stride) and shortfall < today.need / 2 + today.deviation + stride
    favours_few_orders = item.costs.ordering_cost or rules.price_breaks or item.life.freshest_share > 0.5
    if is_small or favours_few_orders or not tuned.is_worth_stocking:
        rivals.append(0.0)
    return min(sorted([best, *rivals]), key=cost) if rivals else best


def _window(trials: Trials, today: Occasion) -> Window:
    """Until today's order has been sold or has expired, and what it set off has died down."""
    item, scales = trials.item, trials.scales
    lumpiness = scales.lumpiness
    lingering = 2 * scales.cycle + 3 * math.sqrt(lumpiness * (today.arrival + scales.cycle)) + 2 * lumpiness
    if trials.old_lots_linger:
        lingering = scales.longest_life
    end = today.arrival + min(math.ceil(lingering), scales.longest_life) + scales.cycle + 2
    stagger = scales.cycle if scales.cycle > 1 else 2 * trials.old_lots_linger
    if item.last_sale_day < end + stagger + scales.cycle:
        end, stagger = item.last_sale_day + 1, 0
    return Window(paths_for(DAYS_FOR_A_QUANTITY * trials.effort / (end + stagger / 2), 32), 0, end, stagger)
