"""Simulated records, and fits to them as plain data."""

import json

import numpy as np
import pytest
from scipy import stats

from freshlot.fitting.demand.fit import fit_demand
from freshlot.fitting.lifetime.fit import fit_lifetime
from freshlot.formats.json_output import write_json
from freshlot.formats.validation import validate
from freshlot_schemas.fit import DemandFitRequest, LifetimeFitRequest

TRUE_LAWS = {
    "exponential": {"rate": 0.1},
    "weibull": {"scale": 10, "shape": 2.5},
    "generalized_pareto": {"scale": 10, "shape": 0.3},
    "lognormal": {"scale": 8, "shape": 0.6},
    "gamma": {"scale": 3, "shape": 4},
    "pareto_mixture": {"fresh_period": 4, "shape_1": 12, "shape_2": 2, "mix_weight": 0.4},
}
SCIPY_LAWS = {
    "exponential": stats.expon,
    "weibull": stats.weibull_min,
    "generalized_pareto": stats.genpareto,
    "lognormal": stats.lognorm,
    "gamma": stats.gamma,
}


def scipy_law(name, fields):
    if name == "exponential":
        return stats.expon(scale=1 / fields["rate"])
    sign = -1 if name == "generalized_pareto" else 1
    return SCIPY_LAWS[name](sign * fields["shape"], scale=fields["scale"])


def lives(name, size, seed=1, **changes):
    fields, dice = TRUE_LAWS[name] | changes, np.random.default_rng(seed)
    if name != "pareto_mixture":
        return scipy_law(name, fields).rvs(size, random_state=dice)
    shapes = np.where(dice.random(size) < fields["mix_weight"], fields["shape_1"], fields["shape_2"])
    return fields["fresh_period"] * dice.random(size) ** (-1 / shapes)


def exact(ages):
    return [{"age": age} for age in np.asarray(ages, dtype=float).tolist()]


def some_sold(ages, seed=2):
    """Each unit is sold at a random age, unless it spoils first."""
    sold = np.random.default_rng(seed).uniform(0, 4 * np.median(ages), len(ages))
    return [{"age": min(a, s), "spoiled": a <= s} for a, s in zip(ages.tolist(), sold.tolist(), strict=True)]


def inspected(ages, step=2.0, last=20.0):
    found = np.ceil(ages[ages <= last] / step) * step
    spans = zip(*(column.tolist() for column in np.unique(found, return_counts=True)), strict=True)
    records = [{"age": age, "last_good_age": age - step, "count": count} for age, count in spans]
    return [*records, {"age": last, "spoiled": False, "count": int(np.sum(ages > last))}]


def lifetime_answer(observations, **options):
    request = validate(LifetimeFitRequest, {"observations": observations, **options})
    return json.loads(write_json(fit_lifetime(request)))


def lifetime_fit(name, observations, **options):
    return lifetime_answer(observations, types=[name], **options)["fits"][0]


def demand_answer(times, quantities, prices=None, **options):
    prices = [None] * len(times) if prices is None else map(float, prices)
    rows = zip(map(float, times), map(float, quantities), prices, strict=True)
    observations = [{"time": time, "quantity": quantity, "price": price} for time, quantity, price in rows]
    return json.loads(
        write_json(fit_demand(validate(DemandFitRequest, {"observations": observations, **options})))
    )


def near(fields, rel=1e-6):
    """Matches a lifetime or a demand."""
    return {
        name: one if isinstance(one, str) else pytest.approx(one, rel=rel) for name, one in fields.items()
    }


def codes(holder):
    return {warning["code"] for warning in holder["warnings"]}


def intervals(fit):
    """The ends of those that are valid, by parameter."""
    assert all(("low" in one) != ("reason" in one) for one in fit["intervals"])
    return {one["parameter"]: (one["low"], one["high"]) for one in fit["intervals"] if "low" in one}
