"""The rows of a table, held by column until a worker needs one item's."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from freshlot.errors import Fault
from freshlot.formats.tables.joining.coded import Coded, Indexes
from freshlot.formats.tables.layout import row_label
from freshlot.formats.tables.units.conversion import Measure, Statement
from freshlot.formats.tidying import MAX_FAULTS
from freshlot.formats.values import Unreadable

REMARK = ""
"""Stands among the fields for what is wrong with a row as a whole."""


class Entries(NamedTuple):
    """Rows as the entries of a list in a request."""

    objects: list[dict[str, Any]]
    statements: list[Statement]
    """Each unit that they state, once."""
    faults: list[Fault]


@dataclass(frozen=True)
class Rows:
    numbers: Indexes
    """As a spreadsheet program shows them."""
    fields: dict[str, Coded]
    labels: dict[str, str]
    """Of each field's column."""
    kept: dict[str, Coded]
    headings: Coded | None = None
    """From a wide table: the `Heading` over each row's number."""

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, rows: slice | Indexes | NDArray[np.bool_]) -> "Rows":
        return Rows(
            self.numbers[rows],
            {name: coded[rows] for name, coded in self.fields.items()},
            self.labels,
            {name: coded[rows] for name, coded in self.kept.items()},
            self.headings and self.headings[rows],
        )

    def place(self, table: str, index: int, field: str) -> str:
        label = self.labels.get(field) or (self.headings.at(index).label if self.headings and field else "")
        return ", ".join(filter(None, (row_label(self.numbers[index], table), label)))

    def entries(self, table: str) -> Entries:
        by_field = {name: coded.as_list() for name, coded in self.fields.items()}
        kinds = {name: set(map(type, values)) for name, values in by_field.items()}
        statements: list[Statement] = []
        faults: list[Fault] = []
        for name, values in by_field.items():
            if Unreadable in kinds[name]:
                bad = [at for at, value in enumerate(values) if type(value) is Unreadable][: MAX_FAULTS + 1]
                faults += [Fault(f"{table}.{at}.{name}".rstrip("."), values[at].message) for at in bad]
            if Measure in kinds[name]:
                first_with = {v.unit: at for at, v in reversed(list(enumerate(values))) if type(v) is Measure}
                statements += [Statement((table, at, name), unit) for unit, at in first_with.items()]
                by_field[name] = [value.number if type(value) is Measure else value for value in values]
        if faults:
            return Entries([], [], faults)
        objects: list[dict[str, Any]] = [{} for _ in range(len(self))]
        for name, values in by_field.items():
            for entry, value in zip(objects, values, strict=True):
                if value is not None:
                    entry[name] = value
        return Entries(objects, statements, [])
