"""Add up the days of one or many paths into a plan's figures."""

from typing import Final

from freshlot.plans.item import Item, Lot
from freshlot.plans.outlook import Outlook
from freshlot.plans.plan import DayFigures, Order, Plan
from freshlot.plans.shelf import Shelf, first_alike, opening_shelf

_FURTHEST_EXPIRY: Final = 3660
"""Days. A lot that keeps longer is not at risk."""


class Report:
    def __init__(self, item: Item, paths: int) -> None:
        self._item, self._share = item, 1 / paths
        self._days = [DayFigures() for _ in range(item.plan_days)]
        self._closing_stocks: list[list[float]] = [[] for _ in range(item.plan_days)]
        self.written_off = [0.0] * len(item.lots)
        """Over all paths, by `Lot.source`."""
        for lot in item.lots:
            if 0 <= lot.received < item.plan_days:
                self._days[lot.received].received += lot.quantity

    def order(self, shelf: Shelf, like: Lot, quantity: float) -> None:
        shelf.order(like, quantity)
        if like.received < len(self._days):
            costs, figures = self._item.costs, self._days[like.received]
            discount = self._item.rules.discount(quantity, costs.unit_cost)
            figures.received += self._share * quantity
            figures.ordering_cost += self._share * costs.ordering_cost
            figures.purchase_cost += self._share * (quantity * costs.unit_cost - discount)

    def play(self, shelf: Shelf, day: int, demand: float, freshest: float) -> None:
        backlog = shelf.backlog
        shelf.clear_totals()
        shelf.play(day, demand, freshest)
        if day < len(self._days):
            figures, share, lost = self._days[day], self._share, shelf.lost + shelf.abandoned
            figures.demand += share * demand
            figures.sold += share * (backlog + demand - lost - shelf.backlog)
            figures.met += share * (demand - shelf.unmet)
            figures.lost += share * lost
            figures.spoiled += share * shelf.spoiled
            figures.expired += share * shelf.expired
            figures.closing_stock += share * shelf.closing_stock
            figures.closing_backlog += share * shelf.backlog
            self._closing_stocks[day].append(shelf.closing_stock)

    def plan(self, orders: list[Order]) -> Plan:
        for figures, stocks in zip(self._days, self._closing_stocks, strict=True):
            stocks.sort()
            figures.closing_stock_p10 = stocks[len(stocks) // 10]
            figures.closing_stock_p90 = stocks[len(stocks) - 1 - len(stocks) // 10]
        return Plan([order for order in orders if order.day < len(self._days)], self._days, self._by_lot())

    def _by_lot(self) -> list[float]:
        """Lots with the same dates were played as one, and share its loss by their size."""
        lots, sources = self._item.lots, first_alike(self._item)
        together = [0.0] * len(lots)
        for lot, source in zip(lots, sources, strict=True):
            together[source] += lot.quantity
        return [
            self._share * self.written_off[source] * (lot.quantity / together[source])
            if lot.quantity
            else 0.0
            for lot, source in zip(lots, sources, strict=True)
        ]


def last_expiry(item: Item) -> int:
    """Of the item's own lots. -1 if none will expire."""
    expiries = [min(lot.last_day, item.last_sale_day) for lot in item.lots]
    return max([day for day in expiries if day <= _FURTHEST_EXPIRY] or [-1])


def holds_own_lots(shelf: Shelf) -> bool:
    """Whether any of the item's own lots is still there."""
    return any(shelf.lots[index].source >= 0 for index in range(shelf.count))


def play_orders(item: Item, outlook: Outlook, orders: list[Order]) -> Plan:
    """The figures of these orders under known demand."""
    report, shelf = Report(item, 1), opening_shelf(item)
    shelf.written_off = report.written_off
    by_day = {order.day: order for order in orders}
    day, last_day = 0, last_expiry(item)
    while day < item.plan_days or (day <= last_day and holds_own_lots(shelf)):
        if day in by_day:
            report.order(shelf, item.delivery(0.0, by_day[day].arrival), by_day[day].quantity)
        demand = outlook.day(day).mean
        report.play(shelf, day, demand, demand * item.life.freshest_share)
        day += 1
    return report.plan(orders)
