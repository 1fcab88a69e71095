"""Any parts, combined, under purchase rules."""

from functools import partial

from freshlot.cycle.conflicts import conflicting_rules
from freshlot.cycle.item import NO_RESPONSE, Costs, Item, PriceBreaks, Response, Rules, Shortages
from freshlot.cycle.money import TimeValue
from freshlot.cycle.patience import BACKLOG_FORMS
from freshlot.cycle.patterns import RAMP_FORMS, Constant, Pattern, Power, Quadratic, RateTable
from freshlot.cycle.solve import solve
from freshlot.cycle.verdict import Failure
from freshlot.errors import FreshlotError
from freshlot.lifetimes.laws import LAWS, Law
from freshlot.models.defaults import inapplicable_in_general
from freshlot.models.model import ORDINARY_MICROSECONDS, Model, SolutionData
from freshlot.models.reporting.conflicts import explain_conflict
from freshlot.models.reporting.curves import add_reorder_point
from freshlot.models.reporting.failures import explain, rules_are_the_cause
from freshlot.models.reporting.solutions import solution_of
from freshlot.models.request_notes import add_request_notes
from freshlot.models.time_conversion import in_answer_unit, in_stated_unit
from freshlot_schemas.demand import Demand
from freshlot_schemas.general import General
from freshlot_schemas.lifetime import LIFETIME_FIELDS, Lifetime

_NAME = "general"
_NO_DECAY = Lifetime()


def _solve(stated: General, curve_points: int) -> SolutionData:
    request = in_answer_unit(stated)
    item = _item(request)
    optimum = solve(item)
    if isinstance(optimum, Failure):
        raise _error(stated, item, optimum)
    solution = solution_of(optimum, _NAME, curve_points)
    if request.lead_time is not None and not request.production_rate:
        add_reorder_point(solution, optimum, request.lead_time)
    add_request_notes(solution, stated)
    return solution


def _error(stated: General, item: Item, failure: Failure) -> FreshlotError:
    as_stated = partial(in_stated_unit, stated)
    if failure is Failure.INFEASIBLE and rules_are_the_cause(item):
        return explain_conflict(item, conflicting_rules(item), as_stated)
    return explain(item, failure, _own_name, as_stated)


def _own_name(field: str) -> str | None:
    return field if field.partition(".")[0] in General.model_fields else None


def _item(request: General) -> Item:
    demand = request.demand
    return Item(
        law_of(request.lifetime or _NO_DECAY),
        _pattern(demand),
        Costs(
            ordering_cost=request.ordering_cost,
            unit_cost=request.base_unit_cost(),
            holding_cost=request.holding_cost,
            holding_rate=request.holding_rate,
            deterioration_cost=request.deterioration_cost,
        ),
        Rules(vars(request)),
        response=_response(demand),
        shortages=_shortages(request) if request.allows_shortages() else None,
        time_value=TimeValue(request.discount_rate - request.inflation_rate),
        price_breaks=_price_breaks(request) if request.price_breaks else None,
    )


def law_of(lifetime: Lifetime) -> Law:
    given = vars(lifetime)
    return LAWS[lifetime.type](**{name: given[name] or 0.0 for name in LIFETIME_FIELDS[lifetime.type]})


def _pattern(demand: Demand) -> Pattern:
    rate = demand.rate or 0.0
    match demand.type:
        case "constant":
            return Constant(rate)
        case "quadratic":
            return Quadratic(rate, demand.trend or 0.0, demand.curvature or 0.0)
        case "ramp":
            return RAMP_FORMS[demand.ramp_form or "exponential"](
                rate, demand.growth or 0.0, demand.ramp_end or 0.0
            )
        case "power":
            return Power(rate, demand.index or 1.0)
        case "table":
            return RateTable(demand.period or 0.0, demand.rates or [])


def _response(demand: Demand) -> Response:
    if not (demand.price_slope or demand.price_elasticity or demand.per_unit_ordered):
        return NO_RESPONSE
    return Response(
        price_slope=demand.price_slope or 0.0,
        price_elasticity=demand.price_elasticity or 0.0,
        reference_price=demand.reference_price or 1.0,
        per_unit_ordered=demand.per_unit_ordered or 0.0,
    )


def _shortages(request: General) -> Shortages:
    form = BACKLOG_FORMS[request.backlog_form or "exponential"]
    patience = form(request.waiting_fraction(), request.backlog_decay or 0.0)
    return Shortages(patience, request.shortage_cost or 0.0, request.lost_sale_cost or 0.0)


def _price_breaks(request: General) -> PriceBreaks | None:
    steps = [(step.quantity, step.unit_cost) for step in request.sorted_price_breaks()]
    return PriceBreaks(steps, incremental=request.price_break_form == "incremental") if steps else None


def _microseconds(request: General) -> float:
    """By the searches that nest."""
    times = 2 if request.demand_responds_to_price() and not request.price else 1
    if request.production_rate:
        times *= 15 if request.allows_shortages() else 3
    if request.allows_shortages() and (request.order_multiple or request.price_breaks):
        times *= 2 if request.demand.type == "constant" and not request.loses_sales() else 10
    if request.loses_sales():
        times *= 4
    table = len(request.demand.rates or ()) + len((request.lifetime and request.lifetime.ages) or ())
    return ORDINARY_MICROSECONDS * times * max(1, table / 4)


def _fresh_period(request: General) -> float:
    return (in_answer_unit(request).lifetime or _NO_DECAY).fresh_period or 0.0


MODEL = Model(
    name=_NAME,
    summary="Any lifetime, demand, shortage and supply, under shelf life, packs, minimums and price breaks.",
    source="The parts of the five papers, combined.",
    schema=General,
    example={
        "demand": {"type": "constant", "rate": 40},
        "lifetime": {"type": "weibull", "scale": 20, "shape": 2, "fresh_period": 3},
        "ordering_cost": 50,
        "unit_cost": 2,
        "holding_rate": 0.002,
        "shelf_life": 14,
        "order_multiple": 12,
        "min_order_quantity": 48,
        "lead_time": 2,
    },
    solver=_solve,
    microseconds=_microseconds,
    inapplicable=inapplicable_in_general,
    fresh_period=_fresh_period,
)
