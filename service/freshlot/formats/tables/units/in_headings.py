"""Find the unit in the heading of a column that `map` names, where it stands among words of any kind."""

import re

from freshlot.formats.tables.units import words
from freshlot.formats.tables.units.dimensions import Dimension
from freshlot.formats.tables.units.unit import NO_UNIT, Unit, is_unit_word, names_time, read_note, words_of

BRACKETED = re.compile(r"[(\[{]((?:[^()\[\]{}]|\(s\))*)[)\]}]")

_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z])")
_JOINED_TIME = re.compile(r"(?:(?<=life|time)(in)?|(per))((?:hour|day|week|month|year)s?)\b", re.IGNORECASE)
_LEADING_TIME = re.compile(
    r"\b(daily|weekly|monthly|yearly|annual(?!ly|i[sz]ed)|tages|wochen(?!tlich|ende|tag)|monats|jahres)(?=[a-z]{3})",
    re.IGNORECASE,
)
# "Daily sales, last 4 weeks" says when they were counted, and not in what.
_WINDOW = re.compile(
    r"\b(?:last|past|next|this|previous|prior|trailing|over)\b[\s-]*[0-9]*[\s-]*[a-z]+"
    r"|\b[0-9]+[\s-]*[a-z]+ (?:avg|average|mean)\b|\byear to date\b"
    r"|\b(?:week|month) (?:start|begin|end|commenc)[a-z]*|(?<=day|eek|nth) of (?:the )?(?:year|month)\b"
    r"|(?<=[0-9]) ?% ?(?=vat|tax|mwst|off|discount)",
    re.IGNORECASE,
)
_SPAN = re.compile(
    r"\b(?:(?:last|past|previous|prior|next|this) |[0-9]+[ -]?)(?:day|week|wk|month|mth|quarter|year|yr)s?\b"
    r"|\b(?:[0-9]+[dwm]|[ymw]td|[lt]tm|year to date)\b",
    re.IGNORECASE,
)
_COUNTED_TIME = re.compile(r"[0-9]+[\s-]*[a-z]+", re.IGNORECASE)
_AVERAGED_OVER = re.compile(r"\b[a-z]+ly (?:avg|average|mean)\b", re.IGNORECASE)
_SHORT_BUT_CLEAR = frozenset(
    {"day", "wk", "wks", "yr", "yrs", "hr", "hrs", "mth", "dly", "qtr", "pa", "pw", "%", "€", "$", "£"}
)
_LONGEST_ABBREVIATION = 3


def spaced(heading: str) -> str:
    """`shelfLife_days`, `SHELFLIFEDAYS` and `Jahresbedarf` with their unit as a word of its own."""
    heading = _LEADING_TIME.sub(r"\1 ", _CAMEL_CASE.sub(" ", heading).replace("_", " "))
    return _JOINED_TIME.sub(r" \1\2 \3", heading)


def without_dividing_slash(heading: str, dimension: Dimension) -> str:
    """In "Shelf life / weeks" the slash only parts the name from its unit."""
    return re.sub(r"(?<![1p])/", " ", heading) if dimension.power_of_time > 0 else heading


def unit_in_heading(heading: str, dimension: Dimension) -> Unit:
    heading = without_dividing_slash(_WINDOW.sub(" ", spaced(heading)), dimension)
    if not dimension.power_of_time:
        heading = _AVERAGED_OVER.sub(" ", heading)
    outside = _words_about_units(words_of(BRACKETED.sub(" ", heading)), dimension)
    unit = read_note(" ".join(outside), dimension) if outside else NO_UNIT
    for note in BRACKETED.findall(heading):
        # Once the time is known, "Life in days (chilled)" and "Daily sales (30 days)" need no more.
        is_window = dimension.power_of_time < 0 and _COUNTED_TIME.fullmatch(note)
        if not unit.any_time or (any(map(is_unit_word, words_of(note))) and not is_window):
            unit = unit.with_also(read_note(note, dimension))
    return unit


def span_in_heading(heading: str) -> str | None:
    """The `last 4 weeks` of "Sales last 4 weeks", which may be their total as well as a mean."""
    found = _SPAN.search(spaced(heading))
    return found[0] if found else None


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
    if names_time(word):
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
