"""What a caller should know before acting on a solution."""

from collections.abc import Callable

from freshlot.engine.arrays import Flags
from freshlot.engine.search.binding import AT_LIMIT
from freshlot.engine.search.rules import largest_leftover
from freshlot.engine.solve import Results
from freshlot.models.model import SolutionData


def warning(code: str, message: str) -> dict[str, str]:
    return {"code": code, "message": message}


def add_warnings(solutions: list[SolutionData], results: Results, solved: Flags, priced: Flags) -> None:
    problem, ledger = results.problem, results.ledger

    def warn(code: str, where: Flags, message: Callable[[int], str]) -> None:
        for item in (solved & where).nonzero()[0].tolist():
            solutions[item]["warnings"].append(warning(code, message(item)))

    warn(
        "surplus_discarded",
        ledger.surplus > 0,
        lambda item: (
            f"The order is more than sells by time {ledger.stockout[item]:.6g}, so "
            f"{solutions[item]['units']['discarded']:.6g} units of each are written off and costed."
        ),
    )
    warn("orders_alternate", results.alternates, lambda item: _alternation(results, item))
    warn(
        "opening_backlog",
        ledger.stock_from > 0,
        lambda item: (
            "Demand outruns production when the cycle opens, so customers wait until time "
            f"{ledger.stock_from[item]:.6g}. That backlog is costed."
        ),
    )
    warn(
        "opening_stock_required",
        ledger.opening_stock > 0,
        lambda item: (
            f"Demand outruns production, so each cycle must open with {ledger.opening_stock[item]:.6g} "
            "units in stock. They are bought at unit_cost and counted in the order quantity."
        ),
    )
    warn(
        "demand_restarts_each_cycle",
        ~problem.steady & (problem.cycle_length <= 0),
        lambda _: (
            "The demand pattern starts again with every cycle, so the cycle length changes mean demand. "
            "If demand follows the calendar instead, fix cycle_length."
        ),
    )
    warn(
        "loss_making",
        priced & (ledger.revenue < ledger.total),
        lambda item: f"At a price of {ledger.price[item]:.6g} even the best policy loses money.",
    )


def _alternation(results: Results, item: int) -> str:
    problem, ledger = results.problem, results.ledger
    larger, pack = results.order_quantity[item], problem.order_multiple[item]
    peak = ledger.peak[item] + largest_leftover(ledger.quantity[[item]], problem.order_multiple[[item]])[0]
    message = (
        f"A cycle needs {ledger.quantity[item]:.6g} units, so orders alternate between "
        f"{larger - pack:.12g} and {larger:.12g}, and the leftover is sold first in the next cycle. Costs "
        "and units are those of the mean order; holding the leftover is not costed. With it, stock can "
        f"reach {peak:.6g}"
    )
    message += (
        ", which is more than max_stock." if 0 < problem.max_stock[item] < peak * (1 - AT_LIMIT) else "."
    )
    if any(larger - pack < step <= larger for step in problem.break_quantities[item]):
        message += (
            " Only the larger order reaches a price break, so invoices will differ from the mean's cost."
        )
    return message
