"""Bring the numbers of a row, stated in whatever units, into the units that its schema expects."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from typing import Any, NamedTuple

from freshlot.errors import Fault
from freshlot.formats.shapes import Path, dotted
from freshlot.formats.tables.units import words
from freshlot.formats.tables.units.dimensions import DEMAND_RATES, dimension_of
from freshlot.formats.tables.units.unit import Unit, agree
from freshlot_schemas.time_units import TIME_FIELDS, TimeUnit, answer_unit, convert, power_of_time

Data = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Measure:
    """A number with a unit, as a cell is read. `take_statements` parts the two before validation."""

    number: float
    unit: Unit


class Statement(NamedTuple):
    """That the value in some place is in some unit."""

    path: Path
    unit: Unit

    @property
    def field(self) -> str:
        return dimension_of(self.path).field


def take_statements(data: Any, path: Path = ()) -> list[Statement]:
    """Replace each `Measure` in an object or a list with its number, and return what they stated."""
    statements = []
    for step, value in data.items() if isinstance(data, dict) else enumerate(data):
        if isinstance(value, Measure):
            data[step] = value.number
            statements.append(Statement((*path, step), value.unit))
        elif type(value) in (dict, list):
            statements += take_statements(value, (*path, step))
    return statements


def value_at(data: Any, path: Path) -> Any:
    for step in path:
        if isinstance(step, int):
            data = data[step] if isinstance(data, list) and step < len(data) else None
        else:
            data = data.get(step) if isinstance(data, dict) else None
    return data


def with_value(data: Any, path: Path, value: Any) -> Any:
    """A copy, because rows share the objects and lists of their defaults."""
    if not path:
        return value
    copy = data.copy()
    copy[path[0]] = with_value(data[path[0]], path[1:], value)
    return copy


def _converted(data: Data, statement: Statement, power: float, target: TimeUnit) -> Data:
    value, source = value_at(data, statement.path), statement.unit.time
    if source is None or source == target or not isinstance(value, int | float):
        return data
    converted: Data = with_value(data, statement.path, convert(value, power, source, target))
    return converted


def in_time_units(item: Data, statements: Sequence[Statement], headings: Sequence[Statement]) -> Data:
    """An item of `general` with its `time_unit`, and each stated number in the unit of its group.

    The units of `headings` count even where a cell is empty, so that all rows have the same `time_unit`.
    """
    groups, ramp_form = item.get("time_units", {}), value_at(item, ("demand", "ramp_form"))
    answer, steps = _conversions(
        tuple(statements), tuple(headings), item.get("time_unit"), tuple(groups.items()), ramp_form
    )
    for statement, power, target in steps:
        item = _converted(item, statement, power, target)
    return item | {"time_unit": answer} if answer else item


@lru_cache(maxsize=1024)
def _conversions(
    statements: tuple[Statement, ...],
    headings: tuple[Statement, ...],
    time_unit: TimeUnit | None,
    time_units: tuple[tuple[str, TimeUnit], ...],
    ramp_form: str | None,
) -> tuple[TimeUnit | None, Sequence[tuple[Statement, float, TimeUnit]]]:
    """The answer's unit, and each number's power of time and new unit. Most rows of a table share them."""
    groups = dict(time_units)
    stated = {statement.field: statement.unit.time for statement in (*headings, *statements)}
    demand = next((unit for field, unit in stated.items() if unit and field.startswith("demand.")), None)
    exceptions = {
        **{f"field {field}": unit for field, unit in stated.items()},
        **groups,
        "demand": groups.get("demand") or demand,
    }
    if not (answer := answer_unit(time_unit, exceptions)):
        return None, ()
    steps = [
        (s, power_of_time(s.field, ramp_form), groups.get(TIME_FIELDS[s.field].group) or answer)
        for s in statements
        if s.unit.time
    ]
    return answer, [(s, power, target) for s, power, target in steps if s.unit.time != target]


def in_one_unit(data: Data, statements: Iterable[Statement], target: TimeUnit) -> Data:
    """A record for a fit, with each stated number in the one unit of its table."""
    for statement in statements:
        data = _converted(data, statement, dimension_of(statement.path).power_of_time, target)
    return data


def mixed_times(statements: Iterable[Statement]) -> Iterator[Fault]:
    """For a paper's model, whose constants cannot all be converted and whose answer names no unit."""
    timed = [statement for statement in statements if statement.unit.any_time]
    for other in timed[1:]:
        if (time := other.unit.any_time) != timed[0].unit.any_time:
            yield Fault(
                dotted(other.path),
                f"This is stated by the {time}, and {timed[0].field} by the {timed[0].unit.any_time}. "
                "This model takes one unit of time throughout. Restate one, or use general, which converts.",
            )


def mixed_amounts(statements: Sequence[Statement]) -> Iterator[Fault]:
    """Currencies and quantities are never converted, so those of one row must agree."""
    for kind in ("currency", "goods"):
        firsts: dict[str, Statement] = {}
        for statement in statements:
            if name := getattr(statement.unit, kind):
                firsts.setdefault(name, statement)
        for one, other in combinations(firsts, 2):
            if not agree(one, other):
                yield Fault(
                    dotted(firsts[other].path),
                    f"This is in {other}, and {firsts[one].field} in {one}. Only time is converted. "
                    "Restate one of them.",
                )
                return


def packs_beside_plain_demand(statements: Sequence[Statement]) -> list[Statement]:
    """What is stated in packs, or as a pack size in grams, where demand may be in something else."""
    packs = [
        statement
        for statement in statements
        if (goods := statement.unit.goods)
        and (goods in words.PACKAGES or (statement.field == "order_multiple" and goods != words.PIECES))
    ]
    demands = (*DEMAND_RATES, "sales.quantity", "forecast.quantity")
    return [] if packs and any(s.unit.goods and s.field in demands for s in statements) else packs


def unclear_packs(item: Data, statements: Sequence[Statement]) -> Iterator[Fault]:
    """Costs by the case may stand, as wholesalers sell by the case too, unless a case size says otherwise."""
    for statement in packs_beside_plain_demand(statements):
        goods = statement.unit.goods
        if dimension_of(statement.path).measures != "money" or item.get("order_multiple"):
            yield Fault(
                dotted(statement.path),
                f"This is in {goods}, and demand may not be. If it is, say so in its heading, as in "
                f"Demand ({goods}). If not, restate this in the units that are sold.",
            )
