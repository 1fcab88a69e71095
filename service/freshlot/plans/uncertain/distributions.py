"""One day's random demand, as the tables that simulation and value iteration read."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import special

from freshlot.plans.item import Day, Distribution, Item
from freshlot.plans.uncertain.simulation import LossFunction

Floats = NDArray[np.float64]

STRATA = 1024
"""A simulated day's demand takes one of this many equally likely values."""
_MIDDLES = (np.arange(STRATA) + 0.5) / STRATA
NORMAL_SCORES: Floats = special.ndtri(_MIDDLES)

_KNOTS = np.unique(np.searchsorted(NORMAL_SCORES, np.linspace(-3.3, 3.3, 33)).clip(max=STRATA - 1))
_LONGEST_EXACT_TABLE = 1500
_NEARLY_NORMAL_SHAPE = 10
_NEGLIGIBLE = 1e-10
_LOSS_STEPS = 48


class DayKinds:
    """Days with the same mean and variance are of one kind, and share its tables."""

    def __init__(self, item: Item) -> None:
        self._item = item
        self._numbers: dict[tuple[float, float], int] = {}
        self.quantiles: list[Floats] = []
        self.losses: list[LossFunction] = []

    def number_of(self, day: Day) -> int:
        number = self._numbers.setdefault((day.mean, day.variance), len(self._numbers))
        if number == len(self.quantiles):
            self.quantiles.append(_quantiles(self._item, day))
            is_whole = self._item.distribution is not Distribution.GAMMA
            self.losses.append(_loss_function(self.quantiles[number], is_whole))
        return number


def chances_of(item: Item, day: Day) -> Floats:
    """Of 0, 1, 2, … units, where demand comes in whole units."""
    mean, variance = day.mean, day.variance
    if mean <= 0:
        return np.ones(1)
    if item.distribution is Distribution.TABLE:
        chances = np.array(item.probabilities)
    else:
        # Panjer's recursion: P(k)/P(k − 1) = a + b/k, with a = 0 for the Poisson.
        a = max(1 - mean / variance, 0.0)
        ratios = a + (mean * (1 - a) - a) / np.arange(1, longest_count(day))
        logs = np.concatenate([[0.0], np.log(ratios).cumsum()])
        chances = np.exp(logs - logs.max())
    chances /= chances.sum()
    return chances[: (chances > _NEGLIGIBLE).nonzero()[0][-1] + 1]


def longest_count(day: Day) -> int:
    """Demand is as good as never this large."""
    dispersion = max(day.variance / day.mean, 1.0) if day.mean else 0.0
    return int(day.mean + 10 * math.sqrt(dispersion * day.mean) + 25 * dispersion) + 1


def _quantiles(item: Item, day: Day) -> Floats:
    """The demand in each stratum."""
    if day.mean <= 0 or (day.variance <= 0 and item.distribution is Distribution.GAMMA):
        return np.full(STRATA, day.mean)
    if item.distribution is Distribution.GAMMA:
        return _gamma_quantiles(day.mean, day.variance)
    if item.distribution is Distribution.COUNT and longest_count(day) > _LONGEST_EXACT_TABLE:
        return _with_mean(np.rint(_gamma_quantiles(day.mean, max(day.variance, day.mean))), day.mean)
    counts = chances_of(item, day).cumsum()[:-1].searchsorted(_MIDDLES)
    return _with_mean(counts.astype(float), day.mean)


def _loss_function(quantiles: Floats, is_whole: bool) -> LossFunction:
    lowest, highest = float(quantiles[0]), float(quantiles[-1])
    step = (highest - lowest) / _LOSS_STEPS or 1.0
    step = math.ceil(step) if is_whole else step
    stocks = lowest + step * np.arange(math.ceil((highest - lowest) / step) + 1)
    above = STRATA - quantiles.searchsorted(stocks)
    sums_of_highest = np.concatenate([[0.0], quantiles[::-1].cumsum()])
    losses = np.maximum(sums_of_highest[above] - above * stocks, 0.0) / STRATA
    return LossFunction(lowest, step, losses.tolist())


def _gamma_quantiles(mean: float, variance: float) -> Floats:
    shape = mean**2 / variance
    if shape >= _NEARLY_NORMAL_SHAPE:  # Wilson and Hilferty: the cube root is normal.
        roots = 1 - 1 / (9 * shape) + NORMAL_SCORES / math.sqrt(9 * shape)
    else:
        knots = np.cbrt(special.gammaincinv(shape, _MIDDLES[_KNOTS]))
        roots = np.interp(NORMAL_SCORES, NORMAL_SCORES[_KNOTS], knots)
    values: Floats = roots * roots * roots
    values[-1] += 1e-300  # With a tiny shape, all the others may be 0.
    return values * (mean * STRATA / float(values.sum()))


def _with_mean(counts: Floats, mean: float) -> Floats:
    """The strata cut the tail short. What it held goes to the highest one, so that the mean is right."""
    counts[-1] = max(counts[-1] + round(mean * STRATA - counts.sum()), counts[-2])
    return counts
