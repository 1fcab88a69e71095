"""What a batch's items get from the tables beside them. It is cut into sections with the items."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from freshlot.errors import Fault, FreshlotError
from freshlot.formats.tables.joining.declaration import ITEMS
from freshlot.formats.tables.layout import Layout, Record, remark_of, row_label, row_number
from freshlot.formats.tables.units.conversion import Statement, value_at
from freshlot.formats.tables.units.items import BatchUnits
from freshlot.formats.validation import invalid_request
from freshlot.models.solvable import Data, Solvable

if TYPE_CHECKING:  # They load NumPy, which a batch with no such tables can do without.
    from freshlot.formats.tables.joining.lists import ItemLists
    from freshlot.formats.tables.joining.shared_defaults import DefaultsRow


class Link(NamedTuple):
    """What the join found for one item."""

    labels: Sequence[str]
    """Its text for each of `Joined.labels`."""
    faults: Sequence[Fault] = ()
    defaults: Sequence["DefaultsRow"] = ()


@dataclass(frozen=True)
class Joined:
    labels: Sequence[str]
    """Those of the solvable's that any item has."""
    links: Sequence[Link]
    lists: Sequence["ItemLists"] = ()
    kept: Sequence[str] = ()
    """The names of the other tables' columns that are carried through."""
    has_tables: bool = False

    def section(self, start: int, stop: int) -> Self:
        lists = [own.section(start, stop) for own in self.lists]
        return replace(self, links=self.links[start:stop], lists=lists)

    def kept_cells(self, at: int) -> dict[str, str]:
        link = self.links[at]
        cells = dict.fromkeys(self.kept, "")
        for own in self.lists:
            names = (kept_name(own.name, name) for name in own.rows.kept)
            cells.update(zip(names, own.kept_cells(at), strict=True))
        for row in link.defaults:
            cells |= {
                kept_name(row.table, name): text for name, text in row.layout.kept_cells(row.record).items()
            }
        return dict(zip(self.labels, link.labels, strict=True)) | cells

    def defaults_of(
        self, at: int, solvable: Solvable[Any], defaults: Data, units: BatchUnits
    ) -> tuple[Data, BatchUnits]:
        """The batch's defaults under those of the rows that an item names, and the units that they state."""
        for row in self.links[at].defaults:
            defaults = solvable.fill(row.fields, defaults)
            standing = [setting for setting in units.settings if value_at(row.fields, setting.path) is None]
            units = replace(units, settings=[*row.statements, *standing])
        return defaults, units

    def add_rows(self, at: int, item: Data) -> tuple[list[Statement], list[Fault]]:
        """Give a tidied item its lists, and return the units that they state and their faults."""
        link = self.links[at]
        statements: list[Statement] = []
        faults = [*link.faults, *(fault for row in link.defaults for fault in row.faults)]
        for own in self.lists:
            if not own.has_rows(at):
                continue
            if item.get(own.name):
                message = f"The item has its own, and rows in the table {own.name} too. Keep one of the two."
                faults.append(Fault(own.name, message))
                continue
            entries = own.entries(at)
            item[own.name] = entries.objects
            statements += entries.statements
            faults += entries.faults
        return statements, faults

    def with_ends(self, at: int, filled: Data) -> Data:
        for own in self.lists:
            if own.has_rows(at) or not filled.get(own.name):
                filled = own.end_of_records(filled) | filled
        return filled

    def locate(
        self, error: FreshlotError, at: int, given: Data, layout: Layout | None, record: Record
    ) -> FreshlotError:
        """`error`, with the table, the row and the column of each fault. `given` is the item as it came."""
        if layout and remark_of(record):
            return layout.locate(error, record, ITEMS)
        elsewhere = [self._place(fault, at, given) for fault in error.errors]
        if not any(elsewhere):
            return layout.locate(error, record, ITEMS) if layout else error
        faults = []
        for (field, message), place in zip(error.errors, elsewhere, strict=True):
            if not place and layout:
                place = row_label(row_number(record), ITEMS) + layout.column_label(field)
            faults.append(Fault(field, f"{place}: {message}" if place else message))
        # The place says more than `sales.212.quantity` would.
        said = [
            Fault("" if place and (_is_in_list(f) or place.startswith(f"{f.field},")) else f.field, f.message)
            for f, place in zip(faults, elsewhere, strict=True)
        ]
        return FreshlotError(error.code, invalid_request(said).detail, faults)

    def _place(self, fault: Fault, at: int, given: Data) -> str:
        """Empty if the fault is in the item's own row."""
        name, *steps = fault.field.split(".")
        for own in self.lists:
            if own.name == name and own.has_rows(at) and not given.get(name):
                entry, field = [*steps, "", ""][:2]
                if entry.isdecimal():
                    return own.place(at, int(entry), field)
                return f"{own.place(at, 0, '')} and on"
        path = (name, *steps[:1]) if isinstance(given.get(name), dict) else (name,)
        for row in self.links[at].defaults:
            is_inherited = value_at(row.fields, path) is not None and value_at(given, path) is None
            if is_inherited or fault in row.faults:
                return row.place(fault.field)
        return ""


def kept_name(table: str, heading: str) -> str:
    return f"{table}/{heading}"


def _is_in_list(fault: Fault) -> bool:
    return any(step.isdecimal() for step in fault.field.split("."))
