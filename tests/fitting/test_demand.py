import numpy as np
import pytest
from scipy import integrate, stats

from freshlot.errors import FreshlotError
from freshlot.formats.validation import validate
from freshlot.models.registry import MODELS
from tests.fitting.simulated import codes, demand_answer, intervals, near

PERIOD = 7
TIMES = PERIOD * np.arange(30)
END = 210
PRICES = np.random.default_rng(3).choice([2.0, 2.5, 3.0, 4.0], len(TIMES))

PATTERNS = {
    "constant": (lambda t: 40, {"type": "constant", "rate": 40}),
    "quadratic": (
        lambda t: 20 + 0.3 * t - 0.001 * t * t,
        {"type": "quadratic", "rate": 20, "trend": 0.3, "curvature": -0.001},
    ),
    "exponential ramp": (
        lambda t: 20 * np.exp(0.02 * min(t, 80)),
        {"type": "ramp", "ramp_form": "exponential", "rate": 20, "growth": 0.02, "ramp_end": 80},
    ),
    "linear ramp": (
        lambda t: 90 - 0.4 * min(t, 150),
        {"type": "ramp", "ramp_form": "linear", "rate": 90, "growth": -0.4, "ramp_end": 150},
    ),
    "power": (lambda t: 50 * (t / END) ** -0.5 / 2, {"type": "power", "rate": 50, "index": 2}),
}


def sold(rate):
    kinks = [80, 150]
    return np.array([integrate.quad(rate, t, t + PERIOD, points=kinks if t else None)[0] for t in TIMES])


def noise(size=1.0, seed=4):
    return np.random.default_rng(seed).normal(0, size, len(TIMES))


@pytest.mark.parametrize("name", PATTERNS)
def test_exact_sales_give_back_their_pattern_first(name):
    rate, demand = PATTERNS[name]
    answer = demand_answer(TIMES + 1000, sold(rate), start=1000)
    assert answer["fits"][0]["demand"] == near(demand)
    assert (answer["period"], answer["start"]) == (PERIOD, 1000)


@pytest.mark.parametrize("name", PATTERNS)
def test_a_slope_and_an_elasticity_are_recovered_with_each_pattern(name):
    rate, demand = PATTERNS[name]
    options = {"start": 0, "types": [demand["type"]]}
    sloped = demand_answer(TIMES, sold(rate) - 3 * PRICES * PERIOD, PRICES, **options)
    assert sloped["fits"][0]["demand"] == near(demand | {"price_slope": 3})
    elastic = demand_answer(TIMES, sold(rate) * (PRICES / PRICES.mean()) ** -1.8, PRICES, **options)
    response = {"price_elasticity": 1.8, "reference_price": PRICES.mean()}
    assert elastic["fits"][0]["demand"] == near(demand | response)


@pytest.mark.parametrize(
    ("name", "start", "changes", "warnings"),
    [
        ("quadratic", None, {"rate": 38.9, "trend": -0.12}, {"demand_reaches_zero"}),
        ("exponential ramp", 50, {"rate": 20 * np.e, "ramp_end": 30}, set()),
        ("linear ramp", None, {"rate": 30, "ramp_end": 0}, {"ramp_ended"}),
        ("power", None, {}, {"not_restated"}),
    ],
)
def test_a_pattern_is_restated_from_start(name, start, changes, warnings):
    rate, demand = PATTERNS[name]
    answer = demand_answer(TIMES, sold(rate), start=start)
    assert answer["start"] == (start or END)
    assert answer["fits"][0]["demand"] == near(demand | changes)
    assert codes(answer["fits"][0]) == warnings


def test_a_slope_has_the_intervals_and_likelihood_of_a_plain_regression():
    quantities = 700 - 90 * PRICES + noise(20)
    line = stats.linregress(PRICES, quantities / PERIOD)
    fit = demand_answer(TIMES, quantities, PRICES, types=["constant"])["fits"][0]
    margin = stats.t.ppf([0.025, 0.975], len(TIMES) - 2)
    assert intervals(fit)["price_slope"] == pytest.approx(-line.slope + margin * line.stderr)
    assert intervals(fit)["rate"] == pytest.approx(line.intercept + margin * line.intercept_stderr)
    assert fit["goodness_of_fit"]["r_squared"] == pytest.approx(line.rvalue**2)
    misses = quantities - PERIOD * (line.intercept + line.slope * PRICES)
    assert fit["aic"] == pytest.approx(2 * 3 - 2 * stats.norm.logpdf(misses, scale=misses.std()).sum())


