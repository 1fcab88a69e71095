"""Weibull decay after a fresh period, ramp demand, partial backlog and discounting, in a fixed cycle."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from freshlot.engine.arrays import Floats, Ints
from freshlot.engine.parts.assortment import Assortment
from freshlot.engine.parts.lifetimes import Law
from freshlot.engine.parts.patterns import ExponentialRamp, LinearRamp, Pattern
from freshlot.engine.problem import Problem
from freshlot.models.columns import assorted, columns, patience_from
from freshlot.models.model import Model, Outcome
from freshlot.models.reporting.solutions import Report, by_method, solve_problem
from freshlot_schemas.weibull_ramp import WeibullRamp

_REPORT = Report("weibull-ramp", WeibullRamp, {"demand": "initial_demand"}, per_cycle=True)
_RAMPS = {"exponential": ExponentialRamp, "linear": LinearRamp}


@dataclass
class _AlphaWeibull(Law):
    """S = exp(−α·age^β). As a scale, α^(−1/β) would overflow for a small β."""

    log_alpha: Floats
    beta: Floats

    def log_survival_at_age(self, rows: Ints, age: Floats) -> Floats:
        return -np.exp(self.log_alpha[rows] + self.beta[rows] * np.log(age))


def _problem(requests: Sequence[WeibullRamp]) -> Problem:
    count = len(requests)
    given = columns(
        requests,
        *("weibull_alpha", "weibull_beta", "fresh_period", "initial_demand", "demand_growth", "ramp_end"),
        *("backlog_fraction", "discount_rate"),
    )

    def ramp(form: str, items: Ints) -> Pattern:
        return _RAMPS[form](
            given["initial_demand"][items], given["demand_growth"][items], given["ramp_end"][items]
        )

    law = _AlphaWeibull(given["fresh_period"], np.log(given["weibull_alpha"]), given["weibull_beta"])
    return Problem(
        lifetime=Assortment.of(law, count),
        pattern=assorted([request.ramp_form for request in requests], ramp),
        patience=patience_from([request.backlog_form for request in requests]),
        shortages=np.ones(count, dtype=bool),
        never_waiting=1 - given["backlog_fraction"],
        net_rate=given["discount_rate"],
        may_decline=False,
        **columns(
            requests,
            *("backlog_decay", "cycle_length", "ordering_cost"),
            *("holding_cost", "deterioration_cost", "shortage_cost", "lost_sale_cost"),
        ),
    )


def _exact(requests: Sequence[WeibullRamp], curve_points: int) -> list[Outcome]:
    return solve_problem(_problem(requests), _REPORT, curve_points)


def _published(requests: Sequence[WeibullRamp], curve_points: int) -> list[Outcome]:
    return solve_problem(replace(_problem(requests), waste_dated_at_sale=True), _REPORT, curve_points)


MODEL = Model(
    name=_REPORT.model,
    summary="Weibull decay after a fresh period, ramp demand, partial backlog and discounting.",
    source="Dinesh Prasad, S. R. Singh and M. P. Singh, An EOQ model with ramp type demand rate, Weibull "
    "deterioration rate and partial backlogging, under inflation",
    schema=WeibullRamp,
    example={
        "weibull_alpha": 0.01,
        "weibull_beta": 2,
        "fresh_period": 0.3,
        "ramp_end": 0.9,
        "initial_demand": 3,
        "demand_growth": 4.5,
        "backlog_decay": 0.2,
        "cycle_length": 1,
        "holding_cost": 3,
        "deterioration_cost": 5,
        "shortage_cost": 15,
        "lost_sale_cost": 20,
        "discount_rate": 0.2,
    },
    solver=by_method(
        _exact,
        _published,
        "The paper discounts a spoiled unit from the sale that it was bought for, not from when it spoiled.",
    ),
)
