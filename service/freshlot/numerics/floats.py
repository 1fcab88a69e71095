"""Arithmetic that gives infinity where `math` would raise, since a search meets overflow on purpose."""

import math
from typing import Final

INFINITY: Final = 1e999  # Unlike `math.inf`, a literal compiles to a constant.

_LARGEST_EXPONENT: Final = 709.0


def exp(x: float) -> float:
    return math.exp(x) if x < _LARGEST_EXPONENT else INFINITY


def log(x: float) -> float:
    """Minus infinity at and below zero."""
    return -INFINITY if x <= 0 else math.log(x)


def expm1(x: float) -> float:
    """exp(x) − 1, exact for a small x. Unlike `math.expm1` it compiles to a direct call."""
    if abs(x) > 0.03:
        return exp(x) - 1
    tail = 1 / 120 + x * (1 / 720 + x * (1 / 5040 + x * (1 / 40320)))
    return x + x * x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * tail)))


def log1p(x: float) -> float:
    """log(1 + x), exact for a small x. The quotient cancels the error of rounding 1 + x."""
    rounded_sum = 1 + x
    if rounded_sum == 1 or x == INFINITY:
        return x
    return log(rounded_sum) * (x / (rounded_sum - 1))


def log_ratio(amount: float, limit: float) -> float:
    """log(amount/limit): above 0 once `amount` passes `limit`. An amount that overflowed has passed it."""
    if limit == INFINITY or amount <= 0:
        return -INFINITY
    return log(amount / limit) if limit > 0 and amount < INFINITY else INFINITY


def is_finite(x: float) -> bool:
    return abs(x) < INFINITY


def is_nan(x: float) -> bool:
    return not abs(x) <= INFINITY


def is_close(value: float, other: float, tolerance: float) -> bool:
    """Equal within a share of `value`. Nothing is close to infinity."""
    return abs(value - other) <= tolerance * abs(value) < INFINITY


def clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


def rounded(value: float, digits: int) -> float:
    """Round to significant digits, so that 3 × 0.1 is the 0.3 that a person would write."""
    # Powers of ten are exact only up to 1e22.
    if not 1e-7 < abs(value) < 1e22:
        return value
    places = digits - 1 - math.floor(math.log(abs(value)) / math.log(10.0))
    power = math.pow(10.0, abs(places))
    if places >= 0:
        return math.floor(value * power + 0.5) / power
    return math.floor(value / power + 0.5) * power
