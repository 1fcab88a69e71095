"""How the item of a dated plan sells: a rate with its spread, a forecast, or past sales."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from freshlot_schemas.base import MAX_TABLE_LENGTH, Request, Share, refuse
from freshlot_schemas.dates import date_field

MAX_QUANTITY = 1e9
Quantity = Annotated[float, Field(ge=0, le=MAX_QUANTITY)]

DemandDistribution = Literal["known", "poisson", "negative_binomial", "gamma", "table"]
ForecastPeriod = Literal["day", "week", "month"]

_SUM_TOLERANCE = 0.001


class PlanDemand(Request):
    """Demand on an ordinary day. Days are independent, and the variance moves in step with the mean."""

    rate: Quantity | None = Field(
        None, description="Mean demand, in units a day. Beside a forecast or sales, 0 counts as absent."
    )
    sd: Quantity | None = Field(
        None,
        description="Standard deviation of a day at the mean rate, in units. Where demand is stated by "
        "another unit of time, it is that of one such period. Absent or 0: none.",
    )
    cv: Quantity | None = Field(None, description="In place of sd: sd divided by the mean rate, no unit.")
    weekday_factors: list[Quantity] | None = Field(
        None,
        max_length=7,
        description="Seven weights, Monday first, which are scaled to a mean of 1. Absent or all 0: equal.",
    )
    distribution: DemandDistribution | None = Field(
        None,
        description="`known` has no uncertainty, and `gamma` is for goods sold by weight. Absent: the one "
        "that fits the spread, or `known` if there is none.",
    )
    probabilities: list[Share] | None = Field(
        None, max_length=MAX_TABLE_LENGTH, description="`table`: the chances of 0, 1, 2, … units a day."
    )

    def has_table(self) -> bool:
        return any(self.probabilities or ())

    @model_validator(mode="after")
    def _check(self) -> Self:
        factors = self.weekday_factors or []
        if any(factors) and len(factors) != 7:
            refuse("weekday_factors", f"There are {len(factors)} factors. Give seven, Monday first.")
        if self.sd and self.cv:
            refuse("cv", "cv stands for sd. Give one of the two.")
        if self.has_table():
            self._check_table()
        elif self.distribution == "table":
            refuse("probabilities", "A table needs the chances of 0, 1, 2, … units a day. Add them.")
        return self

    def _check_table(self) -> None:
        if self.distribution not in (None, "table"):
            refuse(
                "probabilities",
                f"These do not apply to the {self.distribution} distribution. Remove them, or set "
                "distribution to table.",
            )
        total = sum(self.probabilities or ())
        if abs(total - 1) > _SUM_TOLERANCE:
            refuse("probabilities", f"They add up to {total:.6g}. Make them add up to 1.")
        for name in ("rate", "sd", "cv"):
            if getattr(self, name):
                refuse(name, f"The probabilities settle the mean and the spread. Remove {name}, or them.")
        if len(set(self.weekday_factors or ()) - {0}) > 1:
            refuse(
                "weekday_factors",
                "A table is the same on every day that sells. Give only factors of 1 and 0, or give rate "
                "and sd in place of the table.",
            )


class ForecastRow(Request):
    """The demand of a day, or of several together. Rows for one day add up."""

    date: str | None = date_field("The day, or the first of the period. 2027-W09 and 2027-03 name periods.")
    quantity: Quantity = Field(description="Mean demand over the row's days, in units.")
    sd: Quantity | None = Field(
        None, description="Standard deviation of that demand, in units. Absent or 0: as on other days."
    )
    end_date: str | None = date_field("The row's last day, which is included.")


class SalesRow(Request):
    """What was sold on a day. Rows for one day add up, and a day with no row sold nothing."""

    date: str | None = date_field("The day.")
    quantity: float = Field(
        0, ge=-MAX_QUANTITY, le=MAX_QUANTITY, description="In units. A return is below 0."
    )
    out_of_stock: bool = Field(False, description="Whether stock ran out, so that the day hides its demand.")
