"""A mixture of two Pareto lifetimes and demand a − b·price, for the most profit."""

from collections.abc import Sequence

from freshlot.engine.parts.assortment import Assortment
from freshlot.engine.parts.lifetimes import ParetoMixture
from freshlot.engine.parts.patterns import Constant
from freshlot.engine.problem import Problem
from freshlot.engine.search.verdict import Status
from freshlot.engine.solve import solve
from freshlot.models.columns import columns
from freshlot.models.model import Model, Outcome
from freshlot.models.reporting.solutions import Report, by_method, outcomes_of
from freshlot_schemas.pareto_mixture_pricing import ParetoMixturePricing

_REPORT = Report("pareto-mixture-pricing", ParetoMixturePricing, {"demand": "base_demand"})


def _solve(requests: Sequence[ParetoMixturePricing], curve_points: int) -> list[Outcome]:
    count = len(requests)
    law = ParetoMixture(**columns(requests, "fresh_period", "shape_1", "shape_2", "mix_weight"))
    given = columns(
        requests,
        "base_demand",
        "price_slope",
        "ordering_cost",
        "unit_cost",
        "holding_cost",
        "shortage_cost",
        "price",
    )
    problem = Problem(
        lifetime=Assortment.of(law, count),
        pattern=Assortment.of(Constant(given.pop("base_demand")), count),
        shortages=given["shortage_cost"] > 0,
        **given,
    )
    results = solve(problem)
    results.status[problem.price_slope + problem.price <= 0] = Status.PRICE_ENDLESS
    return outcomes_of(results, _REPORT, curve_points)


MODEL = Model(
    name=_REPORT.model,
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
