"""Solve a batch of problems: group the items, search, and confirm each answer with a finer rule."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from freshlot.engine.arrays import Flags, Floats, Ints, snapped
from freshlot.engine.costing.cycle import Cycles
from freshlot.engine.costing.decay import decay_cuts
from freshlot.engine.costing.production import Production
from freshlot.engine.costing.purchase import Purchase
from freshlot.engine.costing.responsive import ResponsivePurchase
from freshlot.engine.costing.supply import Boxes, Ledger, Supply
from freshlot.engine.numerics.quadrature import LEVELS, rule_at
from freshlot.engine.problem import Problem
from freshlot.engine.search.binding import AT_LIMIT
from freshlot.engine.search.boxes import root_boxes
from freshlot.engine.search.branching import Branching, Nodes
from freshlot.engine.search.rules import Calendar, multiple_above, multiple_below
from freshlot.engine.search.verdict import ACCURACY, Status, confirmed, verdict

# A limit that is no answer needs only to be clearly the better one.
_ACCURACY_OF_LIMITS = 1e-5
_LEVELS_FOR_LIMITS = 2
# Long tables widen the arrays of every item in a group, so they are kept apart.
_KINK_CLASSES = np.array([6, 24, 96])


@dataclass
class Results:
    """One element an item. Only `status` means anything for an item that is not solved."""

    problem: Problem
    status: Ints
    ledger: Ledger
    rules: Ints
    order_quantity: Floats
    """The larger of the two packs where orders alternate, and else the ledger's quantity."""
    alternates: Flags
    _supplies: list[tuple[Supply, Ints]] = field(default_factory=list)

    def stock_at(self, items: Ints, times: Floats) -> Floats:
        """I(time) for solved items."""
        stock = np.zeros(len(items))
        for supply, served in self._supplies:
            at = np.isin(items, served).nonzero()[0]
            if len(at):
                ledger = self.ledger[items[at]]
                demand = ledger.demand(self.problem, items[at])
                stock[at] = supply.stock_at(demand, ledger, times[at])
        return stock


def solve(problem: Problem) -> Results:
    """Call under `np.errstate(all="ignore")`: scans reach overflow on purpose, and it is dealt with."""
    size = problem.size
    status = np.full(size, Status.INFEASIBLE.value, dtype=np.intp)
    results = Results(problem, status, Ledger.blank(size), np.zeros_like(status), np.zeros(size), status < 0)
    calendar = Calendar(problem)
    for items in _groups(problem):
        _solve_group(results, calendar, root_boxes(problem, calendar, items))
    return results


def _groups(problem: Problem) -> Iterator[Ints]:
    """Items that take the same steps. Laws, patterns and rules mix freely within a group."""
    if problem.size == 1:
        yield np.zeros(1, dtype=np.intp)
        return
    kinks = np.isfinite(problem.lifetime_kinks).sum(axis=1) + np.isfinite(problem.demand_kinks).sum(axis=1)
    key = _KINK_CLASSES.searchsorted(kinks)
    for trait in (
        problem.production_rate > 0,
        problem.shortages,
        problem.responsive,
        problem.free_price,
        problem.net_rate != 0,
    ):
        key = 2 * key + trait
    for value in np.unique(key):
        yield (key == value).nonzero()[0]


def _solve_group(results: Results, calendar: Calendar, roots: Boxes) -> None:
    problem = results.problem
    latest = np.zeros(problem.size)
    np.fmax.at(latest, roots.item, roots.longest)
    produces, cuts = problem.production_rate[roots.item[0]] > 0, None
    if produces:
        last_stock = np.zeros(problem.size)
        np.fmax.at(last_stock, roots.item, np.minimum(roots.longest, roots.latest_stockout))
        cuts = decay_cuts(problem, last_stock)
    kind = Production if produces else ResponsivePurchase if problem.responsive[roots.item[0]] else Purchase
    cycles = Cycles(problem, rule_at(0), latest, cuts)

    for level in range(LEVELS - 1):
        results.status[roots.item] = Status.INFEASIBLE
        supply = kind(cycles, roots.item)
        branching = Branching(supply, calendar)
        nodes, cut_short = branching.best(roots)
        cycles, again = cycles.with_rule(rule_at(level + 1)), branching.near_miss
        if len(nodes):
            again[nodes.boxes.item] = _judge(results, kind(cycles, nodes.boxes.item), nodes, level)
        cut_short = np.union1d(cut_short, supply.too_costly(supply.cycles.rule).nonzero()[0])
        results.status[cut_short], again[cut_short] = Status.TOO_MANY_CASES, False
        again &= ~supply.too_costly(cycles.rule)
        if problem.goal or not again.any():
            return
        roots = roots[again[roots.item]]


def _judge(results: Results, finer: Supply, nodes: Nodes, level: int) -> Flags:
    """Record each node's outcome, and say which need a search with the finer rule."""
    items, ledger, status = nodes.boxes.item, nodes.ledger, verdict(finer, nodes)
    solved = status == Status.SOLVED
    sound = np.ones(len(items), dtype=bool)
    if not results.problem.goal:
        accuracy = np.where(solved, ACCURACY, _ACCURACY_OF_LIMITS)
        sound = confirmed(ledger, finer.rerun(nodes.boxes, ledger), accuracy)
        sound &= finer.cycles.sees_the_ends(items, ledger.stockout, ledger.cycle)
    results.status[items] = status = np.where(solved & ~sound, Status.INACCURATE.value, status)
    answered = solved & sound
    if answered.any():
        _record(results, finer, nodes if answered.all() else nodes[answered])
    return (status == Status.INACCURATE) | ~sound & (level + 1 < _LEVELS_FOR_LIMITS)


def _record(results: Results, supply: Supply, nodes: Nodes) -> None:
    problem, boxes, items = results.problem, nodes.boxes, nodes.boxes.item
    ledger = supply.complete(boxes, nodes.ledger)
    order = ledger.quantity
    if supply.limits_size:
        # A root is a limit's figure to ten digits or more; the caller must see the figure itself.
        pack = problem.order_multiple[items]
        whole = np.where(pack > 0, multiple_below(order + pack / 2, pack), order)
        need = snapped(
            np.where(nodes.alternates, order, whole), AT_LIMIT, boxes.least_quantity, boxes.most_quantity
        )
        order = np.where(nodes.alternates, multiple_above(need, pack), need)
        ledger = ledger.but(quantity=need, peak=snapped(ledger.peak, AT_LIMIT, need, boxes.max_stock))
    if problem.responds_to_price[items].any():
        given = problem.price[items], problem.min_price[items], problem.max_price[items]
        ledger = ledger.but(price=snapped(ledger.price, AT_LIMIT, *given))
    results.ledger[items] = ledger
    results.rules[items], results.order_quantity[items], results.alternates[items] = (
        nodes.rules,
        order,
        nodes.alternates,
    )
    results._supplies.append((supply, items))
