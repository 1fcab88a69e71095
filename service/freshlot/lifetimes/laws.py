"""Lifetime laws: the share S(t) of a lot that is still good at time t after its arrival.

Each gives the cumulative hazard H = −log S, which keeps its digits where S is nearly 1 or nearly 0.
A constructor's parameters are named as in the `Lifetime` schema.
"""

import math
from abc import ABC, abstractmethod
from typing import Final

from freshlot.numerics.floats import INFINITY, exp, log, log1p
from freshlot.numerics.ordered import count_at_most
from freshlot.numerics.tails import GammaTail, log_normal_tail

_END_MARGIN: Final = 1e-9
"""Closer to the end of life than this share of it, 1/S is lost in rounding."""


class Law(ABC):
    """Nothing spoils in the fresh period, and age counts from its end."""

    def __init__(self, fresh_period: float) -> None:
        self.fresh_period = fresh_period
        self.kinks: list[float] = [fresh_period] if 0 < fresh_period < INFINITY else []
        """The times at which S is not smooth, in order."""
        self.last_usable_time = INFINITY

    @abstractmethod
    def hazard_by_age(self, age: float) -> float:
        """H at an age above 0."""

    def cumulative_hazard(self, time: float) -> float:
        return self.hazard_by_age(time - self.fresh_period) if time > self.fresh_period else 0.0

    def survival(self, time: float) -> float:
        return exp(-self.cumulative_hazard(time))

    def smooth_for(self, time: float) -> float:
        """How far `time` is from a singularity of H. Unless a law knows better, that is at age 0."""
        return time - self.fresh_period if time >= self.fresh_period else INFINITY


class NoDecay(Law):
    """S = 1."""

    def __init__(self) -> None:
        super().__init__(INFINITY)

    def hazard_by_age(self, age: float) -> float:
        return 0.0


class Exponential(Law):
    """S = exp(−rate·age)."""

    def __init__(self, fresh_period: float, rate: float) -> None:
        super().__init__(fresh_period)
        self._rate = rate

    def hazard_by_age(self, age: float) -> float:
        return self._rate * age

    def smooth_for(self, time: float) -> float:
        return INFINITY


class Weibull(Law):
    """S = exp(−(age/scale)^shape)."""

    def __init__(self, fresh_period: float, scale: float, shape: float) -> None:
        super().__init__(fresh_period)
        self._scale, self._shape = scale, shape

    def hazard_by_age(self, age: float) -> float:
        return exp(self._shape * log(age / self._scale))


class AlphaWeibull(Law):
    """S = exp(−α·age^β), as papers write it. The same law's scale, α^(−1/β), overflows for a small β."""

    def __init__(self, fresh_period: float, alpha: float, beta: float) -> None:
        super().__init__(fresh_period)
        self._log_alpha, self._beta = log(alpha), beta

    def hazard_by_age(self, age: float) -> float:
        return exp(self._log_alpha + self._beta * math.log(age))


class GeneralizedPareto(Law):
    """S = (1 − shape·age/scale)^(1/shape), which is exp(−age/scale) at shape 0."""

    def __init__(self, fresh_period: float, scale: float, shape: float) -> None:
        super().__init__(fresh_period)
        self._scale, self._shape = scale, shape
        if shape > 0:
            self.last_usable_time = fresh_period + scale / shape * (1 - _END_MARGIN)

    def hazard_by_age(self, age: float) -> float:
        if abs(self._shape) < 1e-100:
            return age / self._scale
        return -log1p(-self._shape * age / self._scale) / self._shape

    def smooth_for(self, time: float) -> float:
        if time < self.fresh_period or not self._shape:
            return INFINITY
        distance = abs(self.fresh_period + self._scale / self._shape - time)
        return distance / 3 if self._shape > 0 else distance  # A span moves toward the end of life.


class Lognormal(Law):
    """S = 1 − Φ(log(age/scale)/shape)."""

    def __init__(self, fresh_period: float, scale: float, shape: float) -> None:
        super().__init__(fresh_period)
        self._scale, self._shape = scale, shape

    def hazard_by_age(self, age: float) -> float:
        return -log_normal_tail(log(age / self._scale) / self._shape)


class Gamma(Law):
    """S = Γ(shape, age/scale)/Γ(shape)."""

    def __init__(self, fresh_period: float, scale: float, shape: float) -> None:
        super().__init__(fresh_period)
        self._scale, self._tail = scale, GammaTail(shape)

    def hazard_by_age(self, age: float) -> float:
        return -self._tail.log_at(age / self._scale)


class ParetoMixture(Law):
    """S = w·(θ/t)^shape_1 + (1 − w)·(θ/t)^shape_2 after the fresh period θ."""

    def __init__(self, fresh_period: float, shape_1: float, shape_2: float, mix_weight: float) -> None:
        super().__init__(fresh_period)
        self._shape_1, self._shape_2, self._weight = shape_1, shape_2, mix_weight

    def hazard_by_age(self, age: float) -> float:
        log_ratio = -log1p(age / self.fresh_period)
        first, second = exp(self._shape_1 * log_ratio), exp(self._shape_2 * log_ratio)
        return -log(self._weight * first + (1 - self._weight) * second)


class SurvivalTable(Law):
    """log S is linear between the given points, from (0, 1). Nothing keeps past the last age."""

    def __init__(self, fresh_period: float, ages: list[float], survival: list[float]) -> None:
        super().__init__(fresh_period)
        self._ages = [0.0] + [age for age in ages if age > 0]
        self._hazards = [0.0] + [-log(share) for age, share in zip(ages, survival, strict=True) if age > 0]
        self.kinks += [fresh_period + age for age in ages if age > 0]
        self.last_usable_time = fresh_period + ages[-1]

    def hazard_by_age(self, age: float) -> float:
        ages, hazards = self._ages, self._hazards
        after = min(count_at_most(ages, age), len(ages) - 1)
        share = (age - ages[after - 1]) / (ages[after] - ages[after - 1])
        return hazards[after - 1] + share * (hazards[after] - hazards[after - 1])

    def smooth_for(self, time: float) -> float:
        return INFINITY


LAWS: Final[dict[str, type[Law]]] = {
    "none": NoDecay,
    "exponential": Exponential,
    "weibull": Weibull,
    "generalized_pareto": GeneralizedPareto,
    "lognormal": Lognormal,
    "gamma": Gamma,
    "pareto_mixture": ParetoMixture,
    "table": SurvivalTable,
}
