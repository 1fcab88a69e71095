"""Local search on a finished plan: resize one order, or move units between two neighbours.

The forward search sizes each order without knowing the later ones. That misses a few corners, as when
an order builds stock for a later one that sits at its maximum.
"""

from collections.abc import Callable
from typing import Final

from freshlot.numerics.floats import INFINITY
from freshlot.numerics.line import FunctionLine
from freshlot.numerics.minimum import PROBE, minimise
from freshlot.plans.known.deliveries import Season
from freshlot.plans.penalties import Penalties
from freshlot.plans.plan import Order
from freshlot.plans.shelf import Shelf

_ORDERS_AFFECTED: Final = 8
_MOST_ROUNDS: Final = 3
_REAL_GAIN: Final = 1e-10


def polish(season: Season, penalties: Penalties, opening: Shelf, orders: list[Order], end: int) -> None:
    """`opening` is the shelf on the morning of the season's first delivery. The plan stops before `end`."""
    for _ in range(_MOST_ROUNDS):
        shelf, day, has_improved = opening.copy(), season.deliveries[0].arrival, False
        for index, order in enumerate(orders):
            season.play(shelf, day, order.arrival)
            shelf.clear_totals()
            day, following = order.arrival, orders[index : index + _ORDERS_AFFECTED]
            until = (
                orders[index + _ORDERS_AFFECTED].arrival if index + _ORDERS_AFFECTED < len(orders) else end
            )
            stretch = _Stretch(season, penalties, shelf, following, until)
            has_improved |= stretch.improve(from_next=False)
            has_improved |= len(following) > 1 and stretch.improve(from_next=True)
            shelf.order(season.item.delivery(0.0, day), order.quantity)
        if not has_improved:
            return


class _Stretch:
    """An order, and the few after it that a change to it can affect."""

    def __init__(
        self, season: Season, penalties: Penalties, opening: Shelf, orders: list[Order], end: int
    ) -> None:
        self._season, self._penalties, self._opening = season, penalties, opening
        self._orders, self._shelf = orders, opening.copy()
        self._likes = [season.item.delivery(0.0, order.arrival) for order in self._orders]
        self._end = end
        self._left: float | None = None

    def improve(self, *, from_next: bool) -> bool:
        """Resize the first order. With `from_next`, the second changes by as much the other way."""
        rules, orders = self._season.item.rules, self._orders
        present = orders[0].quantity
        both = present + orders[1].quantity if from_next else None
        low, high = max(rules.smallest, 1e-6 * present), min(rules.largest, 4 * present)
        if both is not None:
            low, high = max(low, both - rules.largest), min(high, both - low)

        def cost(quantity: float) -> float:
            return self._cost(quantity, both)

        best, least = present, cost(present)
        least -= _REAL_GAIN * abs(least)
        for quantity in self._proposals(cost, present, low, high):
            if low <= quantity * (1 + 1e-12) and quantity <= high * (1 + 1e-12) and cost(quantity) < least:
                best, least = quantity, cost(quantity)
        orders[0].quantity = best
        if both is not None and best != present:
            orders[1].quantity = both - best
        return best != present

    def _proposals(
        self, cost: Callable[[float], float], present: float, low: float, high: float
    ) -> list[float]:
        pack = self._season.item.rules.pack
        if pack is not None:
            return [present + packs * pack for packs in (-1, 1, -2, 2)]
        scan = [present * (1 - PROBE), present, present * (1 + PROBE)]
        return [minimise(FunctionLine(cost, low, high), scan).x] if low < high else []

    def _cost(self, first: float, both: float | None) -> float:
        shelf, day, max_stock = self._shelf, self._orders[0].arrival, self._season.item.rules.max_stock
        shelf.become(self._opening)
        for index, order in enumerate(self._orders):
            self._season.play(shelf, day, order.arrival)
            day, quantity = order.arrival, order.quantity
            if index == 0 or (index == 1 and both is not None):
                quantity = first if index == 0 or both is None else both - first
            shelf.order(self._likes[index], quantity)
            if max_stock < INFINITY and shelf.on_hand(day) - shelf.backlog > max_stock * (1 + 1e-12):
                return INFINITY
        self._season.play(shelf, day, self._end)
        left = shelf.closing_stock - shelf.backlog
        if self._left is None:
            self._left = left
        # The orders after the stretch were sized for the stock that it leaves.
        if abs(left - self._left) > 1e-9 * first:
            return INFINITY
        return self._penalties.of(shelf)
