"""Where each line is sampled first.

A basin is a dip of the objective. `minimise` finds the bottom of each one that the scan comes near, so a
line with one basin needs one point, and one on which demand varies in time needs many.
"""

import math
from typing import Final

from freshlot.cycle.item import Item
from freshlot.cycle.search.node import Node
from freshlot.cycle.search.scales import typical_rate
from freshlot.numerics.floats import INFINITY, clamp
from freshlot.numerics.minimum import PROBE
from freshlot.numerics.ordered import count_at_most


def _ladder(log_steps: list[float]) -> list[float]:
    """1, and exp(±step) for each step."""
    return [1.0, *[math.exp(step) for step in log_steps], *[math.exp(-step) for step in log_steps]]


# Multiples of a typical time.
_NEAR: Final = _ladder([0.45])
_FAR: Final = [math.exp(step) for step in (-1.5, -0.45, 0.0, 0.45, 1.1, 2.1, 4.0, 9.0)]
_DENSE: Final = _ladder([*[0.2 * step for step in range(1, 14)], 3.0, 3.5, 4.2, 5.0, 6.5, 9.0, 14.0])
_AROUND_CHANGE: Final = _ladder([0.3, 0.6, 0.9, 1.2, 1.5, 1.8, 2.1, 2.4, 3.5])
_PAST_EARLY_DECAY: Final = [math.exp(step) for step in (0.8, 1.4, 1.75, 2.5, 3.0)]
"""What is made after a spell of quick decay escapes it, so production can have a second basin out here."""
_PAST_FRESH_PERIOD: Final = [1.0, 1.04, 1.15]

# Shares of the cycle for which stock lasts.
_FEW_SHARES: Final = [0.0, 0.15, 0.45, 0.7, 0.9, 1.0]
_MANY_SHARES: Final = [0.0, 1e-6, 1e-3, 0.01, 0.05, *[0.1 + 0.075 * step for step in range(12)], 0.98, 1.0]

# Shares of the time for which a full store lasts.
_STORE_SHARES: Final = [0.0, 0.45, 0.9]

# Multiples of 1/δ, the wait at which customers start to leave.
_IMPATIENT_WAITS: Final = [0.3, 1.0, 2.5, 6.0]

# Multiples of the textbook price.
_PRICE_STEPS: Final = [0.75, 1.0, 1.08, 1.35, 2.2]

# How many of a table's steps are scanned: the nearest to the typical time.
_MOST_KINKS: Final = 1024
_MOST_NESTED_KINKS: Final = 64
_MOST_LIFETIME_KINKS: Final = 8


