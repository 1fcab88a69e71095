"""The best cycle, stock-out time and price in each box, by nested searches along lines.

With shortages and a free cycle, the outer search moves the share t1/T and the inner one T. Along such
a ray the order only grows, so even an order that is held fixed is met at one point. Where first-order
conditions give t1 directly they are tried first, and stand if their answer keeps the limits.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from freshlot.engine.arrays import Columns, Flags, Floats, Ints, rounded, snapped
from freshlot.engine.line import merit_of, search_lines, search_merits
from freshlot.engine.marginal import best_stockout, cost_of_stocking
from freshlot.engine.polish import WALL
from freshlot.engine.purchase import Purchase
from freshlot.engine.scales import typical_price
from freshlot.engine.scan_points import NO_STOCK, cycle_points, share_points, stockout_marks
from freshlot.engine.supply import Boxes, Supply

_ALL_KINKS = 1024
# Inside another search, a long demand table is scanned at this many of its steps around the typical cycle.
_NESTED_KINKS = 64
_SEARCHES_AT_ONCE = 2048
_SLOPE_PRICES = np.linspace(0, 1, 9)
_ELASTIC_PRICES = np.array([-6.0, -2.0, -0.7, -0.25, 0.0, 0.25, 0.6, 1.2, 2.5, 6.0])
_DIGITS = 13
_SAME = 1e-11


@dataclass
class Choice(Columns):
    stockout: Floats
    cycle: Floats
    merit: Floats
    """0 where the choice was made without costing it."""


def best_in_boxes(supply: Supply, boxes: Boxes) -> tuple[Boxes, Floats, Floats]:
    """The boxes, with the price fixed where the supply does not set it, and each one's t1 and T."""
    if supply.free_price and not supply.sets_price:
        boxes = boxes.but(lowest_price=_best_price(supply, boxes))
    choice = _Search(supply, boxes, _ALL_KINKS).best()
    # Logarithms leave a few digits of dust on a time that should be 7 or the shelf life.
    cycle = snapped(
        rounded(choice.cycle, _DIGITS), _SAME, boxes.latest_stockout, boxes.shortest, boxes.longest
    )
    stockout = np.minimum(
        snapped(rounded(choice.stockout, _DIGITS), _SAME, boxes.latest_stockout, cycle), cycle
    )
    return boxes, stockout, cycle


def _best_price(supply: Supply, boxes: Boxes) -> Floats:
    low, high = boxes.lowest_price, boxes.highest_price
    elastic = supply.problem.price_elasticity[boxes.item] > 0
    anchor = np.minimum(np.maximum(typical_price(supply.problem, boxes.item), low), high)

    def price_at(lines: Ints, x: Floats) -> Floats:
        price = np.where(elastic[lines], anchor[lines] * np.exp(x), low[lines] + x * (high - low)[lines])
        return np.minimum(np.maximum(price, low[lines]), high[lines])

    def merit(lines: Ints, x: Floats) -> Floats:
        return (
            _Search(supply, boxes[lines].but(lowest_price=price_at(lines, x)), _NESTED_KINKS)
            .best(costed=True)
            .merit
        )

    ends = np.log(np.column_stack([low, high]) / anchor[:, None])
    by_elasticity = np.column_stack([ends, np.clip(_ELASTIC_PRICES, ends[:, :1], ends[:, 1:])])
    by_slope = np.resize(_SLOPE_PRICES, by_elasticity.shape[1])
    best = search_merits(merit, np.where(elastic[:, None], by_elasticity, by_slope), _SEARCHES_AT_ONCE)
    return snapped(price_at(np.arange(len(boxes)), best.x), _SAME, low, high)


