"""Shortages, and problems with no best cycle, on examples small enough to work by hand."""

import pytest
from pydantic import ValidationError

from tests.properties.examples import refusal, solve
from tests.properties.product import warning_codes


@pytest.mark.parametrize(
    ("costs", "stockout_time"),
    [
        ({}, 10),
        ({"shortage_cost": 0, "lost_sale_cost": 0}, 10),
        ({"shortage_cost": 1}, 8),
        ({"lost_sale_cost": 3.5}, 6),
    ],
)
def test_either_shortage_cost_allows_shortages(costs, stockout_time):
    assert solve(cycle_length=10, **costs)["policy"]["stockout_time"] == pytest.approx(stockout_time)


def test_nobody_waits_with_a_lost_sale_cost_alone():
    units = solve(cycle_length=10, lost_sale_cost=3.5)["units"]
    assert (units["backlogged"], units["lost"]) == pytest.approx((0, 40))


def test_everybody_waits_once_there_is_a_shortage_cost():
    units = solve(cycle_length=10, lost_sale_cost=3.5, shortage_cost=1)["units"]
    assert (units["backlogged"], units["lost"]) == pytest.approx((20, 0))


def test_full_backlog_needs_a_shortage_cost():
    with pytest.raises(ValidationError, match="shortage_cost"):
        solve(lost_sale_cost=3.5, backlog_fraction=1)


def test_a_backlog_setting_without_shortages_is_refused():
    with pytest.raises(ValidationError, match="backlog_decay"):
        solve(backlog_decay=0.2)


def test_without_a_price_a_lost_sale_must_cost_more_than_the_unit():
    with pytest.raises(ValidationError, match="lost_sale_cost"):
        solve(lost_sale_cost=2)
    assert solve(lost_sale_cost=2, price=5)["objective"]["value"] == pytest.approx(20)


def test_never_ordering_wins_when_losing_every_sale_is_cheaper():
    # Ordering costs 3 a unit in all.
    assert solve(lost_sale_cost=3.01)["objective"]["value"] == pytest.approx(30)
    assert refusal("unprofitable", lost_sale_cost=2.99)


def test_never_ordering_beats_a_local_optimum_of_partial_backlog():
    fading = {"lost_sale_cost": 2.5, "shortage_cost": 1, "backlog_decay": 0.2}
    assert refusal("unprofitable", **fading)


@pytest.mark.parametrize("tie", [{"cycle_length": 4}, {"horizon": 4}, {"cycle_multiple": 4}], ids=str)
def test_a_tied_cycle_must_beat_losing_its_own_sales(tie):
    assert solve(lost_sale_cost=3.01, **tie)["policy"]["order_quantity"] == pytest.approx(40)
    assert refusal("unprofitable", lost_sale_cost=2.99, **tie)


def test_a_cycle_of_centuries_is_passed_over_with_a_warning():
    item = {"demand": {"type": "power", "rate": 1000, "index": 0.8}, "lost_sale_cost": 4}
    plain, discounted = solve(**item), solve(**item, discount_rate=0.01)
    assert discounted["policy"]["cycle_length"] == pytest.approx(plain["policy"]["cycle_length"], rel=0.1)
    assert warning_codes(discounted) - warning_codes(plain) == {"longer_cycle_scores_better"}


def test_free_ordering_is_unbounded_until_the_order_has_a_minimum():
    assert "ordering_cost" in refusal("unbounded", ordering_cost=0)
    assert solve(ordering_cost=0, min_order_quantity=5)["policy"]["order_quantity"] == 5


def test_free_holding_is_unbounded_until_the_product_has_a_shelf_life():
    assert "holding_cost" in refusal("unbounded", holding_cost=0)
    assert solve(holding_cost=0, shelf_life=50)["policy"]["cycle_length"] == pytest.approx(50)


def test_inflation_that_outruns_holding_is_unbounded_until_there_is_a_horizon():
    assert refusal("unbounded", inflation_rate=0.2)
    assert solve(inflation_rate=0.2, horizon=30)["policy"]["orders"] == 1
