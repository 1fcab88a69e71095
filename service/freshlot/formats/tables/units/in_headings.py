"""Find the unit in the heading of a column that `map` names, where it stands among words of any kind."""

import re

from freshlot.formats.tables.units import words
from freshlot.formats.tables.units.dimensions import Dimension
from freshlot.formats.tables.units.unit import NO_UNIT, Unit, is_unit_word, read_note, words_of
from freshlot.formats.units import time_unit_named

BRACKETED = re.compile(r"[(\[{]((?:[^()\[\]{}]|\(s\))*)[)\]}]")

_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z])")
_JOINED_TIME = re.compile(r"(?:(?<=life|time)(in)?|(per))((?:hour|day|week|month|year)s?)\b", re.IGNORECASE)
# "Daily sales, last 4 weeks" says when they were counted, and not in what.
_WINDOW = re.compile(
    r"\b(?:last|past|next|this|previous|prior|trailing|over)\b[\s-]*[0-9]*[\s-]*[a-z]+"
    r"|\b[0-9]+[\s-]*[a-z]+ (?:avg|average|mean)\b|\byear to date\b"
    r"|\b(?:week|month) (?:start|begin|end|commenc)[a-z]*",
    re.IGNORECASE,
)
_SHORT_BUT_CLEAR = frozenset({"day", "wk", "wks", "yr", "yrs", "hr", "hrs", "mth", "pa", "%", "€", "$", "£"})
_LONGEST_ABBREVIATION = 3


def spaced(heading: str) -> str:
    """`shelfLife_days` and `SHELFLIFEDAYS` with their unit as a word of its own."""
    return _JOINED_TIME.sub(r" \1\2 \3", _CAMEL_CASE.sub(" ", heading).replace("_", " "))


def without_dividing_slash(heading: str, dimension: Dimension) -> str:
    """In "Shelf life / weeks" the slash only parts the name from its unit."""
    return re.sub(r"(?<![1p])/", " ", heading) if dimension.power_of_time > 0 else heading


def unit_in_heading(heading: str, dimension: Dimension) -> Unit:
    heading = without_dividing_slash(_WINDOW.sub(" ", spaced(heading)), dimension)
    outside = _words_about_units(words_of(BRACKETED.sub(" ", heading)), dimension)
    unit = read_note(" ".join(outside), dimension) if outside else NO_UNIT
    for note in BRACKETED.findall(heading):
        # Once the time is known, "Life in days (chilled)" needs no more from its brackets.
        if not unit.time or any(map(is_unit_word, words_of(note))):
            unit = unit.with_also(read_note(note, dimension))
    return unit


def _words_about_units(said: list[str], dimension: Dimension) -> list[str]:
    """Leaves out what only looks like one: the `case` of "Case size", the `w` of "Sales w/o offers"."""
    chosen: list[str] = []
    for before, word, after in zip(("", *said), said, (*said[1:], ""), strict=False):
        if before in words.PER and (is_unit_word(word) or word.isdecimal()):
            chosen += [before, word]
        elif _is_clearly_a_unit(before, word, after, dimension):
            chosen += [before, word] if before in words.PER_BEFORE_TIME else [word]
    return chosen


def _is_clearly_a_unit(before: str, word: str, after: str, dimension: Dimension) -> bool:
    is_clear = len(word) > _LONGEST_ABBREVIATION or word in _SHORT_BUT_CLEAR or before == "in"
    if time_unit_named(word):
        if before.isdecimal() or after.isdecimal():  # "Sales 30 days" and "Week 12" name no unit.
            return False
        if dimension.power_of_time:
            return is_clear or (dimension.power_of_time > 0 and bool(before) and not after)
        return is_clear and word.endswith("s") and not after
    if word in words.NOT_CONVERTED:
        return is_clear and (bool(dimension.power_of_time) or not after)
    if word in words.GOODS:
        is_plural_or_last = word == words.GOODS[word] or (
            bool(before) and not after and word in words.MEASURES
        )
        return dimension.measures == "goods" and is_plural_or_last
    return word in words.PERCENT or (
        word in words.CURRENCIES and (is_clear or not after or after in words.PER)
    )
