"""A forward search over deliveries, as in Wagner and Whitin's method but with the lots held as its state.

A label is one way of reaching a delivery at which an order is due. Each of the best labels there is
extended by every order size worth trying, and played on until the next order is due.
"""

from typing import Final

from freshlot.numerics.floats import INFINITY, is_close
from freshlot.plans.known.deliveries import Season
from freshlot.plans.known.sizing import Sizing
from freshlot.plans.penalties import Penalties
from freshlot.plans.plan import Order
from freshlot.plans.scales import Scales
from freshlot.plans.shelf import Shelf

_MOST_LABELS: Final = 64
_FEWEST_LABELS: Final = 3
_DAYS_PLAYED_FOR_A_DELIVERY: Final = 20_000
_SAME: Final = 1e-10


class Label:
    def __init__(self, shelf: Shelf, cost: float, earlier: "Label | None", order: Order | None) -> None:
        self.shelf, self.cost = shelf, cost
        self.rank = cost
        """The cost, corrected where its stock is worth more or less than `unit_cost`."""
        self.earlier, self.order = earlier, order
        """The label that this one extends, and the order placed there."""

    def orders(self) -> list[Order]:
        orders = []
        label: Label | None = self
        while label is not None:
            if label.order is not None:
                orders.append(label.order)
            label = label.earlier
        orders.reverse()
        return orders


class LabelSearch:
    def __init__(self, season: Season, scales: Scales, penalties: Penalties) -> None:
        self._season, self._penalties, self._sizing = season, penalties, Sizing(season, scales)
        item = season.item
        self._trial, self._ahead = Shelf(item), Shelf(item)
        self._most_labels = max(
            min(_DAYS_PLAYED_FOR_A_DELIVERY // scales.cycle**2, _MOST_LABELS), _FEWEST_LABELS
        )
        self._scarce_unit = max(penalties.unmet + penalties.lost, penalties.waiting, 0.0)
        self._discount = scales.discount
        """Stock is worth what it would cost to buy later, and a price break lowers that."""
        largest_lot = max([item.rules.smallest, *[start for start, _ in item.rules.price_breaks]])
        unit = penalties.waste + penalties.holding * min(2 * scales.cycle, scales.longest_life)
        self._margin = 1.5 * (item.costs.ordering_cost + largest_lot * unit)
        """A label's stock can save it an order and the waste of one lot, and hardly more."""
        self.labels_at: list[list[Label]] = [[] for _ in range(len(season.deliveries) + 1)]
        """By delivery, the best first. The last list holds the labels that reached the season's end."""

    def run(self, shelf: Shelf) -> None:
        """`shelf` is on the morning of the season's first delivery."""
        self._trial.become(shelf)
        self._play_until_due(0, None, None)
        for index, delivery in enumerate(self._season.deliveries):
            labels = self.labels_at[index]
            for label in labels:
                if label.rank > labels[0].rank + self._margin_at(index):
                    break
                # In a very long cycle, a label that has put its order off does not try again every day.
                waits = label.order is None and label.earlier is not None and not self._sizing.tries(delivery)
                for quantity in [0.0] if waits else [0.0, *self._sizing.sizes(label.shelf, index)]:
                    self._trial.become(label.shelf)
                    if quantity:
                        self._trial.order(delivery.like, quantity)
                    self._season.play(self._trial, delivery.arrival, delivery.until)
                    order = Order(delivery.order_day, delivery.arrival, quantity) if quantity else None
                    self._play_until_due(index + 1, label, order)
            del labels[1:]  # Only the best is of use again, and memory must not grow with the labels.

    def _play_until_due(self, index: int, earlier: Label | None, order: Order | None) -> None:
        """An order before the stock needs it would only be older, and held for longer."""
        deliveries = self._season.deliveries
        while index < len(deliveries) and not deliveries[index].may_have_to_build:
            self._ahead.become(self._trial)
            self._season.play(self._ahead, deliveries[index].arrival, deliveries[index].until)
            if self._ahead.unmet > self._trial.unmet or self._ahead.backlog > 0 or self._ahead.abandoned > 0:
                break
            self._trial, self._ahead = self._ahead, self._trial
            index += 1
        self._admit(index, earlier, order)

    def _admit(self, index: int, earlier: Label | None, order: Order | None) -> None:
        shelf, labels = self._trial, self.labels_at[index]
        cost = self._penalties.of(shelf)
        rank = cost + self._discount * (shelf.closing_stock - shelf.backlog)
        rank -= self._scarce_unit * min(shelf.closing_stock, self._scarce_stock(index))
        if labels and rank > labels[0].rank + self._margin_at(index):
            return
        if len(labels) >= self._most_labels and rank >= labels[-1].rank:
            return
        for place, other in enumerate(labels):
            if _holds_the_same(shelf, other.shelf):
                if other.cost <= cost:
                    return
                del labels[place]
                break
        label = Label(shelf.copy(), cost, earlier, order)
        label.rank, place = rank, len(labels)
        while place > 0 and labels[place - 1].rank > rank:
            place -= 1
        labels.insert(place, label)
        del labels[self._most_labels :]

    def _scarce_stock(self, index: int) -> float:
        return (
            self._season.deliveries[index - 1].to_build if 0 < index < len(self._season.deliveries) else 0.0
        )

    def _margin_at(self, index: int) -> float:
        is_building = (
            0 < index < len(self._season.deliveries) and self._season.deliveries[index - 1].may_have_to_build
        )
        return INFINITY if is_building else self._margin


def _holds_the_same(shelf: Shelf, other: Shelf) -> bool:
    if shelf.count != other.count or not is_close(shelf.closing_stock, other.closing_stock, _SAME):
        return False
    for index in range(shelf.count):
        lot, twin = shelf.lots[index], other.lots[index]
        is_alike = lot.expiry == twin.expiry and (lot.received == twin.received or not shelf.item.life.decays)
        if not (is_alike and is_close(lot.quantity, twin.quantity, _SAME)):
            return False
    return is_close(shelf.backlog, other.backlog, _SAME)
