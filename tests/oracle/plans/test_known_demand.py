"""The replay against stored plans and hand sums, and HiGHS against stored plans and enumeration."""

from itertools import product

import pytest

from tests.literature.reference import known_demand_plans
from tests.oracle.plans.cases import known_case
from tests.oracle.plans.item import Item
from tests.oracle.plans.known_cases import known_cases
from tests.oracle.plans.optimum import optimum
from tests.oracle.plans.replay import broken_rules, replay

PLANS = known_demand_plans()
MONDAY = {"today": "2027-03-01", "demand": {"rate": 10}}


def test_replay_gives_the_cost_of_every_stored_plan():
    assert len(PLANS) == 40
    for row in PLANS:
        played = replay(row["request"], row["one_best_plan"])
        units = played["units"]
        assert played["costs"]["total"] == pytest.approx(row["expect"]["costs.total"], rel=1e-7)
        assert broken_rules(row["request"], row["one_best_plan"]) == []
        gone = units["sold"] + units["spoiled"] + units["expired"] + units["closing_stock"]
        assert units["opening_stock"] + units["received"] == pytest.approx(gone)


@pytest.mark.parametrize("number", [1, 2, 3, 6, 7, 8, 9, 10, 13, 16, 19, 23, 27, 37])
def test_highs_finds_the_stored_optimum(number):
    row = PLANS[number]
    assert optimum(row["request"]).cost == pytest.approx(row["expect"]["costs.total"], rel=1e-7)


def test_stored_optima_belong_to_the_cases_that_their_seeds_give():
    for row in known_cases():
        cost = replay(row["request"], row["one_best_plan"])["costs"]["total"]
        assert cost == pytest.approx(row["least_cost"], rel=1e-9), row["seed"]


@pytest.mark.parametrize("seed", range(12))
def test_highs_agrees_with_trying_every_plan(seed):
    request = known_case(seed, beyond=True)
    item = Item(request)
    pack = max(1, round(2 * item.demand.level))
    request |= {"last_sale_date": item.schedule.date(3), "lead_time": 0, "min_order_quantity": 0}
    request |= {"order_multiple": pack, "max_order_quantity": 2 * pack}
    plans = (
        {item.schedule.date(day): packs * pack for day, packs in enumerate(counts) if packs}
        for counts in product(range(3), repeat=4)
    )
    least = min(replay(request, plan)["costs"]["total"] for plan in plans if not broken_rules(request, plan))
    assert optimum(request).cost == pytest.approx(least)


def test_freshest_first_share_leaves_the_old_lot_to_expire():
    lots = [{"quantity": 10, "expiry_date": "2027-03-01"}, {"quantity": 10, "expiry_date": "2027-03-03"}]
    request = MONDAY | {"shelf_life": 3, "lots": lots, "freshest_first_share": 0.3, "plan_days": 1}
    units = replay(request, {})["units"]
    assert (units["sold"], units["expired"], units["closing_stock"]) == pytest.approx((10, 3, 7))


def test_backlog_waits_is_served_first_and_is_lost_at_the_end():
    request = MONDAY | {
        "shortage_cost": 1,
        "backlog_fraction": 0.5,
        "price": 4,
        "last_sale_date": "2027-03-03",
    }
    played = replay(request, {"2027-03-02": 7})
    assert [day["closing_backlog"] for day in played["days"]] == [5, 4, 0]
    assert (played["costs"]["shortage"], played["costs"]["lost_sales"]) == (9, 4 * 23)
    assert played["fill_rate"] == pytest.approx(2 / 30)


def test_weekly_forecast_is_spread_over_open_days():
    request = {
        "today": "2027-03-01",
        "demand": {"weekday_factors": [1, 1, 1, 1, 2, 2, 0]},
        "forecast": [{"date": "2027-03-01", "quantity": 70}],
        "forecast_period": "week",
        "closed_dates": ["2027-03-02"],
        "plan_days": 7,
    }
    demands = [day["demand"] for day in replay(request, {})["days"]]
    assert demands == pytest.approx([10, 0, 10, 10, 20, 20, 0])


@pytest.mark.parametrize(
    ("fields", "order", "fault"),
    [
        ({"order_multiple": 4}, {}, "order_multiple"),
        ({"min_order_quantity": 31}, {}, "min_order_quantity"),
        ({"max_order_quantity": 29}, {}, "max_order_quantity"),
        ({"max_stock": 35, "on_hand": 60}, {}, "max_stock"),
        ({"delivery_days": ["fri"]}, {}, "arrival_date"),
        ({"closed_dates": ["2027-03-06"]}, {}, "arrival_date"),
        ({"lead_time": 1, "lead_time_in_working_days": True}, {}, "arrival_date"),
        ({"lead_time": 1, "delivery_days": ["sat"]}, {"order_date": "2027-03-04"}, "order_date"),
        ({"price_breaks": [{"quantity": 30, "unit_cost": 1}], "unit_cost": 2}, {"unit_cost": 2}, "unit_cost"),
        ({"last_sale_date": "2027-03-05"}, {}, "last_sale_date"),
    ],
)
def test_each_broken_rule_is_named(fields, order, fault):
    orders = [{"arrival_date": "2027-03-06", "quantity": 30} | order]
    assert broken_rules(MONDAY | fields, orders) == [f"2027-03-06: {fault}"]
