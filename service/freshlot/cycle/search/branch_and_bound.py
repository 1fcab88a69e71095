"""Packs, calendars and price tiers, by best-first branch and bound.

A node's relaxed optimum bounds every policy in it. Take the node with the lowest bound. If that optimum
is in whole packs and on the calendar, nothing can beat it. If not, split the node so as to exclude it.
"""

from typing import Final

from freshlot.cycle.search.alternation import largest_leftover, sells_in_time
from freshlot.cycle.search.calendar import Calendar
from freshlot.cycle.search.node import AT_LIMIT, Candidate, Node
from freshlot.cycle.search.relaxation import Relaxation
from freshlot.cycle.search.roots import surplus_nodes
from freshlot.numerics.floats import INFINITY
from freshlot.numerics.multiples import is_whole, multiple_above, multiple_below

_NO_GAIN: Final = 1e-12
_MANY_TIMES: Final = 30.0


def branch_and_bound(relaxation: Relaxation, calendar: Calendar, roots: list[Node]) -> Candidate | None:
    """The best policy in any of the roots, or None if they hold none."""
    tree = _Tree(relaxation, calendar)
    for root in roots:
        tree.add([root, *surplus_nodes(relaxation.item, calendar, root, 0.0)])
    while (candidate := tree.take_most_promising()) is not None:
        tree.add(tree.children_of(candidate))
    return tree.incumbent


class _Tree:
    def __init__(self, relaxation: Relaxation, calendar: Calendar) -> None:
        self._relaxation, self._item, self._calendar = relaxation, relaxation.item, calendar
        self._open: list[Candidate] = []
        self.incumbent: Candidate | None = None
        """The best candidate so far that needs no more branching."""

    def add(self, nodes: list[Node]) -> None:
        for node in nodes:
            candidate = self._relaxation.solve(node)
            if candidate is None:
                continue
            if not (
                self._is_verdict(candidate)
                or (self._is_on_calendar(candidate) and self._is_in_packs(candidate))
            ):
                self._open.append(candidate)
            elif self.incumbent is None or candidate.objective < self.incumbent.objective:
                self.incumbent = candidate

    def take_most_promising(self) -> Candidate | None:
        """The open candidate with the lowest bound, if that could beat the incumbent."""
        lowest, bound = -1, INFINITY
        if self.incumbent is not None and self.incumbent.objective < INFINITY:
            bound = self.incumbent.objective - _NO_GAIN * abs(self.incumbent.objective)
        for index, candidate in enumerate(self._open):
            if candidate.objective <= bound and (lowest >= 0 or candidate.objective < bound):
                lowest, bound = index, candidate.objective
        return self._open.pop(lowest) if lowest >= 0 else None

    def children_of(self, candidate: Candidate) -> list[Node]:
        node, calendar, length = candidate.node.copy(), self._calendar, candidate.ledger.cycle_length
        node.parent = candidate
        if not self._is_on_calendar(candidate):
            node.branched_on = "cycle_multiple"
            return [
                node.with_cycles(0.0, calendar.at_most(length)),
                node.with_cycles(calendar.at_least(length), INFINITY),
            ]
        if calendar.ties_the_cycle and node.shortest < node.longest and self._may_alternate_in(node):
            # Whether orders may alternate changes with the cycle, so this one is looked at alone.
            node.branched_on, length = None, calendar.nearest(length) or length
            shorter, longer = (
                node.with_cycles(0.0, calendar.before(length)),
                node.with_cycles(calendar.after(length), INFINITY),
            )
            return [shorter, longer, node.with_cycles(length, length)]
        node.branched_on = "order_multiple"
        return self._by_quantity(node, candidate)

    def _by_quantity(self, node: Node, candidate: Candidate) -> list[Node]:
        item, need, pack = self._item, candidate.ledger.quantity, self._item.rules.order_multiple
        assert pack is not None
        below, above = multiple_below(need, pack), multiple_above(need, pack)
        leftover, node.leftover = largest_leftover(need, pack), 0.0
        smaller, larger = node.with_needs(0.0, below), node.with_needs(above, INFINITY)
        if self._relaxation.scans.has_one_basin and not self._calendar.ties_the_cycle:
            # Policies then get worse with their distance from the optimum, so only its neighbours matter.
            smaller, larger = node.with_needs(below, below), node.with_needs(above, above)
            smaller.typical_cycle = larger.typical_cycle = candidate.ledger.cycle_length
        children = [smaller, larger, *surplus_nodes(item, self._calendar, larger, below)]
        if self._calendar.ties_the_cycle and sells_in_time(item, candidate.ledger, leftover):
            # Only the store forbade alternating. Less stock, or another price, may leave room.
            alternating = node.with_needs(below, above)
            alternating.room, alternating.leftover = item.rules.max_stock or INFINITY, leftover
            if leftover > candidate.node.leftover:
                children.append(alternating)
        return children

    def _may_alternate_in(self, node: Node) -> bool:
        """Far beyond the typical cycle, lengths are no longer tried one by one, as they have no end."""
        return node.shortest < min(self._item.longest_keeping, _MANY_TIMES * node.typical_cycle)

    def _is_verdict(self, candidate: Candidate) -> bool:
        """Whether it shows that the node has no answer, however it is rounded."""
        item = self._item
        earns_nothing = item.price_is_free and item.may_decline and candidate.objective >= 0
        if earns_nothing and self._relaxation.goal is None:
            return True
        return candidate.objective == INFINITY or candidate.is_endless() or candidate.is_vanishing()

    def _is_on_calendar(self, candidate: Candidate) -> bool:
        is_fixed = self._item.rules.cycle_length is not None
        return is_fixed or self._calendar.nearest(candidate.ledger.cycle_length) is not None

    def _is_in_packs(self, candidate: Candidate) -> bool:
        """Marks a candidate that manages it by alternating."""
        item, ledger, pack = self._item, candidate.ledger, self._item.rules.order_multiple
        if (
            pack is None
            or item.rules.order_quantity is not None
            or is_whole(ledger.quantity / pack, AT_LIMIT)
        ):
            return True
        if self._calendar.ties_the_cycle:
            leftover, max_stock = largest_leftover(ledger.quantity, pack), item.rules.max_stock
            peak = 0.0 if max_stock is None else self._relaxation.supply.peak_stock(ledger, None)
            fits = max_stock is None or peak + leftover <= max_stock * (1 + AT_LIMIT)
            candidate.alternates = fits and sells_in_time(item, ledger, leftover)
        return candidate.alternates
