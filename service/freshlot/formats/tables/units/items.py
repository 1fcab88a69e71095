"""Apply all that a table and the `set` options state about units to one item of a batch."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from freshlot.errors import Fault
from freshlot.formats.shapes import dotted
from freshlot.formats.tables.units.conversion import (
    Data,
    Statement,
    in_time_units,
    mixed_amounts,
    mixed_times,
    unclear_packs,
    value_at,
    with_value,
)
from freshlot.formats.tables.units.dimensions import DEMAND_RATES
from freshlot.formats.tables.units.other_times import as_days, in_days, is_only_time, not_convertible
from freshlot.formats.tables.units.plans import in_plan_units
from freshlot.formats.tables.units.unit import NO_UNIT
from freshlot_schemas.time_units import TIME_FIELDS


@dataclass(frozen=True)
class BatchUnits:
    """What is stated for all the items."""

    has_time_units: bool = False
    """Whether the model has the fields `time_unit` and `time_units`."""
    counts_calendar_days: bool = False
    """Whether it is a dated plan, whose times are in days unless they state otherwise."""
    columns: Sequence[Statement] = ()
    """For each column of a table, its unit if it has one."""
    settings: Sequence[Statement] = ()

    @cached_property
    def bear_on_every_item(self) -> bool:
        has_unit_column = any(column.path[0] == "time_units" for column in self.columns)
        return bool(self.settings or self._headings or has_unit_column)

    @cached_property
    def _headings(self) -> list[Statement]:
        return [column for column in self.columns if column.unit != NO_UNIT]

    def apply(
        self, own: Data, filled: Data, shared: Data, cells: Sequence[Statement]
    ) -> tuple[Data, list[Fault]]:
        """`filled`, the item's `own` fields over the `shared` defaults, in the units that its model takes."""
        defaults = [
            setting
            for setting in self.settings
            if value_at(filled, setting.path) is not None and not _gives(own, setting)
        ]
        for default in defaults:  # Filling restates a default, unaware that this one has a unit of its own.
            filled = with_value(filled, default.path, value_at(shared, default.path))
        statements = [*cells, *defaults]
        faults = []
        if any(statement.unit.goods or statement.unit.currency for statement in statements):
            faults = [*mixed_amounts(statements), *unclear_packs(filled, statements)]
        if not self.has_time_units:
            return filled, [*faults, *mixed_times([*cells, *self._headings, *defaults])]
        if self.counts_calendar_days:
            restated, more_faults = in_plan_units(filled, statements)
            return restated, [*faults, *more_faults]
        headings = self._headings
        if any(statement.unit.other_time for statement in (*headings, *statements)):
            if _is_in_one_other_time(filled, [*headings, *statements]):
                return filled, faults
            faults += not_convertible(statements)
            filled = in_days(filled, statements)
            headings, statements = as_days(headings), as_days(statements)
        converted = in_time_units(filled, statements, headings)
        faults += self._contradictions(own, filled, cells, statements)
        if "time_unit" not in shared:
            faults += self._unclear_defaults(own, converted, shared, defaults)
        return converted, faults

    def _contradictions(
        self, own: Data, filled: Data, cells: Sequence[Statement], statements: Sequence[Statement]
    ) -> Iterator[Fault]:
        """A group's unit is for its fields that state none. If there is no such field, it must agree."""
        for cell in cells if "time_units" in filled else ():
            if not cell.unit.time:
                continue
            group = TIME_FIELDS[cell.field].group
            unit = filled["time_units"].get(group)
            # One that is only a default gives way to a cell, as any default does.
            is_in_heading = any(
                heading.field == cell.field and heading.unit.time for heading in self._headings
            )
            is_binding = is_in_heading or group in own.get("time_units", {})
            if (
                unit
                and unit != cell.unit.time
                and is_binding
                and not _has_plain_field(filled, group, statements)
            ):
                yield Fault(
                    dotted(cell.path),
                    f"The unit is stated both as {cell.unit.time} and, in time_units.{group}, as {unit}. "
                    "Correct one, or state it only once.",
                )

    def _unclear_defaults(
        self, own: Data, converted: Data, shared: Data, defaults: Sequence[Statement]
    ) -> Iterator[Fault]:
        """A plain number from `set`, in an empty cell, could be in its column's unit or in the answer's."""
        for column in self.columns:
            if column.path[0] not in shared or _gives(own, column) or column.field not in TIME_FIELDS:
                continue
            group = TIME_FIELDS[column.field].group
            is_stated = any(default.field == column.field and default.unit.any_time for default in defaults)
            if is_stated or group in shared.get("time_units", ()):
                continue
            unit = column.unit.any_time or own.get("time_units", {}).get(group)
            if unit and unit != converted["time_unit"] and value_at(converted, column.path):
                example = f"2 {unit}s" if TIME_FIELDS[column.field].power > 0 else f"0.5 per {unit}"
                yield Fault(
                    dotted(column.path),
                    f"The cell is empty, and the value from set could be by the {unit}, like this column, or "
                    f"by the {converted['time_unit']}. Give its unit, as in set={column.field}:{example}.",
                )


def _is_in_one_other_time(item: Data, statements: Sequence[Statement]) -> bool:
    """As with weeks: where demand is by the quarter and nothing says otherwise, so is the whole item."""
    is_of_demand = any(s.unit.other_time and s.field in DEMAND_RATES for s in statements)
    return is_of_demand and is_only_time(statements) and not (item.get("time_unit") or item.get("time_units"))


def _gives(item: Data, statement: Statement) -> bool:
    """Whether an item has the field itself. A list is replaced whole, so any entry stands for all."""
    path = statement.path
    first_index = next((depth for depth, step in enumerate(path) if isinstance(step, int)), len(path))
    return value_at(item, path[:first_index]) is not None


def _has_plain_field(item: Data, group: str, statements: Sequence[Statement]) -> bool:
    stated = {statement.field for statement in statements if statement.unit.time}
    return any(
        field.group == group and name not in stated and value_at(item, tuple(name.split(".")))
        for name, field in TIME_FIELDS.items()
    )
