"""The integrals of stock over a span of time.

Stock follows I′ = −D − hazard·I. A sale at time u needs 1/S(u) units at the start, and they spend
W(u)/S(u) in stock, where W(u) = ∫₀ᵘ S·exp(−ρt) dt. So every figure is a single integral over demand.
"""

from typing import Final

from freshlot.cycle.demand import Demand
from freshlot.cycle.effort import Effort
from freshlot.cycle.item import Item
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

    def then(self, later: "Served", spoil_ratio: float, time_held: float) -> "Served":
        """This span and the next as one. `spoil_ratio` and `time_held` are this span's."""
        later_stock = (later.demand + later.spoiled) * (1 + spoil_ratio)
        return Served(
            self.demand + later.demand,
            self.spoiled + later.spoiled * (1 + spoil_ratio) + later.demand * spoil_ratio,
            self.sold + later.sold,
            self.held + later.held + later_stock * time_held,
            self.wasted_at_sale + later.wasted_at_sale * (1 + spoil_ratio) + later.sold * spoil_ratio,
        )


class Span:
    """Survival counts from the span's own start, and discounting from the cycle's."""

    def __init__(self, spoil_ratio: float, time_held: float, unit: Served, pattern: Served) -> None:
        self.spoil_ratio = spoil_ratio
        """1/S − 1: the units that spoil for each one that lasts to the end."""
        self.time_held = time_held
        """W: the discounted time in stock of a unit that is there at the start and is not sold."""
        self.unit = unit
        """For a demand of one a time unit."""
        self.pattern = pattern
        """For the item's pattern. A steady one is left to the caller, who scales `unit`."""

    def then(self, later: "Span") -> "Span":
        spoil_ratio, time_held = self.spoil_ratio, self.time_held
        unit = self.unit.then(later.unit, spoil_ratio, time_held)
        pattern = (
            unit if self.pattern is self.unit else self.pattern.then(later.pattern, spoil_ratio, time_held)
        )
        return Span(
            spoil_ratio + later.spoil_ratio * (1 + spoil_ratio),
            time_held + later.time_held / (1 + spoil_ratio),
            unit,
            pattern,
        )


_NOTHING: Final = Served(0.0, 0.0, 0.0, 0.0, 0.0)
_EMPTY: Final = Span(0.0, 0.0, _NOTHING, _NOTHING)
_OVERFLOWN: Final = Served(INFINITY, INFINITY, INFINITY, INFINITY, INFINITY)
_OVERFLOW: Final = Span(INFINITY, INFINITY, _OVERFLOWN, _OVERFLOWN)


