"""Price and demand, on examples small enough to work by hand."""

import pytest
from pydantic import ValidationError

from tests.properties.examples import refusal, solve
from tests.properties.product import warning_codes

SLOPED = {"rate": 20, "price_slope": 2}
FADING = {"type": "quadratic", "rate": 10, "trend": -5}


def elastic(elasticity):
    return {"rate": 10, "price_elasticity": elasticity, "reference_price": 5}


@pytest.mark.parametrize(("demand", "price"), [(SLOPED, (10 + 2.5) / 2), (elastic(2), 2 * 2.5)])
def test_the_price_is_chosen_when_demand_responds_to_it(demand, price):
    # Over a cycle of 4, a unit costs 2 to buy and 0.5 to hold.
    solution = solve(demand=demand, cycle_length=4)
    assert solution["policy"]["price"] == pytest.approx(price)
    assert solution["objective"]["name"] == "profit_rate"


def test_a_given_price_is_kept():
    solution = solve(demand=SLOPED, price=5)
    assert solution["policy"]["price"] == 5
    assert solution["objective"]["value"] == pytest.approx(50 - 30)


@pytest.mark.parametrize(("limit", "price"), [("min_price", 8), ("max_price", 5)])
def test_a_price_limit_binds(limit, price):
    policy = solve(demand=SLOPED, **{limit: price})["policy"]
    assert (policy["price"], policy["limited_by"]) == (price, [limit])


def test_a_fixed_price_that_loses_money_is_a_warning():
    solution = solve(price=2.5)
    assert solution["objective"]["value"] == pytest.approx(-5)
    assert warning_codes(solution) == {"loss_making"}


def test_a_free_price_that_earns_nothing_is_unprofitable():
    assert refusal("unprofitable", demand=SLOPED, unit_cost=9)


def test_a_slope_and_an_elasticity_together_are_refused():
    with pytest.raises(ValidationError, match="price_slope"):
        solve(demand=SLOPED | elastic(2))


@pytest.mark.parametrize("elasticity", [0.5, 1])
def test_inelastic_demand_needs_a_highest_price(elasticity):
    assert "max_price" in refusal("unbounded", demand=elastic(elasticity))
    assert solve(demand=elastic(elasticity), max_price=9)["policy"]["price"] == 9


def test_an_order_that_sells_itself_at_any_price_needs_a_highest_price():
    changes = {"demand": elastic(2) | {"per_unit_ordered": 0.1}, "max_order_quantity": 50}
    assert "max_price" in refusal("unbounded", **changes)
    assert solve(**changes, max_price=20)["policy"]["price"] == 20


@pytest.mark.parametrize(
    "changes",
    [
        {"demand": FADING, "cycle_length": 3},
        {"demand": FADING | {"curvature": 0.6}, "cycle_length": 9},
        {"demand": SLOPED, "price": 11, "cycle_length": 3},
    ],
    ids=["at the end", "in the middle", "by the price"],
)
def test_negative_demand_in_a_fixed_cycle_is_refused(changes):
    assert "demand" in refusal("invalid_request", **changes)


def test_a_free_cycle_stops_where_demand_reaches_zero():
    policy = solve(demand=FADING)["policy"]
    assert policy["cycle_length"] == pytest.approx(2)
    assert policy["limited_by"] == ["demand"]


def test_a_free_cycle_stops_at_the_first_zero_of_demand_that_would_recover():
    # Demand is (t − 2)(t − 3), and a cycle past 3 would earn ever more.
    demand = {"type": "quadratic", "rate": 6, "trend": -5, "curvature": 1}
    solution = solve(demand=demand, price=4, holding_cost=0)
    assert solution["policy"]["cycle_length"] == pytest.approx(2)
    assert solution["policy"]["limited_by"] == ["demand"]
    assert "longer_cycle_scores_better" not in warning_codes(solution)


def test_a_free_price_stops_where_demand_reaches_zero():
    demand = {"type": "table", "period": 1, "rates": [100, 10], "price_slope": 2}
    policy = solve(demand=demand, cycle_length=2)["policy"]
    assert policy["price"] == pytest.approx(5)
    assert policy["limited_by"] == ["demand"]


def test_a_pattern_that_restarts_with_a_free_cycle_is_a_warning():
    assert warning_codes(solve(demand=FADING)) == {"demand_restarts_each_cycle"}
    assert not solve(demand=FADING, cycle_length=1)["warnings"]
