"""Any parts, combined, under purchase rules."""

from collections.abc import Sequence

import numpy as np

from freshlot.engine.arrays import padded
from freshlot.engine.parts.lifetimes import LAWS
from freshlot.engine.parts.patterns import PATTERNS
from freshlot.engine.problem import Problem
from freshlot.engine.search.verdict import Status
from freshlot.engine.solve import Results, solve
from freshlot.errors import FreshlotError
from freshlot.models.columns import columns, parts_from, patience_from
from freshlot.models.model import Model, Outcome
from freshlot.models.reporting.conflicts import name_conflicts
from freshlot.models.reporting.curves import reorder_points
from freshlot.models.reporting.failures import RULES_CONFLICT
from freshlot.models.reporting.near_limits import settle_near_limits
from freshlot.models.reporting.solutions import Report, outcomes_of
from freshlot.models.reporting.warnings import warning
from freshlot.models.request_notes import add_request_notes
from freshlot.models.time_conversion import in_answer_unit
from freshlot_schemas.demand import Demand
from freshlot_schemas.general import General
from freshlot_schemas.lifetime import Lifetime

_REPORT = Report("general", General)
_NO_DECAY = Lifetime()
_REORDER_BY_TIME = (
    "The order falls due while the shelf is empty and nobody waits, so the stock position reaches "
    "reorder_point too early. Order by the clock, once every cycle_length."
)

_NUMBERS = (
    *("ordering_cost", "unit_cost", "holding_cost", "holding_rate", "deterioration_cost"),
    *("shortage_cost", "lost_sale_cost", "backlog_decay", "discount_rate", "inflation_rate"),
    *("horizon", "min_price", "max_price", "production_rate", "shelf_life", "max_stock"),
    *("min_order_quantity", "max_order_quantity", "order_multiple", "cycle_multiple"),
    *("cycle_length", "order_quantity", "price"),
)


def _pattern_name(demand: Demand) -> str:
    return f"{demand.ramp_form or 'exponential'}_ramp" if demand.type == "ramp" else demand.type


def _problem(requests: Sequence[General]) -> Problem:
    lifetimes = [request.lifetime or _NO_DECAY for request in requests]
    demands = [request.demand for request in requests]
    breaks = [request.sorted_price_breaks() if request.price_breaks else () for request in requests]
    numbers = columns(requests, *_NUMBERS)
    numbers["unit_cost"] = np.array([request.base_unit_cost() for request in requests], dtype=float)
    net_rate = numbers.pop("discount_rate") - numbers.pop("inflation_rate")
    shortages = numbers["shortage_cost"] + numbers["lost_sale_cost"] > 0
    never_waiting = np.zeros(len(requests))
    never_waiting[shortages] = [
        1 - requests[item].waiting_fraction() for item in shortages.nonzero()[0].tolist()
    ]
    return Problem(
        lifetime=parts_from(LAWS, [lifetime.type for lifetime in lifetimes], lifetimes),
        pattern=parts_from(PATTERNS, map(_pattern_name, demands), demands),
        patience=patience_from([request.backlog_form or "exponential" for request in requests]),
        shortages=shortages,
        never_waiting=never_waiting,
        net_rate=net_rate,
        net_rate_between_cycles=net_rate,
        break_quantities=padded([[step.quantity for step in steps] for steps in breaks], np.inf),
        break_costs=padded([[step.unit_cost for step in steps] for steps in breaks], 0.0),
        incremental=np.array([request.price_break_form == "incremental" for request in requests]),
        **columns(demands, "price_slope", "price_elasticity", "reference_price", "per_unit_ordered"),
        **numbers,
    )


def _solve(requests: Sequence[General], curve_points: int) -> list[Outcome]:
    outcomes: dict[int, Outcome] = {}
    converted: dict[int, General] = {}
    for item, request in enumerate(requests):
        try:
            converted[item] = in_answer_unit(request)
        except FreshlotError as error:
            outcomes[item] = error
    if converted:
        outcomes |= zip(converted, _solve_in_one_unit(list(converted.values()), curve_points), strict=True)
    for item, outcome in outcomes.items():
        if isinstance(outcome, dict):
            add_request_notes(outcome, requests[item])
    return [outcomes[item] for item in range(len(requests))]


def _solve_in_one_unit(requests: Sequence[General], curve_points: int) -> list[Outcome]:
    problem = _problem(requests)
    results = solve(problem)
    inelastic = (problem.price_elasticity > 0) & (problem.price_elasticity <= 1)
    results.status[inelastic & problem.free_price & (problem.max_price <= 0)] = Status.PRICE_ENDLESS
    settle_near_limits(requests, results, _problem)
    outcomes = outcomes_of(results, _REPORT, curve_points)
    _add_reorder_points(requests, results, outcomes)
    conflicting = [
        item
        for item in (results.status == Status.INFEASIBLE).nonzero()[0].tolist()
        if str(outcomes[item]) == RULES_CONFLICT
    ]
    for item, error in zip(
        conflicting, name_conflicts([requests[item] for item in conflicting], _problem), strict=True
    ):
        outcomes[item] = error
    return outcomes


def _add_reorder_points(requests: Sequence[General], results: Results, outcomes: list[Outcome]) -> None:
    lead_times = np.array([request.lead_time for request in requests], dtype=float)
    wanted = (lead_times >= 0) & (results.status == Status.SOLVED) & (results.problem.production_rate <= 0)
    items = wanted.nonzero()[0]
    if not len(items):
        return
    points, level = reorder_points(results, items, lead_times[items])
    for item, point, unseen in zip(items.tolist(), points.tolist(), level.tolist(), strict=True):
        solution = outcomes[item]
        if isinstance(solution, dict) and abs(point) < np.inf:
            solution["policy"]["reorder_point"] = point
            if unseen:
                solution["warnings"].append(warning("reorder_by_time", _REORDER_BY_TIME))
        else:
            detail = "lead_time spans too many cycles for a reorder point. State it in the cycle's time unit."
            outcomes[item] = FreshlotError.blaming("out_of_range", detail, "lead_time")


MODEL = Model(
    name=_REPORT.model,
    summary="Any lifetime, demand, shortage and supply, under shelf life, packs, minimums and price breaks.",
    source="The parts of the five papers, combined.",
    schema=General,
    example={
        "demand": {"type": "constant", "rate": 40},
        "lifetime": {"type": "weibull", "scale": 20, "shape": 2, "fresh_period": 3},
        "ordering_cost": 50,
        "unit_cost": 2,
        "holding_rate": 0.002,
        "shelf_life": 14,
        "order_multiple": 12,
        "min_order_quantity": 48,
        "lead_time": 2,
    },
    solver=_solve,
)
