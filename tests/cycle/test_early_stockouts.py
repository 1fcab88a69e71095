"""Stock that lasts for a tiny share of a known cycle, far less than the search expects."""

import math

import pytest

from freshlot.models.registry import MODELS
from tests.properties.product import outcome

FIXED = {"demand": {"rate": 10}, "unit_cost": 2, "holding_cost": 0.5, "cycle_length": 30}


@pytest.mark.parametrize("decay", [1, 30, 1000])
def test_under_quick_decay_the_time_is_still_exact(decay):
    lifetime = {"type": "exponential", "rate": decay}
    policy = outcome("general", FIXED | {"lifetime": lifetime, "shortage_cost": 0.05})["policy"]
    # The last unit sold from stock costs as much in waste and holding as it would in waiting.
    time = 0.0
    for _ in range(50):
        time = math.log1p(0.05 * (30 - time) / (2 + 0.5 / decay)) / decay
    assert policy["stockout_time"] == pytest.approx(time, rel=2e-6)


@pytest.mark.parametrize("discount_rate", [100, 237, 1000])
@pytest.mark.parametrize("cycle_length", [1000, 3021])
def test_where_waiting_is_free_nothing_is_stocked_however_steep_the_discounting(discount_rate, cycle_length):
    request = {
        **{"base_demand": 2.56, "demand_trend": 7.14, "demand_curvature": 330, "decay_growth": 0},
        **{"holding_cost": 16.8, "deterioration_cost": 6.7, "shortage_cost": 0},
        **{"cycle_length": cycle_length, "discount_rate": discount_rate, "inflation_rate": 0},
    }
    answer = outcome("quadratic-demand", request)
    assert (answer["policy"]["stockout_time"], answer["objective"]["value"]) == (0, 0)


def test_a_cycle_too_short_for_a_log_scale_is_refused_without_a_long_search():
    request = MODELS["weibull-ramp"].example | {
        "cycle_length": 5e-324,
        "fresh_period": 0,
        "backlog_fraction": 0,
    }
    request |= dict.fromkeys(("demand_growth", "deterioration_cost", "discount_rate", "holding_cost"), 0)
    assert "beyond the range of floating point" in outcome("weibull-ramp", request)["detail"]
