"""One suite over every lifetime law."""

from typing import get_args

import numpy as np
import pytest
from scipy import stats

from freshlot.lifetimes.arrays import SMOOTH_LAWS
from freshlot.lifetimes.laws import LAWS
from freshlot.models.general_item import law_of
from freshlot_schemas.lifetime import Lifetime, LifetimeType

CASES = {
    "none": ({}, np.ones_like),
    "exponential": ({"rate": 0.3}, stats.expon(scale=1 / 0.3).sf),
    "weibull": ({"scale": 4, "shape": 0.6}, stats.weibull_min(0.6, scale=4).sf),
    "generalized_pareto": ({"scale": 9, "shape": 0.4}, stats.genpareto(-0.4, scale=9).sf),
    "lognormal": ({"scale": 4, "shape": 0.5}, stats.lognorm(0.5, scale=4).sf),
    "gamma": ({"scale": 0.5, "shape": 2.5}, stats.gamma(2.5, scale=0.5).sf),
    "pareto_mixture": (
        {"shape_1": 4, "shape_2": 1, "mix_weight": 0.3},
        lambda age: 0.3 * stats.lomax(4, scale=2).sf(age) + 0.7 * stats.lomax(1, scale=2).sf(age),
    ),
    "table": (
        {"ages": [3, 20], "survival": [0.8, 0.1]},
        lambda age: 2 ** np.interp(age, [0, 3, 20], np.log2([1, 0.8, 0.1])),
    ),
}
TIMES = np.linspace(0, 20, 41)


def survival_of(name):
    fresh_period = {} if name == "none" else {"fresh_period": 2}
    law = law_of(Lifetime(type=name, **fresh_period, **CASES[name][0]))
    return [law.survival(time) for time in TIMES.tolist()]


def test_every_law_in_the_schema_has_a_class():
    assert set(LAWS) == set(get_args(LifetimeType))


@pytest.mark.parametrize("name", LAWS)
def test_a_law_matches_its_distribution_after_the_fresh_period(name):
    assert survival_of(name) == pytest.approx(CASES[name][1](np.maximum(TIMES - 2, 0)), rel=1e-12)


@pytest.mark.parametrize("name", SMOOTH_LAWS)
def test_the_law_that_is_fitted_is_the_law_that_is_solved(name):
    with np.errstate(divide="ignore"):
        fitted = np.exp(SMOOTH_LAWS[name](fresh_period=2, **CASES[name][0]).log_survival(TIMES))
    assert survival_of(name) == pytest.approx(fitted, rel=1e-12)
