"""Where a line is scanned: sparsely where it has one basin, densely where demand varies in time."""

from collections.abc import Callable

import numpy as np

from freshlot.engine.arrays import Floats, Ints, padded
from freshlot.engine.costing.supply import Boxes
from freshlot.engine.numerics.line import Best, Evaluate, search_lines
from freshlot.engine.problem import ALL, Problem

ALL_KINKS = 1024
NESTED_KINKS = 64
"""Inside another search, a long demand table is scanned at this many steps around the typical cycle."""

SEARCHES_AT_ONCE = 2048

NO_STOCK = -40.0
"""The logarithm that stands for a stock-out share of exactly zero."""


def _both_ways(offsets: list[float]) -> list[float]:
    return [0.0, *offsets, *(-offset for offset in offsets)]


# Offsets of log T from the typical cycle.
_PINNED, _ONE_BASIN, _STEADY, _VARYING = range(4)
_LADDERS = [
    [-0.3, 0.0, 1.5],
    _both_ways([0.5, 2.5]),
    _both_ways([0.45, 1.1, 2.1, 4.0, 9.0]),
    _both_ways([*np.arange(0.2, 2.7, 0.2), 3.0, 3.5, 4.2, 5.0, 6.5, 9.0, 14.0]),
]
_LADDER_TABLE, _LADDER_WIDTHS = padded(_LADDERS, np.nan), np.array([len(ladder) for ladder in _LADDERS])
# Costs bend sharply where decay sets in, and the optimum often lies just after.
_PAST_FRESH = np.array([1.0, 1.04, 1.15])
_AROUND_DEMAND_SCALE = np.exp(_both_ways([*np.arange(0.3, 2.5, 0.3), 3.5]))

# Shares t1/T.
_FEW_SHARES = [0.85, 0.65, 0.45, 0.25, 0.08]
_MANY_SHARES = [*np.linspace(0.925, 0.1, 12), 0.98, 0.05, 0.01]
_SMALL_SHARES = [0.025, 0.004, 3e-4, 1e-6]
_SHARE_TABLE = padded([_FEW_SHARES, _MANY_SHARES], np.nan)
_WAITS = np.array([0.3, 1.0, 2.5, 6.0])


def best_time(
    problem: Problem,
    boxes: Boxes,
    at: Ints,
    table: Evaluate,
    shortest: Floats,
    longest: Floats,
    most_kinks: int,
    *,
    pins_cycle: bool = True,
) -> Best:
    """The best time between two for each box `at`. `table` takes positions in `at`.

    `pins_cycle` says that a fixed order quantity leaves a single time to be found.
    """
    nodes, time_at = time_line(problem, boxes, at, shortest, longest, most_kinks, pins_cycle=pins_cycle)
    best = search_lines(lambda lines, x: table(lines, time_at(lines, x)), nodes)
    return best._replace(x=time_at(ALL, best.x))


def time_line(
    problem: Problem,
    boxes: Boxes,
    at: Ints,
    shortest: Floats,
    longest: Floats,
    most_kinks: int,
    *,
    pins_cycle: bool,
) -> tuple[Floats, Callable[[Ints | slice, Floats], Floats]]:
    """Scan points on a log scale between two times, and the way back from a point to its time."""
    anchor = np.minimum(np.maximum(boxes.typical_cycle[at], shortest), longest)

    def time_at(lines: Ints | slice, x: Floats) -> Floats:
        return at_most(np.maximum(anchor[lines] * np.exp(x), shortest[lines]), longest[lines])

    inner = _cycle_points(problem, boxes, at, anchor, most_kinks, pins_cycle)
    return _between(inner, np.log(shortest / anchor), np.log(longest / anchor)), time_at


def at_most(time: Floats, limit: Floats) -> Floats:
    """At most `limit`, and exactly that where only rounding keeps the two apart."""
    return np.where(time < limit * (1 - 1e-14), time, limit)


def _cycle_points(
    problem: Problem, boxes: Boxes, at: Ints, anchor: Floats, most_kinks: int, pins_cycle: bool
) -> Floats:
    items = boxes.item[at]
    scale = problem.demand_time_scale[items]
    kind = np.where(
        (problem.single_basin & ~problem.can_run_short_for_ever)[items],
        _ONE_BASIN,
        np.where(np.isfinite(scale), _VARYING, _STEADY),
    )
    one_solution = (
        ~problem.free_price[items] & ~boxes.surplus[at] & ~(problem.loses_sales[items] & (kind == _VARYING))
    )
    kind[one_solution & pins_cycle & (boxes.least_quantity[at] == boxes.most_quantity[at])] = _PINNED

    times = [np.where(kind[:, None] >= _STEADY, problem.lifetime_kinks[items, :1] * _PAST_FRESH, np.nan)]
    varying = kind[:, None] == _VARYING
    if varying.any():
        kinks = nearest_kinks(problem.demand_kinks[items], anchor, most_kinks)
        times.append(
            np.where(varying, np.concatenate([scale[:, None] * _AROUND_DEMAND_SCALE, kinks], axis=1), np.nan)
        )
    ladder = _LADDER_TABLE[kind, : _LADDER_WIDTHS[kind].max()]
    return np.concatenate([ladder, np.log(np.concatenate(times, axis=1) / anchor[:, None])], axis=1)


def share_points(problem: Problem, items: Ints, highest: Floats, more: Floats) -> Floats:
    """Logarithms of t1/T from no stock up to `highest`, with the shares `more` among them."""
    ladder = np.concatenate([_shares(problem, items), np.tile(_SMALL_SHARES, (len(items), 1))], axis=1)
    shares = np.concatenate([ladder * highest[:, None], more], axis=1)
    return _between(np.log(shares), np.full(len(items), NO_STOCK), np.log(highest))


def stockout_points(
    problem: Problem, boxes: Boxes, at: Ints, cycle: Floats, earliest: Floats, latest: Floats, most_kinks: int
) -> Floats:
    """Stock-out times of a fixed cycle."""
    items, typical = boxes.item[at], boxes.typical_cycle[at]
    even = earliest[:, None] + _shares(problem, items) * (latest - earliest)[:, None]
    impatient = cycle[:, None] - _WAITS / problem.backlog_decay[items, None]
    kinks = nearest_kinks(problem.demand_kinks[items], typical, most_kinks)
    return _between(
        np.concatenate([even, impatient, typical[:, None] * [1.0, 4.0], kinks], axis=1), earliest, latest
    )


def _shares(problem: Problem, items: Ints) -> Floats:
    rough = problem.loses_sales[items] | ~problem.steady[items] & (problem.cycle_length[items] <= 0)
    rough |= np.isfinite(problem.demand_time_scale[items]) | (problem.net_rate[items] != 0)
    rough &= ~problem.single_basin[items]
    return _SHARE_TABLE[rough.astype(np.intp), : None if rough.any() else len(_FEW_SHARES)]


def nearest_kinks(kinks: Floats, anchor: Floats, most: int) -> Floats:
    if kinks.shape[1] <= most:
        return kinks
    order = np.abs(np.log(kinks / anchor[:, None])).argsort(axis=1, kind="stable")
    return np.take_along_axis(kinks, order[:, :most], axis=1)


def _between(inner: Floats, low: Floats, high: Floats) -> Floats:
    low, high = low[:, None], high[:, None]
    return np.concatenate([low, high, np.where((inner > low) & (inner < high), inner, np.nan)], axis=1)
