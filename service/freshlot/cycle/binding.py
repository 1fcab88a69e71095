"""The rules that bind, for `policy.limited_by`.

A rule binds if the optimum is at its limit, or if a candidate on the way down the tree was, or if the tree
branched on it. Where packs or a calendar leave that in doubt, the item is solved again without the rule.
"""

from typing import Final

from freshlot.cycle.costing.ledger import Ledger
from freshlot.cycle.costing.supply import Supply
from freshlot.cycle.item import Item
from freshlot.cycle.search.alternation import sales_before_expiry
from freshlot.cycle.search.node import AT_LIMIT, Candidate
from freshlot.cycle.search.ranges import order_fills_store
from freshlot.cycle.search.search import Search, supply_of
from freshlot.numerics.floats import INFINITY, is_close
from freshlot.numerics.multiples import multiple_above, multiple_below

_IN_ORDER: Final = [
    *("shelf_life", "lifetime", "min_order_quantity", "max_order_quantity", "order_multiple"),
    *("cycle_multiple", "max_stock", "price_breaks", "min_price", "max_price", "horizon"),
    *("production_rate", "demand"),
]
_REAL_GAIN: Final = 1e-9


def binding_rules(best: Candidate, supply: Supply) -> list[str]:
    item = supply.item
    names = {"order_multiple"} if best.alternates else set()
    candidate: Candidate | None = best
    while candidate is not None:
        if item.rules.order_quantity is None and not _was_rounded_to_packs(item, candidate):
            _add_lower_order_limits(names, item, candidate)
            _add_upper_order_limits(names, item, candidate.ledger.quantity)
        _add_stock_limits(names, supply, candidate)
        if item.rules.cycle_length is None:
            _add_cycle_limits(names, item, candidate)
        if item.price_is_free:
            _add_price_limits(names, item, candidate.ledger)
        if _takes_all_production(item, candidate.ledger):
            names.add("production_rate")
        if candidate.node.branched_on is not None:
            names.add(candidate.node.branched_on)
        candidate = candidate.node.parent

    for name in _limits_in_doubt(names, item, best.ledger):
        names.discard(name)
        if _lifting_helps(name, best, supply):
            names.add(name)
    return [name for name in _IN_ORDER if name in names] if names else []


def _at(figure: float, limit: float | None) -> bool:
    return limit is not None and is_close(figure, limit, AT_LIMIT)


def _was_rounded_to_packs(item: Item, candidate: Candidate) -> bool:
    """An order that only lands on a limit by being rounded does not press against it."""
    parent, pack = candidate.node.parent, item.rules.order_multiple
    if parent is None or pack is None or candidate.node.branched_on != "order_multiple":
        return False
    return abs(candidate.ledger.quantity - parent.ledger.quantity) < pack


def _add_lower_order_limits(names: set[str], item: Item, candidate: Candidate) -> None:
    quantity, pack = candidate.ledger.quantity, item.rules.order_multiple
    minimum, to_break = item.rules.min_order_quantity or 0.0, candidate.node.break_quantity
    one_pack = pack or 0.0
    if minimum and minimum >= one_pack and _at(quantity, multiple_above(minimum, pack)):
        names.add("min_order_quantity")
    if to_break > one_pack and (_at(quantity, to_break) or _at(quantity, multiple_above(to_break, pack))):
        names.add("price_breaks")
    least = max(minimum, to_break)
    if one_pack and not _at(quantity, least) and _at(quantity, max(multiple_above(least, pack), one_pack)):
        names.add("order_multiple")


def _add_upper_order_limits(names: set[str], item: Item, quantity: float) -> None:
    pack, maximum = item.rules.order_multiple, item.rules.max_order_quantity or INFINITY
    store = (item.rules.max_stock or INFINITY) if order_fills_store(item) else INFINITY
    if maximum < INFINITY and _at(quantity, multiple_below(maximum, pack)):
        names.add("max_order_quantity")
    if store < INFINITY and _at(quantity, multiple_below(store, pack)):
        names.add("max_stock")
    most = min(maximum, store)
    if most < INFINITY and not _at(quantity, most) and _at(quantity, multiple_below(most, pack)):
        names.add("order_multiple")


