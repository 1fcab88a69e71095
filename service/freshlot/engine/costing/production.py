"""Production at a finite rate k.

A cycle may open with a backlog, until production catches up. Stock then builds until the stop time,
and runs out at the stock-out time. A backlog grows until the restart, and is cleared exactly at T.
Stock is continuous, so the stock-out time fixes the other times.
"""

from typing import NamedTuple

import numpy as np

from freshlot.engine.arrays import Flags, Floats, Ints
from freshlot.engine.costing.cycle import Cycles
from freshlot.engine.costing.production_run import run_stock
from freshlot.engine.costing.supply import Boxes, Ledger, Supply, excess
from freshlot.engine.money import annuity
from freshlot.engine.numerics.line import search_lines
from freshlot.engine.numerics.polish import PROBE
from freshlot.engine.numerics.quadrature import Pieces, edges_between
from freshlot.engine.numerics.roots import find_roots
from freshlot.engine.problem import ALL, Demand

# The peak is usually at the stop, and a point right beside it settles that within the scan.
_PEAK_SCAN = np.array([*np.linspace(0, 1, 7), 1 - PROBE])


class _Load(NamedTuple):
    """Demand at a price, as production meets it."""

    demand: Demand
    factor: Floats
    shift: Floats
    crossings: Floats
    """When demand passes the production rate, with 0 for never."""
    turns: Floats
    """Rising times between which demand stays on one side of the production rate."""


