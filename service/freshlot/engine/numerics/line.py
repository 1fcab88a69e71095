"""The best point on each of many lines: scan, find where the limits start to bind, polish every basin."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from freshlot.engine.arrays import Floats, Ints, in_blocks, lowest_of_each
from freshlot.engine.numerics.polish import WALL, Basins, Merit, polish
from freshlot.engine.numerics.roots import find_roots

Evaluate: TypeAlias = Callable[[Ints, Floats], Floats]
"""From lines and a point on each to a matrix: the value to minimise, then a row for each limit.

A limit is a relative excess, kept when it is at most `SLACK`. NaN counts as kept.
"""

SLACK = 1e-10
OVERFLOW = WALL * 1e30
"""The merit of a point that keeps the limits but has no finite value."""

_SAME_POINT = 1e-9
_MOST_BASINS = 8
_MOST_OUTER_BASINS = 4
_FAR_APART = 5.0
_POINTS_AT_ONCE = 16384


class Best(NamedTuple):
    x: Floats
    merit: Floats
    basins: Ints
    """How many low points the scan showed."""


def merit_of(table: Floats) -> Floats:
    """One number that ranks points: the value if the limits hold, and else the worst excess as a wall."""
    value = np.where(np.abs(table[0]) < WALL, table[0], OVERFLOW)
    if len(table) == 1:
        return value
    excess = np.fmax.reduce(table[1:], axis=0)
    return np.where(excess > SLACK, np.minimum(excess, 1e9) * (WALL / SLACK), value)


def search_lines(evaluate: Evaluate, nodes: Floats, origin: float = -np.inf) -> Best:
    """Minimise under limits. Each row of `nodes` holds a line's ends and scan points, padded with NaN.

    Where the coordinate is no logarithm, `origin` is the point that stands for a time of zero.
    """

    def table_at(lines: Ints, x: Floats) -> Floats:
        return in_blocks(evaluate, _POINTS_AT_ONCE, lines, x)

    line, x = _flatten(nodes)
    table = table_at(line, x)
    merit = merit_of(table)
    if len(x) == len(nodes):
        return Best(x, merit, np.ones_like(line))
    if (table[1:] > SLACK).any():
        edge_line, edge_x = _edges_of_limits(table_at, line, x, table, merit)
        if len(edge_line):
            merit = np.concatenate([merit, merit_of(table_at(edge_line, edge_x))])
            line, x = np.concatenate([line, edge_line]), np.concatenate([x, edge_x])
            order = np.lexsort((x, line))
            line, x, merit = line[order], x[order], merit[order]
    return _best_basin(
        lambda lines, at: merit_of(table_at(lines, at)), line, x, merit, origin, edges_known=True
    )


def search_merits(merit: Merit, nodes: Floats, at_once: int) -> Best:
    """Minimise a merit whose walls are not known in advance, such as that of an inner search."""

    def merit_at(lines: Ints, x: Floats) -> Floats:
        return in_blocks(merit, at_once, lines, x)

    line, x = _flatten(nodes)
    return _best_basin(merit_at, line, x, merit_at(line, x), -np.inf, edges_known=False)


def _flatten(nodes: Floats) -> tuple[Ints, Floats]:
    nodes = np.sort(nodes, axis=1)
    distinct = nodes == nodes
    distinct[:, 1:] &= nodes[:, 1:] != nodes[:, :-1]
    # Even a line that overflow left without nodes gets an answer.
    distinct[:, 0] = True
    return distinct.nonzero()[0], nodes[distinct]


def _edges_of_limits(
    table_at: Evaluate, line: Ints, x: Floats, table: Floats, merit: Floats
) -> tuple[Ints, Floats]:
    value, limits, joined = table[0], table[1:], line[1:] == line[:-1]
    broken = limits > SLACK
    open_cell = joined & ~(broken[:, 1:] & broken[:, :-1]).any(axis=0)
    # An edge cannot matter if the value climbs through the last sound point and on past the edge.
    sound = merit < WALL
    open_cell[1:] &= ~(joined[:-1] & sound[1:-1] & (merit[:-2] < merit[1:-1]) & (value[2:] > value[1:-1]))
    open_cell[:-1] &= ~(joined[1:] & sound[1:-1] & (merit[2:] < merit[1:-1]) & (value[:-2] > value[1:-1]))
    crossed = (broken[:, 1:] != broken[:, :-1]) & open_cell
    # A quantity that is held fixed appears as two opposite limits with one edge.
    mirrored = limits[1:] == -limits[:-1]
    crossed[1:] &= ~(crossed[:-1] & mirrored[:, 1:] & mirrored[:, :-1])
    limit, cell = crossed.nonzero()
    inside = cell + broken[limit, cell]
    outside = 2 * cell + 1 - inside

    def excess(at: Ints, points: Floats) -> Floats:
        return np.fmax(table_at(line[cell[at]], points)[1 + limit[at], np.arange(len(at))], -np.inf)

    at_inside, at_outside = np.fmax(limits[limit, inside], -np.inf), limits[limit, outside]
    return line[cell], find_roots(
        excess, x[inside], x[outside], at_inside, at_outside, unit=1, good_enough=2e-15
    )


def _best_basin(
    merit_at: Merit, line: Ints, x: Floats, merit: Floats, origin: float, *, edges_known: bool
) -> Best:
    joined = line[1:] == line[:-1]
    repeated = joined & (x[1:] - x[:-1] < _SAME_POINT)
    if repeated.any():
        # Rounding must not decide which of two near-identical points faces a basin.
        keep = lowest_of_each(np.concatenate([[0], np.cumsum(~repeated)]), merit)
        line, x, merit = line[keep], x[keep], merit[keep]
        joined = line[1:] == line[:-1]

    lowest = np.ones(len(x), dtype=bool)
    lowest[1:] &= ~joined | (merit[1:] < merit[:-1])
    lowest[:-1] &= ~joined | (merit[:-1] <= merit[1:])
    at = lowest.nonzero()[0]
    at = at[lowest_of_each(line[at], merit[at], _MOST_BASINS if edges_known else _MOST_OUTER_BASINS)]
    first_of_line = np.concatenate([[True], line[at[1:]] != line[at[:-1]]])
    # A line's least broken point matters only if it has no sound one.
    matters = first_of_line | (merit[at] < WALL)
    at, first_of_line = at[matters], first_of_line[matters]
    count = np.bincount(line[at])

    if edges_known:
        sound = (merit < WALL) | (merit == OVERFLOW)
        joined = joined & sound[1:] & sound[:-1]
    reach = np.concatenate([[False], joined, [False]])
    basins = _basins(line, x, merit, at - reach[at], at, at + reach[at + 1])
    if not first_of_line.all():
        # A basin cannot sink by many times its own walls' height. Only at a line's end may a cell hide more,
        # unless it lies far out, where values level off.
        rise = np.maximum(merit[at - reach[at]], merit[at + reach[at + 1]]) - basins.merit
        behind = basins.merit - basins.merit[first_of_line][np.cumsum(first_of_line) - 1]
        known = (basins.high - basins.low > _FAR_APART) | (basins.low < basins.x) & (basins.x < basins.high)
        basins = basins[~(known & (behind > 4 * rise))]
    polish(merit_at, basins, origin)
    best = lowest_of_each(basins.line, basins.merit)
    return Best(basins.x[best], basins.merit[best], count)


def _basins(line: Ints, x: Floats, merit: Floats, left: Ints, at: Ints, right: Ints) -> Basins:
    """Basins that start from the parabola through three points, or else from the middle of their cell."""
    low, middle, high, lowest = x[left], x[at], x[right], merit[at]
    falling, rising = (lowest - merit[left]) / (middle - low), (merit[right] - lowest) / (high - middle)
    curvature = 2 * (rising - falling) / (high - low)
    # Between points of very different height the parabola says little.
    fits = (
        (curvature > 0)
        & (np.maximum(rising, -falling) * (high - low) < 10 * np.abs(lowest))
        & (high - low < 2)
    )
    guess = np.where((left == at) | (right == at), (low + high) / 2, middle)
    guess = np.where(fits, (low + middle) / 2 - falling / curvature, guess)
    return Basins(line[at], low, middle, high, lowest, guess, np.where(fits, curvature, 0.0))
