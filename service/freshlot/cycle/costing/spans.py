"""The integrals of stock over a span of time.

Stock follows I′ = −D − hazard·I. A sale at time u needs 1/S(u) units at the start, and they spend
W(u)/S(u) in stock, where W(u) = ∫₀ᵘ S·exp(−ρt) dt. So every figure is a single integral over demand.
"""

from typing import Final

from librt.vecs import vec
from mypy_extensions import i64

from freshlot.cycle.demand import Demand
from freshlot.cycle.effort import Effort
from freshlot.cycle.item import Item
from freshlot.cycle.patterns import UNIT_DEMAND, Pattern
from freshlot.numerics.floats import INFINITY, exp, expm1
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
        """Count the sales around one time. `discount` is that at the span's start, and `fade` its change.

        Each term vanishes at the span's start, which tames a spike of demand there.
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
    """Integrates one item's spans. Time is cut into pieces on which every integrand is gentle."""

    def __init__(self, item: Item, quadrature: Quadrature, effort: Effort, typical_cycle: float) -> None:
        self._law, self._pattern, self._rate = item.lifetime, item.pattern, item.time_value.rate
        self._quadrature, self.effort = quadrature, effort
        self.reference_cycle = typical_cycle
        """`Span.pattern` is for a cycle of this length. `Pattern.stretch` converts it to any other."""
        self._cuts = [0.0]
        """The ends of the pieces, as far as they have been needed."""
        self._stride = typical_cycle
        self._known = [_EMPTY]
        """Every result of `up_to`, in order of time."""
        most = quadrature.most_points
        # One integral's samples. Making room for them each time would take as long as the arithmetic.
        self._spoil_ratios, self._fades = vec[float]([0.0] * most), vec[float]([0.0] * most)
        self._kept = vec[float]([0.0] * most)

    def up_to(self, time: float) -> Span:
        """From the cycle's start.

        A search closes in on one time. So this goes on from the nearest time that is known already, since
        a short step needs few samples.
        """
        known, cuts = self._known, self._cuts
        if time > known[-1].end and not self._extend_to(time):
            return _OVERFLOW
        index = self._last_known_by(time)
        before = nearest = known[index]
        if before.end == time:
            return before
        if index + 1 < len(known) and known[index + 1].end - time < time - before.end:
            nearest = known[index + 1]
        last_cut = cuts[count_at_most(cuts, time) - 1]
        points = self._points_for_step(abs(time - nearest.end) / (time - last_cut))
        if points is None:
            span = self._continued(self.up_to(last_cut), time)
        else:
            span = self._integrate(nearest.end, nearest.end_hazard, time, points)
            span.prepend(nearest)
        if len(known) < _MOST_REMEMBERED:
            known.insert(index + 1, span)
        return span

    def cuts_between(self, start: float, end: float) -> list[float]:
        """The ends of pieces that lie strictly inside. They stop once the hazard passes `MOST_HAZARD`."""
        cuts = self._cuts
        while cuts[-1] < end and self._law.cumulative_hazard(cuts[-1]) <= MOST_HAZARD:
            cuts.append(self._next_cut(cuts[-1]))
        inside = cuts[count_at_most(cuts, start) : count_at_most(cuts, end)]
        if inside and inside[-1] == end:
            inside.pop()
        return inside

    def across(self, start: float, end: float) -> Span:
        """Any span, piece by piece."""
        ends = [*self.cuts_between(start, end), end]
        span = self.piece(start, ends[0])
        for cut in ends[1:]:
            span = self._continued(span, cut)
        return span

    def piece(self, start: float, end: float) -> Span:
        """A span with no cut inside it."""
        if end <= start:
            return _EMPTY
        hazard = self._law.cumulative_hazard(start)
        return self._integrate(start, hazard, end, self._points_for_piece(self._pattern, start, hazard, end))

    def net_fresh_units(self, start: float, end: float, inflow: float, demand: Demand) -> float:
        """∫ (inflow − D)/S within a piece: how much stock at its start the two are worth together."""
        hazard = self._law.cumulative_hazard(start)
        points = self._points_for_piece(self._pattern, start, hazard, end)
        self.effort.spend(len(points))
        length = end - start
        total = inflow * length - (demand.total(end) - demand.total(start))
        for point in points:
            time = start + point.position * length
            spoil_ratio = expm1(self._law.cumulative_hazard(time) - hazard)
            total += point.weight * length * (inflow - demand.rate(time)) * spoil_ratio
        return total

    def fresh_units(self, start: float, length: float, known_length: float, known_units: float) -> float:
        """∫ 1/S within a piece. If it is known for nearly this length, only the difference is sampled."""
        hazard = self._law.cumulative_hazard(start)
        points = self._points_for_step(abs(length - known_length) / length) if length > 0 else None
        if points is None:
            points = self._points_for_piece(UNIT_DEMAND, start, hazard, start + length)
            known_length = known_units = 0.0
        self.effort.spend(len(points))
        step = length - known_length
        total = known_units
        for point in points:
            time = start + known_length + point.position * step
            total += point.weight * step * exp(self._law.cumulative_hazard(time) - hazard)
        return total

    def _extend_to(self, time: float) -> bool:
        """Work out the span up to each cut that comes before `time`. False if that would overflow."""
        cuts = self._cuts
        if cuts[-1] < time:
            if self._law.cumulative_hazard(time) > MOST_HAZARD:
                return False
            while cuts[-1] < time:
                cuts.append(self._next_cut(cuts[-1]))
        for index in range(count_at_most(cuts, self._known[-1].end), count_at_most(cuts, time)):
            self._known.append(self._continued(self.up_to(cuts[index - 1]), cuts[index]))
        return True

    def _last_known_by(self, time: float) -> i64:
        known = self._known
        low, high = i64(0), i64(len(known))
        while high - low > 1:
            middle = (low + high) >> 1
            if known[middle].end <= time:
                low = middle
            else:
                high = middle
        return low

    def _points_for_step(self, share: float) -> list[Abscissa] | None:
        """For a step that is this share of the way back to the last cut. None if it is no short one."""
        if share < 0.02:
            return self._quadrature.nearly_straight
        return self._quadrature.gentle if share < 0.3 else None

    def _continued(self, span: Span, end: float) -> Span:
        """A new span: this one and the next piece."""
        start, hazard = span.end, span.end_hazard
        longer = self._integrate(
            start, hazard, end, self._points_for_piece(self._pattern, start, hazard, end)
        )
        longer.prepend(span)
        return longer

    def _next_cut(self, start: float) -> float:
        """Try four times the last piece's length, stop at any kink, and halve it until it is gentle."""
        if start in (0.0, self._law.fresh_period):
            self._stride = self.reference_cycle * self._quadrature.first_piece
        self._stride = max(4 * self._stride, 1e-14 * start)
        end = min(start + self._stride, first_above(self._law.kinks, start))
        end = min(end, self._pattern.smooth_until(start))
        if self._rate and abs(self._rate) * start < (DISCOUNTED_AWAY if self._rate > 0 else MOST_HAZARD):
            end = min(end, start + 3 / abs(self._rate))
        shortest = 1e-14 * (start or 1e-20 * self.reference_cycle)
        while not self._is_gentle(start, end) and end - start > shortest:
            self._stride = (end - start) / 2
            end = start + self._stride
        self._stride = min(self._stride, max(end, self.reference_cycle))
        return end

    def _is_gentle(self, start: float, end: float) -> bool:
        """Whether survival falls by little, and not in a cliff at the end that the samples would miss."""
        self.effort.spend(3)
        law = self._law
        at_end = law.cumulative_hazard(end)
        rise = at_end - law.cumulative_hazard(start)
        most = _HAZARD_PER_PIECE if at_end - rise < _LONG_SPOILED else _HAZARD_PER_LATE_PIECE
        if not 1e-13 < rise <= most:
            return rise <= most
        late_rise = at_end - law.cumulative_hazard(end - (end - start) / 16)
        return late_rise <= rise * (0.6 if rise < 1e-5 else 0.3)

    def _points_for_piece(self, pattern: Pattern, start: float, hazard: float, end: float) -> list[Abscissa]:
        """The fewer, the further the piece is from a singularity, and the less changes along it."""
        law, quadrature, length = self._law, self._quadrature, end - start
        if start == 0 and pattern.has_singular_start:
            return quadrature.infinite_start
        smooth_for = min(law.smooth_for(start), (pattern.smooth_until(start) - start) / 2)
        if not length <= 2.001 * smooth_for:
            return quadrature.curved if length < 8 * smooth_for else quadrature.rough_start
        fading = law.cumulative_hazard(end) - hazard + abs(self._rate) * length
        return quadrature.gentle if length < 0.5 * smooth_for and fading < 1.5 else quadrature.smooth

    def _integrate(self, start: float, hazard: float, end: float, points: list[Abscissa]) -> Span:
        """`hazard` is that at `start`. The formulas also hold for a step backward, to an earlier `end`."""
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

        self.effort.spend(3 * len(points))
        spoil_ratios, fades, kept = self._spoil_ratios, self._fades, self._kept
        for index, point in enumerate(points):
            elapsed = point.position * length
            spoil_ratios[index] = spoil_ratio = expm1(law.cumulative_hazard(start + elapsed) - hazard)
            fades[index] = fade = expm1(-rate * elapsed) if rate else 0.0
            kept[index] = discount * (1 + fade) / (1 + spoil_ratio)  # S·exp(−ρt), the integrand of W.
        for index, point in enumerate(points):
            mass, held_so_far = point.weight * length, point.integral_so_far(kept) * length
            span.time_held += mass * kept[index]
            unit.add(mass, spoil_ratios[index], discount, fades[index], held_so_far)
            if shaped is not unit:
                mass *= pattern.rate(start + point.position * length, self.reference_cycle)
                shaped.add(mass, spoil_ratios[index], discount, fades[index], held_so_far)
        return span
