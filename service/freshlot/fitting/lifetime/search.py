"""Minimise a likelihood's negative in a box, and measure its curvature there.

Nelder–Mead suits it: there are at most four coordinates, kinks at every recorded age, and regions where
the value is infinite.
"""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import optimize

from freshlot.fitting.shared import Floats

Loss = Callable[[Floats], float]
"""Of order 1, in coordinates of order 1."""

NO_GAIN = 1e-11
"""A smaller change of the loss is rounding."""

_RESTART_SHARE = 0.01
_MAX_RESTARTS = 5
_MAX_EVALUATIONS = 1500
_CURVATURE_STEP = 1e-4
_LEAST_CURVATURE = 1e-5
_LEAST_INDEPENDENCE = 1e-6


class Axis(NamedTuple):
    """One coordinate of the search."""

    low: float
    high: float
    starts: Sequence[float]


def descend(loss: Loss, point: Floats, axes: Sequence[Axis], size: float, precision: float) -> Floats:
    """One run from a simplex of the given size."""
    low, high = np.array([axis[:2] for axis in axes]).T
    inward = np.where(point + size > high, -size, size)
    options = {
        "initial_simplex": np.vstack([point, point + np.diag(inward)]),
        "xatol": precision,
        "fatol": np.inf,
        "maxfev": _MAX_EVALUATIONS,
    }
    bounds = optimize.Bounds(low, high)
    return optimize.minimize(loss, point, method="Nelder-Mead", bounds=bounds, options=options).x


def settle(loss: Loss, point: Floats, axes: Sequence[Axis], size: float, precision: float) -> Floats | None:
    """Descend until a fresh start gains nothing, since a simplex can stall. None if it never rests."""
    point = descend(loss, point, axes, size, precision)
    for _ in range(_MAX_RESTARTS):
        before, point = loss(point), descend(loss, point, axes, size * _RESTART_SHARE, precision)
        if before - loss(point) < NO_GAIN:
            return to_limits(loss, point, axes)
    return None


def to_limits(loss: Loss, point: Floats, axes: Sequence[Axis]) -> Floats:
    """Move each coordinate to a limit that is as good, so that a plateau is not taken for a minimum."""
    value = loss(point)
    for at, axis in enumerate(axes):
        for limit in sorted(axis[:2], key=lambda limit: abs(limit - point[at])):
            trial = np.r_[point[:at], limit, point[at + 1 :]]
            if loss(trial) <= value + NO_GAIN:
                point = trial
                break
    return point


def inverse_curvature(loss: Loss, point: Floats, stretch: float = 1.0) -> Floats | None:
    """The inverse Hessian, or None where the loss is flat in some direction. `stretch` widens the steps."""
    centre = loss(point)

    def bend(step: Floats) -> float:
        return loss(point + step) + loss(point - step) - 2 * centre

    rough = np.array([bend(step) for step in np.eye(len(point)) * _CURVATURE_STEP]) / _CURVATURE_STEP**2
    if not np.all(rough > _LEAST_CURVATURE):
        return None
    sizes = stretch * _CURVATURE_STEP / np.sqrt(np.clip(rough, 0.1, 1e6))
    steps = np.diag(sizes)
    bends = np.diag([bend(step) for step in steps])
    for i, j in combinations(range(len(point)), 2):
        bends[i, j] = bends[j, i] = (bend(steps[i] + steps[j]) - bend(steps[i] - steps[j])) / 4
    spread = np.sqrt(np.diag(bends))
    relative = bends / np.outer(spread, spread)
    if not np.isfinite(relative).all() or np.linalg.eigvalsh(relative)[0] < _LEAST_INDEPENDENCE:
        return None
    return np.linalg.inv(bends) * np.outer(sizes, sizes)
