"""Figures read off a solved item's stock curve."""

import numpy as np

from freshlot.engine.arrays import Flags, Floats, Ints
from freshlot.engine.search.rules import ON_LATTICE
from freshlot.engine.solve import Results

_JUST_AFTER = 1 + 1e-9


def stock_curve(results: Results, item: int, points: int) -> dict[str, list[float]]:
    """Evenly spaced points of I(t), and every kink."""
    problem, ledger = results.problem, results.ledger
    cycle, stockout = ledger.cycle[item], ledger.stockout[item]
    while_stocked = problem.lifetime_kinks[item][problem.lifetime_kinks[item] < stockout]
    schedule = [stockout, ledger.stock_from[item], ledger.stop[item], ledger.restart[item]]
    write_off = [stockout * _JUST_AFTER] if ledger.surplus[item] > 0 else []
    kinks = np.concatenate([while_stocked, problem.demand_kinks[item], schedule, write_off])
    times = np.union1d(np.linspace(0, cycle, max(points, 2)), kinks[kinks < cycle])
    stock = results.stock_at(np.full(len(times), item), times)
    return {"time": times.tolist(), "stock": (stock + 0.0).tolist()}


def reorder_points(results: Results, items: Ints, lead_time: Floats) -> tuple[Floats, Flags]:
    """With a lead time of j cycles and a remainder l, the position j·Q + I(T − l).

    Also whether the position has been level for a while by then, so that it cannot signal the order.
    """
    ledger = results.ledger
    cycle = ledger.cycle[items]
    whole_cycles = np.floor(lead_time / cycle * (1 + ON_LATTICE))
    remainder = np.where(
        lead_time > whole_cycles * cycle * (1 + ON_LATTICE), lead_time - whole_cycles * cycle, 0.0
    )
    # At the very end of a cycle any surplus has already been written off.
    stock = np.where(remainder > 0, results.stock_at(items, cycle - remainder), -ledger.backlogged[items])
    level = (results.problem.never_waiting[items] == 1) & (
        cycle - remainder > ledger.stockout[items] * _JUST_AFTER
    )
    return whole_cycles * ledger.quantity[items] + stock + 0.0, level
