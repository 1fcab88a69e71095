"""A forecast's rows, spread over their days."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from freshlot.formats.dates import months_later
from freshlot.models.plan.dates import Dates
from freshlot.models.plan.notes import Warnings, refuse
from freshlot.plans.item import WEEK
from freshlot_schemas.plan import Plan
from freshlot_schemas.plan_demand import ForecastPeriod, ForecastRow

FURTHEST_DAYS = 1830
"""Five years. A row further from today than this is a slip, and the gap up to it would count as no demand."""
MAX_ROW_DAYS = 20_000
"""The days of all the rows together."""
_DAYS_IN_A_MONTH = range(28, 32)


class _Row(NamedTuple):
    field: str
    days: range
    given: ForecastRow


class Forecast:
    def __init__(
        self,
        request: Plan,
        dates: Dates,
        factor: Callable[[int], float],
        closed: set[int],
        warnings: Warnings,
    ) -> None:
        """`factor` gives a day's weight, which is 0 if it is `closed`."""
        self._factor = factor
        self.means: dict[int, float] = {}
        self.variances: dict[int, float] = {}
        """Of the days whose rows state a spread."""
        for row in _rows(request, dates):
            if any(day in self.means for day in row.days):
                message = "An earlier row covers the same day, and the two were added. Remove any repeat."
                warnings.add("forecast_rows_overlap", row.field, message)
            if not self._spread(row, closed) and row.given.quantity and row.days[-1] >= 0:
                message = "This falls on closed_dates, so it was left out. Move it to a day that sells."
                warnings.add("forecast_on_closed_days", row.field, message)
        self.days = range(min(self.means, default=0), max(self.means, default=-1) + 1)
        """From the first that it covers to the last."""

    def rate_over(self, days: Iterable[int]) -> float:
        """The mean rate of some days, once the weekday factors and closed days are allowed for."""
        total = weight = 0.0
        for day in days:
            total += self.means.get(day, 0.0)
            weight += self._factor(day)
        return total / weight if weight else 0.0

    def variance_per_unit(self) -> float:
        """Over the days that have a spread."""
        mean = sum(self.means[day] for day in self.variances)
        return sum(self.variances.values()) / mean if mean else 0.0

    def _spread(self, row: _Row, closed: set[int]) -> bool:
        """Share a row among its days by their factors. False if all of them are closed."""
        weights = [self._factor(day) for day in row.days]
        if not any(weights):  # The row says that these days sell, whatever the weekday.
            weights = [float(day not in closed) for day in row.days]
        total, quantity, sd = sum(weights), row.given.quantity, row.given.sd
        for day, weight in zip(row.days, weights, strict=True):
            share = weight and weight / total
            self.means[day] = self.means.get(day, 0.0) + share * quantity
            if sd and share and quantity:
                self.variances[day] = self.variances.get(day, 0.0) + share * sd**2
        return total > 0


def _rows(request: Plan, dates: Dates) -> list[_Row]:
    rows: list[_Row] = []
    unstated: list[int] = []
    for index, given in enumerate(request.forecast or ()):
        field = f"forecast.{index}"
        days, end = dates.span(given.date), dates.span(given.end_date)
        if days is None:
            if given.quantity:
                refuse(f"{field}.date", "This row has a quantity and no date. Add the date.")
            continue
        for name, named in (("date", days), ("end_date", end)):
            if named and abs(named[-1]) > FURTHEST_DAYS:
                refuse(f"{field}.{name}", "This is over five years from today. Correct it, or drop the row.")
        if end:
            if end[-1] < days[0]:
                refuse(f"{field}.end_date", f"This is before date ({dates.text(days[0])}). Correct one.")
            days = range(days[0], end.stop)
        elif len(days) == 1:
            unstated.append(days[0])
            days = _period_at(days[0], request.forecast_period, dates)
        rows.append(_Row(field, days, given))
    if request.forecast_period is None and (period := _apparent_period(unstated, dates)):
        refuse(
            "forecast_period",
            f"The rows of the forecast look {period}ly, and would each be taken for one day. Set "
            f"forecast_period to {period}, or to day if they are single days.",
        )
    if sum(len(row.days) for row in rows) > MAX_ROW_DAYS:
        refuse("forecast", f"The rows cover over {MAX_ROW_DAYS:,} days in all. Add up those that overlap.")
    return rows


def _period_at(day: int, period: ForecastPeriod | None, dates: Dates) -> range:
    if period != "month":
        return range(day, day + (WEEK if period == "week" else 1))
    start = dates.date_of(day)
    if _ends_month(day, dates):  # Ledgers date a month by its last day.
        start = start.replace(day=1)
    return range(dates.day_of(start), dates.day_of(months_later(start, 1)))


def _apparent_period(days: list[int], dates: Dates) -> ForecastPeriod | None:
    days = sorted(set(days))
    gaps = [later - earlier for earlier, later in pairwise(days)]
    if not gaps or max(gaps) < WEEK:
        return None
    if len({dates.date_of(day).day for day in days}) == 1 or all(_ends_month(day, dates) for day in days):
        return "month"
    # A row may start early or late, at a holiday or the turn of a year, so the usual gap decides.
    usual_gap = median_low(gaps)
    if all(gap % WEEK == 0 for gap in gaps) or (len(gaps) > 1 and usual_gap == WEEK):
        return "week"
    return "month" if len(gaps) > 1 and usual_gap in _DAYS_IN_A_MONTH else None


def _ends_month(day: int, dates: Dates) -> bool:
    return dates.date_of(day + 1).day == 1
