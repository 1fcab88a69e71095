"""Notes for a batch's report on the units that had to be assumed."""

from collections.abc import Iterable, Iterator, Sequence

from freshlot.formats.tables.columns import Column
from freshlot.formats.tables.units.conversion import (
    Data,
    Statement,
    packs_beside_plain_demand,
    take_statements,
    value_at,
)
from freshlot.formats.tables.units.dimensions import DEMAND_RATES
from freshlot.formats.tables.units.in_headings import span_in_heading
from freshlot.formats.tables.units.items import BatchUnits
from freshlot.formats.units import time_unit_named
from freshlot.formats.values import quote
from freshlot_schemas.time_units import TIME_FIELDS, TimeUnit


def assumed_units(
    columns: Sequence[Column], rows: Iterable[Data], units: BatchUnits, shared: Data
) -> list[str]:
    """`rows` are a sample of the table, and `shared` holds the values of `set`."""
    notes = dict.fromkeys(() if "demand" in shared.get("time_units", ()) else _spans(columns))
    for row in rows:
        statements = [*units.columns, *take_statements(row), *units.settings]
        notes |= dict.fromkeys(_packs(statements))
        if units.has_time_units and not units.counts_calendar_days:
            notes |= dict.fromkeys(_plain_times(row, shared, statements))
    return list(notes)


def _spans(columns: Sequence[Column]) -> Iterator[str]:
    for column in columns:
        is_plain_demand = column.dimension.field in DEMAND_RATES and not column.unit.any_time
        if is_plain_demand and (span := span_in_heading(column.heading)):
            yield (
                f"The {quote(span)} of {column.label} was not taken as a unit. If the numbers are totals for "
                "that time, divide them first, or state their unit, as with set=time_units.demand:year and "
                "set=time_unit:day."
            )


def _packs(statements: Sequence[Statement]) -> Iterator[str]:
    for statement in packs_beside_plain_demand(statements):
        yield f"{statement.field} is stated in {statement.unit.goods}. Check that demand is in them too."


def _plain_times(row: Data, shared: Data, statements: Sequence[Statement]) -> Iterator[str]:
    """Where demand's unit passes to the numbers that state none, which a planner may not expect."""
    if _unit_in(row.get("time_unit")) or shared.get("time_unit"):
        return
    own = {group: named for group, cell in row.get("time_units", {}).items() if (named := _unit_in(cell))}
    groups = {**shared.get("time_units", {}), **own}
    stated = {s.field: s.unit.any_time for s in statements if s.unit.any_time}
    unit = groups.get("demand") or next((stated[field] for field in DEMAND_RATES if field in stated), None)
    if unit in (None, "day") or any(other != unit for other in (*stated.values(), *groups.values())):
        return
    plain = [
        name
        for name, field in TIME_FIELDS.items()
        if name not in stated and field.group not in groups
        if any(value_at(data, tuple(name.split("."))) for data in (row, shared))
    ]
    taken = " and ".join([*plain, "the answer's times and costs"])
    yield (
        f"Where demand is by the {unit} and no other unit is stated, {taken} are by the {unit} too. For "
        "days, use set=time_unit:day."
    )


def _unit_in(cell: object) -> TimeUnit | None:
    return time_unit_named(cell) if isinstance(cell, str) else None
