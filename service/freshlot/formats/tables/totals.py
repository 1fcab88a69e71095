"""Tell totals and subtotals from items. A product may be called Total, so the numbers must agree too."""

import math
import re
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from freshlot.formats.tables.columns import Column
from freshlot.formats.tables.sheet import Row, cell_text
from freshlot.formats.tables.units.dimensions import DEMAND_RATES

_WORD = r"(?:total(?:s|e|es|i)?|totaal|sum|summ?[ae]|som|gesamt|ergebnis|итого|всего|合[计計]|小[计計])"
_QUALIFIED = rf"(?:grand|gesamt|sub|sous|zwischen|teil|end|eind)[ -]?{_WORD}"
_ALONE = re.compile(rf"\W*(?:{_QUALIFIED}|{_WORD})\W*", re.IGNORECASE)
_NO_PRODUCT = re.compile(rf"\b{_QUALIFIED}\b", re.IGNORECASE)
_AT_AN_END = re.compile(rf"^\W*{_WORD}\b|\b{_WORD}(?:\W*\([^()]*\))?\W*$", re.IGNORECASE)
_STEMS = ("tota", "sum", "som", "gesamt", "ergebnis", "итого", "всего", "计", "計")
_LONGEST_LABEL = 100
_MOST_GROUPS = 30
"""How many subtotals back a higher one is looked for."""
_SUMMED_FIELDS = (*DEMAND_RATES, "quantity", "count")
_DISPLAYED = 1e-3
"""How closely numbers that were rounded for display add up."""

Numbers = Sequence[float | None]


class Suspect(NamedTuple):
    """A row that is labelled like a total, or that lacks the id which the row before it has."""

    at: int
    """Its index among the records."""
    number: int
    label: str
    row: Row


def may_hold_label(text: str) -> bool:
    """A quick look at many rows together, which most pass."""
    lowered = text.lower()
    return any(stem in lowered for stem in _STEMS)


def total_label(row: Row) -> str:
    for text in map(cell_text, row):
        is_worth_a_search = len(text) <= _LONGEST_LABEL and may_hold_label(text)
        if is_worth_a_search and (_AT_AN_END.search(text) or _NO_PRODUCT.search(text)):
            return text
    return ""


class Totals:
    """Judges the suspects of one table, given the numbers in each of its numeric columns."""

    def __init__(
        self, columns: Sequence[Column], numbers: Sequence[Numbers], suspects: list[Suspect]
    ) -> None:
        self._numbers = numbers
        self._key = next((at for at, c in enumerate(columns) if c.dimension.field in _SUMMED_FIELDS), None)
        self._length = len(numbers[0]) if numbers else 0
        self.confirmed: list[Suspect] = []
        self.doubtful: list[Suspect] = []
        """Labelled and sparse like the table's totals, but with a sum that does not fit."""
        self._sums = [list(accumulate((n or 0.0 for n in column), initial=0.0)) for column in numbers]
        self._judge(suspects if numbers else [])

    def _judge(self, suspects: list[Suspect]) -> None:
        # Each total so far, as its index and the sums of all totals up to it, which no later one counts.
        self._marks = [(-1, [0.0] * len(self._numbers))]
        labelled = [suspect.at for suspect in suspects if suspect.label]
        following = dict(zip(labelled, (*labelled[1:], self._length), strict=False))
        unsure = []
        for suspect in suspects:
            items = self._items_summed(suspect, following.get(suspect.at))
            is_plain = _ALONE.fullmatch(suspect.label) or self._is_sparse(suspect.at)
            if (
                _NO_PRODUCT.search(suspect.label)
                or items > 1
                or (items and suspect.label and is_plain)
                or (items and suspect.label and self.confirmed)
            ):
                self._confirm(suspect)
            elif suspect.label:
                unsure.append((suspect, items))
        # The first group may be a single item, whose total only the later ones give away.
        for suspect, items in unsure if self.confirmed else ():
            if items:
                self.confirmed.append(suspect)
            elif self._is_sparse(suspect.at):
                self.doubtful.append(suspect)

    def _confirm(self, suspect: Suspect) -> None:
        self.confirmed.append(suspect)
        own = [column[suspect.at] or 0.0 for column in self._numbers]
        self._marks.append((suspect.at, [a + b for a, b in zip(self._marks[-1][1], own, strict=True)]))

    def _is_sparse(self, index: int) -> bool:
        """Whether a row leaves empty a number that the row next to it has."""
        beside = index - 1 if index else min(1, self._length - 1)
        return any(column[index] is None and column[beside] is not None for column in self._numbers)

    def _items_summed(self, suspect: Suspect, next_label: int | None) -> int:
        """How many items a row adds up: since an earlier total or the top, or those below it. 0 if none."""
        index, latest = suspect.at, self._marks[-1][1]
        counts = [0]
        recent = range(max(len(self._marks) - _MOST_GROUPS, 0), len(self._marks))
        for at in {0, *recent} if suspect.label else {0, recent[-1]}:
            start, earlier = self._marks[at]
            sums = [
                sums[index] - sums[start + 1] - (now - then)
                for sums, now, then in zip(self._sums, latest, earlier, strict=True)
            ]
            if self._equals(suspect, sums):
                counts.append(index - start - len(self._marks) + at)
        # A pivot table puts each total above its items.
        is_on_top = next_label is not None and self._marks[-1][0] == index - 1
        is_on_top |= next_label is not None and self._is_sparse(index)
        for stop in {next_label or 0, self._length} if is_on_top else ():
            if self._equals(suspect, [sums[stop] - sums[index + 1] for sums in self._sums]):
                counts.append(stop - index - 1)
        return max(counts)

    def _equals(self, suspect: Suspect, sums: list[float]) -> bool:
        """Demand or quantity decides where the row has one, since a sum of shelf lives may be chance."""
        own = [column[suspect.at] for column in self._numbers]
        agreeing = {
            at: math.isclose(number, sums[at], rel_tol=_DISPLAYED) for at, number in enumerate(own) if number
        }
        if _ALONE.fullmatch(suspect.label):
            return any(agreeing.values())
        if suspect.label and self._key in agreeing:
            return agreeing[self._key]
        return (
            bool(agreeing) and all(agreeing.values()) and (bool(suspect.label) or self._is_sparse(suspect.at))
        )
