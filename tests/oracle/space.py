"""All policies as points in a box, whose axes are the cycle, the share of it with stock, and the price."""

import math

import numpy as np

from tests.oracle.problem import Policy
from tests.oracle.rules import is_multiple

SHARES = (0, 1e-6, 1e-4, 0.003, 0.02, 0.08, 0.2, 0.35, 0.5, 0.62, 0.73, 0.82, 0.9, 0.96, 1)
HIGHEST_MARKUP = 1000
"""Under an elasticity, prices are tried up to this many times the reference price."""


class Space:
    """A position counts grid steps along each axis, and may fall between them."""

    def __init__(self, problem, shortest, longest):
        self.problem = problem
        self.axes = [self._cycles(shortest, longest), self._shares(), self._prices()]
        self.top = np.array([len(axis) - 1 for axis in self.axes])
        self.smooth_axes = [
            axis for axis in range(3) if self.top[axis] and not (axis == 0 and problem.cycle_is_tied)
        ]

    def _cycles(self, shortest, longest):
        problem = self.problem
        if problem.cycle_length:
            return np.array([problem.cycle_length])
        longest = min(longest, problem.longest_cycle)
        shortest = min(shortest, longest)
        count = 50 if problem.price_is_free and problem.allows_shortages else 150
        marks = [
            t for t in (*problem.kinks, problem.keeps, *self._first_on_calendar()) if shortest < t < longest
        ]
        return np.unique(self._on_calendar(np.append(np.geomspace(shortest, longest, count), marks)))

    def _first_on_calendar(self):
        """With packs, cost jumps from one allowed cycle to the next, so none of these may be skipped."""
        problem, counts = self.problem, np.arange(1, 65)
        if not (problem.order_multiple and problem.cycle_is_tied):
            return ()
        return problem.horizon / counts if problem.horizon else problem.cycle_multiple * counts

    def _on_calendar(self, cycles):
        step, horizon = self.problem.cycle_multiple, self.problem.horizon
        if step and horizon:
            allowed = step * np.arange(1, max(round(horizon / step), 1) + 1)
            allowed = np.append(allowed[is_multiple(horizon / allowed, 1)], horizon)
            return allowed[np.abs(cycles[:, None] - allowed).argmin(axis=1)]
        if step:
            return step * np.maximum(np.round(cycles / step), 1)
        if horizon:
            return horizon / np.maximum(np.round(horizon / cycles), 1)
        return cycles

    def _shares(self):
        if not self.problem.allows_shortages:
            return np.array([1.0])
        return np.union1d(SHARES, np.linspace(0, 1, 101)) if self.problem.cycle_length else np.array(SHARES)

    def _prices(self):
        problem, demand = self.problem, self.problem.demand
        if not problem.price_is_free:
            return np.array([float(problem.price)])
        if demand.get("price_elasticity"):
            highest = problem.max_price or HIGHEST_MARKUP * demand["reference_price"]
            return np.geomspace(
                problem.min_price or min(demand["reference_price"], highest) / 30, highest, 24
            )
        cycle, slope = problem.cycle_length or 1e-9, demand["price_slope"]
        prices = np.linspace(0, problem.pattern.lowest(cycle) / slope, 14)
        if problem.per_unit_ordered:
            # The order's own pull keeps demand alive at prices that would otherwise end it.
            typical = problem.pattern.total(1, 1) / slope
            prices = np.append(prices, typical * np.geomspace(0.01, HIGHEST_MARKUP, 14))
        return np.unique(np.clip(prices, problem.min_price, problem.max_price or math.inf))

    def policies(self, positions):
        """The policies, with no quantity yet, at positions of shape (3, n)."""
        cycle, share, price = (
            np.interp(position, np.arange(len(axis)), axis)
            for position, axis in zip(positions, self.axes, strict=True)
        )
        if not self.problem.cycle_length:
            cycle = self._on_calendar(cycle)
        return Policy(cycle, share * np.minimum(cycle, self.problem.keeps), price, None)

    def position_of(self, policy):
        values = (policy.cycle, policy.stockout / min(policy.cycle, self.problem.keeps), policy.price)
        return np.array(
            [
                np.interp(value, axis, np.arange(len(axis)))
                for value, axis in zip(values, self.axes, strict=True)
            ]
        )

    def whole_grid(self):
        return np.array(np.meshgrid(*(np.arange(top + 1.0) for top in self.top), indexing="ij"))

    def grid_around(self, centre, radius):
        offsets = np.linspace(-radius, radius, 5 if self.top.all() else 9)
        ticks = (np.unique(np.clip(at + offsets, 0, top)) for at, top in zip(centre, self.top, strict=True))
        return np.array(np.meshgrid(*ticks, indexing="ij"))
