"""Vijayalakshmi, Srinivasa Rao and Nirupama Devi (2014)."""

from pydantic import Field

from freshlot_schemas.base import NonNegative, PaperRequest, Positive, Share


class ParetoMixturePricing(PaperRequest):
    """A mixture of two Pareto lifetimes, and demand that falls with the price."""

    fresh_period: Positive = Field(description="Time θ before decay starts, in time units.")
    shape_1: Positive = Field(description="Shape β1 of the first Pareto lifetime, no unit.")
    shape_2: Positive = Field(description="Shape β2 of the second Pareto lifetime, no unit.")
    mix_weight: Share = Field(description="Share α of the lot that follows the first lifetime, 0 to 1.")
    base_demand: Positive = Field(description="Demand a at a price of zero, in units per time unit.")
    price_slope: NonNegative = Field(
        description="Demand b lost for each currency unit of price, in units per time unit."
    )
    ordering_cost: NonNegative = Field(description="Cost A of placing one order, in currency.")
    unit_cost: NonNegative = Field(description="Purchase cost C, in currency per unit.")
    holding_cost: NonNegative = Field(description="Holding cost h, in currency per unit per time unit.")
    shortage_cost: NonNegative | None = Field(
        None,
        description="Backlog cost π, in currency per unit per time unit. Absent or 0: no shortages.",
    )
    price: NonNegative | None = Field(
        None, description="Fixed selling price s, in currency per unit. Absent or 0: the best price is found."
    )
