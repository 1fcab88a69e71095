"""Demand through one cycle, once its length, price and order are known."""

from freshlot.cycle.patterns import Pattern


class Demand:
    """D(t) = factor·pattern(t) + shift."""

    def __init__(self, pattern: Pattern, cycle_length: float, factor: float, shift: float) -> None:
        self.pattern, self.cycle_length, self.factor, self.shift = pattern, cycle_length, factor, shift

    def rate(self, time: float) -> float:
        return self.factor * self.pattern.rate(time, self.cycle_length) + self.shift

    def total(self, time: float) -> float:
        """All demand from 0 to `time`."""
        return self.factor * self.pattern.total(time, self.cycle_length) + self.shift * time

    def lowest(self) -> float:
        return self.factor * self.pattern.lowest(self.cycle_length) + self.shift

    def as_multiples(self, reference_cycle: float) -> tuple[float, float]:
        """D as a multiple of the pattern in a cycle of the reference length, plus one of unit demand."""
        if self.pattern.is_steady:
            return 0.0, self.rate(self.cycle_length)
        return self.factor * self.pattern.stretch(self.cycle_length, reference_cycle), self.shift

    def crossings(self, level: float) -> list[float]:
        """The times within the cycle at which the rate may pass smoothly through `level`."""
        if self.pattern.is_steady or not self.factor:
            return []
        times = self.pattern.crossings((level - self.shift) / self.factor, self.cycle_length)
        return [time for time in times if 0 < time < self.cycle_length]
