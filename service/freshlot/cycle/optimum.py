"""An item's best policy, as the caller is to see it."""

from typing import Final

from freshlot.cycle.binding import binding_rules
from freshlot.cycle.costing.ledger import Ledger
from freshlot.cycle.costing.supply import Supply
from freshlot.cycle.item import Item
from freshlot.cycle.search.calendar import Calendar
from freshlot.cycle.search.node import AT_LIMIT, Candidate
from freshlot.cycle.search.search import Search
from freshlot.numerics.floats import is_close, rounded
from freshlot.numerics.multiples import multiple_above, multiple_below

_DIGITS: Final = 13


class Optimum:
    def __init__(self, best: Candidate, search: Search, supply: Supply, finer: Supply) -> None:
        """`supply` costed the search, and `finer` confirmed what it found."""
        item, ledger = supply.item, best.ledger
        self.item, self.ledger, self._finer = item, ledger, finer
        self.alternates = best.alternates
        self.longer_cycle_scores_better = search.longer_cycle_scores_better

        # The search meets a limit to ten digits or more, and the caller must see the limit itself.
        ledger.peak_stock = supply.peak_stock(ledger, None)
        _snap_times(item, ledger, search.calendar, best.node.longest)
        _snap_quantities(item, best)
        if item.price_is_free:
            ledger.price = _snapped(ledger.price, [item.rules.min_price, item.rules.max_price])

        self.limited_by = binding_rules(best, supply)
        self.order_quantity = ledger.quantity
        """The larger of the two where orders alternate."""
        if best.alternates:
            self.order_quantity = multiple_above(ledger.quantity, item.rules.order_multiple)

    def stock_at(self, time: float) -> float:
        """By the finer integrals. The search's own may have been accurate only through its short steps."""
        return self._finer.stock_at(self.ledger, time)


def _snap_times(item: Item, ledger: Ledger, calendar: Calendar, longest_cycle: float) -> None:
    length, keeps = ledger.cycle_length, item.longest_keeping
    tied = (item.rules.cycle_length or calendar.nearest(length)) if calendar.ties_the_cycle else None
    ledger.cycle_length = length = _snapped(length, [tied, keeps, longest_cycle, *item.pattern.kinks])
    ledger.stockout_time = min(_snapped(ledger.stockout_time, [length, keeps]), length)
    if ledger.run is None and not (ledger.flows.backlog or ledger.flows.lost or ledger.surplus):
        # Where nobody comes after the stock-out, any later one is as good, and the latest is the plainest.
        ledger.stockout_time = length if item.shortages is None else min(length, keeps)


def _snap_quantities(item: Item, best: Candidate) -> None:
    ledger, node, pack = best.ledger, best.node, item.rules.order_multiple
    if item.rules.order_quantity is not None:
        ledger.quantity = item.rules.order_quantity
    elif pack is not None and not best.alternates:
        ledger.quantity = multiple_below(ledger.quantity + pack / 2, pack)
    else:
        ledger.quantity = _snapped(ledger.quantity, [node.terms.full_order, node.least_need, node.most_need])
    if ledger.surplus <= 1e-9 * ledger.quantity:
        ledger.surplus = 0.0
    if ledger.run is None and not ledger.flows.backlog:
        ledger.peak_stock = ledger.quantity
    else:
        ledger.peak_stock = _snapped(ledger.peak_stock, [item.rules.max_stock, ledger.quantity])


def _snapped(figure: float, limits: list[float | None]) -> float:
    for limit in limits:
        if limit is not None and is_close(figure, limit, AT_LIMIT):
            return limit
    return rounded(figure, _DIGITS)
