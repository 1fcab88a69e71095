"""Estimates, against SciPy, closed forms and known parameters."""

from functools import partial
from typing import get_args

import numpy as np
import pytest
from scipy import optimize, stats

from freshlot.fitting.lifetime.life_table import observed_survival
from freshlot.fitting.lifetime.records import Records
from freshlot.lifetimes.arrays import SMOOTH_LAWS
from freshlot_schemas.fit import FittedLifetimeType, LifetimeObservation
from tests.fitting.simulated import (
    SCIPY_LAWS,
    TRUE_LAWS,
    codes,
    exact,
    inspected,
    intervals,
    lifetime_answer,
    lifetime_fit,
    lives,
    near,
    scipy_law,
    some_sold,
)


def every_kind(ages):
    first, second = np.array_split(ages, 2)
    return [*some_sold(first), *inspected(second)]


def censored_data(observations):
    kinds = {"uncensored": [], "right": [], "interval": []}
    for one in observations:
        if "last_good_age" in one:
            kinds["interval"] += [(one["last_good_age"], one["age"])] * one["count"]
        else:
            kinds["uncensored" if one.get("spoiled", True) else "right"] += [one["age"]] * one.get("count", 1)
    return stats.CensoredData(**{kind: ages for kind, ages in kinds.items() if ages})


def scipy_log_likelihood(law, observations):
    total = 0
    for one in observations:
        if "last_good_age" in one:
            term = np.log(law.sf(one["last_good_age"]) - law.sf(one["age"]))
        else:
            term = law.logpdf(one["age"]) if one.get("spoiled", True) else law.logsf(one["age"])
        total += term * one.get("count", 1) if one.get("count", 1) else 0
    return total


def test_every_law_with_a_density_can_be_asked_for():
    assert set(SMOOTH_LAWS) == set(get_args(FittedLifetimeType)) == set(TRUE_LAWS)


# 1,200 records are enough to be searched on a sketch first.
@pytest.mark.parametrize(("observe", "size"), [(exact, 1200), (every_kind, 120)])
@pytest.mark.parametrize("name", SCIPY_LAWS)
@pytest.mark.filterwarnings("ignore::RuntimeWarning:scipy")
def test_it_agrees_with_scipy(name, observe, size):
    observations = observe(lives(name, size))
    closely = partial(optimize.fmin, xtol=1e-7, ftol=1e-9)
    *shape, _, scale = SCIPY_LAWS[name].fit(censored_data(observations), floc=0, optimizer=closely)
    sign = -1 if name == "generalized_pareto" else 1
    expected = {"scale": scale, "shape": sign * shape[0]} if shape else {"rate": 1 / scale}
    fit = lifetime_fit(name, observations)
    assert fit["lifetime"] == near({"type": name, "fresh_period": 0, **expected}, rel=1e-4)
    assert fit["aic"] == pytest.approx(2 * len(expected) - 2 * fit["log_likelihood"])
    if observe is every_kind:
        assert fit["log_likelihood"] == pytest.approx(
            scipy_log_likelihood(scipy_law(name, expected), observations)
        )


@pytest.mark.parametrize("name", TRUE_LAWS)
def test_it_recovers_known_parameters(name):
    fit = lifetime_fit(name, some_sold(lives(name, 10_000)))
    assert fit["lifetime"] == near({"type": name, "fresh_period": 0, **TRUE_LAWS[name]}, rel=0.1)
    assert fit["goodness_of_fit"]["p_value"] > 0.01
    assert set(intervals(fit)) == set(TRUE_LAWS[name]) - {"fresh_period"}


def test_the_true_law_ranks_first_and_wrong_ones_are_rejected():
    fits = lifetime_answer(inspected(lives("weibull", 2000)))["fits"]
    assert [fit["aic"] for fit in fits] == sorted(fit["aic"] for fit in fits)
    assert fits[0]["lifetime"]["type"] == "weibull"
    assert ["poor_fit" in codes(fit) for fit in fits] == [False] + [True] * 5


