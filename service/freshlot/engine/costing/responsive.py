"""An order that arrives at once, for demand that responds to the price or to the order's size.

Demand is factor·pattern + shift, and every flow is linear in both. So for a given cycle each flow is
`base + level·lever`, where the level is −price under a slope and the pattern's factor under an
elasticity. Limits become bounds on the level, and the best price follows with no further integral.
"""

from typing import NamedTuple

import numpy as np

from freshlot.engine.arrays import Floats, Ints
from freshlot.engine.costing.cycle import Flows, as_flows
from freshlot.engine.costing.purchase import Proposal, Purchase, Settled
from freshlot.engine.costing.supply import Boxes
from freshlot.engine.numerics.line import search_lines

FEEDBACK_MARGIN = 1e-7
"""How near order-size demand may come to feeding itself without bound."""

_PRICE_SCAN = np.linspace(0, 1, 17)


class _Linear(NamedTuple):
    """Flows as `base + level·lever`, and the part β·Q of demand in the same two terms."""

    base: Floats
    lever: Floats
    boost: Floats
    boost_lever: Floats
    feedback: Floats
    """How much more is needed for each unit ordered. At 1, orders feed themselves."""


class ResponsivePurchase(Purchase):
    def _settle(self, boxes: Boxes, proposal: Proposal, flows: Flows) -> Settled:
        problem, at, items = self.problem, proposal.box, proposal.item
        lowest_pattern = problem.lowest_rate(items, proposal.cycle)
        pattern = np.array(flows)
        unit = self._unit_flows(proposal, pattern, lowest_pattern)
        slope, elastic = problem.price_slope[items], problem.price_elasticity[items] > 0
        linear = self._with_order_size(
            boxes, at, pattern * ~elastic, np.where(elastic, pattern, unit * slope), unit
        )
        lowest_rate = lowest_pattern * ~elastic + linear.boost
        rate_lever = np.where(elastic, lowest_pattern, slope) + linear.boost_lever

        limits, below_zero, price = [], None, boxes.lowest_price[at]
        top = bottom = self._level(items, price)
        if self._demand_can_end:
            usual_rate = np.abs(flows.demand) / proposal.cycle * np.where(elastic, top, 1.0)
            limits.append(-(lowest_rate + top * rate_lever) / usual_rate)
            # Demand has not ended where it is negative only because the order is still too small.
            lift = (
                problem.per_unit_ordered[items] * boxes.least_quantity[at]
                - linear.boost
                - top * linear.boost_lever
            )
            below_zero = limits[-1] - np.maximum(lift, 0.0) / usual_rate
        if self.free_price:
            last_sale = np.where(rate_lever > 0, -lowest_rate / rate_lever, -np.inf)
            bottom = np.minimum(np.maximum(self._level(items, boxes.highest_price[at]), last_sale), top)
        if self.limits_size:
            bottom, top = self._narrow(boxes, at, linear, bottom, top, below_zero, limits)
        level = top
        if self.free_price:
            level = self._best_level(boxes, proposal, linear.base, linear.lever, bottom, top)
            price = self._price(items, level)
        if self._feeds_back:
            feedback = np.where(boxes.surplus[at], 0.0, linear.feedback)
            limits.append(feedback - (1 - FEEDBACK_MARGIN))
            # Past that point, revenue says nothing about the way there.
            price = np.where((feedback > 1) & (price > 0), np.nan, price)

        factor = np.where(elastic, level, 1.0)
        shift = slope * level + linear.boost + linear.boost_lever * level
        # As a sum of two parts that cannot be negative, demand near zero cannot turn a huge flow into a gain.
        settled = np.maximum(factor * lowest_pattern + shift, 0.0) * unit
        varies = ~problem.steady[items]
        if varies.any():
            settled += np.where(varies, factor * np.maximum(pattern - lowest_pattern * unit, 0.0), 0.0)
        return Settled(Flows(*settled), price, factor, shift, limits)

    def _with_order_size(self, boxes: Boxes, at: Ints, base: Floats, lever: Floats, unit: Floats) -> _Linear:
        if not self._feeds_back:
            none = np.zeros(len(at))
            return _Linear(base, lever, none, none, none)
        beta, fixed = self.problem.per_unit_ordered[boxes.item[at]], boxes.surplus[at]
        feedback = beta * Flows(*unit).need
        gain = beta / np.maximum(1 - feedback, FEEDBACK_MARGIN / 2)
        boost = np.where(fixed, beta * boxes.least_quantity[at], gain * Flows(*base).need)
        boost_lever = np.where(fixed, 0.0, gain * Flows(*lever).need)
        return _Linear(base + boost * unit, lever + boost_lever * unit, boost, boost_lever, feedback)

    def _unit_flows(self, proposal: Proposal, pattern: Floats, lowest_rate: Floats) -> Floats:
        """The flows of a demand of one a time unit, wherever something shifts demand."""
        problem, items = self.problem, proposal.item
        steady = problem.steady[items]
        unit = pattern * np.where(steady, 1 / lowest_rate, 0.0)
        at = (~steady & (problem.price_slope[items] + problem.per_unit_ordered[items] > 0)).nonzero()[0]
        if len(at):
            cycles = items[at], proposal.stockout[at], proposal.cycle[at]
            unit[:, at] = as_flows(
                self.cycles.stock_phase(*cycles, unit=True), self._shortage_phase(*cycles, unit=True)
            )
        return unit

    def _level(self, items: Ints, price: Floats) -> Floats:
        if not self._elastic:
            return -price
        return np.where(
            self.problem.price_elasticity[items] > 0, self.problem.price_factor(items, price), -price
        )

    def _price(self, items: Ints, level: Floats) -> Floats:
        if not self._elastic:
            return -level
        elasticity = self.problem.price_elasticity[items]
        by_elasticity = self.problem.reference_price[items] * np.exp(-np.log(level) / elasticity)
        return np.where(elasticity > 0, by_elasticity, -level)

    def _narrow(
        self,
        boxes: Boxes,
        at: Ints,
        linear: _Linear,
        bottom: Floats,
        top: Floats,
        below_zero: Floats | None,
        limits: list[Floats],
    ) -> tuple[Floats, Floats]:
        """Confine the level to the order's and the store's limits, each judged at its kindest level."""
        base, lever = Flows(*linear.base), Flows(*linear.lever)
        need, need_lever = base.need, lever.need
        # The need that a surplus itself creates cannot justify that surplus.
        drawn = linear.feedback * boxes.most_surplus[at]
        # At the price that ends demand the two terms cancel, however large decay has made them.
        smallest = need + bottom * need_lever
        smallest = np.where(smallest < 1e-14 * np.abs(need), 0.0, smallest)
        limits += self._quantity_limits(boxes, at, smallest, need - drawn + top * need_lever, below_zero)
        least, most = boxes.least_quantity[at] - boxes.most_surplus[at], boxes.most_quantity[at]
        low = np.minimum(
            np.fmax(bottom, np.where(least > 0, (least + drawn - need) / need_lever, -np.inf)), top
        )
        high = np.maximum(np.fmin(top, (most - need) / need_lever), low)
        if self._limits_stock:
            room, full_order = boxes.max_stock[at], boxes.surplus[at] | boxes.topped_up[at]
            stock, backlog = base.stock + low * lever.stock, base.backlog + high * lever.backlog
            limits.append(self._stock_limit(boxes, at, stock, backlog))
            filling = np.where(full_order | (lever.stock <= 0), np.inf, (room - base.stock) / lever.stock)
            clearing = np.where(
                full_order & (lever.backlog > 0), (most - room - base.backlog) / lever.backlog, -np.inf
            )
            low, high = np.minimum(np.fmax(low, clearing), high), np.maximum(np.fmin(high, filling), low)
        return low, high

    def _best_level(
        self, boxes: Boxes, proposal: Proposal, base: Floats, lever: Floats, bottom: Floats, top: Floats
    ) -> Floats:
        problem, at, items = self.problem, proposal.box, proposal.item
        more, fixed, charge = Flows(*lever), boxes.surplus[at], boxes.break_charge[at]
        unit_cost = boxes.unit_cost[at] + np.where(fixed, charge / boxes.least_quantity[at], 0.0)
        cost = sum(self._costs(proposal, more, np.where(fixed, -more.need, 0.0), unit_cost))
        sales, sales_lever = proposal.sales(Flows(*base)), proposal.sales(more)
        level = -(sales + cost) / (2 * sales_lever)
        # An incremental break's charge is spread over an order whose make-up the price changes.
        awkward = (charge > 0) & ~fixed & ~problem.steady[items]
        if self._elastic:
            elasticity = problem.price_elasticity[items]
            markup = np.where(elasticity > 1, elasticity / (elasticity - 1), np.inf)
            by_elasticity = problem.price_factor(items, np.maximum(markup * (cost / sales_lever), 0.0))
            level = np.where(elasticity > 0, by_elasticity, level)
            awkward = np.where(elasticity > 0, fixed & ((sales > 0) | (elasticity <= 1)), awkward)
        level = np.fmin(np.fmax(level, bottom), top)
        some = (awkward & (bottom < top)).nonzero()[0]
        if len(some):
            level[some] = self._search_level(
                boxes, proposal[some], base[:, some], lever[:, some], bottom[some], top[some]
            )
        return level

    def _search_level(
        self, boxes: Boxes, proposal: Proposal, base: Floats, lever: Floats, bottom: Floats, top: Floats
    ) -> Floats:
        """For the few cases with no closed form."""

        def level_at(lines: Ints, share: Floats) -> Floats:
            low, high = bottom[lines], top[lines]
            return np.where(low > 0, low * np.exp(share * np.log(high / low)), low + share * (high - low))

        def net_cost(lines: Ints, share: Floats) -> Floats:
            level, some = level_at(lines, share), proposal[lines]
            flows = Flows(*(base[:, lines] + level * lever[:, lines]))
            ledger = self._ledger(
                boxes, some, Settled(flows, self._price(some.item, level), level, level, [])
            )
            return (ledger.total - ledger.revenue)[None]

        return level_at(np.arange(len(top)), search_lines(net_cost, np.tile(_PRICE_SCAN, (len(top), 1))).x)
