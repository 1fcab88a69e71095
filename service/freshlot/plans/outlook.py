"""Demand and deliveries on any day ahead."""

import math
from typing import Final

from freshlot.plans.item import NEVER, WEEK, Day, Item

_AFTER_THE_END: Final = Day(0.0, 0.0, None)


class Outlook:
    def __init__(self, item: Item) -> None:
        self._days, self._last_day = item.days, item.last_sale_day
        self._demand_before, self._variance_before = [0.0], [0.0]
        for day in item.days:
            self._demand_before.append(self._demand_before[-1] + day.mean)
            self._variance_before.append(self._variance_before[-1] + day.variance)

    def day(self, number: int) -> Day:
        count = len(self._days)
        if number > self._last_day:
            return _AFTER_THE_END
        return self._days[number if number < count else count - WEEK + (number - count) % WEEK]

    def demand_before(self, number: int) -> float:
        """The mean demand of all days from today up to that one."""
        return self._total_before(self._demand_before, number)

    def variance_before(self, number: int) -> float:
        return self._total_before(self._variance_before, number)

    def deviation_between(self, start: int, until: int) -> float:
        return math.sqrt(max(self.variance_before(until) - self.variance_before(start), 0.0))

    def arrival_of(self, order_day: int) -> int | None:
        """None if nothing can be ordered that day, or it would come too late to sell."""
        lead_time = self.day(order_day).lead_time
        return None if lead_time is None or order_day + lead_time > self._last_day else order_day + lead_time

    def next_order_day(self, earliest: int) -> int:
        """`NEVER` if there is none."""
        for number in range(earliest, min(max(earliest, len(self._days)) + WEEK, self._last_day + 1)):
            if self.arrival_of(number) is not None:
                return number
        return NEVER

    def next_arrival(self, earliest_order_day: int) -> int:
        """`NEVER` if there is none."""
        order_day = self.next_order_day(earliest_order_day)
        arrival = None if order_day == NEVER else self.arrival_of(order_day)
        return NEVER if arrival is None else arrival

    def _total_before(self, totals: list[float], number: int) -> float:
        number, count = min(max(number, 0), self._last_day + 1), len(self._days)
        if number <= count:
            return totals[number]
        weeks, rest = (number - count) // WEEK, (number - count) % WEEK
        last_week = count - WEEK
        whole_weeks = (weeks + 1) * (totals[count] - totals[last_week])
        return whole_weeks + totals[last_week + rest]
