"""A simple way of ordering on any day: up to a level, counting the stock that should be good on arrival."""

from typing import Final, NamedTuple

from freshlot.numerics.floats import INFINITY
from freshlot.numerics.multiples import multiple_below
from freshlot.plans.item import Distribution, Item
from freshlot.plans.shelf import Shelf
from freshlot.plans.uncertain.occasions import Occasion, Occasions

_ALMOST_ONE: Final = 1 - 1e-9


class Policy:
    def quantity(self, shelf: Shelf, occasion: Occasion) -> float:
        """This base never orders."""
        return 0.0

    def place_order(self, shelf: Shelf, occasion: Occasion | None) -> float:
        if occasion is None:
            return 0.0
        quantity = self.quantity(shelf, occasion)
        if quantity:
            shelf.order(occasion.like, quantity)
        return quantity


class Settings(NamedTuple):
    safety: float
    """Beyond the newsvendor's, in standard deviations of the demand that an order must cover."""
    trust: float
    """Below 1, older stock counts for less: customers may pass it over, and it may be sold by then."""
    cover: float
    """Days that an order should last, so that the next can wait. With 0 it only makes up the shortfall."""
    floor: float
    """The smallest order, which may be a price break."""


class OrderUpTo(Policy):
    """It orders when there is a shortfall: need + safety·deviation − trust·surplus.

    The surplus is the stock expected on arrival, less the newsvendor's safety stock.
    """

    def __init__(self, item: Item, occasions: Occasions, rate: float, settings: Settings) -> None:
        self._life, self._rules, self._waiting = item.life, item.rules, item.costs.backlog_fraction
        self._oldest_share = 1 - item.life.freshest_share * (1 - self._waiting)
        """Of demand, what an expiring lot can count on. It also gets any that would otherwise wait."""
        self._demand_before, self._rate = occasions.demand_before, rate
        self._safety, self._trust, self._cover, self._floor = settings
        self._outlook = occasions.outlook
        self.step = item.rules.pack or (0.0 if item.distribution is Distribution.GAMMA else 1.0)
        """Demand in whole units is met by whole units, even with no `order_multiple`."""
        self._surpluses = 0.0
        self._deviations = 0.0

    def quantity(self, shelf: Shelf, occasion: Occasion) -> float:
        shortfall = self.shortfall(shelf, occasion)
        if shortfall <= 0:
            return 0.0
        size = self.size(shortfall, occasion)
        if self._rules.max_stock < INFINITY:
            stock = self._stock_on_arrival(shelf, occasion, occasion.arrival + 1, occasion.arrival)
            return self.within(size, self._rules.max_stock - stock)
        return size

    def shortfall(self, shelf: Shelf, occasion: Occasion) -> float:
        if not occasion.is_useful:
            return -INFINITY
        stock = self._stock_on_arrival(shelf, occasion, occasion.until, occasion.until - 1)
        surplus = max(stock, 0.0) - occasion.safety * occasion.deviation
        level = occasion.need + self._safety * occasion.deviation + max(-stock, 0.0)
        shortfall = level - self._trust * surplus
        if shortfall > 0:
            self._surpluses += surplus
            self._deviations += occasion.deviation
        return shortfall

    def mean_surplus(self) -> float:
        """Over the orders so far, in deviations."""
        return self._surpluses / self._deviations if self._deviations else 0.0

    def batch(self, occasion: Occasion) -> float:
        """What an order holds beyond the shortfall."""
        if not self._cover:
            return 0.0
        end = min(occasion.arrival + self._cover, float(occasion.like.last_day + 1))
        before, after = self._outlook.demand_before(int(end)), self._outlook.demand_before(int(end) + 1)
        covered = before + (end - int(end)) * (after - before) - occasion.demand_before_arrival
        return max(covered - occasion.need - self._safety * occasion.deviation, 0.0)

    def size(self, shortfall: float, occasion: Occasion) -> float:
        wanted = max(shortfall + self.batch(occasion), self._floor)
        if self.step:
            wanted = self.step * int(wanted / self.step + _ALMOST_ONE)
        return min(max(wanted, self._rules.smallest), self._rules.largest)

    def within(self, quantity: float, room: float) -> float:
        """The largest order that fits, or 0."""
        fitting = quantity if quantity <= room else multiple_below(max(room, 0.0), self.step or None)
        return fitting if fitting >= self._rules.smallest else 0.0

    def _stock_on_arrival(self, shelf: Shelf, occasion: Occasion, until: int, last_needed: int) -> float:
        """Were demand at its mean, of the lots that come before `until`. Below 0 it is a backlog.

        A lot that expires before `last_needed` counts only for what it can sell by then. Lots are laid end
        to end along cumulative demand, so no day has to be played.
        """
        life, waiting, on_arrival = self._life, self._waiting, occasion.demand_before_arrival
        now = occasion.demand_before_order
        covered = now - shelf.backlog
        for index in range(shelf.count):
            lot = shelf.lots[index]
            if lot.received >= until or lot.last_day < occasion.day:
                continue
            if lot.received > occasion.day and waiting < 1:  # Demand before it comes may be lost.
                uncovered = min(self._demand_before[lot.received], on_arrival) - covered
                covered += (1 - waiting) * max(uncovered, 0.0)
            quantity = lot.quantity
            if life.decays:
                quantity *= self._surviving(lot.received, occasion, covered + quantity / 2)
            if lot.last_day < last_needed:
                reach = now + self._oldest_share * (self._demand_before[lot.last_day + 1] - now)
                quantity = min(quantity, max(reach - covered, 0.0))
            covered += quantity
        stock = covered - on_arrival
        return stock if stock > 0 else waiting * stock

    def _surviving(self, received: int, occasion: Occasion, sold_at: float) -> float:
        """The share of a lot that is still good when cumulative demand reaches `sold_at`, or on arrival."""
        first, last = max(occasion.day, received), occasion.arrival
        if sold_at < occasion.demand_before_arrival and self._rate > 0:
            days_to_sell = max(sold_at - occasion.demand_before_order, 0.0) / self._rate
            last = min(occasion.day + int(days_to_sell), last)
        return self._life.survival_between(first - received, last - received) if last > first else 1.0
