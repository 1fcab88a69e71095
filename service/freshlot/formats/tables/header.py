"""Find the header of a table, and what each of its columns holds."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from freshlot.errors import Fault, FreshlotError
from freshlot.formats.shapes import Shape, dotted, fold, nearest, suggestion
from freshlot.formats.tables.assignment import Assignment, count_from_zero, overlapping
from freshlot.formats.tables.columns import Column, Columns, Heading
from freshlot.formats.tables.meanings import (
    NO_WORDING,
    Meaning,
    Place,
    Wording,
    cell_place,
    field_names,
    vocabulary_of,
)
from freshlot.formats.tables.options import TableOptions, option_error
from freshlot.formats.tables.sheet import Row, cell_text, column_letter, column_position
from freshlot.formats.tables.units.dimensions import dimension_of
from freshlot.formats.tables.units.in_headings import BRACKETED
from freshlot.formats.tables.units.unit import (
    changes_meaning,
    is_unit_word,
    words_of,
)
from freshlot.formats.tables.units.words import NEUTRAL, PER, REMARKS_ON_MONEY
from freshlot.formats.tidying import MAX_FAULTS
from freshlot.formats.validation import invalid_request
from freshlot.formats.values import excerpt, quote

HEADER_SEARCH_ROWS = 50
HEADER_SEARCH_COLUMNS = 500

_LONGEST_HEADING = 200
_UNIT_COLUMN = re.compile(r"(?:unitof)?(.+?)(?:time)??(?:units?|uom|unitofmeasure)|unitof(.+)")
_JUST_UNIT = ("unit", "uom", "unitofmeasure", "einheit", "mengeneinheit")
_HAS_WORD = re.compile(r"[^\W\d]{2}")


class Known(NamedTuple):
    """How many headings of a row are understood."""

    in_all: int
    outright: int
    """As a field's own name, or through `map`."""


