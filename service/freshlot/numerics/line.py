"""A line to be searched: one variable x, an objective to minimise, and constraints."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Final

from freshlot.numerics.floats import INFINITY, clamp, exp, log

FEASIBILITY_TOLERANCE: Final = 1e-11

Violations = tuple[float, float, float, float]
"""By what share a point breaks each of four constraints. Below 0, it keeps that one with room to spare.

They are kept apart because the feasible stretch between two of them can be as narrow as one point.
The first two may be broken anywhere on the line.
"""

CONSTRAINTS: Final = 4
IMPOSSIBLE: Final = 0
OVERFULL: Final = 1
TOO_MUCH: Final = 2
"""The constraint that is broken more as x rises, or as x falls on a line that `is_reversed`."""
TOO_LITTLE: Final = 3
"""The one that is broken more the other way."""
ANY: Final = 4
"""Whichever is broken most."""


def worst(violations: Violations) -> float:
    return max(max(violations[0], violations[1]), max(violations[2], violations[3]))


class Point:
    """One value of x, evaluated. `detail` is whatever the line's owner wants back."""

    def __init__(self, objective: float, violations: Violations, detail: Any = None) -> None:
        self.x = 0.0
        self.position = 0.0
        self.violations = violations
        self.detail = detail
        self.is_feasible = worst(violations) <= FEASIBILITY_TOLERANCE
        self.objective = objective if self.is_feasible and abs(objective) < INFINITY else INFINITY
        """Infinite where the point is infeasible, or its arithmetic overflowed."""

        self.objective_if_allowed = -INFINITY
        """The objective with no regard to constraints, if it goes on smoothly past them.

        Where it rises across a boundary, `minimise` need not locate that boundary.
        """
        self.bound_beyond = -INFINITY
        """No higher x has a lower objective than this. A scan stops once that is above its best."""

    def violation(self, constraint: int) -> float:
        first, second, too_much, too_little = self.violations
        if constraint < TOO_MUCH:
            return second if constraint else first
        if constraint == ANY:
            return worst(self.violations)
        return too_much if constraint == TOO_MUCH else too_little

    def breaks(self, constraint: int) -> bool:
        return self.violation(constraint) > FEASIBILITY_TOLERANCE


class Line(ABC):
    """x runs from `low` to `high`.

    Searches move by position = log((x + offset)/scale), so they work alike in hours or years. `scale`
    is a typical x. An `offset` lets x reach 0: the line is linear below it, and logarithmic above.
    """

    def __init__(self, low: float, high: float, scale: float, offset: float) -> None:
        self.low, self.high, self.scale, self.offset = low, high, scale, offset
        self.is_reversed = False
        """Whether a higher x makes for less, so that `TOO_MUCH` lies toward `low`."""
        self.is_constrained = True

    @abstractmethod
    def evaluate(self, x: float) -> Point: ...

    def at(self, x: float) -> Point:
        point = self.evaluate(x)
        point.x, point.position = x, log((x + self.offset) / self.scale)
        return point

    def at_position(self, position: float) -> Point:
        x = self.scale * exp(position) - self.offset
        if not self.low < x < self.high:
            return self.at(clamp(x, self.low, self.high))
        point = self.evaluate(x)
        point.x, point.position = x, position
        return point


class FunctionLine(Line):
    """A line given by plain functions. `high` must be above 0."""

    def __init__(
        self,
        objective: Callable[[float], float],
        low: float,
        high: float,
        violations: Callable[[float], Violations] | None = None,
    ) -> None:
        super().__init__(low, high, high, high)
        self.is_constrained = violations is not None
        self._objective, self._violations = objective, violations

    def evaluate(self, x: float) -> Point:
        if self._violations is None:
            return Point(self._objective(x), (-INFINITY, -INFINITY, -INFINITY, -INFINITY))
        return Point(self._objective(x), self._violations(x))
