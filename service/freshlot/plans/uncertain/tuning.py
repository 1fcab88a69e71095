"""Choose the settings of `OrderUpTo` by simulation: for the least cost, or to reach a fill rate."""

import math
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from freshlot.plans.item import WEEK, Item
from freshlot.plans.penalties import Penalties, prices_shortage, unit_worth
from freshlot.plans.scales import Scales, carrying_cost
from freshlot.plans.uncertain.policy import Calendar, OrderUpTo, Policy
from freshlot.plans.uncertain.simulation import STRATA, Score, Simulator, Window

DAYS_FOR_COST = 1500
"""Simulated days for each trial of a setting."""
DAYS_FOR_FILL_RATE = 5000

_MOST_SAFETY = 8.0
_ABANDONED = 20.0
"""A backlog left when sales end costs this many times a unit's worth, unless the item says otherwise."""
_FILL_PRECISION = 0.001


class Settings(NamedTuple):
    safety: float
    trust: float
    batch: float
    floor: float


class Tuned(NamedTuple):
    policy: OrderUpTo
    penalties: Penalties
    is_worth_stocking: bool
    aims_at_fill_rate: bool
    reachable_fill_rate: float | None = None


class Tuner:
    def __init__(self, item: Item, calendar: Calendar, scales: Scales, simulator: Simulator) -> None:
        self._item, self._calendar, self._scales, self._simulator = item, calendar, scales, simulator
        self._penalties = self._penalising(0.0)
        self.window = self._window_of(DAYS_FOR_COST)

    def tuned(self) -> Tuned:
        target, settings = self._item.fill_rate, self._first_guess()
        if prices_shortage(self._item):
            settings, cost = self._cheapest(settings, self._penalties)
            is_worth_stocking = cost < self._simulator.long_run(Policy(), self._penalties, self.window).cost
            if target is None or (is_worth_stocking and self._fill_rate(settings) >= target + 0.01):
                return Tuned(
                    self._policy(settings), self._penalties, is_worth_stocking, aims_at_fill_rate=False
                )
        assert target is not None
        return self._for_fill_rate(settings, target)

    def _for_fill_rate(self, cheapest: Settings, target: float) -> Tuned:
        """Find the price of a missed sale at which the target is just worth meeting, and tune for that."""
        settings = cheapest
        if not (prices_shortage(self._item) and self._fill_rate(cheapest) >= target):
            settings, _ = self._reaching(cheapest, target, self.window, 4 * _FILL_PRECISION)
            settings, _ = self._cheapest(settings, self._penalising(self._price_of_filling(settings)))
            window = self._window_of(DAYS_FOR_FILL_RATE)
            settings, fill_rate = self._reaching(settings, target, window, _FILL_PRECISION)
            if fill_rate < target - _FILL_PRECISION:
                return Tuned(
                    self._policy(settings), self._penalties, True, True, reachable_fill_rate=fill_rate
                )
        return Tuned(self._policy(settings), self._penalties, is_worth_stocking=True, aims_at_fill_rate=True)

    def _cheapest(self, start: Settings, penalties: Penalties) -> tuple[Settings, float]:
        """Nelder and Mead's method, from each smallest order that may pay."""
        item, scales = self._item, self._scales

        def cost(settings: Settings) -> float:
            return self._simulator.long_run(self._policy(settings), penalties, self.window).cost

        floors = [
            0.0,
            *(quantity for quantity, _ in item.rules.price_breaks if quantity <= item.rules.largest),
        ]
        if len(floors) > 1:
            start = min((start._replace(floor=floor) for floor in floors[:1] + floors[-8:]), key=cost)
        spread = max(scales.deviation * math.sqrt(scales.first_arrival + 1), 1e-9)
        typical_stock = max(start.safety, 0.5) * spread + start.batch / 2
        batch_unit = max(start.batch / 2, scales.rate / 2, 1e-9)
        steps = [0.5, -0.25, 1.0] if item.costs.ordering_cost or item.rules.price_breaks else [0.5, -0.25]

        def settings_at(point: list[float]) -> Settings:
            trust = min(max(start.trust + point[1], 0.0), 1.1)
            batch = max(start.batch + point[2] * batch_unit, 0.0) if len(point) > 2 else 0.0
            # Less trust alone would also raise every order. This keeps the two apart.
            safety = start.safety + point[0] + (trust - start.trust) * typical_stock / spread
            return Settings(min(safety, _MOST_SAFETY), trust, batch, start.floor)

        best = optimize.minimize(
            lambda point: cost(settings_at(point.tolist())),
            np.zeros(len(steps)),
            method="Nelder-Mead",
            options={
                "initial_simplex": np.vstack([np.zeros(len(steps)), np.diag(steps)]),
                "maxfev": 12 * len(steps),
                "xatol": 0.04,
                "fatol": math.inf,
            },
        )
        return settings_at(best.x.tolist()), float(best.fun)

    def _reaching(
        self, start: Settings, target: float, window: Window, precision: float
    ) -> tuple[Settings, float]:
        """The least safety that reaches the target, or else the most that can be reached. And its fill rate."""

        def fill_at(safety: float) -> float:
            return self._score(start._replace(safety=safety), window).fill_rate()

        safety, step = start.safety, 0.25
        low = high = (safety, fill_at(safety))
        while high[1] < target:
            if high[0] > 4 * _MOST_SAFETY or (step > 4 and high[1] - low[1] < _FILL_PRECISION / 10):
                return self._reaching(start, high[1] - _FILL_PRECISION, window, precision)
            low, high, step = high, (high[0] + step, fill_at(high[0] + step)), 2.5 * step
        while low[1] >= target and step < 1e9:
            high, low, step = low, (low[0] - step, fill_at(low[0] - step)), 2.5 * step
        for _ in range(8):
            if high[1] - target <= precision or high[0] - low[0] < 0.01 or high[1] <= low[1]:
                break
            share = min(max((target + precision / 2 - low[1]) / (high[1] - low[1]), 0.15), 0.85)
            safety = low[0] + share * (high[0] - low[0])
            middle = (safety, fill_at(safety))
            low, high = (low, middle) if middle[1] >= target - precision / 2 else (middle, high)
        return start._replace(safety=high[0]), high[1]

    def _price_of_filling(self, settings: Settings) -> float:
        """What each further unit met from stock costs, near these settings."""
        less, more = (
            self._score(settings._replace(safety=settings.safety + step), self.window) for step in (-0.3, 0.3)
        )
        filled = less.unmet - more.unmet
        return max((more.cost - less.cost) / filled, 0.0) if filled > 0 else unit_worth(self._item)

    def _first_guess(self) -> Settings:
        """The newsvendor's safety, and the economic order quantity's batch."""
        item, scales, costs = self._item, self._scales, self._item.costs
        too_few = max(costs.lost_sale - costs.unit_cost, 0.0) * (1 - costs.backlog_fraction)
        too_few += costs.shortage_cost * costs.backlog_fraction * scales.longest_gap
        expires = min(scales.cycle / scales.longest_life, 1.0) ** (3 - 2 * item.life.freshest_share)
        too_many = carrying_cost(item, scales.cycle) + expires * (costs.unit_cost + costs.deterioration_cost)
        share = too_few / (too_few + too_many) if too_few else 0.8
        trust = 1 - 0.7 * item.life.freshest_share * min(5 * scales.cycle / scales.longest_life, 1.0)
        batch = scales.rate * max(scales.economic_cycle - (1 + scales.longest_gap) / 2, 0.0)
        return Settings(float(special.ndtri(min(max(share, 0.2), 0.998))) * trust, trust, batch, 0.0)

    def _window_of(self, days: int) -> Window:
        """Lumpy demand needs more days to show its mean."""
        item, scales = self._item, self._scales
        lumpiness = (scales.deviation / scales.rate) ** 2 if scales.rate else 0.0
        days = int(days * min(max(lumpiness, 1.0), 8.0))
        lingering = scales.cycle + 3 * math.sqrt(lumpiness * (scales.first_arrival + scales.cycle))
        if item.life.freshest_share and scales.longest_life <= 60:
            lingering = scales.longest_life  # Old lots are passed over until they expire.
        start = scales.first_arrival + min(math.ceil(lingering), scales.longest_life)
        length = WEEK * math.ceil(max(4 * scales.cycle, 2 * start, 28) / WEEK)
        stagger = WEEK * math.ceil(1.5 * scales.cycle / WEEK)
        if item.last_sale_day < start + length + stagger:
            start, length, stagger = 0, item.last_sale_day + 1, 0
        return Window(paths_for(days / length, 4), start, start + length, stagger)

    def _penalising(self, unmet: float) -> Penalties:
        return Penalties(self._item, unmet, _ABANDONED * unit_worth(self._item))

    def _policy(self, settings: Settings) -> OrderUpTo:
        return OrderUpTo(self._item, self._calendar, self._scales, *settings)

    def _score(self, settings: Settings, window: Window) -> Score:
        return self._simulator.long_run(self._policy(settings), self._penalties, window)

    def _fill_rate(self, settings: Settings) -> float:
        return self._score(settings, self._window_of(DAYS_FOR_FILL_RATE)).fill_rate()


def paths_for(wanted: float, fewest: int) -> int:
    """The nearest power of two, as only those spread evenly."""
    return int(min(max(2 ** round(math.log2(max(wanted, 1.0))), fewest), STRATA))
