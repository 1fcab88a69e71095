"""Tell totals and subtotals from items. A product may be called Total, so the numbers must agree too."""

import math
import re
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from freshlot.formats.tables.columns import Column
from freshlot.formats.tables.sheet import Row, cell_text
from freshlot.formats.tables.units.dimensions import DEMAND_RATES
from freshlot.formats.tables.units.words import word_set

CELL_BREAK = "\0"

_WORD = (
    r"(?:total(?:s|e|es|i|t)?|totaal|ttl|sum|summ?[ae]|som|gesamt|ergebnis|overall result|razem|celkem"
    r"|toplam|yhteensä|összesen|i alt|σ|итого|всего|合[计計]|小[计計])"
)
_WORD_ONLY_ALONE = r"(?:all(?: items| products| categories| groups)?|overall|result|tot|\*)"
_MEAN = r"(?:average|avg|mean|mittelwert|durchschnitt|moyenne|promedio)"
_QUALIFIED = rf"(?:grand|gesamt|sub|sous|zwischen|teil|end|eind)[ -]?{_WORD}"
_ALONE = re.compile(rf"\W*(?:{_QUALIFIED}|{_WORD}|{_WORD_ONLY_ALONE})\W*", re.IGNORECASE)
_NO_PRODUCT = re.compile(rf"\b{_QUALIFIED}\b", re.IGNORECASE)
_AT_AN_END = re.compile(rf"(?:^\W*|[-:] ){_WORD}\b|\b{_WORD}(?:\W*\([^()]*\))?\W*$", re.IGNORECASE)
_OF_A_MEAN = re.compile(rf"^\W*{_MEAN}\b|\b{_MEAN}\W*$", re.IGNORECASE)
_SURELY_TOTAL = re.compile(r"\W*totals?\W*", re.IGNORECASE)
_JOINT = re.compile("_|(?<=[a-z])(?=[A-Z])")
_STEMS = (
    *word_set("tot sum som gesamt ergebnis overall result razem celkem toplam yhteens sszesen σ *"),
    *word_set("итого всего 计 計 average avg mean mittelwert durchschnitt moyenne promedio"),
    # With what stands before them, or every small bottle of salt would be searched.
    *(f"{CELL_BREAK}all", f"{CELL_BREAK}ttl", " ttl", "i alt"),
)
_LONGEST_LABEL = 100
_MOST_GROUPS = 30
"""How many subtotals back a higher one is looked for."""
_SUMMED_FIELDS = (*DEMAND_RATES, "quantity", "count")
_DISPLAYED = 1e-3
"""How closely numbers that were rounded for display add up."""
_ROUNDED_SUM, _ROUNDED_MEAN = 0.03, 0.02
"""The most by which a sum of whole numbers, and a mean, may be off."""
_UNFITTING_TOTAL = (
    "this looks like a total, but does not add up the rows above. Remove it, or rename the item."
)
_GROUP_ROW = "this adds up the rows next to it, as a pivot table's group does, and is no item. Remove it."

Numbers = Sequence[float | None]


class Suspect(NamedTuple):
    """A row that is labelled like a total, or that lacks the id which the row before it has."""

    at: int
    """Its index among the records."""
    number: int
    label: str
    row: Row
    has_own_name: bool
    """Whether it has an id or a date besides the label, which may then be a channel or a description."""


def is_common_word(label: str) -> bool:
    """`All` and `Average` also name regions and ways of costing, so they count only in an id's place."""
    return not (_AT_AN_END.search(label) or _NO_PRODUCT.search(label))


def stands_alone(label: str) -> bool:
    """Whether a label is just `Total` or the like, and no name that holds the word."""
    return bool(_ALONE.fullmatch(label))


def total_labels(rows: Sequence[str]) -> dict[int, str]:
    """The label of each row that has one, by its index. A row is its cells joined by `CELL_BREAK`."""
    # A quick look at all rows together, which most pass, shows which words are worth looking for.
    lowered = [f"{CELL_BREAK}{row}".lower() for row in rows]
    everything = "".join(lowered)
    stems = [stem for stem in _STEMS if stem in everything]
    candidates = {at for stem in stems for at, row in enumerate(lowered) if stem in row}
    cells = ((at, cell_text(cell)) for at in candidates for cell in rows[at].split(CELL_BREAK))
    labels = [(at, label) for at, text in cells if (label := _as_label(text, stems))]
    return dict(sorted(labels, key=lambda found: not is_common_word(found[1])))  # The clearest wins.


def _as_label(text: str, stems: list[str]) -> str:
    """The text with its words apart, or nothing if it is no label of a total or a mean."""
    if len(text) > _LONGEST_LABEL or not any(stem in f"{CELL_BREAK}{text}".lower() for stem in stems):
        return ""
    text = _JOINT.sub(" ", text)
    is_label = _ALONE.fullmatch(text) or any(
        form.search(text) for form in (_AT_AN_END, _NO_PRODUCT, _OF_A_MEAN)
    )
    return text if is_label else ""


