"""Why an item has no answer, in words that name the cause and the remedy."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from freshlot.cycle.demand import Demand
from freshlot.cycle.item import Item
from freshlot.cycle.search.ranges import price_range
from freshlot.cycle.verdict import Failure
from freshlot.errors import Code, FreshlotError
from freshlot.numerics.floats import INFINITY

AsStated = Callable[[str, float], float]
"""A field's value in the unit of time in which the caller states that field."""


class _Reason(NamedTuple):
    code: Code
    cause: str
    remedies: Mapping[str, str] = {}
    """For each field of `general` that could help, what to do to it; `{}` stands for its name."""


_INSTANT = 1e-100
_RESCALE = "Check the inputs' magnitudes, and that they share one time unit and one currency."

_REASONS = {
    Failure.NO_DEMAND: _Reason("invalid_request", "There is no demand in the cycle.", {"demand": "raise {}"}),
    Failure.NO_PRICE_PAYS: _Reason(
        "unprofitable",
        "No price earns more than the costs.",
        {"unit_cost": "lower {}", "ordering_cost": "lower {}", "price": "fix {} to see the smallest loss"},
    ),
    Failure.NEVER_ORDER: _Reason(
        "unprofitable",
        "No policy does better than never ordering.",
        {
            "lost_sale_cost": "raise {} to what a lost sale really costs",
            "shortage_cost": "raise {}",
            "ordering_cost": "lower {}",
        },
    ),
    Failure.CYCLE_BEFORE_DEMAND: _Reason(
        "unprofitable",
        "The cheapest cycle ends before demand starts, and so would never order.",
        {"cycle_length": "fix {}", "min_order_quantity": "give {}", "price": "give {}"},
    ),
    Failure.CYCLE_VANISHES: _Reason(
        "unbounded",
        "A shorter cycle is always at least as good, down to zero.",
        {"ordering_cost": "set {} above 0", "min_order_quantity": "give {}", "cycle_multiple": "give {}"},
    ),
    Failure.CYCLE_ENDLESS: _Reason(
        "unbounded",
        "A longer cycle is always at least as good, without end.",
        {
            "inflation_rate": "check that {} is stated in the cycle's time unit",
            "holding_cost": "raise {}",
            "shelf_life": "give {}",
            "max_order_quantity": "give {}",
            "horizon": "give {}",
        },
    ),
    Failure.BACKLOG_ENDLESS: _Reason(
        "unbounded",
        "A longer cycle is always at least as good, since keeping customers waiting costs so little.",
        {
            "inflation_rate": "check that {} is stated in the cycle's time unit",
            "shortage_cost": "raise {}",
            "max_order_quantity": "give {}",
            "horizon": "give {}",
        },
    ),
    Failure.PRODUCTION_ENDLESS: _Reason(
        "unbounded",
        "It pays best to sell all that can be made and never stop, so a longer cycle is always better.",
        {
            "cycle_length": "give {}",
            "max_order_quantity": "give {}",
            "horizon": "give {}",
            "price": "give {}",
        },
    ),
    Failure.PRICE_VANISHES: _Reason(
        "unbounded",
        "A lower price always earns more, down to zero.",
        {"unit_cost": "raise {}", "min_price": "give {}"},
    ),
    Failure.PRICE_ENDLESS: _Reason(
        "unbounded",
        "A higher price always earns more, since demand does not fall fast enough.",
        {"max_price": "give {}", "price": "fix {}", "price_slope": "set {} above 0"},
    ),
    Failure.ORDER_FEEDS_ITSELF: _Reason(
        "unbounded",
        "Each unit ordered brings in demand for another, so profit grows without bound.",
        {"max_order_quantity": "give {}", "max_price": "give {}", "demand.per_unit_ordered": "lower {}"},
    ),
    Failure.OUT_OF_RANGE: _Reason(
        "out_of_range", f"The answer lies beyond the range of floating point. {_RESCALE}"
    ),
    Failure.INACCURATE: _Reason(
        "out_of_range", f"Stock or demand changes too steeply for the answer to be confirmed. {_RESCALE}"
    ),
    Failure.TOO_MUCH_EFFORT: _Reason(
        "out_of_range",
        "This combination needs a longer search than one item is allowed.",
        {
            "cycle_multiple": "raise {}",
            "cycle_length": "give {}",
            "price": "give {}",
            "order_quantity": "give {}",
        },
    ),
}

_RULES_CONFLICT = _Reason("infeasible", "No policy keeps all the rules.")


def _unconverted(field: str, value: float) -> float:
    return value


def explain(
    item: Item, failure: Failure, own_name: Callable[[str], str | None], as_stated: AsStated = _unconverted
) -> FreshlotError:
    """`own_name` gives the model's name for a field of `general`, if it has that field."""
    responds = item.responds_to_price or item.response.per_unit_ordered
    if failure is Failure.CYCLE_VANISHES and item.costs.ordering_cost and not responds:
        # An ordering cost does bound the cycle, only further down than the search can reach.
        failure = Failure.OUT_OF_RANGE
    reason = _why_infeasible(item, as_stated) if failure is Failure.INFEASIBLE else _REASONS[failure]
    if failure is Failure.NO_PRICE_PAYS:
        reason = _price_held_down_by_a_lull(item) or reason
    named = {
        own_name(field): action for field, action in reason.remedies.items() if _may_help(item, field, action)
    }
    actions = {name: action.format(name) for name, action in named.items() if name}
    advice = ", or ".join(actions.values())
    detail = f"{reason.cause} {advice[:1].upper()}{advice[1:]}." if advice else reason.cause
    return FreshlotError.blaming(reason.code, detail, *actions)


