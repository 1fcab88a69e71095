"""An order that arrives at once, at the start of the cycle."""

from typing import Final

from mypy_extensions import mypyc_attr

from freshlot.cycle.costing.ledger import Flows, Ledger, Terms
from freshlot.cycle.costing.spans import Served
from freshlot.cycle.costing.supply import Schedule, Supply, markup_price
from freshlot.cycle.demand import Demand
from freshlot.cycle.item import Item
from freshlot.cycle.patterns import UNIT_DEMAND, Pattern
from freshlot.numerics.floats import INFINITY, exp

FEEDBACK_MARGIN: Final = 1e-7
"""How near demand that grows with the order may come to feeding itself without bound."""

_MOST_CANCELLATION: Final = 1e7
_NO_FLOWS: Final = Flows()


class Purchase(Supply):
    def schedule(self, stockout_time: float, cycle_length: float) -> Schedule:
        item, spans = self.item, self.integrals.spans
        pattern, response = item.pattern, item.response
        span = spans.up_to(stockout_time)
        unit = shaped = _NO_FLOWS
        if pattern.is_steady or response.price_slope or response.per_unit_ordered or response.base:
            unit = self._flows(UNIT_DEMAND, span.unit, 1.0, stockout_time, cycle_length)
        if not pattern.is_steady:
            stretch = pattern.stretch(cycle_length, spans.reference_cycle)
            shaped = self._flows(pattern, span.pattern, stretch, stockout_time, cycle_length)
        return _PurchaseSchedule(item, stockout_time, cycle_length, shaped, unit, span.time_held)

    def stock_at(self, ledger: Ledger, time: float) -> float:
        if time <= ledger.stockout_time:
            return self.stock_to_last(ledger, time)
        unserved = self.integrals.backlogs.of(ledger.demand, ledger.stockout_time, time, ledger.cycle_length)
        return -unserved.backlog

    def _flows(
        self, pattern: Pattern, served: Served, stretch: float, stockout_time: float, cycle_length: float
    ) -> Flows:
        time_value, backlogs = self.item.time_value, self.integrals.backlogs
        flows = backlogs.of_pattern(pattern, cycle_length, stockout_time, cycle_length, cycle_length)
        flows.from_stock = stretch * served.demand
        flows.spoiled = stretch * served.spoiled
        flows.bought = flows.from_stock + flows.spoiled
        flows.delivered = stretch * served.sold
        flows.held = stretch * served.held
        if flows.spoiled > 0:
            # What is bought is sold, wasted, or loses its value to discounting while it is held.
            wasted = flows.spoiled + (flows.from_stock - flows.delivered) - time_value.rate * flows.held
            flows.wasted = time_value.waste(max(wasted, 0.0), stretch * served.wasted_at_sale)
        if flows.backlog:
            at_delivery = flows.backlog * exp(-time_value.rate * cycle_length)
            flows.bought += at_delivery
            flows.delivered += at_delivery
        return flows


@mypyc_attr(free_list_len=1)  # As for `Flows`.
class _PurchaseSchedule(Schedule):
    """Demand is factor·pattern + shift, so the flows of the pattern and of unit demand give any price's."""

    def __init__(
        self,
        item: Item,
        stockout_time: float,
        cycle_length: float,
        shaped: Flows,
        unit: Flows,
        time_held: float,
    ) -> None:
        self._item, self._stockout_time, self._cycle_length = item, stockout_time, cycle_length
        self._shaped, self._unit, self._time_held = shaped, unit, time_held

    def ledger(self, terms: Terms, price: float) -> Ledger:
        item, response, full_order = self._item, self._item.response, terms.full_order
        demand = Demand(item.pattern, self._cycle_length, response.factor(price), response.shift(price))
        feedback = response.per_unit_ordered * self._unit.need() if response.per_unit_ordered else 0.0
        if response.per_unit_ordered:
            # Q = need + feedback·Q, unless the order is set already.
            order = full_order or self._flows_of(demand).need() / max(1 - feedback, FEEDBACK_MARGIN / 2)
            demand.shift += response.per_unit_ordered * order

        if item.pattern.is_steady and not response.per_unit_ordered and demand.lowest() < 0:
            demand.factor = demand.shift = 0.0  # At the choke price, rounding must not make demand negative.
        flows, surplus = self._flows_of(demand), 0.0
        if full_order is not None and flows.need() < full_order:
            surplus = full_order - flows.need()
            flows.bought += surplus
            flows.held += surplus * self._time_held
            flows.wasted += surplus * (1 - item.time_value.rate * self._time_held)
        ledger = Ledger(item, terms, demand, flows, self._stockout_time, price, surplus)
        if response.per_unit_ordered:
            # Otherwise the search's bounds on the cycle and the price keep demand above zero.
            usual_rate = abs(demand.factor * item.pattern.total(self._cycle_length, self._cycle_length))
            usual_rate = usual_rate / self._cycle_length + abs(demand.shift)
            ledger.impossibility = -demand.lowest() / usual_rate if usual_rate else -INFINITY
            ledger.feedback = feedback
            if full_order is None:
                ledger.impossibility = max(ledger.impossibility, feedback - (1 - FEEDBACK_MARGIN))
        return ledger

    def choke_price(self, terms: Terms) -> float:
        response, full_order = self._item.response, terms.full_order
        free_of_charge = Demand(self._item.pattern, self._cycle_length, 1.0, response.base)
        lowest, per_unit_ordered = free_of_charge.lowest(), response.per_unit_ordered
        if per_unit_ordered and full_order is not None:
            lowest += per_unit_ordered * full_order
        elif per_unit_ordered:
            lowest += per_unit_ordered * (self._flows_of(free_of_charge).need() - lowest * self._unit.need())
        return lowest / response.price_slope

    def textbook_price(self, terms: Terms) -> float:
        response = self._item.response
        as_given = self._flows_of(Demand(self._item.pattern, self._cycle_length, 1.0, response.base))
        # The sales that a change of price wins or loses.
        marginal = as_given if response.price_elasticity else self._unit
        if not marginal.delivered > 0:
            return INFINITY
        cost = marginal.running_cost(self._item, terms.unit_cost) / marginal.delivered
        if response.price_elasticity:
            return markup_price(response.price_elasticity, cost)
        return (cost + as_given.delivered / marginal.delivered / response.price_slope) / 2

    def textbook_price_is_exact(self, terms: Terms) -> bool:
        item = self._item
        # An incremental break's charge is spread over an order whose make-up a slope would change.
        spreads_unevenly = terms.break_charge > 0 and item.response.price_slope and not item.pattern.is_steady
        return not (item.response.per_unit_ordered or terms.full_order is not None or spreads_unevenly)

    def _flows_of(self, demand: Demand) -> Flows:
        flows = Flows()
        if demand.pattern.is_steady:
            flows.add(self._unit, demand.rate(self._cycle_length))
            return flows
        flows.add(self._shaped, demand.factor)
        if demand.shift:
            flows.add(self._unit, demand.shift)
            if demand.shift < 0 and self._shaped.spoiled > _MOST_CANCELLATION * self._shaped.from_stock:
                flows.held = INFINITY  # Two huge terms may have cancelled, and left no sound digit.
        return flows
