"""Plans under known demand, against HiGHS and against the best repeating cycle."""

import pytest

from freshlot.models.registry import MODELS
from tests.literature.reference import known_demand_plans
from tests.oracle.plans.known_cases import known_cases
from tests.oracle.plans.replay import broken_rules, replay
from tests.support.plan_quality import answer, gap_of_known
from tests.support.plans import STEADY


@pytest.mark.parametrize("rows", [known_demand_plans, known_cases])
def test_nearly_all_get_the_least_cost_and_none_is_far_off(rows):
    gaps = [gap_of_known(row) for row in rows()]
    assert sum(gap <= 1e-6 for gap in gaps) >= 0.95 * len(gaps)
    assert -1e-6 <= min(gaps) <= max(gaps) <= 0.005


def test_a_replay_gives_every_reference_plans_cost():
    for row in known_demand_plans():
        plan = answer(row["request"])
        assert plan["costs"] == pytest.approx(replay(row["request"], plan["orders"])["costs"], abs=1e-6)
        assert broken_rules(row["request"], plan["orders"]) == []


@pytest.mark.parametrize(
    "terms",
    [
        {"ordering_cost": 3, "holding_cost": 0.12},
        {"ordering_cost": 32, "holding_cost": 0.12, "shelf_life": 30},
        {"ordering_cost": 45, "holding_cost": 0.01, "shelf_life": 4},
        {"ordering_cost": 20, "holding_cost": 0.01, "min_order_quantity": 400},
        {"ordering_cost": 9, "holding_cost": 0.02, "price_breaks": [{"quantity": 300, "unit_cost": 1.8}]},
    ],
    ids=str,
)
def test_steady_demand_costs_what_the_best_cycle_does(terms):
    """A cycle pays for holding all day, and a plan only overnight: half a day more for each unit."""
    rate, general = 20, MODELS["general"]
    item = {"unit_cost": 2, "demand": {"rate": rate}} | terms
    cycle = general.solve(general.schema.model_validate(item | {"cycle_multiple": 1}))
    days = round(cycle["policy"]["cycle_length"]) * 12
    plan = answer(item | {"today": STEADY["today"], "plan_days": days})
    assert plan["order_today"] == pytest.approx(cycle["policy"]["order_quantity"])
    by_night = cycle["objective"]["value"] - terms["holding_cost"] * rate / 2
    assert plan["costs"]["total"] / days == pytest.approx(by_night)


def test_with_decay_it_differs_from_the_cycle_by_half_a_days_spoilage():
    rate, decay, general = 20, 0.01, MODELS["general"]
    item = {"unit_cost": 4, "ordering_cost": 33, "demand": {"rate": rate}}
    item["lifetime"] = {"type": "exponential", "rate": decay}
    cycle = general.solve(general.schema.model_validate(item | {"cycle_multiple": 1}))
    days = round(cycle["policy"]["cycle_length"]) * 12
    plan = answer(item | {"today": STEADY["today"], "plan_days": days})
    assert len(plan["orders"]) == 12
    assert plan["order_today"] == pytest.approx(cycle["policy"]["order_quantity"] * (1 - decay / 2), rel=1e-4)


def test_where_the_report_ends_changes_no_order():
    item = STEADY | {"ordering_cost": 2.2, "order_multiple": 12, "delivery_days": ["mon", "wed", "fri"]}
    longest = answer(item | {"plan_days": 120})["orders"]
    for days in (1, 9, 28, 45):
        orders = answer(item | {"plan_days": days})["orders"]
        assert orders
        assert orders == longest[: len(orders)]


def test_a_pack_that_lasts_for_years_is_bought_only_when_the_stock_is_gone():
    item = STEADY | {
        "demand": {"rate": 0.05, "distribution": "known"},
        "shelf_life": 0,
        "order_multiple": 100,
    }
    plan = answer(item | {"on_hand": 1, "holding_cost": 0.001, "price": 9})
    assert [(order["arrival_date"], order["quantity"]) for order in plan["orders"]] == [("2027-03-21", 100)]
