"""Records for which a likelihood has no ordinary maximum."""

import numpy as np
import pytest

from freshlot.errors import FreshlotError
from tests.fitting.simulated import (
    codes,
    exact,
    inspected,
    intervals,
    lifetime_answer,
    lifetime_fit,
    lives,
)


def reasons(answer):
    return {failure["type"]: failure["reason"] for failure in answer["not_fitted"]}


@pytest.mark.parametrize(
    ("observations", "options", "field", "words"),
    [
        ([], {}, "observations", "no units"),
        ([{"age": 3, "count": 0}], {}, "observations", "count above 0"),
        ([{"age": 3, "spoiled": False, "count": 90}], {}, "observations", "Nothing spoiled"),
        (exact([3, 4]), {}, "observations", "too little data"),
        (exact([0, 0, 0]), {}, "observations", "at age 0"),
        (exact([5, 5, 5, 5]), {"types": ["weibull"]}, "observations", "do not settle"),
        ([{"age": 5, "last_good_age": 0, "count": 9}], {}, "observations", "do not settle"),
        (exact([3, 4, 5]), {"fresh_period": 3.5}, "fresh_period", "by age 3"),
        (exact([3, 4, 5]), {"fresh_period": 1, "fit_fresh_period": True}, "fit_fresh_period", "Remove one"),
        ([{"age": 3, "last_good_age": 4}], {}, "observations.0.last_good_age", "Swap"),
        (
            [{"age": 3, "last_good_age": 2, "spoiled": False}],
            {},
            "observations.0.last_good_age",
            "still good",
        ),
    ],
)
def test_records_that_show_nothing_are_refused(observations, options, field, words):
    with pytest.raises(FreshlotError, match=words) as refusal:
        lifetime_answer(observations, **options)
    assert [fault.field for fault in refusal.value.errors] == [field]


def test_a_spoilage_at_age_zero_stops_only_the_laws_that_cannot_have_one():
    ages = [0, *lives("exponential", 40)]
    answer = lifetime_answer(exact(ages))
    assert set(reasons(answer)) == {"weibull", "lognormal", "gamma", "pareto_mixture"}
    assert all("age 0" in reason for reason in reasons(answer).values())
    assert answer["fits"][0]["lifetime"]["rate"] == pytest.approx(1 / np.mean(ages))


@pytest.mark.parametrize(
    "observations",
    [
        [{"age": 7, "last_good_age": 5, "count": 50}, {"age": 9, "last_good_age": 7, "count": 50}],
        [{"age": 7, "last_good_age": 0, "count": 10**9}, {"age": 7, "spoiled": False, "count": 10**9}],
        [{"age": 7, "last_good_age": 0, "count": 20}, {"age": 9, "spoiled": False, "count": 50}],
    ],
)
def test_a_ridge_or_a_plateau_is_no_maximum(observations):
    answer = lifetime_answer(observations, types=["exponential", "weibull", "lognormal", "gamma"])
    assert set(reasons(answer)) == {"weibull", "lognormal", "gamma"}


def test_a_generalized_pareto_has_no_intervals_from_shape_one_half():
    fit = lifetime_fit("generalized_pareto", exact(lives("generalized_pareto", 1000, shape=0.7)))
    assert fit["lifetime"]["shape"] == pytest.approx(0.7, abs=0.06)
    assert not intervals(fit)
    assert "at_boundary" not in codes(fit)


def test_a_generalized_pareto_stops_at_shape_one_and_says_so():
    ages = lives("generalized_pareto", 200, shape=2)
    fit = lifetime_fit("generalized_pareto", exact(ages))
    assert (fit["lifetime"]["shape"], fit["lifetime"]["scale"]) == (1, pytest.approx(ages.max()))
    assert fit["log_likelihood"] == pytest.approx(-200 * np.log(ages.max()))
    assert "at_boundary" in codes(fit)
    assert not intervals(fit)


