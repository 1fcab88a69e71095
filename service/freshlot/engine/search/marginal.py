"""The stock-out time from its first-order condition.

At a fixed cycle and price, the cost of a later stock-out changes by D(t1) times the gap between
serving one more customer from stock and letting them meet an empty shelf. That gap needs one
integral and no demand, so it is far cheaper than costing whole cycles. It ignores limits on the order
and the store, and holds only where the order's size changes neither demand nor its own unit cost.
"""

import numpy as np

from freshlot.engine.arrays import Floats, Ints, lowest_of_each
from freshlot.engine.costing.supply import Boxes, Supply
from freshlot.engine.money import annuity
from freshlot.engine.numerics.line import merit_of
from freshlot.engine.numerics.roots import find_roots

_SHARES = np.linspace(0, 1, 5)
# Impatience can make the gap change sign several times, at waits near 1/δ.
_WAITS = np.array([0.25, 0.6, 1.2, 2.5, 6.0])
_TYPICAL_MULTIPLES = np.array([1.0, 6.0, 50.0])


def cost_of_stocking(supply: Supply, boxes: Boxes, at: Ints, time: Floats, keeping: Floats) -> Floats:
    """What a sale from stock at `time` costs beyond its unit cost. `keeping` is W(time)."""
    problem, items, unit_cost = supply.problem, boxes.item[at], boxes.unit_cost[at]
    extra = np.expm1(-problem.log_survival(items, time))
    held, wasted = keeping * (extra + 1), extra
    if supply.cycles.discounts:
        rate = problem.net_rate[items]
        fade = np.expm1(-rate * time)
        wasted = extra * (fade + 1) if problem.waste_dated_at_sale else extra - fade - rate * held
    holding = problem.holding(items, unit_cost)
    return unit_cost * extra + holding * held + problem.deterioration_cost[items] * wasted


def _cost_of_shortage(supply: Supply, boxes: Boxes, at: Ints, time: Floats, cycle: Floats) -> Floats:
    """What meeting an empty shelf at `time` costs beyond a sale's unit cost, lost revenue included."""
    problem, items, unit_cost = supply.problem, boxes.item[at], boxes.unit_cost[at]
    price, rate, wait = boxes.lowest_price[at], problem.net_rate[items], cycle - time
    discount, waiting = np.exp(-rate * time), annuity(rate, wait)
    backlog = discount * waiting * (problem.shortage_cost[items] + rate * price) + unit_cost * np.expm1(
        -rate * cycle
    )
    lost = discount * (problem.lost_sale_cost[items] + price) - unit_cost
    leaving = problem.leaving(items, wait)
    return backlog * (1 - leaving) + lost * leaving


def best_stockout(supply: Supply, boxes: Boxes, at: Ints, cycle: Floats) -> Floats:
    """The best stock-out time for each cycle, within the shelf life."""
    problem, items = supply.problem, boxes.item[at]

    def gap(lines: Ints, time: Floats) -> Floats:
        stocking = cost_of_stocking(supply, boxes, at[lines], time, supply.cycles.keeping(items[lines], time))
        return stocking - _cost_of_shortage(supply, boxes, at[lines], time, cycle[lines])

    latest = np.minimum(cycle, problem.longest_keeping[items])[:, None]
    by_wait = cycle[:, None] - _WAITS / problem.backlog_decay[items, None]
    typical = boxes.typical_cycle[at, None] * _TYPICAL_MULTIPLES
    more = np.concatenate([by_wait, typical, problem.lifetime_kinks[items, :1]], axis=1)
    nodes = np.sort(
        np.concatenate([latest * _SHARES, np.where((more > 0) & (more < latest), more, np.nan)], axis=1)
    )
    known = nodes == nodes
    known[:, 0] = True
    line, time = known.nonzero()[0], nodes[known]
    gaps = gap(line, time)

    falling, joined = gaps <= 0, line[1:] == line[:-1]
    cell = (joined & falling[:-1] & ~falling[1:]).nonzero()[0]
    roots = find_roots(
        lambda which, x: gap(line[cell[which]], x), time[cell], time[cell + 1], gaps[cell], gaps[cell + 1]
    )
    ends = np.concatenate([[True], ~joined]) & ~falling | np.concatenate([~joined, [True]]) & falling
    line, time = np.concatenate([line[ends], line[cell]]), np.concatenate([time[ends], roots])

    merit = np.zeros(len(line))
    rivals = (np.bincount(line)[line] > 1).nonzero()[0]
    if len(rivals):
        merit[rivals] = merit_of(supply.table(boxes, at[line[rivals]], time[rivals], cycle[line[rivals]])[:1])
    return time[lowest_of_each(line, merit)]
