"""From an item's rules to the boxes in which its search starts: one for each price tier."""

import numpy as np

from freshlot.engine.arrays import Floats, Ints
from freshlot.engine.costing.decay import time_of_decay
from freshlot.engine.costing.supply import Boxes
from freshlot.engine.problem import REACH, Problem, or_infinity
from freshlot.engine.search.rules import ON_LATTICE, Calendar, Rule, flagged, multiple_above, multiple_below
from freshlot.engine.search.scales import balanced_cycle, typical_rate

# After this many discounting times nothing is left to count, and after this much decay nothing to sell.
_DISCOUNT_REACH = 40.0
_DECAY_REACH = 50.0


def root_boxes(problem: Problem, calendar: Calendar, items: Ints) -> Boxes:
    """Boxes that together hold every policy. Some may be empty."""
    items, unit_cost, break_charge, break_quantity = _tiers(problem, items)
    least, most, least_rules, most_rules = _quantities(problem, items, break_quantity)
    shortest, longest, shortest_rules, longest_rules = _cycles(problem, calendar, items)
    latest_stockout = problem.longest_keeping[items]
    longest = np.where(problem.shortages[items], longest, np.minimum(longest, latest_stockout))

    typical, vanishing, endless = shortest, np.zeros(len(items)), np.full(len(items), np.inf)
    if not problem.cycle_length[items].all():
        rate = typical_rate(problem, items)
        typical = balanced_cycle(problem, items, rate, problem.ordering_cost[items] + break_charge, unit_cost)
        typical = np.minimum(np.maximum(np.minimum(typical, latest_stockout), least / rate), most / rate)
        typical = _fallback(problem, items, np.minimum(np.maximum(typical, shortest), longest))
        typical = np.minimum(np.maximum(typical, shortest), longest)
        vanishing = np.where(shortest > 0, 0.0, typical / REACH)
        reach = np.minimum(typical * REACH, 4 * typical + _DISCOUNT_REACH / np.abs(problem.net_rate[items]))
        endless = np.where(longest > reach, reach, np.inf)
        shortest, longest = np.maximum(shortest, vanishing), np.minimum(longest, endless)
        if problem.production_rate[items].any():
            latest_stockout = np.minimum(
                latest_stockout, _longest_run(problem, items, typical, endless, most / rate)
            )
            longest = np.where(problem.shortages[items], longest, np.minimum(longest, latest_stockout))

    lowest_price, highest_price = _prices(problem, items, shortest)
    no = np.zeros(len(items), dtype=bool)
    return Boxes(
        item=items,
        unit_cost=unit_cost,
        break_charge=break_charge,
        least_quantity=least,
        most_quantity=most,
        max_stock=np.where(problem.limits_stock[items], problem.max_stock[items], np.inf),
        shortest=shortest,
        longest=longest,
        latest_stockout=latest_stockout,
        vanishing=vanishing,
        endless=endless,
        typical_cycle=typical,
        lowest_price=lowest_price,
        highest_price=highest_price,
        surplus=no,
        most_surplus=np.zeros(len(items)),
        topped_up=no,
        least_rules=least_rules,
        most_rules=most_rules,
        shortest_rules=shortest_rules,
        longest_rules=longest_rules,
    )


def surplus_boxes(problem: Problem, boxes: Boxes, *, to_fill_pack: bool) -> tuple[Ints, Boxes]:
    """Which boxes have a twin that orders their least quantity and writes the excess off, and the twins."""
    items = boxes.item
    may_expire = problem.standing_order[items] | (boxes.latest_stockout <= boxes.longest)
    at = (may_expire & (boxes.least_quantity > 0) & np.equal(problem.production_rate[items], 0)).nonzero()[0]
    twins = boxes[at]
    if not len(at):
        return at, twins
    pack = problem.order_multiple[twins.item]
    order = multiple_above(twins.least_quantity, pack)
    return at, twins.but(
        least_quantity=order,
        most_quantity=np.minimum(order, twins.most_quantity),
        most_rules=np.zeros_like(twins.most_rules),
        least_rules=twins.least_rules | flagged(Rule.ORDER_MULTIPLE, order > twins.least_quantity),
        shortest=np.maximum(twins.shortest, np.minimum(twins.latest_stockout, twins.longest)),
        surplus=np.ones(len(at), dtype=bool),
        most_surplus=pack if to_fill_pack else order,
    )


def _tiers(problem: Problem, items: Ints) -> tuple[Ints, Floats, Floats, Floats]:
    """A tier needs no upper end: a larger order is also in a later tier, where it costs less."""
    zeros = np.zeros(len(items))
    if not problem.break_quantities.size:
        return items, problem.unit_cost[items], zeros, zeros
    quantities = np.column_stack([zeros, problem.break_quantities[items]])
    costs = np.column_stack([problem.unit_cost[items], problem.break_costs[items]])
    charges = np.cumsum(quantities * -np.diff(costs, prepend=costs[:, :1]), axis=1)
    smallest = np.maximum(problem.min_order_quantity[items], problem.order_quantity[items])
    reachable = np.isfinite(quantities)
    reachable[:, :-1] &= quantities[:, 1:] > smallest[:, None]
    row, tier = reachable.nonzero()
    charge = np.where(problem.incremental[items[row]], charges[row, tier], 0.0)
    return items[row], costs[row, tier], charge, quantities[row, tier]


