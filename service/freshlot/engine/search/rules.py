"""The rules that can bind, and the whole-number ones as lattices."""

from enum import IntFlag, auto

import numpy as np

from freshlot.engine.arrays import Flags, Floats, Ints, close, count_at_most, padded, rounded
from freshlot.engine.problem import Problem

ON_LATTICE = 1e-12
"""A given number this close to a multiple is one, so that 0.1 divides 0.3."""

WHOLE_CYCLES = 1e-9
"""The same for cycles, since a caller cannot write a third of a horizon exactly."""

_FEW_CYCLES = np.arange(1.0, 25.0)[:, None]


class Rule(IntFlag):
    """In lower case, these are the names in `policy.limited_by`."""

    SHELF_LIFE = auto()
    LIFETIME = auto()
    MIN_ORDER_QUANTITY = auto()
    MAX_ORDER_QUANTITY = auto()
    ORDER_MULTIPLE = auto()
    CYCLE_MULTIPLE = auto()
    MAX_STOCK = auto()
    PRICE_BREAKS = auto()
    MIN_PRICE = auto()
    MAX_PRICE = auto()
    HORIZON = auto()
    PRODUCTION_RATE = auto()
    DEMAND = auto()


def flagged(rule: Rule, where: Flags) -> Ints:
    return where * np.intp(rule.value)


def multiple_below(values: Floats, step: Floats) -> Floats:
    """The largest multiple of `step` that is at most the value. A step of 0 leaves the value alone."""
    return _to_multiple(values, step, np.floor)


def multiple_above(values: Floats, step: Floats) -> Floats:
    return _to_multiple(values, step, np.ceil)


def _to_multiple(values: Floats, step: Floats, direction: np.ufunc) -> Floats:
    if not step.any():
        return values
    count = values / step
    nearest = np.rint(count)
    count = np.where(close(count, nearest, ON_LATTICE), nearest, direction(count))
    return np.where(step > 0, rounded(count * step, 15), values)


def largest_leftover(need: Floats, pack: Floats) -> Floats:
    """Leftovers pile up to a whole pack, unless a few cycles' need comes out even."""
    packs = _FEW_CYCLES * (need / pack)
    repeats = np.where(close(packs, np.rint(packs), ON_LATTICE), _FEW_CYCLES, np.inf).min(axis=0)
    return pack * (1 - 1 / repeats)


class Calendar:
    """The cycle lengths that `cycle_multiple` and `horizon` leave."""

    # Listing the divisors of a larger count of deliveries would take too long.
    MOST_DELIVERIES = 1e10

    def __init__(self, problem: Problem) -> None:
        self._step, self._horizon = problem.cycle_multiple, problem.horizon
        self._both = (self._step > 0) & (self._horizon > 0)
        self._lengths = np.empty((0, 0))
        if self._both.any():
            lengths = [self._shared_lengths(item) if both else [] for item, both in enumerate(self._both)]
            self._lengths = padded([[0.0, *row, np.inf] for row in lengths], np.inf)

    def below(self, items: Ints, cycle: Floats) -> Floats:
        """The longest allowed cycle that is at most `cycle`, or 0."""
        horizon = self._horizon[items]
        orders = np.maximum(np.ceil(horizon / cycle * (1 - ON_LATTICE)), 1)
        length = np.where(horizon > 0, horizon / orders, multiple_below(cycle, self._step[items]))
        return self._with_shared(items, length, cycle * (1 + ON_LATTICE), -1)

    def above(self, items: Ints, cycle: Floats) -> Floats:
        """The shortest allowed cycle that is at least `cycle`, or infinity."""
        horizon = self._horizon[items]
        orders = np.floor(horizon / cycle * (1 + ON_LATTICE))
        length = np.where(horizon > 0, horizon / orders, multiple_above(cycle, self._step[items]))
        return self._with_shared(items, length, cycle * (1 - ON_LATTICE), 0)

    def allows(self, items: Ints, cycle: Floats) -> Flags:
        """Whether a cycle that the caller fixed fits."""
        fits = np.ones(len(items), dtype=bool)
        for whole, part in ((cycle, self._step[items]), (self._horizon[items], cycle)):
            if whole.any() and part.any():
                fits &= (whole <= 0) | (part <= 0) | close(whole / part, np.rint(whole / part), WHOLE_CYCLES)
        return fits

    def _with_shared(self, items: Ints, length: Floats, cycle: Floats, offset: int) -> Floats:
        if not self._lengths.size:
            return length
        position = np.minimum(
            count_at_most(self._lengths, items, np.minimum(cycle, 1e308)), self._lengths.shape[1] - 1
        )
        return np.where(self._both[items], self._lengths[items, position + offset], length)

    def _shared_lengths(self, item: int) -> list[float]:
        deliveries = self._horizon[item] / self._step[item]
        count = np.rint(deliveries)
        if not 1 <= count <= self.MOST_DELIVERIES or abs(deliveries - count) > WHOLE_CYCLES * count:
            return []
        small = np.arange(1, np.floor(np.sqrt(count)) + 1)
        small = small[count % small == 0]
        return list(rounded(np.union1d(small, count / small) * self._step[item], 15))
