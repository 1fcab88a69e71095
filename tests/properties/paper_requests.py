"""Random requests for the five paper models, leaning toward their awkward places."""

from tests.properties.dice import rounded


def pareto_inflation(dice):
    return {
        "lifetime_scale": dice.spread(2, 200),
        "lifetime_shape": dice.pareto_shape(),
        "inflation_rate": dice.interest(0.1),
        "ordering_cost": dice.spread(2, 2000),
        "base_demand": dice.spread(1, 300),
        "demand_per_unit_ordered": dice.pick(0, dice.spread(0.005, 1)),
        "holding_rate": dice.pick(0, dice.spread(0.002, 0.3), dice.spread(0.002, 0.3)),
        "unit_cost": dice.spread(0.5, 20),
        "horizon": dice.spread(1, 100),
    }


def pareto_production(dice):
    cycle, mean_demand, unit_cost = dice.spread(2, 40), dice.spread(1, 100), dice.spread(0.5, 20)
    request = {
        "lifetime_scale": rounded(cycle * dice.spread(0.3, 10)),
        "lifetime_shape": dice.pareto_shape(),
        "production_rate": rounded(mean_demand * dice.spread(0.9, 12)),
        "cycle_length": cycle,
        "demand_size": rounded(mean_demand * cycle),
        "demand_index": dice.pick(1, dice.spread(0.3, 1), dice.spread(1, 6), dice.spread(1, 6)),
        "setup_cost": dice.spread(2, 500),
        "unit_cost": unit_cost,
        "holding_cost": rounded(unit_cost * dice.spread(0.003, 0.2)),
    }
    if dice.chance(0.6):
        request["shortage_cost"] = rounded(unit_cost * dice.spread(0.01, 2))
    if dice.chance(0.5):
        base = rounded(mean_demand * dice.spread(0.1, 2))
        request |= {"base_demand": base, "demand_weight": dice.pick(1, dice.between(0, 1))}
        if dice.chance(0.8):
            request["price_slope"] = rounded(base / unit_cost / dice.spread(1.5, 20))
    if dice.chance(0.2):
        request["price"] = rounded(unit_cost * dice.spread(0.8, 4))
    return request


def weibull_ramp(dice):
    cycle, beta, demand = dice.spread(0.5, 30), dice.pick(1, dice.spread(0.3, 1), dice.spread(1, 6)), 10
    form = dice.pick("exponential", "linear")
    growth = dice.between(-0.9, 5) / cycle * (demand if form == "linear" else 1)
    holding = dice.spread(0.3, 10) / cycle
    return {
        "weibull_alpha": 0 if dice.chance(0.1) else rounded(dice.spread(0.005, 8) / cycle**beta),
        "weibull_beta": beta,
        "fresh_period": dice.pick(0, rounded(cycle * dice.between(0, 1.2))),
        "ramp_end": 0 if dice.chance(0.1) else rounded(cycle * dice.between(0, 1.3)),
        "initial_demand": demand,
        "demand_growth": rounded(growth),
        "ramp_form": form,
        "backlog_decay": dice.pick(0, rounded(dice.spread(0.05, 30) / cycle)),
        "backlog_form": dice.pick("exponential", "hyperbolic"),
        "backlog_fraction": dice.pick(0, 1, 1, dice.between(0, 1)),
        "cycle_length": cycle,
        "holding_cost": 0 if dice.chance(0.1) else rounded(holding),
        "deterioration_cost": 0 if dice.chance(0.1) else dice.spread(0.5, 20),
        "shortage_cost": 0 if dice.chance(0.1) else rounded(holding * dice.spread(0.2, 30)),
        "lost_sale_cost": 0 if dice.chance(0.1) else dice.spread(0.2, 30),
        "discount_rate": dice.interest(rounded(1 / cycle)),
        "ordering_cost": dice.pick(0, 50),
    }


def pareto_mixture_pricing(dice):
    demand, unit_cost = dice.spread(5, 300), dice.spread(0.5, 50)
    request = {
        "fresh_period": dice.spread(0.3, 20),
        "shape_1": dice.spread(0.3, 8),
        "shape_2": dice.spread(0.3, 8),
        "mix_weight": dice.pick(0, 1, dice.between(0, 1), dice.between(0, 1)),
        "base_demand": demand,
        "price_slope": rounded(demand / unit_cost / dice.spread(0.9, 40)),
        "ordering_cost": rounded(demand * unit_cost * dice.spread(0.05, 8)),
        "unit_cost": unit_cost,
        "holding_cost": 0 if dice.chance(0.1) else rounded(unit_cost * dice.spread(0.003, 0.2)),
    }
    if dice.chance(0.6):
        request["shortage_cost"] = rounded(unit_cost * dice.spread(0.01, 2))
    if dice.chance(0.25):
        request["price"] = rounded(unit_cost * dice.spread(0.8, 4))
    return request


def quadratic_demand(dice):
    cycle, demand, holding = dice.spread(0.5, 30), dice.spread(0.5, 300), dice.spread(0.1, 50)
    return {
        "base_demand": demand,
        "demand_trend": rounded(demand / cycle * dice.between(-1, 3)),
        "demand_curvature": rounded(demand / cycle**2 * dice.between(-0.5, 3)),
        "decay_growth": dice.pick(0, rounded(dice.spread(0.005, 10) / cycle**2)),
        "cycle_length": cycle,
        "inflation_rate": dice.interest(rounded(0.5 / cycle)),
        "discount_rate": dice.interest(rounded(1 / cycle)),
        "holding_cost": 0 if dice.chance(0.1) else holding,
        "deterioration_cost": rounded(holding * cycle * dice.spread(0.1, 10)),
        "shortage_cost": 0 if dice.chance(0.1) else rounded(holding * dice.spread(0.2, 30)),
    }


PAPER_REQUESTS = {
    "pareto-inflation": pareto_inflation,
    "pareto-production": pareto_production,
    "weibull-ramp": weibull_ramp,
    "pareto-mixture-pricing": pareto_mixture_pricing,
    "quadratic-demand": quadratic_demand,
}
