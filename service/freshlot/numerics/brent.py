"""The bottom of one basin, by Brent's method: parabolas where they work, and golden section otherwise."""

from typing import Final

from freshlot.numerics.floats import INFINITY
from freshlot.numerics.line import Line, Point

_GOLDEN: Final = 0.3819660112501051
_MOST_STEPS: Final = 150
_NARROWEST: Final = 1e-12
_ROUNDING: Final = 2e-15
_FLAT: Final = 2e-13

_STENCIL: Final = 1e-4
"""Points closer to a smooth minimum than this differ by little more than rounding."""


def bottom_of_basin(line: Line, one_end: Point, middle: Point, other_end: Point) -> Point:
    """The lowest point between the two ends, given a `middle` that is no higher than either."""
    left, right = (one_end, other_end) if one_end.x <= other_end.x else (other_end, one_end)
    bracket = _Bracket(left, middle, right)
    last_step = step_before = 2 * (right.position - left.position)
    may_be_smooth = True
    for _ in range(_MOST_STEPS):
        if bracket.is_exhausted():
            break
        step = _step_to_vertex(bracket.best, bracket.second, bracket.third) if may_be_smooth else INFINITY
        if abs(step) < _STENCIL:
            finished = _newton_step(line, bracket)
            if finished is not None:
                return finished
            may_be_smooth = bracket.right.position - bracket.left.position > 3 * _STENCIL
            continue
        if not (bracket.holds(step) and abs(step) < step_before / 2):
            step = bracket.golden_step()
        step_before, last_step = last_step, abs(step)
        bracket.add(line.at_position(bracket.best.position + step))
    return bracket.best


class _Bracket:
    """The minimum lies between `left` and `right`. A parabola goes through the three lowest points."""

    def __init__(self, left: Point, middle: Point, right: Point) -> None:
        self.left, self.best, self.right = left, middle, right
        self.second = left if left.objective <= right.objective else right
        self.third = right if left.objective <= right.objective else left

    def holds(self, step: float) -> bool:
        return self.left.position < self.best.position + step < self.right.position

    def golden_step(self) -> float:
        to_left, to_right = self.left.position - self.best.position, self.right.position - self.best.position
        return _GOLDEN * (to_right if to_right > -to_left else to_left)

    def is_exhausted(self) -> bool:
        rise = max(self.left.objective, self.right.objective) - self.best.objective
        is_flat = rise <= _FLAT * abs(self.best.objective)
        return is_flat or self.right.position - self.left.position <= _NARROWEST

    def add(self, point: Point) -> None:
        if not self.left.position < point.position < self.right.position:
            return
        is_right = point.position > self.best.position
        if point.objective < self.best.objective:
            self.left, self.right = (self.best, self.right) if is_right else (self.left, self.best)
            self.best, self.second, self.third = point, self.best, self.second
            return
        self.left, self.right = (self.left, point) if is_right else (point, self.right)
        if point.objective < self.second.objective:
            self.second, self.third = point, self.second
        elif point.objective < self.third.objective:
            self.third = point


def _step_to_vertex(centre: Point, one: Point, other: Point) -> float:
    """From `centre` to the bottom of the parabola through all three. Infinite if it has no bottom."""
    to_one, to_other = one.position - centre.position, other.position - centre.position
    if to_one * to_other == 0 or to_one == to_other:
        return INFINITY
    slope = (one.objective - centre.objective) / to_one
    bend = ((other.objective - centre.objective) / to_other - slope) / (to_other - to_one)
    return (to_one - slope / bend) / 2 if 0 < bend < INFINITY else INFINITY


def _newton_step(line: Line, bracket: _Bracket) -> Point | None:
    """Finish with central differences, which place a minimum far better than comparing values can.

    None if the minimum proves to be further off, or a corner. What was learnt then goes into `bracket`.
    """
    centre = bracket.best
    before, after = line.at_position(centre.position - _STENCIL), line.at_position(centre.position + _STENCIL)
    second_difference = before.objective + after.objective - 2 * centre.objective
    rounding = _ROUNDING * abs(centre.objective)
    step = _step_to_vertex(centre, before, after)
    if abs(step) < _STENCIL and after.position - before.position > 1.99 * _STENCIL:
        vertex = line.at_position(centre.position + step)
        predicted = centre.objective - second_difference / 2 * (step / _STENCIL) * (step / _STENCIL)
        if abs(vertex.objective - predicted) <= 2e-4 * second_difference + 4 * rounding:
            return vertex
    bracket.add(before)
    bracket.add(after)
    return None
