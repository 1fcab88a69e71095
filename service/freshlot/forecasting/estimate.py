"""Demand from one item's daily sales."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class Estimate(NamedTuple):
    rate: float
    weekday_factors: list[float]
    variance_per_unit: float


def estimate(sold: Floats, weekdays: NDArray[np.int64]) -> Estimate:
    """From the days that show demand, oldest first."""
    if not sold.any():
        return Estimate(0.0, [1.0] * 7, 0.0)
    ages = np.arange(len(sold))[::-1]
    slow, quick = 0.99**ages, 0.93**ages
    mean = slow @ sold / slow.sum()
    factors = (np.bincount(weekdays, slow * sold, 7) + mean) / (np.bincount(weekdays, slow, 7) + 1)
    factors /= factors.mean()
    rate = quick @ sold / (quick @ factors[weekdays])
    errors = sold - rate * factors[weekdays]
    per_unit = 1.1 * (quick @ errors**2 + rate) / (quick @ sold + rate)
    return Estimate(float(rate), factors.tolist(), float(per_unit))
