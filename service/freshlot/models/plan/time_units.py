"""A request's rates and lengths of time, by the day."""

import math

from freshlot.models.plan.notes import Warnings, refuse
from freshlot.models.time_conversion import converted_fields
from freshlot.numerics.multiples import is_whole
from freshlot_schemas.lifetime import Lifetime
from freshlot_schemas.plan import Plan
from freshlot_schemas.time_units import PLAN_TIME_FIELDS, convert

_ROUNDING = 1e-9


def by_the_day(request: Plan, field: str, value: float | None) -> float:
    """The value of a dotted field, or 0 if it is absent."""
    if not value:
        return 0.0
    group, power = PLAN_TIME_FIELDS[field]
    unit = request.unit_of(group)
    return value if unit == "day" else convert(value, power, unit, "day")


def lifetime_in_days(request: Plan) -> Lifetime | None:
    lifetime, unit = request.lifetime, request.unit_of("lifetime")
    if lifetime is None or unit == "day":
        return lifetime
    return lifetime.model_copy(update=converted_fields(vars(lifetime), "lifetime", unit, "day"))


def whole_days(request: Plan, field: str, most: int, warnings: Warnings) -> int:
    """A length of time, rounded to the safe side: a shelf life down, and any other up."""
    days = by_the_day(request, field, getattr(request, field))
    if days > most:
        remedy = "Check it and its unit" + (", or remove it." if field == "shelf_life" else ".")
        refuse(field, f"This is {days:.6g} days, and the limit is {most:,}. {remedy}")
    if days == 0 or (days > 0.5 and is_whole(days, _ROUNDING)):
        return round(days)
    whole = math.floor(days) if field == "shelf_life" else math.ceil(days)
    if request.unit_of(PLAN_TIME_FIELDS[field].group) == "day":
        message = (
            "A plan counts whole days, so a shelf life was rounded down and other times up. If this is in "
            "another unit of time, say so in time_units."
        )
        warnings.add("rounded_to_days", field, message)
    return whole
