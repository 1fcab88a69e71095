"""The rules that ERPs offer. Both count the stock on hand and on order, whatever its age."""

from functools import lru_cache

from freshlot.numerics.multiples import multiple_above, multiple_below
from freshlot.plans.backtest.replay import OrderingRule, Past
from freshlot.plans.shelf import Shelf

MEAN_DAYS = 28
_DUST = 1e-9


class SimpleRules:
    def __init__(self, past: Past, earlier_sales: list[float]) -> None:
        """`earlier_sales` are those of the days just before day 0."""
        self._item = past.item
        sales = [*earlier_sales, *past.demand]
        windows = [sales[max(end - MEAN_DAYS, 0) : end] for end in range(len(earlier_sales), len(sales))]
        self.recent_means = [sum(window) / max(len(window), 1) for window in windows]
        """Each morning's mean of the last 28 days' sales."""

    def min_max(self, reorder_point: float, order_up_to: float) -> OrderingRule:
        """At or below the reorder point, order up to the level."""

        def rule(day: int, shelf: Shelf) -> float:
            position = self._position(shelf)
            return self._up_to(order_up_to, position, day) if position <= reorder_point + _DUST else 0.0

        return rule

    def days_of_cover(self, days: float) -> OrderingRule:
        """Order up to so many days of the recent mean."""
        return lambda day, shelf: self._up_to(days * self.recent_means[day], self._position(shelf), day)

    def _position(self, shelf: Shelf) -> float:
        """Goods for a single day never carry over. Counting them would skip every other order."""
        lots = [] if self._item.life.days_on_sale == 1 else shelf.lots[: shelf.count]
        position = -shelf.backlog
        for lot in lots:
            position += lot.quantity
        return position

    def _up_to(self, level: float, position: float, day: int) -> float:
        """The least order that reaches the level under the purchase rules, or the most that they allow."""
        if level - position <= _DUST * level:
            return 0.0
        rules = self._item.rules
        quantity = min(max(_whole_packs(level - position, rules.pack), rules.smallest), rules.largest)
        if position + quantity > rules.max_stock:
            sold_meanwhile = self.recent_means[day] * (self._item.days[day].lead_time or 0)
            room = rules.max_stock - max(position - sold_meanwhile, 0.0)
            quantity = min(quantity, multiple_below(max(room, 0.0), rules.pack))
        return quantity if quantity >= rules.smallest else 0.0


_whole_packs = lru_cache(maxsize=4096)(multiple_above)
