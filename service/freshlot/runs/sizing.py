"""How many solves go into one chunk. It depends on the request alone, so that a job can resume anywhere."""

import math
from statistics import fmean

from freshlot.errors import FreshlotError
from freshlot.runs.items import Items
from freshlot_schemas.base import Request
from freshlot_schemas.general import General
from freshlot_schemas.pareto_production import ParetoProduction

# Effort is counted in ordinary solves, of some 30 to 100 µs.
_MOST_EFFORT = 2500
"""A call on a mixed catalogue costs as much as a thousand of its items, so chunks must be large."""
_LEAST_EFFORT = 100
"""Below this, the solver's cost for each call outweighs what another worker gains."""
_WANTED_CHUNKS = 4
_FEWEST_SOLVES = 8
_SAMPLED_ITEMS = 23
_CHANGES_A_SOLVE = 20


def chunk_size(items: Items, solves: int, changes: int = 0) -> int:
    """A few tenths of a second's work, and less where that would leave workers idle.

    `changes` is how many parameters each solve has changed, which all have to be written out.
    """
    effort = solves * (_mean_effort(items) + changes // _CHANGES_A_SOLVE)
    chunks = max(math.ceil(effort / _MOST_EFFORT), min(_WANTED_CHUNKS, int(effort / _LEAST_EFFORT)), 1)
    return max(math.ceil(solves / chunks), _FEWEST_SOLVES)


def _mean_effort(items: Items) -> float:
    sampled = range(0, len(items), len(items) // _SAMPLED_ITEMS | 1)
    return fmean([_effort(items.section(at, at + 1).requests()[0]) for at in sampled] or [1])


def _effort(request: Request | FreshlotError) -> float:
    """A rough guess, by the searches that nest. A wrong one costs only some balance between workers."""
    if isinstance(request, ParetoProduction):
        return 25 if request.price_slope and not request.price else 1
    if not isinstance(request, General):
        return 1
    effort = 2 if request.demand_responds_to_price() and not request.price else 1
    if request.production_rate:
        effort *= 15 if request.allows_shortages() else 3
    if request.allows_shortages() and (request.order_multiple or request.price_breaks):
        effort *= 2 if request.demand.type == "constant" and not request.loses_sales() else 10
    if request.loses_sales():
        effort *= 4
    table = len(request.demand.rates or ()) + len((request.lifetime and request.lifetime.ages) or ())
    return effort * max(1, table / 4)
