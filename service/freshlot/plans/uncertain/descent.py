"""The least of a simulated cost along one line, in as few trials as will do."""

from collections.abc import Callable

_MOST_STEPS = 12


def descend(
    cost: Callable[[float], float], start: float, step: float, allowed: Callable[[float], float]
) -> float:
    """Walk downhill until the cost rises, and try the bottom of the parabola through the last three points.

    `allowed` moves a point to the nearest one that may be used. `cost` should remember its answers.
    """
    best = allowed(start)
    below, above = allowed(best - step), allowed(best + step)
    for steps in range(_MOST_STEPS):
        stride = step * (1 + steps // 2)
        if cost(below) < cost(best):
            below, best, above = allowed(below - stride), below, best
        elif cost(above) < cost(best):
            below, best, above = best, above, allowed(above + stride)
        else:
            break
    if below < best < above:
        return min(best, allowed(_vertex(below, best, above, cost)), key=cost)
    return best


def _vertex(left: float, middle: float, right: float, cost: Callable[[float], float]) -> float:
    falling = (cost(middle) - cost(left)) / (middle - left)
    rising = (cost(right) - cost(middle)) / (right - middle)
    if not falling <= 0 <= rising or falling == rising:
        return middle
    return (left + middle) / 2 + (right - left) / 2 * falling / (falling - rising)
