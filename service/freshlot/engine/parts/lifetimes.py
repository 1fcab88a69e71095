"""Lifetime laws: the share S(t) of a lot that is still good at time t after its arrival."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy import special

from freshlot.engine.arrays import Floats, Ints, count_at_most, padded


@dataclass
class Law(ABC):
    """A law for many items. Fields are named as in the `Lifetime` schema."""

    fresh_period: Floats

    @abstractmethod
    def log_survival_at_age(self, rows: Ints, age: Floats) -> Floats:
        """log S at an age ≥ 0, counted from the end of the fresh period."""

    def log_survival(self, rows: Ints, time: Floats) -> Floats:
        return self.log_survival_at_age(rows, np.maximum(time - self.fresh_period[rows], 0.0))

    def kinks(self) -> Floats:
        """For each item, the times at which S is not smooth, padded with infinity."""
        return self.fresh_period[:, None]

    def last_usable_time(self) -> Floats:
        """The latest time at which stock can still be sold."""
        return np.full(len(self.fresh_period), np.inf)


@dataclass
class SmoothLaw(Law):
    """A law with a density, so that it can be fitted to the ages at which units spoiled."""

    @abstractmethod
    def log_density_at_age(self, rows: Ints, age: Floats) -> Floats:
        """log(−S′), the log hazard plus log S. Unlike the hazard it stays exact where S underflows."""


@dataclass
class NoDecay(Law):
    """S = 1."""

    def log_survival_at_age(self, rows: Ints, age: Floats) -> Floats:
        return np.zeros_like(age)


@dataclass
class Exponential(SmoothLaw):
    """S = exp(−rate·age)."""

    rate: Floats

    def log_survival_at_age(self, rows: Ints, age: Floats) -> Floats:
        return -self.rate[rows] * age

    def log_density_at_age(self, rows: Ints, age: Floats) -> Floats:
        return np.log(self.rate[rows]) - self.rate[rows] * age


@dataclass
class Weibull(SmoothLaw):
    """S = exp(−(age/scale)^shape)."""

    scale: Floats
    shape: Floats

    def log_survival_at_age(self, rows: Ints, age: Floats) -> Floats:
        return -np.exp(self.shape[rows] * np.log(age / self.scale[rows]))

    def log_density_at_age(self, rows: Ints, age: Floats) -> Floats:
        power = self.shape[rows] * np.log(age / self.scale[rows])
        return np.log(self.shape[rows] / age) + power - np.exp(power)


@dataclass
class GeneralizedPareto(SmoothLaw):
    """S = (1 − shape·age/scale)^(1/shape), which is exp(−age/scale) at shape 0."""

    scale: Floats
    shape: Floats

    # Closer to the end of life than this share of it, 1/S is lost in rounding.
    END_MARGIN: ClassVar[float] = 1e-9
    # Any shape this small gives the exponential law to the last digit, with no division by zero.
    NEGLIGIBLE_SHAPE: ClassVar[float] = 1e-100

    def __post_init__(self) -> None:
        self.shape = np.where(np.abs(self.shape) < self.NEGLIGIBLE_SHAPE, -self.NEGLIGIBLE_SHAPE, self.shape)

    def log_survival_at_age(self, rows: Ints, age: Floats) -> Floats:
        shape = self.shape[rows]
        return np.log1p(np.maximum(age * (-shape / self.scale[rows]), -1.0)) / shape

    def log_density_at_age(self, rows: Ints, age: Floats) -> Floats:
        log_survival = self.log_survival_at_age(rows, age)
        alive = (1 - self.shape[rows]) * log_survival - np.log(self.scale[rows])
        return np.where(log_survival > -np.inf, alive, -np.inf)

    def last_usable_time(self) -> Floats:
        life = self.scale / self.shape * (1 - self.END_MARGIN)
        return np.where(self.shape > 0, self.fresh_period + life, np.inf)


@dataclass
class Lognormal(SmoothLaw):
    """S = 1 − Φ(log(age/scale)/shape)."""

    scale: Floats
    shape: Floats

    def log_survival_at_age(self, rows: Ints, age: Floats) -> Floats:
        result: Floats = special.log_ndtr(np.log(age / self.scale[rows]) / -self.shape[rows])
        return result

    def log_density_at_age(self, rows: Ints, age: Floats) -> Floats:
        score = np.log(age / self.scale[rows]) / self.shape[rows]
        return -(score**2 + np.log(2 * np.pi)) / 2 - np.log(self.shape[rows] * age)


@dataclass
class Gamma(SmoothLaw):
    """S = Γ(shape, age/scale)/Γ(shape)."""

    scale: Floats
    shape: Floats

    def log_survival_at_age(self, rows: Ints, age: Floats) -> Floats:
        shape, scaled = np.broadcast_arrays(self.shape[rows], age / self.scale[rows])
        spoiled = special.gammainc(shape, scaled)
        result: Floats = np.log1p(-spoiled)
        tail = spoiled > 0.99
        result[tail] = np.log(special.gammaincc(shape[tail], scaled[tail]))
        return result

    def log_density_at_age(self, rows: Ints, age: Floats) -> Floats:
        shape, scaled = self.shape[rows], age / self.scale[rows]
        return (shape - 1) * np.log(scaled) - scaled - special.gammaln(shape) - np.log(self.scale[rows])


@dataclass
class ParetoMixture(SmoothLaw):
    """S = w·(θ/t)^shape_1 + (1 − w)·(θ/t)^shape_2 after the fresh period θ."""

    shape_1: Floats
    shape_2: Floats
    mix_weight: Floats

    def log_survival_at_age(self, rows: Ints, age: Floats) -> Floats:
        log_ratio = -np.log1p(age / self.fresh_period[rows])
        weight = self.mix_weight[rows]
        first, second = np.exp(self.shape_1[rows] * log_ratio), np.exp(self.shape_2[rows] * log_ratio)
        return np.log(weight * first + (1 - weight) * second)

    def log_density_at_age(self, rows: Ints, age: Floats) -> Floats:
        log_ratio = -np.log1p(age / self.fresh_period[rows])
        weight, shape_1, shape_2 = self.mix_weight[rows], self.shape_1[rows], self.shape_2[rows]
        first, second = shape_1 * np.exp(shape_1 * log_ratio), shape_2 * np.exp(shape_2 * log_ratio)
        return np.log(weight * first + (1 - weight) * second) + log_ratio - np.log(self.fresh_period[rows])


@dataclass
class SurvivalTable(Law):
    """log S is linear between the given points, from (0, 1). Nothing keeps past the last age."""

    ages: Sequence[Sequence[float]]
    survival: Sequence[Sequence[float]]

    def __post_init__(self) -> None:
        self._ages = padded([[0.0, *ages] for ages in self.ages], np.inf)
        self._logs = np.log(padded([[1.0, *shares] for shares in self.survival], 1.0))
        self._last = np.array([len(ages) for ages in self.ages])
        self._slopes = np.diff(self._logs) / np.diff(self._ages)

    def log_survival_at_age(self, rows: Ints, age: Floats) -> Floats:
        segment = np.minimum(count_at_most(self._ages, rows, age), self._last[rows]) - 1
        return self._logs[rows, segment] + self._slopes[rows, segment] * (age - self._ages[rows, segment])

    def kinks(self) -> Floats:
        return self.fresh_period[:, None] + self._ages

    def last_usable_time(self) -> Floats:
        return self.fresh_period + self._ages[np.arange(len(self._last)), self._last]


LAWS: dict[str, type[Law]] = {
    "none": NoDecay,
    "exponential": Exponential,
    "weibull": Weibull,
    "generalized_pareto": GeneralizedPareto,
    "lognormal": Lognormal,
    "gamma": Gamma,
    "pareto_mixture": ParetoMixture,
    "table": SurvivalTable,
}
