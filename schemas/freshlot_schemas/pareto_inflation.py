"""Srinivasa Rao, Begum and Murty (2007)."""

from pydantic import Field

from freshlot_schemas.base import NonNegative, PaperRequest, Positive


class ParetoInflation(PaperRequest):
    """Generalized Pareto lifetime, demand that grows with the order, and inflation over a horizon."""

    lifetime_scale: Positive = Field(description="Scale a of the generalized Pareto lifetime, in time units.")
    lifetime_shape: float = Field(
        description="Shape c of the lifetime, no unit. 0 is exponential decay; above 0 nothing "
        "outlives a/c. SciPy's genpareto has the opposite sign."
    )
    inflation_rate: float = Field(description="Inflation k, continuous, per time unit (0.05 is 5%).")
    ordering_cost: NonNegative = Field(description="Cost A of placing one order, in currency.")
    base_demand: Positive = Field(description="Demand α, in units per time unit.")
    demand_per_unit_ordered: NonNegative = Field(
        description="Extra demand β for each unit ordered, per time unit."
    )
    holding_rate: NonNegative = Field(
        description="Holding cost h as a share of the unit cost, per time unit."
    )
    unit_cost: NonNegative = Field(description="Purchase cost C, in currency per unit.")
    horizon: Positive = Field(description="Planning horizon H, in time units.")
