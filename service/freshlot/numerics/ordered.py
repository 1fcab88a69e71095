"""Look-ups in a sorted list. `bisect` is several times slower from compiled code."""

from mypy_extensions import i64

from freshlot.numerics.floats import INFINITY


def count_at_most(ordered: list[float], value: float) -> int:
    low, high = i64(0), i64(len(ordered))
    while low < high:
        middle = (low + high) >> 1
        if ordered[middle] <= value:
            low = middle + 1
        else:
            high = middle
    return low


def first_above(ordered: list[float], value: float) -> float:
    """Infinity if there is none."""
    index = count_at_most(ordered, value)
    return ordered[index] if index < len(ordered) else INFINITY
