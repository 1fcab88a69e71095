"""The integrals of stock over a span of time.

Stock follows I′ = −D − hazard·I. A sale at time u needs 1/S(u) units at the start, and they spend
W(u)/S(u) in stock, where W(u) = ∫₀ᵘ S·exp(−ρt) dt. So every figure is a single integral over demand.
"""

from typing import Final

from librt.vecs import vec
from mypy_extensions import i64

from freshlot.cycle.costing.pieces import MOST_HAZARD, Pieces
from freshlot.cycle.effort import Effort
from freshlot.cycle.item import Item
from freshlot.cycle.patterns import UNIT_DEMAND
from freshlot.numerics.floats import INFINITY, exp, expm1
from freshlot.numerics.quadrature import Abscissa, Quadrature

_MOST_REMEMBERED: Final = 20_000


class Served:
    """What it takes to meet a span's demand from stock that is on hand at its start."""

    def __init__(
        self, demand: float, spoiled: float, sold: float, held: float, wasted_at_sale: float
    ) -> None:
        self.demand = demand
        self.spoiled = spoiled
        self.sold = sold
        """Demand, discounted."""
        self.held = held
        """Discounted unit-time."""
        self.wasted_at_sale = wasted_at_sale
        """Spoiled units, each discounted from the sale that it was bought for."""

    def add(self, sales: float, spoil_ratio: float, discount: float, fade: float, time_held: float) -> None:
        """Count the sales around one time, by when the span's opening `discount` has changed by `fade`.

        `demand` and `sold` start as exact totals, and `sold` is only corrected here. So each term vanishes
        at the span's start, which tames a spike of demand there.
        """
        self.spoiled += sales * spoil_ratio
        self.sold += sales * discount * fade
        self.held += sales * time_held * (1 + spoil_ratio)
        self.wasted_at_sale += sales * spoil_ratio * discount * (1 + fade)

    def prepend(self, earlier: "Served", spoil_ratio: float, time_held: float) -> None:
        """Take in the span before this one. `spoil_ratio` and `time_held` are that span's."""
        stock = (self.demand + self.spoiled) * (1 + spoil_ratio)
        self.held += earlier.held + stock * time_held
        self.spoiled = earlier.spoiled + self.spoiled * (1 + spoil_ratio) + self.demand * spoil_ratio
        self.wasted_at_sale = (
            earlier.wasted_at_sale + self.wasted_at_sale * (1 + spoil_ratio) + self.sold * spoil_ratio
        )
        self.demand += earlier.demand
        self.sold += earlier.sold


class Span:
    """Survival counts from the span's own start, and discounting from the cycle's."""

    def __init__(self, start: float, end: float, end_hazard: float, unit: Served, pattern: Served) -> None:
        self.start, self.end = start, end
        self.end_hazard = end_hazard
        """Cumulative, from the cycle's start."""
        self.last_cut = start
        """For a span that `Spans.up_to` gave, the last cut that is not after its end."""
        self.spoil_ratio = 0.0
        """1/S − 1: the units that spoil for each one that lasts to the end."""
        self.time_held = 0.0
        """W: the discounted time in stock of a unit that is there at the start and is not sold."""
        self.unit = unit
        """For a demand of one a time unit."""
        self.pattern = pattern
        """For the item's pattern. A steady one is left to the caller, who scales `unit`."""

    def prepend(self, earlier: "Span") -> None:
        """Take in the span that ends where this one starts."""
        spoil_ratio, time_held = earlier.spoil_ratio, earlier.time_held
        self.unit.prepend(earlier.unit, spoil_ratio, time_held)
        if self.pattern is not self.unit:
            self.pattern.prepend(earlier.pattern, spoil_ratio, time_held)
        self.start = earlier.start
        self.spoil_ratio = spoil_ratio + self.spoil_ratio * (1 + spoil_ratio)
        self.time_held = time_held + self.time_held / (1 + spoil_ratio)


_NOTHING: Final = Served(0.0, 0.0, 0.0, 0.0, 0.0)
_EMPTY: Final = Span(0.0, 0.0, 0.0, _NOTHING, _NOTHING)
_OVERFLOWN: Final = Served(INFINITY, INFINITY, INFINITY, INFINITY, INFINITY)
_OVERFLOW: Final = Span(0.0, INFINITY, INFINITY, _OVERFLOWN, _OVERFLOWN)
_OVERFLOW.spoil_ratio = _OVERFLOW.time_held = INFINITY


