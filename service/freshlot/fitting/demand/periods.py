"""When each sales record begins and how long it lasts, from numbers or from dates."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

import numpy as np

from freshlot.fitting.shared import Floats, record_refusal, refusal
from freshlot.formats.dates import DateError, DateRange, months_later, read_date_ranges
from freshlot_schemas.fit import DemandFitRequest, DemandObservation
from freshlot_schemas.time_units import DAYS_IN, TimeUnit

SAME = 1e-6
"""The share by which two lengths of time may differ and yet be the same."""

_COMPACT_DATE = re.compile(r"(19|2[01])\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(\d{6})?")
_NUMBERED_WEEK_OR_MONTH = re.compile(r"(199\d|20\d\d)(0[1-9]|[1-4]\d|5[0-3])")
_MONTHS_IN_A_PERIOD = (1, 3, 6, 12)
_NEAR_A_MONTH = 0.1
_WEEK = 7
_LONGEST_WEEKEND = 4
_MOSTLY = 0.6
_LAST_YEAR = 2200
_UNEVEN = (
    "The {} are not evenly spaced. Give period, the time that each record covers, or give a record its own "
    "period_length."
)


@dataclass(frozen=True)
class Clock:
    """What the records' time means."""

    unit: TimeUnit | None
    first_day: date | None = None
    """The day that begins at time 0, where the records are dated."""
    is_compact: bool = False
    """Whether `time` holds dates as numbers, such as 20270301. `start` is then one too."""

    def time_of(self, day: date) -> float:
        assert self.first_day
        return (day - self.first_day).days / DAYS_IN[self.unit or "day"]

    def day_of(self, time: float) -> date | None:
        """None without dates, or beyond the calendar."""
        try:
            days = time * DAYS_IN[self.unit or "day"]
            return self.first_day and self.first_day + timedelta(math.floor(days + SAME))
        except OverflowError:
            return None

    def name_of(self, time: float) -> str:
        return str(self.day_of(time) or f"time {time:g}")


@dataclass(frozen=True)
class Periods:
    """An entry for each record, in the order sent."""

    begin: Floats
    length: Floats
    period: float
    """The usual length."""
    clock: Clock
    start: float | None
    """When the cycle to plan begins, if the request says."""
    end: float | None = None
    """When `sales_end` is over."""


def periods_of(request: DemandFitRequest) -> Periods:
    records = request.observations
    # An ERP sends a time of 0 beside a date, and an export may have a date beside its own count of time.
    has_times = all(one.time is not None for one in records) and any(one.time for one in records)
    if has_times or not any(one.date for one in records):
        if not _times_are_dates(records):
            return _numbered(request)
        return _dated(request, [f"{one.time:.0f}" for one in records], is_compact=True)
    return _dated(request, [one.date or f"{one.time or 0:.12g}" for one in records], is_compact=False)


def check_records_last(sold_per: TimeUnit, periods: Periods, is_period_given: bool) -> None:
    """Refuse "Daily sales" on dates a week apart, which may be each week's total or its daily mean."""
    if not periods.clock.first_day:
        return
    days_in_unit = DAYS_IN[periods.clock.unit or "day"]
    length, named = float(np.median(periods.length)), DAYS_IN[sold_per] / days_in_unit
    is_confirmed = is_period_given and math.isclose(length, periods.period, rel_tol=_NEAR_A_MONTH)
    if (
        named * days_in_unit >= 1
        and not is_confirmed
        and not math.isclose(length, named, rel_tol=_NEAR_A_MONTH)
    ):
        raise refusal(
            f"The heading states sales by the {sold_per}, and a record lasts {length * days_in_unit:g} "
            f"days. If each is all that sold in that time, use period={length:g}. If it is one {sold_per}'s "
            f"sales, date it by a day and use period={named:g}.",
            "period",
        )


