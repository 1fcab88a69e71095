"""The search for a free price, where no formula gives it."""

from collections.abc import Callable

import numpy as np

from freshlot.engine.arrays import Flags, Floats, Ints, padded, snapped
from freshlot.engine.costing.supply import Boxes, Supply
from freshlot.engine.numerics.line import Best, search_lines, search_merits
from freshlot.engine.search.scales import typical_price
from freshlot.engine.search.scan import NESTED_KINKS, SEARCHES_AT_ONCE, time_line

# Offsets of log price under an elasticity, then shares of the price range under a slope. The second of each
# is for a free cycle with varying demand, where each cycle length has its own best price.
_FAR_PRICES = [-np.inf, -6.0, -2.0, -0.7, 2.5, 6.0, np.inf]
_PRICE_SCANS = padded(
    [
        [-0.25, 0.0, 0.25, 0.6, 1.2, *_FAR_PRICES],
        [*np.linspace(-0.3, 1.3, 19), *_FAR_PRICES],
        list(np.linspace(0, 1, 9)),
        list(np.linspace(0, 1, 21)),
    ],
    np.nan,
)


def best_price(supply: Supply, boxes: Boxes, merit_at_price: Callable[[Boxes], Floats]) -> Floats:
    """`merit_at_price` gives the best that boxes can do at their lowest price."""
    line = _PriceLine(supply, boxes)
    dense = ~supply.problem.steady[boxes.item] & (boxes.shortest < boxes.longest)
    every, hint = np.arange(len(boxes)), np.full(len(boxes), np.nan)
    if dense.any():
        hint[dense] = line.best_by_cycle(every[dense])
    nodes = np.column_stack([line.nodes(every, dense), hint])
    best = search_merits(lambda at, x: merit_at_price(line.priced(at, x)), nodes, SEARCHES_AT_ONCE)
    return snapped(line.priced(every, best.x).lowest_price, 1e-11, boxes.lowest_price, boxes.highest_price)


class _PriceLine:
    def __init__(self, supply: Supply, boxes: Boxes) -> None:
        self._supply, self._boxes = supply, boxes
        self._elastic = supply.problem.price_elasticity[boxes.item] > 0
        self._anchor = np.clip(
            typical_price(supply.problem, boxes.item), boxes.lowest_price, boxes.highest_price
        )

    def nodes(self, at: Ints, dense: Flags | bool) -> Floats:
        limits = np.log([self._boxes.lowest_price[at], self._boxes.highest_price[at]] / self._anchor[at])
        first, last = np.where(self._elastic[at], limits, [[0.0], [1.0]])[:, :, None]
        return np.clip(_PRICE_SCANS[2 * ~self._elastic[at] + dense], first, last)

    def priced(self, at: Ints, x: Floats) -> Boxes:
        boxes = self._boxes[at]
        low, high = boxes.lowest_price, boxes.highest_price
        price = np.where(self._elastic[at], self._anchor[at] * np.exp(x), low + x * (high - low))
        return boxes.but(lowest_price=np.clip(price, low, high))

    def best_by_cycle(self, at: Ints) -> Floats:
        """The best point with the cycle outside and the price inside, and stock kept as long as it can be.

        Two cycles' best prices may be too close for a scan of prices to tell apart.
        """
        supply, boxes = self._supply, self._boxes
        shortest, longest = boxes.shortest[at], boxes.longest[at]
        nodes, time_at = time_line(
            supply.problem, boxes, at, shortest, longest, NESTED_KINKS, pins_cycle=False
        )

        def best_for(lines: Ints, log_cycle: Floats) -> Best:
            some, cycle = at[lines], time_at(lines, log_cycle)
            stockout = np.minimum(cycle, boxes.latest_stockout[some])

            def table(which: Ints, x: Floats) -> Floats:
                return supply.table(
                    self.priced(some[which], x), np.arange(len(x)), stockout[which], cycle[which]
                )

            return search_lines(table, self.nodes(some, False))

        best = search_merits(lambda lines, x: best_for(lines, x).merit, nodes, SEARCHES_AT_ONCE)
        return best_for(np.arange(len(at)), best.x).x
