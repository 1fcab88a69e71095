"""Purchases with shortages, where a first-order condition spares one level of search.

Each returns a merit below `WALL` only where its answer stands; the rest go to the full search.
"""

from collections.abc import Callable

import numpy as np

from freshlot.engine.arrays import Flags, Floats, Ints
from freshlot.engine.costing.purchase import Purchase
from freshlot.engine.costing.supply import Boxes, Choice, excess
from freshlot.engine.numerics.line import merit_of
from freshlot.engine.numerics.roots import find_roots
from freshlot.engine.problem import ALL, REACH
from freshlot.engine.search.marginal import best_stockout, cost_of_stocking
from freshlot.engine.search.scan import ALL_KINKS, best_time


class Shortcuts:
    def __init__(self, supply: Purchase, boxes: Boxes) -> None:
        self.supply, self.problem, self.boxes = supply, supply.problem, boxes
        self.narrowed = boxes
        """The boxes, less what has been found not to hold their optimum."""

    def offers(self) -> list[tuple[Callable[[Ints], Choice], Flags]]:
        """Each method, with the boxes for which it is valid."""
        problem, boxes, items = self.problem, self.boxes, self.boxes.item
        fixed = boxes.shortest == boxes.longest
        plain = problem.plain_backlog[items] & ~fixed
        direct = problem.per_unit_ordered[items] <= 0
        if not self.supply.free_price:
            marginal = direct & (boxes.break_charge <= 0)
            return [
                (self._fixed_cycle, marginal & fixed),
                (self._wait_by_formula, direct & plain),
                (self._free_cycle, marginal & ~fixed & ~plain & (boxes.least_quantity < boxes.most_quantity)),
            ]
        # A free price leaves the best t1 alone only if every customer waits and no limit moves the price.
        unlimited = (boxes.least_quantity <= 0) & np.isinf(boxes.most_quantity) & np.isinf(boxes.max_stock)
        marginal = direct & unlimited & ~problem.loses_sales[items] & np.equal(problem.net_rate[items], 0)
        on_ridge = plain & (problem.holding(items, boxes.unit_cost) > 0)
        return [
            (self._fixed_cycle, marginal & fixed),
            (self._wait_by_margin, marginal & on_ridge),
            (self._free_cycle, marginal & ~fixed & ~on_ridge),
        ]

    def _checked(self, at: Ints, stockout: Floats, cycle: Floats) -> Choice:
        return Choice(stockout, cycle, merit_of(self.supply.table(self.boxes, at, stockout, cycle)))

    def _fixed_cycle(self, at: Ints) -> Choice:
        cycle = self.boxes.longest[at]
        stockout = best_stockout(self.supply, self.boxes, at, cycle)
        if self.supply.limits_size:
            return self._checked(at, stockout, cycle)
        return Choice(stockout, cycle, np.zeros(len(at)))

    def _free_cycle(self, at: Ints) -> Choice:
        supply, boxes = self.supply, self.boxes

        def table(lines: Ints, cycle: Floats) -> Floats:
            return supply.table(boxes, at[lines], best_stockout(supply, boxes, at[lines], cycle), cycle)[:1]

        cycle = best_time(self.problem, boxes, at, table, boxes.shortest[at], boxes.longest[at], ALL_KINKS).x
        ledger, limits = supply.run(boxes, at, best_stockout(supply, boxes, at, cycle), cycle)
        # With one basin, an order that its best place puts past a limit belongs on that limit.
        sure = self.problem.single_basin[boxes.item[at]] & ~supply.is_endless(boxes[at], ledger)
        least, most = boxes.least_quantity.copy(), boxes.most_quantity.copy()
        nearest = np.minimum(np.maximum(ledger.quantity, least[at]), most[at])
        past = sure & (nearest != ledger.quantity) & np.isfinite(nearest) & np.isinf(boxes.max_stock[at])
        least[at[past]] = most[at[past]] = nearest[past]
        self.narrowed = boxes.but(least_quantity=least, most_quantity=most)
        return Choice(ledger.stockout, cycle, merit_of(supply.score(boxes, at, ledger, limits)))

    def _wait_by_margin(self, at: Ints) -> Choice:
        """Each t1 is the best one for the cycle whose longest wait costs as much as stocking until t1."""
        supply, boxes, items = self.supply, self.boxes, self.boxes.item[at]

        def cycle_for(lines: Ints | slice, stockout: Floats, keeping: Floats) -> Floats:
            stocking = cost_of_stocking(supply, boxes, at[lines], stockout, keeping)
            return stockout + stocking / self.problem.shortage_cost[items[lines]]

        def table(lines: Ints, stockout: Floats) -> Floats:
            stock = supply.cycles.stock_phase(items[lines], stockout, stockout)
            ledger, _ = supply.run(boxes, at[lines], stockout, cycle_for(lines, stockout, stock[5]), stock)
            return supply.value(boxes, at[lines], ledger)[None]

        earliest = boxes.typical_cycle[at] / REACH
        latest = np.minimum(boxes.longest[at], self.problem.end_of_life[items])
        stockout = best_time(self.problem, boxes, at, table, earliest, latest, 0).x
        cycle = cycle_for(ALL, stockout, supply.cycles.keeping(items, stockout))
        inside = (stockout > 2 * earliest) & (stockout < boxes.latest_stockout[at])
        inside &= (cycle > boxes.shortest[at]) & (cycle < boxes.longest[at])
        return Choice(stockout, cycle, np.where(inside, 0.0, np.inf))

    def _wait_by_formula(self, at: Ints) -> Choice:
        """At a known, steady demand the best wait after any t1 is a square root, cut to the limits."""
        supply, problem, boxes, items = self.supply, self.problem, self.boxes, self.boxes.item[at]
        price, pattern_rate = boxes.lowest_price[at], problem.lowest_rate(items, boxes.longest[at])
        rates = pattern_rate * problem.price_factor(items, price) - problem.price_slope[items] * price

        def cycle_for(lines: Ints, stockout: Floats, stock: Floats) -> tuple[Floats, list[Floats]]:
            box, rate = at[lines], rates[lines]
            from_stock, spoiled, _, held, _, _ = stock * (rate / pattern_rate[lines])
            need = from_stock + spoiled
            wait = self._unlimited_wait(box, rate, stockout, need, spoiled, held)
            least, most = boxes.least_quantity[box], boxes.most_quantity[box]
            wait = np.minimum(np.maximum(wait, (least - need) / rate), (most - need) / rate)
            soonest, latest = np.maximum(boxes.shortest[box], stockout), boxes.longest[box]
            limits = [
                excess(need + rate * (soonest - stockout), most),
                -excess(need + rate * (latest - stockout), least),
                excess(need, boxes.max_stock[box]),
            ]
            return np.fmin(np.fmax(stockout + wait, soonest), latest), limits

        def table(lines: Ints, stockout: Floats) -> Floats:
            stock = supply.cycles.stock_phase(items[lines], stockout, stockout)
            cycle, limits = cycle_for(lines, stockout, stock)
            return supply.score(
                boxes, at[lines], supply.run(boxes, at[lines], stockout, cycle, stock)[0], limits
            )

        latest = np.minimum(boxes.longest[at], boxes.latest_stockout[at])
        earliest = np.minimum(boxes.typical_cycle[at], latest) / REACH
        stockout = best_time(problem, boxes, at, table, earliest, latest, 0, pins_cycle=False).x
        cycle, _ = cycle_for(
            np.arange(len(at)), stockout, supply.cycles.stock_phase(items, stockout, stockout)
        )
        return Choice(stockout, cycle, np.zeros(len(at)))

    def _unlimited_wait(
        self, at: Ints, rate: Floats, stockout: Floats, need: Floats, spoiled: Floats, held: Floats
    ) -> Floats:
        problem, items = self.problem, self.boxes.item[at]
        unit_cost, charge = self.boxes.unit_cost[at], self.boxes.break_charge[at]
        holding_rate, pressure = problem.holding_rate[items], problem.shortage_cost[items] * rate / 2
        so_far = (
            problem.ordering_cost[items] + charge + (unit_cost + problem.deterioration_cost[items]) * spoiled
        )
        so_far += problem.holding(items, unit_cost) * held

        def wait_after(cost: Floats) -> Floats:
            return cost / pressure / (stockout + np.sqrt(stockout**2 + cost / pressure))

        wait = wait_after(so_far)
        # An incremental break's charge is also held, and a larger order thins that out.
        spread = charge * holding_rate * held
        some = (spread > 0).nonzero()[0]
        if len(some):

            def slope(which: Ints, x: Floats) -> Floats:
                i = some[which]
                quantity = need[i] + rate[i] * x
                thinning = spread[i] / quantity * (1 + rate[i] * (stockout[i] + x) / quantity)
                return pressure[i] * x * (2 * stockout[i] + x) - so_far[i] - thinning

            low, high, each = (
                wait[some],
                wait_after(so_far + 2.01 * spread / need)[some],
                np.arange(len(some)),
            )
            wait[some] = find_roots(slope, low, high, slope(each, low), slope(each, high))
        return wait
