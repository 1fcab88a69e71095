"""The best policy in one node, with packs and calendars ignored.

Three line searches nest, and each is skipped where there is nothing to choose:

    for each stock-out time t1:
        for each wait T − t1:
            for each price:
                cost the cycle
"""

from collections.abc import Callable
from typing import Final

from freshlot.cycle.costing.ledger import Ledger
from freshlot.cycle.costing.supply import Schedule, Supply
from freshlot.cycle.search.alternation import sales_before_expiry
from freshlot.cycle.search.node import Node
from freshlot.cycle.search.ranges import price_range
from freshlot.cycle.search.scans import Scans
from freshlot.cycle.search.textbook import TextbookBacklog
from freshlot.numerics.floats import INFINITY, clamp, is_nan, log_ratio
from freshlot.numerics.line import Line, Point, Violations
from freshlot.numerics.minimum import TIE, minimise

Goal = Callable[[Ledger], float]
"""Something to minimise in place of cost."""

# In typical stock-out times. Cost in a known cycle is nearly a parabola, so its line is nearly linear.
_OFFSET_IN_KNOWN_CYCLE: Final = 3.0
_OFFSET_IN_FREE_CYCLE: Final = 0.3
_FAR_BELOW_OFFSET: Final = 8.0

_STEPS_A_COSTING: Final = 12
_MOST_TURNS: Final = 8
_SETTLED: Final = 1e-9
_LEEWAY: Final = 5e-10
"""A caller who fixes both order and cycle cannot be expected to match them more closely than this."""


class Relaxation:
    def __init__(self, supply: Supply, scans: Scans, goal: Goal | None) -> None:
        self.supply, self.item, self.scans, self.goal = supply, scans.item, scans, goal
        self._lowest_price, self._highest_price = price_range(scans.item)
        rules = scans.item.rules
        is_standing_order = rules.cycle_length is not None and rules.order_quantity is not None
        self._leeway = _LEEWAY if is_standing_order else 0.0
        self.had_near_miss = False
        """Whether a node was infeasible by so little that finer integrals may find it feasible."""

    def best_stockout(self, node: Node) -> Point:
        if not node.may_run_short:
            line = _StockoutLine(self, node, node.shortest, node.longest)
            return minimise(line, self.scans.cycle_lengths(node))
        earliest, latest = node.earliest_stockout, min(self.item.longest_keeping, node.longest)
        if node.shortest == node.longest and not self.item.price_is_free:
            earliest = max(earliest, self.supply.first_stock(node.longest, self._lowest_price))
        earliest = min(earliest, latest)
        line = _StockoutLine(self, node, earliest, latest)
        best = minimise(line, self.scans.stockout_times(node, latest))
        if not (best.is_feasible and 0 < best.x < line.offset / _FAR_BELOW_OFFSET):
            return best
        # Below its offset a line is linear, and its steps are too long to place so early a stock-out.
        closer_line = _StockoutLine(self, node, earliest, latest)
        closer_line.offset = best.x
        closer = minimise(closer_line, [best.x])
        return closer if closer.objective < best.objective else best

    def best_wait(self, node: Node, stockout_time: float, typical_wait: float) -> Point:
        if node.shortest == node.longest:
            point = self.best_price(node, stockout_time, node.longest)
            if point.is_feasible and self.scans.stock_only_saves_waiting:
                point.bound_beyond = point.objective - self._cost_of_closing_backlog(point.detail)
            return point
        line = _WaitLine(self, node, stockout_time, typical_wait)
        if self.scans.has_textbook_backlog and node.terms.full_order is None:
            trial = line.at(clamp(typical_wait, line.low, line.high))
            return line.by_turns_with_price(trial) if self.item.price_is_free else line.by_formula(trial)
        return minimise(line, self.scans.waits(node, stockout_time, typical_wait))

    def _cost_of_closing_backlog(self, ledger: Ledger) -> float:
        """Its part of the objective, where money has no time value."""
        assert self.item.shortages is not None
        waited = ledger.flows.waited - ledger.opening_wait
        return self.item.shortages.shortage_cost * waited / self.item.time_value.weight(ledger.cycle_length)

    def best_price(self, node: Node, stockout_time: float, cycle_length: float) -> Point:
        schedule, terms = self.supply.schedule(stockout_time, cycle_length), node.terms
        lowest, highest = self._lowest_price, self._highest_price
        if self.item.price_is_free and self.item.response.price_slope:
            highest = min(highest, schedule.choke_price(terms))
        if not lowest < highest < INFINITY:
            return self.scored(node, schedule.ledger(terms, lowest))
        guess = schedule.textbook_price(terms)
        guess = highest if is_nan(guess) else clamp(guess, lowest, highest)
        if self.goal is None and schedule.textbook_price_is_exact(terms):
            point = self.scored(node, schedule.ledger(terms, guess))
            if point.is_feasible:
                return point
        line = _PriceLine(self, node, schedule, lowest, highest, guess)
        return minimise(line, self.scans.prices(guess, lowest, highest))

    def scored(self, node: Node, ledger: Ledger) -> Point:
        """A cycle's objective, and how far it is from each of the node's constraints."""
        self.supply.integrals.effort.spend(_STEPS_A_COSTING)
        length = ledger.cycle_length
        if self.goal is None:
            weight = self.item.time_value.weight(length)
            objective = (ledger.total_cost - ledger.revenue) / weight if weight > 0 else INFINITY
            if not node.vanishing < length < node.endless:
                # An optimum must clearly beat the limit of a vanishing or an endless cycle.
                objective -= TIE * abs(objective) + 1e-300
        else:
            objective = self.goal(ledger)
        point = Point(objective, self._violations(node, ledger), ledger)
        if ledger.run is None and self.item.pattern.is_steady:
            point.objective_if_allowed = objective
        return point

    def _violations(self, node: Node, ledger: Ledger) -> Violations:
        """The cycle is impossible, the store is overfull, the need is too much, or it is too little."""
        need, full_order = ledger.flows.need(), node.terms.full_order
        too_much = log_ratio(need, node.most_need) - self._leeway
        too_little = -INFINITY
        if node.least_need > 0:
            if full_order is not None:  # The need that a surplus itself draws cannot justify that surplus.
                need -= ledger.feedback * (full_order - node.least_need)
            too_little = -log_ratio(need, node.least_need) - self._leeway
        if node.leftover and node.shortest == node.longest:
            too_little = max(too_little, log_ratio(node.leftover, sales_before_expiry(self.item, ledger)))
        overfull = -INFINITY
        if node.room < INFINITY:
            room = node.room - node.leftover
            if full_order is None:
                overfull = log_ratio(self.supply.peak_stock(ledger, room), room)
            else:
                overfull = log_ratio(full_order - ledger.flows.backlog, room)
        return ledger.impossibility, overfull, too_much, too_little

    def is_constrained(self, node: Node) -> bool:
        item = self.item
        can_be_impossible = item.response.per_unit_ordered > 0 or item.rules.production_rate is not None
        return can_be_impossible or node.limits_size()


