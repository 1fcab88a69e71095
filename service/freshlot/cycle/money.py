"""The time value of money: how one cycle's present value becomes the objective."""

from freshlot.numerics.floats import expm1


def annuity(rate: float, time: float) -> float:
    """a(x) = (1 − exp(−ρx))/ρ: the present value of one a time unit for `time`. It is x at ρ = 0."""
    exponent = -rate * time
    return time if abs(exponent) < 1e-100 else expm1(exponent) / -rate


class TimeValue:
    """Money is discounted at ρ, the discount rate less inflation, within a cycle and between cycles."""

    def __init__(self, rate: float) -> None:
        self.rate = rate
        """ρ within a cycle."""
        self.rate_between_cycles = rate

    def matters(self) -> bool:
        return self.rate != 0 or self.rate_between_cycles != 0

    def weight(self, time: float) -> float:
        """What a stretch of time counts for. A cycle's present value over its weight is a rate."""
        return annuity(self.rate_between_cycles, time)

    def waste(self, dated_at_spoilage: float, dated_at_sale: float) -> float:
        """Which of two ways to discount wasted units applies."""
        return dated_at_spoilage


class PlainAverage(TimeValue):
    """The present value is divided by the cycle's length itself."""

    def __init__(self, rate: float) -> None:
        super().__init__(rate)
        self.rate_between_cycles = 0.0


class SingleCycle(TimeValue):
    """The objective is the present value of one cycle."""

    def weight(self, time: float) -> float:
        return 1.0


class WasteDatedAtSale(SingleCycle):
    """A spoiled unit is discounted from the sale that it was bought for."""

    def waste(self, dated_at_spoilage: float, dated_at_sale: float) -> float:
        return dated_at_sale


class StepwiseInflation(TimeValue):
    """Prices rise from cycle to cycle, and stand still within one."""

    def __init__(self, inflation: float) -> None:
        super().__init__(0.0)
        self.rate_between_cycles = -inflation


class TwoTermInflation(StepwiseInflation):
    """The series for the annuity is cut after two terms."""

    def weight(self, time: float) -> float:
        return time * (1 - self.rate_between_cycles * time / 2)
