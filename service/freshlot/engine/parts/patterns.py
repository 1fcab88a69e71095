"""Demand patterns: the rate at time t of a cycle of length T, before price and order size act on it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from freshlot.engine.arrays import Flags, Floats, Ints, padded
from freshlot.engine.money import annuity


class Pattern(ABC):
    """A pattern for many items. Fields are named as in the `Demand` schema."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def rate_at(self, rows: Ints, time: Floats, cycle: Floats) -> Floats:
        """D(t), in a shape that broadcasts against `time`."""

    @abstractmethod
    def total_by(self, rows: Ints, time: Floats, cycle: Floats) -> Floats:
        """The integral of D from 0 to `time`."""

    def lowest(self, rows: Ints, cycle: Floats) -> Floats:
        """The lowest rate in the cycle. This default suits a pattern that only rises or only falls."""
        return np.minimum(self.rate_at(rows, np.zeros_like(cycle), cycle), self.rate_at(rows, cycle, cycle))

    @abstractmethod
    def crossings(self, rows: Ints, level: Floats, cycle: Floats) -> Floats:
        """Two times, or NaN, that include every smooth passage of D through `level`."""

    def kinks(self) -> Floats:
        """For each item, the times at which D is not smooth, padded with infinity."""
        return np.empty((len(self), 0))

    def end(self) -> Floats:
        """The longest cycle for which the pattern is known."""
        return np.full(len(self), np.inf)

    def time_scale(self) -> Floats:
        """Roughly how long the rate takes to change; infinite where no such time exists."""
        return np.full(len(self), np.inf)

    @abstractmethod
    def is_steady(self) -> Flags: ...

    def never_falls(self) -> Flags:
        """Whether the rate is a function of time alone that never goes down."""
        return self.is_steady()

    def can_turn_negative(self) -> Flags:
        return np.zeros(len(self), dtype=bool)

    def opens_without_bound(self) -> Flags:
        """Whether D(0) is infinite."""
        return np.zeros(len(self), dtype=bool)


def _one_crossing(time: Floats) -> Floats:
    return np.array([time, time * np.nan])


@dataclass
class _FromRate(Pattern):
    rate: Floats

    def __len__(self) -> int:
        return len(self.rate)


@dataclass
class Constant(_FromRate):
    """D = rate."""

    def rate_at(self, rows: Ints, time: Floats, cycle: Floats) -> Floats:
        return self.rate[rows]

    def total_by(self, rows: Ints, time: Floats, cycle: Floats) -> Floats:
        return self.rate[rows] * time

    def lowest(self, rows: Ints, cycle: Floats) -> Floats:
        return self.rate[rows]

    def crossings(self, rows: Ints, level: Floats, cycle: Floats) -> Floats:
        return np.full((2, len(rows)), np.nan)

    def is_steady(self) -> Flags:
        return np.ones(len(self), dtype=bool)


@dataclass
class Quadratic(_FromRate):
    """D = rate + trend·t + curvature·t²."""

    trend: Floats
    curvature: Floats

    def rate_at(self, rows: Ints, time: Floats, cycle: Floats) -> Floats:
        return self.rate[rows] + time * (self.trend[rows] + time * self.curvature[rows])

    def total_by(self, rows: Ints, time: Floats, cycle: Floats) -> Floats:
        return time * (self.rate[rows] + time * (self.trend[rows] / 2 + time * (self.curvature[rows] / 3)))

    def lowest(self, rows: Ints, cycle: Floats) -> Floats:
        vertex = np.fmin(np.fmax(-self.trend[rows] / (2 * self.curvature[rows]), 0.0), cycle)
        return np.minimum(super().lowest(rows, cycle), self.rate_at(rows, vertex, cycle))

    def crossings(self, rows: Ints, level: Floats, cycle: Floats) -> Floats:
        gap, trend, curvature = self.rate[rows] - level, self.trend[rows], self.curvature[rows]
        pivot = -(trend + np.copysign(np.sqrt(trend**2 - 4 * curvature * gap), trend)) / 2
        return np.array([pivot / curvature, gap / pivot])

    def time_scale(self) -> Floats:
        from_rate = np.fmin(np.abs(self.rate / self.trend), np.sqrt(np.abs(self.rate / self.curvature)))
        return np.where(self.rate > 0, from_rate, np.abs(self.trend / self.curvature))

    def is_steady(self) -> Flags:
        return np.logical_not(np.logical_or(self.trend, self.curvature))

    def never_falls(self) -> Flags:
        return (self.trend >= 0) & (self.curvature >= 0)

    def can_turn_negative(self) -> Flags:
        return ~self.never_falls()


@dataclass
class _Ramp(_FromRate):
    """Demand that changes until `ramp_end` and then stays level."""

    growth: Floats
    ramp_end: Floats

    @abstractmethod
    def _total_on_ramp(self, rows: Ints, time: Floats) -> Floats: ...

    def total_by(self, rows: Ints, time: Floats, cycle: Floats) -> Floats:
        on_ramp = np.minimum(time, self.ramp_end[rows])
        return self._total_on_ramp(rows, on_ramp) + self.rate_at(rows, time, cycle) * (time - on_ramp)

    def kinks(self) -> Floats:
        return self.ramp_end[:, None]

    def is_steady(self) -> Flags:
        return np.logical_not(np.logical_and(self.growth, self.ramp_end))

    def never_falls(self) -> Flags:
        return self.is_steady() | (self.growth > 0)


