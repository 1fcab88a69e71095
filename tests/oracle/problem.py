"""A request as the oracle sees it, and the money that follows from a cycle's flows."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import exprel

from tests.oracle.demand import pattern_of
from tests.oracle.lifetimes import law_of


class Policy(NamedTuple):
    """Decisions, as numbers or as arrays. `quantity` is the mean order, and a price of 0 is none."""

    cycle: float
    stockout: float
    price: float
    quantity: float
    stop: float = 0
    restart: float = math.inf
    opening: float = 0


class Flows(NamedTuple):
    """What a cycle does. The first six are discounted to its start."""

    bought: float
    held: float
    wasted: float
    waited: float
    lost: float
    delivered: float
    peak: float
    need: float
    """The order that would have been just enough."""


def annuity(rate, time):
    return time * exprel(-rate * time)


@dataclass(frozen=True)
class Problem:
    """The fields of a `general` request, where 0 means absent, and what the papers do differently."""

    demand: dict
    lifetime: dict | None = None
    ordering_cost: float = 0
    unit_cost: float = 0
    holding_cost: float = 0
    holding_rate: float = 0
    deterioration_cost: float = 0
    shortage_cost: float = 0
    lost_sale_cost: float = 0
    backlog_form: str = "exponential"
    backlog_decay: float = 0
    backlog_fraction: float | None = None
    discount_rate: float = 0
    inflation_rate: float = 0
    horizon: float = 0
    min_price: float = 0
    max_price: float = 0
    production_rate: float = 0
    lead_time: float = 0
    shelf_life: float = 0
    min_order_quantity: float = 0
    max_order_quantity: float = 0
    order_multiple: float = 0
    cycle_multiple: float = 0
    max_stock: float = 0
    price_breaks: tuple = ()
    price_break_form: str = "all_units"
    cycle_length: float = 0
    order_quantity: float = 0
    price: float = 0

    basis: str = "annuity"
    """`annuity` as in `general`; `cycle` for PV; `average` for PV/T; `stepwise` for prices that rise only
    between cycles."""
    always_allows_shortages: bool = False
    must_serve: bool = False
    """The paper asks for the best policy even where it would be better not to sell."""

    @cached_property
    def law(self):
        return law_of(self.lifetime or {})

    @cached_property
    def pattern(self):
        return pattern_of(self.demand)

    @property
    def fresh_period(self):
        return (self.lifetime or {}).get("fresh_period", 0)

    @property
    def keeps(self):
        """The longest that stock may be kept."""
        return min(self.shelf_life or math.inf, self.fresh_period + self.law.end)

    @property
    def kinks(self):
        ages = (0, *self.law.kinks)
        return sorted({*self.pattern.kinks, *(self.fresh_period + age for age in ages)})

    @property
    def rho(self):
        return 0 if self.basis == "stepwise" else self.discount_rate - self.inflation_rate

    @property
    def allows_shortages(self):
        return bool(self.always_allows_shortages or self.shortage_cost or self.lost_sale_cost)

    @property
    def loses_sales(self):
        return self.allows_shortages and bool(self.backlog_decay or self.waiting_share(0) < 1)

    @property
    def can_decline(self):
        """Whether selling nothing is a choice, by losing every sale or by pricing all demand away."""
        return (self.loses_sales or self.price_is_free) and not self.must_serve

    @property
    def longest_cycle(self):
        if self.cycle_length:
            return self.cycle_length
        stock_lasts = math.inf if self.allows_shortages else self.keeps
        return min(self.horizon or math.inf, self.pattern.end, stock_lasts)

    @property
    def invites_absurd_cycles(self):
        """Under inflation, discounting, or a pattern that rises without end."""
        rises = (self.demand.get("curvature") or self.demand.get("trend", 0)) > 0
        return not self.cycle_length and bool(self.rho or rises)

    @property
    def price_is_free(self):
        return not self.price and bool(self.demand.get("price_slope") or self.demand.get("price_elasticity"))

    @property
    def is_priced(self):
        return bool(self.price) or self.price_is_free

    @property
    def cycle_is_tied(self):
        return bool(self.cycle_length or self.cycle_multiple or self.horizon)

    @property
    def per_unit_ordered(self):
        return self.demand.get("per_unit_ordered", 0)

    @property
    def objective_name(self):
        kind = "profit" if self.is_priced else "cost"
        if self.basis == "cycle":
            return "cycle_cost"
        return f"horizon_{kind}" if self.horizon else f"{kind}_rate"

    def survival(self, t):
        return self.law.survival(np.maximum(t - self.fresh_period, 0))

    def waiting_share(self, wait):
        fraction = self.backlog_fraction
        if fraction is None:
            fraction = 0 if self.lost_sale_cost and not self.shortage_cost else 1
        if self.backlog_form == "hyperbolic":
            return fraction / (1 + self.backlog_decay * wait)
        return fraction * np.exp(-self.backlog_decay * wait)

    def response(self, price, quantity):
        """(factor, shift) such that demand is factor·pattern + shift."""
        elasticity = self.demand.get("price_elasticity")
        factor = (price / self.demand["reference_price"]) ** -elasticity if elasticity else 1
        return factor, self.per_unit_ordered * quantity - self.demand.get("price_slope", 0) * price

    def mean_unit_cost(self, quantity):
        cost = earlier = self.unit_cost
        for step in sorted(self.price_breaks, key=lambda step: step["quantity"]):
            if self.price_break_form == "all_units":
                share = quantity >= step["quantity"] * (1 - 1e-12)
            else:
                share = 1 - step["quantity"] / np.maximum(quantity, step["quantity"])
            cost = cost - share * (earlier - step["unit_cost"])
            earlier = step["unit_cost"]
        return cost

    def weight(self, cycle):
        """What turns one cycle's present value into the objective."""
        if self.basis == "cycle":
            return 1
        if self.basis == "average":
            return 1 / cycle
        rate = self.discount_rate - self.inflation_rate
        return (annuity(rate, self.horizon) if self.horizon else 1) / annuity(rate, cycle)

    def costs(self, policy, flows):
        unit_cost = self.mean_unit_cost(policy.quantity)
        present_values = {
            "ordering": self.ordering_cost,
            "purchase": unit_cost * flows.bought,
            "holding": (self.holding_cost + self.holding_rate * unit_cost) * flows.held,
            "deterioration": self.deterioration_cost * flows.wasted,
            "shortage": self.shortage_cost * flows.waited,
            "lost_sales": self.lost_sale_cost * flows.lost,
        }
        weight = self.weight(policy.cycle)
        return {name: weight * value for name, value in present_values.items()}

    def revenue(self, policy, flows):
        return self.weight(policy.cycle) * policy.price * flows.delivered

    def net_cost(self, policy, flows):
        """The objective, signed so that less is always better."""
        return sum(self.costs(policy, flows).values()) - self.revenue(policy, flows)
