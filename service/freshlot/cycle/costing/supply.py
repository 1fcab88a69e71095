"""What the search needs from a way of supplying stock: the ledger of any cycle that it proposes."""

from abc import ABC, abstractmethod

from freshlot.cycle.costing.backlog import Backlogs
from freshlot.cycle.costing.ledger import Ledger, Terms
from freshlot.cycle.costing.spans import Spans
from freshlot.cycle.effort import Effort
from freshlot.cycle.item import Item
from freshlot.cycle.patience import EVERYBODY_WAITS
from freshlot.numerics.floats import INFINITY
from freshlot.numerics.quadrature import quadrature_at


class Integrals:
    """One item's integrals at one level of accuracy. They do not depend on its rules or costs."""

    def __init__(self, item: Item, level: int, effort: Effort, typical_cycle: float) -> None:
        quadrature = quadrature_at(level)
        patience = EVERYBODY_WAITS if item.shortages is None else item.shortages.patience
        self.quadrature, self.effort = quadrature, effort
        self.spans = Spans(item, quadrature, effort, typical_cycle)
        self.backlogs = Backlogs(patience, item.time_value.rate, quadrature, effort)


class Schedule(ABC):
    """A cycle whose stock-out time and length are chosen, and whose price is not yet."""

    @abstractmethod
    def ledger(self, terms: Terms, price: float) -> Ledger: ...

    @abstractmethod
    def choke_price(self, terms: Terms) -> float:
        """Under a `price_slope`, the price at which demand first touches zero."""

    @abstractmethod
    def textbook_price(self, terms: Terms) -> float:
        """The monopolist's price, were every unit sold to cost the same."""

    def textbook_price_is_exact(self, terms: Terms) -> bool:
        return False


class Supply(ABC):
    def __init__(self, item: Item, integrals: Integrals) -> None:
        self.item, self.integrals = item, integrals

    @abstractmethod
    def schedule(self, stockout_time: float, cycle_length: float) -> Schedule: ...

    @abstractmethod
    def stock_at(self, ledger: Ledger, time: float) -> float:
        """I(time). Below zero it is a backlog."""

    def first_stock(self, cycle_length: float, price: float) -> float:
        """When a cycle that allows shortages first has stock. It cannot run out before then."""
        return 0.0

    def peak_stock(self, ledger: Ledger, limit: float | None) -> float:
        """With a `limit`, any figure on the same side of it will do."""
        return ledger.peak_stock

    def stock_to_last(self, ledger: Ledger, time: float) -> float:
        """The stock at `time` that would just meet demand until the stock-out."""
        spans, demand = self.integrals.spans, ledger.demand
        span = spans.across(time, ledger.stockout_time)
        per_pattern, per_unit = demand.as_multiples(spans.reference_cycle)
        by_pattern = per_pattern * (span.pattern.demand + span.pattern.spoiled)
        stock = by_pattern + per_unit * (span.unit.demand + span.unit.spoiled)
        return stock + ledger.surplus * self.item.lifetime.survival(time)


def markup_price(elasticity: float, cost: float) -> float:
    """The best price under a constant elasticity."""
    return cost * elasticity / (elasticity - 1) if elasticity > 1 else INFINITY
