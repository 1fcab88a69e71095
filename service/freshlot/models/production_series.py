"""Equations 3.12 to 3.15 of Begum and Devendra, in the paper's symbols.

x, y and z are the stop, stock-out and restart times, and m is 1/n.
"""

from dataclasses import dataclass

import numpy as np

from freshlot.engine.arrays import Columns, Floats, Ints, in_blocks
from freshlot.engine.numerics.roots import find_roots

_STOPS = np.concatenate([[0.0], np.geomspace(1e-4, 1 / 64, 8)[:-1], np.linspace(1 / 64, 1, 64)])
_STOCKOUTS = np.linspace(0, 1, 9)
_ITEMS_AT_ONCE = 256


@dataclass
class Series(Columns):
    a: Floats
    c: Floats
    k: Floats
    T: Floats
    r: Floats
    n: Floats
    A: Floats
    C: Floats
    h: Floats
    pi: Floats

    def schedule(self) -> Floats:
        """x, y and z at the root with the smallest x, or NaN."""
        return in_blocks(lambda at: self[at]._schedule(), _ITEMS_AT_ONCE, np.arange(len(self)))

    def cost_rate(self, x: Floats, y: Floats, z: Floats) -> Floats:
        a, c, k, T, r, n = self.a, self.c, self.k, self.T, self.r, self.n
        m, v = 1 / n, y / a
        tail = (
            1 / (1 + n)
            + v / (2 * (1 + 2 * n))
            + (1 + 2 * c) * v**2 * (1 / (6 + 18 * n) + (1 + 3 * c) * v / (24 + 96 * n))
        )
        held = self._g(x, y, integrated=True) + self._sold_by(y) * y * tail
        growing = (n * z * self._sold_by(z) - (n + 1) * z * self._sold_by(y) + y * self._sold_by(y)) / (n + 1)
        clearing = k / 2 * (T - z) ** 2 - r / (n + 1) * (T - (n + 1) * z + n * z * (z / T) ** m)
        return (self.A + self.C * k * (x + T - z) + self.h * held + self.pi * (growing + clearing)) / T

    def _sold_by(self, time: Floats) -> Floats:
        return self.r * (time / self.T) ** (1 / self.n)

    def _g(self, x: Floats, y: Floats, *, integrated: bool = False) -> Floats:
        """G(x, y) of equation 3.13, or its integral over x from 0."""
        a, c, n = self.a, self.c, self.n
        u, v, at_x, at_y = x / a, y / a, self._sold_by(x), self._sold_by(y)
        terms: list[tuple[float | Floats, Floats]] = [
            (
                0,
                -at_y
                * (1 + v / (1 + n) + (1 + c) * v**2 * (1 / (2 + 4 * n) + (1 + 2 * c) * v / (6 + 18 * n))),
            ),
            (1, self.k * x + at_y * u * (1 + v / (1 + n) + (1 + c) * v**2 / (2 + 4 * n))),
            (2, -self.k * x * u / 2 - at_y * (1 - c) * u**2 / 2 * (1 + v / (1 + n))),
            (3, (1 - 2 * c) * u**2 / 6 * (self.k * x + at_y * (1 - c) * u)),
            (4, -self.k * x * u**3 * (2 * c - 1) * (3 * c - 1) / 24),
            (2 + 1 / n, -at_x * c * u**2 / 2),
            (3 + 1 / n, -at_x * c * (2 * c * (1 + n) - 3 * n) * u**3 / (6 + 6 * n)),
        ]
        total: Floats = np.sum(
            [term * x / (power + 1) if integrated else term for power, term in terms], axis=0
        )
        return total

    def _restart(self, y: Floats) -> Floats:
        """Equation 3.15, solved for z."""
        return np.where(self.pi > 0, self.T + self.C / self.pi - (self.r - self._sold_by(y)) / self.k, self.T)

    def _equation_3_14(self, x: Floats, y: Floats) -> Floats:
        """Its first form, divided by y^(m − 1)."""
        c, u, v = self.c, x / self.a, y / self.a
        bracket = (
            (1 + 2 * c) * y * v**2 / 6 * (1 + (3 * c + 1) * v / 4)
            + y * (1 + v / 2)
            - (1 + c) * (1 + 2 * c) * v**3 * x / 6
            - (1 + c) * v**2 * x / 2 * (1 - u / 2)
            + y * u**2 / 2 * (1 - (1 - c) * u / 3)
            - (1 - c) * x * u**2 / 6 * (1 - (1 - 2 * c) * u / 4)
            - x * (1 - u / 2)
            - v * x
        )
        return self.h * bracket + self.pi * (y - self._restart(y))

    def _stockout(self, x: Floats) -> Floats:
        """The first y at which equation 3.14 turns positive, looking as far as 2T; T without shortages."""
        y = np.where(self.pi > 0, np.nan, self.T)
        times = 2 * self.T * _STOCKOUTS[:, None]
        values = self._equation_3_14(x, times)
        rises = (values[:-1] <= 0) & (values[1:] > 0) & (self.pi > 0)
        at = np.flatnonzero(rises.any(axis=0))
        cell, some = rises.argmax(axis=0)[at], self[at]

        def equation(which: Ints, time: Floats) -> Floats:
            return some[which]._equation_3_14(x[at[which]], time)

        y[at] = find_roots(
            equation, times[cell, at], times[cell + 1, at], values[cell, at], values[cell + 1, at]
        )
        return y

    def _equation_3_13(self, x: Floats) -> Floats:
        return self.C * self.k + self.h * self._g(x, self._stockout(x))

    def _schedule(self) -> Floats:
        count = len(self)
        stops = self.T * _STOPS[:, None]
        values = (
            self[np.tile(np.arange(count), len(_STOPS))]._equation_3_13(stops.ravel()).reshape(stops.shape)
        )
        changes = np.sign(values[:-1]) * np.sign(values[1:]) <= 0
        changes[0] &= values[0] != 0
        at = np.flatnonzero(changes.any(axis=0))
        cell, some = changes.argmax(axis=0)[at], self[at]
        sign = -np.sign(values[cell, at])

        def equation(which: Ints, x: Floats) -> Floats:
            return sign[which] * some[which]._equation_3_13(x)

        x = np.full(count, np.nan)
        ends = stops[cell, at], stops[cell + 1, at], sign * values[cell, at], sign * values[cell + 1, at]
        x[at] = find_roots(equation, *ends)
        y = self._stockout(x)
        # A sign change across a jump from one branch of y to another is no root.
        x[~(np.abs(self._equation_3_13(x)) <= 1e-7 * (self.C * self.k + self.h * (self.k * x + self.r)))] = (
            np.nan
        )
        return np.array([x, y, self._restart(y)])
