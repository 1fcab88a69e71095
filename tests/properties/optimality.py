"""No policy is better than a solution, and an error is true of its request."""

import math
from itertools import product

import numpy as np

from tests.oracle.search import best_run
from tests.oracle.simulation import Run, schedule
from tests.oracle.sketch import sketch
from tests.oracle.space import Space
from tests.properties.replay import ACCURACY

SHORTEST, LONGEST = 0.003, 2000
"""The cycles that brute force tries. Random requests have natural cycles of 1 to 40."""
SAME_LIMIT = 1e-4
"""How close two values must be to count as the same limit of a cycle without end."""


def _describe(run):
    return f"{run.objective:.12g} at {run.policy}"


def _endless_run(problem):
    """The best run with a cycle so long that a longer one would cost the same."""
    if problem.cycle_length or problem.horizon or problem.pattern.end < math.inf:
        return None
    if problem.keeps < math.inf and not problem.allows_shortages:
        return None
    length = min(1e7, 40 / abs(problem.rho)) if problem.rho else 1e7
    run = best_run(problem, length / 1.5, length)
    return run if run and run.policy.cycle >= length / 2 else None


def _rivals(problem, near=None):
    longest = min(LONGEST, 40 / abs(problem.rho)) if problem.rho else LONGEST
    return best_run(problem, SHORTEST, longest, near), _endless_run(problem)


def _neighbours(run):
    """Legal runs a small step away in any one decision."""
    problem, (cycle, stockout, price) = run.problem, run.policy[:3]
    for decision, factor in product(("cycle", "stockout", "price"), (0.999, 1.001)):
        if decision == "cycle" and not problem.cycle_is_tied:
            decisions = (cycle * factor, stockout * factor, price)
        elif decision == "stockout" and problem.allows_shortages:
            decisions = (cycle, min(max(stockout + (factor - 1) * cycle, 0), cycle), price)
        elif decision == "price" and problem.price_is_free:
            decisions = (cycle, stockout, price * factor)
        else:
            continue
        if decisions[1] < problem.keeps and not (problem.order_multiple or problem.order_quantity):
            with np.errstate(all="ignore"):
                neighbour = Run(problem, schedule(problem, *decisions))
            if not neighbour.broken_rules():
                yield neighbour


def check_nothing_is_better(run):
    tolerance = ACCURACY * run.turnover + run.rounding
    for rival in filter(None, (*_rivals(run.problem, run.policy), *_neighbours(run))):
        assert rival.net_cost >= run.net_cost - tolerance, f"{_describe(rival)} beats {_describe(run)}"


def _runs_away(best, endless):
    """Whether the best policy found lies at an open end of the search."""
    problem, policy = best.problem, best.policy
    if endless and endless.net_cost <= best.net_cost + SAME_LIMIT * best.turnover:
        return True
    if problem.survival(policy.stockout) < 1e-100:
        # Production can outlast any lot, but the oracle's arithmetic ends here.
        return True
    feeds_itself = problem.per_unit_ordered * policy.quantity > 0.95 * best.units["demand"] / policy.cycle
    return policy.cycle < 2 * SHORTEST or feeds_itself or _price_runs_away(problem, policy.price)


def _price_runs_away(problem, price):
    """Only an elasticity leaves the price without natural ends."""
    if not (problem.price_is_free and problem.demand.get("price_elasticity")):
        return False
    space = Space(problem, SHORTEST, LONGEST)
    if not problem.min_price and price < 1.01 * space.axes[2][0]:
        return True
    if problem.max_price:
        return False
    if problem.demand["price_elasticity"] <= 1 or price > space.axes[2][-1] / 2:
        return True
    # Where some cycle lets an order bring in all its own demand, it sells at any price.
    with np.errstate(all="ignore"):
        need = sketch(problem, space.policies(space.whole_grid().reshape(3, -1)), steps=32).need
    return bool(problem.per_unit_ordered) and np.isnan(need).any()


def _an_idle_cycle_wins(best):
    """Whether it is cheapest to end each cycle before a demand table's first sale."""
    problem = best.problem
    cycles = Space(problem, SHORTEST, LONGEST).axes[0]
    idle = cycles[problem.pattern.total(cycles, cycles) <= 1e-12]
    return np.any(problem.ordering_cost * problem.weight(idle) <= best.net_cost + SAME_LIMIT * best.turnover)


def check_error(problem, error):
    code = error["code"]
    assert code != "out_of_range", f"sane input is out of range: {error['detail']}"
    best, endless = _rivals(problem)
    if code == "invalid_request":
        assert error["errors"], "the refusal names no field"
    if best is None:
        return
    complaint = f"{code} ({error['detail']}), but brute force finds {_describe(best)}"
    assert code in ("unprofitable", "unbounded"), complaint
    earns_nothing = problem.price_is_free and best.objective <= ACCURACY * best.turnover
    never_ordering_wins = code == "unprofitable" and (earns_nothing or _an_idle_cycle_wins(best))
    assert never_ordering_wins or _runs_away(best, endless), complaint
