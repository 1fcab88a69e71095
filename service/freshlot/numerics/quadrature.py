"""Gauss–Legendre quadrature on [0, 1], at several levels of accuracy.

A `vec` is mypyc's list of plain floats, which compiled code reads many times faster than a `list`.
"""

from typing import Final

import numpy as np
from librt.vecs import vec
from numpy.polynomial import legendre


class Abscissa:
    """One point at which an integrand is sampled."""

    def __init__(self, position: float, weight: float, running: list[float]) -> None:
        self.position = position
        self.weight = weight
        self._running = vec[float](running)

    def integral_so_far(self, samples: vec[float]) -> float:
        """The integral from 0 to here, of the polynomial through an integrand's samples at every point."""
        running, total = self._running, 0.0
        for index in range(len(running)):
            total += running[index] * samples[index]
        return total


def gauss_legendre(order: int, crowding: int) -> list[Abscissa]:
    """The substitution t = x^crowding moves the points toward 0, where an integrand may be singular."""
    roots, weights = legendre.leggauss(order)
    x = (1 + roots) / 2
    weights *= crowding * x ** (crowding - 1) / 2
    # The samples give a Legendre series, whose terms are integrated up to each root.
    to_series = legendre.legvander(roots, order - 1) * (np.arange(order) + 0.5) * weights[:, None]
    running = legendre.legval(roots, legendre.legint(to_series.T, lbnd=-1)).T
    rows = zip((x**crowding).tolist(), weights.tolist(), running.tolist(), strict=True)
    return [Abscissa(position, weight, row) for position, weight, row in rows]


class Quadrature:
    """The points to use at one level of accuracy, by the kind of integrand."""

    def __init__(self, level: int) -> None:
        finer = _REFINEMENTS[level]
        # For a smooth integrand, in rising order of how much it bends.
        self.straight = gauss_legendre(round(2 * finer), 1)
        self.nearly_straight = gauss_legendre(round(3 * finer), 1)
        self.slightly_curved = gauss_legendre(round(6 * finer), 1)
        self.curved = gauss_legendre(round(8 * finer), 1)
        self.sharply_curved = gauss_legendre(round(12 * finer), 1)
        self.rough_start = gauss_legendre(round(16 * finer), _CROWDING[level])
        """For an integrand with an infinite derivative at its start."""
        self.first_piece = _FIRST_PIECES[level]
        """How much shorter than usual to make the piece that begins at a singularity."""
        self.infinite_start = gauss_legendre(min(round(20 * finer), 100), _CROWDING[level] + 2)
        self.most_points = max(len(self.rough_start), len(self.infinite_start))


_REFINEMENTS: Final = [1.0, 1.5, 3.0, 6.0]
_CROWDING: Final = [3, 3, 5, 7]
_FIRST_PIECES: Final = [1.0, 1.0, 1e-3, 1e-8]
LEVELS: Final = len(_REFINEMENTS)

_BY_LEVEL: Final[dict[int, Quadrature]] = {}


def quadrature_at(level: int) -> Quadrature:
    """Level 0 is the coarsest. The finest are seldom needed, so each is worked out on first use."""
    if level not in _BY_LEVEL:
        _BY_LEVEL[level] = Quadrature(level)
    return _BY_LEVEL[level]
