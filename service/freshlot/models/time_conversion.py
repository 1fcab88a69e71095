"""Restate a `general` request in the unit of time of its answer, so that the solver meets only one."""

import math
from typing import Any

from freshlot.errors import FreshlotError
from freshlot_schemas.general import General
from freshlot_schemas.time_units import TIME_FIELDS, TimeUnit, TimeUnits, convert, power_of_time

_ROUNDING = 1e-14
_PARTS = ("demand", "lifetime")
_FIELDS_OF_GROUP = {
    group: [(field, field.rpartition(".")[2]) for field, held in TIME_FIELDS.items() if held.group == group]
    for group in TimeUnits.model_fields
}
"""Each field's dotted name, and its name in the object that holds it."""


def in_answer_unit(request: General) -> General:
    """The same item with no `time_units`, and with `time_unit` set if the request states any unit.

    Raises `FreshlotError` where a number does not survive the conversion.
    """
    if request.time_units is None:
        return request
    target = request.answer_time_unit()
    changes: dict[str, Any] = {"time_unit": target, "time_units": None}
    for group, source in vars(request.time_units).items():
        if not (source and target) or source == target:
            continue
        if group not in _PARTS:
            changes |= converted_fields(vars(request), group, source, target)
        elif part := getattr(request, group):
            changes[group] = part.model_copy(update=converted_fields(vars(part), group, source, target))
    converted = request.model_copy(update=changes)
    _restore_ties(converted)
    return converted


def stated_unit(request: General, field: str) -> TimeUnit | None:
    """The unit in which the caller stated a dotted field. None if there is none, or no time in the field."""
    if field not in TIME_FIELDS:
        return None
    exception: TimeUnit | None = getattr(request.time_units, TIME_FIELDS[field].group, None)
    return exception or request.answer_time_unit()


def in_stated_unit(request: General, field: str, value: float) -> float:
    """A field's value in the answer's unit, as the caller would have to write it.

    `request` is the caller's own, from before `in_answer_unit`. A field with no time in it is unchanged.
    """
    source, target = request.answer_time_unit(), stated_unit(request, field)
    if not (source and target):
        return value
    return convert(value, power_of_time(field, request.demand.ramp_form), source, target)


def _restore_ties(request: General) -> None:
    """Make equal what only rounding parted: a cycle of 2.1 days must fit in a shelf life of 0.3 weeks."""
    if request.lifetime and request.lifetime.ages:
        end_of_life = (request.lifetime.fresh_period or 0.0) + request.lifetime.ages[-1]
        _tie(request, ("shelf_life", "cycle_length", "cycle_multiple"), end_of_life)
    if request.shelf_life:
        _tie(request, ("cycle_length", "cycle_multiple"), request.shelf_life)
    if request.production_rate and request.demand.rate:
        _tie(request, ("production_rate",), request.demand.rate)


def _tie(request: General, names: tuple[str, ...], limit: float) -> None:
    for name in names:
        if (value := getattr(request, name)) and math.isclose(value, limit, rel_tol=_ROUNDING):
            setattr(request, name, limit)


def converted_fields(held: dict[str, Any], group: str, source: TimeUnit, target: TimeUnit) -> dict[str, Any]:
    converted: dict[str, Any] = {}
    for field, name in _FIELDS_OF_GROUP[group]:
        if value := held[name]:
            power = power_of_time(field, held.get("ramp_form"))
            if isinstance(value, list):
                converted[name] = [_converted(field, entry, power, source, target) for entry in value]
            else:
                converted[name] = _converted(field, value, power, source, target)
    return converted


def _converted(field: str, value: float, power: float, source: TimeUnit, target: TimeUnit) -> float:
    result = convert(value, power, source, target)
    # A rule that underflowed to 0 would count as absent.
    if math.isinf(result) or (value and not result):
        detail = f"{field} is beyond floating point once it is stated by the {target}. Check its magnitude."
        raise FreshlotError.blaming("out_of_range", detail, field)
    return result
