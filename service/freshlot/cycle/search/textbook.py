"""The wait before a delivery, by formula: for steady demand, a full backlog and no discounting."""

import math

from freshlot.cycle.costing.ledger import Ledger
from freshlot.cycle.item import Item
from freshlot.numerics.floats import INFINITY


class TextbookBacklog:
    """What any wait w would give, after one ledger's stock-out and at its price.

    The need is stock + D·w. Cost per time is (K + b·w²)/(t1 + w) plus a constant, where K is the cost of
    ordering and stocking, and b = π·D·(1 − D/k)/2 with k infinite for a purchase.
    """

    def __init__(self, item: Item, ledger: Ledger) -> None:
        flows = ledger.flows
        shortage_cost = 0.0 if item.shortages is None else item.shortages.shortage_cost
        self._stockout_time = ledger.stockout_time
        self._stock = flows.from_stock + flows.spoiled
        self._rate = rate = flows.demand() / ledger.cycle_length
        idle_share = 1 - rate / (item.rules.production_rate or INFINITY)
        waiting = shortage_cost * rate * idle_share / 2
        stocking = ledger.total_cost - ledger.terms.unit_cost * flows.demand() - shortage_cost * flows.waited
        self._ratio = stocking / waiting if waiting > 0 and idle_share > 1e-6 else INFINITY
        self.applies = 0 < self._ratio < INFINITY
        """False if nothing is sold, if waiting is free, or if production is at full load."""

    def best_wait(self) -> float:
        t1 = self._stockout_time
        return self._ratio / (t1 + math.sqrt(t1 * t1 + self._ratio))

    def need(self, wait: float) -> float:
        return self._stock + self._rate * wait

    def wait_for(self, need: float) -> float:
        return (need - self._stock) / self._rate
