"""What a caller should know about the sales records, whichever pattern is chosen."""

from collections.abc import Iterator

from freshlot.fitting.demand.periods import Clock
from freshlot.fitting.demand.sales import Sales
from freshlot.fitting.shared import warning
from freshlot_schemas.fit import DemandFitRequest
from freshlot_schemas.solution import SolutionWarning

_PERIODS_COMPARED = 8
_LEAST_COMPARED = 3
_LOW_SHARE = 0.9
_LOW_DEVIATIONS = 4.0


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
    if _ends_low(sales):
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


def _ends_low(sales: Sales) -> bool:
    """Whether the last period looks unfinished. A higher price would explain it too."""
    rates = (sales.quantity / sales.length)[-_PERIODS_COMPARED - 1 :]
    before, last = rates[:-1], rates[-1]
    if len(before) < _LEAST_COMPARED or sales.price[-1] > sales.price[-len(rates) : -1].max():
        return False
    return bool(last < min(_LOW_SHARE * before.min(), before.mean() - _LOW_DEVIATIONS * before.std(ddof=1)))
