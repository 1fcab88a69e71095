"""A node of the branch-and-bound tree: a set of policies at one price tier, given by bounds alone."""

from typing import Final

from freshlot.cycle.costing.ledger import Ledger, Terms
from freshlot.numerics.floats import INFINITY, clamp, is_close
from freshlot.numerics.multiples import WHOLE

AT_LIMIT: Final = 3e-10
"""A figure this close to a limit is at it."""

_ENDLESS_PRODUCTION: Final = 1e5


class Node:
    def __init__(self, terms: Terms, break_quantity: float, typical_cycle: float) -> None:
        self.terms = terms
        self.break_quantity = break_quantity
        """Where this price tier starts. It needs no end: a larger order costs less in a later tier."""
        self.typical_cycle = typical_cycle

        self.least_need, self.most_need = 0.0, INFINITY
        self.shortest, self.longest = 0.0, INFINITY
        self.earliest_stockout, self.latest_stockout = 0.0, INFINITY
        self.may_run_short = False
        self.room = INFINITY
        """The most stock that may be on hand."""
        self.leftover = 0.0
        """Room that is kept free for what alternating orders leave over."""

        self.vanishing = 0.0
        """Where no rule keeps the cycle from zero, the length that stands for zero."""
        self.endless = INFINITY
        """Where no rule bounds the cycle, the length that stands for no end."""

        self.parent: Candidate | None = None
        self.branched_on: str | None = None
        """The rule that the parent broke."""

    def copy(self) -> "Node":
        twin = Node(self.terms, self.break_quantity, self.typical_cycle)
        twin.least_need, twin.most_need = self.least_need, self.most_need
        twin.shortest, twin.longest = self.shortest, self.longest
        twin.earliest_stockout, twin.latest_stockout = self.earliest_stockout, self.latest_stockout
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
        has_cycles = 0 < self.shortest <= self.longest and self.earliest_stockout <= self.longest * (
            1 + 10 * WHOLE
        )
        # Endless cycles alone are left only where the search has been going the other way.
        return self.least_need > self.most_need or not has_cycles or 1.5 * self.shortest >= self.endless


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
        if run is not None and node.endless < INFINITY:
            # At full load nothing is stored, and rounding hides what little a still longer cycle gains.
            return run.is_estimated or length >= min(
                node.endless / 1.5, _ENDLESS_PRODUCTION * node.typical_cycle
            )
        return 1.5 * length >= node.endless

    def is_vanishing(self) -> bool:
        return self.ledger.cycle_length <= 1.5 * self.node.vanishing
