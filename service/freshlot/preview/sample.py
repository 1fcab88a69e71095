"""The first rows of a sheet, by column, and what kind of thing each column holds."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from freshlot.formats.dates import looks_like_date
from freshlot.formats.tables.columns import Heading
from freshlot.formats.tables.header import HEADER_SEARCH_ROWS, Headings, Known
from freshlot.formats.tables.joining.declaration import SideTable
from freshlot.formats.tables.numbers import readings, split_unit
from freshlot.formats.tables.options import TableOptions
from freshlot.formats.tables.sheet import Row, Sheet, cell_text, text_at
from freshlot.preview.guesses import guessed_field
from freshlot_schemas.batch import MAX_LISTED_COLUMNS

LONGEST_HEADING = 200
_HEADER_CELLS = 20
"""Those of a row that are looked at to tell whether it is the header."""


@dataclass(frozen=True)
class SampleColumn:
    heading: Heading
    cells: list[str]

    @cached_property
    def holds_dates(self) -> bool:
        return _mostly([looks_like_date(cell) for cell in self.cells if cell])

    @cached_property
    def holds_numbers(self) -> bool:
        numbers = [bool(readings(split_unit(cell)[0])) for cell in self.cells if cell]
        return _mostly(numbers) and not self.holds_dates


def _mostly(flags: Sequence[bool]) -> bool:
    return 2 * sum(flags) > len(flags)


@dataclass(frozen=True)
class Sample:
    columns: list[SampleColumn]
    column_count: int


class AnyHeadings(Headings):
    """Finds the delimiter and the header of a sheet that may be any of these tables, in any known language.

    Once those headings are mapped, a batch finds the same.
    """

    def __init__(self, tables: Sequence[SideTable]) -> None:
        super().__init__(tables[0].shape, TableOptions())
        self._each = [(table.name, table.headings(TableOptions())) for table in tables]

    def find_header(self, rows: Iterable[Row]) -> tuple[int, Known]:
        counts = [sum(self._is_heading(cell_text(cell)) for cell in row[:_HEADER_CELLS]) for row in rows] or [
            0
        ]
        return counts.index(max(counts)), Known(max(counts), max(counts))

    def _is_heading(self, text: str) -> bool:
        return (
            len(text) <= LONGEST_HEADING
            and any(map(str.isalpha, text))
            and any(
                known.field_of(Heading(0, text)) or guessed_field(name, text) for name, known in self._each
            )
        )


def sample_of(sheet: Sheet, headings: AnyHeadings, has_header: bool) -> Sample:
    rows = [row for row in islice(sheet.rows, HEADER_SEARCH_ROWS) if any(map(cell_text, row))]
    header: Row = ()
    if rows and has_header:
        index, known = headings.find_header(rows)
        index = index if known.in_all else _first_full_row(rows)
        header, rows = rows[index], rows[index + 1 :]
    width = len(header) if has_header else max(map(len, rows), default=0)
    columns = [
        SampleColumn(Heading(at, text_at(header, at)[:LONGEST_HEADING]), [text_at(row, at) for row in rows])
        for at in range(min(width, MAX_LISTED_COLUMNS))
    ]
    filled = [column for column in columns if column.heading.text or any(column.cells)]
    return Sample(filled, width - len(columns) + len(filled))


def _first_full_row(rows: Sequence[Row]) -> int:
    """The first cell is not counted, as a pivot table's header leaves it empty."""
    filled = [sum(1 for cell in row[1:] if cell_text(cell)) for row in rows]
    return filled.index(max(filled))