class Production(Supply):
    sets_price = False

    def __init__(self, cycles: Cycles, items: Ints) -> None:
        super().__init__(cycles, items)
        self._responds = bool(self.problem.responds_to_price[items].any())
        # With a fixed cycle and price the opening backlog is the same for every stock-out time.
        self._opening = np.full((4, self.problem.size), np.nan)

    def run(self, boxes: Boxes, at: Ints, stockout: Floats, cycle: Floats) -> tuple[Ledger, list[Floats]]:
        problem, items, price = self.problem, boxes.item[at], boxes.lowest_price[at]
        rate, net_rate = problem.production_rate[items], problem.net_rate[items]
        zeros = np.zeros(len(at))
        demand, factor, shift, crossings, turns = self._load(items, cycle, price)
        sold = demand.total(ALL, cycle)
        limits = [sold / (rate * cycle) - 1]

        start, closing, waited = zeros, zeros, zeros
        if self.shortages:
            start, waited = self._opening_backlog(demand, price, rate, turns)
            limits.append((start - stockout) / cycle)
            stockout = np.maximum(stockout, start)
            closing = sold - demand.total(ALL, stockout)
            waited = waited + self._waited(demand, rate, stockout, cycle - closing / rate, cycle)
            limits.append(self._closing_overload(demand, rate, turns, stockout, sold))
        stock = run_stock(
            self.cycles, demand, rate, start, stockout, crossings, opening_stock=not self.shortages
        )
        if self.shortages:
            limits.append(stock.overload)

        restart, quantity = cycle - closing / rate, stock.opening + rate * stock.stop + closing
        paid, delivered, wasted = quantity, sold, stock.spoiled
        if self.cycles.discounts:
            last_run = rate * np.exp(-net_rate * restart) * annuity(net_rate, closing / rate)
            paid = stock.opening + rate * annuity(net_rate, stock.stop) + last_run
            delivered = rate * annuity(net_rate, start) + stock.sold + last_run
            wasted = np.where(
                stock.spoiled > 0, np.maximum(paid - delivered - net_rate * stock.held, 0.0), 0.0
            )
        unit_cost = boxes.unit_cost[at]
        ledger = Ledger(
            stockout=stockout,
            cycle=cycle,
            price=price,
            demand_factor=factor,
            demand_shift=shift,
            quantity=quantity,
            peak=zeros,
            revenue=price * delivered,
            ordering=problem.ordering_cost[items],
            purchase=unit_cost * paid,
            holding=problem.holding(items, unit_cost) * stock.held,
            deterioration=problem.deterioration_cost[items] * wasted,
            shortage=problem.shortage_cost[items] * waited,
            lost_sales=zeros,
            sold=sold,
            spoiled=stock.spoiled,
            surplus=zeros,
            backlogged=rate * start + closing,
            lost=zeros,
            opening_stock=stock.opening,
            stock_from=start,
            stop=stock.stop,
            restart=restart,
        )
        below_zero = None
        if self._demand_can_end:
            lowest = factor * problem.lowest_rate(items, cycle) + shift
            limits.append(below_zero := -lowest * cycle / np.abs(sold - shift * cycle))
        if self._limits_quantity:
            limits += self._quantity_limits(boxes, at, quantity, quantity, below_zero)
        if self._limits_stock:
            top_up = np.where(boxes.topped_up[at], boxes.most_quantity[at] - quantity, 0.0)
            ledger.peak = self._peak_beside(boxes.max_stock[at] - top_up, demand, turns, ledger)
            limits.append(excess(ledger.peak + top_up, boxes.max_stock[at]))
        return ledger, limits

    def earliest_stockout(self, boxes: Boxes, at: Ints, cycle: Floats) -> Floats:
        items, price = boxes.item[at], boxes.lowest_price[at]
        load = self._load(items, cycle, price)
        return self._opening_backlog(load.demand, price, self.problem.production_rate[items], load.turns)[0]

    def value(self, boxes: Boxes, at: Ints, ledger: Ledger) -> Floats:
        """A run so long that its first units are long gone stands for one that never stops."""
        value, problem = super().value(boxes, at, ledger), self.problem
        far = self._never_stops(boxes, at, ledger).nonzero()[0]
        if problem.goal or not len(far):
            return value
        items, end, time = boxes.item[at[far]], ledger[far], ledger.stockout[far]
        rate, net_rate, unit_cost = (
            problem.production_rate[items],
            problem.net_rate[items],
            boxes.unit_cost[at[far]],
        )
        demand = end.sold / end.cycle
        hazard = (problem.log_survival(items, 0.99 * time) - problem.log_survival(items, time)) / (
            0.01 * time
        )
        holding = problem.holding(items, unit_cost)
        waste = (rate - demand) * (problem.deterioration_cost[items] + holding / hazard)
        ever_after = unit_cost * rate + waste - end.price * demand
        still_to_come = np.exp(-np.maximum(net_rate, 0.0) * end.cycle)
        limit = value[far] + still_to_come * (ever_after - value[far])
        value[far] = np.where(problem.steady[items], np.fmin(value[far], limit), value[far])
        return value

    def is_endless(self, boxes: Boxes, ledger: Ledger) -> Flags:
        return super().is_endless(boxes, ledger) | self._never_stops(boxes, np.arange(len(boxes)), ledger)

    def complete(self, boxes: Boxes, ledger: Ledger) -> Ledger:
        return ledger.but(peak=self._peak(boxes.item, ledger))

    def stock_at(self, demand: Demand, ledger: Ledger, time: Floats) -> Floats:
        rate = self.problem.production_rate[demand.items]
        in_stock = np.minimum(np.maximum(time, ledger.stock_from), ledger.stockout)
        survival = np.exp(self.problem.log_survival(demand.items, in_stock))
        building = self._building(demand, ledger, np.minimum(in_stock, ledger.stop))
        running_down = survival * self.cycles.stock_needed(demand, in_stock, ledger.stockout)
        so_far = demand.total(ALL, time)
        closing = demand.total(ALL, ledger.stockout) - so_far + rate * np.maximum(time - ledger.restart, 0.0)
        return np.select(
            [time < ledger.stock_from, time <= ledger.stop, time <= ledger.stockout, time < ledger.cycle],
            [rate * time - so_far, np.maximum(building, 0.0), running_down, closing],
        )

    def _never_stops(self, boxes: Boxes, at: Ints, ledger: Ledger) -> Flags:
        latest = boxes.latest_stockout[at]
        return (ledger.stockout >= latest * (1 - 1e-9)) & (
            latest < self.problem.longest_keeping[boxes.item[at]]
        )

    def _load(self, items: Ints, cycle: Floats, price: Floats) -> _Load:
        problem = self.problem
        factor, shift, demand = np.ones(len(items)), np.zeros(len(items)), Demand(problem, items, cycle)
        if self._responds:
            factor, shift = problem.price_factor(items, price), -problem.price_slope[items] * price
            demand = Demand(problem, items, cycle, factor, shift)
        level = (problem.production_rate[items] - shift) / factor
        crossings = np.fmax(
            problem.pattern.apply(lambda pattern: pattern.crossings, items, level, cycle).T, 0.0
        )
        turns = np.sort(np.concatenate([self.cycles.demand_cuts[items], crossings], axis=1), axis=1)
        return _Load(demand, factor, shift, crossings, turns)

    def _building(self, demand: Demand, ledger: Ledger, time: Floats) -> Floats:
        """Stock at a time when the first run is on."""
        rate = self.problem.production_rate[demand.items]
        net = Demand(
            self.problem, demand.items, demand.cycle, -ledger.demand_factor, rate - ledger.demand_shift
        )
        fresh = ledger.opening_stock + self.cycles.stock_needed(net, ledger.stock_from, time)
        return fresh * np.exp(self.problem.log_survival(demand.items, time))

    def _peak_beside(self, room: Floats, demand: Demand, turns: Floats, ledger: Ledger) -> Floats:
        """The peak where it may be near `room`, and elsewhere a cheap bound on the same side of it."""
        times = edges_between(turns, ledger.stock_from, ledger.stop).T
        gained = self.problem.production_rate[demand.items] * times - demand.total(ALL, times)
        unspoiled = ledger.opening_stock + (gained - gained[0]).max(axis=0)
        peak = np.where(unspoiled < room, unspoiled, unspoiled - ledger.spoiled)
        near = ((unspoiled >= room) & (peak <= room) & (ledger.spoiled > 0)).nonzero()[0]
        if len(near):
            peak[near] = self._peak(demand.items[near], ledger[near])
        return peak

    def _peak(self, items: Ints, ledger: Ledger) -> Floats:
        """Decay or a rise in demand can turn stock down before production stops."""
        start, length = ledger.stock_from, ledger.stop - ledger.stock_from

        def negative_stock(lines: Ints, share: Floats) -> Floats:
            some = ledger[lines]
            demand = Demand(self.problem, items[lines], some.cycle)
            return -self._building(demand, some, start[lines] + share * length[lines])[None]

        kinks = (self.cycles.stock_cuts[items] - start[:, None]) / length[:, None]
        inside = np.where((kinks > 0) & (kinks < 1), kinks, np.nan)
        nodes = np.concatenate([np.tile(_PEAK_SCAN, (len(items), 1)), inside], axis=1)
        nodes[~(length > 0), 1:] = np.nan
        return np.abs(search_lines(negative_stock, nodes).merit)

    def _opening_backlog(self, demand: Demand, price: Floats, rate: Floats, turns: Floats) -> Floats:
        """When production catches up with the cycle's opening demand, and the unit-time waited till then."""
        known = self._opening[:, demand.items]
        if (known[0] == demand.cycle).all() and (known[1] == price).all():
            return known[2:]
        found = np.zeros((2, len(rate)))
        times = np.minimum(turns, demand.cycle[:, None]).T
        # On log scales a power pattern's load is a straight line.
        overload = excess(demand.total(ALL, times), rate * times)
        first = (times > 0).argmax(axis=0)
        at = (overload[first, np.arange(len(rate))] > 0).nonzero()[0]
        if len(at):
            times, overload, some = times[:, at], overload[:, at], demand.take(at)
            each = np.arange(len(at))
            caught_up = (overload <= 0) & (times > 0)
            caught_up[-1] = True
            after = caught_up.argmax(axis=0)
            late = times[after, each]

            def load(which: Ints, log_share: Floats) -> Floats:
                time = late[which] * np.exp(log_share)
                return excess(some.total(which, time), rate[at[which]] * time)

            ends = (
                np.zeros(len(at)),
                np.log(times[after - 1, each] / late),
                overload[after, each],
                overload[after - 1, each],
            )
            found[0, at] = end = late * np.exp(find_roots(load, *ends, unit=1, good_enough=1e-15))
            found[1, at] = self._waited(some, rate[at], np.zeros(len(at)), np.zeros(len(at)), end)
        self._opening[:, demand.items] = demand.cycle, price, *found
        return found

    def _waited(self, demand: Demand, rate: Floats, start: Floats, restart: Floats, end: Floats) -> Floats:
        """Discounted unit-time of a backlog that grows from `start`, with production on from `restart`."""
        problem = self.problem

        def integrate(at: slice, cuts: Floats) -> Floats:
            cuts = np.sort(np.concatenate([cuts, restart[at, None]], axis=1))
            pieces, some = Pieces(self.cycles.rule, edges_between(cuts, start[at], end[at])), demand.take(at)
            owner = pieces.owner
            asked = some.total(owner, pieces.times) - some.total(ALL, start[at])[owner]
            backlog = asked - rate[at][owner] * np.maximum(pieces.times - restart[at][owner], 0.0)
            if self.cycles.discounts:
                backlog *= np.exp(-problem.net_rate[some.items[owner]] * pieces.times)
            return pieces.integral(pieces.mass(), backlog)

        return np.maximum(
            self.cycles.rule.in_blocks(integrate, self.cycles.demand_cuts, demand.items, end), 0.0
        )

    @staticmethod
    def _closing_overload(
        demand: Demand, rate: Floats, turns: Floats, stockout: Floats, sold: Floats
    ) -> Floats:
        """The backlog clears exactly at T only if no closing stretch asks for more than can be made."""
        cycle = demand.cycle
        times = edges_between(turns, stockout, cycle).T
        left = cycle - times
        load = np.where(left > 1e-6 * cycle, (sold - demand.total(ALL, times)) / left, -np.inf).max(axis=0)
        at_end = demand.rate(ALL, cycle) / rate - 1
        return np.where(stockout < cycle, np.maximum(load / rate - 1, at_end), np.minimum(at_end, 0.0))
