"""Give columns their fields one by one, so that no field has two."""

from freshlot.errors import Fault
from freshlot.formats.shapes import Path, dotted
from freshlot.formats.tables.columns import Column, Heading
from freshlot.formats.tables.meanings import Meaning, Place
from freshlot.formats.tables.sheet import column_letter
from freshlot.formats.tables.units.dimensions import dimension_of
from freshlot.formats.tables.units.in_headings import unit_in_heading, without_dividing_slash
from freshlot.formats.tables.units.unit import NO_UNIT, UnitError, read_unit
from freshlot.formats.validation import invalid_request
from freshlot.formats.values import excerpt


class Assignment:
    """The columns that have been given a field so far, and the faults met on the way."""

    def __init__(self, row_number: int) -> None:
        self._row_number = row_number
        self._settled: set[int] = set()
        self.columns: dict[Path, Column] = {}
        self.faults: list[Fault] = []

    def where(self, heading: Heading) -> str:
        return f"Row {self._row_number}, column {column_letter(heading.position)}"

    def others(self, headings: list[Heading]) -> list[Heading]:
        return [heading for heading in headings if heading.position not in self._settled]

    def add_outright(self, heading: Heading, place: Place, is_mapped: bool) -> None:
        column = Column(*heading, *place)
        try:
            may_state_unit = is_mapped and place.shape.holds_numbers
            unit = unit_in_heading(heading.text, dimension_of(place.path)) if may_state_unit else NO_UNIT
            self._add(column._replace(unit=unit))
        except UnitError as error:
            self._refuse(column, f"{error} The unit is taken from the heading.")

    def add_meaning(self, heading: Heading, meaning: Meaning) -> None:
        column = Column(*heading, *meaning.place)
        try:
            unit = read_unit(without_dividing_slash(meaning.unit, column.dimension), column.dimension)
            self._add(column._replace(unit=unit))
        except UnitError as error:
            self._refuse(column, f"{error} To leave the column out, use ignore={excerpt(heading.text)}.")

    def add_unit_column(self, heading: Heading, owner: Column) -> None:
        self._settled.add(heading.position)
        self.columns[owner.path] = owner._replace(unit_column=heading)

    def _add(self, column: Column) -> None:
        self._settled.add(column.position)
        if other := overlapping(column.path, self.columns):
            where = self.where(Heading(column.position, column.heading))
            message = f"{where} gives what {other.label} already does. Remove one, or use ignore."
            self.faults.append(Fault(dotted(column.path), message))
        else:
            self.columns[column.path] = column

    def _refuse(self, column: Column, message: str) -> None:
        self._settled.add(column.position)
        self.faults.append(column.fault(self._row_number, message))


def overlapping(path: Path, columns: dict[Path, Column]) -> Column | None:
    """A column for the same field, for the list that holds it, or for one of its entries."""
    for length in range(1, len(path) + 1):
        if path[:length] in columns:
            return columns[path[:length]]
    is_entry = any(isinstance(step, int) for step in path)
    return None if is_entry else next((c for c in columns.values() if c.path[: len(path)] == path), None)


def count_from_zero(columns: list[Column]) -> list[Column]:
    """People number a list's columns from 1 (`demand.rates.1`), and programs from 0."""
    numbers: dict[Path, set[int]] = {}
    entries = []
    for at, column in enumerate(columns):
        for depth, step in enumerate(column.path):
            if isinstance(step, int):
                numbers.setdefault(column.path[:depth], set()).add(step)
                entries.append((at, column.path[:depth], step))
    renumbered = list(columns)
    for at, holder, number in entries:
        column = columns[at]
        if number > 1 and number - 1 not in numbers[holder]:
            message = f"There is {column.label}, but none for entry {number - 1}. Number them without a gap."
            raise invalid_request([Fault(dotted(holder), message)])
        if 0 not in numbers[holder]:
            renumbered[at] = column._replace(path=(*holder, number - 1, *column.path[len(holder) + 1 :]))
    return renumbered
