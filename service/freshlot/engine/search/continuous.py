"""The best cycle, stock-out time and price in each box, by nested searches along lines.

With shortages and a free cycle, the outer search moves the share t1/T and the inner one T. Along such
a ray the order only grows, so even an order that is held fixed is met at one point. Where first-order
conditions give t1 directly they are tried first, and stand if their answer keeps the limits.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from freshlot.engine.arrays import Flags, Floats, Ints, rounded, snapped
from freshlot.engine.costing.purchase import Purchase
from freshlot.engine.costing.supply import Boxes, Choice, Supply
from freshlot.engine.numerics.line import merit_of, search_lines, search_merits
from freshlot.engine.numerics.polish import WALL
from freshlot.engine.search.price import best_price
from freshlot.engine.search.scan import (
    ALL_KINKS,
    NESTED_KINKS,
    NO_STOCK,
    SEARCHES_AT_ONCE,
    at_most,
    best_time,
    nearest_kinks,
    share_points,
    stockout_points,
    time_line,
)
from freshlot.engine.search.shortcuts import Shortcuts

_DIGITS = 13
_SAME = 1e-11


class Optima(NamedTuple):
    priced: Boxes
    """The boxes, with the price fixed where the supply does not set it."""
    stockout: Floats
    cycle: Floats
    one_basin: Flags
    """Whether policies only get worse with their distance from the optimum."""


def best_in_boxes(supply: Supply, boxes: Boxes) -> Optima:
    searches_price = supply.free_price and not supply.sets_price
    if searches_price:
        price = best_price(
            supply, boxes, lambda priced: _Search(supply, priced, NESTED_KINKS).best(costed=True).merit
        )
        boxes = boxes.but(lowest_price=price)
    search = _Search(supply, boxes, ALL_KINKS)
    choice = search.best()
    # Logarithms leave a few digits of dust on a time that should be 7 or the shelf life.
    step = nearest_kinks(supply.problem.demand_kinks[boxes.item], choice.cycle, 1).T
    cycle = snapped(
        rounded(choice.cycle, _DIGITS), _SAME, *step, boxes.latest_stockout, boxes.shortest, boxes.longest
    )
    stockout = np.minimum(
        snapped(rounded(choice.stockout, _DIGITS), _SAME, boxes.latest_stockout, cycle), cycle
    )
    # With steady demand and one decision the cost is smooth, so a scan that shows one basin is believed.
    seen = (
        (search.basins == 1)
        & supply.problem.steady[boxes.item]
        & (not supply.shortages and not searches_price)
    )
    return Optima(boxes, stockout, cycle, seen | supply.problem.single_basin[boxes.item])


class _Search:
    """Methods take `at`, positions among the boxes, and choose one cycle for each."""

    def __init__(self, supply: Supply, boxes: Boxes, most_kinks: int) -> None:
        self.supply, self.problem, self.boxes, self._most_kinks = supply, supply.problem, boxes, most_kinks
        self.basins = np.zeros(len(boxes), dtype=np.intp)
        """How many basins the last ray in each box showed."""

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
            shortcuts = Shortcuts(self.supply, boxes)
            for method, valid in shortcuts.offers():
                settle(method, valid, sure=False)
            self.boxes = shortcuts.narrowed
        settle(lambda at: self._across(at, boxes.longest[at]), fixed)
        settle(self._across_rays, ~fixed)
        return choice

    def _merit(self, at: Ints, choice: Choice) -> Floats:
        return merit_of(self.supply.table(self.boxes, at, choice.stockout, choice.cycle))

    def _along_ray(
        self, at: Ints, share: Floats, shortest: Floats, longest: Floats, most_kinks: int
    ) -> Choice:
        """T moves, and t1 is its `share` as far as stock keeps."""
        latest = self.boxes.latest_stockout[at]

        def table(lines: Ints, cycle: Floats) -> Floats:
            return self.supply.table(
                self.boxes, at[lines], np.minimum(share[lines] * cycle, latest[lines]), cycle
            )

        cycle, merit, self.basins[at] = best_time(
            self.problem, self.boxes, at, table, shortest, longest, most_kinks
        )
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
        # Straight at first, where cost is nearly a parabola in t1, and logarithmic in a very long cycle.
        scale = np.maximum(np.minimum(span, self.boxes.typical_cycle[at]), 1e-300)

        def time_at(lines: Ints | slice, x: Floats) -> Floats:
            return at_most(earliest[lines] + scale[lines] * np.sinh(x), latest[lines])

        def table(lines: Ints, x: Floats) -> Floats:
            return self.supply.table(self.boxes, at[lines], time_at(lines, x), cycle[lines])

        times = stockout_points(self.problem, self.boxes, at, cycle, earliest, latest, self._most_kinks)
        best = search_lines(table, np.arcsinh((times - earliest[:, None]) / scale[:, None]), origin=0.0)
        return Choice(time_at(slice(None), best.x), cycle, best.merit)

    def _across_cycles(self, at: Ints) -> Choice:
        """T moves, and t1 is the best for each."""
        shortest, longest = self.boxes.shortest[at], self.boxes.longest[at]
        nodes, time_at = time_line(
            self.problem, self.boxes, at, shortest, longest, NESTED_KINKS, pins_cycle=False
        )
        best = search_merits(
            lambda lines, x: self._across(at[lines], time_at(lines, x)).merit, nodes, SEARCHES_AT_ONCE
        )
        return self._across(at, time_at(slice(None), best.x))

    def _across_rays(self, at: Ints) -> Choice:
        boxes, items = self.boxes, self.boxes.item[at]
        shortest, longest, latest = boxes.shortest[at], boxes.longest[at], boxes.latest_stockout[at]

        # The box's sides come first: their best points are the corners that the outer search must not miss.
        sides = [Choice(*np.full((3, len(at)), np.inf)) for _ in range(4)]
        where = (latest < longest).nonzero()[0]
        if len(where):
            start = np.maximum(shortest, latest)[where]
            sides[0][where] = self._along_ray(
                at[where], np.ones(len(where)), start, longest[where], self._most_kinks
            )
        may_go_on = self.problem.can_run_short_for_ever[items]
        closed = shortest > boxes.vanishing[at], (longest < boxes.endless[at]) | may_go_on
        for side, cycle, matters in zip(sides[1:3], (shortest, longest), closed, strict=True):
            where = matters.nonzero()[0]
            if len(where):
                side[where] = self._across(at[where], cycle[where])

        # Rays cut across a table's steps, and can overlook one where a limit holds t1 back.
        held_back = np.isfinite(np.minimum(boxes.max_stock, boxes.most_quantity)[at]) | (
            boxes.least_quantity[at] > 0
        )
        stepped = held_back & (np.isfinite(self.problem.demand_kinks[items]).sum(axis=1) > 1)
        if stepped.any():
            sides[3][stepped] = self._across_cycles(at[stepped])

        def ray(lines: Ints, x: Floats) -> Choice:
            share, low = _share(x), shortest[lines]
            high = np.maximum(np.minimum(longest[lines], latest[lines] / share), low)
            return self._along_ray(at[lines], share, low, high, NESTED_KINKS)

        corners = np.column_stack(
            [np.where(side.merit < WALL, side.stockout / side.cycle, np.nan) for side in sides]
        )
        nodes = share_points(self.problem, items, np.minimum(latest / shortest, 1.0), corners)
        best = search_merits(lambda lines, x: ray(lines, x).merit, nodes, SEARCHES_AT_ONCE)
        choice = ray(np.arange(len(at)), best.x)
        # A search's own merit is an estimate, a shade too good beside a kink.
        choice.merit = self._merit(at, choice)
        for side in sides:
            better = side.merit <= choice.merit + 1e-14 * np.abs(choice.merit)
            choice[better] = side[better]
        return choice


def _share(x: Floats) -> Floats:
    return np.where(x > NO_STOCK, np.exp(x), 0.0)
