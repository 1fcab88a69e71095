"""A policy that looks its order up."""

from typing import Final

from freshlot.plans.shelf import Shelf
from freshlot.plans.uncertain.policy import Occasion, Policy

MOST_DAYS_LEFT: Final = 400

WEIGHTS: Final = [pow(48271, 7919 * (days + 1), 2**51 - 129) for days in range(MOST_DAYS_LEFT + 1)]
"""A stock's code is the sum of each lot's quantity times the weight for its days left on sale."""

BACKLOG_WEIGHT: Final = -1


class DayTable:
    """The best order in each state, on one day of the week."""

    def __init__(
        self,
        rows: dict[int, int],
        due_in: list[int],
        sizes_due: list[list[int]],
        sizes: list[int],
        choices: bytes,
    ) -> None:
        self.rows = rows
        """By the code of last night's stock."""
        self.due_in, self.sizes_due = due_in, sizes_due
        """For each order on the road: the days until it comes, and the sizes that it may have."""
        self.sizes = sizes
        self.choices = choices
        """An index into `sizes`, by row and then by the size of each order on the road."""


class TablePolicy(Policy):
    def __init__(self, tables: list[DayTable | None], expires: bool, otherwise: Policy) -> None:
        """Today's table comes first. Where lots never get to expire, their dates are left out."""
        self._tables, self._expires, self._otherwise = tables, expires, otherwise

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
        if table is None or shelf.backlog % 1:
            return None
        code, due = BACKLOG_WEIGHT * int(shelf.backlog), [0] * len(table.due_in)
        for index in range(shelf.count):
            lot = shelf.lots[index]
            if lot.last_day < day:
                continue
            is_usual = (
                not self._expires or lot.last_day - lot.received == occasion.like.last_day - occasion.arrival
            )
            if lot.quantity % 1 or (
                self._expires and lot.last_day - day > MOST_DAYS_LEFT + max(lot.received - day, 0)
            ):
                return None
            if lot.received < day or (lot.received == day and 0 not in table.due_in):
                code += int(lot.quantity) * WEIGHTS[lot.last_day - day if self._expires else 0]
            elif is_usual and lot.received - day in table.due_in:
                due[table.due_in.index(lot.received - day)] += int(lot.quantity)
            else:
                return None
        state = table.rows.get(code)
        for sizes, quantity in zip(table.sizes_due, due):  # noqa: B905  (`strict` is slow when compiled)
            state = (
                None if state is None or quantity not in sizes else state * len(sizes) + sizes.index(quantity)
            )
        return None if state is None else float(table.sizes[table.choices[state]])
