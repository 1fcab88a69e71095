"""Each day's mean demand and its variance, and the distribution that has them."""

import math

from freshlot.models.plan.dates import Dates
from freshlot.models.plan.forecast import Forecast
from freshlot.models.plan.notes import Warnings, refuse
from freshlot.models.plan.sales import DemandFromSales
from freshlot.models.plan.schedule import Schedule
from freshlot.models.plan.time_units import by_the_day
from freshlot.plans.item import WEEK, Distribution
from freshlot_schemas.plan import Plan
from freshlot_schemas.plan_demand import DemandDistribution, PlanDemand

MAX_DAILY_DEMAND = 1e7
MAX_CV = 100
"""Of a day at the mean rate."""
_NEGLIGIBLE_DEMAND = 1e-9

_NOT_STATED = PlanDemand()
_FOUR_WEEKS = 4 * WEEK
_DISTRIBUTIONS: dict[DemandDistribution, Distribution] = {
    "known": Distribution.KNOWN,
    "poisson": Distribution.COUNT,
    "negative_binomial": Distribution.COUNT,
    "gamma": Distribution.GAMMA,
    "table": Distribution.TABLE,
}


class DailyDemand:
    def __init__(self, request: Plan, dates: Dates, schedule: Schedule, warnings: Warnings) -> None:
        stated = request.demand or _NOT_STATED
        self._weekday, self._closed = dates.weekday, schedule.closed
        factors = _scaled_factors(stated)
        uses_sales = request.sales is not None and not stated.has_table()
        sales = DemandFromSales(request, dates, schedule, factors) if uses_sales else None
        self.sales = sales
        past = sales.estimate if sales else None
        self.weekday_factors = past.weekday_factors if past else factors or [1.0] * WEEK
        self.probabilities = _scaled_probabilities(stated)
        self.forecast = forecast = Forecast(request, dates, self._factor, self._closed, warnings)

        table_mean, table_variance = _moments(self.probabilities)
        # A table is that of a day that sells, whose factor is above 1 where others are 0.
        rate = by_the_day(request, "demand.rate", stated.rate) or table_mean / max(self.weekday_factors)
        rate_field = "demand.rate" if rate else "demand.weekday_factors"
        # Generated clients send an empty list for one that nobody set.
        if sales and not rate and (request.sales or not forecast.days):
            rate, rate_field = sales.estimate.rate, "sales"
            sales.add_warnings(warnings)
        if not (forecast.days or stated.has_table() or past) and stated.rate is None:
            refuse(
                "demand.rate",
                "There is no demand to plan for. Give sales, a forecast, or demand.rate, even 0.",
            )
        self._skipped_days_sell = rate > 0
        self._rate_elsewhere = rate or forecast.rate_over(forecast.days[-_FOUR_WEEKS:])
        self.rate = rate or forecast.rate_over(forecast.days)
        if forecast.days and not rate:
            _warn_of_uncovered_today(forecast, dates, warnings)

        sd = (
            by_the_day(request, "demand.sd", stated.sd)
            or by_the_day(request, "demand.cv", stated.cv) * self.rate
        )
        self._variance_per_unit = sd**2 / self.rate if sd and self.rate else forecast.variance_per_unit()
        spread_field = "demand.sd" if stated.sd else "demand.cv" if stated.cv else "forecast"
        if past and not self._variance_per_unit:
            self._variance_per_unit = min(past.variance_per_unit, MAX_CV**2 * self.rate)
            spread_field = "sales"
        if table_mean:
            self._variance_per_unit = table_variance / table_mean
        self._check_size(rate_field, spread_field)
        self.distribution_name = self._choose_distribution(stated, request, spread_field, warnings)
        self.distribution = _DISTRIBUTIONS[self.distribution_name]
        sells_whole_units = bool(past and past.rate and not past.is_weighed)
        self.is_gamma_for_counted_goods = (
            sells_whole_units and self.distribution is Distribution.GAMMA and not stated.distribution
        )
        """Their sales are too steady for a distribution of counts."""

    def mean(self, day: int) -> float:
        mean = self.forecast.means.get(day)
        if mean is None:
            is_skipped = day in self.forecast.days and not self._skipped_days_sell
            mean = 0.0 if is_skipped else self._rate_elsewhere * self._factor(day)
        return mean if mean > _NEGLIGIBLE_DEMAND else 0.0

    def variance(self, day: int, mean: float) -> float:
        if not mean:
            return 0.0
        return self._as_distributed(mean, self.forecast.variances.get(day) or self._variance_per_unit * mean)

    @property
    def sd(self) -> float:
        """Of a day at the mean rate."""
        return math.sqrt(self._as_distributed(self.rate, self._variance_per_unit * self.rate))

    def _as_distributed(self, mean: float, variance: float) -> float:
        """The variance that the distribution has in place of the stated one."""
        match self.distribution_name:
            case "known":
                return 0.0
            case "poisson":
                return mean
            case "negative_binomial":
                return max(mean, variance)
        return variance

    def _factor(self, day: int) -> float:
        return 0.0 if day in self._closed else self.weekday_factors[self._weekday(day)]

    def _check_size(self, rate_field: str, spread_field: str) -> None:
        peaks = {
            "forecast": max(self.forecast.means.values(), default=0.0),
            rate_field: self._rate_elsewhere * max(self.weekday_factors),
        }
        for field, peak in peaks.items():
            if peak > MAX_DAILY_DEMAND:
                refuse(field, f"A day's demand is over {MAX_DAILY_DEMAND:,.0f}. Count in a larger unit.")
        most_per_unit = MAX_CV**2 * self.rate
        if self.rate > _NEGLIGIBLE_DEMAND and not self.probabilities:
            of_rows = self.forecast.variance_per_unit()
            for field, per_unit in ((spread_field, self._variance_per_unit), ("forecast", of_rows)):
                if per_unit > most_per_unit:
                    refuse(field, f"The sd of a day is over {MAX_CV} times its mean. Check it and its unit.")

    def _choose_distribution(
        self, stated: PlanDemand, request: Plan, spread_field: str, warnings: Warnings
    ) -> DemandDistribution:
        if self.rate <= _NEGLIGIBLE_DEMAND and not any(map(self.mean, self.forecast.means)):
            return "known"
        if stated.has_table():
            return "table"
        named, per_unit = stated.distribution, self._variance_per_unit
        if not per_unit:
            if named in ("negative_binomial", "gamma"):
                refuse("demand.sd", f"The {named} distribution needs a spread. Give demand.sd or demand.cv.")
            if named is None:
                message = (
                    "Nothing gives a spread, so demand was taken as certain and there is no safety stock. "
                    "Give demand.sd, or set demand.distribution to poisson or known."
                )
                warnings.add("demand_taken_as_known", "demand.sd", message)
            return named or "known"

        sd = math.sqrt(per_unit * self.rate)
        is_near_poisson = math.isclose(sd, math.sqrt(self.rate), rel_tol=0.05, abs_tol=0.15)
        if named is None:
            is_sold_by_weight = not float(request.order_multiple or 0).is_integer() or (
                self.sales is not None and self.sales.estimate.is_weighed
            )
            if is_sold_by_weight or (per_unit < 1 and not is_near_poisson):
                return "gamma"
            is_wider = per_unit > 1 or any(
                variance > self.forecast.means[day] for day, variance in self.forecast.variances.items()
            )
            return "negative_binomial" if is_wider else "poisson"
        cannot_be_as_narrow = named == "negative_binomial" and per_unit < 1
        is_unused = named == "known" or ((named == "poisson" or cannot_be_as_narrow) and not is_near_poisson)
        if is_unused and spread_field != "sales":
            message = (
                f"The {named} distribution cannot have this spread, so it was not used. Leave out "
                "demand.distribution to get the one that fits."
            )
            warnings.add("spread_not_used", spread_field, message)
        return named


def _scaled_factors(stated: PlanDemand) -> list[float] | None:
    factors = stated.weekday_factors or []
    total = sum(factors)
    return [factor / total * WEEK for factor in factors] if total else None


def _scaled_probabilities(stated: PlanDemand) -> list[float]:
    chances = stated.probabilities or []
    total = sum(chances)
    return [chance / total for chance in chances] if total else []


def _moments(probabilities: list[float]) -> tuple[float, float]:
    mean = sum(units * chance for units, chance in enumerate(probabilities))
    return mean, sum((units - mean) ** 2 * chance for units, chance in enumerate(probabilities))


def _warn_of_uncovered_today(forecast: Forecast, dates: Dates, warnings: Warnings) -> None:
    first, last = forecast.days[0], forecast.days[-1]
    if 0 not in forecast.days:
        message = (
            f"It runs from {dates.text(first)} to {dates.text(last)}, so today's demand was taken from its "
            "last four weeks. Check its dates, add rows from today on, or give demand.rate."
        )
        warnings.add("forecast_misses_today", "forecast", message)
