"""From an optimum to the data of a `Solution`."""

from typing import Any

from freshlot.cycle.item import Item
from freshlot.cycle.money import SingleCycle
from freshlot.cycle.optimum import Optimum
from freshlot.cycle.search.alternation import order_sequence
from freshlot.errors import FreshlotError
from freshlot.models.reporting.curves import stock_curve
from freshlot.models.reporting.warnings import warnings_of
from freshlot.numerics.floats import is_finite


def solution_of(optimum: Optimum, model: str, curve_points: int) -> dict[str, Any]:
    item, ledger = optimum.item, optimum.ledger
    horizon, time_value = item.rules.horizon, item.time_value
    # What turns one cycle's present value into the objective.
    scale = (1.0 if horizon is None else time_value.weight(horizon)) / time_value.weight(ledger.cycle_length)
    total, revenue = _checked(scale * ledger.total_cost), _checked(scale * ledger.revenue)
    purchase, holding, deterioration, shortage, lost_sales = ledger.flows.costs(item, ledger.mean_unit_cost)
    units = _units(optimum)
    solution: dict[str, Any] = {
        "model": model,
        "method": "exact",
        "policy": _policy(optimum),
        "objective": {"name": _objective_name(item), "value": revenue - total if item.is_priced else total},
        "costs": {
            "ordering": _checked(scale * item.costs.ordering_cost),
            "purchase": _checked(scale * purchase),
            "holding": _checked(scale * holding),
            "deterioration": _checked(scale * deterioration),
            "shortage": _checked(scale * shortage),
            "lost_sales": _checked(scale * lost_sales),
            "total": total,
        },
        "units": units,
        "warnings": warnings_of(optimum, units["discarded"]),
    }
    if item.is_priced:
        solution["revenue"] = revenue
    if curve_points:
        solution["curve"] = curve = stock_curve(optimum, curve_points)
        for stock in curve["stock"]:
            _checked(stock)
    return solution


def bare_solution(model: str, policy: dict[str, float], cost_rate: float) -> dict[str, Any]:
    """The answer of a paper's own formula, which has no breakdown of costs or units."""
    if not all(is_finite(figure) for figure in [*policy.values(), cost_rate]):
        raise FreshlotError(
            "out_of_range", "The paper's formula overflows for these inputs. Use method exact."
        )
    return {
        "model": model,
        "method": "published",
        "policy": policy,
        "objective": {"name": "cost_rate", "value": cost_rate},
        "costs": {"total": cost_rate},
        "warnings": [],
    }


def _objective_name(item: Item) -> str:
    if isinstance(item.time_value, SingleCycle):
        return "cycle_cost"
    if item.rules.horizon is None:
        return "profit_rate" if item.is_priced else "cost_rate"
    return "horizon_profit" if item.is_priced else "horizon_cost"


def _policy(optimum: Optimum) -> dict[str, Any]:
    item, ledger, run = optimum.item, optimum.ledger, optimum.ledger.run
    policy: dict[str, Any] = {
        "order_quantity": _checked(optimum.order_quantity),
        "cycle_length": ledger.cycle_length,
        "stockout_time": ledger.stockout_time,
        "max_stock": _checked(ledger.peak_stock),
    }
    if item.is_priced:
        policy["price"] = ledger.price
    if item.rules.horizon is not None and not item.rules.fractional_orders:
        policy["orders"] = round(item.rules.horizon / ledger.cycle_length)
    if optimum.alternates:
        policy["mean_order_quantity"] = ledger.quantity
        policy["order_sequence"] = order_sequence(ledger.quantity, item.rules.order_multiple or 0.0)[
            : policy.get("orders")
        ]
    if run is not None:
        policy["production_stop_time"] = min(run.stop, ledger.stockout_time)
        if item.shortages is not None:
            policy["production_restart_time"] = min(ledger.restart_time, ledger.cycle_length)
    if optimum.limited_by:
        policy["limited_by"] = optimum.limited_by
    return policy


def _units(optimum: Optimum) -> dict[str, float]:
    ledger, flows = optimum.ledger, optimum.ledger.flows
    # A surplus decays like the rest until it is written off.
    discarded = (
        ledger.surplus * optimum.item.lifetime.survival(ledger.stockout_time) if ledger.surplus else 0.0
    )
    units = {
        "demand": _checked(flows.demand()),
        "sold": _checked(flows.from_stock + flows.backlog),
        "spoiled": _checked(flows.spoiled + (ledger.surplus - discarded)),
        "discarded": discarded,
        "backlogged": _checked(flows.backlog),
        "lost": _checked(flows.lost),
    }
    if ledger.run is not None:
        units["opening_stock"] = _checked(ledger.run.opening_stock)
    return units


def _checked(figure: float) -> float:
    """For a figure that cannot be negative, in which rounding may have left −0.0 or −1e-17."""
    if not is_finite(figure):
        detail = "The answer lies beyond the range of floating point. Check the inputs' magnitudes."
        raise FreshlotError("out_of_range", detail)
    return figure if figure > 0 else 0.0
