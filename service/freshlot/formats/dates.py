"""Dates as people and exports write them. They are read a column at a time, which settles day against month.

No general parser is used, since those guess each date alone and fill in what is missing from today's.
"""

import calendar
import re
import unicodedata
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import Literal, NamedTuple

from freshlot.formats.values import quote
from freshlot_schemas.dates import DateOrder

_LONGEST_DATE = 60
_FIRST_YEAR = 1900
_CENTURY_PIVOT = 70
"""A year of two digits from this on is in the 1900s."""
_WORKBOOK_EPOCH = date(1899, 12, 30)
_NO_DATE = {(1, 1, 1), (1753, 1, 1), (1899, 12, 30), (1899, 12, 31), (1900, 1, 1), (9999, 12, 31)}
"""What ERPs and workbooks write where there is no date, besides zeros."""

# English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
_MONTH_NAMES = (
    "jan january januar janner janv janvier ene enero gen gennaio janeiro januari",
    "feb february februar fev fevr fevrier febrero febbraio fevereiro februari",
    "mar march marz maerz mrz mars marzo marco mrt maart",
    "apr april avr avril abr abril aprile",
    "may mai mayo mag maggio maio mei",
    "jun june juni juin junio giu giugno junho",
    "jul july juli juil juillet julio lug luglio julho",
    "aug august aout ago agosto augustus",
    "sep sept september septembre septiembre set settembre setembro",
    "oct october okt oktober octobre octubre ott ottobre out outubro",
    "nov november novembre noviembre novembro",
    "dec december dez dezember decembre dic diciembre dicembre dezembro",
)
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}

_ACCENTS = re.compile("[\u0300-\u036f]")
_ISO_DAY = re.compile(r"20\d\d-\d\d-\d\d")
_ZEROS = re.compile(r"[0\s./:-]*")
_CLOCK = re.compile(
    r"(?:(?:t|,?\s+)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?|(?<=^\d{8})[t ]?\d{6}(?:\.\d+)?)"
    r"\s*(?:[ap]\.?m\.?)?\s*(?:[a-z]{1,4})?\s*(?:[+-]\d\d(?::?\d\d)?)?$"
)
_WEEKDAY = re.compile(
    r"^(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?"
    r"|mo|di|mi|do|fr|sa|so|(?:mon|diens|donners|frei|sams|sonn)tag|mittwoch)\.?,?\s+"
)
_PARTS = {
    "year": r"(?P<year>\d{4})",
    "any_year": r"(?P<year>\d{4}|\d\d)",
    "month": r"(?P<month>\d\d?)",
    "name": r"(?P<month>[a-z]{3,10})",
    "day": r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?",
    "mark": r"(?:[./-] ?| )",
    "gap": r"(?: de |[ ,./-]{0,2})",
}
_SPELLINGS = [
    re.compile(spelling.format(**_PARTS), re.ASCII)
    for spelling in (
        r"{year}{mark}{month}{mark}{day}\.?",
        r"(?P<year>\d\d\d\d)(?P<month>\d\d)(?P<day>\d\d)(?:\.0)?",
        r"(?P<first>\d\d?)(?P<mark>{mark})(?P<second>\d\d?){mark}{any_year}\.?",
        r"{year} ?[年년] ?{month} ?[月월](?: ?{day} ?[日일])?",
        r"{day}{gap}{name}{gap}{any_year}",
        r"{year}{gap}{name}(?:{gap}{day})?",
        r"{name}{gap}{any_year}",
        r"{name}{gap}{day}[ ,/-]{{1,2}}{any_year}",
        r"{year}[./m-]{month}",
        r"{month}[./-]{year}",
        r"{year}[ /-]?[kc]?w ?(?P<week>\d\d?)",
        r"(?:[kc]?w|week) ?(?P<week>\d\d?)[ ./-]{year}",
        r"{year}[ /-]?q(?P<quarter>[1-4])",
        r"q(?P<quarter>[1-4])[ /-]{year}",
        r"{year}(?P<week_or_month>\d\d)",
        r"(?P<serial>[2-7]\d\d\d\d)(?:[.,]\d+)?",
    )
]