class Headings:
    """The headings that one schema and one set of options understand."""

    def __init__(self, shape: Shape, options: TableOptions, wording: Wording = NO_WORDING) -> None:
        self._shape = shape
        self._options = options
        self._vocabulary = vocabulary_of(shape, wording.synonyms)
        self._irrelevant = set(map(fold, wording.irrelevant))
        self._measured = wording.measured
        self._ignored = {fold(heading) for heading in options.ignored}
        self._mapped: dict[str, Place] = {}
        for heading, field in options.mappings:
            if fold(heading) in self._mapped:
                raise option_error("map", f"The column {quote(heading)} is mapped twice. Keep one.")
            self._mapped[fold(heading)] = field_of_option("map", shape, field)

    def find_header(self, rows: Iterable[Row]) -> tuple[int, Known]:
        """The index of the first row with the most known headings, and how many those are."""
        scores = [self._known(row) for row in rows] or [Known(0, 0)]
        return scores.index(max(scores)), max(scores)

    def _known(self, row: Row) -> Known:
        texts = [text for cell in row[:HEADER_SEARCH_COLUMNS] if (text := cell_text(cell))]
        others = [text for text in texts if not self._place(text)]
        outright = len(texts) - len(others)
        return Known(outright + sum(self._meaning(text) is not None for text in others), outright)

    def field_of(self, heading: Heading) -> str | None:
        """The field that a column would be read as, were it the only one."""
        if place := self._mapped.get(fold(column_letter(heading.position))):
            return dotted(place.path)
        if not heading.text or fold(heading.text) in self._ignored:
            return None
        place = self._place(heading.text) or (
            meaning.place if (meaning := self._meaning(heading.text)) else None
        )
        return dotted(place.path) if place else None

    def ignores_unnamed(self, position: int) -> bool:
        return "*" in self._ignored or fold(column_letter(position)) in self._ignored

    def columns(self, header: Row, row_number: int) -> Columns:
        """What becomes of each column, or a raised error that names each heading at fault."""
        headings = [Heading(position, cell_text(cell)) for position, cell in enumerate(header)]
        mapped = self._mapped_positions(headings)
        self._check_ignored([heading.text for heading in headings if heading.text])
        kept = [heading for name in self._options.kept for heading in _named("keep", name, headings)[:1]]
        wanted = [
            h for h in headings if h.position in mapped or (h.text and fold(h.text) not in self._ignored)
        ]

        found = Assignment(row_number)
        for heading in wanted:
            if place := mapped.get(heading.position) or self._place(heading.text):
                found.add_outright(heading, place, is_mapped=not cell_place(self._shape, heading.text))
        # A synonym, or a name with a unit, gives way to a column that is the field outright.
        outright = dict(found.columns)
        meanings = [(h, meaning) for h in found.others(wanted) if (meaning := self._meaning(h.text))]
        other_figures = [h for h, meaning in meanings if "*" in self._ignored and _is_qualified(meaning)]
        for heading, meaning in sorted(meanings, key=lambda pair: pair[1].is_synonym):
            other = overlapping(meaning.place.path, found.columns)
            gives_way = other and (other.path in outright or meaning.is_synonym)
            if not (gives_way or heading in other_figures or self._owner_of_unit(heading, found)):
                found.add_meaning(heading, meaning)
        for heading in found.others(wanted):
            if owner := self._owner_of_unit(heading, found):
                found.add_unit_column(heading, owner)
        unknown = [heading for heading in found.others(wanted) if heading not in kept + other_figures]
        unknown = [
            h for h in unknown if fold(BRACKETED.sub("", h.text[:_LONGEST_HEADING])) not in self._irrelevant
        ]
        found.faults += self._refusals(unknown, found)

        if found.faults:
            raise invalid_request(found.faults)
        if not found.columns:
            raise FreshlotError(
                "invalid_request",
                "No column holds a field. Put a row of field names above the data, or use map=column:field.",
            )
        ignored = [heading for heading in found.others(headings) if heading.text and heading not in kept]
        read = sorted(found.columns.values(), key=lambda column: column.position)
        return Columns(count_from_zero(read), list(dict.fromkeys(kept)), ignored)

    def hints(self, columns: Columns) -> Iterator[str]:
        """Notes on the columns that `ignore=*` dropped and that may hold a number which nothing supplies."""
        supplied = {column.path: column for column in columns.read}
        settings = {fold(field) for field, _ in self._options.settings}
        for heading in columns.ignored[:HEADER_SEARCH_COLUMNS]:
            is_named = fold(heading.text) in self._ignored
            guess = None if is_named else self._vocabulary.plausible_field(heading.text[:_LONGEST_HEADING])
            if not guess or guess == "time" or fold(guess) in settings:
                continue
            place = field_of_option("map", self._shape, guess)
            if place.shape.holds_numbers and not overlapping(place.path, supplied):
                yield (
                    f"No column gives {guess}, and {heading.label} was ignored. If it holds that, use "
                    f"map={excerpt(heading.text)}:{guess}."
                )

    def _place(self, heading: str) -> Place | None:
        if len(heading) > _LONGEST_HEADING:
            return None
        return self._mapped.get(fold(heading)) or cell_place(self._shape, heading)

    def _meaning(self, heading: str) -> Meaning | None:
        is_worth_a_search = len(heading) <= _LONGEST_HEADING and _HAS_WORD.search(heading)
        return self._vocabulary.meaning(heading) if is_worth_a_search else None

    def _owner_of_unit(self, heading: Heading, found: Assignment) -> Column | None:
        """The column whose unit a heading such as `Shelf life unit` promises."""
        measured = found.columns.get((self._measured,))
        if measured and not measured.unit_column and fold(heading.text) in _JUST_UNIT:
            return measured
        named = _UNIT_COLUMN.fullmatch(fold(re.sub("[()]", "", heading.text[:_LONGEST_HEADING])))
        if not named or named[0].endswith("perunit"):
            return None
        names = {name + ending for name in named.groups() if name for ending in ("", "time")}
        paths = {meaning.place.path for name in names if (meaning := self._meaning(name))}
        for column in found.columns.values():
            is_named = fold(column.heading) in names or column.path in paths
            # A price's unit is, in SAP, the number of pieces that it is for.
            can_have_one = column.dimension.power_of_time or column.dimension.measures == "goods"
            if is_named and can_have_one and column.shape.holds_numbers and not column.unit_column:
                return column
        return None

    def _refusals(self, unknown: list[Heading], found: Assignment) -> Iterator[Fault]:
        """Under `ignore=*` only a near miss is refused, since its field would be lost unnoticed."""
        ignores_all = "*" in self._ignored
        for heading in unknown[: HEADER_SEARCH_COLUMNS if ignores_all else MAX_FAULTS + 1]:
            text = heading.text[:_LONGEST_HEADING]
            guess = (
                self._vocabulary.nearly_named_field if ignores_all else self._vocabulary.plausible_field
            )(text)
            if guess and overlapping(field_of_option("map", self._shape, guess).path, found.columns):
                guess = None
            if guess or not ignores_all:
                name = excerpt(text)
                yield Fault(
                    name,
                    f"{found.where(heading)}: {quote(text)} is no field. "
                    f"{f'Did you mean {guess}? ' if guess else ''}"
                    f"Rename the column, or use map={name}:{guess or 'FIELD'} or ignore={name}.",
                )

    def _mapped_positions(self, headings: list[Heading]) -> dict[int, Place]:
        mapped = {}
        for name, _ in self._options.mappings:
            for heading in _named("map", name, headings):
                if heading.position in mapped:
                    raise option_error("map", f"The {heading.label} is mapped twice. Keep one.")
                mapped[heading.position] = self._mapped[fold(name)]
            if fold(name) in self._ignored:
                raise option_error("ignore", f"The column {quote(name)} is also mapped. Keep one option.")
        return mapped

    def _check_ignored(self, named: list[str]) -> None:
        """An export may well lack a column to ignore, but a misspelling would let a field through."""
        present = {fold(heading) for heading in named}
        for heading in self._options.ignored:
            if fold(heading) not in present and not self._place(heading):
                guess = nearest(heading, named[:HEADER_SEARCH_ROWS], cutoff=0.85)
                if guess and self._place(guess) and fold(guess) not in self._ignored:
                    raise option_error(
                        "ignore", f"There is no column {quote(heading)}. Did you mean {guess}?"
                    )


