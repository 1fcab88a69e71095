"""Choose the settings of `OrderUpTo` by simulation: for the least cost, or to reach a fill rate."""

import math
from collections.abc import Callable
from functools import cache
from statistics import NormalDist
from typing import NamedTuple

from freshlot.numerics.floats import clamp
from freshlot.plans.item import Distribution
from freshlot.plans.penalties import Penalties, prices_shortage, unit_worth
from freshlot.plans.scales import carrying_cost
from freshlot.plans.uncertain.descent import descend
from freshlot.plans.uncertain.policy import OrderUpTo, Policy, Settings
from freshlot.plans.uncertain.simulation import Paths, Score
from freshlot.plans.uncertain.trials import Trials

_MOST_SAFETY = 30.0
_MOST_BREAKS_TRIED = 8
_ABANDONED = 20.0
"""A backlog left when sales end costs this many times a unit's worth, unless the item says otherwise."""
_FILL_PRECISION = 0.001
_FILL_MARGIN = 0.01
"""A rollout may give up about this much of the tuned policy's fill rate."""
_RUN_FOR_FILL_RATE = 3
_MOST_FILL_TRIALS = 14


class Tuned(NamedTuple):
    policy: OrderUpTo
    penalties: Penalties
    is_worth_stocking: bool = True
    aims_at_fill_rate: bool = False
    reachable_fill_rate: float | None = None


def own_penalties(trials: Trials, unmet: float = 0.0) -> Penalties:
    return Penalties(trials.item, unmet, _ABANDONED * unit_worth(trials.item))


def first_guess(trials: Trials) -> Settings:
    """The newsvendor's safety, and the economic order quantity's batch."""
    item, scales, costs = trials.item, trials.scales, trials.item.costs
    too_few = max(costs.lost_sale - costs.unit_cost, 0.0) * (1 - costs.backlog_fraction)
    too_few += costs.shortage_cost * costs.backlog_fraction * (1 + scales.longest_gap) / 2
    life_used = min(scales.cycle / scales.longest_life, 1.0)
    expires = life_used ** (3 - 2 * item.life.freshest_share**0.5)
    too_many = carrying_cost(item, scales.cycle) + expires * (costs.unit_cost + costs.deterioration_cost)
    share = too_few / (too_few + too_many) if too_few else 0.8
    trust = 1 - 0.7 * item.life.freshest_share * min(3 * life_used, 1.0)
    batch = scales.rate * max(scales.economic_cycle - (1 + scales.longest_gap) / 2, 0.0)
    return Settings(NormalDist().inv_cdf(clamp(share, 0.2, 0.998)) * trust, trust, batch, 0.0)


def tune(trials: Trials) -> Tuned:
    item, settings, penalties = trials.item, first_guess(trials), own_penalties(trials)
    if prices_shortage(item):
        settings, score = _cheapest(trials, settings, penalties)
        pays = score.cost < trials.simulator.long_run(Policy(), penalties, trials.long_run).cost
        if item.fill_rate is None or (pays and score.fill_rate() >= item.fill_rate + _FILL_MARGIN):
            return Tuned(trials.policy(settings), penalties, is_worth_stocking=pays)
    assert item.fill_rate is not None
    settings, fill_rate = _cheapest_that_fills(trials, settings, item.fill_rate)
    reachable = fill_rate if fill_rate < item.fill_rate - 2 * _FILL_PRECISION else None
    return Tuned(trials.policy(settings), penalties, aims_at_fill_rate=True, reachable_fill_rate=reachable)


def _scorer(trials: Trials, penalties: Penalties, paths: Paths) -> Callable[[Settings], Score]:
    return cache(lambda settings: trials.simulator.long_run(trials.policy(settings), penalties, paths))


def _cheapest(trials: Trials, start: Settings, penalties: Penalties) -> tuple[Settings, Score]:
    """With the score of the best settings that were tried, which are close to these."""
    search = _CoordinateSearch(trials, penalties)
    settings = search.best_safety(start)
    reshaped = search.best_shape(settings)
    return settings if reshaped == settings else search.best_safety(reshaped), search.best_score


