"""Packs, calendars and price tiers, by best-first branch and bound.

A node's relaxed optimum bounds every policy in it. Take the node with the lowest bound. If that optimum
is in whole packs and on the calendar, nothing can beat it. If not, split the node so as to exclude it.
"""

from typing import Final

from freshlot.cycle.costing.ledger import Ledger
from freshlot.cycle.effort import TooMuchEffort
from freshlot.cycle.search.alternation import largest_leftover, sells_in_time
from freshlot.cycle.search.calendar import Calendar
from freshlot.cycle.search.first_nodes import surplus_nodes
from freshlot.cycle.search.node import AT_LIMIT, Candidate, Node
from freshlot.cycle.search.relaxation import Relaxation
from freshlot.cycle.search.second_searches import candidate_of
from freshlot.numerics.floats import INFINITY
from freshlot.numerics.multiples import is_whole, multiple_above, multiple_below

_NO_GAIN: Final = 1e-12

_FAR_FROM_TYPICAL: Final = 30.0
"""Beyond this many typical cycles, allowed lengths are no longer tried one by one, as they have no end."""

_MOST_SPLITS: Final = 100_000
"""A very fine calendar is walked one length at a time, and the whole way down the tree stays in memory."""


def branch_and_bound(relaxation: Relaxation, calendar: Calendar, tiers: list[Node]) -> Candidate | None:
    """The best policy in any of the tiers, or None if they hold none."""
    tree = _Tree(relaxation, calendar)
    for tier in tiers:
        tree.add([tier, *surplus_nodes(relaxation.item, calendar, tier, 0.0)])
    for _ in range(_MOST_SPLITS):
        candidate = tree.take_most_promising()
        if candidate is None:
            return tree.incumbent
        tree.add(tree.children_of(candidate))
    raise TooMuchEffort


