"""Settles whether a rule binds when the answer stops short of it.

A shelf life of 10 days can be what holds weekly deliveries to 7, or what puts a price break out of
reach. The only sure test is to solve again without it.
"""

from collections.abc import Callable, Sequence

import numpy as np

from freshlot.engine.arrays import Flags, Floats, close
from freshlot.engine.problem import Problem
from freshlot.engine.search.binding import AT_LIMIT
from freshlot.engine.search.rules import Rule
from freshlot.engine.search.verdict import Status
from freshlot.engine.solve import Results, solve
from freshlot_schemas.general import General

_REAL_GAIN = 1e-9


def settle_near_limits(
    requests: Sequence[General], results: Results, build: Callable[[Sequence[General]], Problem]
) -> None:
    """Correct `results.rules` for limits within a pack, a delivery or a price break of the answer."""
    doubts = [(item, rule) for rule, where in _in_doubt(results) for item in where.nonzero()[0].tolist()]
    if not doubts:
        return
    freed = solve(
        build([requests[item].model_copy(update={str(rule.name).lower(): None}) for item, rule in doubts])
    )
    bound = _net_cost(results)[[item for item, _ in doubts]]
    gains = _net_cost(freed) < bound - _REAL_GAIN * np.abs(bound)
    for (item, rule), status, gain in zip(doubts, freed.status.tolist(), gains.tolist(), strict=True):
        if status == Status.SOLVED and not gain:
            results.rules[item] &= ~rule.value
        elif status != Status.INFEASIBLE:
            results.rules[item] |= rule.value


def _net_cost(results: Results) -> Floats:
    ledger = results.ledger
    return (ledger.total - ledger.revenue) / results.problem.weight(np.arange(len(ledger)), ledger.cycle)


def _in_doubt(results: Results) -> list[tuple[Rule, Flags]]:
    problem, ledger = results.problem, results.ledger
    free_cycle, free_quantity = problem.cycle_length <= 0, problem.order_quantity <= 0
    by_horizon = np.where(
        problem.horizon > ledger.cycle, ledger.cycle / (problem.horizon - ledger.cycle), 0.0
    )
    by_calendar = np.where(free_cycle, np.maximum(problem.cycle_multiple / ledger.cycle, by_horizon), 0.0)
    one_step = 1 + by_calendar + np.where(free_quantity, problem.order_multiple / ledger.quantity, 0.0)
    last_break = np.where(np.isfinite(problem.break_quantities), problem.break_quantities, 0.0).max(
        axis=1, initial=0
    )
    # Spoilage makes the order grow faster than the cycle.
    reach = np.maximum(one_step**2, free_quantity * last_break / ledger.quantity)
    limits = [
        (Rule.SHELF_LIFE, problem.shelf_life, ledger.stockout, ledger.stockout * reach > problem.shelf_life),
        (Rule.MAX_STOCK, problem.max_stock, ledger.peak, ledger.peak * reach > problem.max_stock),
        (
            Rule.MAX_ORDER_QUANTITY,
            problem.max_order_quantity,
            ledger.quantity,
            ledger.quantity * reach > problem.max_order_quantity,
        ),
        (
            Rule.MIN_ORDER_QUANTITY,
            problem.min_order_quantity,
            ledger.quantity,
            ledger.quantity / one_step**2 < problem.min_order_quantity,
        ),
    ]
    stepped, doubts = (results.status == Status.SOLVED) & (reach > 1), []
    for rule, limit, figure, near in limits:
        named = results.rules & rule.value > 0
        doubts.append((rule, stepped & (limit > 0) & np.where(named, ~close(figure, limit, AT_LIMIT), near)))
    return doubts
