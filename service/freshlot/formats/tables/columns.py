"""The columns of a table, by what becomes of each."""

from dataclasses import dataclass, field
from typing import NamedTuple

from freshlot.errors import Fault, FreshlotError
from freshlot.formats.shapes import Path, Shape, dotted
from freshlot.formats.tables.sheet import column_letter
from freshlot.formats.tables.units.dimensions import Dimension, dimension_of
from freshlot.formats.tables.units.unit import NO_UNIT, Unit
from freshlot.formats.validation import invalid_request
from freshlot.formats.values import excerpt


class Heading(NamedTuple):
    position: int
    text: str

    @property
    def label(self) -> str:
        letter = column_letter(self.position)
        return f"column {letter} ({excerpt(self.text)})" if self.text else f"column {letter}"


class Column(NamedTuple):
    """A column that is read as a field."""

    position: int
    heading: str
    path: Path
    shape: Shape
    unit: Unit = NO_UNIT
    """From its heading, or from the row under that."""
    unit_column: Heading | None = None
    """Another column, which gives this one's unit row by row."""

    @property
    def label(self) -> str:
        return Heading(self.position, self.heading).label

    @property
    def dimension(self) -> Dimension:
        return dimension_of(self.path)

    @property
    def is_numeric(self) -> bool:
        return self.shape.kind in ("number", "integer")

    def fault(self, row_number: int, message: object) -> Fault:
        return Fault(dotted(self.path), f"Row {row_number}, {self.label}: {message}")

    def error(self, row_number: int, message: object) -> FreshlotError:
        return invalid_request([self.fault(row_number, message)])


@dataclass(frozen=True)
class Columns:
    read: list[Column]
    kept: list[Heading] = field(default_factory=list)
    ignored: list[Heading] = field(default_factory=list)

    @property
    def unit_columns(self) -> list[Heading]:
        return [column.unit_column for column in self.read if column.unit_column]

    @property
    def positions(self) -> list[int]:
        """Of the cells that a record holds, in its order."""
        return [column.position for column in self.read] + [
            heading.position for heading in (*self.unit_columns, *self.kept)
        ]
