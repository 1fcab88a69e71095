"""Demand from one item's daily sales. docs/sales.md describes the method and how it was chosen."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from freshlot.forecasting import smoothing
from freshlot.forecasting.days import WEEK, Days
from freshlot.forecasting.screening import screen

STOPPED_AFTER_DAYS = 7
"""A shorter silence is taken for a holiday or an empty shelf."""
_WEIGHED_SHARE = 0.1
"""Of the days with a sale. A half loaf now and then does not make goods weighed."""


class Estimate(NamedTuple):
    rate: float
    weekday_factors: list[float]
    """Monday first, with a mean of 1."""
    variance_per_unit: float
    """A day's variance over its mean, with the error of the estimate."""
    is_weighed: bool = False
    days_used: int = 0
    silent_days: int = 0
    spike_days: Sequence[int] = ()
    """These two are as in `Screened`."""

    def surprise_of_no_sale(self, mean: float) -> float:
        """Minus the log of the chance that days with this mean demand in all sell nothing."""
        return mean / max(self.variance_per_unit, 0.0 if self.is_weighed else 1.0)


def estimate(days: Days, span: int, weekday_factors: list[float] | None = None) -> Estimate:
    """From the days that are not known to hide demand. `span` is how many days an order has to foresee."""
    if not days.sold.any():
        return Estimate(0.0, weekday_factors or [1.0] * WEEK, 0.0, days_used=len(days.sold))
    is_weighed = bool(np.mean(days.sold[days.sold > 0] % 1 > 0) > _WEIGHED_SHARE)
    unit = 0.0 if is_weighed else 1.0
    days, open_weekdays, silent_days, spike_days = screen(days, unit)
    if weekday_factors:
        factors = np.array(weekday_factors)
        days = days.where(factors[days.weekdays] > 1e-6)
        if not days.sold.any():
            return Estimate(0.0, weekday_factors, 0.0)
    else:
        factors = smoothing.weekday_factors(days, open_weekdays, unit)
    of_days = factors[days.weekdays]
    levels = smoothing.levels(days.sold, of_days)
    return Estimate(
        rate=0.0 if silent_days >= STOPPED_AFTER_DAYS else float(levels[-1]),
        weekday_factors=factors.tolist(),
        variance_per_unit=smoothing.variance_per_unit(days.sold, of_days, levels, span, unit),
        is_weighed=is_weighed,
        days_used=len(days.sold),
        silent_days=silent_days,
        spike_days=spike_days,
    )
