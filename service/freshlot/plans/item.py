"""One item as the planner sees it. Days are whole numbers, and today is day 0."""

from enum import Enum, auto
from typing import Final

from freshlot.lifetimes.laws import Law
from freshlot.numerics.floats import INFINITY, exp
from freshlot.numerics.multiples import multiple_above, multiple_below

NEVER: Final = 10**8
"""A day later than any other, such as the expiry of what does not expire."""

WEEK: Final = 7


class Distribution(Enum):
    KNOWN = auto()
    COUNT = auto()
    """Negative binomial, or Poisson where the variance is not above the mean."""
    GAMMA = auto()
    TABLE = auto()


class Day:
    def __init__(self, mean: float, variance: float, lead_time: int | None) -> None:
        self.mean, self.variance = mean, variance
        """Of demand. Under a table, a day has the table's or, with a mean of 0, none."""
        self.lead_time = lead_time
        """Days until this day's order arrives. None if it is no day for ordering."""


class Lot:
    """Goods that are on hand or on order, and were received and will expire together."""

    def __init__(self, quantity: float, received: int, expiry: int, last_day: int) -> None:
        self.quantity = quantity
        self.received = received
        """The day on which its age is 0. It is on hand from then on."""
        self.expiry = expiry
        """Decides what sells first."""
        self.last_day = last_day
        """The last day on sale. If that is past, the lot is written off at once."""
        self.source = -1
        """Which of the item's own lots it is, if any."""

    def become(self, other: "Lot") -> None:
        self.quantity, self.received, self.expiry = other.quantity, other.received, other.expiry
        self.last_day, self.source = other.last_day, other.source

    def sells_before(self, other: "Lot") -> bool:
        """The earliest expiry goes first, and then the older lot."""
        return self.expiry < other.expiry or (self.expiry == other.expiry and self.received < other.received)


class Life:
    def __init__(
        self, shelf_life: int | None, days_on_sale: int | None, law: Law, freshest_share: float
    ) -> None:
        self.shelf_life = NEVER if shelf_life is None else shelf_life
        self.days_on_sale = NEVER if days_on_sale is None else days_on_sale
        """Of a delivery: the shelf life less `min_remaining_life`, or the law's end if that is sooner."""
        self.law = law
        self.freshest_share = freshest_share
        """The share of demand that picks the latest expiry."""
        self.decays = law.cumulative_hazard(min(1e4, law.last_usable_time)) > 0
        self._nightly: list[float] = []
        self._survivals = [1.0]

    def nightly_survival(self, age: int) -> float:
        """S(age + 1)/S(age)."""
        while age >= len(self._nightly):
            self._nightly.append(self._survival_by_hazard(len(self._nightly), len(self._nightly) + 1))
        return self._nightly[age]

    def survival_between(self, age: int, later_age: int) -> float:
        while later_age >= len(self._survivals):
            self._survivals.append(self._survival_by_hazard(0, len(self._survivals)))
        later = self._survivals[later_age]
        return later / self._survivals[age] if later > 0 else self._survival_by_hazard(age, later_age)

    def _survival_by_hazard(self, age: int, later_age: int) -> float:
        """Right even where S itself is too small for a float."""
        later = self.law.cumulative_hazard(float(later_age))
        return exp(self.law.cumulative_hazard(float(age)) - later) if later < INFINITY else 0.0


class Costs:
    def __init__(
        self,
        *,
        unit_cost: float,
        ordering_cost: float,
        holding: float,
        deterioration_cost: float,
        lost_sale: float,
        shortage_cost: float,
        backlog_fraction: float,
    ) -> None:
        self.unit_cost, self.ordering_cost = unit_cost, ordering_cost
        self.holding = holding
        """Of a unit for a night."""
        self.deterioration_cost = deterioration_cost
        self.lost_sale = lost_sale
        """The price and `lost_sale_cost` together."""
        self.shortage_cost = shortage_cost
        self.backlog_fraction = backlog_fraction
        """0 where nobody waits."""


class PurchaseRules:
    def __init__(
        self,
        *,
        order_multiple: float | None,
        min_order_quantity: float | None,
        max_order_quantity: float | None,
        max_stock: float | None,
        price_breaks: list[tuple[float, float]],
        incremental: bool,
    ) -> None:
        """`price_breaks` holds the quantity and the unit cost of each, in order of quantity."""
        self.pack = order_multiple
        self.smallest = max(multiple_above(min_order_quantity or 0.0, order_multiple), order_multiple or 0.0)
        self.largest = multiple_below(max_order_quantity or INFINITY, order_multiple)
        self.max_stock = max_stock or INFINITY
        self.price_breaks, self.incremental = price_breaks, incremental

    def discount(self, quantity: float, unit_cost: float) -> float:
        """What price breaks take off an order at the base unit cost."""
        discount, earlier_cost = 0.0, unit_cost
        for start, cost in self.price_breaks:
            if quantity >= start * (1 - 1e-12):
                discount += (earlier_cost - cost) * (quantity - start if self.incremental else quantity)
            earlier_cost = cost
        return discount


class Item:
    def __init__(
        self,
        *,
        days: list[Day],
        distribution: Distribution,
        probabilities: list[float],
        lots: list[Lot],
        backlog: float,
        life: Life,
        costs: Costs,
        rules: PurchaseRules,
        fill_rate: float | None,
        last_sale_day: int | None,
        plan_days: int,
    ) -> None:
        self.days = days
        """From today on, at least a week of them. The last week repeats for ever. No two days' orders
        arrive together, and a later order never arrives sooner."""
        self.distribution, self.probabilities = distribution, probabilities
        self.lots, self.backlog = lots, backlog
        """`lots` holds the open orders too."""
        self.life, self.costs, self.rules = life, costs, rules
        self.fill_rate = fill_rate
        """With no cost of a shortage either, known demand is met in full. Uncertain demand needs one."""
        self.last_sale_day = NEVER if last_sale_day is None else last_sale_day
        self.plan_days = plan_days

    def repeating(self, week: list[Day]) -> "Item":
        """The same goods with no stock, and with this week for ever."""
        return Item(
            days=week,
            distribution=self.distribution,
            probabilities=self.probabilities,
            lots=[],
            backlog=0.0,
            life=self.life,
            costs=self.costs,
            rules=self.rules,
            fill_rate=self.fill_rate,
            last_sale_day=None,
            plan_days=self.plan_days,
        )

    def delivery(self, quantity: float, arrival: int) -> Lot:
        life = self.life
        expiry = NEVER if life.shelf_life == NEVER else arrival + life.shelf_life - 1
        return Lot(quantity, arrival, expiry, min(arrival + life.days_on_sale - 1, self.last_sale_day))
