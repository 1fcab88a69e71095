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
from freshlot.formats.tables.units.other_times import as_days, in_days, is_only_time, not_convertible
from freshlot_schemas.time_units import TimeUnit


def in_one_time_unit(
    records: Sequence[Data], wanted: TimeUnit | None
) -> tuple[TimeUnit | None, Iterator[tuple[Data, list[Fault]]]]:
    """The unit, and each record with its faults.

    The unit is `wanted`, or the one that all stated units agree on, or else the day. None if there is none.
    """
    statements = [take_statements(record) for record in records]
    distinct = list({statement for own in statements for statement in own})
    if not wanted and any(statement.unit.other_time for statement in distinct) and is_only_time(distinct):
        return None, _converted(records, statements, None, is_mixed=False)
    times = {statement.unit.time for statement in as_days(distinct) if statement.unit.time}
    times_differ = any(statement.unit.other_time for statement in distinct)
    target = wanted or ("day" if len(times) > 1 else next(iter(times), None))
    return target, _converted(records, statements, target, is_mixed=times_differ or bool(times - {target}))


def _converted(
    records: Sequence[Data], statements: Sequence[list[Statement]], target: TimeUnit | None, is_mixed: bool
) -> Iterator[tuple[Data, list[Fault]]]:
    # The first record in each other currency or quantity is blamed.
    seen: list[Statement] = []
    for record, own in zip(records, statements, strict=True):
        faults = [*_plain_times(record, own), *not_convertible(own)] if is_mixed else []
        if new := [statement for statement in own if statement not in seen]:
            faults += mixed_amounts([*seen, *new])
            seen += [] if faults else new
        if target and is_mixed:
            record = in_one_unit(in_days(record, own), as_days(own), target)
        yield record, faults


def _plain_times(record: Data, statements: Sequence[Statement]) -> Iterator[Fault]:
    stated = {statement.path for statement in statements if statement.unit.any_time}
    for name, value in record.items():
        is_plain = isinstance(value, int | float) and value and (name,) not in stated
        if is_plain and dimension_of((name,)).power_of_time:
            yield Fault(
                name, "Other cells are in several units of time, and this one names none. Add its unit."
            )
