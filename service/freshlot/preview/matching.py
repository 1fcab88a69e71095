"""Match a sample's columns to one table's fields: as a batch would, then by guesses, then by their cells."""

from contextlib import suppress
from dataclasses import dataclass, field

from freshlot.errors import FreshlotError
from freshlot.formats.dates import looks_like_date
from freshlot.formats.shapes import dotted
from freshlot.formats.tables.joining.declaration import ID, ITEMS, SideTable
from freshlot.formats.tables.meanings import cell_place, vocabulary_of
from freshlot.formats.tables.options import TableOptions
from freshlot.preview.guesses import guessed_field
from freshlot.preview.sample import Sample, SampleColumn
from freshlot_schemas.batch import TableLayout

# What each finding adds to the likelihood of a table. A heading that names a field adds 1.
_WIDE = 2.0
_DATES_FOUND = 0.75
_TAKEN_ON_TRUST = -0.25
"""Nearly any file has some column that could be an id or a quantity."""
_LACKING = -2.0


@dataclass
class Matching:
    """Its dictionaries go by a column's position."""

    table: SideTable
    layout: TableLayout = "long"
    known: dict[int, str] = field(default_factory=dict)
    """What a batch takes each heading for, though two columns cannot both be read as one field."""
    near_misses: set[int] = field(default_factory=set)
    """A batch refuses these, unless they are mapped or ignored by name."""
    fields: dict[int, str] = field(default_factory=dict)
    unit_owners: dict[int, int] = field(default_factory=dict)
    merit: float = 0.0

    def lacks(self, name: str) -> bool:
        return name not in self.fields.values()

    def free(self, sample: Sample) -> list[SampleColumn]:
        taken = self.fields.keys() | self.unit_owners.keys()
        return [column for column in sample.columns if column.heading.position not in taken]


def match(sample: Sample, table: SideTable) -> Matching:
    matching = Matching(table)
    _read_headings(matching, sample)
    _guess_headings(matching, sample)
    _drop_numbers_named_like_lists(matching, sample)
    matching.merit = len(matching.fields)
    needs = [ID] if table.name == ITEMS else table.needs
    if table.series:
        matching.layout = _layout(matching, sample, *table.series[:2])
    if table.series and matching.layout != "long":
        named = table.series.date if matching.layout == "column_per_day" else ID
        implied = (named, table.series.value)
        needs = [name for name in needs if name not in implied]
        matching.fields = {at: name for at, name in matching.fields.items() if name not in implied}
        matching.merit += _WIDE
    for name in filter(matching.lacks, needs):
        if column := _by_cells(matching, sample, name):
            matching.fields[column.heading.position] = name
            matching.merit += _DATES_FOUND if column.holds_dates else _TAKEN_ON_TRUST
        else:
            matching.merit += _LACKING
    return matching


def _read_headings(matching: Matching, sample: Sample) -> None:
    headings = matching.table.headings(TableOptions(ignored=["*"]))
    texts = dict(column.heading for column in sample.columns)
    matching.known = {
        c.heading.position: name for c in sample.columns if (name := headings.field_of(c.heading))
    }
    # The reader settles rival columns and finds those of units. What it refuses, the buyer has yet to mend.
    with suppress(FreshlotError):
        read = headings.columns([texts.get(at, "") for at in range(max(texts, default=-1) + 1)], 1).read
        matching.fields = {c.position: matching.known.get(c.position, dotted(c.path)) for c in read}
        matching.unit_owners = {c.unit_column.position: c.position for c in read if c.unit_column}
        return
    for position, name in matching.known.items():
        if matching.lacks(name):
            matching.fields[position] = name


def _guess_headings(matching: Matching, sample: Sample) -> None:
    table = matching.table
    vocabulary = vocabulary_of(table.shape, table.wording.synonyms)
    for column in matching.free(sample):
        position, text = column.heading
        if nearly := vocabulary.nearly_named_field(text):
            matching.near_misses.add(position)
        name = guessed_field(table.name, text) or nearly
        place = cell_place(table.shape, name) if name else None
        may_be_numbers = column.holds_numbers or not any(column.cells)
        if name and place and matching.lacks(name) and (place.shape.kind != "number" or may_be_numbers):
            matching.fields[position] = name


def _drop_numbers_named_like_lists(matching: Matching, sample: Sample) -> None:
    """An item list's column of `Sales` or `Open orders` holds a sum, and not that field's dated rows."""
    for column in sample.columns:
        shape = matching.table.shape.fields.get(matching.fields.get(column.heading.position, ""))
        if shape and shape.kind == "list" and shape.entry.kind == "object" and column.holds_numbers:
            del matching.fields[column.heading.position]


def _layout(matching: Matching, sample: Sample, date: str, value: str) -> TableLayout:
    """A batch knows a column for an item by its id. Here there is no item list, so the cells must tell."""
    if matching.lacks(date) and sum(looks_like_date(column.heading.text) for column in sample.columns) > 1:
        return "column_per_day"
    dates = next((column for column in sample.columns if column.holds_dates), None)
    if not (dates and matching.lacks(ID) and matching.lacks(value)):
        return "long"
    others = [column for column in matching.free(sample) if column is not dates]
    # A long table repeats its dates, or else, sorted by item, one of its first columns.
    repeats = len(set(dates.cells)) < len(dates.cells) or any(len(set(c.cells)) == 1 for c in others[:2])
    return "column_per_item" if not repeats and any(column.holds_numbers for column in others) else "long"


def _by_cells(matching: Matching, sample: Sample, name: str) -> SampleColumn | None:
    """An id is the first column that is left. A date or a number must be the only one of its kind."""
    free = matching.free(sample)
    if name in matching.table.dates:
        found = [column for column in free if column.holds_dates]
    elif matching.table.shape.fields[name].holds_numbers:
        found = [column for column in free if column.holds_numbers]
    else:
        found = [column for column in free if not column.holds_dates][:1]
    return found[0] if len(found) == 1 else None
