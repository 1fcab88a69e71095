"""From a `general` request, in one unit of time, to the solver's item."""

from typing import Final

from freshlot.cycle.item import NO_RESPONSE, Costs, Item, PriceBreaks, Response, Rules, Shortages
from freshlot.cycle.money import TimeValue
from freshlot.cycle.patience import BACKLOG_FORMS
from freshlot.cycle.patterns import RAMP_FORMS, Constant, Pattern, Power, Quadratic, RateTable
from freshlot.lifetimes.laws import LAWS, Law, NoDecay
from freshlot_schemas.demand import Demand
from freshlot_schemas.general import General
from freshlot_schemas.lifetime import LIFETIME_FIELDS, Lifetime

_NO_DECAY: Final = NoDecay()


def item_of(request: General) -> Item:
    demand = request.demand
    return Item(
        _NO_DECAY if request.lifetime is None else law_of(request.lifetime),
        _pattern(demand),
        Costs(
            ordering_cost=request.ordering_cost,
            unit_cost=request.base_unit_cost(),
            holding_cost=request.holding_cost,
            holding_rate=request.holding_rate,
            deterioration_cost=request.deterioration_cost,
        ),
        Rules(request.__dict__),
        response=_response(demand),
        shortages=_shortages(request) if request.allows_shortages() else None,
        time_value=TimeValue(request.discount_rate - request.inflation_rate),
        price_breaks=_price_breaks(request) if request.price_breaks else None,
    )


def law_of(lifetime: Lifetime) -> Law:
    given = lifetime.__dict__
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
        case _:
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
