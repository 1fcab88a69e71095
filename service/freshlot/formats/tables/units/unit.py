"""A unit as people write it: `days`, `kg/week`, `% p.a.`, `EUR per unit and year`."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from freshlot.formats.shapes import is_slip
from freshlot.formats.tables.units import words
from freshlot.formats.tables.units.dimensions import Dimension
from freshlot.formats.units import time_unit_named
from freshlot.formats.values import quote
from freshlot_schemas.time_units import TimeUnit

_LONGEST_UNIT = 200
_RESPELLINGS = [
    (re.compile(pattern), spelling)
    for pattern, spelling in (
        (r"\((?:s|e|n|en|es)\)", ""),
        (r"\bp[./] ?([amwd])\b\.?|(?<=/) ?(a)\b", r" per \1\2 "),
        (r"per a (?!\s*\w)", "per year "),
        (r"\bper cent\b", "%"),
        (r"\b(?:work(?:ing)?|business|trading|selling)[ -]?days?\b", "workday"),
        (r"\b(?:work(?:ing)?|business)[ -]?hours?\b", "workhours"),
        (r"(?<![0-9])1 ?/", "/"),
        (r"([a-z]{1,6}) ?\^?[-−][123]\b", r" per \1"),
        (r"\^[23]\b", ""),
    )
]
_WORD = re.compile(r"[^\W\d_]+|\d+|[^\s()\[\]{},.:_\-–—*·#]")
_GOODS_CODE = re.compile("[A-Z][A-Z0-9]{1,2}")
"""As ERPs abbreviate what they count in: ROL, BT, M3."""
_TIME_WORDS = words.word_set(
    "hours hourly days daily week weeks weekly month months monthly year years yearly"
)
_NEAR_TIME_WORDS = words.word_set("dairy mouth weak")
_EXAMPLES = {"time": "days", "money": "EUR", "goods": "kg", "share": "%"}


class UnitError(Exception):
    """A unit cannot be used. The argument says why, and what to do."""


class Unit(NamedTuple):
    time: TimeUnit | None = None
    is_percent: bool = False
    currency: str = ""
    goods: str = ""
    """What the goods are counted in, such as kg or cases."""
    other_time: str = ""
    """In place of `time`: one of `words.OTHER_TIMES`."""

    @property
    def any_time(self) -> str:
        return self.time or self.other_time

    def spelt(self, dimension: Dimension) -> str:
        goods = f"per {self.goods}" if self.goods and dimension.measures == "money" else self.goods
        time = self.any_time and (
            f"per {self.any_time}" if dimension.power_of_time < 0 else f"{self.any_time}s"
        )
        return " ".join(filter(None, ("%" if self.is_percent else "", self.currency, goods, time)))

    def with_also(self, other: "Unit") -> "Unit":
        """What two statements about one number say together."""
        for own, others in (
            (self.any_time, other.any_time),
            (self.goods, other.goods),
            (self.currency, other.currency),
        ):
            if own and others and not agree(own, others):
                raise UnitError(
                    f"The unit is stated both as {own} and as {others}. Correct one, or state it only once."
                )
        return Unit(
            self.time or other.time,
            self.is_percent or other.is_percent,
            self.currency or other.currency,
            self.goods or other.goods,
            self.other_time or other.other_time,
        )


NO_UNIT = Unit()


def agree(one: str, other: str) -> bool:
    return one == other or one in words.SIGNS.get(other, "") or other in words.SIGNS.get(one, "")


def words_of(text: str) -> list[str]:
    text = unicodedata.normalize("NFKC", re.sub("(?<=[a-z])[²³]", "", text[:_LONGEST_UNIT])).casefold()
    for pattern, spelling in _RESPELLINGS:
        text = pattern.sub(spelling, text)
    return _WORD.findall(text)


def is_unit_word(word: str) -> bool:
    kinds = (words.PERCENT, words.CURRENCIES, words.GOODS, words.OTHER_TIMES, words.NOT_CONVERTED)
    return any(word in kind for kind in kinds) or time_unit_named(word) is not None


def names_time(word: str) -> bool:
    return word in words.OTHER_TIMES or time_unit_named(word) is not None


def is_misspelt_time(word: str) -> bool:
    return word not in _NEAR_TIME_WORDS and any(is_slip(word, meant) for meant in _TIME_WORDS)


class _Phrase(NamedTuple):
    """What some words say, whichever field they are about."""

    unit: Unit
    is_per_time: bool
    per_goods: str
    unknown: list[str]


def _phrase(text: Sequence[str]) -> _Phrase:
    unit, is_per_time, per_goods, unknown = NO_UNIT, False, "", []
    for before, word, after in zip(("", *text), text, (*text[1:], ""), strict=False):
        leads_time = word in words.PER_BEFORE_TIME and names_time(after)
        if leads_time or word in words.PER or word in words.NEUTRAL or word == "and":
            continue
        if names_time(word):
            unit = unit.with_also(Unit(time_unit_named(word), other_time=words.OTHER_TIMES.get(word, "")))
            is_per_time |= before in words.PER | words.PER_BEFORE_TIME or word in words.PER_TIME_ALONE
        elif word in words.PERCENT:
            unit = unit._replace(is_percent=True)
        elif word in words.CURRENCIES:
            unit = unit.with_also(Unit(currency=words.CURRENCIES[word]))
        elif word in words.GOODS and before in words.PER:
            per_goods = words.GOODS[word]
            is_per_time |= names_time(after)  # As in "per unit-year".
        elif word in words.GOODS:
            unit = unit._replace(goods=words.GOODS[word])
        else:
            unknown.append(word)
    return _Phrase(unit, is_per_time, per_goods, unknown)


@lru_cache(maxsize=4096)
def read_unit(text: str, dimension: Dimension, follows_number: bool = False) -> Unit:
    """The unit in text that is nothing but a unit."""
    phrase = _phrase(words_of(text))
    remarks = words.REMARKS_ON_MONEY if dimension.measures == "money" else frozenset()
    if set(phrase.unknown) - remarks or len(text) > _LONGEST_UNIT:
        raise not_understood(text, dimension)
    time = phrase.unit.any_time
    if follows_number and time and dimension.power_of_time < 0 and not phrase.is_per_time:
        raise UnitError(f"{dimension.field} is a rate, and no length of time. Write per {time}.")
    return _fitted(phrase, dimension)


@lru_cache(maxsize=4096)
def read_note(text: str, dimension: Dimension) -> Unit:
    """The unit in text that stands where units do, but may be a remark: `(net of VAT)`."""
    said = words_of(text)
    phrase = _phrase(said)
    hints_at_time = words.PER & set(said) or any(map(is_misspelt_time, phrase.unknown))
    expects_time = dimension.power_of_time > 0 or (dimension.power_of_time < 0 and hints_at_time)
    may_hide_time = expects_time and not phrase.unit.any_time and set(phrase.unknown) - words.REMARKS
    if changes_meaning(said) or may_hide_time:
        raise not_understood(text, dimension)
    return _fitted(phrase, dimension)


def read_unit_cell(text: str, dimension: Dimension) -> Unit:
    """The unit in a row or a column of units. Goods are counted in all sorts of things, but an unknown
    word could be the very one that names the time.
    """
    unit = read_note(text, dimension)
    if dimension.measures == "goods" and dimension.power_of_time and text.casefold() == "m":
        raise UnitError(f"{quote(text)} could be metres or months. Write per month, or leave the cell empty.")
    is_goods_code = dimension.measures == "goods" and _GOODS_CODE.fullmatch(text)
    if not dimension.power_of_time or unit.any_time or is_goods_code or set(words_of(text)) <= words.REMARKS:
        return unit
    return read_unit(text, dimension)


def changes_meaning(said: Sequence[str]) -> bool:
    """Whether words such as `per shift`, `per 100` or `000` make a number mean something else."""
    return any(
        word in words.NOT_CONVERTED
        or word in ("000", "1000")
        or (word.isdecimal() and (before in words.PER or before == "x" or names_time(after)))
        for before, word, after in zip(("", *said), said, (*said[1:], ""), strict=False)
    )


def not_understood(text: str, dimension: Dimension) -> UnitError:
    example = "per week" if dimension.power_of_time < 0 else _EXAMPLES[dimension.measures]
    times = " Time is in hours, days, weeks, months or years." if dimension.power_of_time else ""
    return UnitError(
        f"The unit {quote(text.strip())} is not understood. Write one such as {example}, and restate the "
        f"numbers in it if need be.{times}"
    )


def _fitted(phrase: _Phrase, dimension: Dimension) -> Unit:
    """The part of a phrase that bears on a field. A part that the field cannot have is refused."""
    unit, (field, measures, power) = phrase.unit, dimension
    if field == "quantity":  # "Weekly sales" are the sales of a record, which has a length of its own.
        unit = unit._replace(time=None, other_time="")
    if (time := unit.any_time) and not power:
        raise UnitError(f"{field} has no time in it, so it cannot be stated by the {time}. Restate it.")
    if time and power > 0 and phrase.is_per_time:
        raise UnitError(f"{field} is a length of time, and no rate. State it in {time}s.")
    if unit.is_percent and measures != "share":
        remedy = "A share of the unit cost is holding_rate" if field == "holding_cost" else "Restate it"
        raise UnitError(f"{field} cannot be a percentage. {remedy}.")
    if unit.currency and measures != "money":
        raise UnitError(f"{field} is no amount of money, so it cannot be in {unit.currency}. Restate it.")
    if unit.goods and measures == "time":
        raise UnitError(f"{field} is a length of time, so it cannot be in {unit.goods}. Restate it.")
    if measures == "money":
        # A cost "per unit" is for whatever the goods are counted in.
        goods = phrase.per_goods or unit.goods
        return unit._replace(goods="" if goods == words.PIECES else goods)
    return unit if measures == "goods" else unit._replace(goods="")
