"""What the search needs from a way of supplying stock: the outcome of any cycle that it proposes."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from freshlot.engine.arrays import Columns, Flags, Floats, Ints
from freshlot.engine.costing.cycle import Cycles
from freshlot.engine.numerics.line import SLACK
from freshlot.engine.numerics.quadrature import Rule
from freshlot.engine.problem import Demand, Problem

TIE = 1e-9
"""A cycle must beat the limit of an endless or a vanishing one by this share to count as an optimum."""

NEAR_EDGE = 1.5

_TIE_AT_ZERO = 1e-300
_MOST_NODES = 40_000_000
# A goal only helps to word an error.
_MOST_NODES_FOR_A_GOAL = 500_000


@dataclass
class Boxes(Columns):
    """Regions of policies with no whole-number rule inside. An item has one for each price tier,
    and more as packs and calendars split them."""

    item: Ints
    unit_cost: Floats
    break_charge: Floats
    """With incremental breaks, what the order's first units cost beyond `unit_cost`."""
    least_quantity: Floats
    most_quantity: Floats
    max_stock: Floats
    shortest: Floats
    longest: Floats
    latest_stockout: Floats
    vanishing: Floats
    """The cycle length that stands for zero, or 0 where a rule bounds the cycle from below."""
    endless: Floats
    """The cycle length that stands for no end, or infinity where a rule bounds the cycle."""
    typical_cycle: Floats
    lowest_price: Floats
    highest_price: Floats
    surplus: Flags
    """Whether the order is `least_quantity` whatever the need, and the rest is written off."""
    most_surplus: Floats
    topped_up: Flags
    """Whether the store must hold an order of `most_quantity`, as when orders alternate."""
    least_rules: Ints
    """The `Rule` flags that set `least_quantity`; likewise the next three."""
    most_rules: Ints
    shortest_rules: Ints
    longest_rules: Ints


@dataclass
class Choice(Columns):
    """The cycle that a search chose in each box."""

    stockout: Floats
    cycle: Floats
    merit: Floats
    """0 where the choice was made without costing it."""


@dataclass
class Ledger(Columns):
    """Cycles and all that follows from them. Money is one cycle's present value."""

    stockout: Floats
    cycle: Floats
    price: Floats
    demand_factor: Floats
    demand_shift: Floats
    quantity: Floats
    peak: Floats
    revenue: Floats
    ordering: Floats
    purchase: Floats
    holding: Floats
    deterioration: Floats
    shortage: Floats
    lost_sales: Floats
    sold: Floats
    spoiled: Floats
    surplus: Floats
    backlogged: Floats
    lost: Floats
    opening_stock: Floats
    stock_from: Floats
    """When production has cleared the opening backlog."""
    stop: Floats
    restart: Floats

    @classmethod
    def blank(cls, size: int) -> Self:
        return cls(*np.zeros((len(fields(cls)), size)))

    def demand(self, problem: Problem, items: Ints) -> Demand:
        return Demand(problem, items, self.cycle, self.demand_factor, self.demand_shift)

    @property
    def total(self) -> Floats:
        return (
            self.ordering
            + self.purchase
            + self.holding
            + self.deterioration
            + self.shortage
            + self.lost_sales
        )


