"""The policies on a grid that seem to obey every rule, by the sketch's arithmetic."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from tests.oracle.problem import Flows
from tests.oracle.rules import is_multiple, multiples_around, rule_checks, surplus_is_open, surplus_targets
from tests.oracle.sketch import sketch

KEPT = 40
"""Candidates kept of each kind, for each price break."""
MARGIN = 2e-4
"""Room left beside a limit for the sketch's error."""


class Candidate(NamedTuple):
    net_cost: float
    tier: int
    position: np.ndarray
    quantity: float
    is_pinned: bool
    """Whether the order must be exactly `quantity`, rather than whatever the cycle needs."""
    axis: int | None
    """The axis along which the need passes through `quantity`, unless a surplus makes up the gap."""


def candidates(space, grid, steps):
    """The best few on a grid of shape (3, cycles, shares, prices), best first."""
    problem, positions = space.problem, grid.reshape(3, -1)
    policy = space.policies(positions)
    flows = sketch(problem, policy, steps)
    found = _best(space, positions, _clear_of_landmarks(space, flows.need), flows, is_pinned=False)
    found += _with_surplus(space, positions, flows.need, steps)
    for axis in space.smooth_axes:
        found += _between_points(space, grid, flows, axis, steps)
    return sorted(found, key=lambda candidate: candidate.net_cost)


def _landmarks(problem):
    """The quantities at which a rule starts to bind or a price breaks."""
    caps = filter(None, (problem.max_order_quantity, problem.max_stock))
    return surplus_targets(problem) + [multiples_around(cap, problem.order_multiple)[0] for cap in caps]


def _clear_of_landmarks(space, need):
    """`need`, or NaN where the sketch cannot tell which side of a landmark it is on."""
    if not space.smooth_axes:
        return need
    if space.problem.order_multiple:
        need = np.where(is_multiple(need, space.problem.order_multiple), np.nan, need)
    for landmark in _landmarks(space.problem):
        need = np.where(np.abs(need - landmark) < MARGIN * landmark, np.nan, need)
    return need


def _ranked(space, positions, quantity, flows):
    """Indexes of the best legal policies in each price tier, and every policy's net cost and tier."""
    problem = space.problem
    policy = space.policies(positions)._replace(quantity=quantity)
    peak_is_the_order = np.abs(flows.peak - quantity) <= 1e-9 * quantity
    cautious = flows._replace(peak=flows.peak * np.where(peak_is_the_order, 1, 1 + MARGIN))
    legal = reduce(np.logical_and, rule_checks(problem, policy, cautious).values())
    net_cost = problem.net_cost(policy, flows)
    # At the price that ends all demand, rounding can leave a trace of an order.
    trace = 1e-9 * problem.demand.get("price_slope", 0) * policy.price * policy.cycle
    order = np.flatnonzero(legal & np.isfinite(net_cost) & (quantity > trace))
    order = order[np.argsort(net_cost[order])]
    breaks = sorted(step["quantity"] for step in problem.price_breaks)
    tiers = np.searchsorted(breaks, quantity, side="right")
    best = [order[tiers[order] == tier][:KEPT] for tier in range(len(breaks) + 1)]
    return np.concatenate(best), net_cost, tiers


def _best(space, positions, quantity, flows, is_pinned=True, axis=None):
    best, net_cost, tiers = _ranked(space, positions, quantity, flows)
    return [Candidate(net_cost[i], tiers[i], positions[:, i], quantity[i], is_pinned, axis) for i in best]


def _pairs(targets, fits):
    """Index and target of every target that fits, where each target is a number or an array."""
    chosen = [(np.flatnonzero(mask := fits(t)), np.broadcast_to(t, mask.shape)[mask]) for t in targets]
    return tuple(np.concatenate(part) for part in zip(*chosen, strict=True)) if chosen else ((), ())


def _with_surplus(space, positions, need, steps):
    problem = space.problem
    is_open = surplus_is_open(problem, space.policies(positions))
    targets = surplus_targets(problem)
    if problem.order_multiple:
        targets.append(multiples_around(need, problem.order_multiple)[1])
    index, quantity = _pairs(targets, lambda target: is_open & (need < target))
    if not len(index):
        return []
    policy = space.policies(positions[:, index])._replace(quantity=quantity)
    return _best(space, positions[:, index], quantity, sketch(problem, policy, steps))


def _between_points(space, grid, flows, axis, steps):
    """Policies between neighbouring points whose need is exactly a quantity that some rule singles out."""
    problem, pack = space.problem, space.problem.order_multiple
    positions, table = grid.reshape(3, -1), np.array(flows)
    numbers = np.moveaxis(np.arange(positions.shape[1]).reshape(grid.shape[1:]), axis, 0)
    left, right = numbers[:-1].ravel(), numbers[1:].ravel()
    low, high = np.sort([flows.need[left], flows.need[right]], axis=0)
    targets = _landmarks(problem)
    if pack:
        targets += [multiples_around(low + share * (high - low), pack)[1] for share in (0, 0.3, 0.6)]
    index, quantity = _pairs(targets, lambda target: (low <= target) & (target <= high))
    if not len(index):
        return []

    left, right = left[index], right[index]
    share = (quantity - flows.need[left]) / (flows.need[right] - flows.need[left])
    guess = positions[:, left] + share * (positions[:, right] - positions[:, left])
    blend = Flows(*(table[:, left] + share * (table[:, right] - table[:, left])))
    best, _, _ = _ranked(space, guess, quantity, blend)
    if not len(best):
        return []

    # Secant steps move each guess onto its quantity.
    quantity, guess = quantity[best], guess[:, best]
    earlier, earlier_need = positions[axis, left[best]], flows.need[left[best]]
    for _ in range(5):
        flows = sketch(problem, space.policies(guess), steps)
        is_off = np.abs(flows.need / quantity - 1) > 1e-6
        if not is_off.any():
            break
        move = (quantity - flows.need) * (guess[axis] - earlier) / (flows.need - earlier_need)
        earlier, earlier_need = guess[axis].copy(), flows.need
        guess[axis] = np.clip(guess[axis] + np.where(is_off, np.nan_to_num(move), 0), 0, space.top[axis])
    settled = flows._replace(
        need=np.where(is_off | np.isnan(flows.need), np.nan, quantity),
        peak=flows.peak * quantity / flows.need,
    )
    return _best(space, guess, quantity, settled, axis=axis)