class _CoordinateSearch:
    """One setting at a time."""

    def __init__(self, trials: Trials, penalties: Penalties) -> None:
        self._item, self._scales = trials.item, trials.scales
        self._score = _scorer(trials, penalties, trials.long_run)
        self._deviation = _typical_deviation(trials)
        self.best_score = Score()
        self.best_score.cost = math.inf

    def best_safety(self, start: Settings) -> Settings:
        # A step must be large enough to change an order of whole units.
        unit = 0.0 if self._item.distribution is Distribution.GAMMA else 1.0
        step = max(0.35, unit / self._deviation)
        return self._along(
            lambda safety: start._replace(safety=safety), start.safety, step, -math.inf, _MOST_SAFETY
        )

    def best_shape(self, settings: Settings) -> Settings:
        """The other settings, each only where it can matter."""
        item, scales = self._item, self._scales
        breaks = [quantity for quantity, _ in item.rules.price_breaks if quantity <= item.rules.largest]
        if breaks:
            floors = [0.0, *breaks[-_MOST_BREAKS_TRIED:]]
            settings = min((settings._replace(floor=floor) for floor in floors), key=self._cost)
        if item.costs.ordering_cost or (breaks and item.rules.incremental):
            settings = self._best_batch(settings)
        is_short_lived = scales.longest_life <= 4 * scales.cycle
        if is_short_lived or item.life.freshest_share or settings.safety < 1:
            settings = self._best_trust(settings)
        return settings

    def _best_batch(self, start: Settings) -> Settings:
        step = max(0.3 * start.batch, 0.5 * self._scales.rate, 0.7 * (self._item.rules.pack or 0.0))
        return self._along(lambda batch: start._replace(batch=batch), start.batch, step, 0.0, math.inf)

    def _best_trust(self, start: Settings) -> Settings:
        """Less trust alone would also raise every order, so the safety falls with it."""
        stock_in_deviations = max(start.safety, 0.5) / max(start.trust, 0.5)

        def with_trust(trust: float) -> Settings:
            return start._replace(
                trust=trust, safety=start.safety + (trust - start.trust) * stock_in_deviations
            )

        return self._along(with_trust, start.trust, 0.2, 0.0, max(start.trust, 1.0))

    def _along(
        self, settings_at: Callable[[float], Settings], start: float, step: float, low: float, high: float
    ) -> Settings:
        best = descend(lambda x: self._cost(settings_at(x)), start, step, lambda x: clamp(x, low, high))
        return settings_at(best)

    def _cost(self, settings: Settings) -> float:
        score = self._score(settings)
        if score.cost < self.best_score.cost:
            self.best_score = score
        return score.cost


def _typical_deviation(trials: Trials) -> float:
    """Of the demand that an order must cover."""
    scales = trials.scales
    return max(scales.deviation * math.sqrt(scales.first_arrival + 1), 1e-9)


def _cheapest_that_fills(trials: Trials, start: Settings, target: float) -> tuple[Settings, float]:
    """Find the price of a missed sale at which the target is just worth meeting, and tune for that."""
    penalties = own_penalties(trials)
    score = _scorer(trials, penalties, trials.long_run)
    precise_score = _scorer(trials, penalties, trials.longer_run(_RUN_FOR_FILL_RATE))
    if prices_shortage(trials.item) and precise_score(start).fill_rate() >= target:
        return start, precise_score(start).fill_rate()
    settings = _reaching(score, start, target, 5 * _FILL_PRECISION)
    less, more = (score(settings._replace(safety=settings.safety + step)) for step in (-0.3, 0.3))
    filled = less.unmet - more.unmet
    price = max((more.cost - less.cost) / filled, 0.0) if filled > 0 else unit_worth(trials.item)
    settings = _CoordinateSearch(trials, own_penalties(trials, price)).best_shape(settings)
    settings = _reaching(precise_score, settings, target, _FILL_PRECISION)
    return settings, precise_score(settings).fill_rate()


def _reaching(
    score: Callable[[Settings], Score], start: Settings, target: float, precision: float
) -> Settings:
    """With the least safety that reaches the target, or else the most that can be reached."""

    def excess(safety: float) -> float:
        """Unmet demand falls about exponentially with the safety, so this is nearly a straight line."""
        return math.log((1 - target + _FILL_PRECISION / 10) / (1 - fill_rate(safety) + _FILL_PRECISION / 10))

    def fill_rate(safety: float) -> float:
        return score(start._replace(safety=safety)).fill_rate()

    precision = min(precision, (1 - target) / 10)
    safety, low, high, stride = start.safety, -math.inf, math.inf, 0.0
    for _ in range(_MOST_FILL_TRIALS):
        if abs(fill_rate(safety) - target) <= precision:
            return start._replace(safety=safety)
        low, high = (safety, high) if excess(safety) < 0 else (low, safety)
        if high - low < 0.02:  # Whole packs make the fill rate jump past the target.
            break
        if high - low < math.inf:
            safety = low + (high - low) * clamp(excess(low) / (excess(low) - excess(high)), 0.15, 0.85)
        elif low >= _MOST_SAFETY:
            return _reaching(score, start, fill_rate(low) - 2 * _FILL_PRECISION, precision)
        else:
            stride = max(min(abs(excess(safety)), 2.0) / 1.6, 2.5 * stride, 0.02)
            safety = min(safety - math.copysign(stride, excess(safety)), _MOST_SAFETY)
    return start._replace(safety=high if high < math.inf else low)
