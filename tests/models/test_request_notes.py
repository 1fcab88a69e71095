"""What an answer says about its request, and a price ladder with no base cost."""

import pytest

from freshlot.errors import FreshlotError
from tests.runs.running import alone, assert_same

ITEM = {"demand": {"rate": 40}, "ordering_cost": 50, "unit_cost": 2, "shelf_life": 10}
LADDER = {
    "demand": {"rate": 30},
    "ordering_cost": 40,
    "holding_rate": 0.004,
    "price_breaks": [{"quantity": 50, "unit_cost": 5}, {"quantity": 400, "unit_cost": 4.8}],
}


def messages(item, code):
    return [warning["message"] for warning in alone(item)["warnings"] if warning["code"] == code]


@pytest.mark.parametrize(
    ("given", "fixed"),
    [
        ({}, None),
        ({"order_quantity": 0, "cycle_length": 0, "price": 0, "cycle_multiple": 2}, None),
        ({"order_quantity": 24}, ["order_quantity"]),
        ({"price": 3, "cycle_length": 2}, ["cycle_length", "price"]),
    ],
)
def test_given_decisions_are_named(given, fixed):
    assert alone(ITEM | given)["policy"].get("fixed") == fixed


@pytest.mark.parametrize(
    ("changes", "count"),
    [
        ({"price": 2, "unit_cost": 0}, 1),
        ({"demand": {"rate": 40, "price_slope": 2}, "unit_cost": 0}, 1),
        ({"price": 3}, 0),
        ({"unit_cost": 0}, 0),
        ({"price": 6, "unit_cost": 0, "min_order_quantity": 50, **LADDER}, 0),
    ],
)
def test_a_price_with_no_unit_cost_warns(changes, count):
    assert len(messages(ITEM | changes, "no_unit_cost")) == count


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"holding_rate": 0.25, "time_unit": "day"}, "25% of the unit cost per day"),
        ({"holding_rate": 0.25, "time_units": {"demand": "week"}}, "time_units.holding"),
        ({"holding_rate": 25, "time_units": {"holding": "year"}}, "25% is 0.25"),
        ({"holding_rate": 0.002, "time_unit": "year"}, "implausibly low"),
        ({"holding_cost": 0.5, "time_unit": "day"}, "holding_cost is 25%"),
        ({"discount_rate": 0.08, "time_unit": "day"}, "time_units.money"),
        ({"inflation_rate": -0.03, "time_unit": "week"}, "inflation_rate is -3% per week"),
    ],
)
def test_an_implausible_rate_warns(changes, words):
    (message,) = messages(ITEM | changes, "implausible_rate")
    assert words in message


@pytest.mark.parametrize(
    "changes",
    [
        {"holding_rate": 0.25},
        {"holding_rate": 0.25, "time_units": {}},
        {"holding_rate": 0.02, "holding_cost": 0.1, "time_unit": "day"},
        {"holding_rate": 0.73, "discount_rate": 0.15, "time_units": {"holding": "year", "money": "year"}},
        {"holding_rate": 0.002, "inflation_rate": 0.03, "time_unit": "month"},
    ],
)
def test_a_usual_rate_or_an_unknown_unit_does_not(changes):
    assert messages(ITEM | changes, "implausible_rate") == []


def test_a_ladder_may_start_at_the_minimum_order(client):
    answer = client.post("/v1/models/general/solve", json=LADDER | {"min_order_quantity": 50}).json()
    assert answer["policy"]["order_quantity"] == pytest.approx(400)
    assert answer["objective"]["value"] == pytest.approx(150.84)


@pytest.mark.parametrize("form", ["all_units", "incremental"])
@pytest.mark.parametrize(
    ("first", "rules"),
    [(0, {}), (1, {}), (50, {"order_multiple": 50}), (50, {"min_order_quantity": 60, "shelf_life": 5})],
)
def test_a_break_that_every_order_reaches_is_the_base_cost(first, rules, form):
    item, last = LADDER | rules | {"price_break_form": form}, LADDER["price_breaks"][1]
    assert_same(
        alone(item | {"price_breaks": [last, {"quantity": first, "unit_cost": 5}]}),
        alone(item | {"price_breaks": [last], "unit_cost": 5}),
        1e-6,
    )


def test_a_ladder_that_leaves_small_orders_without_a_cost_is_refused():
    with pytest.raises(FreshlotError, match="An order below 50 has no unit cost"):
        alone(LADDER | {"min_order_quantity": 40})
