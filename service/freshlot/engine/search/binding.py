"""Which rules a solved box presses against."""

import numpy as np

from freshlot.engine.arrays import Flags, Floats, Ints, close
from freshlot.engine.costing.supply import Boxes, Ledger
from freshlot.engine.problem import ALL, Problem, or_infinity
from freshlot.engine.search.rules import Rule, flagged

AT_LIMIT = 3e-10
"""A figure this close to a limit is at it."""

_A_LITTLE_LONGER = 1 + 1e-7


def binding_rules(problem: Problem, boxes: Boxes, ledger: Ledger) -> Ints:
    items = boxes.item

    def at(figure: Floats, limit: Floats) -> Flags:
        return close(figure, limit, AT_LIMIT)

    rules = boxes.shortest_rules * at(ledger.cycle, boxes.shortest) | boxes.longest_rules * _at_planned_end(
        problem, boxes, ledger
    )
    if problem.limits_quantity[items].any():
        rules |= boxes.least_rules * at(ledger.quantity, boxes.least_quantity)
        rules |= boxes.most_rules * at(ledger.quantity, boxes.most_quantity)
        full = ledger.peak + np.where(boxes.topped_up, boxes.most_quantity - ledger.quantity, 0.0)
        rules |= flagged(Rule.MAX_STOCK, at(full, boxes.max_stock))
    keeping = problem.longest_keeping[items]
    if np.isfinite(keeping).any():
        chosen = problem.shortages[items] | (problem.cycle_length[items] <= 0) | (ledger.surplus > 0)
        expires = chosen & at(ledger.stockout, keeping)
        by_label = keeping == problem.shelf_life[items]
        rules |= flagged(Rule.SHELF_LIFE, expires & by_label) | flagged(Rule.LIFETIME, expires & ~by_label)
    free_price = problem.free_price[items]
    if free_price.any():
        rules |= flagged(
            Rule.MIN_PRICE, free_price & (ledger.price > 0) & at(ledger.price, problem.min_price[items])
        )
        rules |= flagged(
            Rule.MAX_PRICE, free_price & (ledger.price > 0) & at(ledger.price, problem.max_price[items])
        )
    free_cycle = problem.cycle_length[items] <= 0
    if (free_price | free_cycle & ~problem.steady[items]).any():
        rules |= flagged(Rule.DEMAND, _demand_ends(problem, items, ledger, free_price, free_cycle))
    rate = problem.production_rate[items]
    if rate.any():
        closing = ledger.demand(problem, items).rate(ALL, ledger.cycle)
        full_load = at(ledger.sold, rate * ledger.cycle) | problem.shortages[items] & at(closing, rate)
        rules |= flagged(Rule.PRODUCTION_RATE, full_load & (free_price | free_cycle))
    return rules


def _at_planned_end(problem: Problem, boxes: Boxes, ledger: Ledger) -> Flags:
    """Whether the cycle ends with the horizon or the demand table, and not with something sooner."""
    items = boxes.item
    end = np.minimum(problem.end_of_demand[items], or_infinity(problem.horizon[items]))
    return close(ledger.cycle, end, AT_LIMIT) | close(ledger.cycle, problem.max_cycle_length[items], AT_LIMIT)


def _demand_ends(
    problem: Problem, items: Ints, ledger: Ledger, free_price: Flags, free_cycle: Flags
) -> Flags:
    """Whether a higher price or a longer cycle would make demand negative."""

    def lowest(cycle: Floats) -> Floats:
        rate = ledger.demand_factor * problem.lowest_rate(items, cycle) + ledger.demand_shift
        return rate * ledger.cycle / (ledger.sold + ledger.lost)

    by_price = free_price & (problem.price_slope[items] > 0) & (lowest(ledger.cycle) < 10 * AT_LIMIT)
    return by_price | free_cycle & (lowest(ledger.cycle * _A_LITTLE_LONGER) < -1e-12)
