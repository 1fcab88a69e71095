"""A request's sales, day by day, and the demand that they show."""

from collections.abc import Iterator

import numpy as np

from freshlot.forecasting.days import HISTORY_DAYS, WEEK, Days, Flags, Floats
from freshlot.forecasting.estimate import Estimate, estimate
from freshlot.models.plan.dates import Dates
from freshlot.models.plan.notes import Warnings, refuse
from freshlot.models.plan.schedule import Schedule
from freshlot_schemas.plan import Plan

_LONG_AGO_DAYS = 14
_FEW_DAYS = 14
_RECENT_DAYS = 28
"""A flaw in older sales is dealt with all the same, but is not worth a warning every morning."""
_DUST = 1e-9
_UNLIKELY_SILENCE = 4.6
"""Minus the log of a chance of one in a hundred."""
_STEPS_TO_SHOW_A_PERIOD = 3

_WARNINGS = {
    "always_out_of_stock": "No day that was in stock had a sale, so what sold on the days that ran out was "
    "used, and demand is higher than that. Give demand.rate.",
    "no_sales": "There are none before today, or only on closed days. For a new item, give demand.rate.",
    "few_sales": "The estimate is rough, as the days that show demand number only {}. Check the order, or "
    "give demand.rate.",
    "sales_not_daily": "The rows are a {} apart, and each was taken as one day's sales, with none between. "
    "If they are totals, send sales by the day, or give demand.rate and demand.sd in their place.",
    "sales_end_assumed": "The last row is of {}, and the silence since is too long to be chance, so the "
    "records were taken to end there. Send newer sales, or if nothing has sold, give sales_end.",
    "sales_out_of_date": "They end on {}, and demand may have changed since. Send newer ones.",
    "sales_stopped": "Nothing sold on the last {} open days, so the item was taken as discontinued. If it "
    "was not on sale, mark those days out_of_stock, or list them in closed_dates.",
    "sales_paused": "The last open days, {} in all, sold nothing. That is unlikely to be chance, so they "
    "were left out as closed or out of stock. If the item is discontinued, do not order.",
    "sales_outlier": "Those of {} are far above the days around them, and counted for less. If such a day "
    "will come again, give a forecast for it.",
    "returns_exceed_sales": "More came back than was sold on {}, which was taken as no sale. Date a return "
    "by its sale.",
}


class SalesRecords:
    """The rows before today, up to `sales_end`."""

    def __init__(self, request: Plan, dates: Dates) -> None:
        rows, days = request.sales or [], dates.of_sales
        if None in days:
            for index, (day, row) in enumerate(zip(days, rows, strict=True)):
                if day is None and (row.quantity or row.out_of_stock):
                    refuse(f"sales.{index}.date", "This row has no date. Add it, or drop the row.")
            days = [day or 0 for day in days]  # As today's, they are left out below.
        stated_end = dates.day(request.sales_end, "sales_end")
        self.is_end_stated = stated_end is not None
        latest = -1 if stated_end is None else min(stated_end, -1)
        all_days = np.array(days, dtype=np.intp)
        is_past = all_days <= latest
        self._days = all_days[is_past]
        self._quantities = np.array([row.quantity for row in rows], dtype=float)[is_past]
        self._is_out = np.array([row.out_of_stock for row in rows], dtype=bool)[is_past]
        self.has_rows = len(self._days) > 0
        self.first_day = int(self._days.min(initial=latest + 1))
        self.end = latest if self.is_end_stated or not self.has_rows else int(self._days.max())
        """`sales_end`, or else the last row's day."""

    def apparent_period(self) -> str | None:
        """`week` or `month`, where the rows may be the totals of such periods."""
        steps = np.diff(np.sort(self._days))
        steps = steps[steps > 0]
        if len(steps) < _STEPS_TO_SHOW_A_PERIOD or steps.min() < WEEK:
            return None
        if not np.mod(steps, WEEK).any():
            return "week"
        return "month" if steps.min() >= 28 and steps.max() <= 31 else None

    def by_day(self, days: range) -> tuple[Floats, Flags]:
        """Each day's sales less its returns, and whether it was out of stock."""
        is_within = (self._days >= days.start) & (self._days < days.stop)
        places = self._days[is_within] - days.start
        net_sales = np.bincount(places, self._quantities[is_within], len(days)).astype(float)
        net_sales[np.abs(net_sales) < _DUST] = 0.0
        is_out = np.zeros(len(days), dtype=bool)
        is_out[places[self._is_out[is_within]]] = True
        return net_sales, is_out


