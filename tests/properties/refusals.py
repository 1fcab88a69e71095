"""An error is true of its request. The request must be an ordinary one, with no extreme numbers."""

import numpy as np

from tests.oracle.optimum import LONGEST, SHORTEST, endless_run, finite_run, longest_tried, sensible_run
from tests.oracle.sketch import sketch
from tests.oracle.space import Space
from tests.properties.optimality import surely_does_not_pay, surely_pays

SAME_LIMIT = 1e-4
"""How close two values must be to count as the same limit of a cycle without end."""


def check_error(problem, error):
    code = error["code"]
    answer = f"{code} ({error.get('detail')})"
    assert code in _OBJECTIONS, f"an ordinary request is answered with {answer}"
    objection = _OBJECTIONS[code](problem)
    assert not objection, f"{answer}, but {objection}"


def _objection_to_infeasible(problem):
    run = finite_run(problem) or endless_run(problem)
    return run and f"brute force finds {run}"


def _objection_to_invalid_request(problem):
    """The schema has accepted the request, so only demand that is negative or nil is left to refuse."""
    cycle = problem.cycle_length or 1e-9
    factor, shift = problem.response(problem.price or problem.min_price or 1e-9, problem.order_quantity)
    is_negative = factor * problem.pattern.lowest(cycle) + shift < 0
    is_nil = problem.cycle_length and factor * problem.pattern.total(cycle, cycle) + shift * cycle <= 0
    return _objection_to_infeasible(problem) if is_negative or is_nil else "its demand is in order"


def _objection_to_unprofitable(problem):
    best, endless = finite_run(problem), endless_run(problem)
    if not (best or endless):
        return "no policy keeps the rules, which is infeasible"
    if best and _an_idle_cycle_wins(best):
        return None
    if not problem.can_decline:
        return "no sale can be lost, and the price is not free"
    answer = sensible_run(problem) or min(filter(None, (best, endless)), key=lambda run: run.net_cost)
    return surely_pays(answer) and f"{answer} pays"


def _objection_to_unbounded(problem):
    best, endless = finite_run(problem), endless_run(problem)
    if not (best or endless):
        return None if _needs_max_price(problem) else "no policy keeps the rules, which is infeasible"
    if best and _price_or_order_runs_away(best):
        return None
    if (sensible := sensible_run(problem)) and surely_pays(sensible):
        return f"only absurd cycles beat {sensible}"
    if best and not _cycle_runs_away(best, endless):
        return f"nothing improves on {best}"
    # Where demand varies, a cycle that pays need not be among the best.
    if best and (problem.price_is_free or problem.demand.get("type", "constant") == "constant"):
        never_pays = surely_does_not_pay(best) and not (endless and surely_pays(endless))
        return never_pays and "no policy pays, which is unprofitable"
    return None


_OBJECTIONS = {
    "infeasible": _objection_to_infeasible,
    "invalid_request": _objection_to_invalid_request,
    "unprofitable": _objection_to_unprofitable,
    "unbounded": _objection_to_unbounded,
}


def _cycle_runs_away(best, endless):
    """Whether the objective still improves at an open end of the cycles tried."""
    problem, policy = best.problem, best.policy
    if policy.cycle < 2 * SHORTEST or _net_cost_at_full_load(problem) <= best.net_cost:
        return True
    if endless and endless.net_cost <= best.net_cost + SAME_LIMIT * best.turnover:
        return True
    # A lot that all but spoils overflows the oracle's arithmetic, so its search ends before the cycle does.
    is_longest = (
        not endless and problem.longest_cycle == np.inf and policy.cycle > 0.99 * longest_tried(problem)
    )
    return is_longest or problem.survival(policy.stockout) < 1e-100


def _net_cost_at_full_load(problem):
    """The limit of ever longer cycles at the price that sells all that is made. A grid misses that price."""
    demand, rate = problem.demand, problem.production_rate
    has_no_end = problem.longest_cycle == np.inf and not (
        problem.max_order_quantity or problem.order_quantity
    )
    if not (rate and problem.price_is_free and has_no_end and demand.get("type", "constant") == "constant"):
        return np.inf
    if demand.get("price_slope"):
        price = (demand["rate"] - rate) / demand["price_slope"]
    else:
        price = demand["reference_price"] * (demand["rate"] / rate) ** (1 / demand["price_elasticity"])
    is_allowed = problem.min_price <= price <= (problem.max_price or np.inf)
    return (
        (problem.unit_cost - price) * rate + max(problem.rho, 0) * problem.ordering_cost
        if is_allowed
        else np.inf
    )


def _needs_max_price(problem):
    return (
        problem.price_is_free and 0 < problem.demand.get("price_elasticity", 0) <= 1 and not problem.max_price
    )


def _price_or_order_runs_away(best):
    problem, policy = best.problem, best.policy
    if problem.per_unit_ordered * policy.quantity > 0.95 * best.units["demand"] / policy.cycle:
        return True
    # Only an elasticity leaves the price without natural ends.
    if not (problem.price_is_free and problem.demand.get("price_elasticity")):
        return False
    space = Space(problem, SHORTEST, LONGEST)
    if not problem.min_price and policy.price < 1.01 * space.axes[2][0]:
        return True
    if problem.max_price:
        return False
    if _needs_max_price(problem) or (policy.price > space.axes[2][-1] / 2 and surely_pays(best)):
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
