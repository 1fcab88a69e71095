"""The script that an analyst would write: nested `quad` inside `scipy.optimize`, one item at a time."""

from collections.abc import Callable
from math import exp, sqrt

from scipy import integrate, optimize

from benchmarks.catalogues import Item


def _integral(function: Callable[[float], float], start: float, end: float, *kinks: float) -> float:
    inside = [kink for kink in kinks if start < kink < end]
    return float(integrate.quad(function, start, end, points=inside or None)[0])


def weibull_ramp(item: Item) -> float:
    """The least cycle cost."""
    alpha, beta, fresh, ramp_end = (
        item[k] for k in ("weibull_alpha", "weibull_beta", "fresh_period", "ramp_end")
    )
    initial, growth, cycle, rate = (
        item[k] for k in ("initial_demand", "demand_growth", "cycle_length", "discount_rate")
    )
    linear, hyperbolic = item["ramp_form"] == "linear", item["backlog_form"] == "hyperbolic"

    def demand(t: float) -> float:
        return initial + growth * min(t, ramp_end) if linear else initial * exp(growth * min(t, ramp_end))

    def survival(t: float) -> float:
        return exp(-alpha * max(t - fresh, 0) ** beta)

    def waiting(t: float) -> float:
        scaled = item["backlog_decay"] * (cycle - t)
        return 1 / (1 + scaled) if hyperbolic else exp(-scaled)

    def cost(stockout: float) -> float:
        def stock(t: float) -> float:
            return survival(t) * _integral(lambda u: demand(u) / survival(u), t, stockout, fresh, ramp_end)

        def backlog(t: float) -> float:
            return _integral(lambda u: demand(u) * waiting(u), stockout, t, ramp_end)

        held = _integral(lambda t: stock(t) * exp(-rate * t), 0, stockout, fresh, ramp_end)
        wasted = (
            stock(0) - _integral(lambda t: demand(t) * exp(-rate * t), 0, stockout, ramp_end) - rate * held
        )
        waited = _integral(lambda t: backlog(t) * exp(-rate * t), stockout, cycle, ramp_end)
        lost = _integral(lambda t: demand(t) * (1 - waiting(t)) * exp(-rate * t), stockout, cycle, ramp_end)
        amounts = {
            "holding_cost": held,
            "deterioration_cost": wasted,
            "shortage_cost": waited,
            "lost_sale_cost": lost,
        }
        return float(sum(item[name] * amount for name, amount in amounts.items()))

    return float(
        optimize.minimize_scalar(cost, bounds=(0, cycle), method="bounded", options={"xatol": 1e-8}).fun
    )


def pareto_mixture_pricing(item: Item) -> float:
    """The highest profit rate."""
    fresh, weight, shortage_cost = item["fresh_period"], item["mix_weight"], item.get("shortage_cost")

    def survival(t: float) -> float:
        ratio = fresh / max(t, fresh)
        return float(weight * ratio ** item["shape_1"] + (1 - weight) * ratio ** item["shape_2"])

    def loss_rate(decisions: list[float]) -> float:
        stockout, price, wait = *decisions[:2], decisions[2] if shortage_cost else 0.0
        demand = item["base_demand"] - item["price_slope"] * price

        def stock(t: float) -> float:
            return survival(t) * _integral(lambda u: demand / survival(u), t, stockout, fresh)

        cost = item["ordering_cost"] + item["unit_cost"] * (stock(0) + demand * wait)
        cost += (
            item["holding_cost"] * _integral(stock, 0, stockout, fresh)
            + (shortage_cost or 0) * demand * wait**2 / 2
        )
        return float(cost / (stockout + wait) - price * demand)

    # Start as an analyst would: sell out while still fresh, at the textbook price for linear demand.
    price = (item["base_demand"] / item["price_slope"] + item["unit_cost"]) / 2
    start = [fresh, price]
    if shortage_cost:
        demand = item["base_demand"] - item["price_slope"] * price
        start.append(sqrt(fresh**2 + 2 * item["ordering_cost"] / (shortage_cost * demand)) - fresh)
    return -float(optimize.minimize(loss_rate, start, method="SLSQP", bounds=[(1e-6, None)] * len(start)).fun)


SCRIPTS = {"weibull-ramp": weibull_ramp, "pareto-mixture-pricing": pareto_mixture_pricing}
