"""Begum and Devendra (2016)."""

from typing import Self

from pydantic import Field, model_validator

from freshlot_schemas.base import NonNegative, PaperRequest, Positive, refuse


class ParetoProduction(PaperRequest):
    """Production at a finite rate, a generalized Pareto lifetime and a power pattern of demand."""

    lifetime_scale: Positive = Field(description="Scale a of the generalized Pareto lifetime, in time units.")
    lifetime_shape: float = Field(
        description="Shape c of the lifetime, no unit. 0 is exponential decay; above 0 nothing "
        "outlives a/c. SciPy's genpareto has the opposite sign."
    )
    production_rate: Positive = Field(description="Production rate k, in units per time unit.")
    cycle_length: Positive = Field(description="Cycle length T, in time units.")
    demand_size: NonNegative = Field(description="Demand r of the power pattern in one cycle, in units.")
    demand_index: Positive = Field(
        description="Pattern index n, no unit. Above 1 demand comes early in the cycle, below 1 late."
    )
    setup_cost: NonNegative = Field(description="Cost A of setting up one cycle, in currency.")
    unit_cost: NonNegative = Field(description="Production cost C, in currency per unit.")
    holding_cost: NonNegative = Field(description="Holding cost h, in currency per unit per time unit.")
    shortage_cost: NonNegative | None = Field(
        None,
        description="Backlog cost π, in currency per unit per time unit. Absent or 0: no shortages.",
    )
    base_demand: NonNegative = Field(0, description="Steady demand θ0, in units per time unit.")
    demand_weight: NonNegative = Field(1, description="Weight θ1 of the power pattern, no unit.")
    price_slope: NonNegative = Field(
        0,
        description="Demand lost for each currency unit of price, −θ2, in units per time unit. "
        "With a slope and no price, the best price is found.",
    )
    price: NonNegative | None = Field(
        None, description="Fixed selling price s, in currency per unit. Absent or 0: not fixed."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.base_demand or (self.demand_size and self.demand_weight)):
            refuse(
                "demand_weight" if self.demand_size else "demand_size",
                "There is no demand. Set demand_size and demand_weight above 0, or give base_demand.",
            )
        if self.method == "published":
            for name in ("base_demand", "price_slope", "price"):
                if getattr(self, name):
                    refuse(name, f"The paper's tables have no {name}. Remove it, or use method exact.")
        return self