def _add_stock_limits(names: set[str], supply: Supply, candidate: Candidate) -> None:
    item, ledger, node = supply.item, candidate.ledger, candidate.node
    if node.room < INFINITY and _at(supply.peak_stock(ledger, None) + node.leftover, node.room):
        names.add("max_stock")
    stockout_is_chosen = item.shortages is not None or item.rules.cycle_length is None or ledger.surplus > 0
    lasts_until_expiry = stockout_is_chosen and _at(ledger.stockout_time, item.longest_keeping)
    if lasts_until_expiry or (node.leftover and _at(node.leftover, sales_before_expiry(item, ledger))):
        names.add("shelf_life" if item.longest_keeping == item.rules.shelf_life else "lifetime")


def _add_cycle_limits(names: set[str], item: Item, candidate: Candidate) -> None:
    node, length = candidate.node, candidate.ledger.cycle_length
    if _at(length, item.rules.cycle_multiple):
        names.add("cycle_multiple")
    # A cycle that was only rounded up to its longest does not press against it.
    was_rounded = node.shortest == node.longest and node.parent is not None
    if not was_rounded and _at(length, item.rules.horizon):
        names.add("horizon")
    if (not was_rounded and _at(length, item.pattern.end)) or _turns_negative_next(item, candidate.ledger):
        names.add("demand")


def _add_price_limits(names: set[str], item: Item, ledger: Ledger) -> None:
    if _at(ledger.price, item.rules.min_price):
        names.add("min_price")
    if _at(ledger.price, item.rules.max_price):
        names.add("max_price")
    touches_zero = ledger.demand.lowest() * ledger.cycle_length <= 10 * AT_LIMIT * ledger.flows.demand()
    if touches_zero and item.response.price_slope:
        names.add("demand")


def _turns_negative_next(item: Item, ledger: Ledger) -> bool:
    if item.pattern.is_steady:
        return False
    demand, length = ledger.demand, ledger.cycle_length
    lowest = demand.factor * item.pattern.lowest(length * (1 + 1e-7)) + demand.shift
    return lowest * length < -1e-12 * ledger.flows.demand()


def _takes_all_production(item: Item, ledger: Ledger) -> bool:
    rate, length = item.rules.production_rate, ledger.cycle_length
    if rate is None or not (item.rules.cycle_length is None or item.price_is_free):
        return False
    clears_just_in_time = item.shortages is not None and _at(ledger.demand.rate(length), rate)
    return clears_just_in_time or _at(ledger.flows.demand(), rate * length)


def _limits_in_doubt(names: set[str], item: Item, ledger: Ledger) -> list[str]:
    """Those that are named but not reached, and those that are not named but may forbid the next step.

    A shelf life of 10 that holds weekly deliveries to 7 is of the second kind.
    """
    rules, quantity = item.rules, ledger.quantity
    step = _one_step(item, ledger)
    shrinking = growth = step * step  # Two, as spoilage makes the order change by more than the cycle.
    if item.price_breaks is not None and rules.order_quantity is None and quantity > 0:
        growth = max(growth, item.price_breaks.steps[-1][0] / quantity)
    if growth <= 1:
        return []
    in_doubt = []
    for name, limit, figure, next_figure in [
        ("shelf_life", rules.shelf_life, ledger.stockout_time, ledger.stockout_time * growth),
        ("max_stock", rules.max_stock, ledger.peak_stock, ledger.peak_stock * growth),
        ("max_order_quantity", rules.max_order_quantity, quantity, quantity * growth),
        ("min_order_quantity", rules.min_order_quantity, quantity, quantity / shrinking),
    ]:
        if limit is None:
            continue
        forbids_next = next_figure < limit if name == "min_order_quantity" else next_figure > limit
        if (name in names and not _at(figure, limit)) or (name not in names and forbids_next):
            in_doubt.append(name)
    return in_doubt


def _one_step(item: Item, ledger: Ledger) -> float:
    """How many times larger the policy would be with one more pack and the calendar's next cycle."""
    rules, length, step = item.rules, ledger.cycle_length, 1.0
    if rules.cycle_length is None:
        horizon = 0.0 if rules.fractional_orders else rules.horizon or 0.0
        by_one_order_fewer = length / (horizon - length) if horizon > length else 0.0
        step += max((rules.cycle_multiple or 0.0) / length, by_one_order_fewer)
    if rules.order_quantity is None and ledger.quantity > 0:
        step += (rules.order_multiple or 0.0) / ledger.quantity
    return step


def _lifting_helps(name: str, best: Candidate, supply: Supply) -> bool:
    item = supply.item.with_rule(name, None)
    freed = Search(item).best(supply_of(item, supply.integrals))
    return freed is not None and freed.objective < best.objective - _REAL_GAIN * abs(best.objective)
