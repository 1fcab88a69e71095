"""The days on which an order can be placed, each with what that order has to cover."""

from typing import Final

from freshlot.numerics.floats import INFINITY
from freshlot.plans.item import NEVER, WEEK, Item
from freshlot.plans.outlook import Outlook
from freshlot.plans.uncertain.newsvendor import Newsvendor

_LEAST_SURVIVAL: Final = 0.2
_LONGEST_COVER: Final = 366


class Occasion:
    def __init__(self, item: Item, outlook: Outlook, day: int, arrival: int, exposed_from: int) -> None:
        """Demand before `exposed_from` has no bearing on the stock that is left when the order comes."""
        self.day, self.arrival = day, arrival
        self.like = item.delivery(0.0, arrival)
        """A lot with this delivery's dates."""
        gone = self.like.last_day + 1
        self.until = min(outlook.next_arrival(day + 1), gone, arrival + _LONGEST_COVER)
        """The next delivery, or the day on which this one is gone if that is sooner."""
        self.demand_before_order = outlook.demand_before(day)
        self.demand_before_arrival = outlook.demand_before(arrival)
        demand_before_next = outlook.demand_before(self.until)
        survival = max(item.life.law.survival((self.until - 1 - arrival) / 2), _LEAST_SURVIVAL)
        self.need = (demand_before_next - self.demand_before_arrival) / survival
        """The stock on arrival that meets the mean demand up to `until`."""
        self.deviation = outlook.deviation_between(exposed_from, self.until)
        self.later_demand = INFINITY if gone > NEVER else outlook.demand_before(gone) - demand_before_next
        """What could still be sold from this delivery after `until`."""
        self.later_deviation = 0.0 if gone > NEVER else outlook.deviation_between(self.until, gone)
        self.is_useful = self.need > 0 or item.costs.backlog_fraction > 0
        self.safety = 0.0
        """The newsvendor's, in deviations."""


class Occasions:
    """They are worked out only as far ahead as they are needed."""

    def __init__(self, item: Item, outlook: Outlook, newsvendor: Newsvendor) -> None:
        self._item, self.outlook, self._newsvendor = item, outlook, newsvendor
        last_week = range(len(item.days) - WEEK, len(item.days))
        lead_times = [(day, item.days[day].lead_time) for day in last_week]
        self._delivery_weekdays = {(day + lead) % WEEK for day, lead in lead_times if lead is not None}
        self._by_day: list[Occasion | None] = []
        self._reachable: list[bool] = []
        self.demand_before: list[float] = []
        """The mean demand before each day, as far as any of the occasions looks."""

    def until(self, end: int) -> list[Occasion | None]:
        """By day, with None where nothing can be ordered. The list may go on past `end`."""
        for day in range(len(self._by_day), end):
            arrival = self.outlook.arrival_of(day)
            occasion = None if arrival is None else self._occasion(day, arrival)
            self._by_day.append(occasion)
            if occasion is not None:
                for later in range(len(self.demand_before), occasion.until + 1):
                    self.demand_before.append(self.outlook.demand_before(later))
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

    def _occasion(self, day: int, arrival: int) -> Occasion:
        occasion = Occasion(self._item, self.outlook, day, arrival, self._exposed_from(day, arrival))
        occasion.safety = self._newsvendor.safety(
            occasion.until - arrival, occasion.deviation, occasion.later_demand, occasion.later_deviation
        )
        return occasion

    def _exposed_from(self, day: int, arrival: int) -> int:
        """The first day of the lead time with a delivery on sale that will last until this one comes."""
        if self._item.costs.backlog_fraction:
            return day
        for earlier in range(max(arrival - self._item.life.days_on_sale + 1, day - WEEK), arrival):
            if earlier % WEEK in self._delivery_weekdays:
                return max(earlier, day)
        return arrival
