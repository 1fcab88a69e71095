"""Parameters from records of what spoiled and what sold."""

from typing import Literal, Self

from pydantic import Field, model_validator

from freshlot_schemas.base import Answer, NonNegative, Request, refuse
from freshlot_schemas.demand import Demand
from freshlot_schemas.lifetime import Lifetime
from freshlot_schemas.solution import SolutionWarning

MAX_OBSERVATIONS = 250_000
MAX_COUNT = 1_000_000_000

FittedLifetimeType = Literal[
    "exponential", "weibull", "generalized_pareto", "lognormal", "gamma", "pareto_mixture"
]
FittedDemandType = Literal["constant", "quadratic", "ramp", "power"]


class LifetimeObservation(Request):
    """What became of one unit, or of `count` units alike."""

    age: NonNegative = Field(description="Age at which it spoiled or was seen, in time units since arrival.")
    spoiled: bool | None = Field(
        None, description="False: it was still good at `age`, as when it was sold. Absent: true."
    )
    last_good_age: NonNegative | None = Field(
        None,
        description="It spoiled between this age and `age`, in time units; 0 means before the first "
        "inspection. Absent: it spoiled at `age` exactly.",
    )
    count: int = Field(1, ge=0, le=MAX_COUNT, description="Number of such units. 0 skips the record.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.last_good_age and self.last_good_age != self.age:
            if self.spoiled is False:
                refuse(
                    "last_good_age",
                    "last_good_age says that the unit spoiled, and spoiled says that it did not. Leave "
                    "last_good_age empty for a unit that was still good.",
                )
            if self.last_good_age > self.age:
                refuse("last_good_age", f"This is above age ({self.age:g}), when it was found. Swap them.")
        return self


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

    time: float = Field(description="When the period began, in time units from any origin.")
    quantity: NonNegative = Field(description="Sold from `time` to `time` + `period`, in units.")
    price: NonNegative | None = Field(
        None, description="Selling price in the period, in currency per unit. Absent or 0: not known."
    )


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


class DemandFitAnswer(Answer):
    """The patterns that fit sales records."""

    fits: list[DemandFit] = Field(description="Lowest AIC first. Never empty.")
    not_fitted: list[NotFitted] = Field(description="The patterns that could not be fitted.")
    period: float = Field(description="Time that each record was taken to cover, in time units.")
    start: float = Field(description="The time in the records at which the patterns' cycle begins.")
    warnings: list[SolutionWarning] = Field(description="Things to know about the records.")
