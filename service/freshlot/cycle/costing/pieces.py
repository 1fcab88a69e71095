"""Time is cut into pieces on which every integrand is gentle, so that a few samples integrate it."""

from typing import Final

from freshlot.cycle.effort import Effort
from freshlot.cycle.item import Item
from freshlot.cycle.patterns import Pattern
from freshlot.numerics.ordered import count_at_most, first_above
from freshlot.numerics.quadrature import Abscissa, Quadrature

MOST_HAZARD: Final = 600.0
"""Past this cumulative hazard, 1/S is about to overflow."""

DISCOUNTED_AWAY: Final = 45.0
"""After this many times 1/ρ, nothing is left to count."""

_HAZARD_PER_PIECE: Final = 2.0
_HAZARD_PER_LATE_PIECE: Final = 6.0
_LONG_SPOILED: Final = 30.0
"""Scans pass this hazard but answers seldom do, so pieces grow. Confirmation refines them if need be."""


class Pieces:
    def __init__(self, item: Item, quadrature: Quadrature, effort: Effort, typical_cycle: float) -> None:
        self._law, self._pattern, self._rate = item.lifetime, item.pattern, abs(item.time_value.rate)
        self._quadrature, self._effort, self._typical_cycle = quadrature, effort, typical_cycle
        self._fades_at = DISCOUNTED_AWAY if item.time_value.rate > 0 else MOST_HAZARD
        self._stride = typical_cycle
        self._cuts = [0.0]
        """The ends of the pieces, as far as they have been needed."""

    def cuts_after(self, start: float, end: float) -> list[float]:
        """The ends of pieces after `start`, up to `end`. They stop once the hazard passes `MOST_HAZARD`."""
        cuts = self._cuts
        while cuts[-1] < end and self._law.cumulative_hazard(cuts[-1]) <= MOST_HAZARD:
            cuts.append(self._next_cut(cuts[-1]))
        return cuts[count_at_most(cuts, start) : count_at_most(cuts, end)]

    def points_for(self, pattern: Pattern, start: float, end: float, hazard_rise: float) -> list[Abscissa]:
        """For a stretch with no cut inside it.

        Gauss's error falls with the distance to the nearest singularity, measured in lengths of the stretch.
        The thresholds aim to pass confirmation at level 0. Where they fail to, a finer level follows.
        """
        quadrature, length = self._quadrature, end - start
        if start == 0 and pattern.has_singular_start:
            return quadrature.infinite_start
        distance = min(self._law.smooth_for(start), (pattern.smooth_until(start) - start) / 2)
        if length < distance / 2 and hazard_rise + self._rate * length < 1.5:
            return quadrature.slightly_curved
        if length <= 2.001 * distance:
            return quadrature.curved
        return quadrature.sharply_curved if length < 8 * distance else quadrature.rough_start

    def points_for_step(self, step: float, length: float) -> list[Abscissa] | None:
        """For a short step at the end of a stretch of this length. None if it is no short one."""
        if abs(step) < 4e-4 * length:
            return self._quadrature.straight
        if abs(step) < 0.02 * length:
            return self._quadrature.nearly_straight
        return self._quadrature.slightly_curved if abs(step) < 0.3 * length else None

    def _next_cut(self, start: float) -> float:
        """Try four times the last piece's length, stop at any kink, and halve it until it is gentle."""
        if start in (0.0, self._law.fresh_period):
            self._stride = self._typical_cycle * self._quadrature.first_piece
        self._stride = max(4 * self._stride, 1e-14 * start)
        end = min(start + self._stride, first_above(self._law.kinks, start))
        end = min(end, self._pattern.smooth_until(start))
        if self._rate and self._rate * start < self._fades_at:
            end = min(end, start + 3 / self._rate)
        shortest = 1e-14 * (start or 1e-20 * self._typical_cycle)
        while not self._is_gentle(start, end) and end - start > shortest:
            self._stride = (end - start) / 2
            end = start + self._stride
        self._stride = min(self._stride, max(end, self._typical_cycle))
        return end

    def _is_gentle(self, start: float, end: float) -> bool:
        """Whether survival falls by little, and not in a cliff at the end that the samples would miss."""
        self._effort.spend(3)
        law = self._law
        at_end = law.cumulative_hazard(end)
        rise = at_end - law.cumulative_hazard(start)
        most = _HAZARD_PER_PIECE if at_end - rise < _LONG_SPOILED else _HAZARD_PER_LATE_PIECE
        if not 1e-13 < rise <= most:
            return rise <= most
        late_rise = at_end - law.cumulative_hazard(end - (end - start) / 16)
        return late_rise <= rise * (0.6 if rise < 1e-5 else 0.3)
