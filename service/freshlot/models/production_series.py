"""Equations 3.12 to 3.15 of Begum and Devendra, in the paper's symbols.

x, y and z are the stop, stock-out and restart times, and m is 1/n.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Final

from freshlot.numerics.floats import exp, log
from freshlot.numerics.roots import find_root

# Shares of the cycle at which to look for a change of sign.
_STOPS: Final = [0.0, *[1e-4 * 2.06**step for step in range(7)], *[step / 64 for step in range(1, 65)]]
_STOCKOUTS: Final = [step / 4 for step in range(9)]


@dataclass
class Series:
    a: float
    c: float
    k: float
    T: float
    r: float
    n: float
    A: float
    C: float
    h: float
    pi: float

    def schedule(self) -> tuple[float, float, float] | None:
        """x, y and z at the root with the smallest x, if they are in order."""
        x = _first_root(self._equation_3_13, [share * self.T for share in _STOPS], must_rise=False)
        if x is None:
            return None
        y = self._stockout(x)
        z = self._restart(y)
        # A change of sign across a jump from one branch of y to another is no root.
        is_root = abs(self._equation_3_13(x)) <= 1e-7 * (self.C * self.k + self.h * (self.k * x + self.r))
        return (x, y, z) if is_root and x <= y <= z <= self.T else None

    def cost_rate(self, x: float, y: float, z: float) -> float:
        a, c, k, T, r, n = self.a, self.c, self.k, self.T, self.r, self.n
        m, v = 1 / n, y / a
        tail = (
            1 / (1 + n)
            + v / (2 * (1 + 2 * n))
            + (1 + 2 * c) * v**2 * (1 / (6 + 18 * n) + (1 + 3 * c) * v / (24 + 96 * n))
        )
        held = self._g(x, y, integrated=True) + self._sold_by(y) * y * tail
        growing = (n * z * self._sold_by(z) - (n + 1) * z * self._sold_by(y) + y * self._sold_by(y)) / (n + 1)
        clearing = k / 2 * (T - z) ** 2 - r / (n + 1) * (T - (n + 1) * z + n * z * exp(m * log(z / T)))
        return (self.A + self.C * k * (x + T - z) + self.h * held + self.pi * (growing + clearing)) / T

    def _sold_by(self, time: float) -> float:
        return self.r * exp(log(time / self.T) / self.n)

    def _g(self, x: float, y: float, *, integrated: bool = False) -> float:
        """G(x, y) of equation 3.13, or its integral over x from 0."""
        a, c, n = self.a, self.c, self.n
        u, v, at_x, at_y = x / a, y / a, self._sold_by(x), self._sold_by(y)
        terms: list[tuple[float, float]] = [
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
        return sum(term * x / (power + 1) if integrated else term for power, term in terms)

    def _restart(self, y: float) -> float:
        """Equation 3.15, solved for z."""
        return self.T + self.C / self.pi - (self.r - self._sold_by(y)) / self.k if self.pi else self.T

    def _equation_3_14(self, x: float, y: float) -> float:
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

    def _stockout(self, x: float) -> float:
        """The first y at which equation 3.14 turns positive, looking as far as 2T. NaN if there is none."""
        if not self.pi:
            return self.T
        times = [share * self.T for share in _STOCKOUTS]
        y = _first_root(lambda y: self._equation_3_14(x, y), times, must_rise=True)
        return math.nan if y is None else y

    def _equation_3_13(self, x: float) -> float:
        return self.C * self.k + self.h * self._g(x, self._stockout(x))


def _first_root(function: Callable[[float], float], times: list[float], *, must_rise: bool) -> float | None:
    earlier = times[0], function(times[0])
    for time in times[1:]:
        later = time, function(time)
        if earlier[1] <= 0 < later[1] and (must_rise or earlier[1] < 0):
            return find_root(function, earlier, later, 0.0, 1e-15 * time)
        if later[1] <= 0 < earlier[1] and not must_rise:
            return find_root(function, later, earlier, 0.0, 1e-15 * time)
        earlier = later
    return None
