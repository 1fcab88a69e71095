"""Which orders are on the shelf and on the road on each day of the period, and how many states that makes."""

import math
from typing import NamedTuple

from freshlot.plans.item import Item
from freshlot.plans.uncertain.distributions import longest_count
from freshlot.plans.uncertain.exact.stocks import Deliveries, count_lots

Sizes = tuple[int, ...]


class Bounds(NamedTuple):
    """Limits that the best policy has no wish to pass."""

    period: int
    """1 if every day is alike, and else a week."""
    sizes: Sizes
    """Those that an order may have, with 0."""
    most_stock: int
    most_backlog: int
    days_on_sale: int | None
    """None if a lot never lasts until it expires."""


class Layout:
    def __init__(self, item: Item, bounds: Bounds, number: int) -> None:
        self._item, self._bounds, self.day = item, bounds, item.days[number]
        self.sizes: Sizes = (0,) if self.day.lead_time is None else bounds.sizes
        life = bounds.days_on_sale
        lead_times = [day.lead_time for day in item.days[: bounds.period]]
        furthest = max(lead_time or 0 for lead_time in lead_times) + (life or 0)
        # Of each earlier order, the oldest first: the days until it comes, which are below 0 once it has.
        earlier = [
            lead_time - ago
            for ago in range(furthest, 0, -1)
            if (lead_time := lead_times[(number - ago) % bounds.period]) is not None
        ]
        self.due_in = [days for days in earlier if days >= 0]
        self.has_delivery = 0 in self.due_in or self.day.lead_time == 0
        if life is None:
            self.last_night = self.morning = Deliveries((0,), tuple(range(bounds.most_stock + 1)))
        else:
            days_left = tuple(life - 1 + days for days in earlier if -life < days < 0)
            self.last_night = Deliveries(days_left, bounds.sizes)
            self.morning = (
                Deliveries((*days_left, life - 1), bounds.sizes) if self.has_delivery else self.last_night
            )

    def work(self) -> tuple[float, float]:
        """About how many products it takes to set this day up, and to value it once."""
        bounds, share = self._bounds, self._item.life.freshest_share
        night, morning = (
            count_lots(deliveries, bounds.most_stock, oldest_first=not share) + bounds.most_backlog
            for deliveries in (self.last_night, self.morning)
        )
        choices = math.prod([float(len(bounds.sizes))] * len(self.due_in)) * len(self.sizes)
        still_due = choices / len(bounds.sizes) if self.has_delivery else choices
        outcomes = min(longest_count(self.day) / 2, bounds.most_stock + bounds.most_backlog) + 1
        splits = outcomes / 2 if 0 < share < 1 else 1
        setting_up = morning * (40 * outcomes * splits + 400)
        return setting_up, 3 * night * choices + morning * outcomes * (still_due / 3 + splits)
