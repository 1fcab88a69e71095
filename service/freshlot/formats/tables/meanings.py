"""What one heading means to a schema: a field, perhaps with a unit, or a near miss."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache
from typing import NamedTuple

from freshlot.formats.shapes import Path, Shape, dotted, find_path, fold, is_slip, places
from freshlot.formats.tables.synonyms import ORDINARY_WORDS, OTHER_FIGURES, POSSIBLE_MEANINGS, SYNONYMS
from freshlot.formats.tables.units import words
from freshlot.formats.tables.units.in_headings import BRACKETED, spaced
from freshlot.formats.tables.units.unit import is_misspelt_time, is_unit_word, names_time, words_of
from freshlot.formats.units import time_unit_named
from freshlot_schemas.time_units import TIME_FIELDS

_MOST_WORDS = 12
_WORD = re.compile(r"[^\W_]+|[^\s.,:\-]")
_SHORTEST_SYNONYM_TO_MISSPELL = 8
_LIMITS = ("min_", "max_")


class Place(NamedTuple):
    path: Path
    shape: Shape


class Meaning(NamedTuple):
    place: Place
    unit: str = ""
    """The rest of the heading, which has yet to be understood."""
    is_synonym: bool = False


def cell_place(shape: Shape, name: str) -> Place | None:
    """The field of this name, if a cell can hold it."""
    found = find_path(shape, name)
    return Place(*found) if found and found[1].kind != "object" else None


def field_names(shape: Shape) -> list[str]:
    return [dotted(path) for path, _ in places(shape)]


class Wording(NamedTuple):
    """What headings mean in one kind of table alone: `Stock` is a quantity only in a list of lots."""

    synonyms: tuple[tuple[str, str], ...] = ()
    """A heading and its field."""
    irrelevant: tuple[str, ...] = ()
    """Headings that cannot bear on an answer, and so need no `ignore`."""
    measured: str = ""
    """The field whose unit a column called just `Unit` gives."""


NO_WORDING = Wording()


class Vocabulary:
    """The headings that one schema understands with no option."""

    def __init__(self, shape: Shape, synonyms: tuple[tuple[str, str], ...] = ()) -> None:
        self._shape = shape
        self._fields = {fold(name): name for name in field_names(shape)}
        self._synonyms = self._for_own_fields([*SYNONYMS, *synonyms])
        self._possible = self._for_own_fields(POSSIBLE_MEANINGS)

    def _for_own_fields(self, pairs: list[tuple[str, str]]) -> dict[str, str]:
        return {fold(name): field for name, field in pairs if fold(field) in self._fields}

    def meaning(self, heading: str) -> Meaning | None:
        for name, unit in _splits(heading):
            synonym = self._synonyms.get(fold(name))
            place = cell_place(self._shape, name) or (cell_place(self._shape, synonym) if synonym else None)
            if place and (not unit or place.shape.holds_numbers):
                return Meaning(place, unit, is_synonym=synonym is not None)
        return None

    def nearly_named_field(self, heading: str) -> str | None:
        """The field that a heading is most likely meant to be, though it cannot be read as that."""
        said = set(words_of(spaced(heading)))
        if said & (ORDINARY_WORDS | OTHER_FIGURES):
            return None
        if any(len(word) > len("mon") and time_unit_named(word) for word in said):
            for field in TIME_FIELDS:  # As in "Max shelf life (weeks)".
                if fold(field) in self._fields and fold(field) in fold(heading):
                    return field
        return self._misspelt_field(heading)

    def _misspelt_field(self, heading: str) -> str | None:
        """The field that a heading misses by a slip of the finger, whatever unit follows."""
        long_synonyms = {
            spelling: field
            for spelling, field in self._synonyms.items()
            if len(spelling) >= _SHORTEST_SYNONYM_TO_MISSPELL and field not in ("id", "date")
        }
        for name, _ in _splits(heading):
            for spelling, field in (*self._fields.items(), *long_synonyms.items()):
                if is_slip(fold(name), spelling):
                    return field
        return None

    def plausible_field(self, heading: str) -> str | None:
        """A field that is worth suggesting for a heading."""
        if field := self.nearly_named_field(heading):
            return field
        for name, _ in _splits(heading):
            if field := self._possible.get(fold(name)):
                return field
        folded = fold(heading)
        # "Chilled shelf life" ends in a field's name, and "Elasticity" is the end of one.
        # "Stock" is what is there, and no limit on it.
        related = [
            field
            for spelling, field in self._fields.items()
            if min(len(folded), len(spelling)) > len("rate")
            and (folded.endswith(spelling) or (spelling.endswith(folded) and not field.startswith(_LIMITS)))
        ]
        if len(related) == 1:
            return related[0]
        if "shelflife" in folded and "shelflife" in self._fields:
            return "shelf_life"
        is_ordinary = ORDINARY_WORDS & set(words_of(spaced(heading)))
        close = get_close_matches(folded, () if is_ordinary else self._fields, n=1, cutoff=0.85)
        return self._fields[close[0]] if close else None


vocabulary_of = cache(Vocabulary)


def _splits(heading: str) -> Iterator[tuple[str, str]]:
    """Each way to part a heading into a name and what seems meant as a unit, the longest name first."""
    yield heading, ""
    text = spaced(heading)
    found = list(_WORD.finditer(text))
    if len(found) > _MOST_WORDS:
        return
    lead = 0  # As in "Annual holding rate" and "Days of shelf life".
    while lead < len(found) - 1 and _may_lead(found[lead][0].casefold(), lead):
        lead += 1
    for first in sorted({0, lead}):
        for last in range(len(found) - 1, first - 1, -1):
            start, stop = found[first].start(), found[last].end()
            rest = text[stop:]
            if (first or rest) and _seems_a_unit(rest):
                yield text[start:stop], f"{text[:start]} {rest}".strip(" ,:-.")


def _may_lead(word: str, position: int) -> bool:
    is_time = len(word) > len("mon") and names_time(word)
    is_filler = word in ("avg", "average") or (position > 0 and word == "of")
    return is_time or is_filler or word in ("%", "biweekly")


def _seems_a_unit(rest: str) -> bool:
    """Anything in brackets does, and so do words that start like a unit, even a misspelt one."""
    if BRACKETED.match(rest.strip(" ,:-.")):
        return True
    said = words_of(rest)
    if said[:1] == ["in"]:
        said = said[1:]
    if not said:
        return not rest.strip(" ,:-.*")
    if said in (["unit"], ["item"]):  # "Price unit" holds units, and no price.
        return False
    if said[0] in words.PER or (said[0] in words.PER_BEFORE_TIME and len(said) > 1):
        return len(said) > 1
    if len(said) == 1 and is_misspelt_time(said[0]):
        return True
    return all(is_unit_word(word) or word in words.PER | {"calendar", "a"} for word in said)
