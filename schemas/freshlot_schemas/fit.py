"""Parameters from records of what spoiled and what sold."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from freshlot_schemas.base import Answer, NonNegative, Request, refuse
from freshlot_schemas.batch import TableReport
from freshlot_schemas.dates import DateOrder, date_field, date_order_field
from freshlot_schemas.demand import Demand
from freshlot_schemas.lifetime import Lifetime
from freshlot_schemas.solution import SolutionWarning
from freshlot_schemas.time_units import TimeUnit

MAX_OBSERVATIONS = 250_000
MAX_COUNT = 1_000_000_000

FittedLifetimeType = Literal[
    "exponential", "weibull", "generalized_pareto", "lognormal", "gamma", "pareto_mixture"
]
FittedDemandType = Literal["constant", "quadratic", "ramp", "power"]


class LifetimeObservation(Request):
    """What became of one unit, or of `count` units alike."""

    age: NonNegative | None = Field(
        None,
        description="Age at which it spoiled or was seen, in time units since arrival. Give this, or dates.",
    )
    spoiled: bool | None = Field(
        None, description="False: it was still good at `age`, as when it was sold. Absent: true."
    )
    last_good_age: NonNegative | None = Field(
        None,
        description="It spoiled between this age and `age`, in time units; 0 means before the first "
        "inspection. Absent: it spoiled at `age` exactly.",
    )
    count: int = Field(1, ge=0, le=MAX_COUNT, description="Number of such units. 0 skips the record.")
    received_date: str | None = date_field("In place of ages: the day on which it arrived.")
    date: str | None = date_field("In place of `age`: the day on which it spoiled or was seen.")
    last_good_date: str | None = date_field(
        "In place of `last_good_age`: the last day on which it was good. With no `date`, it did not spoil."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.age is None:
            if not (self.received_date or self.date or self.last_good_date):
                refuse("age", "This field is required. Give it a value, or give received_date and date.")
        elif self.last_good_age and self.last_good_age != self.age:
            if self.spoiled is False:
                refuse(
                    "last_good_age",
                    "last_good_age says that the unit spoiled, and spoiled says that it did not. Leave "
                    "last_good_age empty for a unit that was still good.",
                )
            if self.last_good_age > self.age:
                refuse("last_good_age", f"This is above age ({self.age:g}), when it was found. Swap them.")
        return self


def _time_unit_field() -> Any:
    return Field(
        None,
        description="Unit of every time given as a number, and of the answer. Absent: the day where the "
        "records are dated.",
    )


class LifetimeFitOptions(Request):
    """What to fit to spoilage records."""

    types: list[FittedLifetimeType] | None = Field(
        None, max_length=100, description="The laws to try. Absent or empty: all."
    )
    fresh_period: NonNegative | None = Field(
        None,
        description="Known time γ before decay starts, in time units. Absent: 0. `pareto_mixture` always "
        "fits its own.",
    )
    fit_fresh_period: bool = Field(False, description="Estimate the fresh period from the records too.")
    time_unit: TimeUnit | None = _time_unit_field()
    dates: DateOrder | None = date_order_field()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.fresh_period and self.fit_fresh_period:
            refuse("fit_fresh_period", "fresh_period is given, so it cannot also be fitted. Remove one.")
        return self


class LifetimeFitRequest(LifetimeFitOptions):
    """Spoilage records, and what to fit to them."""

    observations: list[LifetimeObservation] = Field(
        max_length=MAX_OBSERVATIONS,
        fail_fast=True,
        description="Units that spoiled and units that did not. Without the latter, lives look too short.",
    )


class DemandObservation(Request):
    """The sales of one period."""

    time: float | None = Field(
        None, description="When the period began, in time units from any origin. Give this or `date`."
    )
    quantity: NonNegative = Field(description="Sold in the period, in units.")
    price: NonNegative | None = Field(
        None, description="Selling price in the period, in currency per unit. Absent or 0: not known."
    )
    date: str | None = date_field(
        "The period's first day, or the whole of a month (2027-03) or week (2027-W09)."
    )
    end_date: str | None = date_field("Beside `date`: the period's last day, which is included.")
    period_length: NonNegative | None = Field(
        None, description="Time that this record covers, in time units. Absent or 0: `period`."
    )
    item: str | None = Field(None, description="What was sold, where the records are of several items.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.time is None and not self.date:
            refuse("time", "This field is required. Give it a value, or give date.")
        return self


class DemandFitOptions(Request):
    """What to fit to sales records."""

    types: list[FittedDemandType] | None = Field(
        None, max_length=100, description="The patterns to try. Absent or empty: all."
    )
    period: NonNegative | None = Field(
        None,
        description="Time that each record covers, in time units. Absent or 0: the step between their times.",
    )
    start: float | None = Field(
        None,
        description="When the cycle to plan begins, in the records' time. Absent: the end of the records.",
    )
    start_date: str | None = date_field("In place of `start`, for dated records.")
    sales_end: str | None = date_field(
        "The last day that dated records cover, if it cuts the last period short."
    )
    missing_periods: Literal["unknown", "zero"] = Field(
        "unknown", description="What was sold in a period that has no record."
    )
    add_up: bool = Field(
        False, description="Add up the records of one period, such as single orders or shops."
    )
    item: str | None = Field(None, description="Fit only the records with this `item`.")
    time_unit: TimeUnit | None = _time_unit_field()
    dates: DateOrder | None = date_order_field()


class DemandFitRequest(DemandFitOptions):
    """Sales by period, and what to fit to them."""

    observations: list[DemandObservation] = Field(
        max_length=MAX_OBSERVATIONS,
        fail_fast=True,
        description="One record for each period. Leave out periods in which the item was out of stock.",
    )


class Interval(Answer):
    """A parameter's 95% confidence interval, or why it has none."""

    parameter: str = Field(description="A field of the fitted `lifetime` or `demand`.")
    low: float | None = Field(None, description="Lower end, in the parameter's unit.")
    high: float | None = Field(None, description="Upper end, in the parameter's unit.")
    reason: str | None = Field(None, description="Why no interval would be valid.")


