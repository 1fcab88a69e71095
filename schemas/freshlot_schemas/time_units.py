"""Units of time, and the fields that have time in them."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from typing import Any, Literal, NamedTuple

from pydantic import Field

from freshlot_schemas.base import Request

TimeUnit = Literal["hour", "day", "week", "month", "year"]

_HOURS_IN: dict[TimeUnit, int] = {"hour": 1, "day": 24, "week": 168, "month": 730, "year": 8760}

DAYS_IN: dict[TimeUnit, float] = {unit: hours / 24 for unit, hours in _HOURS_IN.items()}
"""A year is 365 days, and a month a twelfth of that."""


def unit_field(fields: str) -> Any:
    return Field(None, description=f"Unit of time in {fields}.")


class TimeUnits(Request):
    """The groups of fields that are stated in another unit of time than the answer's."""

    demand: TimeUnit | None = unit_field("every field of demand")
    holding: TimeUnit | None = unit_field("holding_cost and holding_rate")
    money: TimeUnit | None = unit_field("discount_rate and inflation_rate")
    shortage: TimeUnit | None = unit_field("shortage_cost and backlog_decay")
    production: TimeUnit | None = unit_field("production_rate")
    lifetime: TimeUnit | None = unit_field("every field of lifetime")
    shelf_life: TimeUnit | None = unit_field("shelf_life")
    lead_time: TimeUnit | None = unit_field("lead_time")
    cycle: TimeUnit | None = unit_field("cycle_length, cycle_multiple and horizon")


class TimeField(NamedTuple):
    group: str
    """The field of `TimeUnits` that states its unit."""
    power: float
    """The power of time in it: 1 for a duration, −1 for a rate."""


TIME_FIELDS: dict[str, TimeField] = {
    "demand.rate": TimeField("demand", -1),
    "demand.trend": TimeField("demand", -2),
    "demand.curvature": TimeField("demand", -3),
    "demand.growth": TimeField("demand", -1),
    "demand.ramp_end": TimeField("demand", 1),
    "demand.period": TimeField("demand", 1),
    "demand.rates": TimeField("demand", -1),
    "demand.price_slope": TimeField("demand", -1),
    "demand.per_unit_ordered": TimeField("demand", -1),
    "holding_cost": TimeField("holding", -1),
    "holding_rate": TimeField("holding", -1),
    "discount_rate": TimeField("money", -1),
    "inflation_rate": TimeField("money", -1),
    "shortage_cost": TimeField("shortage", -1),
    "backlog_decay": TimeField("shortage", -1),
    "production_rate": TimeField("production", -1),
    "lifetime.fresh_period": TimeField("lifetime", 1),
    "lifetime.rate": TimeField("lifetime", -1),
    "lifetime.scale": TimeField("lifetime", 1),
    "lifetime.ages": TimeField("lifetime", 1),
    "shelf_life": TimeField("shelf_life", 1),
    "lead_time": TimeField("lead_time", 1),
    "cycle_length": TimeField("cycle", 1),
    "cycle_multiple": TimeField("cycle", 1),
    "horizon": TimeField("cycle", 1),
}
"""Those of `general`, by dotted name. A list's power is that of each entry. Use `power_of_time` for
`demand.growth`."""

PLAN_TIME_FIELDS: dict[str, TimeField] = {
    "demand.rate": TIME_FIELDS["demand.rate"],
    # Days are independent, so it is the variance that grows in step with time.
    "demand.sd": TimeField("demand", -0.5),
    "demand.cv": TimeField("demand", 0.5),
    "shortage_cost": TIME_FIELDS["shortage_cost"],
    "min_remaining_life": TIME_FIELDS["shelf_life"],
    **{
        name: field
        for name, field in TIME_FIELDS.items()
        if field.group in ("holding", "lifetime", "shelf_life", "lead_time")
    },
}
"""The same for a dated plan."""

_POWERS = {name: field.power for name, field in (TIME_FIELDS | PLAN_TIME_FIELDS).items()}


def power_of_time(field: str, ramp_form: str | None) -> float:
    """The power of time in a field. A linear ramp's growth is a rate's change, and not a share's."""
    return -2 if field == "demand.growth" and ramp_form == "linear" else _POWERS[field]


def answer_unit(time_unit: TimeUnit | None, exceptions: Mapping[str, TimeUnit | None]) -> TimeUnit | None:
    """The unit of the answer and of whatever is not stated otherwise. None if no unit is stated at all."""
    if time_unit:
        return time_unit
    stated = set(exceptions.values()) - {None}
    if not stated:
        return None
    return (exceptions.get("demand") if len(stated) == 1 else None) or "day"


def convert(value: float, power: float, source: TimeUnit, target: TimeUnit) -> float:
    """A value with this power of time, from one unit to another.

    The ratio is kept as whole numbers, so 1 week and 7 days become the very same number in any unit.
    """
    numerator, denominator = _ratio(power, source, target)
    return value * numerator / denominator


@cache
def _ratio(power: float, source: TimeUnit, target: TimeUnit) -> tuple[int, int]:
    return (Fraction(_HOURS_IN[source], _HOURS_IN[target]) ** power).as_integer_ratio()
