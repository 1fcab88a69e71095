"""Packs and calendars, by branch and bound.

A box's continuous optimum bounds everything in it. If that optimum falls between two packs or two
allowed cycles, the box is split there; so a fine multiple costs no more than a coarse one.
"""

from dataclasses import dataclass

import numpy as np

from freshlot.engine.arrays import Columns, Flags, Floats, Ints, close, lowest_of_each
from freshlot.engine.costing.supply import NEAR_EDGE, Boxes, Ledger, Supply
from freshlot.engine.numerics.line import OVERFLOW, SLACK, merit_of
from freshlot.engine.problem import ALL
from freshlot.engine.search.binding import AT_LIMIT, binding_rules
from freshlot.engine.search.boxes import surplus_boxes
from freshlot.engine.search.continuous import best_in_boxes
from freshlot.engine.search.rules import (
    ON_LATTICE,
    Calendar,
    Rule,
    flagged,
    largest_leftover,
    multiple_above,
    multiple_below,
)

_MOST_ROUNDS = 120
# A goal only helps to word an error, so any policy found early will do.
_ROUNDS_FOR_A_GOAL = 5
_NEAR_MISS = 1e-4
_NO_GAIN = 1e-12
_NEXT_CYCLE = 1e-10


@dataclass
class Nodes(Columns):
    """Solved boxes."""

    boxes: Boxes
    ledger: Ledger
    merit: Floats
    rules: Ints
    """The rules that bind here or in a box that this one was split from."""
    one_basin: Flags
    alternates: Flags