class _Tree:
    def __init__(self, relaxation: Relaxation, calendar: Calendar) -> None:
        self._relaxation, self._item, self._calendar = relaxation, relaxation.item, calendar
        self._open: list[Candidate] = []
        self.incumbent: Candidate | None = None
        """The best candidate so far that needs no more branching."""

    def add(self, nodes: list[Node]) -> None:
        for node in nodes:
            candidate = candidate_of(node, self._relaxation)
            if candidate is None:
                continue
            if self._shows_no_answer(candidate):
                self._offer(candidate)
            elif not self._is_on_calendar(candidate):
                self._open.append(candidate)
            elif self._is_in_packs(candidate.ledger):
                self._offer(candidate)
            elif self._calendar.ties_the_cycle and self._can_alternate(candidate.ledger):
                candidate.alternates = True
                self._offer(candidate)
            else:
                self._open.append(candidate)

    def _offer(self, candidate: Candidate) -> None:
        """One that needs no more branching becomes the incumbent, if it is better."""
        if self.incumbent is None or candidate.objective < self.incumbent.objective:
            self.incumbent = candidate

    def take_most_promising(self) -> Candidate | None:
        """The open candidate with the lowest bound, if that could beat the incumbent."""
        if not self._open:
            return None
        lowest = 0
        for index, candidate in enumerate(self._open):
            if candidate.objective <= self._open[lowest].objective:  # Of equals, the newest is deepest.
                lowest = index
        to_beat = INFINITY if self.incumbent is None else self.incumbent.objective
        margin = _NO_GAIN * abs(to_beat) if to_beat < INFINITY else 0.0
        return self._open.pop(lowest) if self._open[lowest].objective < to_beat - margin else None

    def children_of(self, candidate: Candidate) -> list[Node]:
        node, calendar, length = candidate.node.copy(), self._calendar, candidate.ledger.cycle_length
        node.parent, node.branched_on = candidate, None
        if not self._is_on_calendar(candidate):
            if self._item.rules.cycle_multiple is not None:
                node.branched_on = "cycle_multiple"
            shorter = node.with_cycles(0.0, calendar.at_most(length))
            return [shorter, node.with_cycles(calendar.at_least(length), INFINITY)]
        if node.shortest < node.longest and self._may_alternate_in(node):
            # Whether orders may alternate changes with the cycle, so this one is looked at alone.
            length = calendar.nearest(length) or length
            shorter = node.with_cycles(0.0, calendar.before(length))
            longer = node.with_cycles(calendar.after(length), INFINITY)
            return [shorter, longer, node.with_cycles(length, length)]
        node.branched_on, node.leftover = "order_multiple", 0.0
        return self._split_by_packs(node, candidate)

    def _split_by_packs(self, node: Node, candidate: Candidate) -> list[Node]:
        item, need, pack = self._item, candidate.ledger.quantity, self._item.rules.order_multiple
        assert pack is not None
        below, above = multiple_below(need, pack), multiple_above(need, pack)
        if self._relaxation.scans.has_one_basin and not self._calendar.ties_the_cycle:
            # Policies then get worse with their distance from the optimum, so only its neighbours matter.
            smaller, larger = node.with_needs(below, below), node.with_needs(above, above)
            smaller.typical_cycle = candidate.ledger.cycle_length * ((below or need) / need)
            larger.typical_cycle = candidate.ledger.cycle_length * (above / need)
        else:
            smaller, larger = node.with_needs(0.0, below), node.with_needs(above, INFINITY)
        children = [smaller, larger, *surplus_nodes(item, self._calendar, larger, below)]
        if self._calendar.ties_the_cycle:
            leftover = largest_leftover(need, pack)
            if leftover > candidate.node.leftover and self._could_take(leftover, candidate):
                alternating = node.with_needs(below, above)
                alternating.room, alternating.leftover = item.rules.max_stock or INFINITY, leftover
                children.append(alternating)
        return children

    def _could_take(self, leftover: float, candidate: Candidate) -> bool:
        """Whether a policy near this one could store the leftover, and sell it in time."""
        item, node = self._item, candidate.node
        if leftover > (item.rules.max_stock or INFINITY):
            return False
        demand_can_rise = item.price_is_free or item.response.per_unit_ordered > 0
        if demand_can_rise and node.shortest == node.longest < item.longest_keeping:
            return True
        return sells_in_time(item, candidate.ledger, leftover)

    def _may_alternate_in(self, node: Node) -> bool:
        too_long = min(self._item.longest_keeping, _FAR_FROM_TYPICAL * node.typical_cycle)
        return self._calendar.ties_the_cycle and node.shortest < too_long

    def _shows_no_answer(self, candidate: Candidate) -> bool:
        """Whether no rounding could make it an answer. If it stays the incumbent, `verdict` says why."""
        item = self._item
        earns_nothing = item.price_is_free and item.may_decline and candidate.objective >= 0
        if earns_nothing and self._relaxation.goal is None:
            return True
        return candidate.objective == INFINITY or candidate.is_endless() or candidate.is_vanishing()

    def _is_on_calendar(self, candidate: Candidate) -> bool:
        is_fixed = self._item.rules.cycle_length is not None
        return is_fixed or self._calendar.nearest(candidate.ledger.cycle_length) is not None

    def _is_in_packs(self, ledger: Ledger) -> bool:
        pack, is_fixed = self._item.rules.order_multiple, self._item.rules.order_quantity is not None
        return pack is None or is_fixed or is_whole(ledger.quantity / pack, AT_LIMIT)

    def _can_alternate(self, ledger: Ledger) -> bool:
        pack, max_stock = self._item.rules.order_multiple, self._item.rules.max_stock
        assert pack is not None
        leftover = largest_leftover(ledger.quantity, pack)
        if not sells_in_time(self._item, ledger, leftover):
            return False
        supply = self._relaxation.supply
        return max_stock is None or supply.peak_stock(ledger, None) + leftover <= max_stock * (1 + AT_LIMIT)
