"""How many solves go into one chunk. It depends on the request alone, so that a job can resume anywhere."""

import math
from statistics import fmean

from freshlot.errors import FreshlotError, logged_bug
from freshlot.runs.items import Items

# Effort is in microseconds.
_MOST_EFFORT = 125_000
_LEAST_EFFORT = 5_000
"""Below this, the trip to a worker outweighs what another worker gains."""
_EFFORT_OF_A_CHANGE = 2.5
_EFFORT_OF_A_REFUSAL = 50
_WANTED_CHUNKS = 4
_FEWEST_SOLVES = 8
_SAMPLED_ITEMS = 23
_COUNTLESS = 10**15


def chunk_size(items: Items, solves: int, changes: int = 0) -> int:
    """About a tenth of a second's work, and less where that would leave workers idle.

    `changes` is how many parameters each solve has changed, which all have to be written out.
    """
    effort = solves * (_mean_effort(items) + changes * _EFFORT_OF_A_CHANGE)
    chunks = max(math.ceil(effort / _MOST_EFFORT), min(_WANTED_CHUNKS, int(effort / _LEAST_EFFORT)), 1)
    return max(math.ceil(solves / chunks), _FEWEST_SOLVES)


def check_count(count: int, limit: int, field: str) -> None:
    if count > limit:
        raise FreshlotError.blaming(
            "too_large",
            f"This takes at least {min(count, _COUNTLESS):,} solves, and the limit here is {limit:,}. Send "
            "fewer items, parameters, values or samples at once. A job (POST /v1/jobs) has a limit of its "
            "own, by default higher than a direct request's.",
            field,
        )


def _mean_effort(items: Items) -> float:
    sampled = range(0, len(items), len(items) // _SAMPLED_ITEMS | 1)
    return fmean([_effort(items.section(at, at + 1)) for at in sampled] or [0])


def _effort(item: Items) -> float:
    (request,) = item.requests()
    try:
        if not isinstance(request, FreshlotError):
            return item.solvable.effort(request)
    except Exception as error:
        logged_bug(error, "The effort of an item could not be guessed.")
    return _EFFORT_OF_A_REFUSAL
