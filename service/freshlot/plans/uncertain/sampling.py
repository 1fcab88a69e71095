"""Simulated demand. Every item and every trial order meets the same random numbers."""

import math
from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from freshlot.plans.item import Distribution, Item
from freshlot.plans.outlook import Outlook
from freshlot.plans.uncertain.distributions import NORMAL_SCORES, STRATA, DayKinds, Floats
from freshlot.plans.uncertain.simulation import Paths, Window

Strata = NDArray[np.int16]
"""A stratum for each path and day."""

_SOBOL_DAYS = 256
_SEED = 20270301
_DEMAND, _PICKING = 0, 1
"""Two independent streams of random numbers."""
_ODD_STRIDE = 389


class Sampler:
    def __init__(self, item: Item, outlook: Outlook, kinds: DayKinds) -> None:
        self._item, self._outlook, self._kinds = item, outlook, kinds
        self._kind_of_day: list[int] = []

    def from_today(self, window: Window) -> Paths:
        """Many short paths, which spread evenly on each day."""
        return self._paths(window, _sobol_strata)

    def long_run(self, window: Window) -> Paths:
        """A few long paths, which spread evenly over all their counted days together."""
        return self._paths(window, _series_strata)

    def _paths(self, window: Window, strata: Callable[[Window, int], Strata]) -> Paths:
        for number in range(len(self._kind_of_day), window.days):
            self._kind_of_day.append(self._kinds.number_of(self._outlook.day(number)))
        kinds = self._kind_of_day[: window.days]
        demand = np.array(self._kinds.quantiles)[kinds, strata(window, _DEMAND)]
        if self._item.life.freshest_share:
            freshest = self._freshest(demand, strata(window, _PICKING)).tolist()
        else:
            freshest = [[0.0] * window.days] * window.paths
        return Paths(window, demand.tolist(), freshest, [self._kinds.losses[kind] for kind in kinds])

    def _freshest(self, demand: Floats, picking: Strata) -> Floats:
        """Whole units each choose for themselves, so the split is close to binomial."""
        share = self._item.life.freshest_share
        if share == 1 or self._item.distribution is Distribution.GAMMA:
            return share * demand
        # Rounding adds a variance of 1/12.
        spread = np.sqrt(np.maximum(demand * share * (1 - share) - 1 / 12, 0.0))
        nearly_binomial = np.rint(share * demand + spread * NORMAL_SCORES[picking]).clip(0, demand)
        return np.where(demand == 1, picking < share * STRATA, nearly_binomial)


def paths_for(wanted: float, fewest: int) -> int:
    """The nearest power of two, as only so many points of a Sobol sequence spread evenly."""
    return int(min(max(2 ** round(math.log2(max(wanted, 1.0))), fewest), STRATA))


def _sobol_strata(window: Window, stream: int) -> Strata:
    table = _sobol_table()[:, stream * _SOBOL_DAYS : (stream + 1) * _SOBOL_DAYS]
    if window.days <= _SOBOL_DAYS:
        return table[: window.paths, : window.days]
    # Past the table's last day its days serve again, each for other paths.
    rounds, columns = np.divmod(np.arange(window.days), _SOBOL_DAYS)
    shuffles = rounds * (columns + 1) * _ODD_STRIDE % STRATA
    strata: Strata = table[np.arange(window.paths)[:, None] ^ shuffles, columns]
    return strata


@cache
def _sobol_table() -> Strata:
    """Each stream has dimensions of its own: two scramblings of one dimension would not be independent."""
    from scipy.stats import qmc  # Slow to load, and only plans need it.

    points: Floats = qmc.Sobol(2 * _SOBOL_DAYS, rng=np.random.default_rng(_SEED)).random(STRATA)
    return (points * STRATA).astype(np.int16)


def _series_strata(window: Window, stream: int) -> Strata:
    """The counted days of the paths, laid end to end, are one series."""
    length = window.end - window.start
    series = _white_noise(window.paths * length, _SEED + stream)
    firsts = np.array([path * length - window.counted(path)[0] for path in range(window.paths)])
    strata: Strata = series[(firsts[:, None] + np.arange(window.days)) % len(series)]
    return strata


@lru_cache(maxsize=256)
def _white_noise(days: int, seed: int) -> Strata:
    """Every stratum comes equally often. A flat spectrum leaves no chance correlation between days."""
    phases = np.random.default_rng(seed).random(days // 2 + 1)
    ranks = np.fft.irfft(np.exp(2j * np.pi * phases), days).argsort().argsort()
    return ((ranks + 0.5) * STRATA / days).astype(np.int16)
