"""Gauss–Legendre rules of rising accuracy, laid over the smooth pieces of many intervals at once.

Arrays at the nodes have the shape (nodes, pieces), which gives NumPy long inner loops.
"""

from collections.abc import Callable
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre

from freshlot.allowance import check_allowance
from freshlot.engine.arrays import Floats, Ints, count_at_most

# Nodes a panel, and panels graded toward the start, in the middle and graded toward the end.
_LEVELS = ((16, 0, 1, 0), (32, 0, 1, 0), (16, 4, 4, 5), (16, 10, 8, 17), (24, 16, 12, 19))
LEVELS = len(_LEVELS)

# BLAS rounds a matrix's last few columns differently. Whole tiles keep an item's digits the same
# whatever its neighbours are.
_TILE = 16
_NODES_AT_ONCE = 32768


class Rule:
    """Nodes on [0, 1], crowded toward 0 by the map x³, since a piece may start at a singularity."""

    def __init__(self, order: int, opening: int, middle: int, closing: int) -> None:
        step = 1 / middle
        graded_start, graded_end = (
            step / 4.0 ** np.arange(1, opening + 1),
            step / 4.0 ** np.arange(1, closing + 1),
        )
        edges = np.unique([*np.linspace(0, 1, middle + 1), *graded_start, *(1 - graded_end)])
        points, weights = legendre.leggauss(order)
        half_widths = np.diff(edges)[:, None] / 2
        x = edges[:-1, None] + half_widths * (points + 1)
        stretch = 3 * x**2 * half_widths
        self.nodes = (x**3).reshape(-1, 1)
        self.nodes_and_end = np.vstack([self.nodes, 1.0])
        self.weights = (stretch * weights).reshape(-1, 1)
        to_series = np.linalg.inv(legendre.legvander(points, order - 1))
        integrals = legendre.legval(points, legendre.legint(to_series, lbnd=-1)).T
        # For each panel: the integral from its start to each node, and last to its end.
        self._running = np.vstack([integrals, weights]) * stretch[:, None, :]

    def in_blocks(
        self, integrate: Callable[[slice, Floats], Floats], cuts: Floats, items: Ints, end: Floats
    ) -> Floats:
        """Call `integrate(positions, their cuts)` on blocks small enough for the CPU's cache."""
        most_pieces = max(_NODES_AT_ONCE // len(self.nodes), _TILE)
        if len(items) * (cuts.shape[1] - 1) <= most_pieces:
            return integrate(slice(None), cuts[items])
        pieces = np.clip(count_at_most(cuts, items, end), 1, cuts.shape[1] - 1)
        starts = np.flatnonzero(np.diff(np.cumsum(pieces) // most_pieces, prepend=-1)).tolist()
        blocks = [slice(*ends) for ends in pairwise([*starts, len(items)])]
        return np.concatenate(
            [integrate(at, cuts[items[at], : pieces[at].max() + 1]) for at in blocks], axis=-1
        )

    def running(self, values: Floats) -> tuple[Floats, Floats]:
        """The integral from 0 to each node, and to 1."""
        panels, _, order = self._running.shape
        if panels == 1:
            sums = self._running[0] @ values
            return sums[:-1], sums[-1]
        sums = self._running @ values.reshape(panels, order, -1)
        by_panel_end = np.cumsum(sums[:, -1], axis=0)
        sums[1:] += by_panel_end[:-1, None]
        return sums[:, :-1].reshape(values.shape), by_panel_end[-1]


@cache
def rule_at(level: int) -> Rule:
    return Rule(*_LEVELS[level])


class Pieces:
    """The non-empty pieces between each row's rising `edges`, with a rule's nodes on them."""

    def __init__(self, rule: Rule, edges: Floats) -> None:
        check_allowance()
        self.rule = rule
        self._shape = len(edges), edges.shape[1] - 1
        widths = (edges[:, 1:] - edges[:, :-1]).ravel()
        self._slots = (widths > 0).nonzero()[0]
        self._count = len(self._slots)
        slots = np.concatenate([self._slots, np.zeros(-self._count % _TILE, dtype=np.intp)])
        self.owner = slots // self._shape[1]
        """The row of `edges` that each piece belongs to. The last few pieces only fill a tile."""
        self.start = edges.ravel()[slots + self.owner]
        self.width = widths[slots]
        self.offsets = rule.nodes * self.width
        self.times = self.offsets + self.start
        self._all_slots = slots

    def mass(self, density: Floats | float = 1.0) -> Floats:
        """The weight of each node under `density`."""
        return self.rule.weights * (density * self.width)

    @staticmethod
    def integrals(mass: Floats, kernel: Floats) -> Floats:
        """∫ density·kernel over each piece."""
        sums: Floats = np.einsum("ij,ij->j", mass, kernel)
        return sums

    def by_row(self, per_piece: Floats) -> Floats:
        sums = np.bincount(self.owner[: self._count], per_piece[: self._count], self._shape[0])
        return sums.astype(np.float64, copy=False)

    def integral(self, mass: Floats, kernel: Floats) -> Floats:
        """∫ density·kernel over each row's whole interval."""
        return self.by_row(self.integrals(mass, kernel))

    def spread(self, per_piece: Floats) -> Floats:
        """A value for each piece, laid out as the gaps between `edges`, with 0 in empty ones."""
        table = np.zeros(self._shape)
        table.ravel()[self._slots] = per_piece[: self._count]
        return table

    def pick(self, table: Floats) -> Floats:
        """The reverse of `spread`."""
        return table.ravel()[self._all_slots]

    def running(self, values: Floats) -> tuple[Floats, Floats]:
        """The integral of `values` from each row's start to each node, and to the row's end."""
        within, whole = self.rule.running(values)
        within *= self.width
        whole = whole * self.width
        by_piece_end = self.spread(whole).cumsum(axis=1)
        within += self.pick(by_piece_end) - whole
        return within, by_piece_end[:, -1]


def edges_between(cuts: Floats, start: Floats, end: Floats) -> Floats:
    """Each row's rising `cuts`, which run from 0 to infinity, confined to its interval."""
    return np.minimum(np.maximum(cuts, start[:, None]), end[:, None])


def cut_table(times: Floats, latest: Floats) -> Floats:
    """Rows of rising cuts from 0 to infinity, leaving out times that no interval reaches."""
    inside = np.sort(np.where((times > 0) & (times < latest[:, None]), times, np.inf), axis=1)
    width = int(np.isfinite(inside).any(axis=0).sum())
    table = np.zeros((len(times), width + 2))
    table[:, 1:-1] = inside[:, :width]
    table[:, -1] = np.inf
    return table
