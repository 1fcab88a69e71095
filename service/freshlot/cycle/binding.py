"""The rules that bind, for `policy.limited_by`."""

from typing import Final

from freshlot.cycle.costing.ledger import Ledger
from freshlot.cycle.costing.supply import Supply
from freshlot.cycle.item import Item
from freshlot.cycle.optimum import Search, supply_of
from freshlot.cycle.search.node import AT_LIMIT, Candidate
from freshlot.cycle.search.roots import order_fills_store
from freshlot.numerics.floats import INFINITY, is_close
from freshlot.numerics.multiples import multiple_above, multiple_below

_IN_ORDER: Final = [
    *("shelf_life", "lifetime", "min_order_quantity", "max_order_quantity", "order_multiple"),
    *("cycle_multiple", "max_stock", "price_breaks", "min_price", "max_price", "horizon"),
    *("production_rate", "demand"),
]
_REAL_GAIN: Final = 1e-9


def binding_rules(best: Candidate, supply: Supply) -> list[str]:
    """Those that `best` presses against, or that bound it in a node from which its own was split."""
    item = supply.item
    names = {"order_multiple"} if best.alternates else set()
    candidate: Candidate | None = best
    while candidate is not None:
        _add_order_rules(names, item, candidate)
        _add_stock_rules(names, supply, candidate)
        _add_cycle_and_price_rules(names, item, candidate)
        if candidate.node.branched_on == "order_multiple" or (
            candidate.node.branched_on and item.rules.cycle_multiple
        ):
            names.add(candidate.node.branched_on or "")
        candidate = candidate.node.parent
    _settle_near_limits(names, best, supply)
    return [name for name in _IN_ORDER if name in names] if names else []


def _at(figure: float, limit: float | None) -> bool:
    return limit is not None and is_close(figure, limit, AT_LIMIT)


def _add_order_rules(names: set[str], item: Item, candidate: Candidate) -> None:
    rules, pack, quantity = item.rules, item.rules.order_multiple, candidate.ledger.quantity
    parent = candidate.node.parent
    was_rounded = pack is not None and parent is not None and abs(quantity - parent.ledger.quantity) < pack
    if rules.order_quantity is not None or (was_rounded and candidate.node.branched_on == "order_multiple"):
        return
    minimum, to_break = rules.min_order_quantity or 0.0, candidate.node.break_quantity
    if minimum and minimum >= (pack or 0.0) and _at(quantity, multiple_above(minimum, pack)):
        names.add("min_order_quantity")
    if to_break > (pack or 0.0) and (
        _at(quantity, to_break) or _at(quantity, multiple_above(to_break, pack))
    ):
        names.add("price_breaks")
    least = max(minimum, to_break)
    if (
        pack is not None
        and not _at(quantity, least)
        and _at(quantity, max(multiple_above(least, pack), pack))
    ):
        names.add("order_multiple")

    maximum = rules.max_order_quantity or INFINITY
    store = (rules.max_stock or INFINITY) if order_fills_store(item) else INFINITY
    if maximum < INFINITY and _at(quantity, multiple_below(maximum, pack)):
        names.add("max_order_quantity")
    if store < INFINITY and _at(quantity, multiple_below(store, pack)):
        names.add("max_stock")
    most = min(maximum, store)
    if most < INFINITY and not _at(quantity, most) and _at(quantity, multiple_below(most, pack)):
        names.add("order_multiple")


def _add_stock_rules(names: set[str], supply: Supply, candidate: Candidate) -> None:
    item, ledger, node = supply.item, candidate.ledger, candidate.node
    if node.room < INFINITY and _at(supply.peak_stock(ledger, None) + node.leftover, node.room):
        names.add("max_stock")
    is_chosen = item.shortages is not None or item.rules.cycle_length is None or ledger.surplus > 0
    if is_chosen and _at(ledger.stockout_time, item.longest_keeping):
        names.add("shelf_life" if item.longest_keeping == item.rules.shelf_life else "lifetime")


