"""Solve one item: search, judge what was found, and confirm it with finer integrals."""

from typing import Final

from freshlot.cycle.confirmation import is_confirmed
from freshlot.cycle.effort import Effort, TooMuchEffort
from freshlot.cycle.item import Item
from freshlot.cycle.optimum import Optimum
from freshlot.cycle.search.search import Search
from freshlot.cycle.verdict import Failure, failure_of
from freshlot.numerics.quadrature import LEVELS

_MOST_STEPS: Final = 200_000_000


def solve(item: Item) -> Optimum | Failure:
    if item.price_is_free and 0 < item.response.price_elasticity <= 1 and item.rules.max_price is None:
        return Failure.PRICE_ENDLESS
    try:
        return _confirmed_optimum(item)
    except TooMuchEffort:
        return Failure.TOO_MUCH_EFFORT


def _confirmed_optimum(item: Item) -> Optimum | Failure:
    """Search with ever finer integrals, until the next level agrees with what was found."""
    search, effort = Search(item), Effort(_MOST_STEPS)
    for level in range(LEVELS - 1):
        supply = search.supply(level, effort)
        best = search.best(supply)
        if search.had_near_miss and level == 0:
            continue  # Coarse integrals may have ruled out a policy that just keeps the rules.
        if best is None:
            return Failure.INFEASIBLE
        if (failure := failure_of(best, supply)) is not None:
            return failure
        finer = search.supply(level + 1, effort)
        if is_confirmed(best.ledger, finer):
            return Optimum(best, search, supply, finer)
    return Failure.INACCURATE
