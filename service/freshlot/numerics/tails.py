"""Logarithms of the upper tails of two distributions. SciPy's cost ten times as much for one number."""

import math
from typing import Final

from freshlot.numerics.floats import INFINITY, exp, log, log1p

_erfc: Final = math.erfc  # Or compiled code would look it up at each call.
_PRECISION: Final = 2e-16
_MOST_TERMS: Final = 20_000
_NEARLY_NORMAL_SHAPE: Final = 1e6


def log_normal_tail(score: float) -> float:
    """log(1 − Φ(score))."""
    smaller_tail: float = _erfc(abs(score) / math.sqrt(2.0)) / 2
    return log(smaller_tail) if score > 0 else log1p(-smaller_tail)


class GammaTail:
    """The regularised upper incomplete gamma function Q(shape, x)."""

    def __init__(self, shape: float) -> None:
        self._shape = shape
        self._log_gamma: float = math.lgamma(min(shape, _NEARLY_NORMAL_SHAPE))

    def log_at(self, x: float) -> float:
        shape = self._shape
        if x <= 0 or x == INFINITY:
            return -x
        if shape > _NEARLY_NORMAL_SHAPE:  # Wilson and Hilferty: the cube root is normal.
            variance = 1 / shape / 9
            return log_normal_tail((math.pow(x / shape, 1 / 3) - 1 + variance) / math.sqrt(variance))
        log_front = shape * math.log(x) - x - self._log_gamma
        if x < shape + 1:
            return log1p(-exp(log_front) * self._series(x))
        return log_front + log(self._continued_fraction(x))

    def _series(self, x: float) -> float:
        """Σ xⁿ/(shape·(shape + 1)·…·(shape + n)), which gives the lower tail."""
        divisor = self._shape
        term = total = 1 / divisor
        while term > _PRECISION * total:
            divisor += 1
            term *= x / divisor
            total += term
        return total

    def _continued_fraction(self, x: float) -> float:
        """Legendre's fraction for the upper tail, by Lentz's method."""
        denominator = x + 1 - self._shape
        forward, backward = INFINITY, 1 / denominator
        value = backward
        for count in range(1, _MOST_TERMS):
            numerator = count * (self._shape - count)
            denominator += 2
            backward = 1 / (denominator + numerator * backward)
            forward = denominator + numerator / forward
            value *= forward * backward
            if abs(forward * backward - 1) <= 2 * _PRECISION:
                break
        return value
