"""What a caller should know before acting on a solution."""

from freshlot.cycle.optimum import Optimum
from freshlot.cycle.search.alternation import largest_leftover


def warning(code: str, message: str) -> dict[str, str]:
    return {"code": code, "message": message}


def warnings_of(optimum: Optimum, discarded: float) -> list[dict[str, str]]:
    item, ledger, run = optimum.item, optimum.ledger, optimum.ledger.run
    found = []
    if ledger.surplus:
        message = (
            f"The order is more than sells by time {ledger.stockout_time:.6g}, so {discarded:.6g} units of "
            "each are written off and costed."
        )
        found.append(warning("surplus_discarded", message))
    if optimum.alternates:
        found.append(warning("orders_alternate", _alternation(optimum)))
    if run is not None and run.stock_from > 0:
        message = (
            "Demand outruns production when the cycle opens, so customers wait until time "
            f"{run.stock_from:.6g}. That backlog is costed."
        )
        found.append(warning("opening_backlog", message))
    if run is not None and run.opening_stock > 0:
        message = (
            f"Demand outruns production, so each cycle must open with {run.opening_stock:.6g} units in "
            "stock. They are bought at unit_cost and counted in the order quantity."
        )
        found.append(warning("opening_stock_required", message))
    if not item.pattern.is_steady and item.rules.cycle_length is None:
        message = (
            "The demand pattern starts again with every cycle, so the cycle length changes mean demand. "
            "If demand follows the calendar instead, fix cycle_length."
        )
        found.append(warning("demand_restarts_each_cycle", message))
    if optimum.longer_cycle_scores_better:
        message = (
            "A cycle over 100 times as long scores better, as inflation, discounting or a trend can make it. "
            "It was set aside as unrealistic. To compare, give such a cycle_length."
        )
        found.append(warning("longer_cycle_scores_better", message))
    if item.is_priced and ledger.revenue < ledger.total_cost:
        found.append(
            warning("loss_making", f"At a price of {ledger.price:.6g} even the best policy loses money.")
        )
    return found


def _alternation(optimum: Optimum) -> str:
    ledger, breaks = optimum.ledger, optimum.item.price_breaks
    larger, pack = optimum.order_quantity, optimum.item.rules.order_multiple or 0.0
    peak = ledger.peak_stock + largest_leftover(ledger.quantity, pack)
    message = (
        f"A cycle needs {ledger.quantity:.6g} units, so orders alternate between {larger - pack:.12g} and "
        f"{larger:.12g}, and the leftover is sold first in the next cycle. Costs and units are those of the "
        f"mean order; holding the leftover is not costed. With it, stock can reach {peak:.6g}."
    )
    if breaks is not None and any(larger - pack < quantity <= larger for quantity, _ in breaks.steps):
        message += (
            " Only the larger order reaches a price break, so invoices will differ from the mean's cost."
        )
    return message
