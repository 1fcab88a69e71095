"""Each day's demand: its mean, its variance and its distribution."""

import calendar
from datetime import date

import numpy as np
from scipy import stats

NEGLIGIBLE_TAIL = 1e-12


class Demand:
    def __init__(self, request, schedule):
        self.schedule = schedule
        fields = request.get("demand", {})
        self.table = np.array(fields.get("probabilities", []), float)
        self.rate = fields.get("rate") or None
        if self.table.size:
            self.table /= self.table.sum()
            self.rate = self.table @ np.arange(self.table.size)
        factors = np.array(fields.get("weekday_factors") or [0] * 7, float)
        self.factors = factors / factors.mean() if factors.any() else np.ones(7)

        self.forecast, self.forecast_variance = {}, {}
        for row in request.get("forecast", []):
            self.spread_over_days(row, request.get("forecast_period", "day"))
        self.level = self.rate or self.level_of_last_four_weeks()
        sd = fields.get("sd") or fields.get("cv", 0) * self.level
        self.variance_per_unit = sd**2 / self.level if self.level else 0

        self.distribution = fields.get("distribution", "table" if self.table.size else "known")
        if "distribution" not in fields and (sd or self.forecast_variance):
            raise NotImplementedError("Name demand.distribution: the oracle does not choose one.")

    def spread_over_days(self, row, period):
        first = self.schedule.day(row["date"])
        if "end_date" in row:
            length = self.schedule.day(row["end_date"]) - first + 1
        else:
            start = date.fromisoformat(row["date"])
            length = {"day": 1, "week": 7, "month": calendar.monthrange(start.year, start.month)[1]}[period]
        weights = {day: self.factor(day) if length > 1 else 1 for day in range(first, first + length)}
        for day, weight in weights.items():
            share = weight / sum(weights.values()) if weight else 0
            self.forecast[day] = self.forecast.get(day, 0) + share * row["quantity"]
            if row.get("sd"):
                self.forecast_variance[day] = self.forecast_variance.get(day, 0) + share * row["sd"] ** 2

    def level_of_last_four_weeks(self):
        if not self.forecast:
            return 0
        days = range(max(min(self.forecast), max(self.forecast) - 27), max(self.forecast) + 1)
        weight = sum(self.factor(day) for day in days)
        return sum(self.forecast.get(day, 0) for day in days) / weight if weight else 0

    def factor(self, day):
        return 0 if day in self.schedule.closed else self.factors[self.schedule.weekday(day)]

    def mean(self, day):
        if day in self.schedule.closed:
            return 0
        if day in self.forecast:
            return self.forecast[day]
        if not self.rate and self.forecast and min(self.forecast) < day < max(self.forecast):
            return 0
        return self.level * self.factor(day)

    def law(self, day):
        """The day's demand as a SciPy distribution, or None if it is certain."""
        mean = self.mean(day)
        variance = self.forecast_variance.get(day, self.variance_per_unit * mean)
        if self.distribution == "known" or mean == 0:
            return None
        if self.distribution == "table":
            return stats.rv_discrete(values=(np.arange(self.table.size), self.table))
        if self.distribution == "gamma":
            return stats.gamma(mean**2 / variance, scale=variance / mean)
        if self.distribution == "poisson" or variance <= mean:
            return stats.poisson(mean)
        return stats.nbinom(mean**2 / (variance - mean), mean / variance)

    def probabilities(self, day):
        """The chances of 0, 1, 2, … units."""
        if self.mean(day) == 0:
            return np.ones(1)
        law = self.law(day)
        chances = law.pmf(np.arange(law.ppf(1 - NEGLIGIBLE_TAIL) + 1))
        return chances / chances.sum()

    def draw(self, day, runs, random):
        law = self.law(day)
        if law is None:
            return np.full(runs, float(self.mean(day)))
        return law.rvs(size=runs, random_state=random).astype(float)
