"""Items too large for an exact score, rolled forward in the oracle's simulation."""

import pytest

from tests.oracle.plans.cases import large_item
from tests.oracle.plans.rolling import check_prediction, roll
from tests.support.plan_quality import against_min_max, planner

BY_COST = [5, 9, 33, 50]
BY_FILL_RATE = [11, 48]
WEEKLY_CYCLE_ON_TWO_DELIVERY_DAYS = 56


@pytest.mark.parametrize("seed", [*BY_COST, *BY_FILL_RATE, WEEKLY_CYCLE_ON_TWO_DELIVERY_DAYS])
def test_plans_beat_the_best_min_max_and_meet_an_asked_fill_rate(seed):
    request = large_item(seed)
    contest = against_min_max(request, days=196, runs=6)
    assert contest.cost_ratio(request) < 1
    if "fill_rate" in request:
        assert contest.plans.fill_rate == pytest.approx(request["fill_rate"], abs=0.01)


@pytest.mark.parametrize("seed", [64, 75, 78])
def test_an_asked_fill_rate_is_met_with_long_order_cycles(seed):
    request = large_item(seed)
    rolled = roll(request, planner, days=308, runs=4)
    assert rolled.fill_rate == pytest.approx(request["fill_rate"], abs=0.01)


@pytest.mark.parametrize("seed", [5, 9, 24, 48])
def test_the_predicted_fill_rate_and_waste_come_true(seed):
    prediction = check_prediction(large_item(seed), planner, runs=64)
    assert prediction.comes_true(within=0.01, standard_errors=0), prediction
