"""Quadratic demand, a decay rate α·t, full backlog and discounting, in a fixed cycle."""

from freshlot.cycle.item import Costs, Item, Rules, Shortages
from freshlot.cycle.money import PlainAverage
from freshlot.cycle.patience import EVERYBODY_WAITS
from freshlot.cycle.patterns import Quadratic
from freshlot.cycle.search.ranges import end_of_demand
from freshlot.cycle.verdict import Failure
from freshlot.lifetimes.laws import AlphaWeibull
from freshlot.models.model import Model, SolutionData
from freshlot.models.paper import Paper, by_method
from freshlot.models.reporting.solutions import bare_solution
from freshlot.numerics.polynomial import lowest_point
from freshlot_schemas.quadratic_demand import QuadraticDemand

_PAPER = Paper("quadratic-demand", QuadraticDemand, {"demand": "base_demand"})


def _item(request: QuadraticDemand) -> Item:
    return Item(
        AlphaWeibull(0.0, request.decay_growth / 2, 2.0),
        Quadratic(request.base_demand, request.demand_trend, request.demand_curvature),
        Costs(holding_cost=request.holding_cost, deterioration_cost=request.deterioration_cost),
        Rules(vars(request)),
        shortages=Shortages(EVERYBODY_WAITS, request.shortage_cost),
        time_value=PlainAverage(request.discount_rate - request.inflation_rate),
        may_decline=False,
    )


def _exact(request: QuadraticDemand, curve_points: int) -> SolutionData:
    return _PAPER.solution(_item(request), curve_points)


def _equation_3_10(a: float, b: float, c: float, alpha: float, R: float, T: float) -> list[list[float]]:
    """Coefficients of t1⁰ to t1⁹ in the holding, deterioration and shortage brackets, slips and all.

    R is the paper's i − r.
    """
    holding = [
        *(0.0, 0.0, a / 2, b / 3 + R * a / 6),
        c / 4 - a * alpha / 12 + R * b / 8,
        R * (c - a * alpha) / 10 - b * alpha / 60,
        (1 - c * alpha) / 90 - R * b * alpha / 24,
        R / 105 - R * c * alpha / 30 - (R * a * alpha**2 + b * alpha**2) / 48,
        c * alpha / 10 - R * b * alpha**2 / 64,
        R * c * alpha**2 / 80,
    ]
    deterioration = [
        *(0.0, 0.0, 0.0, a / 6, 3 * b / 8 + R * a / 12),
        7 * (2 * c + a * alpha) / 60 + 4 * R * b / 15,
        b * alpha / 16 + (2 * c + a * alpha) * R / 12,
        c * alpha / 20 + b * alpha * R / 24,
        *(c * alpha * R / 30, 0.0),
    ]
    shortage = [
        -(a * T**2 / 2 + b * T**3 / 3 + c * T**4 / 12 + R * (a * T**3 / 3 + b * T**4 / 8 + c * T**5 / 15)),
        (2 * a * T + a * R * T**2) / 2,
        (2 * b * T + b * R * T**2 - 2 * a) / 4,
        (2 * c * T - b + c * R * T**2 - a * R) / 6,
        *(-(2 * c + b * R) / 8, -c * R / 10, 0.0, 0.0, 0.0, 0.0),
    ]
    return [holding, [alpha * term for term in deterioration], [-term for term in shortage]]


def _published(request: QuadraticDemand, curve_points: int) -> SolutionData:
    a, b, c, alpha = request.base_demand, request.demand_trend, request.demand_curvature, request.decay_growth
    item, cycle = _item(request), request.cycle_length
    if end_of_demand(item) * (1 + 1e-11) < cycle:
        raise _PAPER.error(item, Failure.INFEASIBLE)
    if not (a or b or c):
        raise _PAPER.error(item, Failure.NO_DEMAND)
    brackets = _equation_3_10(a, b, c, alpha, request.inflation_rate - request.discount_rate, cycle)
    series = [
        request.holding_cost * held + request.deterioration_cost * wasted + request.shortage_cost * waited
        for held, wasted, waited in zip(*brackets, strict=True)
    ]
    t, cost = lowest_point(series, cycle)
    # Equations 3.5 and 3.4.
    stock = (
        a * t + b / 2 * t**2 + (2 * c + a * alpha) / 6 * t**3 + b * alpha / 8 * t**4 + c * alpha / 10 * t**5
    )
    backlog = a * (cycle - t) + b / 2 * (cycle**2 - t**2) + c / 3 * (cycle**3 - t**3)
    policy = {
        "order_quantity": stock + backlog,
        "cycle_length": cycle,
        "stockout_time": t,
        "max_stock": stock,
    }
    return bare_solution(_PAPER.name, policy, cost / cycle)


MODEL = Model(
    name=_PAPER.name,
    summary="Quadratic demand, decay that grows with time, full backlog, inflation and discounting.",
    source="U. K. Misra, L. K. Raju, Srichandan Mishra and G. Misra (2012), An inventory model with "
    "quadratic demand pattern and deterioration with shortages under the influence of inflation",
    schema=QuadraticDemand,
    example={
        "base_demand": 0.5,
        "demand_trend": 0.12,
        "demand_curvature": 0.04,
        "decay_growth": 0.01,
        "cycle_length": 1,
        "inflation_rate": 0.05,
        "discount_rate": 0.12,
        "holding_cost": 40,
        "deterioration_cost": 70,
        "shortage_cost": 100,
    },
    solver=by_method(
        _exact,
        _published,
        "The paper minimises a cut-off series with slips in it, so its cost and stock-out time are off.",
    ),
)
