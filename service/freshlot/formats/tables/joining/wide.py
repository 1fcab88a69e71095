"""Recognise a wide table, which has a column for each item or for each day."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from freshlot.formats.dates import looks_like_date
from freshlot.formats.shapes import fold
from freshlot.formats.tables.columns import Column, Columns, Heading
from freshlot.formats.tables.header import HEADER_SEARCH_COLUMNS, Headings, Known
from freshlot.formats.tables.joining.declaration import ID, SideTable
from freshlot.formats.tables.options import TableOptions
from freshlot.formats.tables.sheet import MAX_COLUMNS, Row, cell_text, column_letter, text_at
from freshlot_schemas.batch import TableLayout

_PIVOT_CORNERS = ("", "rowlabels", "zeilenbeschriftungen")
"""What stands over the first column of a pivot table."""


class Wide(NamedTuple):
    layout: TableLayout
    header_index: int
    spread: list[Heading]
    """The columns that each hold one item, or one day."""
    corner: str | None = None
    """The field of the first column, where its heading does not say."""


def find_wide(
    rows: Sequence[Row], table: SideTable, options: TableOptions, is_item: Callable[[str], bool]
) -> Wide | None:
    """From the first rows of a sheet. None if the table is long."""
    if not (table.series and options.has_header):
        return None
    date, value = table.series.date, table.series.value
    headings = table.headings(options)
    settings = {fold(field) for field, _ in options.settings}
    is_value_mapped = any(fold(field) == fold(value) for _, field in options.mappings)
    ignored = set(map(fold, options.ignored))
    candidates = []
    for index, row in enumerate(rows):
        cells = [Heading(position, cell_text(cell)) for position, cell in enumerate(row[:MAX_COLUMNS])]
        fields = {headings.field_of(cell) for cell in cells[:HEADER_SEARCH_COLUMNS]}
        if {ID, date} <= fields | settings or is_value_mapped:
            return None
        is_pivot = bool(cells) and fold(cells[0].text) in _PIVOT_CORNERS and not fields & {ID, date}
        below = text_at(rows[index + 1], 0) if index + 1 < len(rows) else ""
        if ID in fields or (is_pivot and is_item(below)):
            days = [cell for cell in cells if fold(cell.text) not in ignored and looks_like_date(cell.text)]
            candidates.append(Wide("column_per_day", index, days, ID if is_pivot else None))
        elif date in fields or (is_pivot and looks_like_date(below)):
            named = (cell for cell in cells if fold(cell.text) not in ignored and is_item(cell.text))
            items = [cell for cell in named if headings.field_of(cell) != date]
            candidates.append(Wide("column_per_item", index, items, date if is_pivot else None))
    best = max(candidates, key=lambda wide: len(wide.spread), default=None)
    return best if best and best.spread else None


class WideHeadings(Headings):
    """Reads the other columns as any table's, and puts those of the items or days after them."""

    def __init__(self, table: SideTable, options: TableOptions, wide: Wide) -> None:
        assert table.series is not None
        self._wide, self._value = wide, table.series.value
        if wide.corner:
            options = replace(options, mappings=[*options.mappings, (column_letter(0), wide.corner)])
        if wide.layout == "column_per_item":  # Any other heading may be an item that is not in the batch.
            options = replace(options, ignored=[*options.ignored, "*"])
        super().__init__(table.shape, options, table.wording)

    def find_header(self, rows: object) -> tuple[int, Known]:
        return self._wide.header_index, Known(1, 1)

    def columns(self, header: Row, row_number: int) -> Columns:
        spread = {heading.position for heading in self._wide.spread}
        others = [Heading(at, cell_text(cell)) for at, cell in enumerate(header) if at not in spread]
        # A column that is called Quantity here can only add up the rest.
        sums = [heading for heading in others if self.field_of(heading) == self._value]
        hidden = spread | {heading.position for heading in sums}
        found = super().columns(["" if at in hidden else cell for at, cell in enumerate(header)], row_number)
        shape = self._shape.fields[self._value]
        values = [Column(*heading, (self._value,), shape) for heading in self._wide.spread]
        return Columns([*found.read, *values], found.kept, sorted([*found.ignored, *sums]))
