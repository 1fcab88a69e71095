"""Quadrature, roots and line searches on functions whose answers are known."""

import numpy as np
import pytest

from freshlot.engine.arrays import count_at_most, rounded
from freshlot.engine.numerics.line import search_lines
from freshlot.engine.numerics.polish import WALL
from freshlot.engine.numerics.quadrature import LEVELS, Pieces, rule_at
from freshlot.engine.numerics.roots import find_roots


@pytest.fixture(autouse=True)
def overflow_is_expected():
    with np.errstate(all="ignore"):
        yield


@pytest.mark.parametrize("level", range(LEVELS))
def test_every_rule_integrates_a_singular_start_and_skips_empty_pieces(level):
    pieces = Pieces(rule_at(level), np.array([[0.0, 1.0, 1.0, 4.0], [2.0, 2.0, 2.0, 2.0]]))
    assert pieces.integral(pieces.mass(), np.sqrt(pieces.times)) == pytest.approx([16 / 3, 0], rel=1e-10)


@pytest.mark.parametrize("level", range(LEVELS))
def test_running_integrals_carry_over_from_piece_to_piece(level):
    pieces = Pieces(rule_at(level), np.array([[0.0, 0.5, 2.0], [1.0, 1.0, 3.0]]))
    running, whole = pieces.running(2 * pieces.times)
    assert whole == pytest.approx([4, 8], rel=1e-12)
    assert running[:, :3] == pytest.approx((pieces.times**2 - pieces.owner)[:, :3], abs=1e-12)


def test_roots_of_smooth_overflowing_and_jumping_functions():
    functions = [lambda x: x**3 - 2, lambda x: np.expm1(900 * (x - 1)), lambda x: np.sign(x - 0.7)]

    def value(brackets, x):
        return np.array([functions[bracket](point) for bracket, point in zip(brackets, x, strict=True)])

    every, inside, outside = np.arange(3), np.zeros(3), np.full(3, 5.0)
    roots = find_roots(value, inside, outside, value(every, inside), value(every, outside))
    assert roots == pytest.approx([2 ** (1 / 3), 1, 0.7], rel=1e-12)
    assert roots[2] <= 0.7


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        pytest.param(lambda x: [np.cosh(x - 0.37)], 0.37, id="smooth"),
        pytest.param(lambda x: [1 + np.abs(x - 0.37)], 0.37, id="kink"),
        pytest.param(lambda x: [1 + np.abs(x - 1)], 1, id="kink on a scan point"),
        pytest.param(lambda x: [5 - x], 3, id="end"),
        pytest.param(lambda x: [np.cosh(x - 2.999)], 2.999, id="just inside the end"),
        pytest.param(lambda x: [np.cosh(x), 1.3 - x], 1.3, id="limit"),
        pytest.param(lambda x: [np.cosh(x), x - 1.3, 1.3 - x], 1.3, id="one point"),
        pytest.param(
            lambda x: [np.minimum(1 + (x + 1) ** 2, 0.99 + 3 * (x - 1.7) ** 2)], 1.7, id="second basin"
        ),
        pytest.param(lambda x: [np.where(x < 1.2, 2 - x, np.nan)], 1.2, id="overflow"),
    ],
)
def test_a_line_search_finds_the_minimum(table, expected):
    best = search_lines(lambda _, x: np.array(table(x)), np.linspace(-3, 3, 13)[None])
    assert best.x == pytest.approx([expected], abs=1e-8)


def test_a_line_with_no_sound_point_says_so():
    best = search_lines(lambda _, x: np.array([x, 1 - x, x + 1]), np.linspace(-3, 3, 13)[None])
    assert best.merit[0] >= WALL


@pytest.mark.parametrize("width", [1, 5, 100])
def test_counting_matches_searchsorted(width):
    rng = np.random.default_rng(width)
    table, rows, values = np.sort(rng.random((4, width))), rng.integers(4, size=50), rng.random(50)
    expected = [table[row].searchsorted(value, side="right") for row, value in zip(rows, values, strict=True)]
    assert count_at_most(table, rows, values).tolist() == expected


def test_rounding_gives_the_decimals_that_a_person_writes():
    assert rounded(np.array([3 * 0.1, 1.1 * 1100, 0.0, np.inf]), 15).tolist() == [0.3, 1210.0, 0.0, np.inf]
