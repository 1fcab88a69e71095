"""Production at a finite rate in a fixed cycle, a generalized Pareto lifetime and power-pattern demand."""

from freshlot.cycle.item import Costs, Item, Response, Rules, Shortages
from freshlot.cycle.patience import EVERYBODY_WAITS
from freshlot.cycle.patterns import Power
from freshlot.errors import FreshlotError
from freshlot.lifetimes.laws import GeneralizedPareto
from freshlot.models.model import ORDINARY_MICROSECONDS, Model, SolutionData
from freshlot.models.paper import Paper, by_method
from freshlot.models.production_series import Series
from freshlot.models.reporting.solutions import bare_solution
from freshlot.models.solvable import Data
from freshlot_schemas.pareto_production import ParetoProduction

_PAPER = Paper(
    "pareto-production",
    ParetoProduction,
    {"demand": "demand_size", "ordering_cost": "setup_cost", "lifetime": "lifetime_shape"},
)


def _exact(request: ParetoProduction, curve_points: int) -> SolutionData:
    item = Item(
        GeneralizedPareto(0.0, request.lifetime_scale, request.lifetime_shape),
        Power(request.demand_weight * request.demand_size / request.cycle_length, request.demand_index),
        Costs(
            ordering_cost=request.setup_cost, unit_cost=request.unit_cost, holding_cost=request.holding_cost
        ),
        Rules(vars(request)),
        response=Response(price_slope=request.price_slope, base=request.base_demand),
        shortages=Shortages(EVERYBODY_WAITS, request.shortage_cost) if request.shortage_cost else None,
        may_decline=False,
    )
    return _PAPER.solution(item, curve_points)


def _published(request: ParetoProduction, curve_points: int) -> SolutionData:
    series = Series(
        a=request.lifetime_scale,
        c=request.lifetime_shape,
        k=request.production_rate,
        T=request.cycle_length,
        r=request.demand_size * request.demand_weight,
        n=request.demand_index,
        A=request.setup_cost,
        C=request.unit_cost,
        h=request.holding_cost,
        pi=request.shortage_cost or 0.0,
    )
    schedule = series.schedule()
    if schedule is None:
        detail = (
            "The paper's equations have no root with stop ≤ stock-out ≤ restart ≤ cycle_length for these "
            "inputs. Use method exact."
        )
        raise FreshlotError.blaming("infeasible", detail, "method")
    stop, stockout, restart = schedule
    policy = {
        "order_quantity": request.production_rate * (stop + request.cycle_length - restart),
        "cycle_length": request.cycle_length,
        "stockout_time": stockout,
        "production_stop_time": stop,
    }
    if request.shortage_cost:
        policy["production_restart_time"] = restart
    return bare_solution(_PAPER.name, policy, series.cost_rate(stop, stockout, restart))


def _microseconds(request: ParetoProduction) -> float:
    return ORDINARY_MICROSECONDS * (15 if request.price_slope and not request.price else 1.2)


def _inapplicable(filled: Data, item: Data) -> tuple[str, ...]:
    return ("base_demand", "price_slope", "price") if item.get("method") == "published" else ()


MODEL = Model(
    name=_PAPER.name,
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
    microseconds=_microseconds,
    inapplicable=_inapplicable,
    solver=by_method(
        _exact,
        _published,
        "The paper cuts off its series and treats the stop, stock-out and restart times as "
        "independent, so this schedule does not balance: it can run short, and cost far more than is "
        "shown.",
    ),
)
