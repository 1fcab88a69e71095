"""What it takes to try policies and orders on one item."""

import math
from functools import cached_property

from freshlot.plans.item import WEEK, Item
from freshlot.plans.outlook import Outlook
from freshlot.plans.scales import Scales
from freshlot.plans.uncertain.distributions import DayKinds
from freshlot.plans.uncertain.newsvendor import Newsvendor
from freshlot.plans.uncertain.occasions import Occasions
from freshlot.plans.uncertain.policy import OrderUpTo, Settings
from freshlot.plans.uncertain.sampling import Sampler
from freshlot.plans.uncertain.simulation import Paths, Simulator, Window

LONG_RUN_DAYS = 800
"""The counted days on which a policy is tried, unless the item needs more."""

_MOST_EFFORT = 8.0
_FEWEST_CYCLES = 100
_FEWEST_PATHS = 3
_PASSING_PEAK = 1.5
_LONGEST_LINGERING = 60


class Trials:
    def __init__(self, item: Item, kinds: DayKinds | None = None) -> None:
        self._kinds = kinds or DayKinds(item)
        self.item, self.outlook = item, Outlook(item)
        self.scales = Scales(item, self.outlook)
        self.occasions = Occasions(item, self.outlook, Newsvendor(item, self.scales))
        self.sampler = Sampler(item, self.outlook, self._kinds)
        self.simulator = Simulator(item, self.occasions)
        needs = (1.0, self.scales.lumpiness, _FEWEST_CYCLES * self.scales.cycle / LONG_RUN_DAYS)
        self.effort = min(max(needs), _MOST_EFFORT)
        """Lumpy demand and long cycles need so many times more days to show their mean."""
        self.old_lots_linger = item.life.freshest_share > 0 and self.scales.longest_life <= _LONGEST_LINGERING
        """Customers pass them over until they expire."""

    def repeats(self, period: int, until: int = 0) -> bool:
        """Whether days with demand do, for as far ahead as bears on today's order, and up to that day."""
        scales = self.scales
        horizon = max(scales.first_arrival + 2 * scales.cycle + min(2 * scales.longest_life, 4 * WEEK), until)
        days = [(day.mean, day.variance, day.lead_time) for day in self.item.days[: max(horizon, WEEK)]]
        sells = self.outlook.demand_before(period) > 0
        return sells and self.item.last_sale_day > horizon and days[period:] == days[:-period]

    def from_a_fixed_weekday(self) -> "Trials":
        """The same trials whichever day of an ordinary week today is.

        Several settings may be about as good, but a mix of them from one day to the next is not.
        """
        if not self.repeats(WEEK):
            return self
        week = self.item.days[:WEEK]
        rotations = [week[first:] + week[:first] for first in range(WEEK)]
        days = max(
            rotations,
            key=lambda days: [(-1 if day.lead_time is None else day.lead_time, day.mean) for day in days],
        )
        return Trials(self.item.repeating(days), self._kinds)

    def policy(self, settings: Settings) -> OrderUpTo:
        return OrderUpTo(self.item, self.occasions, self.scales.rate, settings)

    @cached_property
    def long_run(self) -> Paths:
        return self.longer_run(1)

    def longer_run(self, times: float) -> Paths:
        """Days are counted once the shelf, which starts empty, has settled."""
        scales = self.scales
        settling = scales.cycle + 3 * math.sqrt(scales.lumpiness * (scales.first_arrival + scales.cycle))
        if self.old_lots_linger:
            settling = scales.longest_life
        start, stagger = scales.first_arrival + min(math.ceil(settling), scales.longest_life), 0
        length = WEEK * math.ceil(max(6 * scales.cycle, min(3 * start, start + 8 * WEEK), 6 * WEEK) / WEEK)
        if scales.cycle > 1:
            start, stagger = start + WEEK - 1, WEEK * math.ceil(scales.cycle / WEEK)
        if self.item.last_sale_day < start + length + stagger:
            start, length, stagger = 0, self.item.last_sale_day + 1, 0
        elif self._rate(scales.first_arrival, start + stagger) > _PASSING_PEAK * self._rate(
            start, start + length
        ):
            start = 0  # The days that matter would be over before the count began.
        paths = max(math.ceil(times * self.effort * LONG_RUN_DAYS / length), _FEWEST_PATHS)
        return self.sampler.long_run(Window(paths, start, start + length, stagger))

    def _rate(self, start: int, until: int) -> float:
        """Over whole weeks, so that a busy weekday is no peak."""
        days = WEEK * math.ceil((until - start) / WEEK)
        return (self.outlook.demand_before(start + days) - self.outlook.demand_before(start)) / days