class DemandFromSales:
    def __init__(
        self, request: Plan, dates: Dates, schedule: Schedule, weekday_factors: list[float] | None
    ) -> None:
        """`weekday_factors` are those that the request states, if any."""
        self._dates, self._closed = dates, schedule.closed
        self._records = records = SalesRecords(request, dates)
        self._span, self._factors = schedule.days_to_foresee(), weekday_factors
        self.end = records.end
        self._is_end_assumed = False
        self.estimate = self._estimate_until(records.end)
        if not records.is_end_stated and records.end < -1:
            self._is_end_assumed = self._is_silence_unlikely()
            if not self._is_end_assumed:
                self.end = -1
                self.estimate = self._estimate_until(-1)

    def _estimate_until(self, end: int) -> Estimate:
        days = range(max(self._records.first_day, end + 1 - HISTORY_DAYS), end + 1)
        net_sales, is_out = self._records.by_day(days)
        is_open = np.ones(len(days), dtype=bool)
        is_open[[day - days.start for day in self._closed if day in days]] = False
        numbers = np.arange(days.start, days.stop)
        self._days_of_returns = numbers[net_sales < 0]
        history = Days(numbers + self._dates.weekday(0), np.maximum(net_sales, 0.0))
        shown = history.where(is_open & ~is_out)
        self._was_always_out = bool(is_out.any() and not shown.sold.any())
        if self._was_always_out:  # What it sold before it ran out is then the only guide.
            shown = history.where(is_open & (history.sold > 0))
        return estimate(shown, self._span, self._factors)

    def _is_silence_unlikely(self) -> bool:
        """Whether the days since the last row are too many to have sold nothing by chance."""
        past, weekday = self.estimate, self._dates.weekday
        silent = range(max(self.end + 1, -HISTORY_DAYS), 0)
        expected = past.rate * sum(
            [past.weekday_factors[weekday(day)] for day in silent if day not in self._closed]
        )
        return past.rate > 0 and past.surprise_of_no_sale(expected) > _UNLIKELY_SILENCE

    def add_warnings(self, warnings: Warnings) -> None:
        """For a plan whose rate comes from these sales."""
        for code, detail in self._flaws():
            warnings.add(code, "sales", _WARNINGS[code].format(detail))

    def _flaws(self) -> Iterator[tuple[str, object]]:
        """Each warning's code, and what its message names."""
        past, text, end = self.estimate, self._dates.text, self.end
        if self._was_always_out:
            yield "always_out_of_stock", None
        elif not past.days_used:
            yield "no_sales", None
        if past.rate and past.days_used < _FEW_DAYS:
            yield "few_sales", past.days_used
        if period := self._records.apparent_period():
            yield "sales_not_daily", period
        if self._is_end_assumed:
            yield "sales_end_assumed", text(end)
        if end < -_LONG_AGO_DAYS and past.days_used:
            yield "sales_out_of_date", text(end)
        if past.silent_days:
            yield "sales_paused" if past.rate else "sales_stopped", past.silent_days
        spikes = [day - self._dates.weekday(0) for day in past.spike_days]
        for code, days in (
            ("sales_outlier", spikes),
            ("returns_exceed_sales", self._days_of_returns.tolist()),
        ):
            if recent := [text(day) for day in days if day > end - _RECENT_DAYS]:
                yield code, ", ".join(recent[-3:])
