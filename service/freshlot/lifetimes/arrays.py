"""The laws that can be fitted, over arrays of ages, as a likelihood needs them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import special

Floats: TypeAlias = NDArray[np.float64]


@dataclass
class SmoothLaw(ABC):
    """A law with a density. Fields are named as in the `Lifetime` schema."""

    fresh_period: float

    @abstractmethod
    def log_survival_at_age(self, age: Floats) -> Floats:
        """log S at ages ≥ 0, counted from the end of the fresh period."""

    @abstractmethod
    def log_density_at_age(self, age: Floats) -> Floats:
        """log(−S′), the log hazard plus log S. Unlike the hazard it stays exact where S underflows."""

    def log_survival(self, time: Floats) -> Floats:
        """log S at times counted from the lot's arrival."""
        return self.log_survival_at_age(np.maximum(time - self.fresh_period, 0.0))


@dataclass
class Exponential(SmoothLaw):
    """S = exp(−rate·age)."""

    rate: float

    def log_survival_at_age(self, age: Floats) -> Floats:
        return -self.rate * age

    def log_density_at_age(self, age: Floats) -> Floats:
        return np.log(self.rate) - self.rate * age


@dataclass
class Weibull(SmoothLaw):
    """S = exp(−(age/scale)^shape)."""

    scale: float
    shape: float

    def log_survival_at_age(self, age: Floats) -> Floats:
        return -np.exp(self.shape * np.log(age / self.scale))

    def log_density_at_age(self, age: Floats) -> Floats:
        power = self.shape * np.log(age / self.scale)
        return np.log(self.shape / age) + power - np.exp(power)


@dataclass
class GeneralizedPareto(SmoothLaw):
    """S = (1 − shape·age/scale)^(1/shape), which is exp(−age/scale) at shape 0."""

    scale: float
    shape: float

    # Any shape this small gives the exponential law to the last digit, with no division by zero.
    NEGLIGIBLE_SHAPE: ClassVar[float] = 1e-100

    def __post_init__(self) -> None:
        if abs(self.shape) < self.NEGLIGIBLE_SHAPE:
            self.shape = -self.NEGLIGIBLE_SHAPE

    def log_survival_at_age(self, age: Floats) -> Floats:
        return np.log1p(np.maximum(age * np.divide(-self.shape, self.scale), -1.0)) / self.shape

    def log_density_at_age(self, age: Floats) -> Floats:
        log_survival = self.log_survival_at_age(age)
        alive = (1 - self.shape) * log_survival - np.log(self.scale)
        return np.where(log_survival > -np.inf, alive, -np.inf)


@dataclass
class Lognormal(SmoothLaw):
    """S = 1 − Φ(log(age/scale)/shape)."""

    scale: float
    shape: float

    def log_survival_at_age(self, age: Floats) -> Floats:
        return special.log_ndtr(np.log(age / self.scale) / -self.shape)

    def log_density_at_age(self, age: Floats) -> Floats:
        score = np.log(age / self.scale) / self.shape
        return -(score**2 + np.log(2 * np.pi)) / 2 - np.log(self.shape * age)


@dataclass
class Gamma(SmoothLaw):
    """S = Γ(shape, age/scale)/Γ(shape)."""

    scale: float
    shape: float

    def log_survival_at_age(self, age: Floats) -> Floats:
        scaled = age / self.scale
        spoiled = special.gammainc(self.shape, scaled)
        result = np.log1p(-spoiled)
        tail = spoiled > 0.99
        result[tail] = np.log(special.gammaincc(self.shape, scaled[tail]))
        return result

    def log_density_at_age(self, age: Floats) -> Floats:
        scaled = age / self.scale
        return (self.shape - 1) * np.log(scaled) - scaled - special.gammaln(self.shape) - np.log(self.scale)


@dataclass
class ParetoMixture(SmoothLaw):
    """S = w·(θ/t)^shape_1 + (1 − w)·(θ/t)^shape_2 after the fresh period θ."""

    shape_1: float
    shape_2: float
    mix_weight: float

    def log_survival_at_age(self, age: Floats) -> Floats:
        log_ratio = -np.log1p(age / self.fresh_period)
        first, second = np.exp(self.shape_1 * log_ratio), np.exp(self.shape_2 * log_ratio)
        return np.log(self.mix_weight * first + (1 - self.mix_weight) * second)

    def log_density_at_age(self, age: Floats) -> Floats:
        log_ratio = -np.log1p(age / self.fresh_period)
        first = self.shape_1 * np.exp(self.shape_1 * log_ratio)
        second = self.shape_2 * np.exp(self.shape_2 * log_ratio)
        mixed = self.mix_weight * first + (1 - self.mix_weight) * second
        return np.log(mixed) + log_ratio - np.log(self.fresh_period)


SMOOTH_LAWS: dict[str, type[SmoothLaw]] = {
    "exponential": Exponential,
    "weibull": Weibull,
    "generalized_pareto": GeneralizedPareto,
    "lognormal": Lognormal,
    "gamma": Gamma,
    "pareto_mixture": ParetoMixture,
}
