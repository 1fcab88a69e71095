"""Dated orders played against known demand.

`orders` is an answer's list of {"arrival_date", "quantity"}, with or without "order_date" and "unit_cost",
or a mapping from arrival date to quantity.
"""

import math
from collections import Counter

from tests.oracle.plans.day import costs_of_day, costs_of_order, play_day, total
from tests.oracle.plans.item import Item

COSTS = ("ordering", "purchase", "holding", "deterioration", "shortage", "lost_sales")
FLOWS = ("demand", "received", "sold", "spoiled", "expired", "lost")


def as_rows(orders):
    if isinstance(orders, dict):
        return [{"arrival_date": date, "quantity": quantity} for date, quantity in orders.items()]
    return orders


def replay(request, orders):
    """{"costs", "units", "fill_rate", "days"} over the reported days. Orders are paid for on arrival."""
    item = Item(request)
    planned = [
        item.delivery(row["quantity"], item.schedule.day(row["arrival_date"])) for row in as_rows(orders)
    ]
    coming = item.open_orders() + planned
    lots, backlog = item.opening_lots(), item.opening_backlog
    costs, days = Counter(), []
    for lot in planned:
        if lot.received < item.plan_days:
            costs.update(costs_of_order(item, lot.quantity))
    for day in range(item.plan_days):
        arriving = [lot for lot in coming if lot.received == day]
        demand = item.demand.mean(day) if day <= item.last_sale_day else 0
        freshest = item.freshest_first_share * demand
        lots, backlog, units = play_day(item, day, lots + arriving, backlog, demand, freshest)
        costs.update(costs_of_day(item, units))
        figures = {name: float(value) for name, value in (units | {"received": total(arriving)}).items()}
        days.append({"date": item.schedule.date(day), **figures})

    units = {name: sum(day[name] for day in days) for name in FLOWS}
    units |= {"opening_stock": total(item.opening_lots()), "opening_backlog": item.opening_backlog}
    units |= {name: days[-1][name] for name in ("closing_stock", "closing_backlog")}
    met = sum(day["met_from_stock"] for day in days)
    return {
        "costs": {name: float(costs[name]) for name in COSTS} | {"total": float(costs.total())},
        "units": units,
        "fill_rate": met / units["demand"] if units["demand"] else 1.0,
        "days": days,
    }


def broken_rules(request, orders):
    """A line such as "2027-03-03: order_multiple" for each rule that an order breaks.

    Under random demand `max_stock` bounds an expectation, which a replay cannot judge, so it is left out.
    """
    item = Item(request)
    schedule = item.schedule
    rows = as_rows(orders)
    arrivals = [schedule.day(row["arrival_date"]) for row in rows]
    end = max(arrivals, default=0) + 1
    order_day = {schedule.arrival(day): day for day in range(end) if item.can_order(day)}
    limits_stock = item.max_stock < math.inf and item.demand.distribution == "known"
    days = replay(request | {"plan_days": max(end, 1)}, rows)["days"] if limits_stock else []

    broken = []
    for row, arrival in zip(rows, arrivals, strict=True):
        quantity = row["quantity"]
        faults = item.broken_quantity_rules(quantity) if quantity > 0 else ["quantity"]
        if arrival not in order_day or arrivals.count(arrival) > 1:
            faults.append("arrival_date")
        elif "order_date" in row and schedule.day(row["order_date"]) != order_day[arrival]:
            faults.append("order_date")
        if arrival > item.last_sale_day:
            faults.append("last_sale_date")
        if (
            limits_stock
            and arrival >= 0
            and days[arrival]["stock_after_delivery"] > item.max_stock * 1.000001
        ):
            faults.append("max_stock")
        paid = float(item.purchase_cost(quantity))
        if "unit_cost" in row and not math.isclose(row["unit_cost"] * quantity, paid, rel_tol=1e-6):
            faults.append("unit_cost")
        broken += [f"{row['arrival_date']}: {fault}" for fault in faults]
    return broken
