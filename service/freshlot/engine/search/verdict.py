"""Whether the best point that a search found is an answer, and if not, why there is none."""

from enum import IntEnum, auto

import numpy as np

from freshlot.engine.arrays import Flags, Floats, Ints, close
from freshlot.engine.costing.responsive import FEEDBACK_MARGIN
from freshlot.engine.costing.supply import NEAR_EDGE, Ledger, Supply
from freshlot.engine.search.branching import Nodes
from freshlot.engine.search.scales import typical_rate

ACCURACY = 2e-9
"""How closely a finer rule must confirm each figure of an answer."""

_ACCURACY_OF_WHOLE = 2e-11
_LARGEST, _SMALLEST = 1e200, 1e-200
# Past this, 1/S is about to overflow: the search stopped for that, or ran over a cliff that the nodes missed.
_MOST_DECAY = 600.0


class Status(IntEnum):
    SOLVED = 0
    INFEASIBLE = auto()
    NO_DEMAND = auto()
    NO_PRICE_PAYS = auto()
    NEVER_ORDER = auto()
    CYCLE_BEFORE_DEMAND = auto()
    CYCLE_VANISHES = auto()
    CYCLE_ENDLESS = auto()
    PRICE_VANISHES = auto()
    PRICE_ENDLESS = auto()
    ORDER_FEEDS_ITSELF = auto()
    OUT_OF_RANGE = auto()
    INACCURATE = auto()
    TOO_MANY_CASES = auto()


def verdict(supply: Supply, nodes: Nodes) -> Ints:
    problem, boxes, ledger, items = supply.problem, nodes.boxes, nodes.ledger, nodes.boxes.item
    if problem.goal:
        return np.zeros(len(items), dtype=np.intp)
    decayed = problem.log_survival(items, ledger.stockout) < -_MOST_DECAY
    demand = ledger.sold + ledger.lost
    sizes = np.abs(
        [ledger.total / ledger.cycle, ledger.total, ledger.revenue, ledger.quantity, ledger.cycle, demand]
    )
    too_large = ~(sizes < _LARGEST).all(axis=0)
    too_small = ((sizes > 0) & (sizes < _SMALLEST)).any(axis=0)

    waste_is_free = (problem.holding_cost + problem.deterioration_cost)[items] + boxes.unit_cost <= 0
    endless = supply.is_endless(boxes, ledger) | decayed & waste_is_free & np.isfinite(boxes.endless)
    free_price = problem.free_price[items]
    price_vanishes, price_endless = problem.price_at_edge(items, ledger.price)
    boost = problem.per_unit_ordered[items] * ledger.quantity * ledger.cycle
    runaway = (
        (boost > 0)
        & (demand - boost < 10 * FEEDBACK_MARGIN * boost)
        & (np.isinf(boxes.most_quantity) | free_price)
    )
    # Where demand is really zero, rounding can leave a trace of what it is elsewhere.
    elsewhere = np.abs(ledger.demand_shift)
    if problem.may_decline and np.isfinite(problem.end_of_demand[items]).any():
        elsewhere = elsewhere + np.where(
            np.isfinite(problem.end_of_demand[items]), typical_rate(problem, items), 0.0
        )
    trace = 1e-11 * elsewhere * ledger.cycle
    unsold, idle = ledger.sold <= trace + 1e-12 * demand, demand <= trace
    cases = [
        (too_large & ~(decayed & endless & (np.abs(nodes.merit) < _LARGEST)), Status.OUT_OF_RANGE),
        (
            free_price & (ledger.revenue <= ledger.total) & (unsold | problem.may_decline),
            Status.NO_PRICE_PAYS,
        ),
        (runaway, Status.ORDER_FEEDS_ITSELF),
        (idle & (problem.steady | (problem.cycle_length > 0))[items], Status.NO_DEMAND),
        (price_endless, Status.PRICE_ENDLESS),
        (price_vanishes, Status.PRICE_VANISHES),
        (endless & (ledger.stockout < ledger.cycle / 2), Status.NEVER_ORDER),
        (endless, Status.CYCLE_ENDLESS),
        (ledger.cycle <= boxes.vanishing * NEAR_EDGE, Status.CYCLE_VANISHES),
        (unsold & problem.may_decline & ~idle, Status.NEVER_ORDER),
        (unsold & problem.may_decline, Status.CYCLE_BEFORE_DEMAND),
        (too_small, Status.OUT_OF_RANGE),
        (decayed, Status.INACCURATE),
    ]
    status = np.zeros(len(items), dtype=np.intp)
    for holds, reason in reversed(cases):
        status[holds] = reason
    return status


def confirmed(ledger: Ledger, finer: Ledger, accuracy: Floats) -> Flags:
    """Whether units balance and a finer rule gives the same figures."""
    agree = close(ledger.quantity, ledger.sold + ledger.spoiled + ledger.surplus, ACCURACY)
    money = ("revenue", "purchase", "holding", "deterioration", "shortage", "lost_sales")
    units = ("quantity", "spoiled", "backlogged", "lost", "opening_stock")
    for names, whole in ((money, ledger.total), (units, ledger.quantity + ledger.lost)):
        ours, theirs = (np.array([getattr(side, name) for name in names]) for side in (ledger, finer))
        allowed = accuracy * (np.abs(theirs) + whole * (_ACCURACY_OF_WHOLE / ACCURACY))
        agree &= (np.abs(ours - theirs) <= allowed).all(axis=0)
    return agree
