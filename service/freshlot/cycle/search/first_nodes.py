"""The nodes in which the search starts: one for each price tier, and those that write off a surplus."""

from typing import Final

from freshlot.cycle.costing.ledger import Terms
from freshlot.cycle.item import Item
from freshlot.cycle.search.calendar import Calendar
from freshlot.cycle.search.node import Node
from freshlot.cycle.search.ranges import REACH, cycle_range, order_fills_store, order_range, price_range
from freshlot.cycle.search.scales import typical_cycle, typical_rate
from freshlot.numerics.floats import INFINITY
from freshlot.numerics.multiples import WHOLE, multiple_above

_DISCOUNTING_REACH: Final = 40.0
"""A cycle this many times 1/|ρ| long has the objective of an endless one."""


def tier_nodes(item: Item, calendar: Calendar) -> list[Node]:
    """With their surplus nodes, these hold every policy."""
    lowest_price, highest_price = price_range(item)
    shortest, longest = cycle_range(item, calendar)
    least, most = order_range(item)
    if lowest_price > highest_price or not 0 < longest >= shortest:
        return []
    # Alternating orders are costed at their mean, which need not be whole packs to reach a break.
    pack = None if calendar.ties_the_cycle else item.rules.order_multiple
    nodes, rate = [], typical_rate(item)
    for break_quantity, terms in _tiers(item):
        least_in_tier = max(least, multiple_above(break_quantity, pack))
        if least_in_tier > most * (1 + WHOLE):
            break
        node = Node(terms, break_quantity)
        node.least_need, node.most_need = min(least_in_tier, most), most
        node.shortest, node.longest = shortest, longest
        node.may_run_short = item.shortages is not None
        if not order_fills_store(item):
            node.room = item.rules.max_stock or INFINITY
        node.typical_cycle = typical_cycle(item, node, rate)
        _close_open_ends(node, abs(item.time_value.rate))
        nodes.append(node)
    return nodes


def surplus_nodes(item: Item, calendar: Calendar, node: Node, least_need: float) -> list[Node]:
    """The policies that order the node's smallest quantity, need less, and write off the rest."""
    rules, keeps = item.rules, item.longest_keeping
    is_standing_order = rules.cycle_length is not None and rules.order_quantity is not None
    may_write_off = rules.production_rate is None and (is_standing_order or keeps < INFINITY)
    if not (may_write_off and node.least_need):
        return []
    order = multiple_above(node.least_need, rules.order_multiple)
    if order > node.most_need:
        return []
    sold_by_expiry = _sure_demand(item) * keeps
    if order < sold_by_expiry / 2 and not is_standing_order:
        return []  # Nothing is written off in the first half of the shelf life, and by then it is sold.
    surplus = node.copy()
    surplus.terms = Terms(node.terms.unit_cost, node.terms.break_charge, order)
    surplus.least_need, surplus.most_need = least_need, order

    nodes = []
    may_outlast_shelf_life = keeps < INFINITY and order >= sold_by_expiry
    if may_outlast_shelf_life and (item.shortages is not None or not calendar.ties_the_cycle):
        at_expiry = surplus.with_cycles(keeps, INFINITY)
        at_expiry.earliest_stockout = keeps
        nodes.append(at_expiry)
    if calendar.ties_the_cycle:
        # Past half the shelf life, a surplus would not last through another cycle, so it may go at once.
        over_half = keeps / 2 * (1 + 1e-10) if rules.cycle_length is not None else calendar.after(keeps / 2)
        at_cycle_end = surplus.with_cycles(0.0 if is_standing_order else over_half, keeps)
        at_cycle_end.may_run_short = False
        nodes.append(at_cycle_end)
    return nodes


def _sure_demand(item: Item) -> float:
    """A rate that demand is sure to exceed, whatever the policy."""
    if item.price_is_free or not item.pattern.is_steady:
        return 0.0
    price, response = price_range(item)[0], item.response
    return 0.999 * (response.factor(price) * item.pattern.rate(0.0, 1.0) + response.shift(price))


def _tiers(item: Item) -> list[tuple[float, Terms]]:
    """The quantity at which each starts, and its terms. Tiers below the smallest order are left out."""
    unit_cost, charge, breaks = item.costs.unit_cost, 0.0, item.price_breaks
    tiers = [(0.0, Terms(unit_cost, charge, None))]
    if breaks is None:
        return tiers
    smallest = max(item.rules.min_order_quantity or 0.0, item.rules.order_quantity or 0.0)
    for quantity, lower_cost in breaks.steps:
        charge += quantity * (unit_cost - lower_cost) if breaks.incremental else 0.0
        unit_cost = lower_cost
        if quantity <= smallest:
            tiers.clear()
        tiers.append((quantity, Terms(unit_cost, charge, None)))
    return tiers


def _close_open_ends(node: Node, discount_rate: float) -> None:
    """A line needs ends. Where no rule gives one, a far-off length stands for zero or for no end."""
    typical = node.typical_cycle
    if not node.shortest:
        node.shortest = node.vanishing = typical / REACH
    if node.longest > typical * REACH:
        by_discounting = 4 * typical + _DISCOUNTING_REACH / discount_rate if discount_rate else INFINITY
        node.longest = node.endless = min(typical * REACH, by_discounting)