class _Search:
    """Methods take `at`, positions among the boxes, and choose one cycle for each."""

    def __init__(self, supply: Supply, boxes: Boxes, most_kinks: int) -> None:
        self.supply, self.problem, self.boxes, self._most_kinks = supply, supply.problem, boxes, most_kinks

    def best(self, *, costed: bool = False) -> Choice:
        boxes, count = self.boxes, len(self.boxes)
        choice = Choice(
            np.minimum(boxes.longest, boxes.latest_stockout), boxes.longest.copy(), np.zeros(count)
        )
        fixed = boxes.shortest == boxes.longest
        chooses_stockout = ~boxes.surplus & self.supply.shortages
        if costed:
            at = (fixed & ~chooses_stockout).nonzero()[0]
            if len(at):
                choice.merit[at] = self._merit(at, choice[at])
        left = ~fixed | chooses_stockout

        def settle(method: Callable[[Ints], Choice], where: Flags, *, sure: bool = True) -> None:
            at = (left & where).nonzero()[0]
            if len(at):
                choice[at] = found = method(at)
                left[at] = False if sure else ~(found.merit < WALL)

        settle(self._longest_stock, ~chooses_stockout)
        if left.any() and isinstance(self.supply, Purchase) and not self.problem.goal:
            direct = self._has_marginal_rule()
            holding = (
                self.problem.holding_cost[boxes.item]
                + self.problem.holding_rate[boxes.item] * boxes.unit_cost
            )
            on_ridge = direct & ~fixed & self.problem.plain_backlog[boxes.item] & (holding > 0)
            settle(self._marginal_stockout, direct & fixed, sure=False)
            settle(self._along_ridge, on_ridge, sure=False)
            settle(self._marginal_cycle, direct & ~fixed & ~on_ridge, sure=False)
        settle(lambda at: self._across(at, boxes.longest[at]), fixed)
        settle(self._across_rays, ~fixed)
        return choice

    def _merit(self, at: Ints, choice: Choice) -> Floats:
        return merit_of(self.supply.table(self.boxes, at, choice.stockout, choice.cycle))

    def _along(
        self,
        at: Ints,
        table: Callable[[Ints, Floats], Floats],
        anchor: Floats,
        shortest: Floats,
        longest: Floats,
        most_kinks: int,
    ) -> tuple[Floats, Floats]:
        """The best time between two, and its merit. `table` takes positions in `at` and times."""

        def time_at(lines: Ints | slice, x: Floats) -> Floats:
            return _snapped_down(np.maximum(anchor[lines] * np.exp(x), shortest[lines]), longest[lines])

        anchor = np.minimum(np.maximum(anchor, shortest), longest)
        nodes = cycle_points(self.problem, self.boxes, at, anchor, shortest, longest, most_kinks)
        best = search_lines(lambda lines, x: table(lines, time_at(lines, x)), nodes)
        return time_at(slice(None), best.x), best.merit

    def _along_ray(
        self, at: Ints, share: Floats, shortest: Floats, longest: Floats, most_kinks: int
    ) -> Choice:
        """T moves, and t1 is its `share` as far as stock keeps."""
        latest = self.boxes.latest_stockout[at]

        def table(lines: Ints, cycle: Floats) -> Floats:
            return self.supply.table(
                self.boxes, at[lines], np.minimum(share[lines] * cycle, latest[lines]), cycle
            )

        cycle, merit = self._along(at, table, self.boxes.typical_cycle[at], shortest, longest, most_kinks)
        return Choice(np.minimum(share * cycle, latest), cycle, merit)

    def _longest_stock(self, at: Ints) -> Choice:
        """Stock lasts to the end of the cycle, or as long as it keeps."""
        shortest, longest = self.boxes.shortest[at], self.boxes.longest[at]
        return self._along_ray(at, np.ones(len(at)), shortest, longest, self._most_kinks)

    def _across(self, at: Ints, cycle: Floats) -> Choice:
        """t1 moves in a fixed cycle."""
        latest = np.minimum(cycle, self.boxes.latest_stockout[at])
        earliest = np.minimum(self.supply.earliest_stockout(self.boxes, at, cycle), latest)
        span = latest - earliest

        def time_at(lines: Ints | slice, x: Floats) -> Floats:
            return _snapped_down(earliest[lines] + span[lines] * _share(x), latest[lines])

        marks = (
            stockout_marks(self.problem, self.boxes, at, cycle, self._most_kinks) - earliest[:, None]
        ) / span[:, None]
        nodes = share_points(self.problem, self.boxes.item[at], np.ones(len(at)), marks)
        best = search_lines(
            lambda lines, x: self.supply.table(self.boxes, at[lines], time_at(lines, x), cycle[lines]), nodes
        )
        return Choice(time_at(slice(None), best.x), cycle, best.merit)

    def _across_rays(self, at: Ints) -> Choice:
        boxes, items = self.boxes, self.boxes.item[at]
        shortest, longest, latest = boxes.shortest[at], boxes.longest[at], boxes.latest_stockout[at]

        # The box's sides come first: their best points are the corners that the outer search must not miss.
        sides = [Choice(*np.full((3, len(at)), np.inf)) for _ in range(3)]
        where = (latest < longest).nonzero()[0]
        if len(where):
            start = np.maximum(shortest, latest)[where]
            sides[0][where] = self._along_ray(
                at[where], np.ones(len(where)), start, longest[where], self._most_kinks
            )
        may_go_on = self.problem.loses_sales[items] | (self.problem.net_rate[items] != 0)
        closed = shortest > boxes.vanishing[at], (longest < boxes.endless[at]) | may_go_on
        for side, cycle, matters in zip(sides[1:], (shortest, longest), closed, strict=True):
            where = matters.nonzero()[0]
            if len(where):
                side[where] = self._across(at[where], cycle[where])

        def ray(lines: Ints, x: Floats) -> Choice:
            share, low = _share(x), shortest[lines]
            high = np.maximum(np.minimum(longest[lines], latest[lines] / share), low)
            return self._along_ray(at[lines], share, low, high, _NESTED_KINKS)

        corners = np.column_stack(
            [np.where(side.merit < WALL, side.stockout / side.cycle, np.nan) for side in sides]
        )
        nodes = share_points(self.problem, items, np.minimum(latest / shortest, 1.0), corners)
        best = search_merits(lambda lines, x: ray(lines, x).merit, nodes, _SEARCHES_AT_ONCE)
        choice = ray(np.arange(len(at)), best.x)
        for side in sides:
            better = side.merit <= choice.merit + 1e-14 * np.abs(choice.merit)
            choice[better] = side[better]
        return choice

    def _has_marginal_rule(self) -> Flags:
        problem, boxes, items = self.problem, self.boxes, self.boxes.item
        applies = (boxes.break_charge <= 0) & (problem.per_unit_ordered[items] <= 0)
        if not self.supply.free_price:
            return applies & (
                (boxes.least_quantity < boxes.most_quantity) | (boxes.shortest == boxes.longest)
            )
        unlimited = (boxes.least_quantity <= 0) & np.isinf(boxes.most_quantity) & np.isinf(boxes.max_stock)
        return applies & unlimited & ~problem.loses_sales[items] & np.equal(problem.net_rate[items], 0)

    def _marginal_stockout(self, at: Ints) -> Choice:
        cycle = self.boxes.longest[at]
        choice = Choice(best_stockout(self.supply, self.boxes, at, cycle), cycle, np.zeros(len(at)))
        return choice.but(merit=self._merit(at, choice)) if self.supply.limits_size else choice

    def _marginal_cycle(self, at: Ints) -> Choice:
        boxes = self.boxes

        def table(lines: Ints, cycle: Floats) -> Floats:
            stockout = best_stockout(self.supply, boxes, at[lines], cycle)
            return self.supply.table(boxes, at[lines], stockout, cycle)[:1]

        cycle, _ = self._along(
            at, table, boxes.typical_cycle[at], boxes.shortest[at], boxes.longest[at], self._most_kinks
        )
        choice = Choice(best_stockout(self.supply, boxes, at, cycle), cycle, np.zeros(len(at)))
        return choice.but(merit=self._merit(at, choice))

    def _along_ridge(self, at: Ints) -> Choice:
        """With a plain backlog, the best wait for each t1 is the cost of stocking over the shortage cost."""
        supply, boxes, items = self.supply, self.boxes, self.boxes.item[at]
        assert isinstance(supply, Purchase)

        def cycle_for(lines: Ints | slice, stockout: Floats, keeping: Floats) -> Floats:
            stocking = cost_of_stocking(supply, boxes, at[lines], stockout, keeping)
            return stockout + stocking / self.problem.shortage_cost[items[lines]]

        def table(lines: Ints, stockout: Floats) -> Floats:
            stock = supply.cycles.stock_phase(items[lines], stockout, stockout)
            ledger, _ = supply.run(boxes, at[lines], stockout, cycle_for(lines, stockout, stock[5]), stock)
            return supply.value(boxes, at[lines], ledger)[None]

        typical = boxes.typical_cycle[at]
        earliest, latest = typical * 1e-9, np.minimum(boxes.longest[at], self.problem.end_of_life[items])
        stockout, _ = self._along(at, table, typical, earliest, latest, 0)
        cycle = cycle_for(slice(None), stockout, supply.cycles.keeping(items, stockout))
        choice = Choice(stockout, cycle, np.zeros(len(at)))
        inside = (stockout > earliest) & (stockout < boxes.latest_stockout[at])
        inside &= (cycle > boxes.shortest[at]) & (cycle < boxes.longest[at])
        return choice.but(
            merit=np.where(inside, self._merit(at, choice) if supply.limits_size else 0.0, np.inf)
        )


def _share(x: Floats) -> Floats:
    return np.where(x > NO_STOCK, np.exp(x), 0.0)


def _snapped_down(time: Floats, limit: Floats) -> Floats:
    """At most `limit`, and exactly that where only rounding keeps the two apart."""
    return np.where(time < limit * (1 - 1e-14), time, limit)