class ChiSquareTest(Answer):
    """Spoilage seen against spoilage expected, by age; or why the test would not be valid."""

    chi_square: float | None = Field(None, description="The statistic χ², no unit.")
    degrees_of_freedom: int | None = Field(None, description="Age classes less fitted parameters.")
    p_value: float | None = Field(None, description="Below 0.05, the records speak against this law.")
    reason: str | None = Field(None, description="Why there is no test.")


class Residuals(Answer):
    """How closely a pattern follows the sales."""

    r_squared: float | None = Field(
        None, description="Share of the variance explained, no unit. Left out where sales never vary."
    )
    root_mean_square_error: float = Field(description="Typical miss of one period's sales, in units.")


class _Fit(Answer):
    log_likelihood: float = Field(description="Natural log of the likelihood at the estimate.")
    parameter_count: int = Field(description="Number k of parameters that were estimated.")
    aic: float = Field(description="2k − 2·log_likelihood. Lower is better; a gap under 2 means little.")
    intervals: list[Interval] = Field(description="One entry for each field that was estimated.")
    warnings: list[SolutionWarning] = Field(description="Things to know before using this fit.")


class LifetimeFit(_Fit):
    """One law, fitted by maximum likelihood."""

    lifetime: Lifetime = Field(description="Goes into `general` as it stands.")
    goodness_of_fit: ChiSquareTest = Field(description="Whether the records agree with the law.")


class DemandFit(_Fit):
    """One pattern and price response, fitted by least squares."""

    demand: Demand = Field(description="Goes into `general` as it stands. Its time 0 is `start`.")
    goodness_of_fit: Residuals = Field(description="How closely it follows the sales.")


class NotFitted(Answer):
    """A law or a pattern that the records do not support."""

    type: str = Field(description="The law or the pattern.")
    price_response: str | None = Field(
        None, description="Demand only: `price_slope` or `price_elasticity`, if it had one."
    )
    reason: str = Field(description="Why, and what might help.")


class LifetimeFitAnswer(Answer):
    """The laws that fit spoilage records."""

    fits: list[LifetimeFit] = Field(description="Lowest AIC first. Never empty.")
    not_fitted: list[NotFitted] = Field(description="The laws that could not be fitted.")
    warnings: list[SolutionWarning] = Field(description="Things to know about the records.")
    time_unit: TimeUnit | None = Field(
        None, description="Unit of the laws' times, if it is known. It is `general`'s time_units.lifetime."
    )
    table: TableReport | None = Field(None, description="How the file was read, if it was a spreadsheet.")


class DemandFitAnswer(Answer):
    """The patterns that fit sales records."""

    fits: list[DemandFit] = Field(description="Lowest AIC first. Never empty.")
    not_fitted: list[NotFitted] = Field(description="The patterns that could not be fitted.")
    period: float = Field(description="Time that a record usually covers, in time units.")
    start: float = Field(
        description="The time in the records at which the patterns' cycle begins. Dates count from the first."
    )
    warnings: list[SolutionWarning] = Field(description="Things to know about the records.")
    start_date: str | None = Field(None, description="The day of `start`, as 2027-03-01, for dated records.")
    time_unit: TimeUnit | None = Field(
        None,
        description="Unit of the times and rates here, if it is known. It is `general`'s time_units.demand.",
    )
    table: TableReport | None = Field(None, description="How the file was read, if it was a spreadsheet.")