class Scans:
    def __init__(self, item: Item, *, thorough: bool) -> None:
        """A `thorough` scan assumes nothing about the shape of the objective."""
        self.item, self._is_thorough = item, thorough
        time_value, is_purchase = item.time_value, item.rules.production_rate is None
        self._demand_varies = item.pattern.time_scale < INFINITY
        self.is_plain_purchase = is_purchase and not item.response.per_unit_ordered

        has_net_inflation = min(time_value.rate, time_value.rate_between_cycles) < 0
        is_steady = item.pattern.is_steady and not item.response.per_unit_ordered
        self._backlog_is_convex = is_steady and not (has_net_inflation or thorough)
        """Whether, at any one price, each further unit of backlog costs more than the last."""
        self._is_convex = self._backlog_is_convex and is_purchase
        """Whether each further unit of stock does too."""
        self.has_one_basin = self._is_convex and not item.price_is_free

        # Under production, a free price is held up by capacity, of which the formula knows nothing.
        is_plain_backlog = self._backlog_is_convex and not (item.loses_sales or time_value.matters())
        self.has_textbook_backlog = is_plain_backlog and (is_purchase or not item.price_is_free)
        """Whether the backlog grows in a straight line, and its cost is all that a longer wait adds."""

        demand_is_set = not (item.price_is_free or item.loses_sales or item.response.per_unit_ordered)
        self.stock_only_saves_waiting = demand_is_set and not (
            is_purchase or time_value.matters() or thorough
        )
        """Whether, in a known production cycle, a later stock-out only saves on the closing backlog."""

    def cycle_lengths(self, node: Node) -> list[float]:
        """For a cycle with no shortage."""
        lengths = self._times(node.typical_cycle, node.shortest, node.longest, _MOST_KINKS)
        if not self.has_one_basin:
            lengths += _nearest_to_parent(node) + ([node.shortest] if node.shortest > node.vanishing else [])
        return lengths

    def wait_can_mislead(self, node: Node) -> bool:
        """Whether a search of the wait, within one of the stock-out time, can pass a basin by."""
        item, pattern = self.item, self.item.pattern
        order_can_fall = not pattern.is_steady and (item.loses_sales or pattern.has_singular_start)
        return len(pattern.kinks) > 1 or (order_can_fall and node.limits_size())

    def lengths_with_shortages(self, node: Node, likeliest: float) -> list[float]:
        """Each step in demand, the middle between each two, and some around the `likeliest` length."""
        steps = self._demand_steps(node.typical_cycle)
        ends = [node.shortest, *[step for step in steps if node.shortest < step < node.longest]]
        ends.append(min(node.longest, 3 * max(ends[-1], node.typical_cycle)))
        middles = [(ends[index - 1] + ends[index]) / 2 for index in range(1, len(ends))]
        return ends + middles + [likeliest * step for step in _NEAR]

    def stockout_times(self, node: Node, latest: float) -> list[float]:
        stocked_share = self.stocked_share(node)
        typical = min(node.typical_cycle * math.sqrt(stocked_share), node.longest * stocked_share, latest)
        cycle_is_known = node.longest < 3 * node.shortest
        if cycle_is_known:
            times = self._stockouts_in_known_cycle(node, latest, typical, stocked_share)
        else:
            times = self._times(typical, 0.0, latest, _MOST_NESTED_KINKS)
            for kink in self._demand_steps(typical):
                times.append(stocked_share * kink)  # For a cycle that ends on it.
        if not self.has_one_basin:
            times += _nearest_to_parent(node)
        if node.room < INFINITY:
            # A small store may leave only stock-outs far earlier than the typical one.
            rate = typical_rate(self.item)
            store_lasts = min(node.room / rate, typical) if rate > 0 else typical
            times += [share * store_lasts for share in _STORE_SHARES]
        cycle_is_held = cycle_is_known or node.shortest > node.vanishing
        if node.limits_size() and (cycle_is_held or not self.has_one_basin):
            # An order that is held fixed may be met all through the fresh period, and not after it.
            times += _nearest(self.item.lifetime.kinks, typical, _MOST_LIFETIME_KINKS)
        return times

    def waits(self, node: Node, stockout_time: float, typical_wait: float) -> list[float]:
        """For the time from the stock-out to the end of the cycle."""
        impatient = self._impatient_waits()
        if self._backlog_is_convex:
            return [min(typical_wait, impatient[0]), *impatient] if impatient else [typical_wait]
        waits = [0.0, typical_wait / 3, typical_wait, *impatient]
        lengths = self._times(node.typical_cycle, node.shortest, node.longest, _MOST_NESTED_KINKS)
        waits += [length - stockout_time for length in lengths if length > stockout_time]
        return waits

    def prices(self, guess: float, lowest: float, highest: float) -> list[float]:
        guess = clamp(guess, lowest, highest)
        if self.is_plain_purchase and not self._is_thorough:
            return [guess]
        return [lowest, highest, *[guess * step for step in _PRICE_STEPS]]

    def stocked_share(self, node: Node) -> float:
        """The share of the cycle with stock, by the textbook's formula for a full backlog."""
        item, unit_cost, length = self.item, node.terms.unit_cost, node.typical_cycle
        shortages = item.shortages
        if shortages is None:
            return 1.0
        spoiling = min(item.lifetime.cumulative_hazard(length), 1.0) / length
        holding = item.costs.holding(unit_cost) + spoiling * (unit_cost + item.costs.deterioration_cost)
        holding += max(item.time_value.rate, 0.0) * unit_cost
        losing = max(shortages.lost_sale_cost - unit_cost, 0.0) * shortages.patience.leaving(length) / length
        waiting = shortages.shortage_cost + losing
        return clamp(waiting / (waiting + holding), 0.02, 0.98) if 0 < waiting + holding < INFINITY else 0.5

    def _stockouts_in_known_cycle(
        self, node: Node, latest: float, typical: float, stocked_share: float
    ) -> list[float]:
        """The objective's slope is then demand times a margin.

        The margin is the cost of stocking one more sale less that of missing it, whatever the demand.
        """
        item, kinks = self.item, self.item.pattern.kinks
        margin_only_rises = not (item.loses_sales or item.price_is_free or item.time_value.rate < 0)
        is_rough = not self.is_plain_purchase or (node.limits_size() and self._demand_varies)
        if margin_only_rises and not is_rough:
            textbook_time = min(node.longest * stocked_share, latest)
            # A table can have steps with no demand, on which the objective is flat and shows no way down.
            return [textbook_time, 0.0, *kinks] if len(kinks) > 1 else [textbook_time]
        shares = _MANY_SHARES if is_rough and self._demand_varies else _FEW_SHARES
        times = [share * latest for share in shares]
        times += [node.longest - wait for wait in self._impatient_waits() if wait < node.longest]
        return times + self._demand_steps(typical)

    def _demand_steps(self, typical: float) -> list[float]:
        """Those that a search with lines inside it has time for."""
        return _nearest(self.item.pattern.kinks, typical, _MOST_NESTED_KINKS)

    def _impatient_waits(self) -> list[float]:
        shortages = self.item.shortages
        decay = 0.0 if shortages is None else shortages.patience.decay
        return [multiple / decay for multiple in _IMPATIENT_WAITS] if decay else []

    def _times(self, typical: float, low: float, high: float, most_kinks: int) -> list[float]:
        if self.has_one_basin:
            return [typical]
        item = self.item
        if self._is_convex:
            return [typical * step for step in _NEAR]
        times = [typical * step for step in (_DENSE if self._demand_varies else _FAR)]
        if item.rules.production_rate is not None and not self._demand_varies:
            times += [typical * step for step in _PAST_EARLY_DECAY]
        times += [item.lifetime.fresh_period * step for step in _PAST_FRESH_PERIOD]
        if self._demand_varies:
            times += [item.pattern.time_scale * step for step in _AROUND_CHANGE]
            for kink in _nearest(item.pattern.kinks, typical, most_kinks):
                times += [kink * (1 - PROBE), kink, kink * (1 + PROBE)]
        # Under steady demand the cost of ordering only grows toward the short end.
        ends = [high] if item.pattern.is_steady and not self._is_thorough else [low, high]
        return [*ends, *[time for time in times if low < time < high]]


def _nearest_to_parent(node: Node) -> list[float]:
    """The stock-out time of the parent's candidate, stretched as its cycle or need must be in this node."""
    if node.parent is None:
        return []
    ledger = node.parent.ledger
    length, need = ledger.cycle_length, ledger.flows.need()
    by_need = clamp(need, node.least_need, node.most_need) / need if 0 < need < INFINITY else 1.0
    stretch = by_need * clamp(length, node.shortest, node.longest) / length
    # Decay makes the need grow faster than the time, so half the stretch is tried too.
    return [stretch * ledger.stockout_time, math.sqrt(stretch) * ledger.stockout_time]


def _nearest(kinks: list[float], time: float, most: int) -> list[float]:
    if len(kinks) <= most:
        return kinks
    first = max(min(count_at_most(kinks, time) - most // 2, len(kinks) - most), 0)
    return kinks[first : first + most]
