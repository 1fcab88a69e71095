"""The days on which an order can be placed, each with what that order has to cover."""

import math
from typing import Final

from freshlot.numerics.floats import INFINITY
from freshlot.plans.item import NEVER, Item
from freshlot.plans.outlook import Outlook

_LEAST_SURVIVAL: Final = 0.2
_LONGEST_COVER: Final = 366


class Occasion:
    def __init__(self, item: Item, outlook: Outlook, day: int, arrival: int) -> None:
        self.day, self.arrival = day, arrival
        self.like = item.delivery(0.0, arrival)
        """A lot with this delivery's dates."""
        self.until = min(outlook.next_arrival(day + 1), self.like.last_day + 1, arrival + _LONGEST_COVER)
        """The next delivery, or the day on which this one is gone if that is sooner."""
        self.demand_before_order = outlook.demand_before(day)
        self.demand_before_arrival = outlook.demand_before(arrival)
        demand_before_next = outlook.demand_before(self.until)
        survival = max(item.life.law.survival((self.until - 1 - arrival) / 2), _LEAST_SURVIVAL)
        self.need = (demand_before_next - self.demand_before_arrival) / survival
        """The stock on arrival that meets the mean demand up to `until`."""
        variance = outlook.variance_before(self.until) - outlook.variance_before(day)
        self.deviation = math.sqrt(max(variance, 0.0))
        """Of demand from the order to `until`."""
        self.later_demand = INFINITY
        """What could still be sold from this delivery after `until`."""
        if self.like.last_day < NEVER:
            self.later_demand = outlook.demand_before(self.like.last_day + 1) - demand_before_next
        self.is_useful = self.need > 0 or item.costs.backlog_fraction > 0


class Occasions:
    """They are worked out only as far ahead as they are needed."""

    def __init__(self, item: Item, outlook: Outlook) -> None:
        self._item, self._outlook = item, outlook
        self._by_day: list[Occasion | None] = []
        self._reachable: list[bool] = []
        self.demand_before: list[float] = []
        """The mean demand before each day, as far as any of the occasions looks."""

    def until(self, end: int) -> list[Occasion | None]:
        """By day, with None where nothing can be ordered. The list may go on past `end`."""
        for day in range(len(self._by_day), end):
            arrival = self._outlook.arrival_of(day)
            occasion = None if arrival is None else Occasion(self._item, self._outlook, day, arrival)
            self._by_day.append(occasion)
            if occasion is not None:
                for later in range(len(self.demand_before), occasion.until + 1):
                    self.demand_before.append(self._outlook.demand_before(later))
        return self._by_day

    def today(self) -> Occasion | None:
        return self.until(1)[0]

    def reachable(self, end: int) -> list[bool]:
        """For each day, whether any order can be on sale then."""
        if len(self._reachable) < end:
            self._reachable = [False] * end
            for occasion in self.until(end):
                if occasion is not None:
                    for day in range(occasion.arrival, min(occasion.until, end)):
                        self._reachable[day] = True
        return self._reachable
