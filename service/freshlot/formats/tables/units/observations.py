"""Bring the records of a fit into one unit of time, since they are compared with one another."""

from collections.abc import Iterator, Sequence

from freshlot.errors import Fault
from freshlot.formats.tables.units.conversion import (
    Data,
    Statement,
    in_one_unit,
    mixed_amounts,
    take_statements,
)
from freshlot.formats.tables.units.dimensions import dimension_of
from freshlot_schemas.time_units import TimeUnit


def in_one_time_unit(records: Sequence[Data]) -> Iterator[tuple[Data, list[Fault]]]:
    """Each record, with its faults. The unit is the one that all stated units agree on, or else the day."""
    statements = [take_statements(record) for record in records]
    distinct = list(dict.fromkeys(statement for own in statements for statement in own))
    times = {statement.unit.time for statement in distinct if statement.unit.time}
    target: TimeUnit = next(iter(times)) if len(times) == 1 else "day"
    # The first record in each other currency or quantity is blamed.
    seen: list[Statement] = []
    for record, own in zip(records, statements, strict=True):
        faults = list(_plain_times(record, own)) if len(times) > 1 else []
        if new := [statement for statement in own if statement not in seen]:
            faults += mixed_amounts([*seen, *new])
            seen += [] if faults else new
        yield in_one_unit(record, own, target), faults


def _plain_times(record: Data, statements: Sequence[Statement]) -> Iterator[Fault]:
    stated = {statement.path for statement in statements if statement.unit.time}
    for name, value in record.items():
        is_plain = isinstance(value, int | float) and value and (name,) not in stated
        if is_plain and dimension_of((name,)).power_of_time:
            yield Fault(
                name, "Other cells are in several units of time, and this one names none. Add its unit."
            )
