"""The lowest feasible point of a line: scan it, find where constraints start to bind, refine each basin."""

from typing import Final

from freshlot.numerics.brent import bottom_of_basin
from freshlot.numerics.floats import INFINITY, clamp, is_close
from freshlot.numerics.line import (
    ANY,
    CONSTRAINTS,
    IMPOSSIBLE,
    OVERFULL,
    TOO_LITTLE,
    TOO_MUCH,
    Line,
    Point,
    Violations,
)
from freshlot.numerics.roots import find_root

TIE: Final = 1e-9
"""A scan goes on outward while its end is within this share of its best."""

PROBE: Final = 1e-7
"""A step of this share shows which way the objective slopes."""

_SHORTEST_STRIDE: Final = 0.1
_SAFETY_FACTOR: Final = 3.0
_TWINS: Final = 1e-10
_NO_GAIN: Final = 1e-11
_NARROWEST_DIP: Final = 2e-5
_MOST_HALVINGS: Final = 30
_ROOT_TOLERANCE: Final = 2e-14


def minimise(line: Line, scan: list[float]) -> Point:
    """The best point. `scan` must come near every basin, so one value will do where there is one basin.

    The result's `violations` are the least on the whole line. If this search runs inside another,
    they show the outer one where the feasible lines end.
    """
    points = _evaluated(line, scan)
    _widen(line, points, upward=True)
    _widen(line, points, upward=False)
    if line.is_constrained:
        for constraint in range(CONSTRAINTS):
            _insert_boundaries(line, points, constraint)
    _drop_twins(points)
    best = _best_of_basins(line, points)
    if line.is_constrained:
        best.violations = _least_violations(points, best.is_feasible)
        best.objective_if_allowed = -INFINITY  # This search did not look for it.
    return best


def _evaluated(line: Line, scan: list[float]) -> list[Point]:
    points: list[Point] = []
    lowest = INFINITY
    for x in sorted(scan) if len(scan) > 1 else scan:
        x = clamp(x, line.low, line.high)
        if not points or x > points[-1].x:
            point = line.at(x)
            points.append(point)
            lowest = min(lowest, point.objective)
            if point.bound_beyond > lowest + TIE * abs(lowest):
                break
    return points


def _lowest(points: list[Point]) -> float:
    lowest = INFINITY
    for point in points:
        lowest = min(lowest, point.objective)
    return lowest


def _widen(line: Line, points: list[Point], *, upward: bool) -> None:
    """Go on past one end of the scan, in growing strides, for as long as the best may lie that way."""
    ahead, behind = (TOO_MUCH, TOO_LITTLE) if upward != line.is_reversed else (TOO_LITTLE, TOO_MUCH)
    stride = 0.0
    while True:
        end, lowest = points[-1] if upward else points[0], _lowest(points)
        if end.x == (line.high if upward else line.low) or end.breaks(ahead):
            return
        if end.objective > lowest + TIE * abs(lowest):
            return
        if not stride and end.breaks(behind):
            stride = min(1.5 * end.violation(behind), 3.0)  # A log ratio says about how far there is to go.
        else:
            stride = max(2.5 * stride, _SHORTEST_STRIDE)
        further = line.at_position(end.position + (stride if upward else -stride))
        points.insert(len(points) if upward else 0, further)


def _insert_boundaries(line: Line, points: list[Point], constraint: int) -> None:
    """Add a point wherever `constraint` goes from kept to broken between neighbours."""
    for index in range(len(points) - 1, 0, -1):
        left, right = points[index - 1], points[index]
        if left.breaks(constraint) == right.breaks(constraint):
            continue
        if _both_break_an_earlier(left, right, constraint):
            continue
        inside, outside = (right, left) if left.breaks(constraint) else (left, right)
        further_in = index + 1 if inside is right else index - 2
        if 0 <= further_in < len(points) and _rises_through(points[further_in], inside, outside):
            continue
        if inside.violation(constraint) < -_ROOT_TOLERANCE:
            boundary = _boundary(line, inside, outside, constraint)
            if inside.is_feasible and any(boundary.breaks(earlier) for earlier in range(constraint)):
                # An earlier constraint held at both ends, but not between them.
                boundary = _boundary(line, inside, boundary, ANY)
            if boundary is not inside:
                points.insert(index, boundary)


def _both_break_an_earlier(left: Point, right: Point, constraint: int) -> bool:
    return any(left.breaks(earlier) and right.breaks(earlier) for earlier in range(constraint))


def _rises_through(further_in: Point, inside: Point, outside: Point) -> bool:
    """Whether the objective climbs all the way across a boundary, so that the best is not there."""
    return further_in.objective < inside.objective < outside.objective_if_allowed


def _boundary(line: Line, inside: Point, outside: Point, constraint: int) -> Point:
    """The point between the two that just keeps the constraint."""
    nearest = inside

    def violation_at(position: float) -> float:
        nonlocal nearest
        point = line.at_position(position)
        if point.violation(constraint) <= _ROOT_TOLERANCE:
            nearest = point
        return point.violation(constraint)

    kept = inside.position, inside.violation(constraint)
    broken = outside.position, outside.violation(constraint)
    find_root(violation_at, kept, broken, _ROOT_TOLERANCE, 1e-15)
    return nearest


