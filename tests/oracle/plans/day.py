"""One day on the shelf. A quantity is a number, or an array that holds many runs side by side."""

import numpy as np


def selling_order(lot):
    return lot.expiry, lot.received


def take(lots, wanted):
    """Take from the lots in turn. Returns the lots as left, and what could not be had."""
    left = []
    for lot in lots:
        taken = np.minimum(lot.quantity, wanted)
        wanted = wanted - taken
        left.append(lot._replace(quantity=lot.quantity - taken))
    return left, wanted


def total(lots):
    return sum(lot.quantity for lot in lots)


def play_day(item, day, lots, backlog, demand, freshest_demand):
    """Sell and close, after the day's deliveries. `freshest_demand` is the part that picks the latest expiry.

    Returns the lots and the backlog of the next morning, and the day's units.
    """
    expired = total(lot for lot in lots if item.last_day_on_sale(lot) < day)
    lots = sorted((lot for lot in lots if item.last_day_on_sale(lot) >= day), key=selling_order)
    on_sale = total(lots)

    lots, backlog = take(lots, backlog)
    shelved = total(lots)
    lots, unmet_oldest = take(lots, demand - freshest_demand)
    lots, unmet_freshest = take(lots[::-1], freshest_demand)
    sold = on_sale - total(lots)
    unmet = unmet_oldest + unmet_freshest
    backlog = backlog + item.backlog_fraction * unmet
    lost = (1 - item.backlog_fraction) * unmet
    if day >= item.last_sale_day:
        lost, backlog = lost + backlog, 0 * backlog

    expired = expired + total(lot for lot in lots if item.last_day_on_sale(lot) == day)
    lots = [lot for lot in lots if item.last_day_on_sale(lot) > day]
    kept = [lot._replace(quantity=lot.quantity * item.share_kept(lot, day)) for lot in lots]
    units = {
        "demand": demand,
        "stock_after_delivery": shelved,
        "sold": sold,
        "met_from_stock": demand - unmet,
        "lost": lost,
        "spoiled": total(lots) - total(kept),
        "expired": expired,
        "closing_stock": total(kept),
        "closing_backlog": backlog,
    }
    return [lot for lot in kept if np.any(lot.quantity > 0)], backlog, units


def costs_of_day(item, units):
    return {
        "holding": item.holding_cost * units["closing_stock"],
        "deterioration": item.deterioration_cost * (units["spoiled"] + units["expired"]),
        "shortage": item.shortage_cost * units["closing_backlog"],
        "lost_sales": item.lost_sale_cost * units["lost"],
    }


def costs_of_order(item, quantity):
    return {"ordering": item.ordering_cost * (quantity > 0), "purchase": item.purchase_cost(quantity)}
