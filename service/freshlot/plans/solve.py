"""Plan one item."""

from freshlot.plans.item import Distribution, Item
from freshlot.plans.known.solve import plan_known
from freshlot.plans.plan import Plan
from freshlot.plans.uncertain.solve import plan_uncertain, uncertain_order


def plan(item: Item) -> Plan:
    return plan_known(item) if item.distribution is Distribution.KNOWN else plan_uncertain(item)


def order_today(item: Item) -> float:
    """The same decision as the plan's, sooner, for a caller that needs none of its figures."""
    if item.distribution is not Distribution.KNOWN:
        return uncertain_order(item)
    return sum([order.quantity for order in plan_known(item).orders if order.day == 0], 0.0)
