"""Brute force: scan every policy on a grid, zoom in on the best few, and let the simulation judge them."""

import numpy as np

from tests.oracle.candidates import candidates
from tests.oracle.problem import Policy
from tests.oracle.simulation import Run, need_of, schedule
from tests.oracle.space import Space

COARSE_STEPS, MIDDLE_STEPS, FINE_STEPS = 32, 96, 320
SEEDS = 3
FIRST_RADIUS, MIDDLE_RADIUS, LAST_RADIUS = 2, 0.1, 2e-4


def best_run(problem, shortest, longest, near=None):
    """The best legal `Run` found, or None. Free cycles are tried between the two lengths given.

    The neighbourhood of the policy `near` is searched as well.
    """
    with np.errstate(all="ignore"):
        space = Space(problem, shortest, longest)
        seeds = _spread(candidates(space, space.whole_grid(), COARSE_STEPS))
        centres = [seed.position for seed in seeds] + ([space.position_of(near)] if near else [])
        trails = [_zoom(space, centre, FIRST_RADIUS, MIDDLE_RADIUS, MIDDLE_STEPS) for centre in centres]
        for trail in sorted(filter(None, trails), key=lambda trail: trail[-1].net_cost):
            # No node falls on the moment when production stops, so its sketch needs more of them.
            steps = FINE_STEPS * (3 if problem.production_rate else 1)
            closest = _zoom(space, trail[-1].position, MIDDLE_RADIUS, LAST_RADIUS, steps)
            # The closest point may lie just past a limit that the sketch misplaces, so fall back in turn.
            for candidate in (trail + closest)[::-4]:
                if run := _confirmed(space, candidate):
                    return run
        return next(filter(None, (_confirmed(space, seed) for seed in seeds)), None)


def _spread(found):
    """The best few that are not each other's neighbours, and the best of each price tier."""
    seeds = []
    for candidate in found:
        same_tier = [seed for seed in seeds if seed.tier == candidate.tier]
        is_apart = all(np.abs(seed.position - candidate.position).max() > FIRST_RADIUS for seed in same_tier)
        if not same_tier or (is_apart and len(seeds) < SEEDS):
            seeds.append(candidate)
    return seeds


def _zoom(space, centre, radius, last_radius, steps):
    """The best candidate of each ever smaller grid."""
    trail = []
    while radius > last_radius and len(trail) < 25:
        found = candidates(space, space.grid_around(centre, radius), steps)
        if not found:
            break
        trail.append(found[0])
        if np.abs(found[0].position - centre).max() < 0.99 * radius:
            radius *= 0.4 if space.top.all() else 0.25
        centre = found[0].position
    return trail


def _confirmed(space, candidate):
    """The candidate's run, unless the simulation finds that it breaks a rule."""
    try:
        run = Run(space.problem, _settled(space, candidate))
    except ArithmeticError:
        return None
    return run if np.isfinite(run.net_cost) and not run.broken_rules() else None


def _settled(space, candidate):
    problem, position = space.problem, candidate.position.copy()

    def policy_here():
        return Policy(*(float(x[0]) for x in space.policies(position[:, None])[:3]), candidate.quantity)

    if not candidate.is_pinned:
        return schedule(problem, *policy_here()[:3])
    if candidate.axis is not None:
        move, earlier_gap = 1e-4 if position[candidate.axis] < 1 else -1e-4, None
        for _ in range(8):
            gap = need_of(problem, policy_here()) / candidate.quantity - 1
            if abs(gap) < 1e-10 or gap == earlier_gap or not np.isfinite(gap):
                break
            if earlier_gap is not None:
                move *= gap / (earlier_gap - gap)
            position[candidate.axis] += move
            earlier_gap = gap
    if problem.production_rate:
        return schedule(problem, *policy_here()[:3])._replace(quantity=candidate.quantity)
    return policy_here()