class Verdict(NamedTuple):
    totals: list[Suspect]
    doubtful: list[Suspect]
    """Labelled and sparse like the table's totals, but with a sum that does not fit."""
    groups: list[int]
    """The indexes of subtotals that bear only their group's name."""

    def remarks(self) -> dict[int, str]:
        """Why some rows can be neither read nor skipped, by their indexes."""
        unfitting = {suspect.at: _UNFITTING_TOTAL for suspect in self.doubtful}
        return unfitting | dict.fromkeys(self.groups, _GROUP_ROW)


def find_totals(columns: Sequence[Column], numbers: Sequence[Numbers], suspects: list[Suspect]) -> Verdict:
    """Judge the suspects of a table, given the numbers in each of its numeric columns."""
    if not numbers:
        return Verdict([], [], [])
    # The total of one item is a copy of it, which a product could be by chance. Other totals give it away.
    ledger = _Ledger(columns, numbers)
    totals = ledger.totals(suspects, trusts_copies=True)
    if len(totals) < 2:
        totals = ledger.totals(suspects, trusts_copies=False)
    found = {total.at for total in totals}
    has_subtotals = any(total.label and not _ALONE.fullmatch(total.label) for total in totals)
    others = [s for s in suspects if s.label and s.at not in found and not _OF_A_MEAN.search(s.label)]
    doubtful = [
        suspect
        for suspect in others
        if (has_subtotals and ledger.is_sparse(suspect.at))
        or (
            _SURELY_TOTAL.fullmatch(suspect.label)
            and not suspect.has_own_name
            and ledger.closes_table(suspect.at)
        )
    ]
    return Verdict(totals, doubtful, [at for at in ledger.unlabelled_groups(suspects) if at not in found])


def _group_heads(amounts: Sequence[tuple[int, float]]) -> list[int]:
    """The indexes of the rows that each add up those after them, if all the rows fall into such groups."""
    heads, left, tolerance = [], 0.0, 0.0
    for at, amount in amounts:
        if abs(left) <= tolerance:
            heads.append(at)
            left, tolerance = amount, _DISPLAYED * amount
        else:
            left -= amount
    return heads if abs(left) <= tolerance else []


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
        self._is_whole = [all(n is None or float(n).is_integer() for n in column) for column in numbers]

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

    def closes_table(self, at: int) -> bool:
        """Whether a row is the last, and larger than any of several above it, as under a filter."""
        amounts = [] if self._key is None else [n or 0.0 for n in self._numbers[self._key]]
        return at == len(amounts) - 1 > 1 and amounts[at] > max(amounts[:at])

    def unlabelled_groups(self, suspects: list[Suspect]) -> list[int]:
        """A pivot table's groups, which show in that the rows add up to twice its grand total."""
        last = suspects[-1]
        is_grand_total = last.at == self._length - 1 and _ALONE.fullmatch(last.label)
        if self._key is None or not is_grand_total or not (total := self._numbers[self._key][last.at]):
            return []
        if not math.isclose(2 * total, self._sums[self._key][last.at], rel_tol=_DISPLAYED):
            return []
        amounts = [(at, n) for at, n in enumerate(self._numbers[self._key][: last.at]) if n]
        return _group_heads(amounts) or _group_heads(amounts[::-1])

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
        if _OF_A_MEAN.search(suspect.label) and is_common_word(suspect.label):
            means = [
                abs(n - sums[at] / items) <= _ROUNDED_MEAN * abs(n) for at, n in enumerate(own) if n and items
            ]
            # After "slow" and "fast", a full row called "average" is a third case to solve.
            may_be_a_case = suspect.label.isalpha() and not self.is_sparse(suspect.at)
            return items > (2 if may_be_a_case else 1) and bool(means) and all(means)
        agreeing = {at: self._is_sum(at, n, sums[at], items, suspect) for at, n in enumerate(own) if n}
        if suspect.has_own_name and not self.is_sparse(suspect.at):
            return items > 1 and len(agreeing) > 1 and all(agreeing.values())
        if _ALONE.fullmatch(suspect.label):
            return any(agreeing.values())
        # Demand or quantity decides, since the other columns may hold averages, or add up by chance.
        if suspect.label and items > 1 and self._key in agreeing:
            return agreeing[self._key]
        is_no_chance = bool(suspect.label) or self.is_sparse(suspect.at) or len(agreeing) > 1
        return bool(agreeing) and all(agreeing.values()) and is_no_chance

    def _is_sum(self, column: int, shown: float, added: float, items: int, suspect: Suspect) -> bool:
        """Whole numbers may each have been rounded, and their labelled total is then a little off."""
        may_be_rounded = (
            items > 2 and self._is_whole[column] and suspect.label and self._looks_like_no_item(suspect)
        )
        slack = min(items / 2, _ROUNDED_SUM * abs(shown)) if may_be_rounded else 0.0
        return math.isclose(shown, added, rel_tol=_DISPLAYED, abs_tol=slack)