_Parts = dict[str, str]
"""The groups of the spelling that a text matches."""


class DateRange(NamedTuple):
    """One day, or the days of a week, a month or a quarter. `last` is included."""

    first: date
    last: date

    def iso_text(self) -> str:
        """A spelling that needs no other date to settle it."""
        first, length = self.first, (self.last - self.first).days + 1
        if length == 1:
            return first.isoformat()
        if length == 7:
            return "{}-W{:02}".format(*first.isocalendar())
        return f"{first:%Y-%m}" if length <= 31 else f"{first.year}-Q{self.last.month // 3}"


class DateError(Exception):
    """The date at `index` of a column cannot be read."""

    def __init__(self, index: int, message: str) -> None:
        super().__init__(message)
        self.index = index


class _Custom(NamedTuple):
    """What a whole column settles about its dates. None where it does not."""

    order: DateOrder | None
    numbering: Literal["week", "month"] | None
    """What the last two digits of 202703 count."""


def looks_like_date(text: str) -> bool:
    """Whether text is spelt as a date, even one that does not exist."""
    return _parts_of(text) is not None


def looks_like_date_or_clock(text: str) -> bool:
    """Also a time of day, such as 10:15."""
    return looks_like_date(text) or (len(text) < _LONGEST_DATE and bool(_CLOCK.match(f" {text.casefold()}")))


def read_dates(texts: Sequence[str | None], order: DateOrder | None = None) -> list[date | None]:
    """Each text's day, or None where it is absent. Raises `DateError`."""
    ranges = read_date_ranges(texts, order)
    for index, days in enumerate(ranges):
        if days and days.first != days.last:
            raise DateError(
                index, f"{quote(texts[index])} is more than one day. Write a day, as in 2027-03-01."
            )
    return [days and days.first for days in ranges]


def read_date_ranges(
    texts: Sequence[str | None], order: DateOrder | None = None, faults: dict[str, str] | None = None
) -> list[DateRange | None]:
    """As `read_dates`, where a text may also name a week, a month or a quarter.

    With `faults`, a text that is no date is entered there with the reason, and only what leaves the whole
    column in doubt is raised.
    """

    def fail(text: str, message: str) -> None:
        if faults is None:
            raise DateError(texts.index(text), message) from None
        faults[text] = message

    written: dict[str, _Parts] = {}
    ranges: dict[str | None, DateRange | None] = {}
    for text in dict.fromkeys(texts):
        if text is None or _ZEROS.fullmatch(text):
            continue
        if day := iso_day(text):
            ranges[text] = DateRange(day, day)
            continue
        if (parts := _parts_of(text)) is None:
            fail(text, f"{quote(text)} is not a date. Write one as 2027-03-01.")
        else:
            written[text] = parts
    custom = _Custom(order or _order_shown(written, texts), _numbering_shown(written))
    _check_short_years(written, texts)
    for text, parts in written.items():
        try:
            ranges[text] = _range_of(parts, custom)
        except _Ambiguous as doubt:
            raise DateError(texts.index(text), f"{quote(text)} {doubt}") from None
        except (ValueError, OverflowError):
            read_as = f" when read as {custom.order}" if "first" in parts and custom.order else ""
            message = (
                f"{quote(text)} is no date in the calendar{read_as}. Correct it, or write it as 2027-03-01."
            )
            fail(text, message)
    return [ranges.get(text) for text in texts]


