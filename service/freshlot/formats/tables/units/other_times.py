"""Quarters, fortnights and working days, which a table can be stated in and an answer cannot name."""

from collections.abc import Iterator, Sequence

from freshlot.errors import Fault
from freshlot.formats.shapes import dotted
from freshlot.formats.tables.units.conversion import Data, Statement, value_at, with_value
from freshlot.formats.tables.units.dimensions import dimension_of
from freshlot.formats.tables.units.words import DAYS_IN_OTHER_TIME
from freshlot_schemas.time_units import power_of_time


def is_only_time(statements: Sequence[Statement]) -> bool:
    """Whether all that name a time name the same one. Nothing then needs converting."""
    return len({statement.unit.any_time for statement in statements} - {""}) == 1


def in_days(data: Data, statements: Sequence[Statement]) -> Data:
    """`data`, with each number that is stated by the quarter or the fortnight restated by the day."""
    for statement in statements:
        days, value = DAYS_IN_OTHER_TIME.get(statement.unit.other_time), value_at(data, statement.path)
        if days and isinstance(value, int | float):
            power = dimension_of(statement.path).power_of_time
            if statement.field == "demand.growth":
                power = power_of_time(statement.field, value_at(data, ("demand", "ramp_form")))
            data = with_value(data, statement.path, value * days**power)
    return data


def as_days(statements: Sequence[Statement]) -> list[Statement]:
    """What holds after `in_days`."""
    return [
        Statement(path, unit._replace(time="day", other_time="") if unit.other_time else unit)
        for path, unit in statements
    ]


def not_convertible(statements: Sequence[Statement]) -> Iterator[Fault]:
    for path, unit in statements:
        if unit.other_time and unit.other_time not in DAYS_IN_OTHER_TIME:
            yield Fault(
                dotted(path),
                f"This is stated by the {unit.other_time}, which has no fixed length in days. Restate it in "
                f"calendar days, or state demand and every other time by the {unit.other_time} too.",
            )
