"""The setting of a simple rule that would have done best: a coarse grid, and then steps around its best."""

from collections.abc import Callable, Iterable
from functools import cache
from itertools import product
from typing import TypeAlias

from freshlot.numerics.floats import rounded
from freshlot.plans.backtest.replay import OrderingRule, Past, replay
from freshlot.plans.backtest.simple_rules import SimpleRules

Setting: TypeAlias = tuple[float, ...]

_GRID_FINDS = 3
"""Cost is jagged in a setting, so the search goes on from more than one point of the grid."""
_STEPS = (0.12, 0.06, 0.03, 0.015, 0.005)
"""As shares of the setting."""
_REORDER_SHARES = (1.0, 0.8, 0.6, 0.4, 0.2)
_LONG_COVER = 120
"""Days beyond the lead time, which goods that keep may be worth buying at once."""


def best_days_of_cover(past: Past, rules: SimpleRules) -> float:
    halves = [count / 2 for count in range(30)]
    grid = [(days,) for days in (*halves, *_ladder(0.5, _longest_cover(past), 1.02))]
    return _best(past, rules.days_of_cover, grid, lambda setting: (round(setting[0], 2),))[0]


def best_min_max(past: Past, rules: SimpleRules, point: float | None, level: float | None) -> Setting:
    """The reorder point and the level to order up to. One that is given stays."""
    mean = sum(past.demand) / len(past.demand)
    is_counted = all(demand.is_integer() for demand in past.demand)

    def allowed(setting: Setting) -> Setting:
        low, high = (float(round(figure)) if is_counted else rounded(figure, 3) for figure in setting)
        high = max(high, point or 0.0) if level is None else level
        return min(low, high) if point is None else point, high

    highest = max(mean * _longest_cover(past), 2 * max(past.demand), 2 * (point or 0.0))
    levels = [0.0, *_ladder(mean / 2, highest, 1.15)]
    if level is None:
        grid = [(share * high, high) for high in levels for share in _REORDER_SHARES]
    else:
        grid = [(tenths / 10 * level, level) for tenths in range(11)]
    return _best(past, rules.min_max, grid, allowed)


def _best(
    past: Past,
    rule_at: Callable[..., OrderingRule],
    grid: Iterable[Setting],
    allowed: Callable[[Setting], Setting],
) -> Setting:
    """`allowed` rounds a setting to one that a buyer could enter."""

    @cache
    def rank(setting: Setting) -> tuple[float, float]:
        shortfall, cost = replay(past, rule_at(*setting))[0].rank(past.item.fill_rate or 0.0)
        return shortfall, round(cost, 6)

    def improved(setting: Setting) -> Setting:
        for step in _STEPS:
            start = None
            while setting != start:
                start = setting
                around = product(*[(figure * (1 - step), figure, figure * (1 + step)) for figure in start])
                setting = min([start, *map(allowed, around)], key=rank)
        return setting

    return min(map(improved, sorted(dict.fromkeys(map(allowed, grid)), key=rank)[:_GRID_FINDS]), key=rank)


def _longest_cover(past: Past) -> float:
    lead_time = max(day.lead_time or 0 for day in past.item.days)
    return 2 * (lead_time + 7) + min(past.item.life.days_on_sale, _LONG_COVER)


def _ladder(lowest: float, highest: float, ratio: float) -> list[float]:
    rungs = [lowest]
    while 0 < rungs[-1] < highest:
        rungs.append(rungs[-1] * ratio)
    return rungs