def test_a_generalized_pareto_may_pass_shape_one_where_units_outlive_the_records():
    ages = lives("generalized_pareto", 3000, shape=2)
    fit = lifetime_fit("generalized_pareto", inspected(ages, step=0.5, last=4.5))
    assert fit["lifetime"]["shape"] == pytest.approx(2, rel=0.1)


def test_a_mixture_puts_its_larger_shape_first_and_its_threshold_on_the_first_spoilage():
    ages = lives("pareto_mixture", 4000, shape_1=1.5, shape_2=15, mix_weight=0.3)
    fit = lifetime_fit("pareto_mixture", exact(ages), fresh_period=1)
    expected = {"shape_1": 15, "shape_2": 1.5, "mix_weight": 0.7}
    assert {name: fit["lifetime"][name] for name in expected} == pytest.approx(expected, rel=0.1)
    assert fit["lifetime"]["fresh_period"] == ages.min()
    assert (fit["parameter_count"], codes(fit), set(intervals(fit))) == (4, {"at_boundary"}, set(expected))


def test_a_mixture_with_one_part_is_a_plain_pareto():
    ages = 2 + lives("weibull", 200)
    fit = lifetime_fit("pareto_mixture", exact(ages))
    shape = pytest.approx(1 / np.log(ages / ages.min()).mean())
    assert [fit["lifetime"][name] for name in ("shape_1", "shape_2", "mix_weight")] == [shape, shape, 1]
    assert "single_component" in codes(fit)
    assert not intervals(fit)


def test_a_fitted_fresh_period_is_never_a_spike_on_the_first_spoilage():
    ages = 5 + lives("weibull", 200, shape=0.6)
    answer = lifetime_answer(exact(ages), types=["weibull", "gamma", "exponential"], fit_fresh_period=True)
    assert set(reasons(answer)) == {"weibull", "gamma"}
    assert all("Give fresh_period" in reason for reason in reasons(answer).values())
    (fit,) = answer["fits"]
    assert fit["lifetime"]["fresh_period"] == ages.min()
    assert fit["lifetime"]["rate"] == pytest.approx(1 / (ages.mean() - ages.min()))
    assert (codes(fit) - {"poor_fit"}, set(intervals(fit))) == ({"at_boundary"}, {"rate"})


def test_a_fresh_period_of_zero_is_a_boundary():
    fit = lifetime_fit("lognormal", exact(lives("weibull", 300)), fit_fresh_period=True)
    assert fit["lifetime"]["fresh_period"] == 0
    assert "at_boundary" in codes(fit)
    assert not intervals(fit)


def test_an_abrupt_onset_leaves_no_intervals():
    fit = lifetime_fit("weibull", exact(5 + lives("weibull", 500, shape=1.5)), fit_fresh_period=True)
    assert fit["lifetime"]["fresh_period"] == pytest.approx(5, abs=0.3)
    assert not intervals(fit)


@pytest.mark.parametrize(
    ("observations", "words"),
    [
        (exact(lives("weibull", 12)), "classes of age"),
        (exact(np.ceil(lives("weibull", 500))), "rounded"),
        (inspected(lives("weibull", 200)) + inspected(lives("weibull", 200), step=5.0), "overlap"),
    ],
)
def test_the_chi_square_test_says_why_it_is_not_valid(observations, words):
    test = lifetime_fit("weibull", observations)["goodness_of_fit"]
    assert list(test) == ["reason"]
    assert words in test["reason"]


def test_doubtful_records_get_a_warning():
    ticked = [{"age": age, "spoiled": True if age % 2 else None} for age in range(1, 9)]
    assert codes(lifetime_answer(ticked, types=["gamma"])) == {"spoiled_assumed"}
    zeroed = [{"age": 5, "last_good_age": 0, "count": 4}, {"age": 3, "spoiled": False, "count": 9}]
    assert codes(lifetime_answer(zeroed, types=["exponential"])) == {"no_last_good_age", "mostly_still_good"}
