"""Multiples of a step, as a person reads them: 0.1 divides 0.3."""

import math
from typing import Final

from freshlot.numerics.floats import is_close, rounded

WHOLE: Final = 1e-12
"""A count this close to a whole number is one."""

_ALWAYS_WHOLE: Final = 1e15


def is_whole(count: float, tolerance: float) -> bool:
    return not count < _ALWAYS_WHOLE or is_close(count, float(math.floor(count + 0.5)), tolerance)


def whole_below(count: float) -> float:
    if not count < _ALWAYS_WHOLE:
        return count
    return float(math.floor(count + 0.5 if is_whole(count, WHOLE) else count))


def whole_above(count: float) -> float:
    return whole_below(count) + (0 if is_whole(count, WHOLE) else 1)


def multiple_below(value: float, step: float | None) -> float:
    """The largest multiple of `step` that is at most `value`. With no step, the value itself."""
    return value if step is None else _times(whole_below(value / step), step, value)


def multiple_above(value: float, step: float | None) -> float:
    return value if step is None else _times(whole_above(value / step), step, value)


def _times(count: float, step: float, value: float) -> float:
    if not count < _ALWAYS_WHOLE:
        return value
    return count * step if is_whole(step, 0.0) else rounded(count * step, 15)
