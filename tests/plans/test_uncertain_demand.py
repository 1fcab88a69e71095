"""Quick checks of plans under random demand. tests/slow/plans scores many more."""

import numpy as np
import pytest
from scipy import stats

from freshlot.models.plan.declaration import PLAN
from freshlot.models.plan.reading import read_request
from freshlot.plans.uncertain import solve
from freshlot.plans.uncertain.simulation import Window
from freshlot.plans.uncertain.trials import Trials
from tests.literature.reference import uncertain_items
from tests.oracle.plans.cases import large_item
from tests.oracle.plans.markov import exact_cost
from tests.oracle.plans.replay import broken_rules
from tests.support.plan_quality import answer, gap_of_uncertain, planner
from tests.support.plans import on, warnings_of

REFERENCE = uncertain_items()
MILK = {
    "today": on(0),
    "demand": {"distribution": "negative_binomial", "rate": 40, "sd": 12},
    "shelf_life": 7,
    "lead_time": 2,
    "unit_cost": 2,
    "price": 3.5,
    "holding_rate": 0.001,
}


@pytest.mark.parametrize("number", [0, 1, 18, 24, 28])
def test_the_services_orders_are_the_best_on_a_test_bed(client, number):
    def through_http(requests):
        results = client.post("/v1/plan/batch", json={"items": requests}).json()["results"]
        return [result["solution"] for result in results]

    row = REFERENCE[number]
    assert exact_cost(row["request"], through_http) == pytest.approx(row["least_cost"], rel=2e-4)


@pytest.mark.parametrize("number", [0, 19, 26])
def test_the_rollout_alone_comes_close(monkeypatch, number):
    monkeypatch.setattr(solve, "best_policy", lambda trials: None)
    assert -1e-4 < gap_of_uncertain(REFERENCE[number]) < 0.02


@pytest.mark.parametrize("rate", [3.2, 400, 50_000])
def test_goods_for_one_day_get_the_newsvendors_order(rate):
    demand = {"distribution": "gamma", "rate": rate, "sd": rate / 4}
    best = stats.gamma.ppf((3.5 - 2) / 3.5, 16, scale=rate / 16)
    assert answer(MILK | {"demand": demand, "shelf_life": 1})["order_today"] == pytest.approx(best, rel=0.01)


@pytest.mark.parametrize("seed", range(12))
def test_the_order_alone_is_the_plans_whatever_is_reported(seed):
    request = large_item(seed)
    (alone,) = planner([request | {"plan_days": 1}])
    assert alone["order_today"] == pytest.approx(
        answer(request | {"plan_days": 40})["order_today"], rel=1e-11
    )


def test_stock_that_expires_before_the_delivery_does_not_count():
    """This item's own lots never get to expire, so its table of best orders knows no dates."""
    item = MILK | {"demand": {"distribution": "poisson", "rate": 2}, "shelf_life": 60, "lead_time": 1}
    fresh, expiring = (
        answer(item | {"lots": [{"quantity": 11, "expiry_date": on(day)}]})["order_today"] for day in (55, 0)
    )
    assert fresh == 0
    assert expiring == pytest.approx(answer(item)["order_today"], abs=1)


def test_who_picks_the_freshest_does_not_depend_on_the_days_demand():
    request = PLAN.schema.model_validate(MILK | {"freshest_first_share": 0.4})
    paths = Trials(read_request(request).item).sampler.from_today(Window(1024, 0, 5, 0))
    demand, freshest = np.array(paths.demand), np.array(paths.freshest)
    luck = freshest - 0.4 * demand
    assert luck.var() == pytest.approx(40 * 0.4 * 0.6, rel=0.05)
    assert max(abs(np.corrcoef(demand[:, day], luck[:, day])[0, 1]) for day in range(5)) < 0.05


@pytest.mark.parametrize("terms", [{}, {"price": 0, "fill_rate": 0.95}, {"ordering_cost": 150}], ids=str)
def test_a_peak_that_is_soon_over_is_stocked(terms):
    forecast = [
        {"date": on(day), "quantity": 100 * (day in (2, 3)), "sd": 10 * (day in (2, 3))} for day in range(90)
    ]
    plan = answer(MILK | {"demand": None, "forecast": forecast} | terms)
    assert plan["order_today"] > 90
    assert plan["fill_rate"] >= 0.94
    assert plan["units"]["received"] < 230


def test_a_season_that_is_far_off_is_not_called_unprofitable():
    forecast = [{"date": on(day), "quantity": 40 * (day >= 200)} for day in range(240)]
    plan = answer(MILK | {"demand": {"sd": 5}, "forecast": forecast, "plan_days": 240})
    assert (plan["order_today"], plan["warnings"]) == (0, [])
    assert plan["fill_rate"] > 0.95


@pytest.mark.parametrize("rate_at_first", [0, 0.2, 3])
def test_the_projection_follows_demand_that_rises_after_a_fortnight(rate_at_first):
    quiet = [{"date": on(0), "end_date": on(13), "quantity": 14 * rate_at_first}]
    item = {"demand": {"distribution": "poisson", "rate": 11}, "shelf_life": 3, "lead_time": 1}
    plan = answer(MILK | item | {"forecast": quiet})
    later = plan["days"][14:]
    assert "not_worth_stocking" not in warnings_of(plan)
    assert sum(day["lost"] for day in later) < 0.08 * sum(day["demand"] for day in later)


def test_a_promotion_pays_for_an_order_that_ordinary_days_do_not():
    item = MILK | {"demand": {"rate": 1, "sd": 2}, "min_order_quantity": 100}
    assert "not_worth_stocking" in warnings_of(answer(item))
    assert answer(item | {"forecast": [{"date": on(2), "quantity": 120}]})["order_today"] >= 100


def test_an_unreachable_fill_rate_says_what_can_be_reached():
    plan = answer(MILK | {"price": 0, "fill_rate": 0.95, "max_order_quantity": 30, "plan_days": 200})
    assert "meets about 0.7" in warnings_of(plan)["fill_rate_unreachable"]
    assert plan["fill_rate"] == pytest.approx(30 / 40, abs=0.015)


def test_max_stock_holds_for_the_stock_expected_after_a_delivery():
    plan = answer(MILK | {"max_stock": 60, "on_hand": 100})
    stock_on_arrival = plan["days"][1]["closing_stock"]
    assert 0 < plan["order_today"] == pytest.approx(60 - stock_on_arrival, abs=1.5)


@pytest.mark.parametrize(
    "fields",
    [
        {"lead_time": 120, "shelf_life": 30, "plan_days": 160},
        {"demand": {"distribution": "gamma", "rate": 50_000, "sd": 9000}, "order_multiple": 144},
        {
            "demand": {"distribution": "poisson", "rate": 0.05},
            "shelf_life": 1000,
            "price": 30,
            "order_multiple": 12,
        },
        {"shelf_life": 400, "lots": [{"quantity": 0.2, "expiry_date": on(day)} for day in range(300)]},
        {"shelf_life": 0, "ordering_cost": 500},
        {"last_sale_date": on(300), "ordering_cost": 3},
    ],
    ids=lambda fields: " ".join(fields),
)
def test_real_sizes_are_stocked_well(fields):
    request = MILK | fields
    plan = answer(request)
    in_reach = plan["days"][request["lead_time"] :]
    assert broken_rules(request, plan["orders"]) == []
    assert sum(day["lost"] for day in in_reach) < 0.03 * sum(day["demand"] for day in in_reach)
    assert plan["units"]["expired"] < 0.03 * plan["units"]["received"]
