"""Figures read off a solved item's stock curve."""

from typing import Any, Final

from freshlot.cycle.optimum import Optimum
from freshlot.errors import FreshlotError
from freshlot.models.reporting.warnings import warning
from freshlot.numerics.floats import is_finite
from freshlot.numerics.multiples import WHOLE, whole_below

_JUST_AFTER: Final = 1 + 1e-9

_REORDER_BY_TIME: Final = (
    "The order falls due while the shelf is empty and nobody waits, so the stock position reaches "
    "reorder_point too early. Order by the clock, once every cycle_length."
)


def stock_curve(optimum: Optimum, points: int) -> dict[str, list[float]]:
    """Evenly spaced points of I(t), and every kink."""
    item, ledger = optimum.item, optimum.ledger
    length, stockout_time, run = ledger.cycle_length, ledger.stockout_time, ledger.run
    kinks = [
        stockout_time,
        *item.pattern.kinks,
        *[time for time in item.lifetime.kinks if time < stockout_time],
    ]
    if run is not None:
        kinks += [run.stock_from, run.stop, ledger.restart_time]
    if ledger.surplus:
        kinks.append(stockout_time * _JUST_AFTER)
    steps = max(points - 1, 1)
    even = [length * step / steps for step in range(steps)]
    times = sorted({length, *even, *[time for time in kinks if time < length]})
    return {"time": times, "stock": [optimum.stock_at(time) + 0.0 for time in times]}


def add_reorder_point(solution: dict[str, Any], optimum: Optimum, lead_time: float) -> None:
    """With a lead time of j cycles and a remainder l, it is the stock position j·Q + I(T − l)."""
    ledger, shortages = optimum.ledger, optimum.item.shortages
    length = ledger.cycle_length
    whole_cycles = whole_below(lead_time / length)
    remainder = lead_time - whole_cycles * length
    due = length - remainder if WHOLE * lead_time < remainder < length else length
    # At the very end of a cycle any surplus has already been written off.
    stock = optimum.stock_at(due) if due < length else -ledger.flows.backlog
    point = whole_cycles * ledger.quantity + stock + 0.0
    if not is_finite(point):
        detail = "lead_time spans too many cycles for a reorder point. State it in the cycle's time unit."
        raise FreshlotError.blaming("out_of_range", detail, "lead_time")
    solution["policy"]["reorder_point"] = point
    if shortages is not None and not shortages.patience.fraction and due > ledger.stockout_time * _JUST_AFTER:
        solution["warnings"].append(warning("reorder_by_time", _REORDER_BY_TIME))
