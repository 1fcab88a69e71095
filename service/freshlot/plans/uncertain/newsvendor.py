"""How much safety stock one delivery should bring, judged by that delivery alone."""

import math
from typing import Final

from freshlot.numerics.floats import INFINITY
from freshlot.plans.item import Item
from freshlot.plans.scales import Scales, carrying_cost

_LEAST_SAFETY: Final = -1.0
_MOST_SAFETY: Final = 3.0
_HALVINGS: Final = 8


class Newsvendor:
    """The last unit saves a shortage if demand reaches it, and otherwise is kept and may expire."""

    def __init__(self, item: Item, scales: Scales) -> None:
        self._item, self._cycle, costs = item, scales.cycle, item.costs
        self._waste = costs.unit_cost + costs.deterioration_cost
        self._lost = max(costs.lost_sale - costs.unit_cost, 0.0) * (1 - costs.backlog_fraction)
        self._waiting = costs.shortage_cost * costs.backlog_fraction
        if item.fill_rate is not None:  # Only a start: tuning finds the level that meets it.
            self._lost = max(self._lost, 0.1 * (self._waste or 1.0) / max(1 - item.fill_rate, 1e-3))

    def safety(self, days: int, deviation: float, later_demand: float, later_deviation: float) -> float:
        """In deviations of the demand up to the next delivery, which comes so many days after this one."""
        life = self._item.life
        shortage = self._lost + self._waiting * (1 + days) / 2
        keeping = carrying_cost(self._item, min(max(days, self._cycle), life.days_on_sale - 1))
        # Those who pick the freshest leave a surplus alone until they find nothing newer.
        later_demand *= 1 - 0.8 * life.freshest_share
        whole_deviation = math.sqrt(deviation**2 + later_deviation**2)
        low, high = _LEAST_SAFETY, _MOST_SAFETY
        for _ in range(_HALVINGS):
            safety, expires = (low + high) / 2, 0.0
            if later_demand < INFINITY and whole_deviation > 0:
                expires = _normal_below((safety * deviation - later_demand) / whole_deviation)
            is_left = _normal_below(safety)
            if shortage * (1 - is_left) > keeping * is_left + self._waste * expires:
                low = safety
            else:
                high = safety
        return (low + high) / 2


def _normal_below(score: float) -> float:
    return math.erfc(-score / math.sqrt(2.0)) / 2
