"""The settings of `OrderUpTo` that cost the least in the long run, searched one at a time."""

import math
from collections.abc import Callable

from freshlot.numerics.floats import clamp
from freshlot.plans.item import Distribution
from freshlot.plans.penalties import Penalties
from freshlot.plans.uncertain.descent import descend
from freshlot.plans.uncertain.policy import Settings
from freshlot.plans.uncertain.simulation import Paths, Score
from freshlot.plans.uncertain.trials import Trials

MOST_SAFETY = 30.0

_MOST_BREAKS_TRIED = 8
_MOST_ROUNDS = 3
_WORTH_ANOTHER_ROUND = 0.04
"""The share of the cost that a round must have saved."""
_OFTEN_SHORT = 0.97


def first_guess(trials: Trials) -> Settings:
    """The newsvendor's safety, and the economic order cycle as far as its goods are likely to sell."""
    scales, cover = trials.scales, 0.0
    life = scales.longest_life
    if trials.item.costs.ordering_cost:
        saleable = life - 1.2 * math.sqrt(scales.lumpiness * (life + scales.first_arrival))
        cover = max(min(scales.economic_cycle, saleable), 1.0)
    distrust = 0.4 * trials.item.life.freshest_share * min(3 * scales.cycle / life, 1.0)
    return Settings(safety=0.0, trust=1 - distrust, cover=cover, floor=0.0)


class SettingsSearch:
    def __init__(self, trials: Trials, penalties: Penalties, paths: Paths) -> None:
        self._trials, self._item, self._scales = trials, trials.item, trials.scales
        self._penalties, self._paths = penalties, paths
        self._scores: dict[Settings, Score] = {}
        self._surpluses: dict[Settings, float] = {}

    def score(self, settings: Settings) -> Score:
        if settings not in self._scores:
            policy = self._trials.policy(settings)
            self._scores[settings] = self._trials.simulator.long_run(policy, self._penalties, self._paths)
            self._surpluses[settings] = policy.mean_surplus()
        return self._scores[settings]

    def cheapest(self, start: Settings) -> Settings:
        settings = self._best_safety(start)
        for _ in range(_MOST_ROUNDS):
            before, reshaped = self._cost(settings), self.best_shape(settings)
            if reshaped == settings:
                break
            settings = self._best_safety(reshaped)
            if before - self._cost(settings) < _WORTH_ANOTHER_ROUND * abs(before):
                break
        return settings

    def best_shape(self, settings: Settings) -> Settings:
        """The settings other than the safety, each only where it can matter."""
        item, share = self._item, self._item.life.freshest_share
        breaks = [quantity for quantity, _ in item.rules.price_breaks if quantity <= item.rules.largest]
        if breaks:
            floors = [0.0, *breaks[-_MOST_BREAKS_TRIED:]]
            settings = min((settings._replace(floor=floor) for floor in floors), key=self._cost)
        # Where most pick the freshest, rarer deliveries give the older lots their turn.
        if item.costs.ordering_cost or (breaks and item.rules.incremental) or share > 0.5:
            settings = self._best_cover(settings)
        is_short_lived = self._scales.longest_life <= 4 * self._scales.cycle
        if is_short_lived or share or self.score(settings).fill_rate() < _OFTEN_SHORT:
            settings = self._best_trust(settings)
        return settings

    def _best_safety(self, start: Settings) -> Settings:
        step = 0.35
        if self._item.distribution is not Distribution.GAMMA:  # It must be enough to change a whole unit.
            step = max(step, 1 / self._typical_deviation())
        return self._along(
            lambda safety: start._replace(safety=safety), start.safety, step, -math.inf, MOST_SAFETY
        )

    def _best_cover(self, start: Settings) -> Settings:
        scales = self._scales
        # A shorter cover is already within the shortfall, and a search from there would find no slope.
        in_effect = 1 + max(start.safety, 0.0) * self._typical_deviation() / (scales.rate or math.inf)
        cover = max(start.cover, in_effect)
        step = max(0.2 * cover, 0.7, 0.7 * (self._item.rules.pack or 0.0) / (scales.rate or math.inf))
        best = self._along(lambda days: start._replace(cover=days), cover, step, 0.0, scales.longest_life)
        return min(start, best, key=self._cost)

    def _best_trust(self, start: Settings) -> Settings:
        """A change of trust alone would also move the mean order, so the safety moves to make up for it."""
        self.score(start)
        surplus = self._surpluses[start]

        def with_trust(trust: float) -> Settings:
            return start._replace(trust=trust, safety=start.safety + (trust - start.trust) * surplus)

        # Where customers pick the freshest, a new delivery also keeps old stock from selling.
        return self._along(with_trust, start.trust, 0.25, 0.0, 1 + self._item.life.freshest_share)

    def _along(
        self, settings_at: Callable[[float], Settings], start: float, step: float, low: float, high: float
    ) -> Settings:
        best = descend(lambda x: self._cost(settings_at(x)), start, step, lambda x: clamp(x, low, high))
        return settings_at(best)

    def _cost(self, settings: Settings) -> float:
        return self.score(settings).cost

    def _typical_deviation(self) -> float:
        """Of the demand that an order must cover."""
        return max(self._scales.deviation * math.sqrt(self._scales.first_arrival + 1), 1e-9)
