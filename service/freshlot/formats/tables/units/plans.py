"""The units that a row states for a dated plan, whose other times stay in days."""

from collections.abc import Sequence

from freshlot.errors import Fault
from freshlot.formats.shapes import dotted
from freshlot.formats.tables.units.conversion import Data, Statement, value_at, with_value
from freshlot.formats.tables.units.words import DAYS_IN_OTHER_TIME
from freshlot_schemas.time_units import PLAN_TIME_FIELDS, TimeUnit, convert

_SPREADS = ("demand.sd", "demand.cv")


def in_plan_units(item: Data, statements: Sequence[Statement]) -> tuple[Data, list[Fault]]:
    """The item with each stated number in the unit of its group, and what cannot be brought there."""
    timed = [statement for statement in statements if statement.unit.any_time]
    groups = item.get("time_units", {})
    stated = {statement.field: statement.unit for statement in timed}
    faults = []
    rate_unit = stated.get("demand.rate")
    has_plain_spread = any(value_at(item, tuple(name.split("."))) for name in set(_SPREADS) - set(stated))
    if rate_unit and has_plain_spread and "demand" not in groups:
        # A spread beside a weekly demand is that of a week.
        if rate_unit.time:
            groups = groups | {"demand": rate_unit.time}
            item = item | {"time_units": groups}
        else:
            message = (
                f"Demand is stated by the {rate_unit.other_time}. Give demand.sd with its own unit of time."
            )
            faults.append(Fault("demand.sd", message))

    for statement in timed:
        (path, unit), value = statement, value_at(item, statement.path)
        group, power = PLAN_TIME_FIELDS[statement.field]
        target: TimeUnit = groups.get(group) or item.get("time_unit") or "day"
        if not isinstance(value, int | float):
            continue
        if unit.time:
            item = with_value(item, path, convert(value, power, unit.time, target))
        elif days := DAYS_IN_OTHER_TIME.get(unit.other_time):
            item = with_value(item, path, convert(value * days**power, power, "day", target))
        elif statement.field == "lead_time":
            groups = groups | {"lead_time": "day"}
            item = item | {"lead_time_in_working_days": True, "time_units": groups}
        else:
            message = f"This is stated by the {unit.other_time}. Restate it in calendar days."
            faults.append(Fault(dotted(path), message))
    return item, faults
