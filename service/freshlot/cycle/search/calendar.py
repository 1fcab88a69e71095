"""The cycle lengths that `cycle_multiple` and `horizon` leave."""

import math
from typing import Final

from freshlot.cycle.item import Rules
from freshlot.numerics.floats import INFINITY, is_close, rounded
from freshlot.numerics.multiples import (
    WHOLE,
    is_whole,
    multiple_above,
    multiple_below,
    whole_above,
    whole_below,
)
from freshlot.numerics.ordered import count_at_most, first_above

WHOLE_CYCLES: Final = 1e-9
"""A given cycle this close to an allowed one is allowed: nobody can write a third of a year exactly."""

_NEXT: Final = 1e-10
_MOST_DELIVERIES: Final = 1e10
"""Listing the divisors of a larger count would take too long."""


class Calendar:
    def __init__(self, rules: Rules) -> None:
        self._step = rules.cycle_multiple
        self._horizon = None if rules.fractional_orders else rules.horizon
        self._shared: list[float] | None = None
        """With both rules, every allowed length."""
        if self._step is not None and self._horizon is not None:
            self._shared = _divisors(self._horizon, self._step)
        self.ties_the_cycle = not (
            self._step is None and self._horizon is None and rules.cycle_length is None
        )
        """Whether the cycle is fixed or moves only in steps, so that it cannot stretch to fit a pack."""

    def at_most(self, length: float) -> float:
        """The longest allowed cycle that is at most `length`, or 0."""
        if self._shared is not None:
            count = count_at_most(self._shared, length * (1 + WHOLE))
            return self._shared[count - 1] if count else 0.0
        if self._horizon is not None:
            return self._horizon / max(whole_above(self._horizon / length), 1.0) if length > 0 else 0.0
        return multiple_below(length, self._step)

    def at_least(self, length: float) -> float:
        """The shortest allowed cycle that is at least `length`, or infinity."""
        if self._shared is not None:
            return first_above(self._shared, length * (1 - WHOLE))
        if self._horizon is not None and length > 0:
            orders = whole_below(self._horizon / length)
            return self._horizon / orders if orders else INFINITY
        return multiple_above(length, self._step) or self._step or 0.0

    def before(self, length: float) -> float:
        return self.at_most(length * (1 - _NEXT))

    def after(self, length: float) -> float:
        return self.at_least(length * (1 + _NEXT))

    def nearest(self, length: float) -> float | None:
        """The allowed cycle that only rounding keeps from `length`, if there is one."""
        allowed = self.at_most(length * (1 + _NEXT / 2)) if self._step or self._horizon else length
        return allowed if is_close(length, allowed, _NEXT) else None

    def allows_fixed(self, length: float) -> bool:
        fits_step = self._step is None or _goes_into(self._step, length)
        return fits_step and (self._horizon is None or _goes_into(length, self._horizon))


def _goes_into(part: float, whole: float) -> bool:
    return whole / part > 0.5 and is_whole(whole / part, WHOLE_CYCLES)


def _divisors(horizon: float, step: float) -> list[float]:
    if not (_goes_into(step, horizon) and horizon / step <= _MOST_DELIVERIES):
        return []
    deliveries = round(horizon / step)
    small = [count for count in range(1, math.isqrt(deliveries) + 1) if deliveries % count == 0]
    counts = sorted({*small, *[deliveries // count for count in small]})
    return [rounded(count * step, 15) for count in counts]
