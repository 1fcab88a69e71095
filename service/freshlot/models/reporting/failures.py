"""Why an item has no answer, in words that name the cause and the remedy."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from freshlot.engine.problem import ALL, Demand, Problem
from freshlot.engine.search.verdict import Status
from freshlot.errors import Code, FreshlotError


class _Reason(NamedTuple):
    code: Code
    cause: str
    remedies: Mapping[str, str] = {}
    """For each field of `general` that could help, what to do to it; `{}` stands for its name."""


_RESCALE = "Check the inputs' magnitudes, and that they share one time unit and one currency."

_REASONS = {
    Status.NO_DEMAND: _Reason("invalid_request", "There is no demand in the cycle.", {"demand": "raise {}"}),
    Status.NO_PRICE_PAYS: _Reason(
        "unprofitable",
        "No price earns more than the costs.",
        {"unit_cost": "lower {}", "ordering_cost": "lower {}", "price": "fix {} to see the smallest loss"},
    ),
    Status.NEVER_ORDER: _Reason(
        "unprofitable",
        "Never ordering costs less than any policy.",
        {
            "lost_sale_cost": "raise {} to what a lost sale really costs",
            "shortage_cost": "raise {}",
            "ordering_cost": "lower {}",
        },
    ),
    Status.CYCLE_BEFORE_DEMAND: _Reason(
        "unprofitable",
        "The cheapest cycle ends before demand starts, and so would never order.",
        {"cycle_length": "fix {}", "min_order_quantity": "give {}", "price": "give {}"},
    ),
    Status.CYCLE_VANISHES: _Reason(
        "unbounded",
        "A shorter cycle is always at least as good, down to zero.",
        {"ordering_cost": "set {} above 0", "min_order_quantity": "give {}", "cycle_multiple": "give {}"},
    ),
    Status.CYCLE_ENDLESS: _Reason(
        "unbounded",
        "A longer cycle is always at least as good, without end.",
        {
            "inflation_rate": "check that {} is stated in the cycle's time unit",
            "holding_cost": "raise {}",
            "shelf_life": "give {}",
            "max_order_quantity": "give {}",
            "horizon": "give {}",
        },
    ),
    Status.PRICE_VANISHES: _Reason(
        "unbounded",
        "A lower price always earns more, down to zero.",
        {"unit_cost": "raise {}", "min_price": "give {}"},
    ),
    Status.PRICE_ENDLESS: _Reason(
        "unbounded",
        "A higher price always earns more, since demand does not fall fast enough.",
        {"max_price": "give {}", "price": "fix {}", "price_slope": "set {} above 0"},
    ),
    Status.ORDER_FEEDS_ITSELF: _Reason(
        "unbounded",
        "Each unit ordered brings in demand for another, so profit grows without bound.",
        {"max_order_quantity": "give {}", "max_price": "give {}", "demand.per_unit_ordered": "lower {}"},
    ),
    Status.OUT_OF_RANGE: _Reason(
        "out_of_range", f"The answer lies beyond the range of floating point. {_RESCALE}"
    ),
    Status.INACCURATE: _Reason(
        "out_of_range", f"Stock or demand changes too steeply for the answer to be confirmed. {_RESCALE}"
    ),
    Status.TOO_MANY_CASES: _Reason(
        "out_of_range",
        "This combination needs a longer search than one item is allowed.",
        {"cycle_length": "give {}", "price": "give {}", "order_quantity": "give {}"},
    ),
}

RULES_CONFLICT = "No policy keeps all the rules."
"""The detail of an `infeasible` whose cause lies in the purchase rules; `conflicts` can name them."""


def explain(
    problem: Problem, item: int, status: Status, own_name: Callable[[str], str | None]
) -> FreshlotError:
    if status == Status.CYCLE_VANISHES and problem.ordering_cost[item] > 0 and not problem.responsive[item]:
        # An ordering cost does bound the cycle, only further down than the search can reach.
        status = Status.OUT_OF_RANGE
    reason = _why_infeasible(problem, item) if status == Status.INFEASIBLE else _REASONS[status]
    named = {
        own_name(f): action for f, action in reason.remedies.items() if _may_help(problem, item, f, action)
    }
    actions = {name: action.format(name) for name, action in named.items() if name}
    advice = ", or ".join(actions.values())
    detail = f"{reason.cause} {advice[:1].upper()}{advice[1:]}." if advice else reason.cause
    return FreshlotError.blaming(reason.code, detail, *actions)


def _may_help(problem: Problem, item: int, field: str, action: str) -> bool:
    if field in ("min_price", "max_price") and not problem.free_price[item]:
        return False
    if field == "inflation_rate":
        return bool(problem.net_rate[item] < 0)
    return action != "give {}" or not getattr(problem, field)[item]


def _why_infeasible(problem: Problem, item: int) -> _Reason:
    fixed = problem.cycle_length[item]
    shortest = fixed or problem.cycle_multiple[item]
    cycle_field = "cycle_length" if fixed else "cycle_multiple"
    if shortest > problem.end_of_demand[item] * (1 + 1e-12):
        end = problem.end_of_demand[item]
        return _Reason(
            "infeasible",
            f"The demand table ends at {end:.12g}, before a cycle of {shortest:.12g} does.",
            {cycle_field: f"set {{}} to {end:.12g} or less", "demand.rates": "extend {}"},
        )
    if not problem.shortages[item] and shortest > problem.end_of_life[item]:
        end = problem.end_of_life[item]
        return _Reason(
            "infeasible",
            f"The whole lot has spoiled by time {end:.6g}, but stock is needed until {shortest:.12g}.",
            {
                cycle_field: f"set {{}} below {end:.6g}",
                "shortage_cost": "allow shortages with {}",
                "lifetime": "check {}",
            },
        )
    return (
        _negative_demand(problem, item, shortest)
        or _overload(problem, item)
        or _Reason("infeasible", RULES_CONFLICT)
    )


def _demand_at(problem: Problem, item: int, cycle: float, price: float) -> tuple[float, float]:
    """The lowest and the mean rate in a cycle, counting the order's effect only if its size is fixed."""
    items, cycles, prices = np.array([item]), np.array([cycle]), np.array([price])
    factor, shift = problem.price_factor(items, prices), -problem.price_slope[items] * prices
    shift += problem.per_unit_ordered[item] * problem.order_quantity[item]
    mean = Demand(problem, items, cycles, factor, shift).total(ALL, cycles) / cycle
    return float((factor * problem.lowest_rate(items, cycles) + shift)[0]), float(mean[0])


