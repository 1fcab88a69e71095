"""Real sales as the demand, met by the orders of one policy."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from freshlot.plans.item import Item
from freshlot.plans.plan import Order
from freshlot.plans.shelf import Shelf

OrderingRule: TypeAlias = Callable[[int, Shelf], float]
"""What to order on an order day, from the day's number and that morning's shelf."""

FILL_RATE_SLACK = 0.02
"""A policy that comes this near to the fill rate that was asked for has kept its promise."""


class Past(NamedTuple):
    """What all policies share. They start on day 0 with an empty shelf."""

    item: Item
    """For its terms, and the lead time of each day."""
    demand: list[float]
    """Of each day."""
    first_counted: int


class Score(NamedTuple):
    """Over the counted days. An order counts on its arrival."""

    avoidable_cost: float
    total_cost: float
    demand: float
    met: float
    sold: float
    lost: float
    waste: float
    received: float
    order_count: int

    @property
    def fill_rate(self) -> float:
        return self.met / self.demand if self.demand else 1.0

    def rank(self, least_fill_rate: float) -> tuple[float, float]:
        """The lower the better: first by what is missing of a fill rate, and then by cost."""
        return max(least_fill_rate - self.fill_rate, 0.0), self.avoidable_cost


def replay(past: Past, rule: OrderingRule) -> tuple[Score, list[Order]]:
    """The score, and every order, with those of the uncounted days."""
    item, shelf = past.item, Shelf(past.item)
    orders: list[Order] = []
    opening_stock = opening_backlog = 0.0
    for day, (demand, calendar) in enumerate(zip(past.demand, item.days, strict=False)):
        if day == past.first_counted:
            shelf.clear_totals()
            opening_stock, opening_backlog = shelf.closing_stock, shelf.backlog
        lead_time = calendar.lead_time
        if lead_time is not None and day + lead_time <= item.last_sale_day:
            quantity = rule(day, shelf)
            if quantity > 0:
                orders.append(Order(day, day + lead_time, quantity))
                shelf.add(item.delivery(quantity, day + lead_time), quantity)
        shelf.play(day, demand, demand * item.life.freshest_share)
    return _score(past, shelf, orders, opening_stock, opening_backlog), orders


def _score(past: Past, shelf: Shelf, orders: list[Order], stock: float, backlog: float) -> Score:
    """`stock` and `backlog` are those of the first counted morning."""
    costs, rules = past.item.costs, past.item.rules
    arrived = [order.quantity for order in orders if past.first_counted <= order.arrival < len(past.demand)]
    demand, received = sum(past.demand[past.first_counted :]), sum(arrived)
    waste, lost = shelf.spoiled + shelf.expired, shelf.lost + shelf.abandoned
    discounts = sum([rules.discount(size, costs.unit_cost) for size in arrived]) if rules.price_breaks else 0
    total = (
        costs.ordering_cost * len(arrived)
        + (costs.unit_cost * received - discounts)
        + costs.holding * shelf.nights_held
        + costs.deterioration_cost * waste
        + costs.shortage_cost * shelf.nights_waited
        + costs.lost_sale * lost
    )
    gain_in_backlog = shelf.backlog - backlog
    gain_in_stock = shelf.closing_stock - stock - gain_in_backlog
    return Score(
        avoidable_cost=total - costs.unit_cost * (demand + gain_in_stock),
        total_cost=total,
        demand=demand,
        met=demand - shelf.unmet,
        sold=demand - lost - gain_in_backlog,
        lost=lost,
        waste=waste,
        received=received,
        order_count=len(arrived),
    )
