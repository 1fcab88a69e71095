"""The wait before a delivery, by formula: for steady demand, a full backlog and no discounting."""

import math

from freshlot.cycle.costing.ledger import Ledger
from freshlot.cycle.item import Item
from freshlot.numerics.floats import INFINITY, clamp


def textbook_wait(item: Item, ledger: Ledger) -> float | None:
    """The best wait after this ledger's stock-out, at its price. None if nothing is sold or waiting is free.

    Cost per time is (K + π·D·w²/2)/(t1 + w) plus a constant, where K is the cost of ordering and stocking.
    """
    shortage_cost = 0.0 if item.shortages is None else item.shortages.shortage_cost
    flows, stockout_time = ledger.flows, ledger.stockout_time
    pressure = shortage_cost * flows.demand() / ledger.cycle_length / 2
    fixed = ledger.total_cost - ledger.terms.unit_cost * flows.demand() - shortage_cost * flows.waited
    if not (pressure > 0 and 0 < fixed / pressure < INFINITY):
        return None
    return fixed / pressure / (stockout_time + math.sqrt(stockout_time * stockout_time + fixed / pressure))


def wait_for_need(ledger: Ledger, wait: float, least: float, most: float) -> float:
    """The wait nearest to this one at which the need lies between the two."""
    flows = ledger.flows
    stock, rate = flows.from_stock + flows.spoiled, flows.demand() / ledger.cycle_length
    return clamp(wait, (least - stock) / rate, (most - stock) / rate)
