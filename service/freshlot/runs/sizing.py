"""How many solves go into one chunk. It depends on the request alone, so that a job can resume anywhere."""

import math
from collections.abc import Callable
from statistics import fmean
from typing import Any

from freshlot.errors import FreshlotError, logged_bug
from freshlot.runs.items import Items

# Effort is in microseconds.
_MOST_EFFORT = 50_000
"""At the end of a run, the other workers idle for as long as one chunk takes."""
_LEAST_EFFORT = 5_000
"""Below this, the trip to a worker outweighs what another worker gains."""
_EFFORT_OF_A_CHANGE = 2.5
_EFFORT_OF_A_REFUSAL = 50
_WANTED_CHUNKS = 4
_SAMPLED_ITEMS = 23
_COUNTLESS = 10**15


def chunk_size(items: Items, solves: int, changes: int = 0) -> int:
    """Some hundredths of a second's work, and less where that would leave workers idle.

    `changes` is how many parameters each solve has changed, which all have to be written out.
    """
    effort = solves * (
        _mean(items, items.solvable.effort, _EFFORT_OF_A_REFUSAL) + changes * _EFFORT_OF_A_CHANGE
    )
    chunks = max(math.ceil(effort / _MOST_EFFORT), min(_WANTED_CHUNKS, int(effort / _LEAST_EFFORT)), 1)
    return max(math.ceil(solves / chunks), 1)


def check_count(count: int, limit: int, field: str) -> None:
    if count > limit:
        raise FreshlotError.blaming(
            "too_large",
            f"This takes at least {min(count, _COUNTLESS):,} solves, and the limit here is {limit:,}. Send "
            "fewer items, parameters, values or samples at once. A job (POST /v1/jobs) has a limit of its "
            "own, by default higher than a direct request's.",
            field,
        )


def check_bulk(items: Items, solves: int, limit: int) -> None:
    """Refuse answers that are few enough, but so long that they would fill the memory."""
    bulk = _mean(items, lambda request: items.solvable.bulk(request, items.options), 1)
    if bulk > 1 and solves * bulk > limit and solves > 1:
        raise FreshlotError.blaming(
            "too_large",
            f"These answers are long or slow, so that each counts as {bulk:.3g} solves, and the limit "
            f"here is {limit:,}. Send at most {max(int(limit / bulk), 1):,} at once, ask for fewer days or "
            "less detail, or use a job (POST /v1/jobs), which has a limit of its own.",
            "items",
        )


def _mean(items: Items, guess: Callable[[Any], float], if_refused: float) -> float:
    """Of a guess about each valid request, over a sample."""

    def guess_at(at: int) -> float:
        (request,) = items.section(at, at + 1).requests()
        try:
            return if_refused if isinstance(request, FreshlotError) else guess(request)
        except Exception as error:
            logged_bug(error, "The size of an item's work could not be guessed.")
            return if_refused

    return fmean([guess_at(at) for at in range(0, len(items), len(items) // _SAMPLED_ITEMS | 1)] or [0])
