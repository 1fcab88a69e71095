"""Any parts of the five papers, under real purchase rules."""

from typing import Literal, Self

from pydantic import Field, model_validator

from freshlot_schemas.base import NonNegative, Request, Share, refuse, zero_means_none
from freshlot_schemas.demand import Demand
from freshlot_schemas.lifetime import Lifetime
from freshlot_schemas.price_breaks import MAX_PRICE_BREAKS as MAX_PRICE_BREAKS
from freshlot_schemas.price_breaks import PriceBreak as PriceBreak
from freshlot_schemas.price_breaks import (
    base_unit_cost,
    check_price_breaks,
    price_break_form_field,
    price_breaks_field,
    sorted_price_breaks,
)
from freshlot_schemas.time_units import TimeUnit, TimeUnits, answer_unit

_SHORTAGE_FIELDS = ("shortage_cost", "lost_sale_cost", "backlog_form", "backlog_decay", "backlog_fraction")


class General(Request):
    """One product. Decisions that are given are held fixed, and the rest are optimised."""

    demand: Demand = Field(description="How the product sells.")
    lifetime: Lifetime | None = Field(None, description="How the product spoils. Absent: it does not.")

    ordering_cost: NonNegative = Field(0, description="Cost A of one order or set-up, in currency.")
    unit_cost: NonNegative = Field(0, description="Purchase or production cost C, in currency per unit.")
    holding_cost: NonNegative = Field(0, description="Holding cost h, in currency per unit per time unit.")
    holding_rate: NonNegative = Field(
        0, description="Further holding cost as a share of the unit cost, per time unit: 25% is 0.25."
    )
    deterioration_cost: NonNegative = Field(
        0, description="Cost of a wasted unit on top of its purchase, in currency per unit."
    )

    shortage_cost: NonNegative | None = zero_means_none(
        "Backlog cost π, in currency per unit per time unit. Above 0 it allows shortages."
    )
    lost_sale_cost: NonNegative | None = zero_means_none(
        "Cost of a lost sale, in currency per unit; without a price, include the lost revenue. "
        "Above 0 it allows shortages."
    )
    backlog_form: Literal["exponential", "hyperbolic"] | None = Field(
        None, description="Share who wait for a time x: exp(−δx), the default, or 1/(1 + δx)."
    )
    backlog_decay: NonNegative | None = zero_means_none(
        "Rate δ at which willingness to wait falls with the wait, per time unit."
    )
    backlog_fraction: Share | None = Field(
        None,
        description="Share of customers who accept a very short wait, 0 to 1. Absent: 1, or 0 when "
        "lost_sale_cost is the only shortage cost.",
    )

    discount_rate: float = Field(0, description="Discount rate r, continuous, per time unit.")
    inflation_rate: float = Field(0, description="Inflation i, continuous, per time unit.")
    horizon: NonNegative | None = zero_means_none(
        "Planning horizon H, in time units, filled by a whole number of equal cycles."
    )
    min_price: NonNegative | None = zero_means_none("Lowest selling price allowed, in currency per unit.")
    max_price: NonNegative | None = zero_means_none("Highest selling price allowed, in currency per unit.")

    production_rate: NonNegative | None = zero_means_none(
        "Production rate k, in units per time unit, where an order does not arrive at once."
    )
    lead_time: NonNegative | None = Field(
        None, description="Time from ordering to arrival, in time units. It gives policy.reorder_point."
    )

    shelf_life: NonNegative | None = zero_means_none("Longest time that stock may be kept, in time units.")
    min_order_quantity: NonNegative | None = zero_means_none("Smallest order, in units.")
    max_order_quantity: NonNegative | None = zero_means_none("Largest order, in units.")
    order_multiple: NonNegative | None = zero_means_none(
        "Pack size of which an order is a multiple, in units."
    )
    cycle_multiple: NonNegative | None = zero_means_none(
        "Delivery interval of which the cycle is a multiple, in time units."
    )
    max_stock: NonNegative | None = zero_means_none("Most stock that can be stored, in units.")
    price_breaks: list[PriceBreak] | None = price_breaks_field()
    price_break_form: Literal["all_units", "incremental"] = price_break_form_field()

    cycle_length: NonNegative | None = zero_means_none("Fixed cycle length T, in time units.")
    order_quantity: NonNegative | None = zero_means_none("Fixed order quantity Q, in units.")
    price: NonNegative | None = zero_means_none("Fixed selling price s, in currency per unit.")

    time_unit: TimeUnit | None = Field(
        None,
        description="Unit of time of the answer, and of every field that time_units does not cover. Absent "
        "beside time_units: the day, or demand's unit if that is stated and all stated units agree.",
    )
    time_units: TimeUnits | None = Field(
        None, description="Fields that are stated in another unit of time, such as holding by the year."
    )

    def answer_time_unit(self) -> TimeUnit | None:
        """`time_unit` with its default applied. None if the request states no unit."""
        if self.time_units is None:
            return self.time_unit
        return answer_unit(self.time_unit, vars(self.time_units))

    def allows_shortages(self) -> bool:
        return bool(self.shortage_cost or self.lost_sale_cost)

    def waiting_fraction(self) -> float:
        """`backlog_fraction` with its default applied."""
        if not self.allows_shortages():
            return 1.0
        if self.backlog_fraction is None:
            return 1.0 if self.shortage_cost else 0.0
        return self.backlog_fraction

    def loses_sales(self) -> bool:
        return self.waiting_fraction() < 1 or bool(self.backlog_decay)

    def demand_responds_to_price(self) -> bool:
        return bool(self.demand.price_slope or self.demand.price_elasticity)

    def base_unit_cost(self) -> float:
        """The unit cost below the first break: `unit_cost`, or that of a break which every order reaches."""
        return base_unit_cost(self)

    def sorted_price_breaks(self) -> list[PriceBreak]:
        """The breaks in order of quantity, without empty rows or one at 0 that repeats the base unit cost."""
        return sorted_price_breaks(self)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.min_price or self.max_price) and not self._is_priced():
            refuse(
                "min_price" if self.min_price else "max_price",
                "There is no price to limit. Give demand.price_slope or demand.price_elasticity, "
                "or remove this.",
            )
        if self.price_breaks:
            check_price_breaks(self)
        if not self.model_fields_set.isdisjoint(_SHORTAGE_FIELDS):
            self._check_shortages()
        if self.production_rate:
            self._check_production()
        return self

    def _is_priced(self) -> bool:
        return bool(self.price) or self.demand_responds_to_price()

    def _check_shortages(self) -> None:
        if not self.allows_shortages():
            for name in ("backlog_decay", "backlog_fraction", "backlog_form"):
                if getattr(self, name):
                    refuse(
                        name,
                        f"Shortages are not allowed here, so {name} has no effect. Set shortage_cost "
                        "or lost_sale_cost above 0, or remove it.",
                    )
        elif self.backlog_decay and self.backlog_fraction is None and not self.shortage_cost:
            refuse(
                "backlog_decay",
                "With lost_sale_cost alone nobody waits, so backlog_decay has no effect. Give "
                "backlog_fraction or shortage_cost, or remove it.",
            )
        elif not self.loses_sales():
            if not self.shortage_cost:
                refuse(
                    "shortage_cost",
                    "Every customer waits, and waiting would be free. Set shortage_cost above 0, or "
                    "backlog_fraction below 1.",
                )
        elif not self._is_priced() and (self.lost_sale_cost or 0) <= self.base_unit_cost():
            refuse(
                "lost_sale_cost",
                f"A lost sale saves its purchase, so losing customers would pay. Set lost_sale_cost above "
                f"unit_cost ({self.base_unit_cost():g}) by including the lost revenue, or give a price."
                + (
                    " If every customer waits, set backlog_fraction to 1."
                    if self.backlog_fraction == 0
                    else ""
                ),
            )

    def _check_production(self) -> None:
        clashes = {
            "partial backlogging or lost sales": self.loses_sales(),
            "demand.per_unit_ordered": self.demand.per_unit_ordered,
            "price_breaks": self.sorted_price_breaks(),
            "lead_time": self.lead_time,
        }
        for name, given in clashes.items():
            if given:
                refuse("production_rate", f"production_rate cannot be combined with {name}. Remove one.")