def test_the_exponential_interval_is_the_textbook_one():
    observations = some_sold(lives("exponential", 200))
    spoiled = sum(one["spoiled"] for one in observations)
    rate = spoiled / sum(one["age"] for one in observations)
    expected = rate * np.exp(stats.norm.ppf([0.025, 0.975]) / np.sqrt(spoiled))
    assert intervals(lifetime_fit("exponential", observations))["rate"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("observe", [some_sold, inspected])
def test_intervals_and_the_test_keep_their_levels(observe):
    fits = [lifetime_fit("weibull", observe(lives("weibull", 150, seed))) for seed in range(50)]
    assert np.mean([low < 2.5 < high for low, high in (intervals(fit)["shape"] for fit in fits)]) > 0.87
    assert stats.kstest([fit["goodness_of_fit"]["p_value"] for fit in fits], "uniform").pvalue > 0.01


@pytest.mark.parametrize("unit", [1e-200, 86400])
def test_any_time_unit_gives_the_same_laws(unit):
    ages = lives("pareto_mixture", 80)
    plain, scaled = (lifetime_answer(exact(ages * factor))["fits"] for factor in (1, unit))
    powers = {"scale": 1, "fresh_period": 1, "rate": -1}
    assert len(plain) == len(scaled) == 6
    for one, other in zip(plain, scaled, strict=True):
        assert other["lifetime"].pop("type") == one["lifetime"].pop("type")
        restated = {name: value / unit ** powers.get(name, 0) for name, value in other["lifetime"].items()}
        assert restated == pytest.approx(one["lifetime"], rel=1e-4)
        assert intervals(other).keys() == intervals(one).keys()


def test_a_count_is_that_many_records():
    counted = inspected(lives("gamma", 200))
    singles = [one | {"count": 1} for one in counted for _ in range(one["count"])]
    skipped = {"age": 1000, "count": 0}
    assert lifetime_fit("gamma", [*counted, skipped]) == lifetime_fit("gamma", singles[::-1])


def test_a_given_fresh_period_shifts_the_ages_and_is_no_parameter():
    ages = lives("weibull", 100)
    too_young = {"age": 2, "spoiled": False, "count": 50}
    plain = lifetime_fit("weibull", exact(ages))
    shifted = lifetime_fit("weibull", [*exact(ages + 5), too_young], fresh_period=5)
    assert shifted["lifetime"] == near(plain["lifetime"] | {"fresh_period": 5})
    assert shifted["aic"] == pytest.approx(plain["aic"])


@pytest.mark.parametrize("observe", [exact, partial(inspected, step=1.0, last=30.0)])
def test_a_fresh_period_is_recovered(observe):
    fit = lifetime_fit("weibull", observe(5 + lives("weibull", 3000)), fit_fresh_period=True)
    assert fit["parameter_count"] == 3
    for name, true in {"fresh_period": 5, "scale": 10, "shape": 2.5}.items():
        low, high = intervals(fit)[name]
        assert 0.85 * true < low < true < high < 1.15 * true


def records(observations):
    return Records.of([LifetimeObservation(**one) for one in observations])


def test_the_observed_survival_is_kaplan_and_meiers():
    observations = some_sold(lives("gamma", 100))
    ages, shares = observed_survival(records(observations))
    assert shares == pytest.approx(stats.ecdf(censored_data(observations)).sf.evaluate(ages))


def test_overlapping_inspections_give_turnbulls_estimate():
    # The likelihood p·(1 − p)³·1 has its maximum at p = 1/4.
    spans = [(0, 1, 1), (1, 2, 3), (0, 2, 10)]
    observations = [{"last_good_age": low, "age": high, "count": count} for low, high, count in spans]
    assert observed_survival(records(observations))[1] == pytest.approx([1, 0.75, 0], abs=1e-9)
