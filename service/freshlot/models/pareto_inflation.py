"""Generalized Pareto lifetime, demand α + β·Q, and prices that rise from cycle to cycle."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from freshlot.engine.arrays import Floats
from freshlot.engine.parts.assortment import Assortment
from freshlot.engine.parts.lifetimes import GeneralizedPareto
from freshlot.engine.parts.patterns import Constant
from freshlot.engine.problem import Problem
from freshlot.errors import FreshlotError
from freshlot.models.columns import columns
from freshlot.models.model import Model, Outcome
from freshlot.models.reporting.solutions import Report, by_method, solve_problem
from freshlot_schemas.pareto_inflation import ParetoInflation

_REPORT = Report(
    "pareto-inflation",
    ParetoInflation,
    {
        "demand": "base_demand",
        "holding_cost": "holding_rate",
        "demand.per_unit_ordered": "demand_per_unit_ordered",
    },
)


def _problem(requests: Sequence[ParetoInflation]) -> Problem:
    count = len(requests)
    given = columns(
        requests,
        "lifetime_scale",
        "lifetime_shape",
        "base_demand",
        "demand_per_unit_ordered",
        "inflation_rate",
    )
    return Problem(
        lifetime=Assortment.of(
            GeneralizedPareto(np.zeros(count), given["lifetime_scale"], given["lifetime_shape"]), count
        ),
        pattern=Assortment.of(Constant(given["base_demand"]), count),
        per_unit_ordered=given["demand_per_unit_ordered"],
        # Prices stand still within a cycle.
        net_rate_between_cycles=-given["inflation_rate"],
        **columns(requests, "ordering_cost", "holding_rate", "unit_cost", "horizon"),
    )


def _exact(requests: Sequence[ParetoInflation], curve_points: int) -> list[Outcome]:
    return solve_problem(_problem(requests), _REPORT, curve_points)


def _two_term_annuity(rate: Floats, time: Floats) -> Floats:
    weight = time - rate * time**2 / 2
    return np.where(weight > 0, weight, np.nan)


def _published(requests: Sequence[ParetoInflation], curve_points: int) -> list[Outcome]:
    exact = _problem(requests)
    problem = replace(
        exact, horizon=np.zeros(exact.size), max_cycle_length=exact.horizon, cycle_weight=_two_term_annuity
    )
    detail = (
        "The paper's series for inflation turns negative at this deflation and horizon. Use method exact."
    )
    breakdown = FreshlotError.blaming("out_of_range", detail, "inflation_rate")
    return [
        outcome if request.inflation_rate * request.horizon > -2 else breakdown
        for request, outcome in zip(requests, solve_problem(problem, _REPORT, curve_points), strict=True)
    ]


MODEL = Model(
    name=_REPORT.model,
    summary="Generalized Pareto lifetime, demand that grows with the order, and inflation over a horizon.",
    source="K. Srinivasa Rao, Kousar Jaha Begum and M. Vivekanada Murty (2007), Optimal ordering policies of "
    "inventory model for deteriorating items having generalized Pareto lifetime",
    schema=ParetoInflation,
    example={
        "lifetime_scale": 105,
        "lifetime_shape": 0.3,
        "inflation_rate": 0.8,
        "ordering_cost": 5,
        "base_demand": 170,
        "demand_per_unit_ordered": 1,
        "holding_rate": 0.2,
        "unit_cost": 1,
        "horizon": 1,
    },
    solver=by_method(
        _exact,
        _published,
        "The paper lets the horizon hold a fractional number of orders, and cuts the series for inflation "
        "after two terms, which understates the cost.",
    ),
)
