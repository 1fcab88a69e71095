"""The day: deliveries, sales, and the close. Planning and reporting all play their days here."""

from typing import Final

from freshlot.plans.item import Item, Lot

_DUST: Final = 1e-11
"""Less than this share of a day's demand is rounding, whether it is left over or missing."""


class Shelf:
    """The lots on hand and on order, the backlog, and totals over the days played so far."""

    def __init__(self, item: Item) -> None:
        self.item = item
        self.lots: list[Lot] = []
        """The first `count`, in the order in which they sell. The rest are spare, to be used again."""
        self.count = 0
        self.backlog = 0.0
        self.closing_stock = 0.0
        self.offered = 0.0
        """The stock that the last day's own demand found, less any backlog."""

        self.ordering = 0.0
        """What orders cost beyond `unit_cost` for each unit: the ordering cost, less discounts."""
        self.unmet = 0.0
        """Demand that was not met from stock on its own day."""
        self.lost = 0.0
        self.abandoned = 0.0
        """The backlog that was left when sales ended."""
        self.spoiled = 0.0
        self.expired = 0.0
        self.nights_held = 0.0
        self.nights_waited = 0.0
        self.written_off: list[float] | None = None
        """If given, what expires is also added up here by each lot's `source`."""

    def become(self, other: "Shelf") -> None:
        """Take on the other's state. A simulation does this very often, so it makes no new objects."""
        while len(self.lots) < other.count:
            self.lots.append(Lot(0.0, 0, 0, 0))
        for index in range(other.count):
            self.lots[index].become(other.lots[index])
        self.count, self.backlog, self.closing_stock = other.count, other.backlog, other.closing_stock
        self.ordering, self.unmet, self.lost = other.ordering, other.unmet, other.lost
        self.abandoned, self.spoiled, self.expired = other.abandoned, other.spoiled, other.expired
        self.nights_held, self.nights_waited = other.nights_held, other.nights_waited

    def copy(self) -> "Shelf":
        twin = Shelf(self.item)
        twin.become(self)
        return twin

    def clear_totals(self) -> None:
        self.ordering = self.unmet = self.lost = self.abandoned = 0.0
        self.spoiled = self.expired = self.nights_held = self.nights_waited = 0.0

    def add(self, like: Lot, quantity: float) -> None:
        """Put in a lot with the dates of `like`. It is on sale from the day on which it is received."""
        lots, place = self.lots, self.count
        if place == len(lots):
            lots.append(Lot(0.0, 0, 0, 0))
        lot = lots[place]
        lot.become(like)
        lot.quantity = quantity
        while place > 0 and lot.sells_before(lots[place - 1]):
            lots[place], lots[place - 1] = lots[place - 1], lot
            place -= 1
        self.count += 1

    def order(self, like: Lot, quantity: float) -> None:
        costs, rules = self.item.costs, self.item.rules
        self.add(like, quantity)
        self.ordering += costs.ordering_cost
        if rules.price_breaks:
            self.ordering -= rules.discount(quantity, costs.unit_cost)

    def on_hand(self, day: int) -> float:
        """What is on sale on that morning, once its deliveries are in."""
        total = 0.0
        for index in range(self.count):
            lot = self.lots[index]
            if lot.received <= day <= lot.last_day:
                total += lot.quantity
        return total

    def play(self, day: int, demand: float, freshest: float) -> None:
        """One day. `freshest` is the part of `demand` that picks the latest expiry."""
        wanted = self.backlog + demand
        sold_freshest = self._sell_freshest(day, freshest) if freshest > 0 else 0.0
        self.offered = sold_freshest - self.backlog
        missing = self._sell_oldest_and_close(day, wanted - sold_freshest, _DUST * (self.backlog + demand))
        if missing > 0 or self.backlog > 0:
            self._turn_away(day, demand, missing)

    def _sell_freshest(self, day: int, wanted: float) -> float:
        sold = 0.0
        for index in range(self.count - 1, -1, -1):
            lot = self.lots[index]
            if lot.received <= day <= lot.last_day:
                if lot.quantity >= wanted - sold:
                    lot.quantity -= wanted - sold
                    return wanted
                sold += lot.quantity
                lot.quantity = 0.0
        return sold

    def _sell_oldest_and_close(self, day: int, wanted: float, dust: float) -> float:
        """Each lot sells what it can, and the rest of it expires or ages. Returns what is still wanted."""
        life, lots, kept, stock = self.item.life, self.lots, 0, 0.0
        for index in range(self.count):
            lot = lots[index]
            if lot.received <= day:
                left = lot.quantity
                if day <= lot.last_day:
                    self.offered += left
                    left, wanted = max(left - wanted, 0.0), max(wanted - left, 0.0)
                if left <= dust:
                    continue
                if day >= lot.last_day:
                    self._write_off(lot, left)
                    continue
                lot.quantity = left * life.nightly_survival(day - lot.received) if life.decays else left
                self.spoiled += left - lot.quantity
                stock += lot.quantity
            if kept < index:
                lots[index], lots[kept] = lots[kept], lot
            kept += 1
        self.count, self.closing_stock = kept, stock
        self.nights_held += stock
        return wanted if wanted > dust else 0.0

    def _write_off(self, lot: Lot, quantity: float) -> None:
        self.expired += quantity
        if self.written_off is not None and lot.source >= 0:
            self.written_off[lot.source] += quantity

    def _turn_away(self, day: int, demand: float, missing: float) -> None:
        """The backlog is served first, so the day's own demand bears the shortage before it does."""
        unmet = min(missing, demand)
        lost = unmet * (1 - self.item.costs.backlog_fraction)
        self.unmet += unmet
        self.lost += lost
        self.backlog = missing - lost
        if day >= self.item.last_sale_day:
            self.abandoned += self.backlog
            self.backlog = 0.0
        self.nights_waited += self.backlog


def opening_shelf(item: Item) -> Shelf:
    """Today's shelf. Lots that will fare alike are played as one, whose `source` is the first of them."""
    shelf = Shelf(item)
    shelf.backlog = item.backlog
    merged: dict[int, Lot] = {}
    for lot, source in zip(item.lots, first_alike(item), strict=True):
        if source not in merged:
            merged[source] = Lot(0.0, lot.received, lot.expiry, min(lot.last_day, item.last_sale_day))
            merged[source].source = source
        merged[source].quantity += lot.quantity
    for _, _, source in sorted([(lot.expiry, lot.received, lot.source) for lot in merged.values()]):
        shelf.add(merged[source], merged[source].quantity)
    return shelf


def first_alike(item: Item) -> list[int]:
    """For each of the item's lots, the first one with the same dates."""
    firsts: dict[tuple[int, int, int], int] = {}
    return [
        firsts.setdefault((lot.received, lot.expiry, lot.last_day), index)
        for index, lot in enumerate(item.lots)
    ]
