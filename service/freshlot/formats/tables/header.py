"""Find the header of a table, and the field that each of its columns holds."""

from collections.abc import Iterable
from typing import NamedTuple

from freshlot.errors import Fault, FreshlotError
from freshlot.formats.shapes import Path, Shape, dotted, find_path, fold, nearest, places, suggestion
from freshlot.formats.tables.cells import cell_text
from freshlot.formats.tables.options import TableOptions, option_error
from freshlot.formats.tables.sheet import Row, column_letter
from freshlot.formats.tidying import MAX_FAULTS
from freshlot.formats.validation import invalid_request
from freshlot.formats.values import excerpt, quote

HEADER_SEARCH_ROWS = 50
HEADER_SEARCH_COLUMNS = 500

_LONGEST_HEADING = 200


class Column(NamedTuple):
    position: int
    heading: str
    path: Path
    shape: Shape

    @property
    def label(self) -> str:
        return f"column {column_letter(self.position)} ({excerpt(self.heading)})"


class Headings:
    """The headings that one schema and one set of options understand."""

    def __init__(self, shape: Shape, options: TableOptions) -> None:
        self._shape = shape
        self._options = options
        self._ignored = {fold(heading) for heading in options.ignored}
        self._mapped: dict[str, tuple[Path, Shape]] = {}
        for heading, field in options.mappings:
            if fold(heading) in self._mapped:
                raise option_error("map", f"The column {quote(heading)} is mapped twice. Keep one.")
            self._mapped[fold(heading)] = field_of_option("map", shape, field)

    def find_header(self, rows: Iterable[Row]) -> tuple[int, int]:
        """The index of the first row with the most known headings, and how many those are."""
        scores = [
            sum(self._place(cell_text(cell)) is not None for cell in row[:HEADER_SEARCH_COLUMNS] if cell)
            for row in rows
        ]
        best = max(scores, default=0)
        return (scores.index(best) if best else 0), best

    def ignores_unnamed(self, position: int) -> bool:
        return "*" in self._ignored or fold(column_letter(position)) in self._ignored

    def columns(self, header: Row, row_number: int) -> list[Column]:
        """The columns to read, or a raised error that names each heading at fault."""
        headings = [cell_text(cell) for cell in header]
        self._check_options(headings)
        columns: dict[Path, Column] = {}
        faults: list[Fault] = []
        for position, heading in enumerate(headings):
            if not heading or fold(heading) in self._ignored or len(faults) > MAX_FAULTS:
                continue
            where = f"Row {row_number}, column {column_letter(position)}"
            place = self._place(heading)
            if place is None:
                if "*" not in self._ignored:
                    faults.append(Fault(excerpt(heading), f"{where}: {self._unknown(heading)}"))
            elif other := _overlapping(place[0], columns):
                message = f"{where} gives what {other.label} already does. Remove one, or use ignore."
                faults.append(Fault(dotted(place[0]), message))
            else:
                columns[place[0]] = Column(position, heading, *place)
        if faults:
            raise invalid_request(faults)
        if not columns:
            raise FreshlotError(
                "invalid_request",
                "No column holds a field. Put a row of field names above the data, or use map=column:field.",
            )
        return _count_from_zero(list(columns.values()))

    def _place(self, heading: str) -> tuple[Path, Shape] | None:
        if len(heading) > _LONGEST_HEADING:
            return None
        return self._mapped.get(fold(heading)) or _cell_place(self._shape, heading)

    def _unknown(self, heading: str) -> str:
        guess = nearest(heading, _field_names(self._shape))
        name = excerpt(heading)
        return (
            f"{quote(heading)} is no field. {f'Did you mean {guess}? ' if guess else ''}"
            f"Rename the column, or use map={name}:{guess or 'FIELD'} or ignore={name}."
        )

    def _check_options(self, headings: list[str]) -> None:
        named = [heading for heading in headings if heading]
        present = {fold(heading) for heading in named}
        for heading, _ in self._options.mappings:
            if fold(heading) not in present:
                offer = suggestion(heading, map(excerpt, named[:HEADER_SEARCH_ROWS]))
                raise option_error("map", f"There is no column {quote(heading)} to map. {offer}")
            if fold(heading) in self._ignored:
                raise option_error("ignore", f"The column {quote(heading)} is also mapped. Keep one option.")
        # An export may well lack a column to ignore, but a misspelling would let a field through.
        for heading in self._options.ignored:
            if fold(heading) not in present and not self._place(heading):
                guess = nearest(heading, named[:HEADER_SEARCH_ROWS], cutoff=0.85)
                if guess and self._place(guess) and fold(guess) not in self._ignored:
                    raise option_error(
                        "ignore", f"There is no column {quote(heading)}. Did you mean {guess}?"
                    )


def field_of_option(option: str, shape: Shape, field: str) -> tuple[Path, Shape]:
    """The place that the field in a `set` or `map` option means."""
    if place := _cell_place(shape, field):
        return place
    raise option_error(option, f"{quote(field)} is no field. {suggestion(field, _field_names(shape))}")


def _cell_place(shape: Shape, name: str) -> tuple[Path, Shape] | None:
    place = find_path(shape, name)
    return place if place and place[1].kind != "object" else None


def _field_names(shape: Shape) -> list[str]:
    return [dotted(path) for path, _ in places(shape)]


def _overlapping(path: Path, columns: dict[Path, Column]) -> Column | None:
    """A column for the same field, for the list that holds it, or for one of its entries."""
    for length in range(1, len(path) + 1):
        if path[:length] in columns:
            return columns[path[:length]]
    is_entry = any(isinstance(step, int) for step in path)
    return None if is_entry else next((c for c in columns.values() if c.path[: len(path)] == path), None)


def _count_from_zero(columns: list[Column]) -> list[Column]:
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
