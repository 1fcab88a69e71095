"""One item as the solver sees it: a choice of parts. Names are those of the `general` model."""

from typing import Any, Final

from freshlot.cycle.money import TimeValue
from freshlot.cycle.patience import Patience
from freshlot.cycle.patterns import Pattern
from freshlot.lifetimes.laws import Law
from freshlot.numerics.floats import INFINITY, exp, log


class Costs:
    def __init__(
        self,
        *,
        ordering_cost: float = 0.0,
        unit_cost: float = 0.0,
        holding_cost: float = 0.0,
        holding_rate: float = 0.0,
        deterioration_cost: float = 0.0,
    ) -> None:
        self.ordering_cost, self.unit_cost = ordering_cost, unit_cost
        self.holding_cost, self.holding_rate = holding_cost, holding_rate
        self.deterioration_cost = deterioration_cost

    def holding(self, unit_cost: float) -> float:
        """The whole cost of holding a unit for a time unit."""
        return self.holding_cost + self.holding_rate * unit_cost


class Shortages:
    """What happens when a customer meets an empty shelf."""

    def __init__(self, patience: Patience, shortage_cost: float, lost_sale_cost: float = 0.0) -> None:
        self.patience, self.shortage_cost, self.lost_sale_cost = patience, shortage_cost, lost_sale_cost


class Response:
    """D = pattern·(price/reference_price)^−elasticity + base − price_slope·price + per_unit_ordered·Q."""

    def __init__(
        self,
        *,
        price_slope: float = 0.0,
        price_elasticity: float = 0.0,
        reference_price: float = 1.0,
        per_unit_ordered: float = 0.0,
        base: float = 0.0,
    ) -> None:
        self.price_slope, self.price_elasticity = price_slope, price_elasticity
        self.reference_price = reference_price
        self.per_unit_ordered, self.base = per_unit_ordered, base

    def factor(self, price: float) -> float:
        """What the price multiplies the pattern by."""
        elasticity = self.price_elasticity
        return exp(-elasticity * log(price / self.reference_price)) if elasticity else 1.0

    def shift(self, price: float) -> float:
        """What is added to the pattern, apart from the order's own effect."""
        return self.base - self.price_slope * price


class PriceBreaks:
    def __init__(self, steps: list[tuple[float, float]], *, incremental: bool) -> None:
        self.steps = steps
        """The quantity and the unit cost of each break, in order of quantity."""
        self.incremental = incremental


RULE_NAMES: Final = [
    *("order_quantity", "cycle_length", "min_order_quantity", "max_order_quantity", "order_multiple"),
    *("cycle_multiple", "horizon", "shelf_life", "max_stock", "price", "min_price", "max_price"),
    "production_rate",
]


class Rules:
    """Limits on the policy, and the decisions that are held fixed. One that is absent is None."""

    def __init__(self, fields: dict[str, Any], *, fractional_orders: bool = False) -> None:
        """Takes the rules from a request's `fields`. Item masters send 0 for a rule that is absent."""
        self._fields = fields
        self.order_quantity, self.cycle_length = self._rule("order_quantity"), self._rule("cycle_length")
        self.min_order_quantity = self._rule("min_order_quantity")
        self.max_order_quantity = self._rule("max_order_quantity")
        self.order_multiple, self.cycle_multiple = self._rule("order_multiple"), self._rule("cycle_multiple")
        self.horizon, self.shelf_life = self._rule("horizon"), self._rule("shelf_life")
        self.max_stock, self.production_rate = self._rule("max_stock"), self._rule("production_rate")
        self.price = self._rule("price")
        self.min_price, self.max_price = self._rule("min_price"), self._rule("max_price")
        self.fractional_orders = fractional_orders
        """Whether the horizon only limits the cycle, and need not hold a whole number of them."""

    @property
    def given(self) -> dict[str, float]:
        return {name: value for name in RULE_NAMES if (value := self._rule(name)) is not None}

    @property
    def shortest_cycle(self) -> float:
        """By `cycle_length` or `cycle_multiple`. 0 if there is neither."""
        return self.cycle_length or self.cycle_multiple or 0.0

    def _rule(self, name: str) -> float | None:
        value = self._fields.get(name)
        return float(value) if value else None


NO_RESPONSE: Final = Response()
NO_DISCOUNTING: Final = TimeValue(0.0)


class Item:
    def __init__(
        self,
        lifetime: Law,
        pattern: Pattern,
        costs: Costs,
        rules: Rules,
        *,
        response: Response = NO_RESPONSE,
        shortages: Shortages | None = None,
        time_value: TimeValue = NO_DISCOUNTING,
        price_breaks: PriceBreaks | None = None,
        may_decline: bool = True,
    ) -> None:
        self.lifetime, self.pattern, self.costs, self.rules = lifetime, pattern, costs, rules
        self.response, self.shortages, self.time_value = response, shortages, time_value
        self.price_breaks = price_breaks
        self.may_decline = may_decline
        """Whether not selling the item at all is an option, against which the best policy is judged."""

        self.responds_to_price = response.price_slope > 0 or response.price_elasticity > 0
        self.price_is_free = self.responds_to_price and rules.price is None
        self.is_priced = self.price_is_free or rules.price is not None
        self.loses_sales = shortages is not None and shortages.patience.loses_sales
        self.longest_keeping = min(rules.shelf_life or INFINITY, lifetime.last_usable_time)
        """The latest stock-out time: the shelf life, or the end of the lifetime law if that is sooner."""

    def with_rule(self, name: str, value: float | None) -> "Item":
        """The same item with one rule changed, or lifted by None."""
        return Item(
            self.lifetime,
            self.pattern,
            self.costs,
            Rules({**self.rules.given, name: value}, fractional_orders=self.rules.fractional_orders),
            response=self.response,
            shortages=self.shortages,
            time_value=self.time_value,
            price_breaks=self.price_breaks,
            may_decline=self.may_decline,
        )