@dataclass
class ExponentialRamp(_Ramp):
    """D = rate·exp(growth·min(t, ramp_end))."""

    def rate_at(self, rows: Ints, time: Floats, cycle: Floats) -> Floats:
        return self.rate[rows] * np.exp(self.growth[rows] * np.minimum(time, self.ramp_end[rows]))

    def _total_on_ramp(self, rows: Ints, time: Floats) -> Floats:
        return self.rate[rows] * annuity(-self.growth[rows], time)

    def crossings(self, rows: Ints, level: Floats, cycle: Floats) -> Floats:
        return _one_crossing(np.log(level / self.rate[rows]) / self.growth[rows])

    def time_scale(self) -> Floats:
        return np.fmin(self.ramp_end, 1 / np.abs(self.growth))


@dataclass
class LinearRamp(_Ramp):
    """D = rate + growth·min(t, ramp_end)."""

    def rate_at(self, rows: Ints, time: Floats, cycle: Floats) -> Floats:
        return self.rate[rows] + self.growth[rows] * np.minimum(time, self.ramp_end[rows])

    def _total_on_ramp(self, rows: Ints, time: Floats) -> Floats:
        return time * (self.rate[rows] + time * (self.growth[rows] / 2))

    def crossings(self, rows: Ints, level: Floats, cycle: Floats) -> Floats:
        return _one_crossing((level - self.rate[rows]) / self.growth[rows])

    def can_turn_negative(self) -> Flags:
        return self.growth < 0

    def time_scale(self) -> Floats:
        return np.fmin(self.ramp_end, np.where(self.rate > 0, np.abs(self.rate / self.growth), np.inf))


@dataclass
class Power(_FromRate):
    """D = base + rate·(t/T)^(1/index − 1)/index. The `base` is for the production paper."""

    index: Floats
    base: Floats = field(default_factory=lambda: np.zeros(1))

    def __post_init__(self) -> None:
        self.base = self.base + np.zeros_like(self.rate)
        self._exponent = np.where(self.rate > 0, 1 / self.index, 1.0)

    def rate_at(self, rows: Ints, time: Floats, cycle: Floats) -> Floats:
        exponent = self._exponent[rows]
        # The floor keeps 0⁰ at 1 when the index is 1.
        shape = np.exp((exponent - 1) * np.maximum(np.log(time / cycle), -1e300))
        return self.base[rows] + self.rate[rows] * exponent * shape

    def total_by(self, rows: Ints, time: Floats, cycle: Floats) -> Floats:
        share = np.exp(self._exponent[rows] * np.log(time / cycle))
        return self.base[rows] * time + self.rate[rows] * cycle * share

    def crossings(self, rows: Ints, level: Floats, cycle: Floats) -> Floats:
        exponent = self._exponent[rows]
        ratio = (level - self.base[rows]) / (self.rate[rows] * exponent)
        return _one_crossing(cycle * np.exp(np.log(ratio) / (exponent - 1)))

    def is_steady(self) -> Flags:
        return np.equal(self._exponent, 1)

    def opens_without_bound(self) -> Flags:
        return self._exponent < 1


@dataclass
class RateTable(Pattern):
    """One rate for each period. A period owns its end, so a cycle that stops there never sees the next."""

    period: Floats
    rates: Sequence[Sequence[float]]

    def __post_init__(self) -> None:
        self._rates = padded(self.rates, 0.0)
        self._count = np.array([len(rates) for rates in self.rates])
        self._sums_before = np.cumsum(np.pad(self._rates, ((0, 0), (1, 0))), axis=1)
        self._lowest = np.minimum.accumulate(self._rates, axis=1)

    def __len__(self) -> int:
        return len(self.period)

    def _period_of(self, rows: Ints, time: Floats) -> Ints:
        periods = np.ceil(time / self.period[rows] * (1 - 1e-14))
        return np.fmax(np.fmin(periods, self._count[rows]), 1).astype(np.intp) - 1

    def rate_at(self, rows: Ints, time: Floats, cycle: Floats) -> Floats:
        return self._rates[rows, self._period_of(rows, time)]

    def total_by(self, rows: Ints, time: Floats, cycle: Floats) -> Floats:
        at, period = self._period_of(rows, time), self.period[rows]
        return self._sums_before[rows, at] * period + self._rates[rows, at] * (time - at * period)

    def lowest(self, rows: Ints, cycle: Floats) -> Floats:
        return self._lowest[rows, self._period_of(rows, cycle)]

    def crossings(self, rows: Ints, level: Floats, cycle: Floats) -> Floats:
        return np.full((2, len(rows)), np.nan)

    def kinks(self) -> Floats:
        periods = np.arange(1, self._rates.shape[1])
        changes = (np.diff(self._rates) != 0) & (periods < self._count[:, None])
        return np.where(changes, self.period[:, None] * periods, np.inf)

    def end(self) -> Floats:
        return self.period * self._count

    def time_scale(self) -> Floats:
        return self.end() / 4

    def is_steady(self) -> Flags:
        return np.isinf(self.kinks().min(axis=1, initial=np.inf))


PATTERNS: dict[str, type[Pattern]] = {
    "constant": Constant,
    "quadratic": Quadratic,
    "exponential_ramp": ExponentialRamp,
    "linear_ramp": LinearRamp,
    "power": Power,
    "table": RateTable,
}
