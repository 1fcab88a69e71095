"""Quadratic demand, a decay rate α·t, full backlog and discounting, in a fixed cycle."""

from collections.abc import Sequence

import numpy as np

from freshlot.engine.arrays import Floats, Ints
from freshlot.engine.numerics.line import search_lines
from freshlot.engine.parts.assortment import Assortment
from freshlot.engine.parts.lifetimes import Weibull
from freshlot.engine.parts.patterns import Quadratic
from freshlot.engine.problem import Problem
from freshlot.errors import FreshlotError
from freshlot.models.columns import columns
from freshlot.models.model import Model, Outcome
from freshlot.models.reporting.solutions import Report, bare_solution, by_method, solve_problem
from freshlot_schemas.quadratic_demand import QuadraticDemand

_REPORT = Report("quadratic-demand", QuadraticDemand, {"demand": "base_demand"})
_SCAN = np.linspace(0, 1, 33)


def _problem(requests: Sequence[QuadraticDemand]) -> Problem:
    count = len(requests)
    a, b, c, alpha, inflation, discount = columns(
        requests,
        "base_demand",
        "demand_trend",
        "demand_curvature",
        "decay_growth",
        "inflation_rate",
        "discount_rate",
    ).values()
    return Problem(
        lifetime=Assortment.of(Weibull(np.zeros(count), np.sqrt(2 / alpha), np.full(count, 2.0)), count),
        pattern=Assortment.of(Quadratic(a, b, c), count),
        shortages=np.ones(count, dtype=bool),
        # The paper divides the present value by T itself, so no rate applies between cycles.
        net_rate=discount - inflation,
        may_decline=False,
        **columns(requests, "cycle_length", "holding_cost", "deterioration_cost", "shortage_cost"),
    )


def _exact(requests: Sequence[QuadraticDemand], curve_points: int) -> list[Outcome]:
    return solve_problem(_problem(requests), _REPORT, curve_points)


def _equation_3_10(a: Floats, b: Floats, c: Floats, alpha: Floats, R: Floats, T: Floats) -> list[Floats]:
    """Coefficients of t1⁰ to t1⁹ in the holding, deterioration and shortage brackets, slips and all.

    R is the paper's i − r.
    """
    zero = np.zeros_like(a)
    holding = [
        *(zero, zero, a / 2, b / 3 + R * a / 6),
        c / 4 - a * alpha / 12 + R * b / 8,
        R * (c - a * alpha) / 10 - b * alpha / 60,
        (1 - c * alpha) / 90 - R * b * alpha / 24,
        R / 105 - R * c * alpha / 30 - (R * a * alpha**2 + b * alpha**2) / 48,
        c * alpha / 10 - R * b * alpha**2 / 64,
        R * c * alpha**2 / 80,
    ]
    deterioration = [
        *(zero, zero, zero, a / 6, 3 * b / 8 + R * a / 12),
        7 * (2 * c + a * alpha) / 60 + 4 * R * b / 15,
        b * alpha / 16 + (2 * c + a * alpha) * R / 12,
        c * alpha / 20 + b * alpha * R / 24,
        *(c * alpha * R / 30, zero),
    ]
    shortage = [
        -(a * T**2 / 2 + b * T**3 / 3 + c * T**4 / 12 + R * (a * T**3 / 3 + b * T**4 / 8 + c * T**5 / 15)),
        (2 * a * T + a * R * T**2) / 2,
        (2 * b * T + b * R * T**2 - 2 * a) / 4,
        (2 * c * T - b + c * R * T**2 - a * R) / 6,
        *(-(2 * c + b * R) / 8, -c * R / 10, zero, zero, zero, zero),
    ]
    return [np.array(holding), alpha * np.array(deterioration), -np.array(shortage)]


def _published(requests: Sequence[QuadraticDemand], curve_points: int) -> list[Outcome]:
    problem = _problem(requests)
    a, b, c, alpha = columns(
        requests, "base_demand", "demand_trend", "demand_curvature", "decay_growth"
    ).values()
    cycle = problem.cycle_length
    holding, deterioration, shortage = _equation_3_10(a, b, c, alpha, -problem.net_rate, cycle)
    series = (
        problem.holding_cost * holding
        + problem.deterioration_cost * deterioration
        + problem.shortage_cost * shortage
    )

    def cost_rate(items: Ints, share: Floats) -> Floats:
        return (
            np.polynomial.polynomial.polyval(share * cycle[items], series[:, items], tensor=False)[None]
            / cycle[items]
        )

    every = np.arange(problem.size)
    share = search_lines(cost_rate, np.tile(_SCAN, (problem.size, 1))).x
    t = share * cycle
    # Equations 3.5 and 3.4.
    stock = (
        a * t + b / 2 * t**2 + (2 * c + a * alpha) / 6 * t**3 + b * alpha / 8 * t**4 + c * alpha / 10 * t**5
    )
    backlog = a * (cycle - t) + b / 2 * (cycle**2 - t**2) + c / 3 * (cycle**3 - t**3)
    rows = np.array([stock + backlog, cycle, t, stock, cost_rate(every, share)[0]]).T.tolist()
    names = ("order_quantity", "cycle_length", "stockout_time", "max_stock")
    return [
        exact
        if isinstance(exact, FreshlotError) and exact.code == "invalid_request"
        else bare_solution(_REPORT.model, dict(zip(names, row[:-1], strict=True)), row[-1])
        for exact, row in zip(solve_problem(problem, _REPORT, 0), rows, strict=True)
    ]


MODEL = Model(
    name=_REPORT.model,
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