def rules_are_the_cause(item: Item) -> bool:
    """Whether an infeasible item's demand and lifetime are sound, so that its rules must conflict."""
    return _why_infeasible(item, _unconverted) is _RULES_CONFLICT


def _may_help(item: Item, field: str, action: str) -> bool:
    if field in ("min_price", "max_price") and not item.price_is_free:
        return False
    if field == "inflation_rate":
        return item.time_value.rate < 0
    if field == "cycle_multiple" and action == "raise {}":
        return item.rules.cycle_multiple is not None
    return action != "give {}" or getattr(item.rules, field) is None


def _why_infeasible(item: Item, as_stated: AsStated) -> _Reason:
    cycle_field = "cycle_length" if item.rules.cycle_length else "cycle_multiple"
    shortest = item.rules.shortest_cycle
    if shortest > item.pattern.end * (1 + 1e-12):
        end, needed = as_stated(cycle_field, item.pattern.end), as_stated(cycle_field, shortest)
        return _Reason(
            "infeasible",
            f"The demand table ends at {end:.12g}, before a cycle of {needed:.12g} does.",
            {cycle_field: f"set {{}} to {end:.12g} or less", "demand.rates": "extend {}"},
        )
    if item.shortages is None and shortest > item.lifetime.last_usable_time:
        end, needed = as_stated(cycle_field, item.lifetime.last_usable_time), as_stated(cycle_field, shortest)
        return _Reason(
            "infeasible",
            f"The whole lot has spoiled by time {end:.6g}, but stock is needed until {needed:.12g}.",
            {
                cycle_field: f"set {{}} below {end:.6g}",
                "shortage_cost": "allow shortages with {}",
                "lifetime": "check {}",
            },
        )
    return _negative_demand(item, shortest, as_stated) or _overload(item, as_stated) or _RULES_CONFLICT


def _demand(item: Item, cycle_length: float, price: float) -> Demand:
    """The order's own effect counts only if its size is fixed."""
    response = item.response
    drawn = response.per_unit_ordered * (item.rules.order_quantity or 0.0)
    return Demand(item.pattern, cycle_length, response.factor(price), response.shift(price) + drawn)


def _price_held_down_by_a_lull(item: Item) -> _Reason | None:
    """A slope takes as much from a quiet day as from a busy one, so the quietest limits the price."""
    slope, shortest = item.response.price_slope, item.rules.shortest_cycle
    if not (slope and item.may_decline) or item.pattern.is_steady or item.response.per_unit_ordered:
        return None
    choke_price = _demand(item, shortest or _INSTANT, 0.0).lowest() / slope
    if not 0 <= choke_price <= item.costs.unit_cost:
        return None
    cause = (
        f"At its lowest in the cycle, demand falls to zero at a price of {choke_price:.6g}, and is never "
        "clipped. No price up to that earns more than the costs."
    )
    remedies = {
        "demand": "raise {} where it is lowest",
        "demand.price_elasticity": "use {} in place of the slope",
    }
    return _Reason("unprofitable", cause, remedies)


def _negative_demand(item: Item, shortest: float, as_stated: AsStated) -> _Reason | None:
    rules, slope = item.rules, item.response.price_slope
    price = rules.price or price_range(item)[0]
    lowest = _demand(item, shortest or _INSTANT, price).lowest()
    if not lowest < 0:
        return None
    if lowest == -INFINITY:
        return _REASONS[Failure.OUT_OF_RANGE]
    code: Code = "invalid_request" if rules.cycle_length or not shortest else "infeasible"
    remedies = dict.fromkeys(("demand", "demand_growth", "demand_trend", "demand_curvature"), "raise {}")
    if slope and price + lowest / slope > 0:
        remedies = {
            "price" if rules.price else "min_price": f"set {{}} below {price + lowest / slope:.6g}",
            **remedies,
        }
    if shortest and _demand(item, _INSTANT, price).lowest() >= 0:
        remedies["cycle_length" if rules.cycle_length else "cycle_multiple"] = "shorten {}"
    rate = as_stated("demand.rate", lowest)
    cause = f"Demand falls below zero in the cycle, to {rate:.6g}, and is never clipped."
    return _Reason(code, cause, remedies)


def _overload(item: Item, as_stated: AsStated) -> _Reason | None:
    rules, rate, fixed = item.rules, item.rules.production_rate, item.rules.cycle_length
    if rate is None:
        return None
    highest_price = price_range(item)[1]
    if (fixed or item.pattern.is_steady) and highest_price < INFINITY:
        mean = _demand(item, fixed or 1.0, highest_price).total(fixed or 1.0) / (fixed or 1.0)
        if mean == INFINITY:
            return _REASONS[Failure.OUT_OF_RANGE]
        if mean > rate:
            mean, rate = as_stated("production_rate", mean), as_stated("production_rate", rate)
            return _Reason(
                "infeasible",
                f"A cycle's demand exceeds what can be made: {mean:.6g} a time unit, against {rate:.6g}.",
                {"production_rate": f"raise {{}} above {mean:.6g}", "demand": "lower {}"},
            )
    if item.pattern.is_steady or any(
        "order" in name or name in ("max_stock", "shelf_life") for name in rules.given
    ):
        return None
    if item.shortages is None:
        cause = "Every allowed cycle's demand exceeds what can be made in it."
    elif fixed and fixed > item.lifetime.last_usable_time:
        end = as_stated("cycle_length", item.lifetime.last_usable_time)
        cause = (
            f"The whole lot has spoiled by time {end:.6g}, and a backlog from then on cannot be cleared "
            "exactly by the end of the cycle."
        )
    else:
        cause = "Demand outruns production late in the cycle, so a backlog cannot be cleared by its end."
    return _Reason("infeasible", cause, {"production_rate": "raise {}"})
