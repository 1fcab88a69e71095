"""Rough sizes that centre a search, so that it works alike in hours or years, in cents or millions."""

import numpy as np

from freshlot.engine.arrays import Floats, Ints
from freshlot.engine.problem import ALL, Demand, Problem

_LOG_RANGE = 320.0
_SECTIONS = 8
_ROUNDS = 4


def typical_price(problem: Problem, items: Ints) -> Floats:
    """A first guess at a free price under an elasticity."""
    elasticity, unit_cost = problem.price_elasticity[items], problem.unit_cost[items]
    marked_up = np.where(elasticity > 1, unit_cost * elasticity / (elasticity - 1), np.inf)
    price = np.where(unit_cost > 0, marked_up, problem.reference_price[items])
    highest = problem.max_price[items]
    return np.maximum(np.where(highest > 0, np.minimum(price, highest), price), problem.min_price[items])


def typical_rate(problem: Problem, items: Ints) -> Floats:
    scale = problem.demand_time_scale[items]
    span = np.where(np.isfinite(scale), scale, 1.0)
    times = span * np.array([[0.1], [1.0], [4.0]])
    rate = np.abs(Demand(problem, items, 4 * span).total(ALL, times) / times).max(axis=0)
    if not problem.responds_to_price[items].any():
        return rate
    free, price = problem.free_price[items], problem.price[items]
    by_slope = np.where(free, rate / 2, np.maximum(rate - problem.price_slope[items] * price, rate * 1e-6))
    factor = problem.price_factor(items, np.where(free, typical_price(problem, items), price))
    return np.where(problem.price_slope[items] > 0, by_slope, rate * factor)


def balanced_cycle(
    problem: Problem, items: Ints, rate: Floats, fixed_cost: Floats, unit_cost: Floats
) -> Floats:
    """About where carrying a cycle's stock costs as much as ordering it; 0 or infinity if nowhere."""
    interest = np.abs(problem.net_rate_between_cycles[items])
    carrying = problem.holding_cost[items] + (problem.holding_rate[items] + interest) * unit_cost
    spoiling, budget = unit_cost + problem.deterioration_cost[items], 2 * fixed_cost / rate
    low, width = np.full(len(items), -_LOG_RANGE), 2 * _LOG_RANGE
    for _ in range(_ROUNDS):
        width /= _SECTIONS
        cycle = np.exp(low + width * np.arange(1, _SECTIONS)[:, None])
        spoiled = np.fmin(np.expm1(-problem.log_survival(items, cycle)), 1e300)
        low = low + width * (cycle * (carrying * cycle + spoiling * spoiled) < budget).sum(axis=0)
    cycle = np.where(low < _LOG_RANGE - 1.5 * width, np.exp(low + width / 2), np.inf)
    return np.where(low > -_LOG_RANGE, cycle, 0.0)
