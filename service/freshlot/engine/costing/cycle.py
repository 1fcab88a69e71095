"""The integrals of one cycle whose order arrives at once.

Stock follows I′ = −D − hazard·I with I(t1) = 0. With W(u) = ∫₀ᵘ S·exp(−ρt) dt, swapping the order of
integration leaves single integrals that need S alone. Each is linear in D.
"""

from copy import copy
from functools import cached_property
from typing import NamedTuple

import numpy as np

from freshlot.engine.arrays import Flags, Floats, Ints
from freshlot.engine.money import annuity
from freshlot.engine.numerics.quadrature import Pieces, Rule, cut_table, edges_between
from freshlot.engine.problem import ALL, Demand, Problem

# Cuts that keep exp(−ρt) and g(x) gentle on every piece, in units of 1/|ρ| and 1/δ.
_DISCOUNT_CUTS = np.array([5.0, 14.0, 28.0, *[np.inf] * 9])
_INFLATION_CUTS = np.arange(4.0, 52.0, 4.0)
_SURGE = 2.0
_WAIT_CUTS = 3.0 ** np.arange(1, 31) - 1


class Flows(NamedTuple):
    """Units, or unit-time for `held` and `waited`. The last five are discounted to the cycle's start."""

    from_stock: Floats
    spoiled: Floats
    backlog: Floats
    lost: Floats
    sold_from_stock: Floats
    held: Floats
    wasted: Floats
    waited: Floats
    lost_sales: Floats

    @property
    def stock(self) -> Floats:
        """V: the stock needed on arrival."""
        return self.from_stock + self.spoiled

    @property
    def need(self) -> Floats:
        return self.stock + self.backlog

    @property
    def demand(self) -> Floats:
        return self.from_stock + self.backlog + self.lost


