"""The time value of money."""

import numpy as np

from freshlot.engine.arrays import Floats


def annuity(rate: Floats, time: Floats) -> Floats:
    """a(x) = (1 − exp(−ρx))/ρ: the present value of one a time unit for `time`. It is x at ρ = 0."""
    exponent = -rate * time
    return np.where(np.abs(exponent) < 1e-100, time, np.expm1(exponent) / -rate)
