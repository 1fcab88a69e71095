"""A request's sales, day by day, and the demand that they show."""

import numpy as np

from freshlot.forecasting.estimate import Estimate, estimate
from freshlot.models.plan.dates import Dates
from freshlot_schemas.plan import Plan


def demand_from_sales(request: Plan, dates: Dates, closed: set[int]) -> Estimate:
    end = dates.day(request.sales_end, "sales_end")
    end = -1 if end is None else min(end, -1)
    rows = [
        (day, row)
        for day, row in zip(dates.of_sales, request.sales or (), strict=True)
        if day is not None and end - 365 < day <= end
    ]
    first = min((day for day, _ in rows), default=end + 1)
    sold, shows = np.zeros(end + 1 - first), np.ones(end + 1 - first, dtype=bool)
    for day, row in rows:
        sold[day - first] += row.quantity
        shows[day - first] &= not (row.out_of_stock or day in closed)
    weekdays = (dates.weekday(first) + np.arange(len(sold))) % 7
    return estimate(sold.clip(0)[shows], weekdays[shows])
