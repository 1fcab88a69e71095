"""Each paper's request restated in the fields of `general`."""

from tests.oracle.problem import Problem


def _same(request, *names):
    return {name: request[name] for name in names if name in request}


def _pareto_lifetime(request):
    return {
        "type": "generalized_pareto",
        "scale": request["lifetime_scale"],
        "shape": request["lifetime_shape"],
    }


def _weibull_lifetime(alpha, beta, fresh_period=0):
    if alpha == 0:
        return {"type": "none"}
    return {"type": "weibull", "scale": alpha ** (-1 / beta), "shape": beta, "fresh_period": fresh_period}


def pareto_inflation(request):
    return {
        "lifetime": _pareto_lifetime(request),
        "demand": {"rate": request["base_demand"], "per_unit_ordered": request["demand_per_unit_ordered"]},
        **_same(request, "inflation_rate", "ordering_cost", "holding_rate", "unit_cost", "horizon"),
    }


def pareto_production(request):
    demand = {
        "type": "power",
        "rate": request.get("demand_weight", 1) * request["demand_size"] / request["cycle_length"],
        "index": request["demand_index"],
        **_same(request, "price_slope"),
    }
    if request.get("base_demand"):
        demand["steady"] = request["base_demand"]
    return {
        "lifetime": _pareto_lifetime(request),
        "demand": demand,
        "ordering_cost": request["setup_cost"],
        **_same(request, "production_rate", "cycle_length", "unit_cost", "holding_cost"),
        **_same(request, "shortage_cost", "price"),
    }


def weibull_ramp(request):
    return {
        "lifetime": _weibull_lifetime(
            request["weibull_alpha"], request["weibull_beta"], request["fresh_period"]
        ),
        "demand": {
            "type": "ramp",
            "rate": request["initial_demand"],
            "growth": request["demand_growth"],
            **_same(request, "ramp_end", "ramp_form"),
        },
        "backlog_fraction": request.get("backlog_fraction", 1),
        **_same(request, "backlog_decay", "backlog_form", "cycle_length", "discount_rate", "ordering_cost"),
        **_same(request, "holding_cost", "deterioration_cost", "shortage_cost", "lost_sale_cost"),
    }


def pareto_mixture_pricing(request):
    return {
        "lifetime": {
            "type": "pareto_mixture",
            **_same(request, "fresh_period", "shape_1", "shape_2", "mix_weight"),
        },
        "demand": {"rate": request["base_demand"], "price_slope": request["price_slope"]},
        **_same(request, "ordering_cost", "unit_cost", "holding_cost", "shortage_cost", "price"),
    }


def quadratic_demand(request):
    return {
        "lifetime": _weibull_lifetime(request["decay_growth"] / 2, 2),
        "demand": {
            "type": "quadratic",
            "rate": request["base_demand"],
            "trend": request["demand_trend"],
            "curvature": request["demand_curvature"],
        },
        **_same(request, "cycle_length", "inflation_rate", "discount_rate"),
        **_same(request, "holding_cost", "deterioration_cost", "shortage_cost"),
    }


AS_GENERAL = {
    "pareto-inflation": pareto_inflation,
    "pareto-production": pareto_production,
    "weibull-ramp": weibull_ramp,
    "pareto-mixture-pricing": pareto_mixture_pricing,
    "quadratic-demand": quadratic_demand,
    "general": dict,
}

_DIFFERENCES = {
    "pareto-inflation": {"basis": "stepwise"},
    "pareto-production": {"must_serve": True},
    "weibull-ramp": {"basis": "cycle", "always_allows_shortages": True, "must_serve": True},
    "quadratic-demand": {"basis": "average", "always_allows_shortages": True},
}


def problem_of(model, request):
    return Problem(**AS_GENERAL[model](request), **_DIFFERENCES.get(model, {}))