class Branching:
    def __init__(self, supply: Supply, calendar: Calendar) -> None:
        self._supply, self._problem, self._calendar = supply, supply.problem, calendar
        self.near_miss = np.zeros(supply.problem.size, dtype=bool)
        """Items with a box that broke a limit by so little that a finer rule may find it kept."""

    def best(self, roots: Boxes) -> tuple[Nodes, Ints]:
        """The best node of each item that has one, and the items whose search was cut short."""
        problem = self._problem
        new = self._solve(*self._with_surplus(roots, np.zeros(len(roots), dtype=np.intp), to_fill_pack=False))
        if not (problem.order_multiple + problem.cycle_multiple + problem.horizon)[roots.item].any():
            return _best_of_each(new), roots.item[:0]
        best = waiting = new[roots.item[:0]]
        cut_short = np.zeros(problem.size, dtype=bool)
        rounds = _MOST_ROUNDS if problem.goal is None else _ROUNDS_FOR_A_GOAL
        for round_number in range(1, rounds + 1):
            whole = self._is_whole(new)
            if whole.any():
                best = _best_of_each(Nodes.joined([best, _where(new, whole)]))
            to_beat = np.full(problem.size, np.inf)
            to_beat[best.boxes.item] = best.merit - _NO_GAIN * np.abs(best.merit)
            if not whole.all():
                waiting = Nodes.joined([waiting, _where(new, ~whole)])
            items = waiting.boxes.item
            promising = waiting.merit < to_beat[items]
            spent = self._supply.too_costly(self._supply.cycles.rule)[items] | (round_number == rounds)
            cut_short[items[promising & spent]] = problem.goal is None
            left = (promising & ~spent).nonzero()[0]
            if not len(left):
                break
            chosen = left[lowest_of_each(items[left], waiting.merit[left], round_number)]
            promising[chosen] = False
            new, waiting = self._solve(*self._split(waiting[chosen])), waiting[promising & ~spent]
        return best, cut_short.nonzero()[0]

    def _with_surplus(self, boxes: Boxes, rules: Ints, *, to_fill_pack: bool) -> tuple[Boxes, Ints]:
        if not self._supply.limits_size:
            return boxes, rules
        at, twins = surplus_boxes(self._problem, boxes, to_fill_pack=to_fill_pack)
        return Boxes.joined([boxes, twins]), np.concatenate([rules, rules[at]])

    def _solve(self, boxes: Boxes, rules: Ints) -> Nodes:
        """The nodes of those boxes that hold a policy. One that overflows stays, to be reported."""
        sound = (boxes.shortest <= boxes.longest) & (boxes.lowest_price <= boxes.highest_price)
        sound &= boxes.least_quantity <= boxes.most_quantity
        if not sound.all():
            boxes, rules = boxes[sound], rules[sound]
        if not len(boxes):
            empty = np.zeros(0)
            return Nodes(boxes, Ledger.blank(0), empty, rules, empty > 0, empty > 0)
        priced, stockout, cycle, one_basin = best_in_boxes(self._supply, boxes)
        every = np.arange(len(boxes))
        ledger, limits = self._supply.run(priced, every, stockout, cycle)
        table = self._supply.score(boxes, every, ledger, limits)
        # A point found against a wall may sit right on the slack, and tidying its times moves it a little.
        table[1:] -= SLACK
        merit = merit_of(table)
        if np.isfinite(boxes.max_stock).any():
            ledger = self._supply.complete(boxes, ledger)
        nodes = Nodes(
            boxes,
            ledger,
            merit,
            rules | binding_rules(self._problem, boxes, ledger),
            one_basin,
            np.zeros(len(boxes), dtype=bool),
        )
        worst = np.fmax.reduce(table[1:], axis=0, initial=-np.inf)
        holds = worst <= SLACK
        self.near_miss[boxes.item[~holds & (worst < _NEAR_MISS)]] = True
        return _where(nodes, holds)

    def _off_calendar(self, nodes: Nodes) -> Flags:
        items, cycle = nodes.boxes.item, nodes.ledger.cycle
        return (self._problem.cycle_length[items] <= 0) & ~close(
            cycle, self._calendar.below(items, cycle), 2 * ON_LATTICE
        )

    def _is_whole(self, nodes: Nodes) -> Flags:
        """Whether each node keeps the whole-number rules. Marks those that do so by alternating."""
        boxes, ledger = nodes.boxes, nodes.ledger
        pack = self._problem.order_multiple[boxes.item]
        in_packs = (pack <= 0) | close(ledger.quantity, np.rint(ledger.quantity / pack) * pack, AT_LIMIT)
        if (~in_packs & self._problem.tied_cycle[boxes.item]).any():
            nodes.alternates = ~in_packs & self._leftover_keeps(nodes) & self._larger_order_fits(nodes)
            nodes.rules = nodes.rules | flagged(Rule.ORDER_MULTIPLE, nodes.alternates)
        # A cycle that stands for zero or for no end is a limit, not a policy to be rounded.
        limit = self._supply.is_endless(boxes, ledger) | (ledger.cycle <= boxes.vanishing * NEAR_EDGE)
        limit |= nodes.merit >= OVERFLOW
        if self._supply.free_price and self._problem.may_decline and self._problem.goal is None:
            # If even the unrounded policy loses money, so does every rounded one.
            limit |= nodes.merit >= 0
        return limit | ((in_packs | nodes.alternates) & ~self._off_calendar(nodes))

    def _leftover_keeps(self, nodes: Nodes) -> Flags:
        """Whether the cycle is tied, and the largest leftover would be sold in time in the next one."""
        problem, items, ledger = self._problem, nodes.boxes.item, nodes.ledger
        time_left = np.minimum(np.maximum(problem.longest_keeping[items] - ledger.cycle, 0.0), ledger.cycle)
        sells = ledger.demand(problem, items).total(ALL, time_left)
        keeps = (time_left == ledger.cycle) | (
            sells >= largest_leftover(ledger.quantity, problem.order_multiple[items]) * (1 - AT_LIMIT)
        )
        return problem.tied_cycle[items] & keeps

    def _larger_order_fits(self, nodes: Nodes) -> Flags:
        ledger = nodes.ledger
        larger = multiple_above(ledger.quantity, self._problem.order_multiple[nodes.boxes.item])
        return ledger.peak + larger - ledger.quantity <= nodes.boxes.max_stock * (1 + AT_LIMIT)

    def _split(self, nodes: Nodes) -> tuple[Boxes, Ints]:
        boxes = nodes.boxes
        by_cycle = self._off_calendar(nodes) | (
            self._problem.tied_cycle[boxes.item] & (boxes.shortest < boxes.longest)
        )
        parts = []
        if by_cycle.any():
            parts.append(self._split_cycle(_where(nodes, by_cycle)))
        if not by_cycle.all():
            parts.append(
                self._with_surplus(*self._split_quantity(_where(nodes, ~by_cycle)), to_fill_pack=True)
            )
        return Boxes.joined([part[0] for part in parts]), np.concatenate([part[1] for part in parts])

    def _split_cycle(self, nodes: Nodes) -> tuple[Boxes, Ints]:
        problem, calendar, boxes, items = self._problem, self._calendar, nodes.boxes, nodes.boxes.item
        below, above = calendar.below(items, nodes.ledger.cycle), calendar.above(items, nodes.ledger.cycle)
        before, after = (
            calendar.below(items, below * (1 - _NEXT_CYCLE)),
            calendar.above(items, above * (1 + _NEXT_CYCLE)),
        )
        # Whether orders may alternate changes with the cycle, so a neighbour of the optimum may be ruled out.
        patchy = (problem.order_multiple[items] > 0) & np.isfinite(
            np.minimum(boxes.latest_stockout, boxes.max_stock)
        )
        further = ~nodes.one_basin | patchy
        rival = ~further & problem.can_run_short_for_ever[items] & (boxes.longest >= boxes.endless)
        none, boxes = np.zeros_like(nodes.rules), boxes.but(typical_cycle=nodes.ledger.cycle)

        def only(cycle: Floats) -> Boxes:
            inside = (cycle >= boxes.shortest * (1 - ON_LATTICE)) & (
                cycle <= boxes.longest * (1 + ON_LATTICE)
            )
            longest = np.where(inside & (cycle > 0), cycle, -1.0)
            return boxes.but(
                shortest=cycle, longest=longest, typical_cycle=cycle, shortest_rules=none, longest_rules=none
            )

        children = [
            only(below),
            only(np.where(above > below, above, 0.0)),
            only(np.where(rival, boxes.endless, 0.0)),
            boxes.but(longest=np.where(further, before, -1.0), longest_rules=none),
            boxes.but(shortest=np.where(further, after, np.inf), shortest_rules=none),
        ]
        rules = nodes.rules | flagged(
            Rule.CYCLE_MULTIPLE, (above > below) & (problem.cycle_multiple[items] > 0)
        )
        return Boxes.joined(children), np.tile(rules, len(children))

    def _split_quantity(self, nodes: Nodes) -> tuple[Boxes, Ints]:
        problem, boxes, ledger = self._problem, nodes.boxes, nodes.ledger
        pack, tied = problem.order_multiple[boxes.item], problem.tied_cycle[boxes.item]
        below, above = multiple_below(ledger.quantity, pack), multiple_above(ledger.quantity, pack)
        # Under a tied cycle, needs beside these two packs may still be met by alternating.
        step, further = pack * ~tied, ~nodes.one_basin | tied
        none = np.zeros_like(nodes.rules)
        boxes = boxes.but(typical_cycle=ledger.cycle, topped_up=np.zeros(len(boxes), dtype=bool))

        def between(least: Floats, most: Floats) -> Boxes:
            return boxes.but(
                least_quantity=np.maximum(least, boxes.least_quantity),
                most_quantity=np.minimum(most, boxes.most_quantity),
                least_rules=none,
                most_rules=none,
            )

        crowded = self._leftover_keeps(nodes) & ~nodes.boxes.topped_up
        children = [
            between(below, below),
            between(above, above),
            between(below, np.where(crowded, above, -1.0)).but(topped_up=crowded),
            boxes.but(
                most_quantity=np.where(further, multiple_below(below - step / 2, pack), -1.0), most_rules=none
            ),
            boxes.but(
                least_quantity=np.where(further, multiple_above(above + step / 2, pack), np.nan),
                least_rules=none,
            ),
        ]
        return Boxes.joined(children), np.tile(nodes.rules | Rule.ORDER_MULTIPLE.value, len(children))


def _best_of_each(nodes: Nodes) -> Nodes:
    return nodes if len(nodes) == 1 else nodes[lowest_of_each(nodes.boxes.item, nodes.merit)]


def _where(nodes: Nodes, chosen: Flags) -> Nodes:
    """Copying fifty columns is a large part of a single solve, so it is avoided where it can be."""
    return nodes if chosen.all() else nodes[chosen]
