"""One cycle's goods and money."""

from mypy_extensions import mypyc_attr

from freshlot.cycle.demand import Demand
from freshlot.cycle.item import Item
from freshlot.numerics.floats import INFINITY


@mypyc_attr(free_list_len=1)  # Each costing drops one, whose memory the next can take.
class Flows:
    """Where a cycle's units go. Every figure is linear in demand."""

    def __init__(self) -> None:
        self.from_stock = 0.0
        self.backlog = 0.0
        self.lost = 0.0
        self.spoiled = 0.0
        # The rest are discounted to the cycle's start. `held` and `waited` are in unit-time.
        self.bought = 0.0
        self.delivered = 0.0
        self.held = 0.0
        self.wasted = 0.0
        self.waited = 0.0
        self.lost_sales = 0.0

    def need(self) -> float:
        """The order that is just enough."""
        return self.from_stock + self.spoiled + self.backlog

    def demand(self) -> float:
        return self.from_stock + self.backlog + self.lost

    def costs(self, item: Item, unit_cost: float) -> tuple[float, float, float, float, float]:
        """The costs of purchase, holding, deterioration, shortage and lost sales."""
        shortages = item.shortages
        return (
            unit_cost * self.bought,
            item.costs.holding(unit_cost) * self.held,
            item.costs.deterioration_cost * self.wasted,
            0.0 if shortages is None else shortages.shortage_cost * self.waited,
            0.0 if shortages is None else shortages.lost_sale_cost * self.lost_sales,
        )

    def running_cost(self, item: Item, unit_cost: float) -> float:
        """All but the cost of ordering."""
        purchase, holding, deterioration, shortage, lost_sales = self.costs(item, unit_cost)
        return purchase + holding + deterioration + shortage + lost_sales

    def add(self, other: "Flows", times: float) -> None:
        self.from_stock += times * other.from_stock
        self.backlog += times * other.backlog
        self.lost += times * other.lost
        self.spoiled += times * other.spoiled
        self.bought += times * other.bought
        self.delivered += times * other.delivered
        self.held += times * other.held
        self.wasted += times * other.wasted
        self.waited += times * other.waited
        self.lost_sales += times * other.lost_sales


class Terms:
    """How an order is priced and sized."""

    def __init__(self, unit_cost: float, break_charge: float, full_order: float | None) -> None:
        self.unit_cost = unit_cost
        self.break_charge = break_charge
        """With incremental breaks, what the order's first units cost beyond `unit_cost`."""
        self.full_order = full_order
        """If given, this much is ordered whatever the need, and the surplus is written off."""


class Run:
    """The stretch of a production cycle in which there is stock."""

    def __init__(self, stock_from: float) -> None:
        self.stock_from = stock_from
        """When production has cleared the backlog with which the cycle opens."""
        self.stop = stock_from
        self.opening_stock = 0.0
        self.flows = Flows()
        self.overload = -INFINITY
        """Above 0 if stock would run out while production is still on."""
        self.is_estimated = False
        """Whether it so outlasts the lifetime that its costs are those of a run that never stops."""
        self.times = [stock_from]
        self.stocks = [0.0]
        """Stock at those times, from `stock_from` to `stop`."""
        self.peak: float | None = None
        """Worked out only when it is asked for."""


class Ledger:
    """One cycle and all that follows from it. Money is its present value."""

    def __init__(
        self,
        item: Item,
        terms: Terms,
        demand: Demand,
        flows: Flows,
        stockout_time: float,
        price: float,
        surplus: float,
    ) -> None:
        self.terms, self.demand, self.flows = terms, demand, flows
        self.stockout_time, self.cycle_length, self.price = stockout_time, demand.cycle_length, price
        self.surplus = surplus
        self.quantity = flows.need() + surplus
        self.peak_stock = flows.from_stock + flows.spoiled + surplus
        self.feedback = 0.0
        """How much more is needed for each unit ordered. At 1, orders would feed themselves."""
        self.impossibility = -INFINITY
        """Above 0 where demand turns negative, outruns production or feeds itself."""
        self.run: Run | None = None
        self.restart_time = demand.cycle_length
        self.opening_wait = 0.0
        """The part of `flows.waited` from before production has caught up."""

        spread_charge = terms.break_charge / self.quantity if self.quantity > 0 else 0.0
        self.mean_unit_cost = terms.unit_cost + spread_charge
        self.revenue = price * flows.delivered
        self.total_cost = item.costs.ordering_cost + flows.running_cost(item, self.mean_unit_cost)
