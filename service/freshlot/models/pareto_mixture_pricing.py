"""A mixture of two Pareto lifetimes and demand a − b·price, for the most profit."""

from freshlot.cycle.item import Costs, Item, Response, Rules, Shortages
from freshlot.cycle.patience import EVERYBODY_WAITS
from freshlot.cycle.patterns import Constant
from freshlot.cycle.verdict import Failure
from freshlot.lifetimes.laws import ParetoMixture
from freshlot.models.model import Model, SolutionData
from freshlot.models.paper import Paper, by_method
from freshlot_schemas.pareto_mixture_pricing import ParetoMixturePricing

_PAPER = Paper("pareto-mixture-pricing", ParetoMixturePricing, {"demand": "base_demand"})


def _solve(request: ParetoMixturePricing, curve_points: int) -> SolutionData:
    item = Item(
        ParetoMixture(request.fresh_period, request.shape_1, request.shape_2, request.mix_weight),
        Constant(request.base_demand),
        Costs(
            ordering_cost=request.ordering_cost,
            unit_cost=request.unit_cost,
            holding_cost=request.holding_cost,
        ),
        Rules(vars(request)),
        response=Response(price_slope=request.price_slope),
        shortages=Shortages(EVERYBODY_WAITS, request.shortage_cost) if request.shortage_cost else None,
    )
    if not (request.price_slope or request.price):
        raise _PAPER.error(item, Failure.PRICE_ENDLESS)
    return _PAPER.solution(item, curve_points)


MODEL = Model(
    name=_PAPER.name,
    summary="A mixture of two Pareto lifetimes, and the price, cycle and backlog that earn the most.",
    source="G. Vijayalakshmi, K. Srinivasa Rao and K. Nirupama Devi (2014), Inventory model for "
    "deteriorating items having two component mixture of Pareto lifetime and selling price "
    "dependent demand",
    schema=ParetoMixturePricing,
    example={
        "fresh_period": 4,
        "shape_1": 4,
        "shape_2": 3,
        "mix_weight": 0.4,
        "base_demand": 100,
        "price_slope": 0.5,
        "ordering_cost": 200,
        "unit_cost": 5,
        "holding_cost": 0.03,
        "shortage_cost": 0.5,
    },
    # This paper's arithmetic is exact.
    solver=by_method(_solve, _solve, None),
)
