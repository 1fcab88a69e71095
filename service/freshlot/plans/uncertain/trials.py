"""What it takes to try policies and orders on one item."""

import math
from functools import cached_property

from freshlot.plans.item import WEEK, Item
from freshlot.plans.outlook import Outlook
from freshlot.plans.scales import Scales
from freshlot.plans.uncertain.occasions import Occasions
from freshlot.plans.uncertain.policy import OrderUpTo, Settings
from freshlot.plans.uncertain.sampling import Sampler
from freshlot.plans.uncertain.simulation import Paths, Simulator, Window

LONG_RUN_DAYS = 800
"""The counted days on which a policy is tried, unless the item needs more."""

_MOST_EFFORT = 8.0
_FEWEST_CYCLES = 100
_FEWEST_PATHS = 4
_LONGEST_LINGERING = 60


class Trials:
    def __init__(self, item: Item) -> None:
        self.item, self.outlook = item, Outlook(item)
        self.scales, self.occasions = Scales(item, self.outlook), Occasions(item, self.outlook)
        self.sampler, self.simulator = Sampler(item, self.outlook), Simulator(item, self.occasions)
        needs = (1.0, self.scales.lumpiness, _FEWEST_CYCLES * self.scales.cycle / LONG_RUN_DAYS)
        self.effort = min(max(needs), _MOST_EFFORT)
        """Lumpy demand and long cycles need so many times more days to show their mean."""
        self.old_lots_linger = item.life.freshest_share > 0 and self.scales.longest_life <= _LONGEST_LINGERING
        """Customers pass them over until they expire."""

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
        start = scales.first_arrival + min(math.ceil(settling), scales.longest_life)
        length = WEEK * math.ceil(max(6 * scales.cycle, 3 * start, 6 * WEEK) / WEEK)
        stagger = 0 if scales.cycle == 1 else WEEK * math.ceil(scales.cycle / WEEK)
        if self.item.last_sale_day < start + length + stagger:
            start, length, stagger = 0, self.item.last_sale_day + 1, 0
        paths = max(math.ceil(times * self.effort * LONG_RUN_DAYS / length), _FEWEST_PATHS)
        return self.sampler.long_run(Window(paths, start, start + length, stagger))