def _times_are_dates(records: Sequence[DemandObservation]) -> bool:
    """Whether they are like 20270301, or like 202712 and 202801, which as numbers would lie 89 apart."""
    texts = [f"{one.time:.0f}" for one in records if one.time and one.time > 1e5 and one.time.is_integer()]
    # A few that are no dates are then slips, which the reader of dates names.
    if sum(map(bool, map(_COMPACT_DATE.fullmatch, texts))) >= _MOSTLY * len(records):
        return True
    if len(texts) < len(records):
        return False
    return all(map(_NUMBERED_WEEK_OR_MONTH.fullmatch, texts)) and len({text[:4] for text in texts}) > 1


def _numbered(request: DemandFitRequest) -> Periods:
    for name in ("start_date", "sales_end"):
        if (getattr(request, name) or "").strip("0"):
            raise refusal(
                f"{name} is a date, and the records' times are numbers. Remove it, or date them.", name
            )
    begin = np.array([one.time for one in request.observations], dtype=float)
    own = np.array([one.period_length or 0.0 for one in request.observations])
    period = request.period or _step_of(begin, own)
    return Periods(begin, np.where(own > 0, own, period), period, Clock(request.time_unit), request.start)


def _step_of(begin: Floats, own_length: Floats) -> float:
    """The least step after a record with no length of its own, if every other is a multiple of it."""
    times = np.unique(begin)
    steps = np.diff(times)[np.isin(times[:-1], begin[own_length == 0])]
    if len(steps):
        multiples = steps / steps.min()
        if np.allclose(multiples, np.rint(multiples), rtol=SAME, atol=0):
            return float(f"{steps.sum() / np.rint(multiples).sum():.12g}")
    elif own_length.any():
        return float(np.median(own_length[own_length > 0]))
    raise refusal(_UNEVEN.format("times"), "period")


def _dated(request: DemandFitRequest, texts: list[str], is_compact: bool) -> Periods:
    """Worked out in days, and then stated in the request's unit."""
    unit = request.time_unit or "day"
    dates, end_dates, start_date, sales_end = _read_all_dates(request, texts, is_compact)
    own = np.array([one.period_length or 0.0 for one in request.observations]) * DAYS_IN[unit]
    for index, (days, end) in enumerate(zip(dates, end_dates, strict=True)):
        own[index] = _own_days(index, days, end, own[index])
    given = (request.period or 0.0) * DAYS_IN[unit]
    begin, length, period = _in_days([days.first for days in dates], own, given)
    if sales_end:
        length = _cut_short(begin, length, sales_end.last)
    first = begin.min()
    clock = Clock(unit, date.fromordinal(int(first)), is_compact)
    return Periods(
        (begin - first) / DAYS_IN[unit],
        length / DAYS_IN[unit],
        period / DAYS_IN[unit],
        clock,
        start=clock.time_of(start_date.first) if start_date else request.start,
        end=clock.time_of(sales_end.last + timedelta(1)) if sales_end else None,
    )


def _read_all_dates(
    request: DemandFitRequest, texts: list[str], is_compact: bool
) -> tuple[list[DateRange], list[DateRange | None], DateRange | None, DateRange | None]:
    """The records' dates and end dates, the start and `sales_end`. Read together, they settle one another."""
    count, start = len(texts), request.start_date
    if not start and request.start and (is_compact or _COMPACT_DATE.fullmatch(f"{request.start:.12g}")):
        start = f"{request.start:.12g}"
    column = [*texts, *(one.end_date for one in request.observations), start, request.sales_end]
    try:
        ranges = read_date_ranges(column, request.dates)
        for index, days in enumerate(ranges):
            if index < count and not days:
                raise DateError(index, "This record has no date. Give it one, or leave the record out.")
            if days and days.first.year > _LAST_YEAR:
                raise DateError(index, f"{days.first} is too far ahead to be a day of sales. Correct it.")
    except DateError as error:
        if error.index >= 2 * count:
            raise refusal(str(error), ("start_date", "sales_end")[error.index - 2 * count]) from None
        field = "end_date" if error.index >= count else "time" if is_compact else "date"
        raise record_refusal(str(error), error.index % count, field) from None
    return [days for days in ranges[:count] if days], ranges[count:-2], ranges[-2], ranges[-1]


