"""The simulator against the exact chain, and the tuned min/max rule against its own replay."""

import numpy as np
import pytest

from tests.literature.reference import uncertain_items
from tests.oracle.plans.cases import large_item
from tests.oracle.plans.item import Item
from tests.oracle.plans.markov import exact_cost
from tests.oracle.plans.min_max import best_min_max, min_max_order
from tests.oracle.plans.rolling import check_prediction, roll

TODAY = {"today": "2027-03-01"}


def min_max_planner(request, reorder_point, order_up_to):
    item = Item(TODAY | request)

    def order(asked):
        rows = asked.get("lots", []) + asked.get("open_orders", [])
        position = sum(row["quantity"] for row in rows) - asked.get("backlog", 0)
        return float(min_max_order(item, np.float64(position), reorder_point, order_up_to))

    return lambda requests: [{"order_today": order(asked)} for asked in requests]


def test_rolling_agrees_with_the_exact_chain():
    request = uncertain_items()[31]["request"] | {"freshest_first_share": 0.4}
    planner = min_max_planner(request, 8, 12)
    rolled = roll(TODAY | request, planner, days=280, runs=100)
    assert rolled.avoidable_cost_error < 0.02 * rolled.avoidable_cost
    exact = exact_cost(request, planner)
    assert rolled.avoidable_cost == pytest.approx(exact, abs=3 * rolled.avoidable_cost_error)


def test_tuning_finds_the_published_base_stock():
    row = uncertain_items()[0]
    outcome = best_min_max(TODAY | row["request"], runs=200).outcome
    published = row["published_base_stock_cost"]
    assert outcome.avoidable_cost == pytest.approx(published, abs=3 * outcome.avoidable_cost_error)


@pytest.mark.parametrize("seed", range(4))
def test_tuned_rule_has_the_same_outcome_when_it_is_asked_as_a_planner(seed):
    request, sizes = large_item(seed), {"days": 28, "warm_up": 7, "runs": 6}
    tuned = best_min_max(request, **sizes)
    planner = min_max_planner(request, tuned.reorder_point, tuned.order_up_to)
    assert roll(request, planner, **sizes) == pytest.approx(tuned.outcome)


@pytest.mark.parametrize(("claimed_fill_rate", "is_true"), [(1 - np.exp(-1), True), (0.7, False)])
def test_a_false_prediction_is_caught(claimed_fill_rate, is_true):
    # One fresh unit a day against Poisson demand of mean 1 is sold with chance 1 − 1/e.
    request = TODAY | {"demand": {"distribution": "poisson", "rate": 1}, "shelf_life": 1}
    units = {"opening_stock": 0, "received": 28, "spoiled": 0, "expired": 28 * np.exp(-1)}
    answer = {"order_today": 1, "fill_rate": claimed_fill_rate, "units": units}
    assert check_prediction(request, lambda requests: [answer] * len(requests)).comes_true() == is_true
