"""What brute force takes to be the answer, over cycles of any length."""

import math

from tests.oracle.search import best_run

SHORTEST, LONGEST = 0.003, 2000
"""The cycles that brute force tries. Random requests have natural cycles of 0.03 to 60."""
ABSURD = 100
"""A cycle over this many times as long as a local optimum may outscore it without being the answer."""


def longest_tried(problem):
    return min(LONGEST, 40 / abs(problem.rho)) if problem.rho else LONGEST


def finite_run(problem, near=None):
    """The best run among cycles of ordinary lengths."""
    return best_run(problem, SHORTEST, longest_tried(problem), near)


def endless_run(problem, stretch=1):
    """The best run with a cycle so long that a longer one would cost the same, or `stretch` times that."""
    if problem.longest_cycle < math.inf:
        return None
    length = stretch * (min(1e7, 40 / abs(problem.rho)) if problem.rho else 1e7)
    run = best_run(problem, length / 1.5, length)
    return run if run and run.policy.cycle >= length / 2 else None


def run_within_reach(problem, cycle, near=None):
    """The best run among the cycles that are not absurd beside this one."""
    run = best_run(problem, SHORTEST, min(ABSURD * cycle, longest_tried(problem)), near)
    return run if run and run.policy.cycle <= ABSURD * cycle else None


def sensible_run(problem, longest=LONGEST):
    """The shortest local optimum that only absurd cycles can beat, where the item invites such cycles."""
    if not problem.invites_absurd_cycles:
        return None
    # The best run so far is never longer than that optimum, so the reach cannot grow past the optimum's own.
    cycle = SHORTEST
    while cycle < longest:
        run = best_run(problem, SHORTEST, min(ABSURD * cycle, longest_tried(problem)))
        if run and run.policy.cycle <= 1.001 * cycle:
            return run if 2 * SHORTEST < run.policy.cycle < longest_tried(problem) / 2 else None
        cycle = run.policy.cycle if run else ABSURD * cycle
    return None