def _drop_twins(points: list[Point]) -> None:
    """Of two points that only rounding parts, either may look lower, and would hide the other's side."""
    for index in range(len(points) - 1, 0, -1):
        left, right = points[index - 1], points[index]
        if left.is_feasible and right.is_feasible and right.x - left.x <= _TWINS * right.x:
            points.pop(index - 1 if right.objective < left.objective else index)


def _best_of_basins(line: Line, points: list[Point]) -> Point:
    lowest = 0
    for index, point in enumerate(points):
        if point.objective < points[lowest].objective or not points[lowest].is_feasible:
            lowest = index
    best = _refined(line, points, lowest)
    for index in range(len(points)):
        if index != lowest and _is_basin(points, index) and _lower_bound(points, index) < best.objective:
            bottom = _refined(line, points, index)
            best = bottom if bottom.objective < best.objective else best
    first, last = _plateau_around(points, lowest)
    if first < last:
        for edge, beyond in ((first, first - 1), (last, last + 1)):
            if 0 <= beyond < len(points):
                best = _dip_between(line, points[edge], points[beyond], best)
    return best


def _plateau_around(points: list[Point], index: int) -> tuple[int, int]:
    """The first and the last of the neighbouring points that are level with this one."""
    first = last = index
    while first > 0 and _is_level(points[first - 1], points[index]):
        first -= 1
    while last + 1 < len(points) and _is_level(points[last + 1], points[index]):
        last += 1
    return first, last


def _is_level(point: Point, other: Point) -> bool:
    return is_close(other.objective, point.objective, _NO_GAIN)


def _dip_between(line: Line, level: Point, higher: Point, best: Point) -> Point:
    """A plateau, as where there is no demand yet, may dip before it rises. `best` if nothing beats that."""
    plateau = level
    for _ in range(_MOST_HALVINGS):
        if not _NARROWEST_DIP < abs(higher.position - level.position) < INFINITY:
            break
        middle = line.at_position((level.position + higher.position) / 2)
        if _is_level(middle, plateau):
            level = middle
        elif middle.objective > plateau.objective:
            higher = middle
        else:
            bottom = bottom_of_basin(line, level, middle, higher)
            return bottom if bottom.objective < best.objective else best
    return best


def _is_basin(points: list[Point], index: int) -> bool:
    here = points[index].objective
    falls = index == 0 or here < points[index - 1].objective
    return here < INFINITY and falls and (index == len(points) - 1 or here <= points[index + 1].objective)


def _lower_bound(points: list[Point], index: int) -> float:
    """A convex basin stays above the line through either side and the middle."""
    if not 0 < index < len(points) - 1:
        return -INFINITY
    left, middle, right = points[index - 1], points[index], points[index + 1]
    to_left, to_right = middle.position - left.position, right.position - middle.position
    if not (to_left > 0 and to_right > 0):
        return -INFINITY
    rightward = (left.objective - middle.objective) * (to_right / to_left)
    leftward = (right.objective - middle.objective) * (to_left / to_right)
    return middle.objective - _SAFETY_FACTOR * max(rightward, leftward)


def _refined(line: Line, points: list[Point], index: int) -> Point:
    """The bottom of the basin in which that point lies."""
    point = points[index]
    left = points[index - 1] if index > 0 and points[index - 1].is_feasible else None
    right = points[index + 1] if index + 1 < len(points) and points[index + 1].is_feasible else None
    if point.objective == INFINITY:
        return point
    if left is not None and right is not None:
        is_corner = right.x - left.x <= 3 * PROBE * point.x  # The scan has probed both sides already.
        return point if is_corner else bottom_of_basin(line, left, point, right)
    neighbour = left if left is not None else right
    return point if neighbour is None else _inward_from(line, point, neighbour)


def _inward_from(line: Line, boundary: Point, neighbour: Point) -> Point:
    """The boundary itself, unless the objective falls on leaving it."""
    gap = neighbour.position - boundary.position
    level, step = boundary, PROBE
    while True:
        probe = line.at_position(boundary.position + clamp(gap / 2, -step, step))
        if not _is_level(probe, boundary):
            break
        if not step < abs(gap) / 2:
            is_flat = _is_level(neighbour, boundary)
            return boundary if is_flat else _dip_between(line, probe, neighbour, boundary)
        level, step = probe, 100 * step  # Where the slope starts at zero, it takes a longer step to show.
    if probe.objective > boundary.objective:
        return _dip_between(line, level, probe, boundary)
    return bottom_of_basin(line, boundary, probe, neighbour)


def _least_violations(points: list[Point], any_feasible: bool) -> Violations:
    """With no feasible point, one of them must be above 0.

    So each counts only where the earlier constraints hold, until one is found that holds nowhere.
    """
    if any_feasible:
        impossible, overfull = _least(points, IMPOSSIBLE), _least(points, OVERFULL)
        return impossible, overfull, _least(points, TOO_MUCH), _least(points, TOO_LITTLE)
    least, is_explained = [], False
    for constraint in range(CONSTRAINTS):
        least.append(_least(points, constraint))
        keeping_it = [point for point in points if not point.breaks(constraint)]
        is_explained = is_explained or not keeping_it
        points = points if is_explained else keeping_it
    return least[0], least[1], least[2], least[3]


def _least(points: list[Point], constraint: int) -> float:
    least = INFINITY
    for point in points:
        least = min(least, point.violation(constraint))
    return least
