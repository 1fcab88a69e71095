"""A node of the branch-and-bound tree: a set of policies at one price tier, given by bounds alone."""

from typing import Final

from freshlot.cycle.costing.ledger import Ledger, Terms
from freshlot.numerics.floats import INFINITY, clamp, is_close
from freshlot.numerics.multiples import WHOLE

AT_LIMIT: Final = 3e-10
"""A figure this close to a limit is at it."""

_NEARLY: Final = 1.5
"""A cycle within this factor of the length that stands for zero, or for no end, counts as that length."""

_ENDLESS_PRODUCTION: Final = 1e5
"""At full load nothing is stored, and past this many typical cycles rounding hides what more would gain."""


class Node:
    def __init__(self, terms: Terms, break_quantity: float) -> None:
        self.terms = terms
        self.break_quantity = break_quantity
        """Where this price tier starts. It needs no end: a larger order costs less in a later tier."""
        self.typical_cycle = 1.0
        """Where the search of this node starts."""

        self.least_need, self.most_need = 0.0, INFINITY
        """Bounds on the order, less any surplus."""
        self.shortest, self.longest = 0.0, INFINITY
        """Bounds on the cycle's length."""
        self.earliest_stockout = 0.0
        self.may_run_short = False
        self.room = INFINITY
        """The most stock that may be on hand."""
        self.leftover = 0.0
        """What alternating orders leave over. It needs room too, and must sell while it keeps."""

        self.vanishing = 0.0
        """Where no rule keeps the cycle from zero, the length that stands for zero."""
        self.endless = INFINITY
        """Where no rule bounds the cycle, the length that stands for no end."""

        self.parent: Candidate | None = None
        """The candidate that this node was split off to exclude."""
        self.branched_on: str | None = None
        """The rule that the parent broke."""

    def copy(self) -> "Node":
        twin = Node(self.terms, self.break_quantity)
        twin.least_need, twin.most_need = self.least_need, self.most_need
        twin.shortest, twin.longest = self.shortest, self.longest
        twin.typical_cycle, twin.earliest_stockout = self.typical_cycle, self.earliest_stockout
        twin.may_run_short, twin.room, twin.leftover = self.may_run_short, self.room, self.leftover
        twin.vanishing, twin.endless = self.vanishing, self.endless
        twin.parent, twin.branched_on = self.parent, self.branched_on
        return twin

    def with_needs(self, least: float, most: float) -> "Node":
        """The part of this node whose need lies between the two."""
        part = self.copy()
        part.least_need, part.most_need = max(least, self.least_need), min(most, self.most_need)
        return part

    def with_cycles(self, shortest: float, longest: float) -> "Node":
        part = self.copy()
        part.shortest, part.longest = max(shortest, self.shortest), min(longest, self.longest)
        if is_close(part.shortest, part.longest, 10 * WHOLE):  # Such as 8.4/6 and 1.4.
            part.shortest = part.longest = clamp(part.shortest, shortest, longest)
        return part

    def limits_size(self) -> bool:
        return self.least_need > 0 or self.most_need < INFINITY or self.room < INFINITY

    def is_empty(self) -> bool:
        if self.least_need > self.most_need or not 0 < self.shortest <= self.longest:
            return True
        if self.earliest_stockout > self.longest * (1 + 10 * WHOLE):
            return True
        # Were an endless cycle best, the parent's candidate would have been endless, and never split.
        return _NEARLY * self.shortest >= self.endless


class Candidate:
    """The best policy in a node, if packs and calendars are ignored. It bounds all the others there."""

    def __init__(self, node: Node, ledger: Ledger, objective: float) -> None:
        self.node, self.ledger = node, ledger
        self.objective = objective
        """Cost less revenue, for each unit of weighted time."""
        self.alternates = False
        """Whether the need is met by alternating between two multiples of the pack."""

    def is_endless(self) -> bool:
        run, length, node = self.ledger.run, self.ledger.cycle_length, self.node
        if _NEARLY * length >= node.endless:
            return True
        if run is None or node.endless == INFINITY:
            return False
        return run.is_estimated or length >= _ENDLESS_PRODUCTION * node.typical_cycle

    def is_vanishing(self) -> bool:
        return self.ledger.cycle_length <= _NEARLY * self.node.vanishing
