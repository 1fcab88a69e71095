"""The min/max rule, tuned in hindsight on the demands that `rolling.roll` draws from the same arguments."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tests.oracle.plans.day import total
from tests.oracle.plans.item import Item
from tests.oracle.plans.rolling import Outcome, draw_demands, outcome_of, play_runs

ZOOMS = 4
DEFAULT_FILL_RATE = 0.95


class TunedRule(NamedTuple):
    reorder_point: float
    order_up_to: float
    outcome: Outcome


def min_max_order(item, position, reorder_point, order_up_to):
    """At or under the reorder point, order up to the level, rounded up to the minimum and to packs."""
    quantity = np.maximum(order_up_to - position, item.min_order)
    most = np.minimum(item.max_order, item.max_stock - position)
    if pack := item.order_multiple:
        quantity, most = np.ceil(quantity / pack - 1e-9) * pack, np.floor(most / pack + 1e-9) * pack
    quantity = np.minimum(quantity, most)
    is_due = (position <= reorder_point) & (position < order_up_to)
    return np.where(is_due & (quantity >= item.min_order), quantity, 0)


def outcomes_of(item, settings, demands, warm_up):
    """One outcome for each row of (reorder point, order-up-to level)."""

    def rule(item, day, lots, coming, backlog):
        return min_max_order(item, total(lots) + total(coming) - backlog, settings[:, :1], settings[:, 1:])

    sums = play_runs(item, rule, demands, warm_up, (len(settings), len(demands[0][0])))
    return [outcome_of({name: rows[index] for name, rows in sums.items()}) for index in range(len(settings))]


def widest_settings(item, days):
    """Bounds on a sensible reorder point, and on its distance from the order-up-to level."""
    rate = np.mean([item.demand.mean(day) for day in range(days)])
    arrivals = [(day, item.schedule.arrival(day)) for day in range(28) if item.can_order(day)]
    cover = max(later[1] - order[0] for order, later in pairwise(arrivals))
    busiest = item.demand.law(max(range(7), key=item.demand.mean))
    spread = math.sqrt(cover) * busiest.std() if busiest else 0
    lot_days = min(item.shelf_life, days) if item.ordering_cost or len(item.tiers) > 1 else cover
    return 1.5 * rate * cover + 5 * spread + 1, max(rate * lot_days, item.tiers[-1][0]) + 1


def best_min_max(request, *, days=112, warm_up=28, runs=32, seed=0, fill_rate=None):
    """The cheapest setting that reaches `fill_rate` (default: the request's), or else comes nearest.

    To compare like with like, pass the fill rate that the planner reached.
    """
    item = Item(request)
    if fill_rate is None:
        has_shortage_cost = item.lost_sale_cost or item.shortage_cost
        fill_rate = request.get("fill_rate") or (0 if has_shortage_cost else DEFAULT_FILL_RATE)
    demands = draw_demands(item, warm_up + days, runs, seed)
    most_point, most_gap = widest_settings(item, warm_up + days)
    points, gaps = np.linspace(0, most_point, 17), most_gap * np.linspace(0, 1, 9) ** 2
    point_step, gap_step = most_point / 16, most_gap / 8

    tried = []
    for _ in range(1 + ZOOMS):
        settings = np.array([(point, point + gap) for point in points for gap in gaps if gap >= 0])
        outcomes = outcomes_of(item, settings, demands, warm_up)
        tried += [TunedRule(*row, outcome) for row, outcome in zip(settings.tolist(), outcomes, strict=True)]
        best = min(tried, key=lambda rule: (max(fill_rate - rule.outcome.fill_rate, 0), rule.outcome.cost))
        around = np.linspace(-1.5, 1.5, 7)
        points = best.reorder_point + point_step * around
        gaps = best.order_up_to - best.reorder_point + gap_step * around
        point_step, gap_step = point_step / 2.5, gap_step / 2.5
    return best
