"""The cheapest dated orders under known demand, up to `last_sale_date`.

The programme first lets the shop sell any lot, or none. That bounds the cost from below, and usually a replay
of its orders meets the bound. If not, it is solved again with switches that force the day's order of selling.
"""

import math
from collections import defaultdict
from typing import NamedTuple

from tests.oracle.plans.day import selling_order, total
from tests.oracle.plans.item import Item
from tests.oracle.plans.programme import Programme, ones
from tests.oracle.plans.replay import broken_rules, replay

AGREEMENT = 3e-7


class Optimum(NamedTuple):
    cost: float
    orders: dict


class Offer(NamedTuple):
    """The variables of one lot on one day."""

    sold_to_backlog: int
    sold_oldest_first: int
    sold_freshest_first: int
    unsold: int
    most: float


def optimum(request, most_nodes=5_000):
    """The least `costs.total` and orders that have it, as {arrival date: quantity}.

    The search is limited by nodes and not by time, so that a case fares alike on every machine.
    """
    item = Item(request)
    for forces_selling_order in (False, True):
        model = PlanModel(item, forces_selling_order)
        bound, orders = model.solve(most_nodes)
        played = replay(request, orders)
        cost = played["costs"]["total"] + model.penalty_in(played)
        if math.isclose(cost, bound, rel_tol=AGREEMENT, abs_tol=1e-6) and not broken_rules(request, orders):
            return Optimum(played["costs"]["total"], orders)
    raise AssertionError(f"HiGHS gives {bound}, but its orders cost {cost} or break a rule: {orders}")


