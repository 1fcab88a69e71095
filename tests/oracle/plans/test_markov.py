"""Value iteration and the exact scorer, against published optima and against each other."""

import numpy as np
import pytest
from scipy import stats

from tests.literature.reference import uncertain_items
from tests.oracle.plans.cases import small_item
from tests.oracle.plans.markov import exact_cost, least_cost, optimal_planner
from tests.oracle.plans.small_items import small_items

ITEMS = uncertain_items()
QUICK_SEEDS = (41, 2, 23, 54, 5, 15, 36)


@pytest.mark.parametrize("number", [0, 3, 18, 21, 23, 24, 26, 28, 31])
def test_value_iteration_gives_the_stored_least_cost(number):
    assert least_cost(ITEMS[number]["request"]) == pytest.approx(ITEMS[number]["least_cost"], abs=1e-6)


def test_mixed_picking_gives_the_optimum_of_temizoz_et_al():
    request = ITEMS[0]["request"] | {"freshest_first_share": 0.5}
    assert least_cost(request) == pytest.approx(32.5869, abs=5e-5)


@pytest.mark.parametrize(
    "row", [row for row in small_items() if row["seed"] in QUICK_SEEDS], ids=lambda row: row["source"]
)
def test_the_best_orders_score_the_stored_least_cost(row):
    request = small_item(row["seed"])
    assert request == row["request"]
    assert least_cost(request) == pytest.approx(row["least_cost"], abs=1e-6)
    assert exact_cost(request, optimal_planner(request)) == pytest.approx(row["least_cost"], abs=1e-6)


def order_up_to(level):
    def position(request):
        rows = request.get("lots", []) + request.get("open_orders", [])
        return request.get("on_hand", 0) + sum(row["quantity"] for row in rows) - request.get("backlog", 0)

    return lambda requests: [{"order_today": level - position(request)} for request in requests]


def test_scorer_gives_the_published_cost_of_the_best_base_stock():
    best = min(exact_cost(ITEMS[0]["request"], order_up_to(level)) for level in range(6, 12))
    assert best == pytest.approx(ITEMS[0]["published_base_stock_cost"], abs=1e-4)


def test_backlog_without_a_shelf_life_is_the_newsvendor_over_the_lead_time():
    request = {"demand": {"distribution": "poisson", "rate": 1}, "lead_time": 1, "unit_cost": 1}
    request |= {"holding_cost": 0.1, "shortage_cost": 1, "order_multiple": 1, "max_order_quantity": 12}
    demand = np.arange(40)
    chances = stats.poisson.pmf(demand, 2)
    costs = [chances @ np.maximum(0.1 * (level - demand), demand - level) for level in range(10)]
    assert least_cost(request) == pytest.approx(min(costs), abs=1e-6)
