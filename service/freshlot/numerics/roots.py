"""The root of a function of one number."""

from collections.abc import Callable
from typing import Final

from freshlot.numerics.floats import is_finite

_MOST_STEPS: Final = 200


def find_root(
    function: Callable[[float], float],
    below: tuple[float, float],
    above: tuple[float, float],
    tolerance: float,
    resolution: float,
) -> float:
    """Dekker's method: secant steps, with bisection whenever they leave the bracket or stall.

    `below` and `above` are points (x, value) on either side of zero. The result has a value within
    `tolerance` of zero, or else lies within `resolution` of the change of sign, on the side of `below`.
    """
    inside, outside = below[0], above[0]
    (x, value), (earlier_x, earlier_value) = (below, above) if -below[1] < above[1] else (above, below)
    last_step = step_before = 2 * abs(outside - inside)
    for _ in range(_MOST_STEPS):
        if abs(value) <= tolerance:
            return x
        guess = middle = (inside + outside) / 2
        if abs(outside - inside) <= resolution or middle in (inside, outside):
            break
        if value != earlier_value and is_finite(value - earlier_value):
            secant = x - value * (x - earlier_x) / (value - earlier_value)
            if min(inside, outside) < secant < max(inside, outside) and abs(secant - x) < step_before / 2:
                guess = secant
        step_before, last_step = last_step, abs(guess - x)
        earlier_x, earlier_value = x, value
        x, value = guess, function(guess)
        if value <= 0:
            inside = x
        else:
            outside = x
    return inside
