"""Prasad, Singh and Singh."""

from typing import Literal

from pydantic import Field

from freshlot_schemas.base import NonNegative, PaperRequest, Positive, Share


class WeibullRamp(PaperRequest):
    """Weibull decay after a fresh period, ramp demand, partial backlog and discounting."""

    weibull_alpha: NonNegative = Field(
        description="Decay α, per time unit to the power β. The share still good is exp(−α·age^β)."
    )
    weibull_beta: Positive = Field(description="Weibull shape β, no unit.")
    fresh_period: NonNegative = Field(description="Time γ before decay starts, in time units.")
    ramp_end: NonNegative = Field(description="Time μ at which demand stops changing, in time units.")
    initial_demand: NonNegative = Field(description="Demand f(0) at the start, in units per time unit.")
    demand_growth: float = Field(
        description="Growth of demand f(t): per time unit on an exponential ramp, in units per "
        "time unit squared on a linear one."
    )
    ramp_form: Literal["exponential", "linear"] = Field(
        "exponential", description="Form of f(t): initial·exp(growth·t), or initial + growth·t."
    )
    backlog_decay: NonNegative = Field(
        0, description="Rate δ at which willingness to wait falls with the wait, per time unit."
    )
    backlog_form: Literal["exponential", "hyperbolic"] = Field(
        "exponential", description="Share who wait for a time x: exp(−δx), or 1/(1 + δx)."
    )
    backlog_fraction: Share = Field(1, description="Share of customers who accept a very short wait, 0 to 1.")
    cycle_length: Positive = Field(description="Cycle length T, in time units.")
    holding_cost: NonNegative = Field(description="Holding cost, in currency per unit per time unit.")
    deterioration_cost: NonNegative = Field(description="Cost of a spoiled unit, in currency per unit.")
    shortage_cost: NonNegative = Field(description="Backlog cost, in currency per unit per time unit.")
    lost_sale_cost: NonNegative = Field(description="Cost of a lost sale, in currency per unit.")
    discount_rate: float = Field(
        description="Discount rate net of inflation ρ, continuous, per time unit. May be 0 or negative."
    )
    ordering_cost: NonNegative = Field(0, description="Cost of placing one order, in currency.")
