"""What a solvable says of a table that may stand beside its items."""

from dataclasses import dataclass
from typing import NamedTuple

from freshlot.formats.shapes import Shape, fold, shape_of
from freshlot.formats.tables.header import Headings
from freshlot.formats.tables.meanings import NO_WORDING, Wording
from freshlot.formats.tables.options import TableOptions
from freshlot_schemas.base import Request

ITEMS = "items"
ID, LOCATION = "id", "location"
"""The fields on which rows meet their item."""


class Series(NamedTuple):
    """A table with a number for each item and date, which may therefore be wide."""

    date: str
    value: str
    end: str | None = None
    """If it is a record of the past: the item's field that takes the table's last date. Its rows for one
    day then add up, and an item with none gets an empty list."""
    today: str = ""
    """With `end`: the item's field at which the past ends."""


@dataclass(frozen=True)
class SideTable:
    """Its rows become the entries of each item's list of the same name, unless it has `defaults_by`."""

    name: str
    row: type[Request]
    wording: Wording = NO_WORDING
    other_names: tuple[str, ...] = ()
    """What else its sheet in a workbook may be called."""
    dates: tuple[str, ...] = ()
    """The fields that hold dates."""
    series: Series | None = None
    is_shared: bool = False
    """Whether a row with no location holds at all of them, as a price does and a lot cannot."""
    defaults_by: str | None = None
    """The field by which an item names the one row that gives it defaults."""

    @property
    def description(self) -> str:
        return self.row.__doc__ or ""

    @property
    def shape(self) -> Shape:
        return shape_of(self.row)

    @property
    def needs(self) -> list[str]:
        """The fields without which the table says nothing."""
        required = [name for name, field in self.shape.fields.items() if not field.optional]
        return list(dict.fromkeys([*required, *(self.series[:2] if self.series else ())]))

    def headings(self, options: TableOptions) -> Headings:
        return Headings(self.shape, options, self.wording)

    def is_called(self, sheet: str) -> bool:
        return fold(sheet) in map(fold, (self.name, *self.other_names))
