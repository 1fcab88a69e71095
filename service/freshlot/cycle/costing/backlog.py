"""The integrals of a stock-out: who waits for the next delivery, for how long, and who leaves."""

from freshlot.cycle.costing.ledger import Flows
from freshlot.cycle.costing.pieces import DISCOUNTED_AWAY
from freshlot.cycle.demand import Demand
from freshlot.cycle.effort import Effort
from freshlot.cycle.money import annuity
from freshlot.cycle.patience import Patience
from freshlot.cycle.patterns import UNIT_DEMAND, Pattern
from freshlot.numerics.floats import exp
from freshlot.numerics.quadrature import Abscissa, Quadrature


class Backlogs:
    def __init__(self, patience: Patience, rate: float, quadrature: Quadrature, effort: Effort) -> None:
        self._patience, self._rate, self._quadrature, self._effort = patience, rate, quadrature, effort

    def of(self, demand: Demand, start: float, end: float, delivery: float) -> Flows:
        """For the customers who come between `start` and `end`, and would be served at `delivery`."""
        unserved, cycle_length = Flows(), demand.cycle_length
        unserved.add(self.of_pattern(demand.pattern, cycle_length, start, end, delivery), demand.factor)
        if demand.shift:
            unserved.add(self.of_pattern(UNIT_DEMAND, cycle_length, start, end, delivery), demand.shift)
        return unserved

    def of_pattern(
        self, pattern: Pattern, cycle_length: float, start: float, end: float, delivery: float
    ) -> Flows:
        unserved = Flows()
        if end <= start:
            return unserved
        centre = None if self._rate or self._patience.decay else pattern.centre(start, end)
        if centre is not None:
            # Every integrand is then demand times a straight line, so all may come at their mean time.
            if pattern.is_steady:
                demand = pattern.rate(end, cycle_length) * (end - start)
            else:
                demand = pattern.total(end, cycle_length) - pattern.total(start, cycle_length)
            self._add(unserved, demand, start, delivery - centre)
            return unserved
        while start < end:
            cut = self._next_cut(pattern, start, end, delivery)
            self._integrate(unserved, pattern, cycle_length, start, cut, delivery)
            start = cut
        return unserved

    def _next_cut(self, pattern: Pattern, start: float, end: float, delivery: float) -> float:
        """Keeps demand, discounting and patience each gentle on a piece."""
        cut, rate, decay = pattern.smooth_until(start), self._rate, self._patience.decay
        if start == 0 and pattern.has_singular_start:
            cut = end / 3
        if rate and abs(rate) * start < (DISCOUNTED_AWAY if rate > 0 else 750):
            cut = min(cut, start + 4 / abs(rate))
        if decay:
            cut = min(cut, delivery - (delivery - start - 1.5 / decay) / 2.5)
        return cut if start < cut < end else end

    def _points_for(self, pattern: Pattern, start: float, length: float) -> list[Abscissa]:
        """Unlike those of stock, these integrands do not bend with the lifetime, but do with patience."""
        quadrature = self._quadrature
        if pattern.has_singular_start:
            return quadrature.infinite_start if start == 0 else quadrature.curved
        fading = length * (abs(self._rate) + self._patience.decay)
        is_short = length < 0.02 * pattern.time_scale and fading < 0.03
        return quadrature.nearly_straight if is_short else quadrature.curved

    def _integrate(
        self, unserved: Flows, pattern: Pattern, cycle_length: float, start: float, end: float, due: float
    ) -> None:
        length, longest_wait, seen = end - start, due - start, 0.0
        points = self._points_for(pattern, start, length)
        self._effort.spend(len(points))
        for point in points:
            elapsed = point.position * length
            demand = point.weight * length * pattern.rate(start + elapsed, cycle_length)
            self._add(unserved, demand, start + elapsed, longest_wait - elapsed)
            seen += demand
        if start == 0 and pattern.has_singular_start:  # The samples miss part of a spike, of known total.
            self._add(unserved, pattern.total(end, cycle_length) - seen, start, longest_wait)

    def _add(self, unserved: Flows, demand: float, time: float, wait: float) -> None:
        leaving = demand * self._patience.leaving(wait)
        discount = exp(-self._rate * time) if self._rate else 1.0
        unserved.backlog += demand - leaving
        unserved.lost += leaving
        unserved.waited += (demand - leaving) * discount * annuity(self._rate, wait)
        unserved.lost_sales += leaving * discount
