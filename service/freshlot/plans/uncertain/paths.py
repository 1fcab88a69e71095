"""Simulated demand. Every item and every trial order meets the same random numbers."""

from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import special

from freshlot.plans.item import Distribution, Item
from freshlot.plans.outlook import Outlook
from freshlot.plans.uncertain.simulation import STRATA, Paths

Floats = NDArray[np.float64]

_DIMENSIONS = 256
_SEED = 20270301
_MIDDLES = (np.arange(STRATA) + 0.5) / STRATA
_SCORES: Floats = special.ndtri(_MIDDLES)
_GRID = np.unique(
    np.round(special.ndtr(np.linspace(-3.3, 3.3, 33)) * STRATA - 0.5).clip(0, STRATA - 1)
).astype(int)

_LARGEST_EXACT_COUNT = 4000
_NEARLY_NORMAL_SHAPE = 10
_NEGLIGIBLE = 1e-10


def paths_of(item: Item, outlook: Outlook) -> Paths:
    known: dict[tuple[float, float], list[float]] = {}

    def quantiles_on(number: int) -> list[float]:
        day = outlook.day(number)
        key = day.mean, day.variance
        if key not in known:
            known[key] = _quantiles(item, day.mean, day.variance).tolist()
        return known[key]

    return Paths(item, quantiles_on, _strata(_SEED), _strata(_SEED + 1), _SCORES.tolist())


def chances_of(item: Item, mean: float, variance: float) -> Floats:
    """Of 0, 1, 2, … units in a day, where demand comes in whole units."""
    if mean <= 0:
        return np.ones(1)
    if item.distribution is Distribution.TABLE:
        chances = np.array(item.probabilities)
    else:
        counts = np.arange(_longest_count(mean, variance))
        if variance > mean * (1 + 1e-9):
            size, failure = mean**2 / (variance - mean), 1 - mean / variance
            logs = special.gammaln(counts + size) - special.gammaln(size) + counts * np.log(failure)
        else:
            logs = counts * np.log(mean)
        logs -= special.gammaln(counts + 1)
        chances = np.exp(logs - logs.max())
    chances = chances / chances.sum()
    likely: Floats = chances[: np.flatnonzero(chances > _NEGLIGIBLE)[-1] + 1]
    return likely


@cache
def _strata(seed: int) -> list[list[int]]:
    """For each day, the stratum of each path. Any first 2ⁿ paths of a Sobol sequence spread evenly."""
    from scipy.stats import qmc  # Slow to load, and only plans need it.

    points = qmc.Sobol(_DIMENSIONS, rng=np.random.default_rng(seed)).random(STRATA)
    strata = list(range(STRATA))  # Shared, so that each entry takes only a pointer.
    return [[strata[index] for index in column] for column in (points.T * STRATA).astype(int).tolist()]


def _longest_count(mean: float, variance: float) -> int:
    return int(mean + 10 * np.sqrt(max(variance, mean)) + 25 * max(variance / mean, 1)) + 1


def _quantiles(item: Item, mean: float, variance: float) -> Floats:
    """A day's demand in each of `STRATA` equally likely strata."""
    if mean <= 0 or (variance <= 0 and item.distribution is Distribution.GAMMA):
        return np.full(STRATA, mean)
    if item.distribution is Distribution.GAMMA:
        return _gamma_quantiles(mean, variance)
    if item.distribution is Distribution.COUNT and _longest_count(mean, variance) > _LARGEST_EXACT_COUNT:
        return _whole_with_mean(_gamma_quantiles(mean, max(variance, mean)), mean)
    chances = chances_of(item, mean, variance)
    counts = np.searchsorted(np.cumsum(chances), _MIDDLES).clip(max=len(chances) - 1)
    return _whole_with_mean(counts.astype(float), float(chances @ np.arange(len(chances))))


def _gamma_quantiles(mean: float, variance: float) -> Floats:
    shape = mean**2 / variance
    if shape >= _NEARLY_NORMAL_SHAPE:  # Wilson and Hilferty: the cube root is normal.
        values = (1 - 1 / (9 * shape) + _SCORES / np.sqrt(9 * shape)) ** 3
    else:
        roots = np.cbrt(special.gammaincinv(shape, _MIDDLES[_GRID]))
        values = np.interp(_SCORES, _SCORES[_GRID], roots) ** 3
        values[-1] += 1e-300
    scaled: Floats = values * (mean / values.mean())
    return scaled


def _whole_with_mean(values: Floats, mean: float) -> Floats:
    """The strata cut the tail short. What it held goes to the highest one, so that the mean is right."""
    whole = np.rint(values)
    whole[-1] = max(whole[-1] + np.rint((mean - whole.mean()) * STRATA), whole[-2])
    return whole
