"""The stretch of a production cycle in which there is stock.

A fresh-equivalent balance fixes the stop time: opening stock + ∫ k/S over the run = ∫ D/S. Holding
uses the tail R(u) = ∫ S·exp(−ρt) from u to the stock-out, because R/S stays small however far the
lot has decayed.
"""

from typing import NamedTuple

import numpy as np

from freshlot.engine.arrays import Floats, Ints
from freshlot.engine.costing.cycle import Cycles
from freshlot.engine.numerics.quadrature import Pieces, edges_between
from freshlot.engine.problem import ALL, Demand

_STOP_STEPS = 40
# The steps converge faster than quadratically, so one this small leaves only rounding.
_LAST_STOP_STEP = 1e-6


class Stock(NamedTuple):
    opening: Floats
    stop: Floats
    spoiled: Floats
    held: Floats
    """Discounted unit-time."""
    sold: Floats
    """Discounted units."""
    overload: Floats
    """Above 0 where stock would run out while production is still on."""


def run_stock(
    cycles: Cycles,
    demand: Demand,
    rate: Floats,
    start: Floats,
    stockout: Floats,
    crossings: Floats,
    *,
    opening_stock: bool,
) -> Stock:
    """Stock from `start` to `stockout`. `crossings` are the times at which demand passes the `rate`."""

    def integrate(at: slice, cuts: Floats) -> Floats:
        edges = edges_between(np.sort(np.concatenate([cuts, crossings[at]], axis=1)), start[at], stockout[at])
        return np.array(_run_stock(cycles, demand.take(at), rate[at], edges, opening_stock))

    return Stock(*cycles.rule.in_blocks(integrate, cycles.stock_cuts, demand.items, stockout))


def _run_stock(cycles: Cycles, demand: Demand, rate: Floats, edges: Floats, opening_stock: bool) -> Stock:
    problem, items = cycles.problem, demand.items
    pieces = Pieces(cycles.rule, edges)
    extra, fade, within, kept = _survival_on(cycles, items, pieces)
    even, mass = pieces.mass(), pieces.mass(demand.rate(pieces.owner, pieces.times))
    asked = demand.total(ALL, edges.T).T
    asked = asked - asked[:, :1]

    # Fresh-equivalent units needed by each edge, and made by then at a rate of one.
    need_spoiled = _by_edge(pieces.spread(pieces.integrals(mass, extra)))
    made_spoiled = _by_edge(pieces.spread(pieces.integrals(even, extra)))
    needed, made = asked + need_spoiled, edges - edges[:, :1] + made_spoiled
    overload = np.fmax.reduce(needed / made, axis=1) / rate - 1
    opening = (needed - rate[:, None] * made).max(axis=1) if opening_stock else np.zeros(len(rate))

    each = np.arange(len(rate))
    target = np.minimum((needed[:, -1] - opening) / rate, made[:, -1])
    piece = np.maximum((made < target[:, None]).sum(axis=1) - 1, 0)
    piece_start, piece_end = edges[each, piece], edges[each, piece + 1]
    stop = _stop_time(cycles, items, piece_start, piece_end, target - made[each, piece])

    tail_from = pieces.spread(kept)[:, ::-1].cumsum(axis=1)[:, ::-1]
    remaining = (pieces.pick(tail_from) - within) * (extra + 1)
    # The nodes miss part of a spike of demand at the start; it is known exactly, so add it there.
    missed = np.where(problem.opens_without_bound[items], asked[:, -1] - pieces.by_row(mass.sum(axis=0)), 0.0)
    at_start = tail_from[:, 0] * np.exp(-problem.log_survival(items, edges[:, 0]))
    whole_pieces = _by_edge(pieces.spread(pieces.integrals(even, remaining)))[each, piece]

    last = Pieces(cycles.rule, np.array([piece_start, stop]).T)
    last_extra, _, last_within, _ = _survival_on(cycles, items, last)
    last_remaining = (tail_from[each, piece][last.owner] - last_within) * (last_extra + 1)
    last_even = last.mass()
    made_and_held = rate * (whole_pieces + last.integral(last_even, last_remaining)) + opening * at_start
    held = made_and_held - pieces.integral(mass, remaining) - missed * at_start

    # Each form of the spoilage loses its digits where the other keeps them.
    gentle = need_spoiled[:, -1] - rate * (made_spoiled[each, piece] + last.integral(last_even, last_extra))
    steep = opening + rate * (stop - edges[:, 0]) - asked[:, -1]
    spoiled = np.where(need_spoiled[:, -1] < asked[:, -1], gentle, steep)
    sold = asked[:, -1] + (0.0 if fade is None else pieces.integral(mass, fade))
    return Stock(opening, stop, np.maximum(spoiled, 0.0), np.maximum(held, 0.0), sold, overload)


def _by_edge(by_piece: Floats) -> Floats:
    totals = np.zeros((len(by_piece), by_piece.shape[1] + 1))
    by_piece.cumsum(axis=1, out=totals[:, 1:])
    return totals


def _survival_on(cycles: Cycles, items: Ints, pieces: Pieces) -> tuple[Floats, Floats | None, Floats, Floats]:
    """1/S − 1 and exp(−ρt) − 1 at the nodes, and ∫ S·exp(−ρt) within each piece: to each node, and whole."""
    rows = items[pieces.owner]
    extra = np.expm1(-cycles.problem.log_survival(rows, pieces.times))
    exponent = -cycles.problem.net_rate[rows] * pieces.times if cycles.discounts else None
    within, whole = cycles.rule.running((1.0 if exponent is None else np.exp(exponent)) / (extra + 1))
    return (
        extra,
        None if exponent is None else np.expm1(exponent),
        within * pieces.width,
        whole * pieces.width,
    )


def _stop_time(cycles: Cycles, items: Ints, start: Floats, latest: Floats, target: Floats) -> Floats:
    """Solve ∫ 1/S = `target` from `start`, by steps that would be exact under a constant hazard."""
    log_survival, rule = cycles.problem.log_survival, cycles.rule
    here, later = log_survival(items, np.array([start, latest]))
    time, missing, hazard = start, target, (here - later) / (latest - start)
    stop, active = start.copy(), np.arange(len(start))
    for _ in range(_STOP_STEPS):
        plain_step = missing * np.exp(here)
        decay = np.maximum(hazard * plain_step, -0.9)
        step = plain_step * np.where(np.abs(decay) > 1e-9, np.log1p(decay) / decay, 1.0)
        stop[active] = moved = np.minimum(np.maximum(time + step, start), latest)
        going = np.abs(moved - time) > _LAST_STOP_STEP * (moved - start)
        if not going.all():
            if not going.any():
                break
            active, items, start, latest, target = (a[going] for a in (active, items, start, latest, target))
            moved = moved[going]
        time, length = moved, moved - start
        logs = log_survival(items, start + rule.nodes_and_end * length)
        # Unlike a sum, a running sum adds in the same order for one item as for many.
        missing = target - length * (rule.weights * np.exp(-logs[:-1])).cumsum(axis=0)[-1]
        here, hazard = logs[-1], (logs[-2] - logs[-1]) / (length * (1 - rule.nodes[-1, 0]))
    return stop
