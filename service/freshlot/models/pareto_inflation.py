"""Generalized Pareto lifetime, demand α + β·Q, and prices that rise from cycle to cycle."""

from freshlot.cycle.item import Costs, Item, Response, Rules
from freshlot.cycle.money import StepwiseInflation, TimeValue, TwoTermInflation
from freshlot.cycle.patterns import Constant
from freshlot.errors import FreshlotError
from freshlot.lifetimes.laws import GeneralizedPareto
from freshlot.models.model import Model, SolutionData
from freshlot.models.paper import Paper, by_method
from freshlot_schemas.pareto_inflation import ParetoInflation

_PAPER = Paper(
    "pareto-inflation",
    ParetoInflation,
    {
        "demand": "base_demand",
        "holding_cost": "holding_rate",
        "demand.per_unit_ordered": "demand_per_unit_ordered",
    },
)


def _item(request: ParetoInflation, rules: Rules, inflation: TimeValue) -> Item:
    return Item(
        GeneralizedPareto(0.0, request.lifetime_scale, request.lifetime_shape),
        Constant(request.base_demand),
        Costs(
            ordering_cost=request.ordering_cost,
            unit_cost=request.unit_cost,
            holding_rate=request.holding_rate,
        ),
        rules,
        response=Response(per_unit_ordered=request.demand_per_unit_ordered),
        time_value=inflation,
    )


def _exact(request: ParetoInflation, curve_points: int) -> SolutionData:
    item = _item(request, Rules(vars(request)), StepwiseInflation(request.inflation_rate))
    return _PAPER.solution(item, curve_points)


def _published(request: ParetoInflation, curve_points: int) -> SolutionData:
    if request.inflation_rate * request.horizon <= -2:
        detail = (
            "The paper's series for inflation turns negative at this deflation and horizon. Use method exact."
        )
        raise FreshlotError.blaming("out_of_range", detail, "inflation_rate")
    rules = Rules(vars(request), fractional_orders=True)
    return _PAPER.solution(_item(request, rules, TwoTermInflation(request.inflation_rate)), curve_points)


MODEL = Model(
    name=_PAPER.name,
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