def _own_days(index: int, days: DateRange, end: DateRange | None, stated: float) -> float:
    """A record's own length, or 0 if it has none."""
    if end is None:
        return stated or ((days.last - days.first).days + 1 if days.last > days.first else 0)
    length = (end.last - days.first).days + 1
    if length < 1:
        raise record_refusal(f"This is before the record's date, {days.first}. Swap them.", index, "end_date")
    if stated and not math.isclose(stated, length, rel_tol=SAME):
        message = f"With end_date included the record lasts {length} days, and not period_length. Keep one."
        raise record_refusal(message, index, "end_date")
    return length


def _in_days(dates: list[date], own: Floats, given_period: float) -> tuple[Floats, Floats, float]:
    """Each record's first day as an ordinal, its length, and the usual length."""
    begin = np.array([day.toordinal() for day in dates], dtype=float)
    open_ended = {day for day, length in zip(dates, own, strict=True) if not length}
    steps = [(day, following) for day, following in pairwise(sorted(set(dates))) if day in open_ended]
    months = _months_in_a_step(steps)
    period = months * DAYS_IN["month"]
    if months and (not given_period or math.isclose(given_period, period, rel_tol=_NEAR_A_MONTH)):
        length = own.copy()
        are_month_ends = all(map(_is_month_end, open_ended))
        for index in np.flatnonzero(own == 0):
            # A month that is dated by its last day ends there.
            first = months_later(dates[index] + timedelta(1), -months) if are_month_ends else dates[index]
            begin[index], length[index] = first.toordinal(), (months_later(first, months) - first).days
        return begin, length, period
    if given_period or steps:
        period = given_period or _days_in_a_step([(following - day).days for day, following in steps])
    else:
        period = _usual_days(own[own > 0]) if own.any() else 1.0
    return begin, np.where(own > 0, own, period), period


def _usual_days(lengths: Floats) -> float:
    """The median, or the mean month's length if that is what it is near to."""
    median = float(np.median(lengths))
    whole_months = [months * DAYS_IN["month"] for months in _MONTHS_IN_A_PERIOD]
    return next((days for days in whole_months if abs(days - median) < 1.5), median)


def _months_in_a_step(steps: list[tuple[date, date]]) -> int:
    """0 unless the dates go by the month, the quarter or the year."""
    if not steps or not (
        all(day.day == following.day for day, following in steps)
        or all(_is_month_end(day) and _is_month_end(following) for day, following in steps)
    ):
        return 0
    months = math.gcd(*(12 * (later.year - day.year) + later.month - day.month for day, later in steps))
    return months if months in _MONTHS_IN_A_PERIOD else 1


def _is_month_end(day: date) -> bool:
    return (day + timedelta(1)).day == 1


def _days_in_a_step(steps: list[int]) -> float:
    """Weeks or months with a date out of step are refused, as they would pass for days with gaps between."""
    common = math.gcd(*steps)
    if common % _WEEK == 0 or common == min(steps) > 1:
        return common
    is_mostly_weekly = steps.count(_WEEK) >= _MOSTLY * len(steps)
    is_mostly_monthly = sum(28 <= step <= 31 for step in steps) >= _MOSTLY * len(steps)
    if min(steps) > _LONGEST_WEEKEND or is_mostly_weekly or is_mostly_monthly:
        raise refusal(_UNEVEN.format("dates"), "period")
    return 1.0


def _cut_short(begin: Floats, length: Floats, sales_end: date) -> Floats:
    if begin.max() > sales_end.toordinal():
        latest = date.fromordinal(int(begin.max()))
        raise refusal(f"A record begins on {latest}, after sales_end. Correct one of them.", "sales_end")
    return np.minimum(length, sales_end.toordinal() + 1 - begin)
