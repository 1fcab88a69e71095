"""When a lot has decayed by given amounts. Production can go on long after its first units are gone."""

import numpy as np

from freshlot.engine.arrays import Floats, Ints
from freshlot.engine.numerics.roots import find_roots
from freshlot.engine.problem import Problem

# The stock integrals subtract large terms, so S may fall only gently within a piece.
_DECAY_PER_PIECE = 2.5
_MOST_DECAY = 690.0


def decay_cuts(problem: Problem, end: Floats) -> Floats:
    """For each item, the times up to `end` at which log S has fallen by another step."""
    decay = np.fmin(-problem.log_survival(np.arange(problem.size), end), _MOST_DECAY)
    steps = np.arange(_DECAY_PER_PIECE, decay.max(), _DECAY_PER_PIECE, dtype=np.float64)
    cuts = np.full((problem.size, len(steps)), np.inf)
    items, step = (steps < decay[:, None]).nonzero()
    cuts[items, step] = time_of_decay(problem, items, steps[step], end[items])
    return cuts


def time_of_decay(problem: Problem, items: Ints, decay: Floats, later: Floats) -> Floats:
    """About when −log S reaches `decay`, which it has passed by `later`."""

    def beyond(at: Ints, time: Floats) -> Floats:
        return -problem.log_survival(items[at], time) - decay[at]

    every = np.arange(len(items))
    return find_roots(beyond, np.zeros(len(items)), later, -decay, beyond(every, later), good_enough=0.25)
