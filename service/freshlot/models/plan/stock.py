"""The lots on hand and the orders on the road. Untidy records warn and go on."""

import math
from typing import NamedTuple

from freshlot.models.plan.dates import Dates
from freshlot.models.plan.life import Keeping
from freshlot.models.plan.notes import Warnings, refuse
from freshlot.models.plan.schedule import Schedule
from freshlot.plans.item import NEVER, Lot
from freshlot_schemas.plan import OpenOrder, Plan, StockLot

MOST_DAYS_OVERDUE = 7
MOST_DAYS_AHEAD = 731
"""For the arrival of an open order."""

_WARNINGS = {
    "negative_quantity": "This is below 0, and was taken as 0. Correct the record.",
    "on_hand_differs": "This is not the sum of the lots, and only the lots were used. Make them agree.",
    "stock_age_unknown": "There is no date, so the stock was taken as half-way through its shelf life, or as "
    "fresh if it has none. Give lots with an expiry_date or a received_date.",
    "lot_expired": "This is past its last day on sale, and is written off today. Take it off the shelf.",
    "received_after_today": "This is after today, and the lot was taken as on hand and fresh. If it has yet "
    "to arrive, move it to open_orders.",
    "expiry_beyond_shelf_life": "This is later than shelf_life allows, and was used as given. Check both.",
    "no_shelf_life": "There is an expiry date but no shelf_life, so new deliveries were taken never to "
    "expire. Give shelf_life.",
    "open_order_overdue": "This is past, so the order was taken to come with the next delivery. Update it, "
    "or remove the order if it has arrived.",
    "open_order_ignored": f"This is over {MOST_DAYS_OVERDUE} days ago, so the order was left out. Give a new "
    "date if it is still to come.",
    "arrival_date_assumed": "None was given, so it was worked out from order_date and lead_time. Add it.",
    "already_ordered": "An order was placed today, so order_today is 0. Leave it out to plan today again.",
}


class Source(NamedTuple):
    """Where the request has a lot."""

    field: str
    is_on_hand: bool
    name: str | None = None


class Stock:
    def __init__(
        self, request: Plan, dates: Dates, schedule: Schedule, keeping: Keeping, warnings: Warnings
    ) -> None:
        self._dates, self._schedule, self._keeping, self._warnings = dates, schedule, keeping, warnings
        self.lots: list[Lot] = []
        self.sources: list[Source] = []
        self.has_ordered_today = False

        for index, row in enumerate(request.lots or ()):
            self._add_lot(f"lots.{index}", row)
        if request.on_hand:
            if not self.lots:
                self._add_lot("on_hand", StockLot(quantity=request.on_hand))
            elif not math.isclose(request.on_hand, sum(lot.quantity for lot in self.lots), rel_tol=1e-6):
                self._warn("on_hand_differs", "on_hand")
        for index, order in enumerate(request.open_orders or ()):
            self._add_open_order(f"open_orders.{index}", order)

    def _add_lot(self, field: str, row: StockLot) -> None:
        if not self._has_goods(field, row.quantity):
            return
        keeping, shelf_life = self._keeping, self._keeping.shelf_life
        received = self._dates.day(row.received_date, f"{field}.received_date")
        expiry = self._expiry(field, row.expiry_date, received, "received_date")
        if received is None:
            if expiry is not None and shelf_life:
                received = expiry - shelf_life + 1
            else:
                received = -((shelf_life or 0) // 2)
                if expiry is None and (keeping.life.decays or keeping.life.days_on_sale < NEVER):
                    self._warn("stock_age_unknown", field)
        elif received > 0:
            self._warn("received_after_today", f"{field}.received_date")
        if expiry is None:
            expiry = keeping.expiry_from(received)
        elif shelf_life and expiry > shelf_life:  # Some count the shelf life from the day after arrival.
            self._warn("expiry_beyond_shelf_life", f"{field}.expiry_date")
        lot = keeping.lot(row.quantity, min(received, 0), expiry)
        if lot.last_day < 0:
            self._warn("lot_expired", field)
        self._add(lot, Source(field, True, row.lot))

    def _add_open_order(self, field: str, row: OpenOrder) -> None:
        if not self._has_goods(field, row.quantity):
            return
        placed = self._dates.day(row.order_date, f"{field}.order_date")
        arrival = self._due_day(field, row, placed)
        expiry = self._expiry(field, row.expiry_date, arrival, "arrival_date")
        if arrival < -MOST_DAYS_OVERDUE:
            self._warn("open_order_ignored", f"{field}.arrival_date")
            return
        if arrival < 0:
            self._warn("open_order_overdue", f"{field}.arrival_date")
            arrival = self._schedule.next_delivery(0)
        if placed == 0:
            self.has_ordered_today = True
            self._warn("already_ordered", field)
        if expiry is None:
            expiry = self._keeping.expiry_from(arrival)
        self._add(self._keeping.lot(row.quantity, arrival, expiry), Source(field, False))

    def _due_day(self, field: str, row: OpenOrder, placed: int | None) -> int:
        field += ".arrival_date"
        arrival = self._dates.day(row.arrival_date, field)
        if arrival is None:
            if placed is None:
                refuse(field, "An open order needs the day on which it is due. Add it, or its order_date.")
            self._warn("arrival_date_assumed", field)
            arrival = self._schedule.arrival(placed)
        if placed is not None and arrival < placed:
            refuse(field, f"This is before its order_date ({self._dates.text(placed)}). Correct one of them.")
        if arrival > MOST_DAYS_AHEAD:
            refuse(field, "This is over two years from today. Correct it, or leave the order out.")
        return arrival

    def _expiry(self, field: str, text: str | None, start: int | None, start_field: str) -> int | None:
        field += ".expiry_date"
        expiry = self._dates.day(text, field)
        if expiry is None:
            return None
        if start is not None and expiry < start:
            refuse(
                field, f"This is before its {start_field} ({self._dates.text(start)}). Correct one of them."
            )
        if not self._keeping.shelf_life:
            self._warn("no_shelf_life", field)
        return expiry

    def _has_goods(self, field: str, quantity: float) -> bool:
        if quantity < 0:
            self._warn("negative_quantity", field if field == "on_hand" else f"{field}.quantity")
        return quantity > 0

    def _add(self, lot: Lot, source: Source) -> None:
        lot.source = len(self.lots)
        self.lots.append(lot)
        self.sources.append(source)

    def _warn(self, code: str, field: str) -> None:
        self._warnings.add(code, field, _WARNINGS[code])
