"""A simple way of ordering on any day: up to a level, counting the stock that should be good on arrival."""

import math
from typing import Final

from freshlot.numerics.floats import INFINITY
from freshlot.numerics.multiples import multiple_below
from freshlot.plans.item import NEVER, Distribution, Item
from freshlot.plans.outlook import Outlook
from freshlot.plans.scales import Scales
from freshlot.plans.shelf import Shelf

_LEAST_SURVIVAL: Final = 0.2


class Occasion:
    """A day on which an order can be placed, with what that order has to cover."""

    def __init__(self, item: Item, outlook: Outlook, day: int, arrival: int) -> None:
        self.day, self.arrival = day, arrival
        self.like = item.delivery(0.0, arrival)
        self.until = min(outlook.next_arrival(day + 1), self.like.last_day + 1, arrival + 366)
        """The next delivery, or the day on which this one is gone if that is sooner."""
        self.demand_before_order = outlook.demand_before(day)
        self.demand_before_arrival = outlook.demand_before(arrival)
        survival = max(item.life.law.survival((self.until - 1 - arrival) / 2), _LEAST_SURVIVAL)
        self.need = (outlook.demand_before(self.until) - self.demand_before_arrival) / survival
        self.deviation = math.sqrt(
            max(outlook.variance_before(self.until) - outlook.variance_before(day), 0.0)
        )
        """Of demand from the order to `until`."""
        self.later_demand = INFINITY
        """What could still be sold from this delivery after `until`."""
        if self.like.last_day < NEVER:
            self.later_demand = outlook.demand_before(self.like.last_day + 1) - outlook.demand_before(
                self.until
            )
        self.is_useful = self.need > 0 or item.costs.backlog_fraction > 0


class Calendar:
    """The occasions to order, and running totals of mean demand, worked out as far as they are needed."""

    def __init__(self, item: Item, outlook: Outlook) -> None:
        self._item, self._outlook = item, outlook
        self._occasions: list[Occasion | None] = []
        self._demand_before: list[float] = []

    def occasion(self, day: int) -> Occasion | None:
        while day >= len(self._occasions):
            next_day = len(self._occasions)
            arrival = self._outlook.arrival_of(next_day)
            self._occasions.append(
                None if arrival is None else Occasion(self._item, self._outlook, next_day, arrival)
            )
        return self._occasions[day]

    def demand_before(self, day: int) -> float:
        while day >= len(self._demand_before):
            self._demand_before.append(self._outlook.demand_before(len(self._demand_before)))
        return self._demand_before[max(day, 0)]


class Policy:
    def quantity(self, shelf: Shelf, occasion: Occasion) -> float:
        """This base never orders."""
        return 0.0


class OrderUpTo(Policy):
    """Order when  need + safety·deviation − trust·(stock expected on arrival)  is above 0."""

    def __init__(
        self,
        item: Item,
        calendar: Calendar,
        scales: Scales,
        safety: float,
        trust: float,
        batch: float,
        floor: float,
    ) -> None:
        self._item, self._calendar, self._rate = item, calendar, scales.rate
        self.safety = safety
        self.trust = trust
        """Below 1, older stock counts for less: customers may pass it over, and it may be sold by then."""
        self.batch = batch
        """Units ordered beyond the shortfall, so that the next order can wait."""
        self.floor = floor
        """The smallest order, which may be a price break."""
        self.step = item.rules.pack or (0.0 if item.distribution is Distribution.GAMMA else 1.0)
        """Demand in whole units is met by whole units, even with no `order_multiple`."""

    def quantity(self, shelf: Shelf, occasion: Occasion) -> float:
        shortfall = self.shortfall(shelf, occasion)
        if shortfall <= 0:
            return 0.0
        size = self.size(shortfall, occasion)
        if self._item.rules.max_stock < INFINITY:
            return self.within(
                size,
                self._item.rules.max_stock - self._stock_on_arrival(shelf, occasion, occasion.arrival + 1),
            )
        return size

    def shortfall(self, shelf: Shelf, occasion: Occasion) -> float:
        if not occasion.is_useful:
            return -INFINITY
        stock = self._stock_on_arrival(shelf, occasion, occasion.until)
        return occasion.need + self.safety * occasion.deviation - (self.trust * stock if stock > 0 else stock)

    def size(self, shortfall: float, occasion: Occasion) -> float:
        wanted = max(shortfall + min(self.batch, occasion.later_demand), self.floor)
        if self.step:
            wanted = self.step * math.ceil(wanted / self.step - 1e-9)
        return min(max(wanted, self._item.rules.smallest), self._item.rules.largest)

    def within(self, quantity: float, room: float) -> float:
        """The largest order that fits, or 0."""
        rules = self._item.rules
        fitting = quantity if quantity <= room else multiple_below(max(room, 0.0), self.step or None)
        return fitting if fitting >= rules.smallest else 0.0

    def _stock_on_arrival(self, shelf: Shelf, occasion: Occasion, until: int) -> float:
        """Were demand at its mean, and less what expires before `until`. Below 0 it is a backlog.

        Lots are laid end to end along cumulative demand, so no day has to be played.
        """
        calendar, waiting = self._calendar, self._item.costs.backlog_fraction
        on_arrival = occasion.demand_before_arrival
        covered = occasion.demand_before_order - shelf.backlog
        for index in range(shelf.count):
            lot = shelf.lots[index]
            if lot.received >= until:
                continue
            if lot.received > occasion.day and waiting < 1:  # Demand before it comes may be lost.
                covered += (1 - waiting) * max(
                    min(calendar.demand_before(lot.received), on_arrival) - covered, 0.0
                )
            quantity = lot.quantity
            if self._item.life.decays:
                quantity *= self._surviving(lot.received, occasion, covered + quantity / 2)
            reach = covered + quantity
            if lot.last_day + 1 < until:
                reach = min(reach, calendar.demand_before(lot.last_day + 1))
            covered = max(covered, reach)
        stock = covered - on_arrival
        return stock if stock > 0 else waiting * stock

    def _surviving(self, received: int, occasion: Occasion, sold_at: float) -> float:
        """The share of a lot that is still good when cumulative demand reaches `sold_at`, or on arrival."""
        today, last = max(occasion.day, received), occasion.arrival
        if sold_at < occasion.demand_before_arrival and self._rate > 0:
            last = min(
                occasion.day + math.floor(max(sold_at - occasion.demand_before_order, 0.0) / self._rate), last
            )
        return self._item.life.survival_between(today - received, last - received) if last > today else 1.0
