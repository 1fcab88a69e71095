"""How long a delivery keeps, and how long it stays on sale."""

import math

from freshlot.errors import FreshlotError
from freshlot.lifetimes.laws import NoDecay
from freshlot.models.general_item import law_of
from freshlot.models.plan.notes import Warnings, refuse
from freshlot.models.plan.time_units import lifetime_in_days, whole_days
from freshlot.plans.item import NEVER, Life, Lot
from freshlot_schemas.plan import MAX_SHELF_DAYS, Plan


class Keeping:
    def __init__(self, request: Plan, warnings: Warnings) -> None:
        self.shelf_life = whole_days(request, "shelf_life", MAX_SHELF_DAYS, warnings) or None
        if request.shelf_life and not self.shelf_life:
            refuse("shelf_life", "This is less than a day. For goods that sell on one day only, send 1 day.")
        self._days_off_sale = whole_days(request, "min_remaining_life", MAX_SHELF_DAYS, warnings)
        if self.shelf_life and self._days_off_sale >= self.shelf_life:
            detail = (
                f"With a shelf_life of {self.shelf_life} days and a min_remaining_life of "
                f"{self._days_off_sale}, a delivery is never on sale. Lower min_remaining_life."
            )
            raise FreshlotError.blaming("infeasible", detail, "min_remaining_life", "shelf_life")

        lifetime = lifetime_in_days(request)
        law = law_of(lifetime) if lifetime else NoDecay()
        self._days_by_law = NEVER
        if law.last_usable_time <= MAX_SHELF_DAYS:
            self._days_by_law = max(math.ceil(law.last_usable_time - 1e-9), 1)
        days_on_sale = self.lot(0.0, 0, self.expiry_from(0)).last_day + 1
        self.life = Life(
            self.shelf_life, days_on_sale if days_on_sale < NEVER else None, law, request.freshest_first_share
        )

    def expiry_from(self, received: int) -> int:
        return received + self.shelf_life - 1 if self.shelf_life else NEVER

    def lot(self, quantity: float, received: int, expiry: int) -> Lot:
        by_expiry = expiry - self._days_off_sale if expiry < NEVER else NEVER
        by_law = received + self._days_by_law - 1 if self._days_by_law < NEVER else NEVER
        return Lot(quantity, received, expiry, min(by_expiry, by_law))
