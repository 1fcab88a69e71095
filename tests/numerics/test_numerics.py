"""Quadrature, roots and line searches on functions whose answers are known."""

import math

import numpy as np
import pytest
from librt.vecs import vec
from scipy import special

from freshlot.numerics.floats import expm1, log1p, rounded
from freshlot.numerics.multiples import multiple_above, multiple_below
from freshlot.numerics.ordered import count_at_most
from freshlot.numerics.polynomial import lowest_point
from freshlot.numerics.quadrature import LEVELS, quadrature_at
from freshlot.numerics.roots import find_root
from freshlot.numerics.tails import GammaTail, log_normal_tail


@pytest.mark.parametrize("level", range(LEVELS))
def test_every_level_integrates_a_singular_start(level):
    quadrature = quadrature_at(level)
    rough = sum(point.weight * point.position**1.5 for point in quadrature.rough_start)
    infinite = sum(point.weight * point.position**-0.2 for point in quadrature.infinite_start)
    assert (rough, infinite) == pytest.approx((1 / 2.5, 1 / 0.8), rel=1e-11)


@pytest.mark.parametrize("level", range(LEVELS))
def test_running_weights_integrate_up_to_each_point(level):
    points = quadrature_at(level).rough_start
    positions = np.array([point.position for point in points])
    samples = vec[float]((2 * positions).tolist())
    assert [point.integral_so_far(samples) for point in points] == pytest.approx(positions**2, abs=1e-13)


@pytest.mark.parametrize(
    ("function", "root"),
    [
        pytest.param(lambda x: x**3 - 2, 2 ** (1 / 3), id="smooth"),
        pytest.param(lambda x: expm1(900 * (x - 1)), 1, id="overflowing"),
        pytest.param(lambda x: math.copysign(1, x - 0.7), 0.7, id="jumping"),
    ],
)
def test_a_root_is_found_and_never_passed(function, root):
    found = find_root(function, (0.0, function(0.0)), (5.0, function(5.0)), 0.0, 1e-15)
    assert found == pytest.approx(root, rel=1e-12)
    assert function(found) <= 0


def test_a_polynomials_lower_basin_is_found():
    # (x − 1)²(x − 3)² − x/10
    x, _ = lowest_point([9, -24.1, 22, -8, 1], 4.0)
    assert x == pytest.approx(max(np.roots([4, -24, 44, -24.1])), rel=1e-7)


@pytest.mark.parametrize("x", [-700, -1, -0.031, -0.029, -1e-9, 0, 1e-300, 0.029, 0.031, 5, 700])
def test_small_arguments_keep_their_digits(x):
    assert expm1(x) == pytest.approx(math.expm1(x), rel=5e-15, abs=0)
    assert log1p(abs(x)) == pytest.approx(math.log1p(abs(x)), rel=5e-15, abs=0)


@pytest.mark.parametrize("shape", [0.05, 0.7, 1, 2.5, 40, 3000])
def test_the_gamma_tail_is_scipys(shape):
    for x in special.gammainccinv(shape, [1 - 1e-9, 0.9, 0.5, 0.1, 1e-9, 1e-200]):
        lower = special.gammainc(shape, x)
        expected = math.log1p(-lower) if lower < 0.5 else math.log(special.gammaincc(shape, x))
        assert GammaTail(shape).log_at(x) == pytest.approx(
            expected, rel=1e-11 if shape < 100 else 1e-10, abs=0
        )


@pytest.mark.parametrize("score", [-30, -3, 0, 0.5, 8, 36])
def test_the_normal_tail_is_scipys(score):
    assert log_normal_tail(score) == pytest.approx(special.log_ndtr(-score), rel=1e-12, abs=0)


@pytest.mark.parametrize("length", [0, 1, 5, 100])
def test_counting_matches_searchsorted(length):
    ordered = sorted(np.random.default_rng(length).integers(20, size=length).astype(float).tolist())
    values = [step / 2 for step in range(-1, 42)]
    assert [count_at_most(ordered, x) for x in values] == np.searchsorted(ordered, values, "right").tolist()


def test_decimals_read_as_a_person_writes_them():
    assert [rounded(x, 15) for x in (3 * 0.1, 1.1 * 1100, 0.0, math.inf)] == [0.3, 1210.0, 0.0, math.inf]
    assert (multiple_below(0.3, 0.1), multiple_above(0.3, 0.1), multiple_above(0.31, 0.1)) == (0.3, 0.3, 0.4)
