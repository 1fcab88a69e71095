"""Any parts of the five papers, under real purchase rules."""

from itertools import pairwise
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from freshlot_schemas.base import NonNegative, Request, Share, refuse
from freshlot_schemas.demand import Demand
from freshlot_schemas.lifetime import Lifetime
from freshlot_schemas.time_units import TimeUnit, TimeUnits, answer_unit

MAX_PRICE_BREAKS = 50


def _optional(description: str) -> Any:
    """A field for which item masters send 0 when they mean none."""
    return Field(None, description=f"{description} Absent or 0: none.")


class PriceBreak(Request):
    """A lower unit cost from some order size on. A break with a cost of 0 counts as absent."""

    quantity: NonNegative = Field(description="Smallest order that reaches this break, in units.")
    unit_cost: NonNegative = Field(description="Purchase cost at this break, in currency per unit.")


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

    shortage_cost: NonNegative | None = _optional(
        "Backlog cost π, in currency per unit per time unit. Above 0 it allows shortages."
    )
    lost_sale_cost: NonNegative | None = _optional(
        "Cost of a lost sale, in currency per unit; without a price, include the lost revenue. "
        "Above 0 it allows shortages."
    )
    backlog_form: Literal["exponential", "hyperbolic"] | None = Field(
        None, description="Share who wait for a time x: exp(−δx), the default, or 1/(1 + δx)."
    )
    backlog_decay: NonNegative | None = _optional(
        "Rate δ at which willingness to wait falls with the wait, per time unit."
    )
    backlog_fraction: Share | None = Field(
        None,
        description="Share of customers who accept a very short wait, 0 to 1. Absent: 1, or 0 when "
        "lost_sale_cost is the only shortage cost.",
    )

    discount_rate: float = Field(0, description="Discount rate r, continuous, per time unit.")
    inflation_rate: float = Field(0, description="Inflation i, continuous, per time unit.")
    horizon: NonNegative | None = _optional(
        "Planning horizon H, in time units, filled by a whole number of equal cycles."
    )
    min_price: NonNegative | None = _optional("Lowest selling price allowed, in currency per unit.")
    max_price: NonNegative | None = _optional("Highest selling price allowed, in currency per unit.")

    production_rate: NonNegative | None = _optional(
        "Production rate k, in units per time unit, where an order does not arrive at once."
    )
    lead_time: NonNegative | None = Field(
        None, description="Time from ordering to arrival, in time units. It gives policy.reorder_point."
    )

    shelf_life: NonNegative | None = _optional("Longest time that stock may be kept, in time units.")
    min_order_quantity: NonNegative | None = _optional("Smallest order, in units.")
    max_order_quantity: NonNegative | None = _optional("Largest order, in units.")
    order_multiple: NonNegative | None = _optional("Pack size of which an order is a multiple, in units.")
    cycle_multiple: NonNegative | None = _optional(
        "Delivery interval of which the cycle is a multiple, in time units."
    )
    max_stock: NonNegative | None = _optional("Most stock that can be stored, in units.")
    price_breaks: list[PriceBreak] | None = Field(
        None,
        max_length=MAX_PRICE_BREAKS,
        description="Unit costs for larger orders, below the base unit_cost. That may be left out where the "
        "first break starts at the minimum order.",
    )
    price_break_form: Literal["all_units", "incremental"] = Field(
        "all_units", description="Whether a break's cost applies to the whole order or to the units past it."
    )

    cycle_length: NonNegative | None = _optional("Fixed cycle length T, in time units.")
    order_quantity: NonNegative | None = _optional("Fixed order quantity Q, in units.")
    price: NonNegative | None = _optional("Fixed selling price s, in currency per unit.")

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
        if self.unit_cost or not self.price_breaks:
            return self.unit_cost
        # Suppliers start a ladder at 1, at one pack or at the minimum order.
        smallest_order = max(1.0, self.order_multiple or 0.0, self.min_order_quantity or 0.0)
        steps = [(step.quantity, step.unit_cost) for step in self.price_breaks if step.unit_cost]
        quantity, cost = min(steps, default=(0.0, 0.0))
        return cost if quantity <= smallest_order else 0.0

    def sorted_price_breaks(self) -> list[PriceBreak]:
        """The breaks in order of quantity, without empty rows or one at 0 that repeats the base unit cost."""
        base = self.base_unit_cost()
        breaks = (
            step
            for step in self.price_breaks or ()
            if step.unit_cost and (step.quantity or step.unit_cost != base)
        )
        return sorted(breaks, key=lambda step: step.quantity)

    @model_validator(mode="after")
    def _check(self) -> Self:
        priced = bool(self.price) or self.demand_responds_to_price()
        if not priced and (self.min_price or self.max_price):
            refuse(
                "min_price" if self.min_price else "max_price",
                "There is no price to limit. Give demand.price_slope or demand.price_elasticity, "
                "or remove this.",
            )
        if self.price_breaks:
            self._check_price_breaks()
        self._check_shortages(priced)
        if self.production_rate:
            self._check_production()
        return self

    def _check_shortages(self, priced: bool) -> None:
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
        elif not priced and (self.lost_sale_cost or 0) <= self.base_unit_cost():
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

    def _check_price_breaks(self) -> None:
        base, breaks = self.base_unit_cost(), self.sorted_price_breaks()
        if breaks and not base:
            refuse(
                "price_breaks",
                f"An order below {breaks[0].quantity:g} has no unit cost. Give unit_cost, or set "
                f"min_order_quantity to {breaks[0].quantity:g} if the supplier sells no less.",
            )
        steps = [(0.0, base), *((step.quantity, step.unit_cost) for step in breaks)]
        for (earlier_quantity, earlier_cost), (quantity, cost) in pairwise(steps):
            if quantity == earlier_quantity:
                refuse(
                    "price_breaks",
                    f"Two unit costs start at quantity {quantity:g}. Give each break its own quantity "
                    "above 0; unit_cost holds below the first.",
                )
            if cost > earlier_cost:
                refuse(
                    "price_breaks",
                    f"The unit cost rises from {earlier_cost:g} to {cost:g} at quantity {quantity:g}. "
                    "Breaks are discounts: set unit_cost to the cost of a small order, and lower each break.",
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