class Supply(ABC):
    """Serves items that agree on shortages, on a free price and on whether demand responds at all."""

    sets_price: bool
    """Whether `run` finds a free price itself. If not, it takes a box's lowest."""

    def __init__(self, cycles: Cycles, items: Ints) -> None:
        self.cycles, self.problem = cycles, cycles.problem
        problem, first = self.problem, items[0]
        self.cycles_tried = np.zeros(problem.size, dtype=np.intp)
        self.shortages = bool(problem.shortages[first])
        self.free_price = bool(problem.free_price[first])
        self.limits_size = bool((problem.limits_quantity | problem.limits_stock)[items].any())
        self._limits_quantity = bool(problem.limits_quantity[items].any())
        self._limits_stock = bool(problem.limits_stock[items].any())
        self._elastic = bool(problem.price_elasticity[items].any())
        self._feeds_back = bool(problem.per_unit_ordered[items].any())
        self._demand_can_end = bool(problem.demand_can_end[items].any())

    @abstractmethod
    def run(self, boxes: Boxes, at: Ints, stockout: Floats, cycle: Floats) -> tuple[Ledger, list[Floats]]:
        """Run a cycle in each box `at`, and say by what share it exceeds each limit."""

    def rerun(self, boxes: Boxes, ledger: Ledger) -> Ledger:
        """The same policies, one for each box, under this supply's rule."""
        priced = boxes if self.sets_price else boxes.but(lowest_price=ledger.price)
        return self.run(priced, np.arange(len(boxes)), ledger.stockout, ledger.cycle)[0]

    def is_endless(self, boxes: Boxes, ledger: Ledger) -> Flags:
        """Whether each box's cycle stands for one without end."""
        return ledger.cycle * NEAR_EDGE >= boxes.endless

    def too_costly(self, rule: Rule) -> Flags:
        """Items whose search so far would exceed the budget under `rule`. Counting work rather than
        time keeps an answer the same on every machine and beside any neighbours."""
        return self.cycles_tried * len(rule.nodes) > (
            _MOST_NODES_FOR_A_GOAL if self.problem.goal else _MOST_NODES
        )

    def earliest_stockout(self, boxes: Boxes, at: Ints, cycle: Floats) -> Floats:
        return np.zeros(len(at))

    def complete(self, boxes: Boxes, ledger: Ledger) -> Ledger:
        """Add to chosen cycles whatever `run` leaves out for speed."""
        return ledger

    @abstractmethod
    def stock_at(self, demand: Demand, ledger: Ledger, time: Floats) -> Floats:
        """I(time) in each cycle."""

    def value(self, boxes: Boxes, at: Ints, ledger: Ledger) -> Floats:
        """What is minimised: cost less revenue, for each unit of weighted time."""
        items = boxes.item[at]
        if self.problem.goal:
            return self.problem.goal(items, ledger)
        return (ledger.total - ledger.revenue) / self.problem.weight(items, ledger.cycle)

    def score(self, boxes: Boxes, at: Ints, ledger: Ledger, limits: list[Floats]) -> Floats:
        """The matrix that a line search reads."""
        value = self.value(boxes, at, ledger)
        open_end = (ledger.cycle >= boxes.endless[at]) | (ledger.cycle <= boxes.vanishing[at])
        return np.array([value - open_end * (TIE * np.abs(value) + _TIE_AT_ZERO), *limits])

    def table(self, boxes: Boxes, at: Ints, stockout: Floats, cycle: Floats) -> Floats:
        self.cycles_tried += np.bincount(boxes.item[at], minlength=self.problem.size)
        spent = self.too_costly(self.cycles.rule)[boxes.item[at]]
        if not spent.any():
            return self.score(boxes, at, *self.run(boxes, at, stockout, cycle))
        # An item over its budget is given up, and a level table ends its searches at once.
        live = ~spent
        live[0] = True
        some = self.score(boxes, at[live], *self.run(boxes, at[live], stockout[live], cycle[live]))
        table = np.empty((len(some), len(at)))
        table[:, live], table[:, spent] = some, -1.0
        return table

    @staticmethod
    def _quantity_limits(
        boxes: Boxes, at: Ints, smallest_need: Floats, largest_need: Floats, below_zero: Floats | None
    ) -> list[Floats]:
        if below_zero is not None:
            # Negative demand would shrink the order again, and hide where it first passed a limit.
            smallest_need, largest_need = np.where(
                below_zero > 100 * SLACK, np.inf, [smallest_need, largest_need]
            )
        shortfall = -excess(largest_need, boxes.least_quantity[at] - boxes.most_surplus[at])
        return [excess(smallest_need, boxes.most_quantity[at]), shortfall]


def excess(amount: Floats, limit: Floats) -> Floats:
    """log(amount/limit), which is nearly straight along a line. An amount that overflowed is infinite."""
    return np.log(np.maximum(np.fmin(amount, np.inf), 0.0) / limit)
