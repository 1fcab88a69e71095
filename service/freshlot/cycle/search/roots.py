"""From an item's rules to the nodes in which its search starts."""

from typing import Final

from freshlot.cycle.costing.ledger import Terms
from freshlot.cycle.item import Item
from freshlot.cycle.search.calendar import Calendar
from freshlot.cycle.search.node import Node
from freshlot.cycle.search.scales import REACH, balanced_cycle, fallback_cycle, price_range, typical_rate
from freshlot.numerics.floats import INFINITY, clamp, is_close
from freshlot.numerics.multiples import WHOLE, multiple_above, multiple_below

_DISCOUNTING_REACH: Final = 40.0
"""A cycle this many times 1/|ρ| long has the objective of an endless one."""


def root_nodes(item: Item, calendar: Calendar) -> list[Node]:
    """One for each price tier. With their surplus nodes they hold every policy."""
    lowest_price, highest_price = price_range(item)
    shortest, longest = _cycle_range(item, calendar)
    least, most = order_range(item)
    if lowest_price > highest_price or not 0 < longest >= shortest:
        return []
    nodes, rate = [], typical_rate(item)
    for quantity, terms in _tiers(item):
        # Alternating orders are costed at their mean, so it is the mean that has to reach a break.
        to_reach = (
            quantity if calendar.ties_the_cycle else multiple_above(quantity, item.rules.order_multiple)
        )
        if max(least, to_reach) > most * (1 + WHOLE):
            break
        typical = shortest
        if shortest < longest:
            typical = balanced_cycle(
                item, rate, item.costs.ordering_cost + terms.break_charge, terms.unit_cost
            )
            typical = min(typical, item.longest_keeping)
            typical = (
                clamp(typical, max(least, to_reach) / rate, most / rate) if 0 < rate < INFINITY else typical
            )
            typical = clamp(typical, shortest, longest)
            typical = clamp(typical if 0 < typical < INFINITY else fallback_cycle(item), shortest, longest)
        node = Node(terms, quantity, typical)
        node.least_need, node.most_need = min(max(least, to_reach), most), most
        node.shortest, node.longest = shortest, longest
        _complete(node, item)
        nodes.append(node)
    return nodes


def surplus_nodes(item: Item, calendar: Calendar, node: Node, least_need: float) -> list[Node]:
    """The policies that order the node's smallest quantity, need less, and write off the rest."""
    rules, keeps = item.rules, item.longest_keeping
    is_standing_order = rules.cycle_length is not None and rules.order_quantity is not None
    if (
        rules.production_rate is not None
        or not node.least_need
        or not (is_standing_order or keeps < INFINITY)
    ):
        return []
    order = multiple_above(node.least_need, rules.order_multiple)
    if order > node.most_need:
        return []
    surplus = node.copy()
    surplus.terms = Terms(node.terms.unit_cost, node.terms.break_charge, order)
    surplus.least_need, surplus.most_need = least_need, order

    nodes = []
    if item.shortages is not None or not calendar.ties_the_cycle:
        at_expiry = surplus.with_cycles(keeps, INFINITY)
        at_expiry.earliest_stockout = keeps
        nodes.append(at_expiry)
    if calendar.ties_the_cycle:
        # Nothing is gained by keeping it: it would not last through another cycle.
        over_half = keeps / 2 * (1 + 1e-10) if rules.cycle_length is not None else calendar.after(keeps / 2)
        at_cycle_end = surplus.with_cycles(0.0 if is_standing_order else over_half, keeps)
        at_cycle_end.may_run_short = False
        nodes.append(at_cycle_end)
    return nodes


def order_range(item: Item) -> tuple[float, float]:
    """The smallest and the largest order allowed."""
    rules, pack = item.rules, item.rules.order_multiple
    least = max(multiple_above(rules.min_order_quantity or 0.0, pack), pack or 0.0)
    most = rules.max_order_quantity or INFINITY
    if order_fills_store(item):
        most = min(most, rules.max_stock or INFINITY)
    most, fixed = multiple_below(most, pack), rules.order_quantity
    if fixed is None:
        return least, most
    in_packs = multiple_below(fixed, pack) == multiple_above(fixed, pack)
    is_allowed = in_packs and least <= fixed * (1 + WHOLE) and fixed <= most * (1 + WHOLE)
    return fixed, fixed if is_allowed else 0.0


def order_fills_store(item: Item) -> bool:
    """Whether the peak stock is the order itself, so that `max_stock` is one more maximum order."""
    return item.shortages is None and item.rules.production_rate is None


def end_of_demand(item: Item) -> float:
    """The longest cycle in which demand is known, and some allowed price keeps it from turning negative."""
    response = item.response
    if response.per_unit_ordered:  # The order can lift demand, so this is checked cycle by cycle.
        return item.pattern.end
    return item.pattern.first_below(-response.shift(price_range(item)[0]))


def _cycle_range(item: Item, calendar: Calendar) -> tuple[float, float]:
    fixed, longest = item.rules.cycle_length, min(end_of_demand(item), item.rules.horizon or INFINITY)
    if item.shortages is None:
        longest = min(longest, item.longest_keeping)
    if fixed is None:
        shortest = calendar.at_least(0.0)
        return shortest, shortest if is_close(shortest, longest, 10 * WHOLE) else longest
    return fixed, fixed if fixed <= longest * (1 + 10 * WHOLE) and calendar.allows_fixed(fixed) else 0.0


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


def _complete(node: Node, item: Item) -> None:
    rules, typical, rate = item.rules, node.typical_cycle, abs(item.time_value.rate)
    node.may_run_short = item.shortages is not None
    node.latest_stockout = item.longest_keeping
    if not order_fills_store(item):
        node.room = rules.max_stock or INFINITY
    if not node.shortest:
        node.shortest = node.vanishing = typical / REACH
    if node.longest > typical * REACH:
        by_discounting = 4 * typical + _DISCOUNTING_REACH / rate if rate else INFINITY
        node.longest = node.endless = min(typical * REACH, by_discounting)
