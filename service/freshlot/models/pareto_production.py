"""Production at a finite rate in a fixed cycle, a generalized Pareto lifetime and power-pattern demand."""

from collections.abc import Sequence

import numpy as np

from freshlot.engine.parts.assortment import Assortment
from freshlot.engine.parts.lifetimes import GeneralizedPareto
from freshlot.engine.parts.patterns import Power
from freshlot.engine.problem import Problem
from freshlot.errors import FreshlotError
from freshlot.models.columns import columns
from freshlot.models.model import Model, Outcome
from freshlot.models.production_series import Series
from freshlot.models.reporting.solutions import Report, bare_solution, by_method, solve_problem
from freshlot_schemas.pareto_production import ParetoProduction

_REPORT = Report(
    "pareto-production",
    ParetoProduction,
    {"demand": "demand_size", "ordering_cost": "setup_cost", "lifetime": "lifetime_shape"},
)


def _exact(requests: Sequence[ParetoProduction], curve_points: int) -> list[Outcome]:
    count = len(requests)
    scale, shape, size, weight, index, base, setup_cost = columns(
        requests,
        *("lifetime_scale", "lifetime_shape", "demand_size", "demand_weight", "demand_index", "base_demand"),
        "setup_cost",
    ).values()
    given = columns(
        requests,
        "production_rate",
        "cycle_length",
        "unit_cost",
        "holding_cost",
        "shortage_cost",
        "price_slope",
        "price",
    )
    problem = Problem(
        lifetime=Assortment.of(GeneralizedPareto(np.zeros(count), scale, shape), count),
        pattern=Assortment.of(Power(weight * size / given["cycle_length"], index, base), count),
        ordering_cost=setup_cost,
        shortages=given["shortage_cost"] > 0,
        may_decline=False,
        **given,
    )
    return solve_problem(problem, _REPORT, curve_points)


def _published(requests: Sequence[ParetoProduction], curve_points: int) -> list[Outcome]:
    a, c, k, cycle, n, setup, unit_cost, h, pi, size, weight = columns(
        requests,
        *(
            "lifetime_scale",
            "lifetime_shape",
            "production_rate",
            "cycle_length",
            "demand_index",
            "setup_cost",
        ),
        *("unit_cost", "holding_cost", "shortage_cost", "demand_size", "demand_weight"),
    ).values()
    series = Series(a, c, k, cycle, size * weight, n, setup, unit_cost, h, pi)
    stop, stockout, restart = series.schedule()
    table = np.array(
        [
            k * (stop + cycle - restart),
            cycle,
            stockout,
            stop,
            restart,
            series.cost_rate(stop, stockout, restart),
        ]
    )
    names = [
        "order_quantity",
        "cycle_length",
        "stockout_time",
        "production_stop_time",
        "production_restart_time",
    ]
    detail = (
        "The paper's equations have no root with stop ≤ stock-out ≤ restart ≤ cycle_length for these inputs. "
        "Use method exact."
    )
    in_order = (stop <= stockout) & (stockout <= restart) & (restart <= cycle)
    return [
        bare_solution(
            _REPORT.model, dict(zip(names if shortages else names[:-1], row, strict=False)), row[-1]
        )
        if sound
        else FreshlotError.blaming("infeasible", detail, "method")
        for row, sound, shortages in zip(table.T.tolist(), in_order, pi > 0, strict=True)
    ]


MODEL = Model(
    name=_REPORT.model,
    summary="When to stop and restart production, under generalized Pareto decay and power demand.",
    source="Kousar Jaha Begum and P. Devendra (2016), E.P.Q model for deteriorating items with generalizes "
    "Pareto decay having selling price and time dependent demand",
    schema=ParetoProduction,
    example={
        "lifetime_scale": 100,
        "lifetime_shape": 0.2,
        "production_rate": 5,
        "cycle_length": 400,
        "demand_size": 550,
        "demand_index": 5,
        "setup_cost": 1200,
        "unit_cost": 3,
        "holding_cost": 0.5,
        "shortage_cost": 0.6,
    },
    solver=by_method(
        _exact,
        _published,
        "The paper cuts off its series and treats the stop, stock-out and restart times as "
        "independent, so this schedule does not balance: it can run short, and cost far more than is "
        "shown.",
    ),
)
