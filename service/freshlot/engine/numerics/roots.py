"""Many bracketed roots at once, by Chandrupatla's method.

SciPy has the same method in `optimize.elementwise`, but its bookkeeping for one root costs more than
a whole single solve may take.
"""

from collections.abc import Callable

import numpy as np

from freshlot.engine.arrays import Floats, Ints

_RESOLUTION = 1e-13
_TURNS_BEFORE_JUMP = 2
# Convergence is faster than linear, so an interpolated step this small lands within rounding.
_LAST_STEP = 1e-12
_MOST_STEPS = 120


def find_roots(
    function: Callable[[Ints, Floats], Floats],
    inside: Floats,
    outside: Floats,
    value_inside: Floats,
    value_outside: Floats,
    *,
    unit: float = 0.0,
    good_enough: float = 0.0,
) -> Floats:
    """Where `function(brackets, x)` passes from at most 0 at `inside` to above 0 at `outside`.

    NaN counts as above 0. At a jump the answer is the inside edge. Precision is relative to
    |x| + `unit`, and a value within `good_enough` of 0 ends the search.
    """
    roots = inside.copy()
    active = (value_inside < -good_enough).nonzero()[0]
    new, old = inside[active], outside[active]
    at_new, at_old = value_inside[active], value_outside[active]
    share = at_new / (at_new - at_old)
    share = np.where(share > 0, np.minimum(np.maximum(share, 0.01), 0.99), 0.5)
    x = new + share * (old - new)
    for turn in range(_MOST_STEPS):
        if not len(active):
            break
        value = function(active, x)
        same_side = (value <= 0) == (at_new <= 0)
        dropped, at_dropped = np.where(same_side, new, old), np.where(same_side, at_new, at_old)
        old, at_old = np.where(same_side, old, new), np.where(same_side, at_old, at_new)
        new, at_new = x, value

        width, rise, far_rise = old - new, at_old - at_new, at_dropped - at_old
        position, level = width / (old - dropped), -rise / far_rise
        trusted = (level * level < position) & ((1 - level) ** 2 < 1 - position)
        share = (
            at_new / far_rise * ((dropped - new) / width * at_old / (at_dropped - at_new) - at_dropped / rise)
        )
        step = np.where(trusted, share, 0.5) * width
        x = new + step
        size = np.abs(new) + unit
        if turn == _TURNS_BEFORE_JUMP:
            # Bisection has only closed in on the inside end, so the function may jump right there.
            beside = old - np.sign(width) * (_RESOLUTION / 2) * (np.abs(old) + unit)
            x = np.where(~trusted & (old == inside[active]) & (beside != old), beside, x)

        hit = np.abs(value) <= good_enough
        landed = trusted & (np.abs(step) <= _LAST_STEP * size)
        roots[active] = np.where(hit, new, np.where(landed, x, np.where(value <= 0, new, old)))
        going = ~(hit | landed) & (np.abs(width) > _RESOLUTION * size)
        if not going.all():
            active, x = active[going], x[going]
            new, old, at_new, at_old = new[going], old[going], at_new[going], at_old[going]
    return np.minimum(np.maximum(roots, np.minimum(inside, outside)), np.maximum(inside, outside))
