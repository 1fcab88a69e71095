"""Whether the best point that the search found is an answer, and if not, why there is none."""

from enum import Enum, auto
from typing import Final

from freshlot.cycle.costing.backlog import Backlogs
from freshlot.cycle.costing.ledger import Ledger
from freshlot.cycle.costing.pieces import MOST_HAZARD
from freshlot.cycle.costing.purchase import FEEDBACK_MARGIN
from freshlot.cycle.costing.supply import Supply
from freshlot.cycle.item import Item
from freshlot.cycle.patience import NOBODY_WAITS
from freshlot.cycle.search.node import Candidate
from freshlot.cycle.search.ranges import price_range, price_reach
from freshlot.cycle.search.scales import typical_rate
from freshlot.numerics.floats import INFINITY, is_close

_LARGEST: Final = 1e200
_NO_GAIN: Final = 1e-9


class Failure(Enum):
    INFEASIBLE = auto()
    NO_DEMAND = auto()
    NO_PRICE_PAYS = auto()
    NEVER_ORDER = auto()
    CYCLE_BEFORE_DEMAND = auto()
    CYCLE_VANISHES = auto()
    CYCLE_ENDLESS = auto()
    BACKLOG_ENDLESS = auto()
    PRODUCTION_ENDLESS = auto()
    PRICE_VANISHES = auto()
    PRICE_ENDLESS = auto()
    ORDER_FEEDS_ITSELF = auto()
    OUT_OF_RANGE = auto()
    INACCURATE = auto()
    TOO_MUCH_EFFORT = auto()


def failure_of(best: Candidate, supply: Supply) -> Failure | None:
    """The first reason that applies. None if `best` is a true optimum."""
    item, ledger = supply.item, best.ledger
    has_rotted = item.lifetime.cumulative_hazard(ledger.stockout_time) > 0.9 * MOST_HAZARD
    is_endless = best.is_endless() or (has_rotted and _only_overflow_stopped_it(item, best))
    demand, sold = ledger.flows.demand(), ledger.flows.from_stock + ledger.flows.backlog
    sizes = [ledger.total_cost, ledger.revenue, ledger.quantity, ledger.cycle_length, demand]
    sizes_are_sound = max(sizes) < _LARGEST or (has_rotted and is_endless)
    if not (abs(best.objective) < _LARGEST and sizes_are_sound):
        return Failure.OUT_OF_RANGE

    trace = _trace_of_demand(item, ledger)
    has_no_demand, sells_nothing = demand <= trace, sold <= trace + 1e-12 * demand
    if item.price_is_free and ledger.revenue <= ledger.total_cost and (sells_nothing or item.may_decline):
        return Failure.NO_PRICE_PAYS
    if _feeds_itself(item, best):
        return Failure.ORDER_FEEDS_ITSELF
    if has_no_demand and (item.pattern.is_steady or item.rules.cycle_length is not None):
        return Failure.NO_DEMAND
    if (runaway := _runaway_price(item, ledger.price)) is not None:
        return runaway
    if item.may_decline and not has_no_demand and _is_no_better_than_losing_every_sale(supply, ledger):
        return Failure.NEVER_ORDER
    if is_endless:
        return _why_endless(ledger)
    if best.is_vanishing():
        return Failure.CYCLE_VANISHES
    if sells_nothing and item.may_decline:
        return Failure.CYCLE_BEFORE_DEMAND if has_no_demand else Failure.NEVER_ORDER
    if any(0 < size < 1 / _LARGEST for size in sizes):
        return Failure.OUT_OF_RANGE
    return Failure.INACCURATE if has_rotted else None


def _only_overflow_stopped_it(item: Item, best: Candidate) -> bool:
    """Where waste is free and no rule bounds the cycle, the search goes on until the order overflows."""
    waste_is_free = item.costs.holding_cost + item.costs.deterioration_cost + best.node.terms.unit_cost == 0
    return waste_is_free and best.node.endless < INFINITY


def _runaway_price(item: Item, price: float) -> Failure | None:
    if not (item.price_is_free and item.response.price_elasticity):
        return None
    lowest, highest = price_range(item)
    # Rounding to a pack or a calendar can leave a runaway price well short of its range's end.
    margin = price_reach(item) ** 0.25
    if item.rules.max_price is None and price >= highest / margin:
        return Failure.PRICE_ENDLESS
    return Failure.PRICE_VANISHES if item.rules.min_price is None and price <= lowest * margin else None


def _why_endless(ledger: Ledger) -> Failure:
    is_at_full_load = ledger.run is not None and ledger.impossibility > -1e-6
    if is_at_full_load:
        return Failure.PRODUCTION_ENDLESS
    is_mostly_empty = ledger.stockout_time < ledger.cycle_length / 2
    return Failure.BACKLOG_ENDLESS if is_mostly_empty else Failure.CYCLE_ENDLESS


def _trace_of_demand(item: Item, ledger: Ledger) -> float:
    """Where demand is really zero, rounding can leave this much of what it is elsewhere."""
    elsewhere = abs(ledger.demand.shift)
    if item.may_decline and item.pattern.end < INFINITY:
        elsewhere += typical_rate(item)
    return 1e-11 * elsewhere * ledger.cycle_length


def _feeds_itself(item: Item, best: Candidate) -> bool:
    """Whether the order itself draws nearly all the demand, and it was no rule that stopped its growth."""
    ledger = best.ledger
    drawn = item.response.per_unit_ordered * ledger.quantity * ledger.cycle_length
    is_limited = is_close(ledger.quantity, best.node.most_need, 1e-6) and not item.price_is_free
    return drawn > 0 and not is_limited and ledger.flows.demand() - drawn < 10 * FEEDBACK_MARGIN * drawn


def _is_no_better_than_losing_every_sale(supply: Supply, ledger: Ledger) -> bool:
    """In a cycle of the same length, with nothing ordered."""
    item, length = supply.item, ledger.cycle_length
    if item.shortages is None or not item.loses_sales:
        return False
    integrals = supply.integrals
    backlogs = Backlogs(NOBODY_WAITS, item.time_value.rate, integrals.quadrature, integrals.effort)
    lost = backlogs.of(ledger.demand, 0.0, length, length).lost_sales
    cost_of_losing = item.shortages.lost_sale_cost * lost
    rounding = _NO_GAIN * (ledger.total_cost + ledger.revenue)
    return ledger.total_cost - ledger.revenue >= cost_of_losing - rounding