class PlanModel:
    def __init__(self, item, forces_selling_order):
        self.item, self.forces_selling_order = item, forces_selling_order
        self.programme = Programme()
        self.days = range(item.last_sale_day + 1)
        self.demands = [item.demand.mean(day) for day in self.days]

        # Where a shortage would be the cheap way out of buying, the search is charged a prohibitive price.
        prohibitive = 1e3 * (item.ordering_cost + item.unit_cost * max(item.min_order, 1) + 1)
        self.lost_penalty = 0 if item.lost_sale_cost or item.shortage_cost else prohibitive
        self.final_backlog_penalty = prohibitive if item.lost_sale_cost <= item.unit_cost else 0

        self.quantities, self.is_ordered, self.offers = {}, {}, defaultdict(list)
        given = item.opening_lots() + item.open_orders()
        lots = [(lot, self.fixed(lot.quantity)) for lot in given if lot.received <= item.last_sale_day]
        self.most_given = total(given)
        for day in self.days:
            arrival = item.schedule.arrival(day)
            if item.can_order(day) and arrival <= item.last_sale_day:
                lot = item.delivery(self.largest_useful_order(arrival), arrival)
                lots.append((lot, self.add_order(arrival, lot.quantity)))
        for lot, quantity in sorted(lots, key=lambda pair: selling_order(pair[0])):
            self.add_lot(lot, quantity)
        backlog = self.fixed(item.opening_backlog)
        for day in self.days:
            backlog = self.add_day(day, backlog)

    def fixed(self, value):
        variable = self.programme.variable()
        self.programme.equate([(1, variable)], value)
        return variable

    def largest_useful_order(self, arrival):
        """Enough to serve, alone, all the demand in its life, or to reach the minimum or the last break."""
        item, lot = self.item, self.item.delivery(0, arrival)
        need = item.opening_backlog + item.backlog_fraction * sum(self.demands[:arrival])
        share_left = 1
        for day in range(arrival, int(item.last_day_on_sale(lot)) + 1):
            need += self.demands[day] / share_left
            share_left *= item.share_kept(lot, day)
        largest = max(need, item.min_order, item.tiers[-1][0]) + (item.order_multiple or 0)
        return min(largest, item.max_order)

    def add_order(self, arrival, most):
        item, programme = self.item, self.programme
        quantity = programme.variable(upper=most)
        if item.order_multiple:
            programme.equate([(1, quantity), (-item.order_multiple, programme.variable(whole=True))])
        parts, chosen_tiers = [], []
        ends = [start for start, _ in item.tiers[1:]] + [math.inf]
        for (start, price), end in zip(item.tiers, ends, strict=True):
            fixed_cost = item.ordering_cost + float(item.purchase_cost(start)) - price * start
            part, chosen = programme.variable(price), programme.switch(fixed_cost)
            programme.require([(1, part), (-max(start, item.min_order), chosen)], lower=0)
            programme.require([(1, part), (-min(end, most), chosen)], upper=0)
            parts.append(part)
            chosen_tiers.append(chosen)
        programme.equate([*ones(parts), (-1, quantity)])
        programme.require(ones(chosen_tiers), upper=1)
        self.quantities[arrival], self.is_ordered[arrival] = quantity, chosen_tiers
        return quantity

    def add_lot(self, lot, quantity):
        item, programme = self.item, self.programme
        first, last = max(lot.received, 0), int(item.last_day_on_sale(lot))
        if last < first:
            programme.costs[quantity] += item.deterioration_cost
        morning = (-1, quantity)
        for day in range(first, last + 1):
            kept = item.share_kept(lot, day) if day < last else 0
            unsold = programme.variable(kept * item.holding_cost + (1 - kept) * item.deterioration_cost)
            sales = [programme.variable() for _ in range(3)]
            programme.equate([morning, *ones([*sales, unsold])])
            self.offers[day].append(Offer(*sales, unsold, lot.quantity))
            if quantity == self.quantities.get(first):
                # Implied by the rest, but it tightens the relaxation and so shortens the search.
                ordered = [(-self.demands[day], chosen) for chosen in self.is_ordered[first]]
                programme.require([*ones(sales[1:]), *ordered], upper=0)
            morning = (-kept, unsold)

    def add_day(self, day, backlog):
        """Returns the closing backlog."""
        item, programme, offers = self.item, self.programme, self.offers[day]
        demand, waits = self.demands[day], item.backlog_fraction
        lost_cost = (1 - waits) * (item.lost_sale_cost + self.lost_penalty)
        unmet_oldest, unmet_freshest = programme.variable(lost_cost), programme.variable(lost_cost)
        still_waiting = programme.variable()
        to_backlog = [offer.sold_to_backlog for offer in offers]
        oldest = [offer.sold_oldest_first for offer in offers]
        freshest = [offer.sold_freshest_first for offer in offers]
        unsold = [offer.unsold for offer in offers]
        programme.equate([*ones([*to_backlog, still_waiting]), (-1, backlog)])
        programme.equate(ones([*oldest, unmet_oldest]), demand * (1 - item.freshest_first_share))
        programme.equate(ones([*freshest, unmet_freshest]), demand * item.freshest_first_share)

        if day in self.quantities and item.max_stock < math.inf:
            slack = self.most_given
            ordered = [(slack, chosen) for chosen in self.is_ordered[day]]
            programme.require([*ones(oldest + freshest + unsold), *ordered], upper=item.max_stock + slack)

        if self.forces_selling_order:
            most_waiting = item.opening_backlog + waits * sum(self.demands[:day])
            short = [unmet_oldest, unmet_freshest, still_waiting]
            for index, offer in enumerate(offers):
                out_of_turn = to_backlog[index + 1 :] + oldest[index + 1 :] + freshest[:index] + short
                programme.forbid_both([offer.unsold], offer.most, out_of_turn, demand + most_waiting)
            if most_waiting:
                programme.forbid_both([still_waiting], most_waiting, oldest + freshest, demand)

        is_last = day == item.last_sale_day
        closing = programme.variable(
            item.lost_sale_cost + self.final_backlog_penalty if is_last else item.shortage_cost
        )
        programme.equate([(-1, closing), (1, still_waiting), (waits, unmet_oldest), (waits, unmet_freshest)])
        return closing

    def solve(self, most_nodes):
        bound, values = self.programme.solve(most_nodes)
        orders, pack = {}, self.item.order_multiple
        for arrival, variable in self.quantities.items():
            quantity = float(values[variable])
            quantity = round(quantity / pack) * pack if pack else round(quantity, 9)
            # HiGHS may stop a hair short of a minimum or a break.
            for edge in (self.item.min_order, *(start for start, _ in self.item.tiers)):
                if math.isclose(quantity, edge, rel_tol=1e-6, abs_tol=1e-6):
                    quantity = edge
            if quantity > 0:
                orders[self.item.schedule.date(arrival)] = quantity
        return bound, orders

    def penalty_in(self, played):
        """What the search was charged for a replayed plan, beyond its real cost."""
        unmet = played["units"]["demand"] * (1 - played["fill_rate"])
        lost_at_once = (1 - self.item.backlog_fraction) * unmet
        final_backlog = played["units"]["lost"] - lost_at_once
        return self.lost_penalty * lost_at_once + self.final_backlog_penalty * final_backlog