class Cycles:
    """Integrates cycles of the given items, none longer than its `latest`, with one rule."""

    def __init__(self, problem: Problem, rule: Rule, latest: Floats, more_cuts: Floats | None = None) -> None:
        self.problem, self.rule, self._latest = problem, rule, latest
        rates = problem.net_rate
        self.discounts = bool(rates[latest > 0].any())
        self._money_cuts = np.empty((len(rates), 0))
        if self.discounts:
            self._money_cuts = (
                np.where(rates[:, None] < 0, _INFLATION_CUTS, _DISCOUNT_CUTS) / np.abs(rates)[:, None]
            )
        self._more_cuts = [] if more_cuts is None else [more_cuts]

    def with_rule(self, rule: Rule) -> "Cycles":
        other = copy(self)
        other.rule = rule
        return other

    def _cuts(self, *kinks: Floats) -> Floats:
        return cut_table(np.concatenate([*kinks, self._money_cuts], axis=1), self._latest)

    @cached_property
    def stock_cuts(self) -> Floats:
        return self._cuts(self.problem.lifetime_kinks, self.problem.demand_kinks, *self._more_cuts)

    @cached_property
    def demand_cuts(self) -> Floats:
        return self._cuts(self.problem.demand_kinks)

    @cached_property
    def _lifetime_cuts(self) -> Floats:
        return self._cuts(self.problem.lifetime_kinks)

    def stock_phase(self, items: Ints, stockout: Floats, cycle: Floats, *, unit: bool = False) -> Floats:
        """Rows `from_stock`, `spoiled`, `sold_from_stock`, `held` and `wasted` of `Flows`, and W(t1).

        They are those of the bare pattern, or with `unit` of a demand of one a time unit.
        """

        def integrate(at: slice, cuts: Floats) -> Floats:
            return self._stock_phase(self._demand(items[at], cycle[at], unit), cuts, stockout[at])

        return self.rule.in_blocks(integrate, self.stock_cuts, items, stockout)

    def shortage_phase(self, items: Ints, stockout: Floats, cycle: Floats, *, unit: bool = False) -> Floats:
        """Rows `backlog`, `lost`, `waited` and `lost_sales` of `Flows`."""
        flows = np.zeros((4, len(items)))
        demand, wait = self._demand(items, cycle, unit), cycle - stockout
        plain = self.problem.plain_backlog[items]
        if plain.any():
            flows[0] = demand.rate(ALL, cycle) * wait
            flows[2] = flows[0] * wait / 2
        at = (~plain & (wait > 0)).nonzero()[0]
        if len(at):
            flows[:, at] = self._short_between(demand.take(at), stockout[at], cycle[at])
        return flows

    def keeping(self, items: Ints, time: Floats) -> Floats:
        """W(time): the discounted time that a unit of a fresh lot spends in stock until then."""

        def integrate(at: slice, cuts: Floats) -> Floats:
            pieces = Pieces(self.rule, np.minimum(cuts, time[at, None]))
            rows = items[at][pieces.owner]
            exponent = self.problem.log_survival(rows, pieces.times)
            if self.discounts:
                exponent -= self.problem.net_rate[rows] * pieces.times
            return pieces.integral(pieces.mass(), np.exp(exponent))

        return self.rule.in_blocks(integrate, self._lifetime_cuts, items, time)

    def stock_needed(self, demand: Demand, start: Floats, end: Floats) -> Floats:
        """∫ D/S from `start` to `end`: the fresh stock that would meet that stretch of demand."""

        def spoilage(at: slice, cuts: Floats) -> Floats:
            pieces, some = Pieces(self.rule, edges_between(cuts, start[at], end[at])), demand.take(at)
            extra = np.expm1(-self.problem.log_survival(some.items[pieces.owner], pieces.times))
            return pieces.integral(pieces.mass(some.rate(pieces.owner, pieces.times)), extra)

        spoiled = self.rule.in_blocks(spoilage, self.stock_cuts, demand.items, end)
        return demand.total(ALL, end) - demand.total(ALL, start) + spoiled

    def backlog_between(self, demand: Demand, start: Floats, end: Floats) -> Floats:
        """∫ D·g(T − u) from `start` to `end`: the customers of that stretch who wait."""
        return self._short_between(demand, start, end)[0]

    def sees_the_ends(self, items: Ints, stockout: Floats, cycle: Floats) -> Flags:
        """False where decay or demand shoots up after a phase's last node, which any rule can miss."""
        ends, cuts = np.array([stockout, cycle]), self.stock_cuts[items]
        last_cuts = np.where(cuts < ends[:, :, None], cuts, 0.0).max(axis=2)
        times = np.concatenate([ends, last_cuts + self.rule.nodes[-1] * (ends - last_cuts)])
        at_end, at_node = self.problem.log_survival(items, times[::2])
        rates = Demand(self.problem, items, cycle).rate(ALL, times) + np.zeros_like(times)
        surges = (rates[:2] > _SURGE * rates[2:]) & (rates[2:] >= 0)
        return ~((at_end < _SURGE * at_node - 1e-12) | surges[0] | surges[1])

    def _short_between(self, demand: Demand, start: Floats, end: Floats) -> Floats:
        def integrate(at: slice, cuts: Floats) -> Floats:
            return self._shortage_phase(demand.take(at), cuts, start[at], end[at])

        return self.rule.in_blocks(integrate, self.demand_cuts, demand.items, end)

    def _demand(self, items: Ints, cycle: Floats, unit: bool) -> Demand:
        if unit:
            return Demand(self.problem, items, cycle, np.zeros(len(items)), np.ones(len(items)))
        return Demand(self.problem, items, cycle)

    def _stock_phase(self, demand: Demand, cuts: Floats, stockout: Floats) -> Floats:
        # Every kernel here vanishes at t = 0, which tames a demand that opens without bound.
        problem, items = self.problem, demand.items
        pieces = Pieces(self.rule, np.minimum(cuts, stockout[:, None]))
        rows = items[pieces.owner]
        mass = pieces.mass(demand.rate(pieces.owner, pieces.times))
        extra = np.expm1(-problem.log_survival(rows, pieces.times))
        per_sale = extra + 1

        flows = np.empty((6, len(items)))
        flows[0] = from_stock = demand.total(ALL, stockout)
        flows[1] = spoiled = pieces.integral(mass, extra)
        fade = np.expm1(-problem.net_rate[rows] * pieces.times) if self.discounts else 0.0
        keeping, flows[5] = pieces.running((fade + 1) / per_sale)
        keeping *= per_sale
        flows[3] = held = pieces.integral(mass, keeping)
        if isinstance(fade, float):
            flows[2], flows[4] = from_stock, spoiled
            return flows
        faded = pieces.integral(mass, fade)
        flows[2] = from_stock + faded
        if problem.waste_dated_at_sale:
            flows[4] = pieces.integral(mass, extra * (fade + 1))
        else:
            flows[4] = np.where(
                spoiled > 0, np.maximum(spoiled - faded - problem.net_rate[items] * held, 0), 0
            )
        return flows

    def _shortage_phase(self, demand: Demand, cuts: Floats, start: Floats, end: Floats) -> Floats:
        problem, items, cycle = self.problem, demand.items, demand.cycle
        decay = problem.backlog_decay[items]
        waits = _WAIT_CUTS[np.fmax.reduce(decay * (cycle - start)) > _WAIT_CUTS]
        if len(waits):
            cuts = np.sort(np.concatenate([cuts, cycle[:, None] - waits / decay[:, None]], axis=1), axis=1)
        pieces = Pieces(self.rule, edges_between(cuts, start, end))
        mass = pieces.mass(demand.rate(pieces.owner, pieces.times))
        wait = (cycle[pieces.owner] - pieces.start) - pieces.offsets
        kernels = self._shortage_kernels(items[pieces.owner], pieces.times, wait)
        flows = np.array([pieces.integral(mass, kernel) for kernel in kernels])

        at = problem.opens_without_bound[items].nonzero()[0]
        if len(at):
            # The nodes miss part of a spike of demand at the start; it is known exactly, so add it there.
            seen = pieces.integral(mass, np.ones_like(mass))[at]
            missed = demand.total(at, end[at]) - demand.total(at, start[at]) - seen
            flows[:, at] += missed * np.array(
                self._shortage_kernels(items[at], start[at], (cycle - start)[at])
            )
        return flows

    def _shortage_kernels(self, rows: Ints, time: Floats, wait: Floats) -> tuple[Floats, ...]:
        leaving = self.problem.leaving(rows, wait)
        staying = 1 - leaving
        if not self.discounts:
            return staying, leaving, staying * wait, leaving
        rate = self.problem.net_rate[rows]
        discount = np.exp(-rate * time)
        return staying, leaving, staying * (discount * annuity(rate, wait)), leaving * discount


def as_flows(stock_phase: Floats, shortage_phase: Floats) -> Flows:
    from_stock, spoiled, sold, held, wasted = stock_phase[:5]
    backlog, lost, waited, lost_sales = shortage_phase
    return Flows(from_stock, spoiled, backlog, lost, sold, held, wasted, waited, lost_sales)
