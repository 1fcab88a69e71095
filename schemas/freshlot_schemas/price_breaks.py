"""A supplier's discounts for larger orders, as cycles and dated plans both take them."""

from operator import attrgetter
from typing import Any, Protocol

from pydantic import Field

from freshlot_schemas.base import NonNegative, Request, refuse

MAX_PRICE_BREAKS = 50


class PriceBreak(Request):
    """A lower unit cost from some order size on. A break with a cost of 0 counts as absent."""

    quantity: NonNegative = Field(description="Smallest order that reaches this break, in units.")
    unit_cost: NonNegative = Field(description="Purchase cost at this break, in currency per unit.")


class PurchaseTerms(Protocol):
    unit_cost: float
    order_multiple: float | None
    min_order_quantity: float | None
    price_breaks: list[PriceBreak] | None


def price_breaks_field() -> Any:
    return Field(
        None,
        max_length=MAX_PRICE_BREAKS,
        description="Unit costs for larger orders, below the base unit_cost. That may be left out where the "
        "first break starts at the minimum order.",
    )


def price_break_form_field() -> Any:
    return Field(
        "all_units", description="Whether a break's cost applies to the whole order or to the units past it."
    )


def base_unit_cost(terms: PurchaseTerms) -> float:
    if terms.unit_cost or not terms.price_breaks:
        return terms.unit_cost
    # Suppliers start a ladder at 1, at one pack or at the minimum order.
    smallest_order = max(1.0, terms.order_multiple or 0.0, terms.min_order_quantity or 0.0)
    steps = [(step.quantity, step.unit_cost) for step in terms.price_breaks if step.unit_cost]
    quantity, cost = min(steps, default=(0.0, 0.0))
    return cost if quantity <= smallest_order else 0.0


def sorted_price_breaks(terms: PurchaseTerms) -> list[PriceBreak]:
    base = base_unit_cost(terms)
    steps = sorted(terms.price_breaks or (), key=attrgetter("quantity"))
    return [step for step in steps if step.unit_cost and (step.quantity or step.unit_cost != base)]


def check_price_breaks(terms: PurchaseTerms) -> None:
    base, breaks = base_unit_cost(terms), sorted_price_breaks(terms)
    if breaks and not base:
        refuse(
            "price_breaks",
            f"An order below {breaks[0].quantity:g} has no unit cost. Give unit_cost, or set "
            f"min_order_quantity to {breaks[0].quantity:g} if the supplier sells no less.",
        )
    earlier_quantity, earlier_cost = 0.0, base
    for step in breaks:
        quantity, cost = step.quantity, step.unit_cost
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
        earlier_quantity, earlier_cost = quantity, cost
