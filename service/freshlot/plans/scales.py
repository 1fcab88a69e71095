"""Rough sizes of an item, which say how far ahead to look."""

import math
from typing import Final

from freshlot.numerics.floats import INFINITY
from freshlot.plans.item import NEVER, Item
from freshlot.plans.outlook import Outlook

LONGEST_CYCLE: Final = 730
"""Days. An order that lasts longer is judged by these."""

_DAYS_AVERAGED: Final = 56


class Scales:
    def __init__(self, item: Item, outlook: Outlook) -> None:
        self.first_arrival = outlook.next_arrival(0)
        """`NEVER` if no order can come in time."""
        start = 0 if self.first_arrival == NEVER else self.first_arrival
        end = min(max(start + _DAYS_AVERAGED, len(item.days)), item.last_sale_day + 1)
        days = max(end - start, 1)
        self.rate = (outlook.demand_before(end) - outlook.demand_before(start)) / days
        """Mean demand a day, from the first delivery on."""
        self.deviation = math.sqrt(
            max(outlook.variance_before(end) - outlook.variance_before(start), 0.0) / days
        )
        self.lumpiness = (self.deviation / self.rate) ** 2 if self.rate > 0 else 0.0
        """About how many days it takes for demand to outweigh its own spread."""
        self.longest_gap = _longest_gap(outlook, len(item.days))
        """Days between two deliveries."""
        self.longest_life = min(item.life.days_on_sale, LONGEST_CYCLE, max(item.last_sale_day + 1 - start, 1))
        self.economic_cycle = _economic_cycle(item, self.rate, self.longest_life)
        """Days that an order should last, by its ordering cost alone."""
        lot = max(item.rules.smallest, _worthwhile_break(item, self.rate, self.longest_life))
        self.discount = item.rules.discount(lot, item.costs.unit_cost) / lot if lot else 0.0
        """On each unit, at the largest price break that may pay."""
        by_size = min(lot / self.rate, float(self.longest_life)) if self.rate > 0 else 1.0
        self.cycle = max(
            math.ceil(max(self.economic_cycle, by_size)), min(self.longest_gap, self.longest_life), 1
        )
        """Days that an order may well last."""


def carrying_cost(item: Item, nights: int) -> float:
    """What it costs to keep a unit that long, and to make up for what spoils."""
    costs, survival = item.costs, item.life.law.survival(float(nights))
    spoiled = 1 / survival - 1 if survival > 0 else INFINITY
    return costs.holding * nights + ((costs.unit_cost + costs.deterioration_cost) * min(spoiled, 1e12))


def _longest_gap(outlook: Outlook, days: int) -> int:
    longest, previous = 1, None
    for day in range(days + 8):
        arrival = outlook.arrival_of(day)
        if arrival is not None:
            longest = longest if previous is None else max(longest, arrival - previous)
            previous = arrival
    return longest


def _economic_cycle(item: Item, rate: float, longest: int) -> float:
    """Silver and Meal's rule: lengthen the cycle while its cost a day falls."""
    cost = item.costs.ordering_cost
    if not (cost and rate):
        return 1.0
    for days in range(1, longest):
        added = rate * carrying_cost(item, days)
        if added >= cost / days or rate * days >= item.rules.largest:
            return float(days)
        cost += added
    return float(longest)


def _worthwhile_break(item: Item, rate: float, longest: int) -> float:
    """The largest price break whose discount may pay for keeping it. 0 if there is none."""
    worthwhile, rules = 0.0, item.rules
    for quantity, cost in rules.price_breaks:
        if rate > 0 and quantity <= min(rules.largest, rules.max_stock):
            mean_wait = math.floor(min(quantity / rate, float(longest)) / 2)
            unsold = max(1 - rate * longest / quantity, 0.0) if longest < LONGEST_CYCLE else 0.0
            if carrying_cost(item, mean_wait) / 2 + unsold * cost < item.costs.unit_cost - cost:
                worthwhile = quantity
    return worthwhile
