"""The stock equation I′ = production − demand − hazard·I, run forward by an adaptive ODE solver."""

import math
from itertools import pairwise

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, minimize_scalar

STATES = ("stock", "demand", "spoiled", "lost", "pv_demand", "pv_spoiled", "pv_lost", "held", "waited")
GRADING = 12
"""Time runs as s**GRADING where a hazard or a demand rate may start out infinite."""


class Trajectory:
    """Stock and its running totals from `start` to `end`, with production on during `producing`.

    In a `shortage` only the customers who wait draw on stock. With `backlogs`, stock below zero does not
    decay; without, the equation stays linear, so that solutions can be added.
    """

    def __init__(self, problem, policy, start, end, stock, producing=(0, 0), shortage=False, backlogs=False):
        self.problem, self.policy = problem, policy
        self.shortage, self.backlogs = shortage, backlogs
        self.factor, self.shift = problem.response(policy.price, policy.quantity)
        cuts = (t for t in (*problem.kinks, *producing) if start < t < end)
        self.edges = sorted({start, end, *cuts})
        self.pieces = []
        state = np.array([stock] + [0.0] * (len(STATES) - 1))
        for left, right in pairwise(self.edges):
            supply = problem.production_rate if producing[0] <= left < producing[1] else 0
            state = self._cross(left, right, supply, state)
        self.final = dict(zip(STATES, state, strict=True))

    def _cross(self, left, right, supply, state):
        if not np.isfinite(state).all():
            raise ArithmeticError("No finite stock lasts this long.")
        problem, cycle, width = self.problem, self.policy.cycle, right - left
        hazard, rate, rho = problem.law.hazard, problem.pattern.rate, problem.rho
        first_age = left - problem.fresh_period
        grading = GRADING if left in (0, problem.fresh_period) else 1

        def slopes(s, state):
            # Stay inside the piece, since rates jump at its end.
            elapsed = width * min(s**grading, 1 - 1e-12)
            if grading > 1 and elapsed < 1e-200:
                return np.zeros(len(STATES))
            t, age, stock = left + elapsed, first_age + elapsed, state[0]
            demand = self.factor * rate(t, cycle) + self.shift
            lost = demand * (1 - problem.waiting_share(cycle - t)) if self.shortage else 0
            on_hand = max(stock, 0) if self.backlogs else stock
            spoiling = hazard(age) * on_hand if age > 0 and not self.shortage else 0
            discount = math.exp(-rho * t)
            plain = (supply - demand + lost - spoiling, demand, spoiling, lost)
            valued = (demand, spoiling, lost, on_hand, on_hand - stock)
            pace = width * grading * s ** (grading - 1)
            return np.array([*plain, *[discount * flow for flow in valued]]) * pace

        asked = self.factor * problem.pattern.total(right, cycle) + abs(self.shift) * right
        floor = 1e-14 * max(asked, 1e-30) * np.array([1] * (len(STATES) - 2) + [right] * 2)
        solved = solve_ivp(
            slopes, (0, 1), state, "DOP853", dense_output=True, rtol=1e-11, atol=floor, first_step=0.1
        )
        if not solved.success:
            raise ArithmeticError(solved.message)
        self.pieces.append((left, width, grading, solved.sol))
        return solved.y[:, -1]

    def at(self, t, state="stock"):
        if not self.pieces:
            return self.final[state]
        number = np.clip(np.searchsorted(self.edges, t) - 1, 0, len(self.pieces) - 1)
        left, width, grading, solution = self.pieces[number]
        return solution(np.clip((t - left) / width, 0, 1) ** (1 / grading))[STATES.index(state)]

    def _samples(self):
        for left, width, grading, solution in self.pieces:
            s = np.linspace(0, 1, 40 * grading + 1)
            yield left + width * s**grading, solution(s)[0]

    def highest(self, height=lambda t, stock: stock):
        """The greatest height along the way."""
        best = height(self.edges[-1], self.final["stock"])
        for times, stocks in self._samples():
            heights = height(times, stocks)
            top = int(np.argmax(heights))
            low, high = times[max(top - 1, 0)], times[min(top + 1, len(times) - 1)]
            best = max(best, heights[top])
            if self.problem.production_rate:
                found = minimize_scalar(
                    lambda t: -height(t, self.at(t)),
                    bounds=(low, high),
                    method="bounded",
                    options={"xatol": 1e-4 * (high - low)},
                )
                best = max(best, -found.fun)
        return best

    def demand_while_short(self):
        cuts = list(self.edges)
        for times, stocks in self._samples():
            for i in np.flatnonzero(stocks[:-1] * stocks[1:] < 0):
                if self.at(times[i]) * self.at(times[i + 1]) < 0:
                    cuts.append(brentq(self.at, times[i], times[i + 1], xtol=1e-12 * times[i + 1]))
        return sum(
            self.at(right, "demand") - self.at(left, "demand")
            for left, right in pairwise(sorted(cuts))
            if self.at((left + right) / 2) < -1e-10 * self.at(right, "demand")
        )
