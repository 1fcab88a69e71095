"""Misra, Raju, Mishra and Misra (2012)."""

from pydantic import Field

from freshlot_schemas.base import NonNegative, PaperRequest, Positive


class QuadraticDemand(PaperRequest):
    """Quadratic demand, decay that grows with time, full backlog, inflation and discounting."""

    base_demand: NonNegative = Field(description="Demand a at the start, in units per time unit.")
    demand_trend: float = Field(description="Linear term b of demand, in units per time unit squared.")
    demand_curvature: float = Field(description="Quadratic term c of demand, in units per time unit cubed.")
    decay_growth: NonNegative = Field(description="Growth α of the decay rate α·t, per time unit squared.")
    cycle_length: Positive = Field(description="Cycle length T, in time units.")
    inflation_rate: float = Field(description="Inflation i, continuous, per time unit (0.05 is 5%).")
    discount_rate: float = Field(description="Discount rate r, continuous, per time unit (0.12 is 12%).")
    holding_cost: NonNegative = Field(description="Holding cost c_h, in currency per unit per time unit.")
    deterioration_cost: NonNegative = Field(description="Cost c_d of a spoiled unit, in currency per unit.")
    shortage_cost: NonNegative = Field(description="Backlog cost c_b, in currency per unit per time unit.")
