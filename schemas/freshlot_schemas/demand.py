"""How a product sells."""

from typing import Literal, Self

from pydantic import Field, model_validator

from freshlot_schemas.base import (
    MAX_TABLE_LENGTH,
    NonNegative,
    Request,
    check_fields_of_type,
    fields_by_type,
    refuse,
)

DemandType = Literal["constant", "quadratic", "ramp", "power", "table"]

_RESPONSE = dict.fromkeys(("price_slope", "price_elasticity", "reference_price", "per_unit_ordered"), False)

DEMAND_FIELDS: dict[str, dict[str, bool]] = {
    "constant": {"rate": True, **_RESPONSE},
    "quadratic": {"rate": True, "trend": False, "curvature": False, **_RESPONSE},
    "ramp": {"rate": True, "growth": True, "ramp_end": True, "ramp_form": False, **_RESPONSE},
    "power": {"rate": True, "index": True, **_RESPONSE},
    "table": {"period": True, "rates": True, **_RESPONSE},
}
"""The fields that each type takes, and whether each is required."""

_ABOVE_ZERO = {"constant": ("rate",), "power": ("rate", "index"), "table": ("period",)}


class Demand(Request):
    """The demand rate D through one cycle. `type` says which fields apply."""

    type: DemandType = Field(
        "constant",
        description="The pattern in time. It restarts with each cycle.",
        json_schema_extra=fields_by_type(DEMAND_FIELDS),
    )
    rate: NonNegative | None = Field(
        None,
        description="Demand in units per time unit: at the start for `quadratic` (a) and `ramp`, the "
        "cycle's mean for `power`.",
    )
    trend: float | None = Field(
        None, description="`quadratic`: linear term b, in units per time unit squared."
    )
    curvature: float | None = Field(
        None, description="`quadratic`: quadratic term c, in units per time unit cubed."
    )
    growth: float | None = Field(
        None,
        description="`ramp`: growth per time unit (exponential), or in units per time unit squared (linear).",
    )
    ramp_end: NonNegative | None = Field(
        None, description="`ramp`: time μ at which demand stops changing, in time units."
    )
    ramp_form: Literal["exponential", "linear"] | None = Field(
        None, description="`ramp`: rate·exp(growth·t), the default, or rate + growth·t."
    )
    index: NonNegative | None = Field(
        None, description="`power`: index n, no unit. Above 1 demand comes early in the cycle, below 1 late."
    )
    period: NonNegative | None = Field(None, description="`table`: length of one period, in time units.")
    rates: list[NonNegative] | None = Field(
        None,
        max_length=MAX_TABLE_LENGTH,
        description="`table`: demand in each period, in units per time unit. A cycle ends with the "
        "table at the latest.",
    )
    price_slope: NonNegative | None = Field(
        None, description="Demand b lost for each currency unit of price, in units per time unit."
    )
    price_elasticity: NonNegative | None = Field(
        None,
        description="Elasticity e, no unit, as a positive number: demand is multiplied by "
        "(price/reference_price)^−e.",
    )
    reference_price: NonNegative | None = Field(
        None, description="Price at which the pattern holds as given, in currency per unit."
    )
    per_unit_ordered: NonNegative | None = Field(
        None, description="Extra demand β for each unit ordered, per time unit."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        kind = self.type
        check_fields_of_type(self, "demand", kind, DEMAND_FIELDS[kind])
        for name in _ABOVE_ZERO.get(kind, ()):
            if not getattr(self, name):
                refuse(name, f"A {kind} demand needs a {name} above 0.")
        if kind == "table" and not any(self.rates or ()):
            refuse("rates", "There is no demand. Give at least one rate above 0.")
        if kind != "table" and not self.rate and not self._grows_from_zero():
            refuse("rate", "There is no demand. Set rate above 0.")
        if self.price_slope and self.price_elasticity:
            refuse("price_elasticity", "Demand responds to price in one way. Give this or price_slope.")
        if self.price_elasticity and not self.reference_price:
            refuse("reference_price", "price_elasticity needs the price at which demand is as given. Add it.")
        if self.reference_price and self.price_elasticity is None:
            refuse("reference_price", "This applies only with price_elasticity. Add that, or remove this.")
        return self

    def _grows_from_zero(self) -> bool:
        return bool(
            self.trend or self.curvature or (self.ramp_form == "linear" and self.growth and self.ramp_end)
        )