def _quantities(problem: Problem, items: Ints, break_quantity: Floats) -> tuple[Floats, Floats, Ints, Ints]:
    none = np.zeros(len(items), dtype=np.intp)
    if not problem.limits_quantity[items].any():
        return np.zeros(len(items)), np.full(len(items), np.inf), none, none
    pack, minimum, fixed = (
        problem.order_multiple[items],
        problem.min_order_quantity[items],
        problem.order_quantity[items],
    )
    maximum = or_infinity(problem.max_order_quantity[items])
    store = np.where(problem.order_fills_store[items], or_infinity(problem.max_stock[items]), np.inf)

    by_minimum = multiple_above(minimum, pack)
    # Alternating orders are costed at their mean, so it is the mean that has to reach a break.
    by_break = np.where(problem.tied_cycle[items], break_quantity, multiple_above(break_quantity, pack))
    least = np.maximum(np.maximum(by_minimum, by_break), pack)
    least_rules = (
        flagged(Rule.MIN_ORDER_QUANTITY, (minimum > 0) & (minimum >= pack) & (by_minimum == least))
        | flagged(Rule.PRICE_BREAKS, (break_quantity > 0) & (by_break == least))
        | flagged(Rule.ORDER_MULTIPLE, (least > np.maximum(minimum, break_quantity)) & (pack > 0))
    )
    by_maximum, by_store = multiple_below(maximum, pack), multiple_below(store, pack)
    most = np.minimum(by_maximum, by_store)
    most_rules = (
        flagged(Rule.MAX_ORDER_QUANTITY, by_maximum == most)
        | flagged(Rule.MAX_STOCK, by_store == most)
        | flagged(Rule.ORDER_MULTIPLE, most < np.minimum(maximum, store))
    )
    free = fixed <= 0
    allowed = (least <= fixed * (1 + ON_LATTICE)) & (fixed * (1 - ON_LATTICE) <= most)
    allowed &= multiple_below(fixed, pack) == multiple_above(fixed, pack)
    least, most = np.where(free, least, fixed), np.where(free, most, np.where(allowed, fixed, 0.0))
    return least, most, least_rules * free, most_rules * free


def _cycles(problem: Problem, calendar: Calendar, items: Ints) -> tuple[Floats, Floats, Ints, Ints]:
    fixed, step, horizon = problem.cycle_length[items], problem.cycle_multiple[items], problem.horizon[items]
    end_of_demand = problem.end_of_demand[items]
    planned = np.minimum(or_infinity(horizon), or_infinity(problem.max_cycle_length[items]))
    longest = np.minimum(planned, end_of_demand)
    longest_rules = flagged(Rule.HORIZON, longest == planned) | flagged(Rule.DEMAND, longest == end_of_demand)
    free = fixed <= 0
    allowed = (fixed * (1 - ON_LATTICE) <= longest) & calendar.allows(items, fixed)
    shortest, longest = np.where(free, step, fixed), np.where(free, longest, np.where(allowed, fixed, 0.0))
    return shortest, longest, flagged(Rule.CYCLE_MULTIPLE, free & (step > 0)), longest_rules * free


def _fallback(problem: Problem, items: Ints, typical: Floats) -> Floats:
    """Where costs suggest no cycle length, take whatever time scale the item has."""
    scale = np.minimum(problem.demand_time_scale[items], 1 / np.abs(problem.net_rate[items]))
    return np.where((typical > 0) & (typical < np.inf), typical, np.where(scale < np.inf, scale, 1.0))


def _longest_run(
    problem: Problem, items: Ints, typical: Floats, endless: Floats, by_quantity: Floats
) -> Floats:
    """Production can outlast any lot, but 1/S overflows; a run this long stands for one without end."""
    longest = np.full(len(items), np.inf)
    end = np.minimum(endless, problem.longest_keeping[items])
    decayed = ~(problem.log_survival(items, end) > -_DECAY_REACH)
    at = (
        decayed & np.isfinite(endless) & np.isinf(by_quantity) & (problem.production_rate[items] > 0)
    ).nonzero()[0]
    reach = time_of_decay(problem, items[at], np.full(len(at), _DECAY_REACH), end[at])
    longest[at] = np.maximum(
        reach, 1.5 * typical[at] * (problem.min_order_quantity + problem.cycle_multiple > 0)[items[at]]
    )
    return longest


def _prices(problem: Problem, items: Ints, shortest: Floats) -> tuple[Floats, Floats]:
    lowest, highest = (end[items] for end in problem.price_range)
    fixed, free = problem.price[items], problem.free_price[items]
    if free.any():
        slope = problem.price_slope[items]
        last_sale = problem.lowest_rate(items, shortest) / slope
        highest = np.where(
            free & (slope > 0) & (problem.per_unit_ordered[items] <= 0),
            np.minimum(highest, last_sale),
            highest,
        )
    return np.where(free, lowest, np.maximum(fixed, lowest)), np.where(
        free, highest, np.minimum(fixed, highest)
    )