class _Known:
    """The span from the cycle's start to `time`."""

    def __init__(self, time: float, last_cut: float, span: Span) -> None:
        self.time, self.last_cut, self.span = time, last_cut, span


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
        self._samples: list[_Sample] = []
        """Used again by each integral, as making them would take as long as the arithmetic."""
        self._known = [_Known(0.0, 0.0, _EMPTY)]
        """Every result of `up_to`, in order of time."""

    def up_to(self, time: float) -> Span:
        """From the cycle's start.

        A search closes in on one time. So this goes on from the nearest time that is known already, since
        a short step needs few samples.
        """
        known = self._known
        if time > known[-1].time and not self._extend_to(time):
            return _OVERFLOW
        index = self._last_known_by(time)
        before = nearest = known[index]
        if before.time == time:
            return before.span
        if index + 1 < len(known) and known[index + 1].time - time < time - before.time:
            nearest = known[index + 1]
        points = self._points_for_step(abs(time - nearest.time) / (time - before.last_cut))
        if points is None:
            span = self._joined(self.up_to(before.last_cut), self.piece(before.last_cut, time))
        else:
            span = nearest.span.then(self._integrate(nearest.time, time, points))
        if len(known) < _MOST_REMEMBERED:
            known.insert(index + 1, _Known(time, before.last_cut, span))
        return span

    def cuts_between(self, start: float, end: float) -> list[float]:
        """The ends of pieces that lie strictly inside. They stop once the hazard passes `MOST_HAZARD`."""
        cuts = self._cuts
        while cuts[-1] < end and self._law.cumulative_hazard(cuts[-1]) <= MOST_HAZARD:
            cuts.append(self._next_cut(cuts[-1]))
        return [cut for cut in cuts[count_at_most(cuts, start) : count_at_most(cuts, end)] if cut < end]

    def across(self, start: float, end: float) -> Span:
        """Any span, piece by piece."""
        span = _EMPTY
        for cut in [*self.cuts_between(start, end), end]:
            span, start = self._joined(span, self.piece(start, cut)), cut
        return span

    def piece(self, start: float, end: float) -> Span:
        """A span with no cut inside it."""
        if end <= start:
            return _EMPTY
        return self._integrate(start, end, self._points_from(start))

    def net_fresh_units(self, start: float, end: float, inflow: float, demand: Demand) -> float:
        """∫ (inflow − D)/S within a piece: how much stock at its start the two are worth together."""
        hazard, points = self._law.cumulative_hazard(start), self._points_from(start)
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
        points = self._points_for_step(abs(length - known_length) / length) if length > 0 else None
        if points is None:
            points, known_length, known_units = self._quadrature.rough_start, 0.0, 0.0
        self.effort.spend(len(points))
        hazard, step = self._law.cumulative_hazard(start), length - known_length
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
        for index in range(count_at_most(cuts, self._known[-1].time), count_at_most(cuts, time)):
            span = self._joined(self.up_to(cuts[index - 1]), self.piece(cuts[index - 1], cuts[index]))
            self._known.append(_Known(cuts[index], cuts[index], span))
        return True

    def _last_known_by(self, time: float) -> int:
        low, high = 0, len(self._known)
        while high - low > 1:
            middle = (low + high) >> 1
            low, high = (middle, high) if self._known[middle].time <= time else (low, middle)
        return low

    def _points_for_step(self, share: float) -> list[Abscissa] | None:
        """For a step that is this share of the way back to the last cut. None if it is no short one."""
        if share < 0.02:
            return self._quadrature.nearly_straight
        return self._quadrature.gentle if share < 0.3 else None

    @staticmethod
    def _joined(first: Span, second: Span) -> Span:
        return second if first is _EMPTY else first if second is _EMPTY else first.then(second)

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

    def _points_from(self, start: float) -> list[Abscissa]:
        is_spike = start == 0 and self._pattern.has_singular_start
        return self._quadrature.infinite_start if is_spike else self._quadrature.rough_start

    def _integrate(self, start: float, end: float, points: list[Abscissa]) -> Span:
        """The formulas also hold for a step backward, with `end` before `start`."""
        law, pattern, rate, length = self._law, self._pattern, self._rate, end - start
        if rate == 0 and pattern.is_steady and max(start, end) <= law.fresh_period:
            plain = Served(length, 0.0, length, length * length / 2, 0.0)
            return Span(0.0, length, plain, plain)
        self.effort.spend(3 * len(points))
        hazard, discount = law.cumulative_hazard(start), exp(-rate * start)

        samples = self._samples
        while len(samples) < len(points):
            samples.append(_Sample())
        for point, sample in zip(points, samples):  # noqa: B905  (`strict` would not compile to a plain loop)
            elapsed = point.position * length
            spoil_ratio = expm1(law.cumulative_hazard(start + elapsed) - hazard)
            sample.fill(spoil_ratio, discount, expm1(-rate * elapsed) if rate else 0.0)

        unit = Served(length, 0.0, discount * length, 0.0, 0.0)
        shaped = unit
        if not pattern.is_steady:
            demand = pattern.total(end, self.reference_cycle) - pattern.total(start, self.reference_cycle)
            shaped = Served(demand, 0.0, discount * demand, 0.0, 0.0)
        time_held = 0.0
        for point, sample in zip(points, samples):  # noqa: B905
            kept_so_far = 0.0  # W at this point, from the same samples.
            for weight, other in zip(point.running, samples):  # noqa: B905
                kept_so_far += weight * other.kept
            mass = point.weight * length
            time_held += mass * sample.kept
            sample.add_to(unit, mass, kept_so_far * length)
            if shaped is not unit:
                mass *= pattern.rate(start + point.position * length, self.reference_cycle)
                sample.add_to(shaped, mass, kept_so_far * length)
        return Span(expm1(law.cumulative_hazard(end) - hazard), time_held, unit, shaped)


class _Sample:
    """The integrands at one time. Each vanishes at the span's start, which tames a spike of demand there."""

    def __init__(self) -> None:
        self.spoil_ratio = self.discount = self.discount_change = self.kept = 0.0

    def fill(self, spoil_ratio: float, opening_discount: float, fade: float) -> None:
        self.spoil_ratio = spoil_ratio
        self.discount = opening_discount * (1 + fade)
        self.discount_change = opening_discount * fade
        self.kept = self.discount / (1 + spoil_ratio)
        """S·exp(−ρt), the integrand of W."""

    def add_to(self, served: Served, sales: float, time_held: float) -> None:
        served.spoiled += sales * self.spoil_ratio
        served.sold += sales * self.discount_change
        served.held += sales * time_held * (1 + self.spoil_ratio)
        served.wasted_at_sale += sales * self.spoil_ratio * self.discount
