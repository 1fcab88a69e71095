"""What a caller should know about the sales records, whichever pattern is chosen."""

from collections.abc import Iterator

from freshlot.fitting.demand.periods import Clock
from freshlot.fitting.demand.sales import Sales
from freshlot.fitting.shared import Floats, warning
from freshlot_schemas.fit import DemandFitRequest
from freshlot_schemas.solution import SolutionWarning

_PERIODS_COMPARED = 8
_LEAST_COMPARED = 3
_LOW_SHARE = 0.9
_LOW_DEVIATIONS = 4.0
_HIGH_MULTIPLE = 1.5


def record_warnings(
    request: DemandFitRequest, sales: Sales, clock: Clock, start: float
) -> Iterator[SolutionWarning]:
    """`start` counts from the first record."""
    if sales.overlaps:
        yield warning(
            "periods_overlap",
            f"Some records lie less than a period ({sales.period:g}) apart. Each was taken as all the sales "
            "of its period. If they are parts of one, such as single orders or shops, use add_up=true. If "
            "they are for several items, send one at a time.",
        )
    if sales.missing:
        yield warning(
            "periods_missing",
            f"{sales.missing} of {sales.missing + len(sales.time)} periods are missing, and were taken as "
            "unknown. If nothing sold in them, this demand is too high: use missing_periods=zero.",
        )
    if clock.first_day and _is_low_at_end((sales.quantity / sales.length)[::-1], sales.price[::-1]):
        yield warning(
            "first_period_low",
            f"The first record, at {clock.name_of(sales.origin)}, sold far less than those after it, which "
            "drags the fit down. If the records began part of the way through its period, leave it out.",
        )
    if request.sales_end and _is_cut_too_short(sales):
        yield warning(
            "last_period_high",
            "With sales_end, the last record sold far faster than those before it. A date is taken as the "
            'first day of its period. If it is the last, as in "week ending", leave out that record '
            "and sales_end.",
        )
    if _is_low_at_end(sales.quantity / sales.length, sales.price):
        yield warning(
            "last_period_low",
            f"The last record, at {clock.name_of(sales.origin + sales.time[-1])}, sold far less than those "
            "before it, which drags the fit down. If its period is not over, leave it out, give its "
            f"period_length{', or use sales_end' if clock.first_day else ''}.",
        )
    if not clock.first_day and any((one.end_date or "").strip("0") for one in request.observations):
        yield warning(
            "end_date_not_used",
            "The records' times are numbers, so end_date was not used. Give period_length, or date them.",
        )
    if not -sales.period <= start <= sales.span + sales.period:
        message = "start lies outside the records, so any pattern that changes in time is extrapolated."
        yield warning("start_outside_records", message)


def _is_cut_too_short(sales: Sales) -> bool:
    rates = (sales.quantity / sales.length)[-_PERIODS_COMPARED - 1 :]
    return bool(sales.length[-1] < sales.period / 2 and rates[-1] > _HIGH_MULTIPLE * rates[:-1].max())


def _is_low_at_end(rates: Floats, prices: Floats) -> bool:
    """Whether the last period looks unfinished. A higher price would explain it too."""
    rates = rates[-_PERIODS_COMPARED - 1 :]
    before, last = rates[:-1], rates[-1]
    if len(before) < _LEAST_COMPARED or prices[-1] > prices[-len(rates) : -1].max():
        return False
    return bool(last < min(_LOW_SHARE * before.min(), before.mean() - _LOW_DEVIATIONS * before.std(ddof=1)))
