"""Choose the settings of `OrderUpTo` by simulation: for the least cost, or to reach a fill rate."""

import math
from collections.abc import Callable
from typing import NamedTuple

from freshlot.numerics.floats import clamp
from freshlot.plans.penalties import Penalties, prices_shortage, unit_worth
from freshlot.plans.uncertain.cheapest import MOST_SAFETY, SettingsSearch, first_guess
from freshlot.plans.uncertain.policy import Policy, Settings
from freshlot.plans.uncertain.simulation import Score
from freshlot.plans.uncertain.trials import Trials

_ABANDONED = 20.0
"""A backlog left when sales end costs this many times a unit's worth, unless the item says otherwise."""
_FILL_PRECISION = 0.001
_FILL_MARGIN = 0.01
"""A rollout may give up about this much of the tuned policy's fill rate."""
_RUN_FOR_FILL_RATE = 3
_MOST_FILL_TRIALS = 14


class Tuned(NamedTuple):
    settings: Settings
    penalties: Penalties
    is_worth_stocking: bool = True
    aims_at_fill_rate: bool = False
    reachable_fill_rate: float | None = None


def own_penalties(trials: Trials, unmet: float = 0.0) -> Penalties:
    return Penalties(trials.item, unmet, _ABANDONED * unit_worth(trials.item))


def tune(trials: Trials) -> Tuned:
    item, settings, penalties = trials.item, first_guess(trials), own_penalties(trials)
    if not any(loss.mean_demand for loss in trials.long_run.losses):  # Its season is still far off.
        return Tuned(settings, penalties)
    if prices_shortage(item):
        search = SettingsSearch(trials, penalties, trials.long_run)
        settings = search.cheapest(settings)
        score = search.score(settings)
        pays = score.cost < trials.simulator.long_run(Policy(), penalties, trials.long_run).cost
        if item.fill_rate is None or (pays and score.fill_rate() >= item.fill_rate + _FILL_MARGIN):
            return Tuned(settings, penalties, is_worth_stocking=pays)
    assert item.fill_rate is not None
    settings, fill_rate = _cheapest_that_fills(trials, settings, item.fill_rate)
    reachable = fill_rate if fill_rate < item.fill_rate - 2 * _FILL_PRECISION else None
    return Tuned(settings, penalties, aims_at_fill_rate=True, reachable_fill_rate=reachable)


def _cheapest_that_fills(trials: Trials, start: Settings, target: float) -> tuple[Settings, float]:
    """Find the price of a missed sale at which the target is just worth meeting, and tune for that."""
    penalties = own_penalties(trials)
    score = SettingsSearch(trials, penalties, trials.long_run).score
    precise_score = SettingsSearch(trials, penalties, trials.longer_run(_RUN_FOR_FILL_RATE)).score
    if prices_shortage(trials.item) and precise_score(start).fill_rate() >= target:
        return start, precise_score(start).fill_rate()
    settings = _reaching(score, start, target, 5 * _FILL_PRECISION)
    less, more = (score(settings._replace(safety=settings.safety + step)) for step in (-0.3, 0.3))
    filled = less.unmet - more.unmet
    price = max((more.cost - less.cost) / filled, 0.0) if filled > 0 else unit_worth(trials.item)
    settings = SettingsSearch(trials, own_penalties(trials, price), trials.long_run).best_shape(settings)
    settings = _reaching(precise_score, settings, target, _FILL_PRECISION)
    if settings.cover and precise_score(settings).fill_rate() > target + 3 * _FILL_PRECISION:
        settings = _shortened(precise_score, settings, target)
    return settings, precise_score(settings).fill_rate()


def _shortened(score: Callable[[Settings], Score], start: Settings, target: float) -> Settings:
    """Where orders cannot come any later, they must be smaller for the fill rate to fall to the target."""
    too_short, enough = 0.0, start.cover
    for _ in range(_MOST_FILL_TRIALS // 2):
        cover = (too_short + enough) / 2
        excess = score(start._replace(cover=cover)).fill_rate() - target
        too_short, enough = (too_short, cover) if excess > -_FILL_PRECISION else (cover, enough)
        if abs(excess) < _FILL_PRECISION:
            break
    return start._replace(cover=enough)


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
        elif low >= MOST_SAFETY:
            return _reaching(score, start, fill_rate(low) - 2 * _FILL_PRECISION, precision)
        else:
            stride = max(min(abs(excess(safety)), 2.0) / 1.6, 2.5 * stride, 0.02)
            safety = min(safety - math.copysign(stride, excess(safety)), MOST_SAFETY)
    return start._replace(safety=high if high < math.inf else low)
