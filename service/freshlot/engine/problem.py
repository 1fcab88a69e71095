"""Many items' problems side by side: their parts, costs and rules."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from freshlot.engine.arrays import Flags, Floats, Ints
from freshlot.engine.money import annuity
from freshlot.engine.parts.assortment import Assortment
from freshlot.engine.parts.lifetimes import Law
from freshlot.engine.parts.patience import ExponentialPatience, Patience
from freshlot.engine.parts.patterns import Pattern

REACH = 1e9
"""A cycle or price this many times above or below the typical one stands for infinity or zero."""


_ZEROS: Any = object()
"""A column that is all zeros unless it is given."""


def or_infinity(limit: Floats) -> Floats:
    """An upper limit for which 0 means none."""
    return np.where(limit > 0, limit, np.inf)


@dataclass
class Problem:
    """One element an item. Names and meanings are those of the `general` model; 0 means absent."""

    lifetime: Assortment[Law]
    pattern: Assortment[Pattern]
    patience: Assortment[Patience] = field(default=Assortment.of(ExponentialPatience(), 0))

    price_slope: Floats = _ZEROS
    price_elasticity: Floats = _ZEROS
    reference_price: Floats = _ZEROS
    per_unit_ordered: Floats = _ZEROS

    ordering_cost: Floats = _ZEROS
    unit_cost: Floats = _ZEROS
    holding_cost: Floats = _ZEROS
    holding_rate: Floats = _ZEROS
    deterioration_cost: Floats = _ZEROS

    shortages: Flags = _ZEROS
    shortage_cost: Floats = _ZEROS
    lost_sale_cost: Floats = _ZEROS
    never_waiting: Floats = _ZEROS
    """1 − `backlog_fraction`."""
    backlog_decay: Floats = _ZEROS

    net_rate: Floats = _ZEROS
    """ρ, discounting less inflation, within a cycle."""
    net_rate_between_cycles: Floats = _ZEROS
    horizon: Floats = _ZEROS
    min_price: Floats = _ZEROS
    max_price: Floats = _ZEROS
    production_rate: Floats = _ZEROS

    shelf_life: Floats = _ZEROS
    min_order_quantity: Floats = _ZEROS
    max_order_quantity: Floats = _ZEROS
    order_multiple: Floats = _ZEROS
    cycle_multiple: Floats = _ZEROS
    max_cycle_length: Floats = _ZEROS
    max_stock: Floats = _ZEROS
    break_quantities: Floats = field(default_factory=lambda: np.empty((0, 0)))
    """A row for each item, rising and padded with infinity."""
    break_costs: Floats = field(default_factory=lambda: np.empty((0, 0)))
    incremental: Flags = _ZEROS

    cycle_length: Floats = _ZEROS
    order_quantity: Floats = _ZEROS
    price: Floats = _ZEROS

    # Two papers' published arithmetic departs from the model in one term each.
    cycle_weight: Callable[[Floats, Floats], Floats] = annuity
    """What a cycle's present value is divided by, from the rate between cycles and the cycle's length."""
    waste_dated_at_sale: bool = False

    may_decline: bool = True
    """Whether not trading is an option, against which an order of nothing or a loss is judged."""

    goal: Callable[[Ints, Any], Floats] | None = None
    """Something to minimise in place of cost, from items and their `Ledger`."""

    def __post_init__(self) -> None:
        self.size = self.lifetime.size
        zeros = np.zeros(self.size)
        for name, column in vars(self).items():
            if column is _ZEROS:
                setattr(self, name, zeros > 0 if name in ("shortages", "incremental") else zeros)

    def log_survival(self, rows: Ints, time: Floats) -> Floats:
        return self.lifetime.apply(lambda law: law.log_survival, rows, time)

    def leaving(self, rows: Ints, wait: Floats) -> Floats:
        """1 − g: the share of customers who do not wait this long."""
        never = self.never_waiting[rows]
        later = self.patience.apply(lambda form: form.leaving, rows, self.backlog_decay[rows] * wait)
        return never + (1 - never) * later

    def holding(self, rows: Ints, unit_cost: Floats) -> Floats:
        """The whole cost of holding a unit for a time unit."""
        return self.holding_cost[rows] + self.holding_rate[rows] * unit_cost

    def weight(self, rows: Ints, cycle: Floats) -> Floats:
        return self.cycle_weight(self.net_rate_between_cycles[rows], cycle)

    def lowest_rate(self, rows: Ints, cycle: Floats) -> Floats:
        return self.pattern.apply(lambda pattern: pattern.lowest, rows, cycle)

    def price_at_edge(self, rows: Ints, price: Floats) -> tuple[Flags, Flags]:
        """Whether a free price stands for zero, and whether for one without end.

        Rounding to a pack or a calendar can leave such a price well short of the range's end.
        """
        elastic = self.free_price[rows] & (self.price_elasticity[rows] > 0)
        lowest, highest = self.price_range
        margin = self._price_reach[rows] ** 0.25
        return (
            elastic & (self.min_price[rows] <= 0) & (price <= lowest[rows] * margin),
            elastic & (self.max_price[rows] <= 0) & (price >= highest[rows] / margin),
        )

    def price_factor(self, rows: Ints, price: Floats) -> Floats:
        """What an elasticity multiplies the pattern by."""
        elasticity = self.price_elasticity[rows]
        return np.where(elasticity > 0, np.exp(-elasticity * np.log(price / self.reference_price[rows])), 1.0)

    @cached_property
    def end_of_life(self) -> Floats:
        return self.lifetime.collect(lambda law: law.last_usable_time())

    @cached_property
    def longest_keeping(self) -> Floats:
        """The latest stock-out time: the shelf life, or the end of the lifetime law if that is sooner."""
        return np.minimum(or_infinity(self.shelf_life), self.end_of_life)

    @cached_property
    def lifetime_kinks(self) -> Floats:
        return self.lifetime.collect(lambda law: law.kinks())

    @cached_property
    def demand_kinks(self) -> Floats:
        return self.pattern.collect(lambda pattern: pattern.kinks())

    @cached_property
    def end_of_demand(self) -> Floats:
        return self.pattern.collect(lambda pattern: pattern.end())

    @cached_property
    def demand_time_scale(self) -> Floats:
        scale = self.pattern.collect(lambda pattern: pattern.time_scale())
        return np.where(~self.steady & (scale > 0), scale, np.inf)

    @cached_property
    def steady(self) -> Flags:
        return self.pattern.collect(lambda pattern: pattern.is_steady())

    @cached_property
    def opens_without_bound(self) -> Flags:
        return self.pattern.collect(lambda pattern: pattern.opens_without_bound())

    @cached_property
    def responds_to_price(self) -> Flags:
        return (self.price_slope > 0) | (self.price_elasticity > 0)

    @cached_property
    def free_price(self) -> Flags:
        return self.responds_to_price & np.equal(self.price, 0)

    @cached_property
    def _price_reach(self) -> Floats:
        """Less than `REACH` where a high elasticity would make demand overflow."""
        return np.minimum(REACH, 10 ** (100 / self.price_elasticity))

    @cached_property
    def price_range(self) -> tuple[Floats, Floats]:
        """The price limits. Under an elasticity, a missing one is replaced by a price far out of reach."""
        lowest, highest = self.min_price, or_infinity(self.max_price)
        elastic = self.free_price & (self.price_elasticity > 0)
        if not elastic.any():
            return lowest, highest
        reach = self._price_reach
        return (
            np.where(elastic & (lowest <= 0), np.minimum(self.reference_price, highest) / reach, lowest),
            np.where(elastic & np.isinf(highest), np.maximum(self.reference_price, lowest) * reach, highest),
        )

    @cached_property
    def responsive(self) -> Flags:
        return self.responds_to_price | (self.per_unit_ordered > 0)

    @cached_property
    def demand_can_end(self) -> Flags:
        """Where some price or cycle might make demand negative."""
        # A purchase sets its own free price within what demand allows; production is handed one.
        by_price = (self.price_slope > 0) & (self.price + self.min_price + self.production_rate > 0)
        return by_price | self.pattern.collect(lambda pattern: pattern.can_turn_negative())

    @cached_property
    def order_fills_store(self) -> Flags:
        """Where the peak stock is the order, so that `max_stock` is one more maximum order."""
        return ~self.shortages & np.equal(self.production_rate, 0)

    @cached_property
    def limits_stock(self) -> Flags:
        return (self.max_stock > 0) & ~self.order_fills_store

    @cached_property
    def limits_quantity(self) -> Flags:
        rules = self.min_order_quantity + self.max_order_quantity + self.order_multiple + self.order_quantity
        has_breaks = np.isfinite(self.break_quantities).any(axis=1) if self.break_quantities.size else False
        return (rules + self.max_stock > 0) | has_breaks

    @cached_property
    def loses_sales(self) -> Flags:
        return (self.never_waiting > 0) | (self.backlog_decay > 0)

    @cached_property
    def plain_backlog(self) -> Flags:
        """Where a backlog grows in a straight line and nothing is discounted."""
        return self.steady & ~self.loses_sales & np.equal(self.net_rate, 0)

    @cached_property
    def tied_cycle(self) -> Flags:
        return (self.cycle_length > 0) | (self.cycle_multiple > 0) | (self.horizon > 0)

    @cached_property
    def standing_order(self) -> Flags:
        return (self.cycle_length > 0) & (self.order_quantity > 0)

    @cached_property
    def can_run_short_for_ever(self) -> Flags:
        """Where a shortage without end has a finite cost, which can rival the best cycle."""
        return self.loses_sales | self.shortages & (self.net_rate != 0)

    @cached_property
    def single_basin(self) -> Flags:
        """Where the marginal cost of a longer cycle only rises, so that a local optimum is the optimum.

        That holds among policies that beat a shortage without end.
        """
        bent = (
            self.free_price | (self.per_unit_ordered > 0) | (self.production_rate > 0) | (self.net_rate < 0)
        )
        growing = (
            self.pattern.collect(lambda pattern: pattern.never_falls()) & ~self.shortages & (self.price <= 0)
        )
        return (self.steady | growing) & ~bent & np.equal(self.net_rate, self.net_rate_between_cycles)


@dataclass
class Demand:
    """D = factor·pattern + shift through given cycles. Methods take positions among those cycles."""

    problem: Problem
    items: Ints
    cycle: Floats
    factor: Floats | None = None
    shift: Floats | None = None

    def take(self, at: Ints | slice) -> "Demand":
        if self.factor is None or self.shift is None:
            return Demand(self.problem, self.items[at], self.cycle[at])
        return Demand(self.problem, self.items[at], self.cycle[at], self.factor[at], self.shift[at])

    def rate(self, at: Ints | slice, time: Floats) -> Floats:
        rate = self.problem.pattern.apply(lambda p: p.rate_at, self.items[at], time, self.cycle[at])
        return rate if self.factor is None or self.shift is None else self.factor[at] * rate + self.shift[at]

    def total(self, at: Ints | slice, time: Floats) -> Floats:
        total = self.problem.pattern.apply(lambda p: p.total_by, self.items[at], time, self.cycle[at])
        if self.factor is None or self.shift is None:
            return total
        return self.factor[at] * total + self.shift[at] * time


ALL = slice(None)
