"""A policy that looks its order up."""

from typing import Final

from freshlot.plans.item import Lot
from freshlot.plans.shelf import Shelf
from freshlot.plans.uncertain.occasions import Occasion
from freshlot.plans.uncertain.policy import Policy

MOST_DAYS_LEFT: Final = 400

WEIGHTS: Final = [pow(48271, 7919 * (days + 1), 2**51 - 129) for days in range(MOST_DAYS_LEFT + 1)]
"""A stock's code is the sum of each lot's quantity times the weight for its days left on sale."""

BACKLOG_WEIGHT: Final = -1


class DayTable:
    """The best order in each state, on one day of the week."""

    def __init__(self, rows: dict[int, int], due_in: list[int], sizes: list[int], choices: bytes) -> None:
        self.rows = rows
        """By the code of last night's stock."""
        self.due_in = due_in
        """For each order that may be on the road, the days until it comes."""
        self.sizes = sizes
        self.place_of_size = {size: place for place, size in enumerate(sizes)}
        self.choices = choices
        """A place in `sizes`, by row and then by the size of each order on the road."""


class TablePolicy(Policy):
    def __init__(self, tables: list[DayTable | None], safe_days: int | None, otherwise: Policy) -> None:
        """Today's table comes first.

        With `safe_days`, the tables know no expiry dates, and hold only if each lot keeps that long.
        """
        self._tables, self._safe_days, self._otherwise = tables, safe_days, otherwise

    def falling_back_on(self, otherwise: Policy) -> "TablePolicy":
        return TablePolicy(self._tables, self._safe_days, otherwise)

    def quantity(self, shelf: Shelf, occasion: Occasion) -> float:
        quantity = self.look_up(shelf, occasion)
        return self._otherwise.quantity(shelf, occasion) if quantity is None else quantity

    def ever_orders(self) -> bool:
        return any(
            table is not None and table.choices.count(0) < len(table.choices) for table in self._tables
        )

    def look_up(self, shelf: Shelf, occasion: Occasion) -> float | None:
        """None for a state that the item's own orders could not have led to."""
        day, table = occasion.day, self._tables[occasion.day % len(self._tables)]
        if table is None or shelf.backlog != int(shelf.backlog):
            return None
        code, due = 0, [0] * len(table.due_in)
        for index in range(shelf.count):
            lot = shelf.lots[index]
            if lot.last_day < day:
                continue
            quantity, due_in = int(lot.quantity), lot.received - day
            if quantity != lot.quantity or not self._knows_dates_of(lot, occasion):
                return None
            if due_in < 0 or (due_in == 0 and 0 not in table.due_in):
                code += quantity * WEIGHTS[lot.last_day - day if self._safe_days is None else 0]
            elif due_in in table.due_in:
                due[table.due_in.index(due_in)] += quantity
            else:
                return None
        state = table.rows.get(code + BACKLOG_WEIGHT * int(shelf.backlog), -1)
        for quantity in due:
            place = table.place_of_size.get(quantity, -1)
            state = -1 if min(state, place) < 0 else state * len(table.sizes) + place
        return None if state < 0 else float(table.sizes[table.choices[state]])

    def _knows_dates_of(self, lot: Lot, occasion: Occasion) -> bool:
        nights_left, usual = (
            lot.last_day - max(lot.received, occasion.day),
            occasion.like.last_day - occasion.arrival,
        )
        if self._safe_days is not None:
            return nights_left + 1 >= min(self._safe_days, usual + 1 - self._safe_days)
        return nights_left == usual if lot.received >= occasion.day else nights_left < usual
