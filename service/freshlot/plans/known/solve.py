"""The cheapest dated orders, to the end of sales or for a business that goes on."""

from typing import Final

from freshlot.numerics.floats import INFINITY, rounded
from freshlot.plans.item import NEVER, WEEK, Item
from freshlot.plans.known.deliveries import Season
from freshlot.plans.known.labels import Label, LabelSearch
from freshlot.plans.known.polish import polish
from freshlot.plans.outlook import Outlook
from freshlot.plans.penalties import Penalties, prices_shortage, unit_worth
from freshlot.plans.plan import Order, Plan
from freshlot.plans.report import play_orders
from freshlot.plans.scales import Scales
from freshlot.plans.shelf import Shelf, opening_shelf

_PROHIBITIVE: Final = 1e7
_DAYS_SETTLED_AT_ONCE: Final = 28
_FILL_TOLERANCE: Final = 1e-9


def plan_known(item: Item) -> Plan:
    outlook = Outlook(item)
    planner = _Planner(item, outlook)
    target = item.fill_rate
    orders = planner.orders(1.0, must_serve=not prices_shortage(item) and target is None)
    reachable = None
    if target is not None and planner.fill_rate < target - _FILL_TOLERANCE:
        # Stock that covers this share of each day's demand sells at least as much under the whole of it.
        orders = planner.orders(target, must_serve=True)
        if planner.fill_rate < 1 - _FILL_TOLERANCE:
            orders = planner.orders(1.0, must_serve=True)
            reachable = planner.fill_rate if planner.fill_rate < target - _FILL_TOLERANCE else None
    for order in orders:
        order.quantity = rounded(order.quantity, 13)
    plan = play_orders(item, outlook, orders)
    plan.reachable_fill_rate = reachable
    plan.is_worth_stocking = bool(orders) or planner.fill_rate > 1 - _FILL_TOLERANCE
    return plan


class _Planner:
    def __init__(self, item: Item, outlook: Outlook) -> None:
        self._item, self._outlook, self._scales = item, outlook, Scales(item, outlook)
        self.fill_rate = 1.0
        """Of the last plan made, in its first stretch, over the demand that some order could reach."""

    def orders(self, served: float, *, must_serve: bool) -> list[Order]:
        """A plan for the share `served` of demand.

        Without an end of sales it is settled a few weeks at a time, each looking well past its own end.
        Those stretches do not depend on `plan_days`, so where the report ends changes no order.
        """
        item, scales = self._item, self._scales
        prohibitive = _PROHIBITIVE * (unit_worth(item) + item.costs.ordering_cost / (scales.rate or 1.0))
        penalties = Penalties(item, prohibitive if must_serve else 0.0, prohibitive)
        shelf = opening_shelf(item)
        orders: list[Order] = []
        order_day, day = self._outlook.next_order_day(0), 0
        self.fill_rate = 1.0
        while order_day < NEVER and (order_day < item.plan_days or not day):
            start = self._outlook.next_arrival(order_day)
            settled_until = start + _DAYS_SETTLED_AT_ONCE
            first_exit = settled_until + 2 * scales.cycle
            end = first_exit + max(scales.cycle * 3 // 2, WEEK) + 1
            if item.last_sale_day < NEVER:
                settled_until = first_exit = end = item.last_sale_day + 1
            season = Season(item, self._outlook, order_day, end, served)
            season.play(shelf, day, start)
            shelf.clear_totals()
            chosen = self._best_orders(season, penalties, shelf, first_exit)
            if not day:
                self.fill_rate = _fill_rate(season, shelf.copy(), chosen, min(first_exit, season.end))
            for delivery in season.deliveries:
                if delivery.arrival < settled_until:
                    order_day = self._outlook.next_order_day(delivery.order_day + 1)
            settled = [order for order in chosen if order.arrival < settled_until]
            for order in settled:
                shelf.order(item.delivery(0.0, order.arrival), order.quantity)
            season.play(shelf, start, settled_until)
            orders, day = orders + settled, settled_until
        return orders

    def _best_orders(
        self, season: Season, penalties: Penalties, shelf: Shelf, first_exit: int
    ) -> list[Order]:
        search = LabelSearch(season, self._scales, penalties)
        search.run(shelf)
        end, label = _best_exit(search, season, first_exit)
        orders = label.orders()
        polish(season, penalties, shelf, orders, end)
        return orders


def _best_exit(search: LabelSearch, season: Season, first_exit: int) -> tuple[int, Label]:
    """A fixed end would bend the cycles to fit it. So a plan may end wherever its cost a unit is least."""
    days = [*[delivery.arrival for delivery in season.deliveries], season.end]
    reached = [(day, labels[0]) for day, labels in zip(days, search.labels_at, strict=True) if labels]
    (first_due, origin), best = reached[0], reached[-1]
    least = INFINITY
    for day, label in reached:
        demand = season.demand(first_due, day)
        if day >= first_exit and demand > 0 and (label.cost - origin.cost) / demand < least:
            best, least = (day, label), (label.cost - origin.cost) / demand
    return best


def _fill_rate(season: Season, shelf: Shelf, orders: list[Order], end: int) -> float:
    by_arrival = {order.arrival: order.quantity for order in orders}
    demand = unmet = 0.0
    for delivery in season.deliveries:
        if delivery.arrival >= end:
            break
        if delivery.arrival in by_arrival:
            shelf.add(delivery.like, by_arrival[delivery.arrival])
        reach, unmet_before = min(delivery.until, delivery.like.last_day + 1), shelf.unmet
        season.play(shelf, delivery.arrival, reach)
        demand += season.demand(delivery.arrival, reach)
        unmet += shelf.unmet - unmet_before
        season.play(shelf, reach, delivery.until)
    return 1 - unmet / demand if demand > 0 else 1.0
