"""Which days take orders and deliveries, and which order leads to which delivery."""

from typing import get_args

from freshlot.models.plan.dates import Dates
from freshlot.models.plan.notes import Warnings
from freshlot.models.plan.time_units import whole_days
from freshlot_schemas.plan import MAX_LEAD_DAYS, Plan, Weekday

_WEEKDAYS = get_args(Weekday)
_SATURDAY = 5
_REACH = 3 * 366
"""Days. A holiday that is further away bears on no order, even after the longest plan and lead time."""


class Schedule:
    def __init__(self, request: Plan, dates: Dates, warnings: Warnings, reach: int = 0) -> None:
        """`reach` is how many days will be planned from, beyond today."""
        self._weekday = dates.weekday
        self._lead_time = whole_days(request, "lead_time", MAX_LEAD_DAYS, warnings)
        if request.lead_time is None:
            message = "None was given, so an order was taken to arrive on the same day. Give it, even as 0."
            warnings.add("no_lead_time", "lead_time", message)
        self._counts_working_days = request.lead_time_in_working_days
        self._order_weekdays = _weekdays(request.order_days)
        self._delivery_weekdays = _weekdays(request.delivery_days)
        if request.delivery_days == []:
            message = "The list is empty, which was taken to mean every day. Name the days, or leave it out."
            warnings.add("no_delivery_days", "delivery_days", message)
        self.closed = _in_reach(dates.days(request.closed_dates, "closed_dates"), reach)
        self._holidays = _in_reach(dates.days(request.no_delivery_dates, "no_delivery_dates"), reach)
        self.exceptions = self.closed | self._holidays
        """The days that depart from the weekly pattern."""

    def next_delivery(self, day: int) -> int:
        """The first delivery day from `day` on."""
        while self._weekday(day) not in self._delivery_weekdays or day in self.exceptions:
            day += 1
        return day

    def arrival(self, order_day: int) -> int:
        return self.next_delivery(self._due_days(order_day, 1)[0])

    def days_to_foresee(self) -> int:
        """From today until the delivery after the next order's: what that order has to last for."""
        ordered = 0
        while not self._takes_orders(ordered):
            ordered += 1
        first_arrival, day = self.arrival(ordered), ordered + 1
        while not (self._takes_orders(day) and self.arrival(day) > first_arrival):
            day += 1
        return self.arrival(day)

    def lead_times(self, count: int) -> list[int | None]:
        """For each of the first days, the days until its order arrives, or None if it is no day for one.

        Of the order days that lead to one delivery, only the last is used.
        """
        following = count
        while not self._takes_orders(following):
            following += 1
        last_order_day: dict[int, int] = {}
        arrival = 0
        for day, due in enumerate(self._due_days(0, following + 1)):
            if self._takes_orders(day):
                arrival = self.next_delivery(max(due, arrival))
                last_order_day[arrival] = day
        lead_times = {day: arrival - day for arrival, day in last_order_day.items()}
        return [lead_times.get(day) for day in range(count)]

    def _takes_orders(self, day: int) -> bool:
        return self._weekday(day) in self._order_weekdays and day not in self.closed

    def _due_days(self, first: int, count: int) -> list[int]:
        """The day on which the lead time is over, for an order on each of `count` days."""
        if not (self._counts_working_days and self._lead_time):
            return list(range(first + self._lead_time, first + self._lead_time + count))
        due = first
        for _ in range(self._lead_time):
            due = self._working_day_after(due)
        due_days = [due]
        for day in range(first + 1, first + count):
            if self._is_working_day(day):
                due = self._working_day_after(due)
            due_days.append(due)
        return due_days

    def _working_day_after(self, day: int) -> int:
        day += 1
        while not self._is_working_day(day):
            day += 1
        return day

    def _is_working_day(self, day: int) -> bool:
        return self._weekday(day) < _SATURDAY and day not in self._holidays


def _in_reach(days: set[int], reach: int) -> set[int]:
    return {day for day in days if day <= reach + _REACH}


def _weekdays(names: list[Weekday] | None) -> set[int]:
    return {_WEEKDAYS.index(name) for name in names or _WEEKDAYS}
