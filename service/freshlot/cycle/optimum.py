"""The best policy under one level of integrals, with absurdly long cycles set aside."""

from typing import Final

from freshlot.cycle.costing.production import Production
from freshlot.cycle.costing.purchase import Purchase
from freshlot.cycle.costing.supply import Integrals, Supply
from freshlot.cycle.item import Item
from freshlot.cycle.search.branch_and_bound import branch_and_bound
from freshlot.cycle.search.calendar import Calendar
from freshlot.cycle.search.node import Candidate
from freshlot.cycle.search.relaxation import Goal, Relaxation
from freshlot.cycle.search.roots import root_nodes
from freshlot.cycle.search.scans import Scans
from freshlot.numerics.floats import INFINITY

ABSURD: Final = 100.0
"""A local optimum stands if only cycles over this many times as long beat it."""


def supply_of(item: Item, integrals: Integrals) -> Supply:
    rate = item.rules.production_rate
    return Purchase(item, integrals) if rate is None else Production(item, integrals, rate)


class Search:
    """The search for one item under one set of rules."""

    def __init__(self, item: Item) -> None:
        self.item = item
        self.calendar = Calendar(item.rules)
        self.roots = root_nodes(item, self.calendar)
        self.had_near_miss = False
        self.longer_cycle_scores_better = False

    def typical_cycle(self) -> float:
        return self.roots[0].typical_cycle if self.roots else 1.0

    def best(self, supply: Supply, goal: Goal | None = None) -> Candidate | None:
        relaxation = Relaxation(supply, Scans(self.item, thorough=goal is not None), goal)
        best = branch_and_bound(relaxation, self.calendar, self.roots)
        self.longer_cycle_scores_better = False
        if goal is None and best is not None and self._may_be_absurd(best, relaxation):
            local = self._first_local_optimum(relaxation, best.ledger.cycle_length)
            if local is not None:
                best, self.longer_cycle_scores_better = local, True
        self.had_near_miss = relaxation.had_near_miss
        return best

    def _may_be_absurd(self, best: Candidate, relaxation: Relaxation) -> bool:
        """Inflation, discounting or ever-rising demand can make a cycle of centuries score best."""
        item = self.item
        if relaxation.scans.has_one_basin or best.ledger.cycle_length < 10 * self.typical_cycle():
            return False
        time_value = item.time_value
        return (
            best.is_endless()
            or item.pattern.rises_without_end
            or bool(time_value.rate or time_value.rate_between_cycles)
        )

    def _first_local_optimum(self, relaxation: Relaxation, far_length: float) -> Candidate | None:
        """Widen the range of cycles until it reaches `ABSURD` times the best in it. None if it never does."""
        longest = 3 * self.typical_cycle()
        while longest < min(far_length, ABSURD**3 * self.typical_cycle()):
            roots = [root.with_cycles(0.0, longest) for root in self.roots]
            for root in roots:
                root.endless = min(root.endless, longest)
            local = branch_and_bound(relaxation, self.calendar, roots)
            length = longest if local is None or local.objective == INFINITY else local.ledger.cycle_length
            if longest >= 0.999 * ABSURD * length:
                return local
            longest = ABSURD * length
        return None
