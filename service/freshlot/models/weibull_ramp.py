"""Weibull decay after a fresh period, ramp demand, partial backlog and discounting, in a fixed cycle."""

from freshlot.cycle.item import Costs, Item, Rules, Shortages
from freshlot.cycle.money import SingleCycle, TimeValue, WasteDatedAtSale
from freshlot.cycle.patience import BACKLOG_FORMS
from freshlot.cycle.patterns import RAMP_FORMS
from freshlot.lifetimes.laws import AlphaWeibull
from freshlot.models.model import Model, SolutionData
from freshlot.models.paper import Paper, by_method
from freshlot_schemas.weibull_ramp import WeibullRamp

_PAPER = Paper("weibull-ramp", WeibullRamp, {"demand": "initial_demand"})


def _item(request: WeibullRamp, discounting: TimeValue) -> Item:
    patience = BACKLOG_FORMS[request.backlog_form](request.backlog_fraction, request.backlog_decay)
    return Item(
        AlphaWeibull(request.fresh_period, request.weibull_alpha, request.weibull_beta),
        RAMP_FORMS[request.ramp_form](request.initial_demand, request.demand_growth, request.ramp_end),
        Costs(
            ordering_cost=request.ordering_cost,
            holding_cost=request.holding_cost,
            deterioration_cost=request.deterioration_cost,
        ),
        Rules(vars(request)),
        shortages=Shortages(patience, request.shortage_cost, request.lost_sale_cost),
        time_value=discounting,
        may_decline=False,
    )


def _exact(request: WeibullRamp, curve_points: int) -> SolutionData:
    return _PAPER.solution(_item(request, SingleCycle(request.discount_rate)), curve_points)


def _published(request: WeibullRamp, curve_points: int) -> SolutionData:
    return _PAPER.solution(_item(request, WasteDatedAtSale(request.discount_rate)), curve_points)


MODEL = Model(
    name=_PAPER.name,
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