def _add_cycle_and_price_rules(names: set[str], item: Item, candidate: Candidate) -> None:
    rules, ledger, node = item.rules, candidate.ledger, candidate.node
    length, demand = ledger.cycle_length, ledger.demand
    cycle_is_free = rules.cycle_length is None
    if cycle_is_free and _at(length, rules.cycle_multiple):
        names.add("cycle_multiple")
    # A cycle that was only rounded up to its longest does not press against it.
    is_pressing = cycle_is_free and (node.shortest < node.longest or node.parent is None)
    if is_pressing and _at(length, rules.horizon):
        names.add("horizon")
    if item.price_is_free and _at(ledger.price, rules.min_price):
        names.add("min_price")
    if item.price_is_free and _at(ledger.price, rules.max_price):
        names.add("max_price")

    touches_zero = demand.lowest() * length <= 10 * AT_LIMIT * ledger.flows.demand()
    if touches_zero and item.price_is_free and item.response.price_slope:
        names.add("demand")
    if (is_pressing and _at(length, item.pattern.end)) or (
        cycle_is_free and _turns_negative_next(item, ledger)
    ):
        names.add("demand")

    rate = rules.production_rate
    if rate is not None and (cycle_is_free or item.price_is_free):
        clears_just_in_time = item.shortages is not None and _at(demand.rate(length), rate)
        if clears_just_in_time or _at(ledger.flows.demand(), rate * length):
            names.add("production_rate")


def _turns_negative_next(item: Item, ledger: Ledger) -> bool:
    if item.pattern.is_steady:
        return False
    demand, length = ledger.demand, ledger.cycle_length
    lowest = demand.factor * item.pattern.lowest(length * (1 + 1e-7)) + demand.shift
    return lowest * length < -1e-12 * ledger.flows.demand()


def _settle_near_limits(names: set[str], best: Candidate, supply: Supply) -> None:
    """A limit that is not reached may still bind, as when a shelf life of 10 holds weekly deliveries to 7.

    The only sure test is to solve again without it. That is done for a limit within a step of the answer.
    """
    item, ledger, rules = supply.item, best.ledger, supply.item.rules
    length, quantity = ledger.cycle_length, ledger.quantity
    one_step = 1.0
    if rules.cycle_length is None:
        horizon = 0.0 if rules.fractional_orders else rules.horizon or 0.0
        by_horizon = length / (horizon - length) if horizon > length else 0.0
        one_step += max((rules.cycle_multiple or 0.0) / length, by_horizon)
    reach = 1.0
    if rules.order_quantity is None and quantity > 0:
        one_step += (rules.order_multiple or 0.0) / quantity
        reach = 1.0 if item.price_breaks is None else item.price_breaks.steps[-1][0] / quantity
    two_steps = one_step * one_step  # Spoilage makes the order grow faster than the cycle.
    reach = max(reach, two_steps)
    if reach <= 1:
        return

    def settle(name: str, limit: float | None, figure: float, is_near: bool) -> None:
        if limit is not None and (not _at(figure, limit) if name in names else is_near):
            names.discard(name)
            if _lifting_helps(name, best, supply):
                names.add(name)

    stockout_time, peak = ledger.stockout_time, ledger.peak_stock
    settle("shelf_life", rules.shelf_life, stockout_time, stockout_time * reach > (rules.shelf_life or 0))
    settle("max_stock", rules.max_stock, peak, peak * reach > (rules.max_stock or 0))
    most, least = rules.max_order_quantity, rules.min_order_quantity
    settle("max_order_quantity", most, quantity, quantity * reach > (most or 0))
    settle("min_order_quantity", least, quantity, quantity / two_steps < (least or 0))


def _lifting_helps(name: str, best: Candidate, supply: Supply) -> bool:
    item = supply.item.with_rule(name, None)
    freed = Search(item).best(supply_of(item, supply.integrals))
    return freed is not None and freed.objective < best.objective - _REAL_GAIN * abs(best.objective)
