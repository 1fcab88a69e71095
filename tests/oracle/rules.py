"""What a policy must obey. Everything here takes numbers or arrays alike."""

import math

import numpy as np

SLACK = 1e-8
"""Relative room for the error of an integral."""
ROUNDING = 1e-11
"""Relative room for floating point alone."""
LONGEST_ROUND = 24
"""Most cycles over which alternating orders are expected to come out even."""


def at_most(value, limit, slack=ROUNDING):
    return value <= limit * (1 + slack)


def equal(value, other, slack=ROUNDING):
    return np.abs(value - other) <= slack * np.abs(value)


def multiples_around(value, step):
    """The multiples of `step` below and above `value`; both are `value` if it is one, or there is no step."""
    if not step:
        return value, value
    count = value / step
    return step * np.floor(count * (1 + ROUNDING)), step * np.ceil(count * (1 - ROUNDING))


def is_multiple(value, step):
    below, above = multiples_around(value, step)
    return (below >= above) & (below > 0)


def surplus_targets(problem):
    """The orders, beside the next pack, that are worth a surplus."""
    if problem.order_quantity:
        return [problem.order_quantity]
    wanted = (problem.min_order_quantity, *(step["quantity"] for step in problem.price_breaks))
    return [multiples_around(quantity, problem.order_multiple)[1] for quantity in wanted if quantity]


def surplus_is_open(problem, policy):
    if problem.production_rate:
        return np.zeros(np.shape(policy.cycle), bool)
    standing_order = bool(problem.order_quantity and problem.cycle_length)
    # Past half the shelf life, what one cycle leaves would not last through the next.
    is_long_and_tied = problem.cycle_is_tied & ~np.asarray(at_most(policy.cycle, problem.keeps / 2))
    ends_with_stock = equal(policy.stockout, policy.cycle)
    return equal(policy.stockout, problem.keeps) | (ends_with_stock & (standing_order | is_long_and_tied))


def _surplus_is_allowed(problem, policy, flows):
    has_reason = False
    if pack := problem.order_multiple:
        has_reason = is_multiple(policy.quantity, pack) & (policy.quantity - flows.need < pack)
    for target in surplus_targets(problem):
        has_reason = has_reason | equal(policy.quantity, target)
    return has_reason & surplus_is_open(problem, policy)


def _largest_leftover(need, pack):
    """A whole pack, unless the orders come out even after a few cycles."""
    leftover = pack
    for cycles in range(LONGEST_ROUND, 0, -1):
        packs = cycles * need / pack
        leftover = np.where(equal(packs, np.round(packs), 1e-9), pack * (1 - 1 / cycles), leftover)
    return leftover


def _may_alternate(problem, policy, leftover):
    """Whether all that is ever left over would be sold in the next cycle, while it still keeps."""
    if not problem.cycle_is_tied or problem.order_quantity:
        return False
    time_left = np.clip(problem.keeps - policy.cycle, 0, policy.cycle)
    factor, shift = problem.response(policy.price, policy.quantity)
    sells = factor * problem.pattern.total(time_left, policy.cycle) + shift * time_left
    return at_most(policy.cycle, time_left) | at_most(leftover, sells, SLACK)


def orders_from_empty_shelf(need, pack, count):
    """The first orders and what each leaves over. Each is the fewest packs that cover the need with that."""
    leftover = 0
    for _ in range(count):
        order = pack * math.ceil((need - leftover) / pack - SLACK)
        leftover += order - need
        yield order, leftover


def rule_checks(problem, policy, flows):
    """Whether each rule holds, by name."""
    cycle, stockout, price, quantity = policy[:4]
    pack = problem.order_multiple
    smaller, larger = multiples_around(quantity, pack)
    factor, shift = problem.response(price, quantity)
    lowest_demand = factor * problem.pattern.lowest(cycle * (1 - ROUNDING)) + shift
    # Measured against the base rate: the mean of a long cycle can be so large as to hide a dip below zero.
    demand_slack = SLACK * (factor * problem.demand.get("rate", 0) + np.abs(shift))
    leftover = np.where(smaller < larger, _largest_leftover(quantity, pack), 0) if pack else 0
    checks = {
        "stock lasts until the stock-out": at_most(flows.need, quantity, SLACK),
        "surplus": at_most(quantity, flows.need, SLACK) | _surplus_is_allowed(problem, policy, flows),
        "stockout_time": (stockout >= 0) & at_most(stockout, cycle),
        "shortages": problem.allows_shortages | equal(cycle, stockout),
        "shelf_life": at_most(stockout, problem.keeps),
        "demand is not negative": lowest_demand >= -demand_slack,
        "the demand table lasts": at_most(cycle, problem.pattern.end),
        "min_order_quantity": at_most(problem.min_order_quantity, smaller),
        "max_order_quantity": at_most(larger, problem.max_order_quantity or math.inf),
        "max_stock": at_most(flows.peak + leftover, problem.max_stock or math.inf, SLACK),
        "min_price": at_most(problem.min_price, price),
        "max_price": at_most(price, problem.max_price or math.inf),
    }
    if pack:
        may_alternate = _may_alternate(problem, policy, leftover)
        checks["order_multiple"] = (smaller > 0) & ((smaller >= larger) | may_alternate)
    if problem.cycle_multiple:
        checks["cycle_multiple"] = is_multiple(cycle, problem.cycle_multiple)
    if problem.horizon:
        checks["horizon"] = is_multiple(problem.horizon / cycle, 1)
    for name, value in (("cycle_length", cycle), ("order_quantity", quantity), ("price", price)):
        if getattr(problem, name):
            checks[name] = equal(value, getattr(problem, name))
    return checks
