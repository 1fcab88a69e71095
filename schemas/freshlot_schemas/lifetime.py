"""How a product spoils."""

from typing import Literal, Self

from pydantic import Field, model_validator

from freshlot_schemas.base import (
    MAX_TABLE_LENGTH,
    NonNegative,
    Request,
    Share,
    check_fields_of_type,
    fields_by_type,
    refuse,
)

LifetimeType = Literal[
    "none", "exponential", "weibull", "generalized_pareto", "lognormal", "gamma", "pareto_mixture", "table"
]

_SCALE_AND_SHAPE = {"scale": True, "shape": True, "fresh_period": False}

LIFETIME_FIELDS: dict[str, dict[str, bool]] = {
    "none": {},
    "exponential": {"rate": True, "fresh_period": False},
    "weibull": _SCALE_AND_SHAPE,
    "generalized_pareto": _SCALE_AND_SHAPE,
    "lognormal": _SCALE_AND_SHAPE,
    "gamma": _SCALE_AND_SHAPE,
    "pareto_mixture": {"fresh_period": True, "shape_1": True, "shape_2": True, "mix_weight": True},
    "table": {"ages": True, "survival": True, "fresh_period": False},
}
"""The fields that each type takes, and whether each is required."""

_ABOVE_ZERO = {
    "weibull": ("scale", "shape"),
    "generalized_pareto": ("scale",),
    "lognormal": ("scale", "shape"),
    "gamma": ("scale", "shape"),
    "pareto_mixture": ("fresh_period", "shape_1", "shape_2"),
}


class Lifetime(Request):
    """The share S of a lot that is still good at each age. `type` says which fields apply."""

    type: LifetimeType = Field(
        "none",
        description="The lifetime law. `none` means that nothing spoils.",
        json_schema_extra=fields_by_type(LIFETIME_FIELDS),
    )
    fresh_period: NonNegative | None = Field(
        None,
        description="Time γ before decay starts, in time units. Ages count from its end, except in "
        "`pareto_mixture`, where it is the required θ.",
    )
    rate: NonNegative | None = Field(None, description="`exponential`: decay rate, per time unit.")
    scale: NonNegative | None = Field(
        None, description="`weibull`, `generalized_pareto` (a), `lognormal`, `gamma`: scale, in time units."
    )
    shape: float | None = Field(
        None,
        description="`weibull` (β), `lognormal`, `gamma`: shape above 0, no unit. `generalized_pareto` "
        "(c): any sign, the opposite of SciPy's.",
    )
    shape_1: NonNegative | None = Field(None, description="`pareto_mixture`: first shape β1, no unit.")
    shape_2: NonNegative | None = Field(None, description="`pareto_mixture`: second shape β2, no unit.")
    mix_weight: Share | None = Field(
        None, description="`pareto_mixture`: share α that follows the first shape, 0 to 1."
    )
    ages: list[NonNegative] | None = Field(
        None,
        max_length=MAX_TABLE_LENGTH,
        description="`table`: rising ages, in time units. Nothing keeps past the last.",
    )
    survival: list[Share] | None = Field(
        None,
        max_length=MAX_TABLE_LENGTH,
        description="`table`: share S still good at each age, above 0 and at most 1, never rising.",
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_fields_of_type(self, "lifetime", self.type, LIFETIME_FIELDS[self.type])
        for name in _ABOVE_ZERO.get(self.type, ()):
            if getattr(self, name) <= 0:
                refuse(name, f"A {self.type} lifetime needs a {name} above 0.")
        if self.type == "table":
            _check_table(self.ages or [], self.survival or [])
        return self


def _check_table(ages: list[float], survival: list[float]) -> None:
    if not ages or ages[-1] == 0:
        refuse("ages", "Give at least one age above 0.")
    if len(ages) != len(survival):
        refuse("survival", f"There are {len(ages)} ages and {len(survival)} shares. Give one for each age.")
    if ages != sorted(set(ages)):
        refuse("ages", "Each age must be above the one before. Sort the table and drop repeats.")
    if survival != sorted(survival, reverse=True):
        refuse("survival", "The share still good cannot rise with age. Give shares that fall or stay level.")
    if ages[0] == 0 and survival[0] != 1:
        refuse(
            "survival", "All of a lot is good at age 0. Set the first share to 1, or start at a later age."
        )
    if survival[-1] == 0:
        refuse(
            "survival",
            "Shares are joined on a log scale, so each must be above 0. Drop the zeros, since nothing "
            "keeps past the last age, or end on a small share such as 0.001.",
        )
