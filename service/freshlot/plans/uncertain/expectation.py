"""What to expect of today's order and of the policy that follows it."""

import math
from typing import Final

from freshlot.numerics.floats import rounded
from freshlot.plans.item import Distribution, Item
from freshlot.plans.outlook import Outlook
from freshlot.plans.plan import Order
from freshlot.plans.report import Report, holds_own_lots, last_expiry
from freshlot.plans.shelf import Shelf
from freshlot.plans.uncertain.occasions import Occasions
from freshlot.plans.uncertain.policy import Policy
from freshlot.plans.uncertain.simulation import Paths

_SURELY: Final = 5.0
"""Standard deviations."""


def days_to_follow(item: Item, outlook: Outlook) -> int:
    """The reported days, and on until each of the item's own lots has expired or has surely been sold."""
    stock, end = sum([lot.quantity for lot in item.lots]), last_expiry(item) + 1
    last_arrival = max([0, *[lot.received for lot in item.lots]])
    oldest_share = 1 - item.life.freshest_share
    if any(item.delivery(0.0, 0).sells_before(lot) for lot in item.lots):
        oldest_share = 0.0  # New deliveries may keep such a lot from ever selling.
    for day in range(max(item.plan_days, last_arrival), end):
        demand = outlook.demand_before(day) - outlook.demand_before(last_arrival)
        if oldest_share * (demand - _SURELY * math.sqrt(outlook.variance_before(day))) > stock:
            return day
    return max(end, item.plan_days)


def expected_figures(
    opening: Shelf, order_today: float, policy: Policy, occasions: Occasions, paths: Paths
) -> Report:
    item, window = opening.item, paths.window
    report, shelf, by_day = Report(item, window.paths), Shelf(item), occasions.until(window.days)
    shelf.written_off = report.written_off
    for path in range(window.paths):
        demand, freshest = paths.demand[path], paths.freshest[path]
        shelf.become(opening)
        for day in range(window.days):
            if day >= item.plan_days and not holds_own_lots(shelf):
                break
            occasion = by_day[day]
            if occasion is not None:
                quantity = policy.quantity(shelf, occasion) if day else order_today
                if quantity:
                    report.order(shelf, occasion.like, quantity)
            report.play(shelf, day, demand[day], freshest[day])
    return report


def projected_orders(
    opening: Shelf, order_today: float, policy: Policy, occasions: Occasions, outlook: Outlook
) -> list[Order]:
    """Those that the policy would place if demand kept to its mean."""
    item, shelf, orders = opening.item, opening.copy(), []
    is_whole = item.distribution is not Distribution.GAMMA
    for day, occasion in enumerate(occasions.until(item.plan_days)[: item.plan_days]):
        if occasion is not None:
            quantity = policy.quantity(shelf, occasion) if day else order_today
            if quantity:
                shelf.order(occasion.like, quantity)
                orders.append(Order(day, occasion.arrival, rounded(quantity, 13)))
        before, after = outlook.demand_before(day), outlook.demand_before(day + 1)
        share = item.life.freshest_share
        if is_whole:  # Rounding the running totals keeps the mean, however slow the item.
            demand = float(round(after) - round(before))
            freshest = float(round(share * round(after)) - round(share * round(before)))
            shelf.play(day, demand, min(freshest, demand))
        else:
            shelf.play(day, after - before, share * (after - before))
    return orders
