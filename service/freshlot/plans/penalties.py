"""What a search minimises.

It is the avoidable cost: a unit's purchase is charged when the unit is wasted, and credited when its sale
is lost. That differs from the money spent only by `unit_cost` times demand and the change in stock, so
plans that stop at different stock levels compare fairly.
"""

from typing import Final

from freshlot.plans.item import Item
from freshlot.plans.shelf import Shelf

_TIE_BREAK: Final = 1e-8
"""A holding cost of this share of a unit's worth sends ties to the smaller and later order."""


class Penalties:
    def __init__(self, item: Item, unmet: float, abandoned: float) -> None:
        """`unmet` prices a missed sale on top of the item's own costs, to reach a fill rate.

        `abandoned` prices a backlog left when sales end, where losing it would be cheaper than buying.
        """
        costs = item.costs
        self.waste = costs.unit_cost + costs.deterioration_cost
        self.holding = costs.holding + _TIE_BREAK * unit_worth(item)
        self.waiting = costs.shortage_cost
        self.unmet = unmet
        self.lost = costs.lost_sale - costs.unit_cost
        if costs.backlog_fraction and not costs.lost_sale:
            self.lost = 0.0  # Nobody said what a customer who leaves is worth, but it is no saving.
        self.abandoned = costs.lost_sale - costs.unit_cost if costs.lost_sale > costs.unit_cost else abandoned
        waits = costs.backlog_fraction
        self.shortage = unmet + (1 - waits) * self.lost + waits * self.waiting
        """All that an unmet unit costs by that night."""

    def of(self, shelf: Shelf) -> float:
        """The cost of the days that the shelf has played."""
        shortage = self.unmet * shelf.unmet + self.lost * shelf.lost + self.abandoned * shelf.abandoned
        keeping = self.holding * shelf.nights_held + self.waste * (shelf.spoiled + shelf.expired)
        return shelf.ordering + keeping + shortage + self.waiting * shelf.nights_waited


def unit_worth(item: Item) -> float:
    """The size of the money that rides on one unit. It is above 0."""
    costs = item.costs
    return max(costs.unit_cost + costs.deterioration_cost + costs.holding, costs.lost_sale) or 1.0


def prices_shortage(item: Item) -> bool:
    return item.costs.lost_sale > 0 or item.costs.shortage_cost > 0