def _is_qualified(meaning: Meaning) -> bool:
    """Whether a heading such as `Price (old)` adds words that are no unit to an amount of money."""
    dimension = dimension_of(meaning.place.path)
    if dimension.measures != "money" or dimension.power_of_time:
        return False
    said = [word for word in words_of(meaning.unit) if word not in NEUTRAL | REMARKS_ON_MONEY | PER]
    return bool(said) and not any(map(is_unit_word, said)) and not changes_meaning(said)


def field_of_option(option: str, shape: Shape, field: str) -> Place:
    """The place that the field in a `set` or `map` option means."""
    if place := cell_place(shape, field):
        return place
    raise option_error(option, f"{quote(field)} is no field. {suggestion(field, field_names(shape))}")


def _named(option: str, name: str, headings: list[Heading]) -> list[Heading]:
    """The columns with this heading, or else the one with this letter."""
    if found := [heading for heading in headings if heading.text and fold(heading.text) == fold(name)]:
        return found
    position = column_position(name)
    if position is not None and position < len(headings):
        return [headings[position]]
    texts = [excerpt(heading.text) or column_letter(heading.position) for heading in headings]
    offer = suggestion(name, texts[:HEADER_SEARCH_ROWS])
    raise option_error(option, f"There is no column {quote(name)} to {option}. {offer}")
