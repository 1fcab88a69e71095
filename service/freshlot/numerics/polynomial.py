"""The minimum of a polynomial on an interval."""

from typing import Final

from freshlot.numerics.line import FunctionLine
from freshlot.numerics.minimum import minimise

_SCAN: Final = [step / 32 for step in range(33)]


def lowest_point(coefficients: list[float], end: float) -> tuple[float, float]:
    """Where on [0, `end`] it is lowest, and its value there. The constant term comes first."""

    def evaluate(x: float) -> float:
        value = 0.0
        for coefficient in reversed(coefficients):
            value = value * x + coefficient
        return value

    best = minimise(FunctionLine(evaluate, 0.0, end), [share * end for share in _SCAN])
    return best.x, best.objective
