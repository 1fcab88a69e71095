"""Solve one item: search, judge what was found, and confirm it with finer integrals."""

from typing import Final

from freshlot.cycle.binding import binding_rules
from freshlot.cycle.confirmation import is_confirmed
from freshlot.cycle.costing.supply import Integrals, Supply
from freshlot.cycle.effort import Effort, TooMuchEffort
from freshlot.cycle.item import Item
from freshlot.cycle.optimum import Search, supply_of
from freshlot.cycle.search.node import AT_LIMIT, Candidate
from freshlot.cycle.verdict import Failure, failure_of
from freshlot.numerics.floats import is_close, rounded
from freshlot.numerics.multiples import multiple_above, multiple_below
from freshlot.numerics.quadrature import LEVELS

MOST_STEPS: Final = 200_000_000

_DIGITS: Final = 13


class Optimum:
    """An item's best policy, checked."""

    def __init__(self, best: Candidate, supply: Supply, search: Search) -> None:
        self.item, self.supply, self.ledger = supply.item, supply, best.ledger
        self.alternates = best.alternates
        self.longer_cycle_scores_better = search.longer_cycle_scores_better
        _tidy(best, supply, search)
        self.limited_by = binding_rules(best, supply)
        pack = supply.item.rules.order_multiple
        self.order_quantity = (
            multiple_above(best.ledger.quantity, pack) if best.alternates else best.ledger.quantity
        )
        """The larger of the two where orders alternate, and else the ledger's quantity."""


def solve(item: Item) -> Optimum | Failure:
    response = item.response
    if item.price_is_free and 0 < response.price_elasticity <= 1 and item.rules.max_price is None:
        return Failure.PRICE_ENDLESS
    try:
        return _confirmed_optimum(item)
    except TooMuchEffort:
        return Failure.TOO_MUCH_EFFORT


def _confirmed_optimum(item: Item) -> Optimum | Failure:
    search, effort = Search(item), Effort(MOST_STEPS)
    supply = supply_of(item, Integrals(item, 0, effort, search.typical_cycle()))
    for level in range(1, LEVELS):
        best = search.best(supply)
        failure = Failure.INFEASIBLE if best is None else failure_of(best, supply)
        is_settled = not search.had_near_miss or level > 1
        if failure is not None and is_settled:
            return failure
        finer = supply_of(item, Integrals(item, level, effort, search.typical_cycle()))
        if best is not None and is_settled and is_confirmed(best.ledger, finer):
            return Optimum(best, supply, search)
        supply = finer
    return Failure.INACCURATE


def _tidy(best: Candidate, supply: Supply, search: Search) -> None:
    """A root is a limit's figure to ten digits or more, and the caller must see the figure itself."""
    item, ledger, node = supply.item, best.ledger, best.node
    rules, keeps = item.rules, item.longest_keeping
    ledger.peak_stock = supply.peak_stock(ledger, None)

    allowed = rules.cycle_length or search.calendar.nearest(ledger.cycle_length)
    marks = [allowed if search.calendar.ties_the_cycle else None, keeps, node.longest, *item.pattern.kinks]
    ledger.cycle_length = _snapped(ledger.cycle_length, marks)
    ledger.stockout_time = min(
        _snapped(ledger.stockout_time, [ledger.cycle_length, keeps]), ledger.cycle_length
    )
    if ledger.run is None and not (ledger.flows.backlog or ledger.flows.lost or ledger.surplus):
        # Where nobody comes after the stock-out, any later one is as good, and the latest is the plainest.
        ledger.stockout_time = (
            ledger.cycle_length if item.shortages is None else min(ledger.cycle_length, keeps)
        )
    if item.price_is_free:
        ledger.price = _snapped(ledger.price, [rules.min_price, rules.max_price])

    pack = rules.order_multiple
    in_packs = None if pack is None or best.alternates else multiple_below(ledger.quantity + pack / 2, pack)
    quantity = rules.order_quantity or in_packs
    ledger.quantity = quantity or _snapped(
        ledger.quantity, [node.terms.full_order, node.least_need, node.most_need]
    )
    if ledger.surplus <= 1e-9 * ledger.quantity:
        ledger.surplus = 0.0
    ledger.peak_stock = _snapped(ledger.peak_stock, [rules.max_stock, ledger.quantity])
    if ledger.run is None and not ledger.flows.backlog:
        ledger.peak_stock = ledger.quantity


def _snapped(figure: float, marks: list[float | None]) -> float:
    for mark in marks:
        if mark is not None and is_close(figure, mark, AT_LIMIT):
            return mark
    return rounded(figure, _DIGITS)
