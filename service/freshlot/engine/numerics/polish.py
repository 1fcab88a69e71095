"""From a bracketed low point to the minimum, for many one-dimensional functions at once.

Newton's method on a three-point stencil finds a smooth minimum to about 1e-9 in three or four calls.
Where the minimum is a kink or lies against a wall, repeated zooming finds it instead. Coordinates
are logarithms or shares, so the steps below are absolute.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from freshlot.engine.arrays import Columns, Flags, Floats, Ints

Merit: TypeAlias = Callable[[Ints, Floats], Floats]

WALL = 1e250
"""Merits from here up stand for points that break a rule or overflow."""

_STENCIL = 1e-4
_SHORTEST_STENCIL = 1e-7
PROBE = 1e-8
_NEWTON_STEPS = 10
_NOISE = 1e-15
# Mistaking a kink for a smooth minimum costs at most a quarter of the stencil's second difference.
_HARMLESS_BEND = 2e-8
_ZOOM_SHARES = np.linspace(0, 1, 17)[:, None]
_LEVEL_ENOUGH = 1e-11
_NARROWEST = 4e-12


@dataclass
class Basins(Columns):
    """Low points of the functions `line`, each the lowest known between `low` and `high`."""

    line: Ints
    low: Floats
    x: Floats
    high: Floats
    merit: Floats
    guess: Floats
    """Where to look first."""
    curvature: Floats
    """Roughly the second derivative, or 0 if unknown."""


def polish(merit: Merit, basins: Basins, origin: float) -> None:
    """Move each basin's point to its minimum. Steps shrink in proportion near the `origin`."""
    at_end = (basins.x == basins.low) | (basins.x == basins.high)
    moving = ~at_end
    ends = (at_end & (basins.high - basins.low > 2 * PROBE)).nonzero()[0]
    if len(ends):
        moving[ends] = _falls_nearby(merit, basins[ends])
    rough = _newton(merit, basins, moving.nonzero()[0], origin)
    if len(rough):
        _zoom(merit, basins, rough[_falls_nearby(merit, basins[rough]) | at_end[rough]])


def _falls_nearby(merit: Merit, basins: Basins) -> Flags:
    """False where the point already is the minimum: an end, a corner or a kink that the scan held."""
    probes = np.array([np.maximum(basins.x - PROBE, basins.low), np.minimum(basins.x + PROBE, basins.high)])
    side, at = (probes != basins.x).nonzero()
    values = np.full(probes.shape, np.inf)
    if len(at):
        values[side, at] = merit(basins.line[at], probes[side, at])
    # A slope too slight to see over so short a step may still lead somewhere.
    return ~(values.min(axis=0) > basins.merit + _NOISE * np.abs(basins.merit))


def _newton(merit: Merit, basins: Basins, active: Ints, origin: float) -> Ints:
    """Settle the smooth basins and narrow the others, whose positions are returned."""
    rough = []
    floor, ceiling = basins.low.copy(), basins.high.copy()
    x, known_curvature, last_step = (
        basins.guess[active],
        basins.curvature[active],
        np.full(len(active), np.inf),
    )
    for turn in range(_NEWTON_STEPS):
        if not len(active):
            break
        room = np.minimum(x - floor[active], ceiling[active] - x)
        gentle = np.sqrt(_HARMLESS_BEND / 2 * np.abs(basins.merit[active]) / known_curvature)
        reach = np.fmin(np.maximum(gentle, _SHORTEST_STENCIL), _STENCIL * np.minimum(x - origin, 1.0))
        reach = np.minimum(reach, room)
        lines, before, after = basins.line[active], x - reach, x + reach
        left, middle, right = merit(np.concatenate([lines] * 3), np.concatenate([before, x, after])).reshape(
            3, -1
        )

        best, size = basins.x[active], np.abs(middle)
        improved = middle <= basins.merit[active] + _NOISE * size
        rightward = np.where(improved, right < left, x < best)
        best = np.where(improved, x, best)
        low = np.where(rightward, before, basins.low[active])
        high = np.where(rightward, basins.high[active], after)

        bend = (left - middle) + (right - middle)
        shift = (left - right) / (2 * bend)
        step, curvature = reach * shift, bend / reach**2
        length = np.abs(step)
        convex = (bend > 0) & (np.maximum(left, right) < WALL)
        harmless = bend <= _HARMLESS_BEND * size
        near = convex & (length <= reach)
        converged = improved & near & harmless
        flat = improved & (np.abs(left - middle) + np.abs(right - middle) <= _NOISE * size)

        basins.low[active], basins.high[active] = low, high
        basins.x[active] = np.where(converged, x + step, best)
        lowest = np.where(improved, middle, basins.merit[active])
        basins.merit[active] = np.where(converged, middle - bend * shift**2 / 2, lowest)

        target = x + step
        trusted = convex & (target > low) & (target < high) & (length < 0.7 * last_step)
        halfway = (best + np.where(np.where(improved, rightward, high - best > best - low), high, low)) / 2
        if not turn:
            # A poor first guess hints at a kink, which the scan's own point may be.
            back = ~improved & (best > floor[active]) & (best < ceiling[active])
            trusted, halfway = trusted & ~back, np.where(back, best, halfway)
        sharper = (curvature > 8 * known_curvature) & (known_curvature > 0)
        kinked = near & ~harmless & (sharper | (reach <= _SHORTEST_STENCIL))
        stuck = kinked | flat | (improved & ~convex & (middle <= np.minimum(left, right)))
        # A wide bracket may hold a plateau beside the real basin.
        settled = converged | flat & (high - low < 1)
        rough.append(active[stuck & ~settled])
        going = ~(settled | stuck)
        known_curvature = np.where(convex, curvature, known_curvature)[going]
        last_step = np.where(trusted, length, np.inf)[going]
        active, x = active[going], np.where(trusted, target, halfway)[going]
    return np.concatenate([*rough, active])


def _zoom(merit: Merit, basins: Basins, active: Ints) -> None:
    while len(active):
        now = basins[active]
        width = now.high - now.low
        points = now.low + _ZOOM_SHARES[1:-1] * width
        values = merit(np.tile(now.line, len(points)), points.ravel()).reshape(points.shape)
        row, each = values.argmin(axis=0), np.arange(len(active))
        better = values[row, each] < now.merit
        now.x = np.where(better, points[row, each], now.x)
        now.merit = np.where(better, values[row, each], now.merit)
        spacing = width * _ZOOM_SHARES[1]
        now.low, now.high = np.maximum(now.low, now.x - spacing), np.minimum(now.high, now.x + spacing)
        basins[active] = now
        # A broken limit that varies by less than half its size will not come down to zero.
        least_spread = np.where(now.merit < WALL, _LEVEL_ENOUGH, 0.5) * np.abs(now.merit)
        telling = values.max(axis=0) - now.merit > least_spread
        active = active[telling & (spacing > _NARROWEST * (1 + np.abs(now.x)))]
