"""Plan one item."""

from freshlot.plans.item import Distribution, Item
from freshlot.plans.known.solve import plan_known
from freshlot.plans.plan import Plan
from freshlot.plans.uncertain.solve import plan_uncertain


def plan(item: Item) -> Plan:
    return plan_known(item) if item.distribution is Distribution.KNOWN else plan_uncertain(item)
