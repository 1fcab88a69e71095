"""Rough flows of many policies at once, by stepping through the cycle. Good to about 1/steps²."""

import numpy as np

from tests.oracle.problem import Flows


def _middle(nodes):
    return (nodes[1:] + nodes[:-1]) / 2


def _from_here_on(steps):
    """For each node, the sum of the steps after it."""
    return np.vstack([np.cumsum(steps[::-1], axis=0)[::-1], np.zeros_like(steps[:1])])


def _so_far(steps):
    return np.vstack([np.zeros_like(steps[:1]), np.cumsum(steps, axis=0)])


def _fractions(steps):
    """From 0 to 1, closer together at both ends, where things change fastest."""
    s = np.linspace(0, 1, steps + 1)[:, None]
    return s**3 * (10 - 15 * s + 6 * s * s)


class _Phase:
    """A stretch of time, with a row for each step and a column for each policy."""

    def __init__(self, problem, policy, start, end, steps):
        kinks = np.clip(np.array(problem.kinks)[:, None], start, end)
        self.times = np.sort(np.vstack([start + (end - start) * _fractions(steps), kinks]), axis=0)
        self.widths = np.diff(self.times, axis=0)
        self.middles = _middle(self.times)
        self.discount = np.exp(-problem.rho * self.middles)
        factor, shift = problem.response(policy.price, 0)
        totals = problem.pattern.total(self.times, policy.cycle)
        self.demand = factor * np.diff(totals, axis=0) + shift * self.widths

    def value(self, amounts):
        return np.sum(amounts * self.discount, axis=0)

    def value_over_time(self, levels):
        return self.value(_middle(levels) * self.widths)


def sketch(problem, policy, steps):
    """Flows of each policy, NaN where there is no schedule. A `quantity` of None is just what is needed."""
    stocked = _Phase(problem, policy, 0, policy.stockout, steps)
    short = _Phase(problem, policy, policy.stockout, policy.cycle, steps if problem.allows_shortages else 1)
    if problem.production_rate:
        return _produced(problem, policy, stocked, short)
    return _delivered_at_once(problem, policy, stocked, short)


def _delivered_at_once(problem, policy, stocked, short):
    good = problem.survival(stocked.middles)
    waits = problem.waiting_share(policy.cycle - short.middles)

    def order_for(early, late):
        return np.sum(early / good, axis=0) + np.sum(late * waits, axis=0)

    quantity = policy.quantity
    if quantity is None:
        kept = 1 - problem.per_unit_ordered * order_for(stocked.widths, short.widths)
        quantity = order_for(stocked.demand, short.demand) / np.where(kept > 0, kept, np.nan)
    early = stocked.demand + problem.per_unit_ordered * quantity * stocked.widths
    late = short.demand + problem.per_unit_ordered * quantity * short.widths
    need = order_for(early, late)

    stock = problem.survival(stocked.times) * (_from_here_on(early / good) + quantity - need)
    backlog = _so_far(late * waits)
    filled = backlog[-1] * np.exp(-problem.rho * policy.cycle)
    discarded = stock[-1] * np.exp(-problem.rho * policy.stockout)
    return Flows(
        bought=stock[0] + filled,
        held=stocked.value_over_time(stock),
        wasted=stocked.value(-np.diff(stock, axis=0) - early) + discarded,
        waited=short.value_over_time(backlog),
        lost=short.value(late * (1 - waits)),
        delivered=stocked.value(early) + filled,
        peak=stock[0],
        need=need,
    )


def _always_producing(problem, stocked, left, good):
    """Stock at each node if production never stopped."""
    gains = problem.production_rate * stocked.widths - stocked.demand
    if not problem.allows_shortages:
        undecayed = _so_far(gains / good)
        return left * (undecayed - undecayed.min(axis=0))
    stock = np.zeros_like(left)
    first_half, second_half = good / left[:-1], left[1:] / good
    for step, gain in enumerate(gains):
        level = np.minimum(stock[step], stock[step] * first_half[step]) + gain
        stock[step + 1] = np.minimum(level, level * second_half[step])
    return stock


def _peak_between(rising, falling):
    """The top of the lower of two curves, which may lie where they cross between two nodes."""
    gap = rising - falling
    crosses = (gap[:-1] < 0) & (gap[1:] >= 0)
    crossing = falling[:-1] - np.diff(falling, axis=0) * gap[:-1] / np.diff(gap, axis=0)
    return np.maximum(np.minimum(rising, falling).max(axis=0), np.where(crosses, crossing, 0).max(axis=0))


def _produced(problem, policy, stocked, short):
    rate = problem.production_rate
    left, good = problem.survival(stocked.times), problem.survival(stocked.middles)
    rising = _always_producing(problem, stocked, left, good)
    falling = left * _from_here_on(stocked.demand / good)
    stock = np.minimum(rising, falling)
    on_hand, owed = np.maximum(stock, 0), np.maximum(-stock, 0)
    spoiled = _middle(on_hand) * np.log(left[:-1] / left[1:])
    made = np.diff(stock, axis=0) + stocked.demand + spoiled

    clearable = _from_here_on(rate * short.widths - short.demand)
    backlog = np.minimum(_so_far(short.demand), clearable)
    made_late = short.demand - np.diff(backlog, axis=0)

    works = (rising[-1] >= 0) & (clearable.min(axis=0) >= 0)
    works &= stocked.demand.sum(axis=0) + short.demand.sum(axis=0) <= rate * policy.cycle
    factor, shift = problem.response(policy.price, 0)
    # A run of no length never catches up with an opening backlog.
    works &= (policy.stockout > 0) | (factor * problem.pattern.rate(1e-100, policy.cycle) + shift <= rate)
    return Flows(
        bought=stock[0] + stocked.value(made) + short.value(made_late),
        held=stocked.value_over_time(on_hand),
        wasted=stocked.value(spoiled),
        waited=stocked.value_over_time(owed) + short.value_over_time(backlog),
        lost=np.zeros_like(policy.cycle),
        delivered=stocked.value(stocked.demand - np.diff(owed, axis=0)) + short.value(made_late),
        peak=_peak_between(rising, falling),
        need=np.where(works, stock[0] + made.sum(axis=0) + made_late.sum(axis=0), np.nan),
    )
