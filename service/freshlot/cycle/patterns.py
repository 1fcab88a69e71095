"""Demand patterns: the rate at time t of a cycle of length T, before price and order size act on it."""

import math
from abc import ABC, abstractmethod
from typing import Final

from freshlot.cycle.money import annuity
from freshlot.numerics.floats import INFINITY, clamp, exp, log
from freshlot.numerics.ordered import first_above


class Pattern(ABC):
    def __init__(self) -> None:
        self.is_steady = False
        self.rises_without_end = False
        self.has_singular_start = False
        """Whether the rate, or one of its derivatives, is infinite at time 0."""
        self.kinks: list[float] = []
        """The times at which the rate is not smooth, in order."""
        self.end = INFINITY
        """The longest cycle for which the pattern is known."""
        self.time_scale = INFINITY
        """Roughly how long the rate takes to change."""

    @abstractmethod
    def rate(self, time: float, cycle_length: float) -> float: ...

    @abstractmethod
    def total(self, time: float, cycle_length: float) -> float:
        """The integral of the rate from 0 to `time`."""

    def centre(self, start: float, end: float) -> float | None:
        """The mean time of the demand between the two, where a formula gives it to full precision."""
        return (start + end) / 2 if self.is_steady else None

    def lowest(self, cycle_length: float) -> float:
        """The lowest rate in the cycle. This default suits a pattern that only rises or only falls."""
        return min(self.rate(0.0, cycle_length), self.rate(cycle_length, cycle_length))

    def crossings(self, level: float, cycle_length: float) -> list[float]:
        """Times that include every smooth passage of the rate through `level`, in order."""
        return []

    def stretch(self, cycle_length: float, other_length: float) -> float:
        """How many times higher the rate is in a cycle of one length than in one of the other."""
        return 1.0

    def smooth_until(self, time: float) -> float:
        """How far past `time` the rate stays close to a polynomial of low degree."""
        return first_above(self.kinks, time)

    def first_below(self, level: float) -> float:
        """The longest cycle in which the rate stays at `level` or above."""
        turns = sorted([time for time in [*self.kinks, *self.crossings(level, 1.0)] if 0 < time < self.end])
        start = 0.0
        for end in [*turns, self.end]:
            inside = (start + end) / 2 if end < INFINITY else 2 * start or 1.0
            if self.rate(inside, inside) < level * (1 - 1e-11):
                return start
            start = end
        return self.end


class Constant(Pattern):
    """D = rate."""

    def __init__(self, rate: float) -> None:
        super().__init__()
        self._rate = rate
        self.is_steady = True

    def rate(self, time: float, cycle_length: float) -> float:
        return self._rate

    def total(self, time: float, cycle_length: float) -> float:
        return self._rate * time

    def first_below(self, level: float) -> float:
        return 0.0 if self._rate < level * (1 - 1e-11) else INFINITY


UNIT_DEMAND: Final[Pattern] = Constant(1.0)


class Quadratic(Pattern):
    """D = rate + trend·t + curvature·t²."""

    def __init__(self, rate: float, trend: float, curvature: float) -> None:
        super().__init__()
        self._rate, self._trend, self._curvature = rate, trend, curvature
        self.is_steady = not (trend or curvature)
        self.rises_without_end = (curvature or trend) > 0
        if rate and trend:
            self.time_scale = abs(rate / trend)
        if curvature and (rate or trend):
            by_curvature = math.sqrt(abs(rate / curvature)) if rate else abs(trend / curvature)
            self.time_scale = min(self.time_scale, by_curvature)

    def rate(self, time: float, cycle_length: float) -> float:
        return self._rate + time * (self._trend + time * self._curvature)

    def total(self, time: float, cycle_length: float) -> float:
        return time * (self._rate + time * (self._trend / 2 + time * self._curvature / 3))

    def lowest(self, cycle_length: float) -> float:
        vertex = clamp(-self._trend / self._curvature / 2, 0.0, cycle_length) if self._curvature else 0.0
        return min(super().lowest(cycle_length), self.rate(vertex, cycle_length))

    def crossings(self, level: float, cycle_length: float) -> list[float]:
        gap, trend, curvature = self._rate - level, self._trend, self._curvature
        if not curvature:
            return [-gap / trend] if trend else []
        discriminant = trend * trend - 4 * curvature * gap
        if not discriminant > 0:
            return []
        # This form of the quadratic formula never subtracts two nearly equal numbers.
        pivot = -(trend + math.copysign(math.sqrt(discriminant), trend)) / 2
        return sorted([pivot / curvature, gap / pivot])


class Ramp(Pattern):
    """Demand that changes until `ramp_end` and then stays level."""

    def __init__(self, rate: float, growth: float, ramp_end: float) -> None:
        super().__init__()
        self._rate, self._growth, self._ramp_end = rate, growth, ramp_end
        self.is_steady = not (growth and ramp_end)
        if not self.is_steady:
            self.kinks = [ramp_end]
            self.time_scale = min(ramp_end, self._time_to_change())

    @abstractmethod
    def _time_to_change(self) -> float: ...

    @abstractmethod
    def _total_on_ramp(self, time: float) -> float: ...

    def total(self, time: float, cycle_length: float) -> float:
        if time <= self._ramp_end:
            return self._total_on_ramp(time)
        return self._total_on_ramp(self._ramp_end) + self.rate(time, cycle_length) * (time - self._ramp_end)