class Spans:
    """Integrates one item's spans."""

    def __init__(self, item: Item, quadrature: Quadrature, effort: Effort, typical_cycle: float) -> None:
        self._law, self._pattern, self._rate = item.lifetime, item.pattern, item.time_value.rate
        self.pieces, self.effort = Pieces(item, quadrature, effort, typical_cycle), effort
        self.reference_cycle = typical_cycle
        """`Span.pattern` is for a cycle of this length. `Pattern.stretch` converts it to any other."""
        self._known = [_EMPTY]
        """Every result of `up_to`, in order of time."""
        # One integral's samples. Making room for them each time would take as long as the arithmetic.
        most = quadrature.most_points
        self._spoil_ratios, self._fades = vec[float]([0.0] * most), vec[float]([0.0] * most)
        self._kept = vec[float]([0.0] * most)

    def up_to(self, time: float) -> Span:
        """From the cycle's start.

        A search closes in on one time. So this goes on from the nearest time that is known already, since
        a short step needs few samples.
        """
        known = self._known
        if time > known[-1].end and not self._extend_to(time):
            return _OVERFLOW
        index = self._last_known_by(time)
        before, after = known[index], known[min(index + 1, len(known) - 1)]
        if before.end == time:
            return before
        nearest = after if abs(after.end - time) < time - before.end else before
        points = self.pieces.points_for_step(time - nearest.end, time - before.last_cut)
        # If even that is too far for a short step, the last piece is integrated from its start.
        span = self._continued(self._up_to_last_cut(before) if points is None else nearest, time, points)
        span.last_cut = before.last_cut
        if len(known) < _MOST_REMEMBERED:
            known.insert(index + 1, span)
        return span

    def across(self, start: float, end: float) -> Span:
        """Any span, piece by piece."""
        ends = [*self.pieces.cuts_after(start, end), end]
        span = self.piece(start, ends[0])
        for cut in ends[1:]:
            span = self._continued(span, cut, None)
        return span

    def piece(self, start: float, end: float) -> Span:
        """A span with no cut inside it."""
        if end <= start:
            return _EMPTY
        return self._integrate(start, self._law.cumulative_hazard(start), end, None)

    def fresh_units(self, start: float, length: float, known_length: float, known_units: float) -> float:
        """∫ 1/S within a piece. If it is known for nearly this length, only the difference is sampled."""
        law, end = self._law, start + length
        hazard = law.cumulative_hazard(start)
        points = self.pieces.points_for_step(length - known_length, length)
        if points is None:
            points = self.pieces.points_for(UNIT_DEMAND, start, end, law.cumulative_hazard(end) - hazard)
            known_length = known_units = 0.0
        self.effort.spend(len(points))
        step, total = length - known_length, known_units
        for point in points:
            time = start + known_length + point.position * step
            total += point.weight * step * exp(law.cumulative_hazard(time) - hazard)
        return total

    def _extend_to(self, time: float) -> bool:
        """Work out the span up to each cut that comes before `time`. False if that would overflow."""
        if self._law.cumulative_hazard(time) > MOST_HAZARD:
            return False
        for cut in self.pieces.cuts_after(self._known[-1].end, time):
            span = self._continued(self._up_to_last_cut(self._known[-1]), cut, None)
            span.last_cut = cut
            self._known.append(span)
        return True

    def _up_to_last_cut(self, span: Span) -> Span:
        return self._known[self._last_known_by(span.last_cut)]

    def _last_known_by(self, time: float) -> i64:
        known = self._known
        low, high = i64(0), i64(len(known))
        while high - low > 1:
            middle = (low + high) >> 1
            low, high = (middle, high) if known[middle].end <= time else (low, middle)
        return low

    def _continued(self, span: Span, end: float, points: list[Abscissa] | None) -> Span:
        longer = self._integrate(span.end, span.end_hazard, end, points)
        longer.prepend(span)
        return longer

    def _integrate(self, start: float, hazard: float, end: float, points: list[Abscissa] | None) -> Span:
        """`hazard` is that at `start`. A short step brings its own `points`, and may go backward."""
        law, pattern, rate, length = self._law, self._pattern, self._rate, end - start
        discount = exp(-rate * start) if rate else 1.0
        unit = shaped = Served(length, 0.0, discount * length, 0.0, 0.0)
        if not pattern.is_steady:
            demand = pattern.total(end, self.reference_cycle) - pattern.total(start, self.reference_cycle)
            shaped = Served(demand, 0.0, discount * demand, 0.0, 0.0)
        span = Span(start, end, law.cumulative_hazard(end), unit, shaped)
        if rate == 0 and pattern.is_steady and max(start, end) <= law.fresh_period:
            span.time_held, unit.held = length, length * length / 2
            return span
        span.spoil_ratio = expm1(span.end_hazard - hazard)

        if points is None:
            points = self.pieces.points_for(pattern, start, end, span.end_hazard - hazard)
        self.effort.spend(3 * len(points))
        spoil_ratios, fades, kept = self._spoil_ratios, self._fades, self._kept
        for index, point in enumerate(points):
            elapsed = point.position * length
            spoil_ratios[index] = spoil_ratio = expm1(law.cumulative_hazard(start + elapsed) - hazard)
            fades[index] = fade = expm1(-rate * elapsed) if rate and discount else 0.0
            kept[index] = discount * (1 + fade) / (1 + spoil_ratio)  # S·exp(−ρt), the integrand of W.
        for index, point in enumerate(points):
            mass, held_so_far = point.weight * length, point.integral_so_far(kept) * length
            span.time_held += mass * kept[index]
            unit.add(mass, spoil_ratios[index], discount, fades[index], held_so_far)
            if shaped is not unit:
                mass *= pattern.rate(start + point.position * length, self.reference_cycle)
                shaped.add(mass, spoil_ratios[index], discount, fades[index], held_so_far)
        return span
