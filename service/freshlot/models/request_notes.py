"""What an answer says about its request: the decisions that were given, and inputs that look wrong."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from freshlot.models.reporting.warnings import warning
from freshlot.models.time_conversion import stated_unit
from freshlot_schemas.base import Request
from freshlot_schemas.general import General
from freshlot_schemas.time_units import TimeUnit, convert

_DECISIONS = ("order_quantity", "cycle_length", "price")

# Shares of the money tied up, for a year. Each limit is far from real terms, so alarms are seldom false.
_MOST_HOLDING_RATE = 10.0
_LEAST_HOLDING_RATE = 0.005
_MOST_HOLDING_COST = 50.0
"""Higher than for the rate, as cold storage of cheap goods does not go by their value."""
_MOST_INTEREST = 1.0

_NO_UNIT_COST = (
    "There is a price but no unit_cost, so the goods were taken as free: the profit is overstated, and "
    "holding_rate and waste cost nothing. If price is what you pay, send it as unit_cost."
)


def add_request_notes(solution: dict[str, Any], request: General) -> None:
    """Add `policy.fixed`, `time_unit` and warnings. `request` is the caller's own, in its stated units."""
    if fixed := fixed_decisions(request):
        solution["policy"]["fixed"] = fixed
    if not request.base_unit_cost() and (request.price or request.demand_responds_to_price()):
        solution["warnings"].append(warning("no_unit_cost", _NO_UNIT_COST))
    if unit := request.answer_time_unit():
        solution["time_unit"] = unit
        solution["warnings"] += [warning("implausible_rate", text) for text in _implausible_rates(request)]


def fixed_decisions(request: Request) -> list[str]:
    """The decisions that any model's request gives, where it could have left them to be optimised."""
    given = vars(request)
    return [name for name in _optional_decisions(type(request)) if given[name]]


@cache
def _optional_decisions(schema: type[Request]) -> list[str]:
    fields = schema.model_fields
    return [name for name in _DECISIONS if name in fields and not fields[name].is_required()]


def implausible_holding(
    holding_rate: float, holding_cost: float, unit_cost: float, unit: TimeUnit | None
) -> Iterator[str]:
    if holding_rate:
        least = 0.0 if holding_cost else _LEAST_HOLDING_RATE
        yield from _outside("holding_rate", holding_rate, unit, least, _MOST_HOLDING_RATE)
    if holding_cost and unit_cost:
        yield from _outside("holding_cost", holding_cost / unit_cost, unit, 0, _MOST_HOLDING_COST)


def _implausible_rates(request: General) -> Iterator[str]:
    yield from implausible_holding(
        request.holding_rate,
        request.holding_cost,
        request.base_unit_cost(),
        stated_unit(request, "holding_rate"),
    )
    for field in ("discount_rate", "inflation_rate"):
        if rate := getattr(request, field):
            yield from _outside(field, rate, stated_unit(request, field), 0, _MOST_INTEREST)


def _outside(field: str, share: float, unit: TimeUnit | None, least: float, most: float) -> Iterator[str]:
    """A message, if `share` for each `unit` of time is outside the limits for a year."""
    if not unit or least <= abs(yearly := convert(share, -1, unit, "year")) <= most:
        return
    is_holding = field.startswith("holding")
    said = f"{field} is {share * 100:.6g}%{' of the unit cost' if is_holding else ''} per {unit}"
    if unit != "year":
        said += f", which is {yearly * 100:.6g}% per year"
    remedy = f"If it is for another span of time, set time_units.{'holding' if is_holding else 'money'}."
    if abs(yearly) > most and field != "holding_cost":
        remedy += " A rate is a share: 25% is 0.25."
    yield f"{said}. That is implausibly {'high' if abs(yearly) > most else 'low'}. {remedy}"