class ExponentialRamp(Ramp):
    """D = rate·exp(growth·min(t, ramp_end))."""

    def rate(self, time: float, cycle_length: float) -> float:
        return self._rate * exp(self._growth * min(time, self._ramp_end))

    def crossings(self, level: float, cycle_length: float) -> list[float]:
        return [log(level / self._rate) / self._growth] if level > 0 and self._rate and self._growth else []

    def smooth_until(self, time: float) -> float:
        is_changing = time < self._ramp_end and abs(self._growth) > 0 and abs(self._growth * time) < 750
        return min(time + 4 / abs(self._growth) if is_changing else INFINITY, super().smooth_until(time))

    def _time_to_change(self) -> float:
        return 1 / abs(self._growth)

    def _total_on_ramp(self, time: float) -> float:
        return self._rate * annuity(-self._growth, time)


class LinearRamp(Ramp):
    """D = rate + growth·min(t, ramp_end)."""

    def rate(self, time: float, cycle_length: float) -> float:
        return self._rate + self._growth * min(time, self._ramp_end)

    def crossings(self, level: float, cycle_length: float) -> list[float]:
        return [(level - self._rate) / self._growth] if self._growth else []

    def _time_to_change(self) -> float:
        return abs(self._rate / self._growth) or INFINITY

    def _total_on_ramp(self, time: float) -> float:
        return time * (self._rate + time * self._growth / 2)


class Power(Pattern):
    """D = rate·(t/T)^(1/index − 1)/index, whose mean over the cycle is `rate`."""

    def __init__(self, rate: float, index: float) -> None:
        super().__init__()
        self._rate = rate
        self._exponent = 1 / index if rate else 1.0
        self.is_steady = self._exponent == 1
        self.has_singular_start = not self.is_steady

    def rate(self, time: float, cycle_length: float) -> float:
        if self.is_steady:
            return self._rate
        return self._rate * self._exponent * exp((self._exponent - 1) * log(time / cycle_length))

    def total(self, time: float, cycle_length: float) -> float:
        return self._rate * cycle_length * exp(self._exponent * log(time / cycle_length))

    def centre(self, start: float, end: float) -> float | None:
        share_before = exp(self._exponent * log(start / end))
        if self.is_steady or max(share_before, start / end) > 0.99 or self._exponent > 100:
            return super().centre(start, end)
        return (end - start * share_before) / (1 - share_before) * self._exponent / (1 + self._exponent)

    def lowest(self, cycle_length: float) -> float:
        return self._rate * self._exponent if self._exponent <= 1 else 0.0

    def crossings(self, level: float, cycle_length: float) -> list[float]:
        if self.is_steady or level <= 0:
            return []
        return [cycle_length * exp(log(level / self._rate / self._exponent) / (self._exponent - 1))]

    def stretch(self, cycle_length: float, other_length: float) -> float:
        if self.is_steady or cycle_length == other_length:
            return 1.0
        return exp((self._exponent - 1) * log(other_length / cycle_length))

    def smooth_until(self, time: float) -> float:
        return 3 * time if time and self.has_singular_start else INFINITY

    def first_below(self, level: float) -> float:
        return 0.0 if self.lowest(1.0) < level * (1 - 1e-11) else INFINITY


class RateTable(Pattern):
    """One rate for each period. A period owns its end, so a cycle that stops there never sees the next."""

    def __init__(self, period: float, rates: list[float]) -> None:
        super().__init__()
        self._period, self._rates = period, rates
        self._totals_before = [0.0]
        self._lowest_so_far = [rates[0]]
        for index in range(1, len(rates)):
            self._totals_before.append(self._totals_before[-1] + rates[index - 1] * period)
            self._lowest_so_far.append(min(self._lowest_so_far[-1], rates[index]))
            if rates[index] != rates[index - 1]:
                self.kinks.append(index * period)
        self.is_steady = not self.kinks
        self.end = period * len(rates)
        if self.kinks:
            self.time_scale = self.end / 4

    def rate(self, time: float, cycle_length: float) -> float:
        return self._rates[self._period_of(time)]

    def total(self, time: float, cycle_length: float) -> float:
        index = self._period_of(time)
        return self._totals_before[index] + self._rates[index] * (time - index * self._period)

    def lowest(self, cycle_length: float) -> float:
        return self._lowest_so_far[self._period_of(cycle_length)]

    def _period_of(self, time: float) -> int:
        return math.ceil(clamp(time / self._period * (1 - 1e-14), 1.0, float(len(self._rates)))) - 1


RAMP_FORMS: Final[dict[str, type[Ramp]]] = {"exponential": ExponentialRamp, "linear": LinearRamp}
