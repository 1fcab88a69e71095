"""No policy is better than a solution, unless its cycle is absurd and the solution says so."""

from itertools import product

import numpy as np

from tests.oracle.optimum import ABSURD, endless_run, finite_run, run_within_reach, sensible_run
from tests.oracle.simulation import Run, schedule
from tests.properties.replay import ACCURACY


def beats(rival, run):
    return rival.net_cost < run.net_cost - ACCURACY * run.turnover - run.rounding


def surely_pays(run):
    return run.gain > ACCURACY * run.turnover


def surely_does_not_pay(run):
    return run.gain < -ACCURACY * run.turnover


def _neighbours(run):
    """Legal runs a small step away in any one decision."""
    problem, (cycle, stockout, price) = run.problem, run.policy[:3]
    for decision, factor in product(("cycle", "stockout", "price"), (0.999, 1.001)):
        if decision == "cycle" and not problem.cycle_is_tied:
            decisions = (cycle * factor, stockout * factor, price)
        elif decision == "stockout" and problem.allows_shortages:
            decisions = (cycle, min(max(stockout + (factor - 1) * cycle, 0), cycle), price)
        elif decision == "price" and problem.price_is_free:
            decisions = (cycle, stockout, price * factor)
        else:
            continue
        if decisions[1] < problem.keeps and not (problem.order_multiple or problem.order_quantity):
            with np.errstate(all="ignore"):
                neighbour = Run(problem, schedule(problem, *decisions))
            if not neighbour.broken_rules():
                yield neighbour


def _better(run, *rivals):
    return [rival for rival in rivals if rival and beats(rival, run)]


def check_nothing_is_better(run, warns_of_longer_cycle=False):
    problem, cycle = run.problem, run.policy.cycle
    better = _better(run, finite_run(problem, run.policy), endless_run(problem), *_neighbours(run))
    if problem.invites_absurd_cycles and better:
        better += _better(run, run_within_reach(problem, cycle, run.policy))
    for rival in better:
        assert problem.invites_absurd_cycles, f"{rival} beats {run}"
        assert rival.policy.cycle > ABSURD * cycle, f"{rival} beats {run}"
    if better:
        assert warns_of_longer_cycle, f"longer_cycle_scores_better is missing: {better[0]} beats {run}"
    elif warns_of_longer_cycle:
        assert _some_cycle_beyond_is_better(run), "longer_cycle_scores_better, but brute force finds none"
    _check_cycle_is_not_absurd(run)


def _some_cycle_beyond_is_better(run):
    problem = run.problem
    if not problem.invites_absurd_cycles or problem.longest_cycle <= ABSURD * run.policy.cycle:
        return False
    if problem.rho > 0 and problem.demand.get("index", 1) < 1 and problem.allows_shortages:
        # Such a pattern puts its demand ever later, where it is discounted away, but too slowly to simulate.
        return True
    return bool(_better(run, endless_run(problem, stretch=10)))


def _check_cycle_is_not_absurd(run):
    sensible = sensible_run(run.problem, longest=run.policy.cycle / ABSURD)
    if sensible and surely_pays(sensible):
        assert run.policy.cycle <= ABSURD * sensible.policy.cycle, f"{run} is absurd beside {sensible}"


def check_it_pays(run):
    """A caller who fixes both the cycle and the order asks what that policy costs, whether it pays or not."""
    if not (run.problem.cycle_length and run.problem.order_quantity):
        assert not surely_does_not_pay(run), f"{run} should be unprofitable: it gains {run.gain:.6g}"
