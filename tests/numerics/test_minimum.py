"""Line searches on functions whose minima are known."""

import math

import pytest

from freshlot.numerics.line import FunctionLine
from freshlot.numerics.minimum import minimise

NEVER = -math.inf
SCAN = [step / 2 for step in range(13)]


def search(objective, scan=SCAN, anywhere=None, too_much=None, too_little=None):
    def violations(x):
        return tuple(limit(x) if limit else NEVER for limit in (anywhere, None, too_much, too_little))

    return minimise(FunctionLine(objective, 0.0, 6.0, violations), scan)


@pytest.mark.parametrize(
    ("objective", "expected"),
    [
        pytest.param(lambda x: math.cosh(x - 3.37), 3.37, id="smooth"),
        pytest.param(lambda x: 1 + abs(x - 3.37), 3.37, id="corner"),
        pytest.param(lambda x: 1 + abs(x - 4), 4, id="corner on a scan point"),
        pytest.param(lambda x: 9 - x, 6, id="end"),
        pytest.param(lambda x: math.cosh(x - 5.999), 5.999, id="just inside the end"),
        pytest.param(lambda x: 1 + (6 - x) ** 3 / 3 - 0.05 * (6 - x) ** 2, 5.9, id="level at the end"),
        pytest.param(lambda x: min(1 + (x - 2) ** 2, 0.99 + 3 * (x - 4.7) ** 2), 4.7, id="second basin"),
        pytest.param(lambda x: 9 - x if x < 4.2 else math.nan, 4.2, id="overflow"),
    ],
)
def test_the_minimum_is_found(objective, expected):
    assert search(objective).x == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("start", [0.0, 0.3, 6.0])
def test_one_basin_is_found_from_any_start(start):
    assert search(lambda x: math.cosh(x - 3.37), [start]).x == pytest.approx(3.37, abs=1e-7)


@pytest.mark.parametrize("scan", [SCAN, [1.0], [6.0]], ids=str)
def test_constraints_may_leave_a_single_point(scan):
    best = search(math.cosh, scan, too_much=lambda x: x - 4.3, too_little=lambda x: 4.3 - x)
    assert (best.is_feasible, best.x) == (True, pytest.approx(4.3, abs=1e-12))


def test_a_gap_in_the_line_is_stepped_over():
    best = search(lambda x: math.cosh(x - 3.1), anywhere=lambda x: 0.81 - (x - 3) ** 2)
    assert best.x == pytest.approx(3.9, abs=1e-12)


def test_a_line_with_no_feasible_point_says_by_how_much():
    best = search(math.cosh, too_much=lambda x: x - 2, too_little=lambda x: 3 - x)
    assert not best.is_feasible
    assert max(best.violations) == pytest.approx(1)


@pytest.mark.parametrize("bottom", [2.9, 3.1])
def test_scan_points_that_only_rounding_parts_hide_neither_side(bottom):
    scan = [0.0, 3.0, math.nextafter(3.0, 4.0), 6.0]
    assert search(lambda x: 100 + (x - bottom) ** 2, scan).x == pytest.approx(bottom, abs=1e-6)


@pytest.mark.parametrize("scan", [[0, 10], [0, 1, 2, 10], [9]])
@pytest.mark.parametrize("is_mirrored", [False, True])
def test_a_dip_at_the_end_of_a_plateau_is_found(scan, is_mirrored):
    def oriented(x):
        return 10 - x if is_mirrored else x

    def objective(x):
        return 5.0 if oriented(x) < 6 else 4.99 + (oriented(x) - 6.1) ** 2

    best = minimise(FunctionLine(objective, 0.0, 10.0), [float(oriented(x)) for x in scan])
    assert (oriented(best.x), best.objective) == pytest.approx((6.1, 4.99))