def months_later(day: date, months: int) -> date:
    """The same day of a later month, or that month's last if it is shorter."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


class _Ambiguous(Exception):
    """The argument continues a sentence that begins with the text."""


def iso_day(text: str) -> date | None:
    """The quick way for the spelling that programs send."""
    try:
        return date.fromisoformat(text) if _ISO_DAY.fullmatch(text) else None
    except ValueError:
        return None


def _parts_of(text: str) -> _Parts | None:
    if len(text) > _LONGEST_DATE:
        return None
    plain = unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFKD", text)))
    plain = _WEEKDAY.sub("", _CLOCK.sub("", " ".join(plain.casefold().split()).removeprefix("'")))
    for spelling in _SPELLINGS:
        if found := spelling.fullmatch(plain):
            parts = {name: part for name, part in found.groupdict().items() if part}
            month = parts.get("month", "1")
            return parts if month.isdecimal() or month in _MONTHS else None
    return None


def _order_shown(written: Mapping[str, _Parts], texts: Sequence[str | None]) -> DateOrder | None:
    """A number above 12 is no month."""
    shown: dict[DateOrder, str] = {}
    for text, parts in written.items():
        if "first" in parts and (int(parts["first"]) > 12) != (int(parts["second"]) > 12):
            shown.setdefault("dmy" if int(parts["first"]) > 12 else "mdy", text)
            if len(shown) > 1:
                raise DateError(
                    texts.index(text),
                    f"{quote(shown['dmy'])} has the day first, and {quote(shown['mdy'])} the month. Write "
                    "all dates one way.",
                )
    return next(iter(shown), None)


def _numbering_shown(written: Mapping[str, _Parts]) -> Literal["week", "month"] | None:
    """Weeks run past 12, and months start again after it."""
    numbered = [parts for parts in written.values() if "week_or_month" in parts]
    if any(int(parts["week_or_month"]) > 12 for parts in numbered):
        return "week"
    return "month" if len({parts["year"] for parts in numbered}) > 1 else None


def _check_short_years(written: Mapping[str, _Parts], texts: Sequence[str | None]) -> None:
    """In 27/03/01, 27/03/02 or in Mar-01, Mar-02, what stands in the year's place is the day."""
    short = {text: parts for text, parts in written.items() if len(parts.get("year", "")) == 2}
    variety = {
        name: len({parts.get(name) for parts in short.values()})
        for name in ("year", "month", "day", "first", "second")
    }
    if variety.pop("year") > max(2, *variety.values()):
        text = next(iter(short))
        raise DateError(
            texts.index(text),
            f"{quote(text)} does not show which part is the year. Write it with four digits.",
        )


def _range_of(parts: _Parts, custom: _Custom) -> DateRange | None:
    if "serial" in parts:
        day = _WORKBOOK_EPOCH + timedelta(int(parts["serial"]))
        return DateRange(day, day)
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year += 2000 if year < _CENTURY_PIVOT else 1900
    if "first" in parts:
        return _one_day(year, *_month_and_day(parts, custom.order))
    if "week_or_month" in parts:
        if not custom.numbering:
            number = parts["week_or_month"]
            raise _Ambiguous(f"may be a month or a week. Write {year}-{number} or {year}-W{number}.")
        parts = {custom.numbering: parts["week_or_month"]}
    if "week" in parts:
        monday = date.fromisocalendar(year, int(parts["week"]), 1)
        return DateRange(monday, monday + timedelta(6))
    if "quarter" in parts:
        return _whole_months(year, 3 * int(parts["quarter"]) - 2, 3)
    month = _MONTHS.get(parts["month"]) or int(parts["month"])
    return _one_day(year, month, int(parts["day"])) if "day" in parts else _whole_months(year, month, 1)


def _month_and_day(parts: _Parts, order: DateOrder | None) -> tuple[int, int]:
    first, second = int(parts["first"]), int(parts["second"])
    # Wherever dates are written with points, the day comes first.
    if order or parts["mark"].startswith(".") or first == second or max(first, second) > 12:
        return (first, second) if order == "mdy" else (second, first)
    raise _Ambiguous(
        "may have the day or the month first, and the other dates do not settle which. Use dates=dmy or "
        "dates=mdy."
    )


def _one_day(year: int, month: int, day: int) -> DateRange | None:
    if (year, month, day) in _NO_DATE:
        return None
    if year < _FIRST_YEAR:
        raise ValueError("a slip of the pen")
    return DateRange(date(year, month, day), date(year, month, day))


def _whole_months(year: int, month: int, count: int) -> DateRange:
    first = date(year, month, 1)
    return DateRange(first, months_later(first, count) - timedelta(1))