class _StockoutLine(Line):
    def __init__(self, relaxation: Relaxation, node: Node, earliest: float, latest: float) -> None:
        typical = min(node.typical_cycle, latest)
        stocked_share = relaxation.scans.stocked_share(node) if node.may_run_short else 1.0
        offset = 0.0
        if node.may_run_short and not node.earliest_stockout:
            share = _OFFSET_IN_KNOWN_CYCLE if node.shortest == node.longest else _OFFSET_IN_FREE_CYCLE
            offset = share * stocked_share * typical
        super().__init__(earliest, latest, typical, offset)
        self.is_constrained = relaxation.is_constrained(node)
        self._relaxation, self._node = relaxation, node
        self._typical_wait = (1 - stocked_share) * node.typical_cycle

    def evaluate(self, x: float) -> Point:
        if self._node.may_run_short:
            return self._relaxation.best_wait(self._node, x, self._typical_wait)
        return self._relaxation.best_price(self._node, x, x)


class _WaitLine(Line):
    def __init__(self, relaxation: Relaxation, node: Node, stockout_time: float, typical: float) -> None:
        shortest_wait, longest_wait = max(node.shortest - stockout_time, 0.0), node.longest - stockout_time
        super().__init__(shortest_wait, longest_wait, typical, typical)
        self.is_constrained = relaxation.is_constrained(node)
        self._relaxation, self._node, self._stockout_time = relaxation, node, stockout_time

    def evaluate(self, x: float) -> Point:
        node, length = self._node, self._stockout_time + x
        # At its ends the line must give the node's own bounds, to the last digit.
        if x == self.high:
            length = node.longest
        elif x == self.low > 0:
            length = node.shortest
        return self._relaxation.best_price(node, self._stockout_time, length)

    def by_formula(self, trial: Point) -> Point:
        """The best wait at a fixed price, from the costs of any one `trial`."""
        node, backlog = self._node, TextbookBacklog(self._relaxation.item, trial.detail)
        if not backlog.applies:
            return minimise(self, [trial.x])
        wait = clamp(backlog.best_wait(), backlog.wait_for(node.least_need), backlog.wait_for(node.most_need))
        best = self.at(clamp(wait, self.low, self.high))
        if node.least_need < node.most_need and self._has_cost_outside_formula():
            return minimise(self, [best.x])
        # Like `minimise`, report the least violations on the whole line.
        too_much = log_ratio(backlog.need(self.low), node.most_need)
        too_little = -log_ratio(backlog.need(self.high), node.least_need) if node.least_need else -INFINITY
        best.violations = best.violations[0], best.violations[1], too_much, too_little
        best.objective_if_allowed = -INFINITY
        return best

    def by_turns_with_price(self, point: Point) -> Point:
        """The best wait for the price, then the best price for that wait, and so on until both settle."""
        for _ in range(_MOST_TURNS):
            backlog = TextbookBacklog(self._relaxation.item, point.detail)
            if not backlog.applies:
                break
            wait = clamp(backlog.best_wait(), self.low, self.high)
            if abs(wait - point.x) > _SETTLED * (wait + self._stockout_time):
                point = self.at(wait)
            elif self._node.limits_size() or self._has_cost_outside_formula():
                break
            else:
                return point
        return minimise(self, [point.x])

    def _has_cost_outside_formula(self) -> bool:
        """`holding_rate` applies to an incremental break's charge too, which a longer wait spreads."""
        return self._node.terms.break_charge > 0 and self._relaxation.item.costs.holding_rate > 0


class _PriceLine(Line):
    def __init__(
        self, relaxation: Relaxation, node: Node, schedule: Schedule, low: float, high: float, guess: float
    ) -> None:
        typical = guess or high
        super().__init__(low, high, typical, 0.0 if low else typical)
        self.is_reversed = True  # A higher price makes for a smaller order.
        self._relaxation, self._node, self._schedule = relaxation, node, schedule

    def evaluate(self, x: float) -> Point:
        return self._relaxation.scored(self._node, self._schedule.ledger(self._node.terms, x))
