"""Tell totals and subtotals from items. A product may be called Total, so the numbers must agree too."""

import math
import re
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from freshlot.formats.tables.columns import Column
from freshlot.formats.tables.sheet import Row, cell_text
from freshlot.formats.tables.units.dimensions import DEMAND_RATES

CELL_BREAK = "\0"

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


def total_labels(rows: Sequence[str]) -> dict[int, str]:
    """The label of each row that has one, by its index. A row is its cells joined by `CELL_BREAK`."""
    # A quick look at all rows together, which most pass, shows which words are worth looking for.
    everything = "".join(rows).lower()
    stems = [stem for stem in _STEMS if stem in everything]
    candidates = {at for stem in stems for at, row in enumerate(rows) if stem in row.lower()}
    cells = ((at, cell_text(cell)) for at in candidates for cell in rows[at].split(CELL_BREAK))
    return {at: text for at, text in cells if _is_label(text, stems)}


def _is_label(text: str, stems: list[str]) -> bool:
    is_worth_a_search = len(text) <= _LONGEST_LABEL and any(stem in text.lower() for stem in stems)
    return is_worth_a_search and bool(_AT_AN_END.search(text) or _NO_PRODUCT.search(text))


class Verdict(NamedTuple):
    totals: list[Suspect]
    doubtful: list[Suspect]
    """Labelled and sparse like the table's totals, but with a sum that does not fit."""


def find_totals(columns: Sequence[Column], numbers: Sequence[Numbers], suspects: list[Suspect]) -> Verdict:
    """Judge the suspects of a table, given the numbers in each of its numeric columns."""
    if not numbers:
        return Verdict([], [])
    # The total of one item is a copy of it, which a product could be by chance. Other totals give it away.
    ledger = _Ledger(columns, numbers)
    totals = ledger.totals(suspects, trusts_copies=True)
    if len(totals) < 2:
        totals = ledger.totals(suspects, trusts_copies=False)
    found = {total.at for total in totals}
    has_subtotals = any(total.label and not _ALONE.fullmatch(total.label) for total in totals)
    others = [suspect for suspect in suspects if has_subtotals and suspect.label and suspect.at not in found]
    return Verdict(totals, [suspect for suspect in others if ledger.is_sparse(suspect.at)])


class _Mark(NamedTuple):
    """A total that has been found."""

    at: int
    counted_twice: list[float]
    """For each column, the sum of all totals up to this one, which a later total leaves out."""


class _Ledger:
    """Running sums, to compare each suspect with the items that it might add up."""

    def __init__(self, columns: Sequence[Column], numbers: Sequence[Numbers]) -> None:
        self._numbers = numbers
        self._length = len(numbers[0])
        self._key = next((at for at, c in enumerate(columns) if c.dimension.field in _SUMMED_FIELDS), None)
        self._sums = [list(accumulate([n or 0.0 for n in column], initial=0.0)) for column in numbers]
        self._marks: list[_Mark] = []

    def totals(self, suspects: list[Suspect], trusts_copies: bool) -> list[Suspect]:
        self._marks = [_Mark(-1, [0.0] * len(self._numbers))]
        labelled = [suspect.at for suspect in suspects if suspect.label]
        next_label = dict(zip(labelled, (*labelled[1:], self._length), strict=False))
        totals = []
        for suspect in suspects:
            items = self._items_above(suspect) or self._items_below(suspect, next_label.get(suspect.at))
            is_trusted = suspect.label and (trusts_copies or self._looks_like_no_item(suspect))
            if _NO_PRODUCT.search(suspect.label) or items > 1 or (items and is_trusted):
                totals.append(suspect)
                sums = zip(self._marks[-1].counted_twice, self._numbers, strict=True)
                self._marks.append(
                    _Mark(suspect.at, [so_far + (own[suspect.at] or 0) for so_far, own in sums])
                )
        return totals

    def is_sparse(self, at: int) -> bool:
        """Whether a row leaves empty a number that the row next to it has."""
        beside = at - 1 if at else min(1, self._length - 1)
        return any(column[at] is None and column[beside] is not None for column in self._numbers)

    def _looks_like_no_item(self, suspect: Suspect) -> bool:
        return bool(_ALONE.fullmatch(suspect.label)) or self.is_sparse(suspect.at)

    def _items_above(self, suspect: Suspect) -> int:
        """How many items a row adds up, since an earlier total or since the top. 0 if it adds up none."""
        marks = range(len(self._marks))
        for mark in (*marks[::-1][: _MOST_GROUPS if suspect.label else 1], 0):
            start, earlier = self._marks[mark]
            items = suspect.at - start - (len(marks) - mark)
            sums = [
                sums[suspect.at] - sums[start + 1] - (now - then)
                for sums, now, then in zip(self._sums, self._marks[-1].counted_twice, earlier, strict=True)
            ]
            if items and self._adds_up(suspect, sums, items):
                return items
        return 0

    def _items_below(self, suspect: Suspect, stop: int | None) -> int:
        """A pivot table puts each total above its items."""
        if stop is None or not self._looks_like_no_item(suspect):
            return 0
        items = stop - suspect.at - 1
        sums = [sums[stop] - sums[suspect.at + 1] for sums in self._sums]
        return items if self._adds_up(suspect, sums, items) else 0

    def _adds_up(self, suspect: Suspect, sums: list[float], items: int) -> bool:
        own = [column[suspect.at] for column in self._numbers]
        agreeing = {at: math.isclose(n, sums[at], rel_tol=_DISPLAYED) for at, n in enumerate(own) if n}
        if _ALONE.fullmatch(suspect.label):
            return any(agreeing.values())
        # Demand or quantity decides, since the other columns may hold averages, or add up by chance.
        if suspect.label and items > 1 and self._key in agreeing:
            return agreeing[self._key]
        return (
            bool(agreeing) and all(agreeing.values()) and (bool(suspect.label) or self.is_sparse(suspect.at))
        )