@pytest.mark.parametrize("name", PATTERNS)
def test_general_solves_every_fit_unchanged(name):
    quantities = sold(PATTERNS[name][0]) * (PRICES / 3) ** -1.5 + noise(5)
    fits = demand_answer(TIMES, quantities, PRICES)["fits"]
    costs = {"ordering_cost": 20, "unit_cost": 1, "holding_cost": 0.1, "price": PRICES.mean()}
    general = MODELS["general"]
    assert len(fits) >= 8
    for fit in fits:
        assert (
            general.solve(validate(general.schema, {"demand": fit["demand"], **costs}))["units"]["sold"] > 0
        )


def test_a_pattern_below_zero_at_start_is_reported_and_not_returned():
    answer = demand_answer(TIMES, sold(lambda t: 43 - 0.2 * t), start=230, types=["quadratic", "constant"])
    assert [fit["demand"]["type"] for fit in answer["fits"]] == ["constant"]
    assert "not above zero" in answer["not_fitted"][0]["reason"]
    assert codes(answer) == {"start_outside_records"}


def test_a_ramp_that_has_not_levelled_off_is_at_a_boundary():
    (fit,) = demand_answer(TIMES, sold(lambda t: 5 * np.exp(0.01 * t)), start=0, types=["ramp"])["fits"]
    assert (fit["demand"]["ramp_end"], codes(fit)) == (END, {"at_boundary"})


def test_sales_that_rise_with_price_get_no_price_response():
    answer = demand_answer(TIMES, 100 * PRICES + noise(), PRICES, types=["constant"])
    assert [set(fit["demand"]) for fit in answer["fits"]] == [{"type", "rate"}]
    assert {one["price_response"] for one in answer["not_fitted"]} == {"price_slope", "price_elasticity"}


def test_a_price_that_follows_time_cannot_be_told_from_a_trend():
    prices = 2 + TIMES / 100
    answer = demand_answer(TIMES, 900 - 100 * prices + noise(), prices, types=["quadratic"])
    assert not any("price_slope" in fit["demand"] for fit in answer["fits"])


def test_an_inelastic_demand_says_what_general_will_need():
    fit = demand_answer(TIMES, 300 * PRICES**-0.5, PRICES, types=["constant"])["fits"][0]
    assert codes(fit) == {"inelastic", "price_range"}


def test_misses_that_come_in_runs_leave_no_intervals():
    (fit,) = demand_answer(TIMES, 300 + 50 * np.sin(TIMES / 20) + noise(), types=["constant"])["fits"]
    assert not intervals(fit)


def test_the_period_is_found_among_gaps_and_overlaps_are_named():
    answer = demand_answer([0.3, 0.0, 0.1, 0.7], [4, 5, 6, 5], types=["constant"])
    assert (answer["period"], answer["fits"][0]["demand"]["rate"], codes(answer)) == (
        0.1,
        pytest.approx(50),
        {"periods_missing"},
    )
    assert codes(demand_answer([0, 0, 1, 1], [4, 5, 6, 5], types=["constant"])) == {"periods_overlap"}


@pytest.mark.parametrize(
    ("times", "quantities", "prices", "field", "words"),
    [
        ([0, 1], [5, 5], None, "observations", "too little data"),
        ([0, 1, 2], [0, 0, 0], None, "observations", "Nothing was sold"),
        ([0, 31, 59], [5, 6, 7], None, "period", "not evenly spaced"),
        ([0, 1, 2, 3], [5, 6, 7, 8], [2, 3, 0, 2], "observations", "time 2 has none"),
    ],
)
def test_records_that_show_nothing_are_refused(times, quantities, prices, field, words):
    with pytest.raises(FreshlotError, match=words) as refusal:
        demand_answer(times, quantities, prices)
    assert refusal.value.errors[0].field == field