def _negative_demand(problem: Problem, item: int, shortest: float) -> _Reason | None:
    cycle, price = shortest or 1e-100, problem.price[item] or problem.price_range[0][item]
    lowest = _demand_at(problem, item, cycle, price)[0]
    if not lowest < 0:
        return None
    if lowest == -np.inf:
        return _REASONS[Status.OUT_OF_RANGE]
    code: Code = "invalid_request" if problem.cycle_length[item] or not shortest else "infeasible"
    remedies = {
        "demand": "raise {}",
        "demand_growth": "raise {}",
        "demand_trend": "raise {}",
        "demand_curvature": "raise {}",
    }
    last_sale = price + lowest / problem.price_slope[item]
    if 0 < last_sale < np.inf:
        remedies = {
            "price" if problem.price[item] else "min_price": f"set {{}} below {last_sale:.6g}",
            **remedies,
        }
    if shortest and _demand_at(problem, item, 1e-100, price)[0] >= 0:
        remedies["cycle_length" if problem.cycle_length[item] else "cycle_multiple"] = "shorten {}"
    return _Reason(
        code, f"Demand falls below zero in the cycle, to {lowest:.6g}, and is never clipped.", remedies
    )


def _overload(problem: Problem, item: int) -> _Reason | None:
    rate, fixed = problem.production_rate[item], problem.cycle_length[item]
    if not rate:
        return None
    price = problem.price_range[1][item] if problem.free_price[item] else problem.price[item]
    if (fixed or problem.steady[item]) and (mean := _demand_at(problem, item, fixed or 1.0, price)[1]) > rate:
        if mean == np.inf:
            return _REASONS[Status.OUT_OF_RANGE]
        return _Reason(
            "infeasible",
            f"A cycle's demand exceeds what can be made: {mean:.6g} a time unit, against {rate:.6g}.",
            {"production_rate": f"raise {{}} above {mean:.6g}", "demand": "lower {}"},
        )
    if problem.limits_quantity[item] or problem.shelf_life[item] or problem.steady[item]:
        return None
    if not problem.shortages[item]:
        cause = "Every allowed cycle's demand exceeds what can be made in it."
    elif fixed > problem.end_of_life[item]:
        cause = (
            f"The whole lot has spoiled by time {problem.end_of_life[item]:.6g}, and a backlog from "
            "then on cannot be cleared exactly by the end of the cycle."
        )
    else:
        cause = "Demand outruns production late in the cycle, so a backlog cannot be cleared by its end."
    return _Reason("infeasible", cause, {"production_rate": "raise {}"})
