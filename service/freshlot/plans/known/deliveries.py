"""The deliveries that a plan may use, each with the days that it must serve before the next."""

from freshlot.numerics.floats import INFINITY
from freshlot.plans.item import NEVER, Item, Lot
from freshlot.plans.outlook import Outlook
from freshlot.plans.shelf import Shelf


class Delivery:
    def __init__(self, order_day: int, like: Lot, until: int) -> None:
        self.order_day, self.arrival = order_day, like.received
        self.like = like
        """A lot with this delivery's dates."""
        self.until = until
        """The day of the next delivery, or the day after the last one planned."""
        self.to_build = 0.0
        """Stock that should be left at `until`, as `max_order_quantity` keeps later orders too small."""
        self.may_have_to_build = False


class Season:
    """The days and deliveries from one order day up to an end."""

    def __init__(self, item: Item, outlook: Outlook, first_order_day: int, end: int, served: float) -> None:
        """The plan is made for the share `served` of each day's demand."""
        self.item = item
        self.end = min(end, item.last_sale_day + 1)
        self.deliveries: list[Delivery] = []
        order_day = outlook.next_order_day(first_order_day)
        arrival = outlook.next_arrival(order_day) if order_day < NEVER else NEVER
        while arrival < self.end:
            following = outlook.next_arrival(order_day + 1)
            self.deliveries.append(Delivery(order_day, item.delivery(0.0, arrival), min(following, self.end)))
            order_day, arrival = outlook.next_order_day(order_day + 1), following
        self._outlook, self._served = outlook, served
        if item.rules.largest < INFINITY:
            self._note_what_to_build()

    def demand(self, start: int, until: int) -> float:
        return self._served * (self._outlook.demand_before(until) - self._outlook.demand_before(start))

    def play(self, shelf: Shelf, start: int, until: int) -> None:
        for day in range(start, until):
            demand = self._served * self._outlook.day(day).mean
            shelf.play(day, demand, demand * self.item.life.freshest_share)

    def _note_what_to_build(self) -> None:
        law, largest, wanted, at_most = self.item.life.law, self.item.rules.largest, 0.0, 0.0
        for delivery in reversed(self.deliveries):
            if delivery.like.last_day < delivery.until and not self.item.life.freshest_share:
                wanted = at_most = 0.0  # Nothing from this delivery or before it lasts that long.
            delivery.to_build, delivery.may_have_to_build = wanted, at_most > 0
            survival = max(law.survival(float(delivery.until - delivery.arrival)), 0.1)
            demand = self.demand(delivery.arrival, delivery.until)
            wanted = max(demand / survival**0.5 + wanted / survival - largest, 0.0)
            at_most = max((demand + at_most) / survival - largest, 0.0)
