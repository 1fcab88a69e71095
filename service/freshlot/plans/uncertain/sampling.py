"""Simulated demand. Every item and every trial order meets the same random numbers."""

import math
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from freshlot.plans.item import Distribution, Item
from freshlot.plans.outlook import Outlook
from freshlot.plans.uncertain.distributions import NORMAL_SCORES, STRATA, Floats, loss_function, quantiles_of
from freshlot.plans.uncertain.simulation import LossFunction, Paths, Window

Strata = NDArray[np.int16]
"""A stratum for each path and day."""

_SOBOL_DAYS = 256
_DEMAND_SEED, _PICKING_SEED = 20270301, 20270302
_ODD_STRIDE = 389


class Sampler:
    def __init__(self, item: Item, outlook: Outlook) -> None:
        self._item, self._outlook = item, outlook
        self._is_whole = item.distribution is not Distribution.GAMMA
        self._kinds: dict[tuple[float, float], int] = {}
        """Days with the same mean and variance are of one kind."""
        self._kind_of_day: list[int] = []
        self._quantiles: list[Floats] = []
        self._losses: list[LossFunction] = []

    def from_today(self, window: Window) -> Paths:
        """Many short paths, which spread evenly on each day."""
        demand, picking = (_sobol_strata(window, seed) for seed in (_DEMAND_SEED, _PICKING_SEED))
        return self._paths(window, demand, picking)

    def long_run(self, window: Window) -> Paths:
        """A few long paths, which spread evenly over all their counted days together."""
        demand, picking = (_series_strata(window, seed) for seed in (_DEMAND_SEED, _PICKING_SEED))
        return self._paths(window, demand, picking)

    def _paths(self, window: Window, strata: Strata, picking: Strata) -> Paths:
        kinds = self._kinds_until(window.days)
        demand = np.array(self._quantiles)[kinds, strata]
        if self._item.life.freshest_share:
            freshest = self._freshest(demand, picking).tolist()
        else:
            freshest = [[0.0] * window.days] * window.paths
        return Paths(window, demand.tolist(), freshest, [self._losses[kind] for kind in kinds])

    def _kinds_until(self, end: int) -> list[int]:
        for number in range(len(self._kind_of_day), end):
            day = self._outlook.day(number)
            kind = self._kinds.setdefault((day.mean, day.variance), len(self._kinds))
            if kind == len(self._quantiles):
                self._quantiles.append(quantiles_of(self._item, day))
                self._losses.append(loss_function(self._quantiles[kind], self._is_whole))
            self._kind_of_day.append(kind)
        return self._kind_of_day[:end]

    def _freshest(self, demand: Floats, picking: Strata) -> Floats:
        """Whole units each choose for themselves, so the split is close to binomial."""
        share = self._item.life.freshest_share
        if share == 1 or not self._is_whole:
            return share * demand
        # Rounding adds a variance of 1/12.
        spread = np.sqrt(np.maximum(demand * share * (1 - share) - 1 / 12, 0.0))
        nearly_binomial = np.rint(share * demand + spread * NORMAL_SCORES[picking]).clip(0, demand)
        return np.where(demand == 1, picking < share * STRATA, nearly_binomial)


def paths_for(wanted: float, fewest: int) -> int:
    """The nearest power of two, as only so many points of a Sobol sequence spread evenly."""
    return int(min(max(2 ** round(math.log2(max(wanted, 1.0))), fewest), STRATA))


def _sobol_strata(window: Window, seed: int) -> Strata:
    table = _sobol_table(seed)
    if window.days <= _SOBOL_DAYS:
        return table[: window.paths, : window.days]
    # Past the table's last day its days serve again, each for other paths.
    rounds, columns = np.divmod(np.arange(window.days), _SOBOL_DAYS)
    shuffles = rounds * (columns + 1) * _ODD_STRIDE % STRATA
    strata: Strata = table[np.arange(window.paths)[:, None] ^ shuffles, columns]
    return strata


@cache
def _sobol_table(seed: int) -> Strata:
    from scipy.stats import qmc  # Slow to load, and only plans need it.

    points: Floats = qmc.Sobol(_SOBOL_DAYS, rng=np.random.default_rng(seed)).random(STRATA)
    return (points * STRATA).astype(np.int16)


def _series_strata(window: Window, seed: int) -> Strata:
    """The counted days of the paths, laid end to end, are one series."""
    length = window.end - window.start
    series = _white_noise(window.paths * length, seed)
    firsts = np.array([path * length - window.start - window.delay(path) for path in range(window.paths)])
    strata: Strata = series[(firsts[:, None] + np.arange(window.days)) % len(series)]
    return strata


@lru_cache(maxsize=256)
def _white_noise(days: int, seed: int) -> Strata:
    """Every stratum comes equally often. A flat spectrum leaves no chance correlation between days."""
    phases = np.random.default_rng(seed).random(days // 2 + 1)
    ranks = np.fft.irfft(np.exp(2j * np.pi * phases), days).argsort().argsort()
    return ((ranks + 0.5) * STRATA / days).astype(np.int16)
