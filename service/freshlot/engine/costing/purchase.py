"""An order that arrives at once."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from freshlot.engine.arrays import Columns, Floats, Ints
from freshlot.engine.costing.cycle import Flows, as_flows
from freshlot.engine.costing.supply import Boxes, Ledger, Supply, excess
from freshlot.engine.problem import Demand


@dataclass
class Proposal(Columns):
    """Cycles to be costed."""

    box: Ints
    item: Ints
    stockout: Floats
    cycle: Floats
    final_discount: Floats
    keeping: Floats
    """W(t1), for which a surplus is held."""

    def sales(self, flows: Flows) -> Floats:
        return flows.sold_from_stock + flows.backlog * self.final_discount


class Settled(NamedTuple):
    """Cycles whose price and demand are known."""

    flows: Flows
    price: Floats
    demand_factor: Floats
    demand_shift: Floats
    limits: list[Floats]


class Purchase(Supply):
    """For demand that depends on time alone."""

    sets_price = True

    def run(
        self, boxes: Boxes, at: Ints, stockout: Floats, cycle: Floats, stock_phase: Floats | None = None
    ) -> tuple[Ledger, list[Floats]]:
        items = boxes.item[at]
        if stock_phase is None:
            stock_phase = self.cycles.stock_phase(items, stockout, cycle)
        discount = np.exp(-self.problem.net_rate[items] * cycle)
        proposal = Proposal(at, items, stockout, cycle, discount, stock_phase[5])
        settled = self._settle(
            boxes, proposal, as_flows(stock_phase, self._shortage_phase(items, stockout, cycle))
        )
        return self._ledger(boxes, proposal, settled), settled.limits

    def stock_at(self, demand: Demand, ledger: Ledger, time: Floats) -> Floats:
        in_stock = np.minimum(time, ledger.stockout)
        fresh = self.cycles.stock_needed(demand, in_stock, ledger.stockout) + ledger.surplus
        stock = fresh * np.exp(self.problem.log_survival(demand.items, in_stock))
        backlog = self.cycles.backlog_between(demand, ledger.stockout, np.maximum(time, ledger.stockout))
        return np.where(time <= ledger.stockout, stock, 0.0 - backlog)

    def _shortage_phase(self, items: Ints, stockout: Floats, cycle: Floats, *, unit: bool = False) -> Floats:
        if self.shortages:
            return self.cycles.shortage_phase(items, stockout, cycle, unit=unit)
        return np.zeros((4, len(items)))

    def _settle(self, boxes: Boxes, proposal: Proposal, flows: Flows) -> Settled:
        at, limits, below_zero = proposal.box, [], None
        if self._demand_can_end:
            lowest = self.problem.lowest_rate(proposal.item, proposal.cycle)
            limits.append(below_zero := -lowest * proposal.cycle / np.abs(flows.demand))
        if self._limits_quantity:
            need = flows.need
            limits += self._quantity_limits(boxes, at, need, need, below_zero)
        if self._limits_stock:
            limits.append(self._stock_limit(boxes, at, flows.stock, flows.backlog))
        return Settled(flows, boxes.lowest_price[at], np.ones(len(at)), np.zeros(len(at)), limits)

    @staticmethod
    def _stock_limit(boxes: Boxes, at: Ints, stock: Floats, backlog: Floats) -> Floats:
        full_order = boxes.surplus[at] | boxes.topped_up[at]
        return excess(np.where(full_order, boxes.most_quantity[at] - backlog, stock), boxes.max_stock[at])

    def _ledger(self, boxes: Boxes, proposal: Proposal, settled: Settled) -> Ledger:
        at, flows = proposal.box, settled.flows
        stock = flows.stock
        quantity = stock + flows.backlog
        surplus = zeros = np.zeros(len(at))
        writes_off = boxes.surplus[at]
        if writes_off.any():
            surplus = np.where(writes_off, np.maximum(boxes.least_quantity[at] - quantity, 0.0), 0.0)
            quantity, stock = quantity + surplus, stock + surplus
        unit_cost = boxes.unit_cost[at] + boxes.break_charge[at] / np.maximum(quantity, 1e-300)
        purchase, holding, deterioration, shortage, lost_sales = self._costs(
            proposal, flows, surplus, unit_cost
        )
        return Ledger(
            stockout=proposal.stockout,
            cycle=proposal.cycle,
            price=settled.price,
            demand_factor=settled.demand_factor,
            demand_shift=settled.demand_shift,
            quantity=quantity,
            peak=stock,
            revenue=settled.price * proposal.sales(flows),
            ordering=self.problem.ordering_cost[proposal.item],
            purchase=purchase,
            holding=holding,
            deterioration=deterioration,
            shortage=shortage,
            lost_sales=lost_sales,
            sold=flows.from_stock + flows.backlog,
            spoiled=flows.spoiled,
            surplus=surplus,
            backlogged=flows.backlog,
            lost=flows.lost,
            opening_stock=zeros,
            stock_from=zeros,
            stop=zeros,
            restart=zeros,
        )

    def _costs(self, proposal: Proposal, flows: Flows, surplus: Floats, unit_cost: Floats) -> list[Floats]:
        """Purchase, holding, deterioration, shortage and lost sales. Each is linear in flows and surplus."""
        problem, items = self.problem, proposal.item
        bought, held, wasted = flows.stock + flows.backlog * proposal.final_discount, flows.held, flows.wasted
        if surplus.any():
            bought, held = bought + surplus, held + surplus * proposal.keeping
            wasted = wasted + surplus * (1 - problem.net_rate[items] * proposal.keeping)
        return [
            unit_cost * bought,
            problem.holding(items, unit_cost) * held,
            problem.deterioration_cost[items] * wasted,
            problem.shortage_cost[items] * flows.waited,
            problem.lost_sale_cost[items] * flows.lost_sales,
        ]
