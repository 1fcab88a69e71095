"""The best policy under one level of integrals, with absurdly long cycles set aside."""

from typing import Final

from freshlot.cycle.costing.production import Production
from freshlot.cycle.costing.purchase import Purchase
from freshlot.cycle.costing.supply import Integrals, Supply
from freshlot.cycle.effort import Effort
from freshlot.cycle.item import Item
from freshlot.cycle.search.branch_and_bound import branch_and_bound
from freshlot.cycle.search.calendar import Calendar
from freshlot.cycle.search.first_nodes import tier_nodes
from freshlot.cycle.search.node import Candidate
from freshlot.cycle.search.relaxation import Goal, Relaxation
from freshlot.cycle.search.scans import Scans
from freshlot.numerics.floats import INFINITY

_ABSURD: Final = 100.0
"""A local optimum stands if only cycles over this many times as long beat it."""

_MAY_BE_ABSURD: Final = 10.0
"""An optimum within this many typical cycles is taken as it is."""

_FIRST_WINDOW: Final = 3.0
_LAST_WINDOW: Final = 1e6
"""In typical cycles, how far a local optimum is looked for at first, and at most."""


def supply_of(item: Item, integrals: Integrals) -> Supply:
    rate = item.rules.production_rate
    return Purchase(item, integrals) if rate is None else Production(item, integrals, rate)


class Search:
    """The search for one item under one set of rules."""

    def __init__(self, item: Item) -> None:
        self._item = item
        self.calendar = Calendar(item.rules)
        self._tiers = tier_nodes(item, self.calendar)
        self._typical_cycle = self._tiers[0].typical_cycle if self._tiers else 1.0

        # What the last call of `best` met on its way.
        self.had_near_miss = False
        self.longer_cycle_scores_better = False

    def supply(self, level: int, effort: Effort) -> Supply:
        """What costs this item's cycles, with integrals at that level of accuracy."""
        return supply_of(self._item, Integrals(self._item, level, effort, self._typical_cycle))

    def best(self, supply: Supply, goal: Goal | None = None) -> Candidate | None:
        """None if no policy keeps the rules. A `goal` replaces cost, to find what a rule could be set to."""
        relaxation = Relaxation(supply, Scans(self._item, thorough=goal is not None), goal)
        best = branch_and_bound(relaxation, self.calendar, self._tiers)
        self.longer_cycle_scores_better = False
        if goal is None and best is not None and self._may_be_absurd(best, relaxation):
            local = self._first_local_optimum(relaxation, best.ledger.cycle_length)
            if local is not None:
                best, self.longer_cycle_scores_better = local, True
        self.had_near_miss = relaxation.had_near_miss
        return best

    def _may_be_absurd(self, best: Candidate, relaxation: Relaxation) -> bool:
        """Inflation, discounting or ever-rising demand can make a cycle of centuries score best."""
        if relaxation.scans.has_one_basin or best.ledger.cycle_length < _MAY_BE_ABSURD * self._typical_cycle:
            return False
        return best.is_endless() or self._item.pattern.rises_without_end or self._item.time_value.matters()

    def _first_local_optimum(self, relaxation: Relaxation, far_length: float) -> Candidate | None:
        """A cycle that nothing up to `_ABSURD` times its length beats. None if there is none.

        Take the best cycle up to some length, and raise that length until it is `_ABSURD` times the best.
        """
        longest = _FIRST_WINDOW * self._typical_cycle
        while longest < min(far_length, _LAST_WINDOW * self._typical_cycle):
            tiers = [tier.with_cycles(0.0, longest) for tier in self._tiers]
            for tier in tiers:
                tier.endless = min(tier.endless, longest)
            local = branch_and_bound(relaxation, self.calendar, tiers)
            length = longest if local is None or local.objective == INFINITY else local.ledger.cycle_length
            if longest >= 0.999 * _ABSURD * length:
                return local
            longest = _ABSURD * length
        return None
