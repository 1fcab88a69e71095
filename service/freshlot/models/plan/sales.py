"""A request's sales, day by day, and the demand that they show."""

import numpy as np

from freshlot.forecasting.days import Days, Flags, Floats
from freshlot.forecasting.estimate import STOPPED_AFTER_DAYS, Estimate, estimate
from freshlot.models.plan.dates import Dates
from freshlot.models.plan.notes import Warnings, refuse
from freshlot.models.plan.schedule import Schedule
from freshlot_schemas.plan import Plan

HISTORY_DAYS = 365
"""Older sales would have next to no weight."""

_LONG_AGO_DAYS = 14
_FEW_DAYS = 14
_RECENT_DAYS = 28
"""A flaw in older sales is dealt with all the same, but is not worth a warning every morning."""
_DUST = 1e-9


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
        """Whether the days since the last row would have sold nothing less than once in a hundred times."""
        past, weekday = self.estimate, self._dates.weekday
        silent = range(max(self.end + 1, -HISTORY_DAYS), 0)
        expected = past.rate * sum(
            [past.weekday_factors[weekday(day)] for day in silent if day not in self._closed]
        )
        return past.rate > 0 and past.surprise_of_no_sale(expected) > 4.6

    def add_warnings(self, warnings: Warnings) -> None:
        """For a plan whose rate comes from these sales."""
        past, text, end = self.estimate, self._dates.text, self.end

        def warn(code: str, message: str) -> None:
            warnings.add(code, "sales", message)

        if self._was_always_out:
            warn(
                "always_out_of_stock",
                "No day that was in stock had a sale, so the days that ran out were used, and demand is "
                "higher than that. Give demand.rate.",
            )
        elif not past.days_used:
            warn("no_sales", "No day before today shows any demand. For a new item, give demand.rate.")
        if past.rate and past.days_used < _FEW_DAYS:
            warn(
                "few_sales",
                f"The days that show demand number {past.days_used}, so the estimate is rough. Check the "
                "order, or give demand.rate.",
            )
        if self._is_end_assumed:
            warn(
                "sales_end_assumed",
                f"The last row is of {text(end)}, and the silence since is too long to be chance, so the "
                "records were taken to end there. Send newer sales, or if nothing has sold, give sales_end.",
            )
        if end < -_LONG_AGO_DAYS and past.days_used:
            warn("sales_out_of_date", f"They end on {text(end)}, {-end:,} days ago. Send newer ones.")
        if past.silent_days >= STOPPED_AFTER_DAYS:
            warn(
                "sales_stopped",
                f"Nothing sold on the last {past.silent_days} open days, so the item was taken as "
                "discontinued. If it was not on sale, mark those days out_of_stock or as closed_dates.",
            )
        elif past.silent_days:
            warn(
                "sales_paused",
                "Nothing has sold since the last day or days, which is too long to be chance, so they were "
                "left out as closed or out of stock. If the item is discontinued, do not order.",
            )
        spikes = [day - self._dates.weekday(0) for day in past.spike_days]
        if recent := [text(day) for day in spikes if day > end - _RECENT_DAYS]:
            warn(
                "sales_outlier",
                f"Those of {', '.join(recent)} are far above the days around them, and counted for less. If "
                "such a day will come again, give a forecast for it.",
            )
        if recent := [text(day) for day in self._days_of_returns.tolist() if day > end - _RECENT_DAYS]:
            warn(
                "returns_exceed_sales",
                f"More came back than was sold on {recent[-1]}, so that day was taken to sell nothing. Date "
                "a return by its sale.",
            )
