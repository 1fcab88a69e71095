"""An answer's figures are those of an independent replay of its orders."""

from datetime import date
from random import Random

import pytest

from tests.oracle.plans.cases import known_case, large_item
from tests.oracle.plans.replay import broken_rules, replay
from tests.oracle.plans.schedule import WEEKDAYS, Schedule
from tests.support.plans import STEADY, YOGHURT, column, on, plan, warnings_of


def close(figures):
    return pytest.approx(figures, rel=1e-7, abs=1e-6)


def assert_replays(request, answer):
    expected = replay(request, answer["orders"])
    assert broken_rules(request, answer["orders"]) == []
    for part in ("costs", "units", "fill_rate"):
        assert answer[part] == close(expected[part])
    for day, replayed in zip(answer["days"], expected["days"], strict=True):
        assert day.pop("closing_stock_p10") == day.pop("closing_stock_p90") == day["closing_stock"]
        assert day.pop("date") == replayed["date"]
        assert day == close({name: replayed[name] for name in day})


@pytest.mark.parametrize("seed", range(40))
def test_known_demand_replays(client, seed):
    request = known_case(seed, beyond=True)
    assert_replays(request, plan(client, request))


@pytest.mark.parametrize(
    "fields",
    [
        {"lots": [{"quantity": 30, "received_date": on(0)}, {"quantity": 9, "expiry_date": on(-2)}]},
        {"on_hand": 75, "lifetime": {"type": "weibull", "scale": 9, "shape": 2}},
        {"on_hand": 25, "shelf_life": 0, "lifetime": {"type": "table", "ages": [2.5], "survival": [0.8]}},
        {"lots": [{"quantity": 80, "expiry_date": on(20)}, {"quantity": 40, "received_date": on(2)}]},
        {"lots": [{"quantity": 50, "expiry_date": on(4)}], "min_remaining_life": 3},
        {"open_orders": [{"quantity": 20, "arrival_date": on(day)} for day in (-8, -7, 0, 3, 40)]},
        {"open_orders": [{"quantity": 50, "arrival_date": on(-3), "expiry_date": on(-1)}]},
        {"last_sale_date": on(5), "plan_days": 9, "open_orders": [{"quantity": 7, "arrival_date": on(7)}]},
        {"backlog": 35, "shortage_cost": 0.2, "backlog_fraction": 0.6, "price": 5, "lead_time": 3},
        {"forecast": [{"date": on(2), "quantity": 99}], "closed_dates": [on(4), on(9)], "lead_time": 1},
        {"price_breaks": [{"quantity": 25, "unit_cost": 1.5}], "price_break_form": "incremental"},
    ],
    ids=lambda fields: " ".join(fields),
)
def test_odd_stock_and_terms_replay(client, fields):
    request = STEADY | {"ordering_cost": 3} | fields
    assert_replays(request, plan(client, request))


@pytest.mark.parametrize("seed", range(40))
def test_each_delivery_is_ordered_on_its_last_order_day(client, seed):
    """With no ordering cost, every delivery is used."""
    random = Random(seed)
    request = STEADY | {
        "shelf_life": 100,
        "lead_time": random.randrange(9),
        "lead_time_in_working_days": random.random() < 0.5,
        "order_days": random.sample(WEEKDAYS, random.randint(1, 7)),
        "delivery_days": random.sample(WEEKDAYS, random.randint(1, 7)),
        "no_delivery_dates": [on(day) for day in random.sample(range(-3, 45), random.randrange(8))],
        "closed_dates": [on(day) for day in random.sample(range(-3, 45), random.randrange(5))],
        "plan_days": 70,
    }
    schedule = Schedule(request)
    expected = [
        (on(day), on(schedule.arrival(day))) for day in range(70) if schedule.is_used_for_ordering(day)
    ]
    orders = plan(client, request)["orders"]
    assert [(order["order_date"], order["arrival_date"]) for order in orders] == expected


@pytest.mark.parametrize("seed", range(8))
def test_uncertain_figures_balance(client, seed):
    request = {"today": on(0)} | large_item(seed)
    answer = plan(client, request)
    units, costs = answer["units"], answer["costs"]
    gone = units["sold"] + units["spoiled"] + units["expired"]
    assert units["opening_stock"] + units["received"] == close(gone + units["closing_stock"])
    assert units["opening_backlog"] + units["demand"] == close(
        units["sold"] + units["lost"] + units["closing_backlog"]
    )
    for name in ("demand", "received", "sold", "lost", "spoiled", "expired"):
        assert sum(column(answer, name)) == close(units[name])
    assert costs.pop("total") == close(sum(costs.values()))
    assert broken_rules(request, answer["orders"]) == []
    todays = [order["quantity"] for order in answer["orders"] if order["order_date"] == request["today"]]
    assert answer["order_today"] == sum(todays)
    assert date.fromisoformat(answer["days"][0]["date"]) == date.fromisoformat(request["today"])


def test_lots_at_risk_are_named_with_their_quantity_and_date(client):
    lots = [
        {"quantity": 100, "expiry_date": on(5), "lot": "B"},
        {"quantity": 15, "expiry_date": on(1)},
        {"quantity": 4, "expiry_date": on(-1), "lot": 7},
    ]
    order = {"quantity": 45, "arrival_date": on(6), "expiry_date": on(8)}
    assert plan(client, lots=lots, open_orders=[order], plan_days=1)["at_risk"] == [
        {"source": "lots.2", "lot": "7", "quantity": 4, "date": on(-1), "lot_quantity": 4},
        {"source": "lots.0", "lot": "B", "quantity": 55, "date": on(5), "lot_quantity": 100},
        {"source": "open_orders.0", "quantity": 15, "date": on(8), "lot_quantity": 45},
    ]


def test_a_slight_chance_of_a_leftover_is_no_risk(client):
    assert plan(client, YOGHURT)["at_risk"] == []
    (lot,) = plan(client, YOGHURT, lots=[{"quantity": 200, "expiry_date": on(2)}])["at_risk"]
    assert lot["quantity"] == pytest.approx(200 - 40 * (0.8 + 0.8 + 0.9), abs=2)


@pytest.mark.parametrize("item", [YOGHURT, STEADY], ids=["uncertain", "known"])
def test_a_rerun_never_orders_twice(client, item):
    first = plan(client, item)["orders"][0]
    assert first["order_date"] == on(0)
    del first["unit_cost"]
    again = plan(client, item, open_orders=[first | {"quantity": 1}])
    assert again["order_today"] == 0
    assert again["orders"][0]["order_date"] > on(0)
    assert "open_orders.0" in warnings_of(again)["already_ordered"]
