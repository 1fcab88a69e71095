"""Plan one item."""

from freshlot.plans.item import Item
from freshlot.plans.plan import Plan


def plan(item: Item) -> Plan:
    raise NotImplementedError
