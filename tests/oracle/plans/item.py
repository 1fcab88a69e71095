"""A request, read into days and lots."""

import math
from typing import NamedTuple

import numpy as np

from tests.oracle.lifetimes import law_of
from tests.oracle.plans.demand import Demand
from tests.oracle.plans.schedule import Schedule

MOST_DAYS_OVERDUE = 7
TOLERANCE = 1e-9


class Lot(NamedTuple):
    """`quantity` is a number, or an array with an entry for each run. Age is 0 on the day `received`."""

    quantity: float
    received: int
    expiry: float


class Item:
    def __init__(self, request):
        for field in ("sales", "time_units"):
            if field in request:
                raise NotImplementedError(f"The oracle does not read {field}.")
        self.request = request
        self.schedule = Schedule(request)
        self.demand = Demand(request, self.schedule)

        self.shelf_life = request.get("shelf_life") or math.inf
        self.min_remaining_life = request.get("min_remaining_life", 0)
        lifetime = request.get("lifetime", {})
        self.law = law_of(lifetime)
        self.fresh_period = lifetime.get("fresh_period", 0)
        self.decays = lifetime.get("type", "none") != "none"
        self.freshest_first_share = request.get("freshest_first_share", 0)

        self.order_multiple = request.get("order_multiple") or None
        self.min_order = request.get("min_order_quantity") or 0
        self.max_order = request.get("max_order_quantity") or math.inf
        self.max_stock = request.get("max_stock") or math.inf

        self.unit_cost = request.get("unit_cost", 0)
        breaks = sorted((row["quantity"], row["unit_cost"]) for row in request.get("price_breaks", []))
        self.tiers = [(0, self.unit_cost), *breaks]
        self.incremental = request.get("price_break_form") == "incremental"
        self.ordering_cost = request.get("ordering_cost", 0)
        self.holding_cost = request.get("holding_cost", 0) + request.get("holding_rate", 0) * self.unit_cost
        self.deterioration_cost = request.get("deterioration_cost", 0)
        self.lost_sale_cost = request.get("price", 0) + request.get("lost_sale_cost", 0)
        self.shortage_cost = request.get("shortage_cost", 0)
        self.backlog_fraction = request.get("backlog_fraction", 1) if self.shortage_cost else 0
        self.opening_backlog = request.get("backlog", 0)

        ends = "last_sale_date" in request
        self.last_sale_day = self.schedule.day(request["last_sale_date"]) if ends else math.inf
        self.plan_days = request.get("plan_days") or (self.last_sale_day + 1 if ends else 28)

    def delivery(self, quantity, day):
        return Lot(quantity, day, day + self.shelf_life - 1)

    def last_day_on_sale(self, lot):
        end_of_law = lot.received + np.ceil(self.fresh_period + self.law.end - TOLERANCE) - 1
        return min(lot.expiry - self.min_remaining_life, end_of_law, self.last_sale_day)

    def share_kept(self, lot, day):
        """S(a + 1) / S(a), for the night after `day`."""
        if not self.decays:
            return 1
        age = day - lot.received - self.fresh_period
        tonight, tomorrow = (float(self.law.survival(a)) if a > 0 else 1.0 for a in (age, age + 1))
        return tomorrow / tonight if tonight > 0 else 0

    def purchase_cost(self, quantity):
        cost = quantity * self.unit_cost
        for (_, price_below), (start, price) in zip(self.tiers, self.tiers[1:], strict=False):
            if self.incremental:
                cost = cost + (price - price_below) * np.maximum(quantity - start, 0)
            else:
                cost = np.where(quantity >= start - TOLERANCE, quantity * price, cost)
        return cost

    def opening_lots(self):
        rows = self.request.get("lots") or [{"quantity": self.request.get("on_hand", 0)}]
        return [self.lot_on_hand(row) for row in rows if row["quantity"] > 0]

    def lot_on_hand(self, row):
        expires = self.shelf_life < math.inf
        if "received_date" in row:
            received = self.schedule.day(row["received_date"])
        elif not expires:
            received = 0
        elif "expiry_date" in row:
            received = self.schedule.day(row["expiry_date"]) - self.shelf_life + 1
        else:
            received = -(self.shelf_life // 2)
        return self.dated(row, received)._replace(received=min(received, 0))

    def open_orders(self):
        lots = []
        for row in self.request.get("open_orders", []):
            arrival = self.schedule.day(row["arrival_date"])
            if row["quantity"] > 0 and arrival >= -MOST_DAYS_OVERDUE:
                lots.append(self.dated(row, arrival if arrival >= 0 else self.schedule.next_delivery(0)))
        return lots

    def dated(self, row, received):
        lot = self.delivery(row["quantity"], received)
        return lot._replace(expiry=self.schedule.day(row["expiry_date"])) if "expiry_date" in row else lot

    def can_order(self, day):
        placed = {row.get("order_date") for row in self.request.get("open_orders", [])}
        already_ordered = day == 0 and self.request["today"] in placed
        return self.schedule.is_used_for_ordering(day) and not already_ordered

    def broken_quantity_rules(self, quantity):
        """The fields whose rule an order of this positive quantity breaks."""
        packs = quantity / self.order_multiple if self.order_multiple else 0
        broken = {
            "order_multiple": abs(packs - round(packs)) > 1e-6,
            "min_order_quantity": quantity < self.min_order * (1 - TOLERANCE),
            "max_order_quantity": quantity > self.max_order * (1 + TOLERANCE),
        }
        return [field for field, is_broken in broken.items() if is_broken]
