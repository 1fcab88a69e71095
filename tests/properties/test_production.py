"""Production at a finite rate, on examples small enough to work by hand."""

import math

import pytest
from pydantic import ValidationError

from tests.properties.examples import refusal, solve
from tests.properties.product import outcome, warning_codes

EARLY_RUSH = {"type": "table", "period": 1, "rates": [30, 5, 5, 5]}


def test_the_shelf_life_counts_from_the_start_of_the_cycle():
    policy = solve(production_rate=20, shelf_life=3)["policy"]
    assert (policy["cycle_length"], policy["production_stop_time"]) == pytest.approx((3, 1.5))


def test_max_stock_limits_the_peak_and_not_the_run():
    policy = solve(production_rate=20, max_stock=15)["policy"]
    assert (policy["max_stock"], policy["order_quantity"]) == pytest.approx((15, 30))


def test_the_peak_may_come_before_production_stops():
    demand = {"type": "table", "period": 1, "rates": [5, 25, 5]}
    policy = solve(demand=demand, production_rate=20, cycle_length=3)["policy"]
    assert (policy["max_stock"], policy["production_stop_time"]) == pytest.approx((15, 1.75))


@pytest.mark.parametrize(
    ("rule", "run"),
    [({"min_order_quantity": 70}, 70), ({"max_order_quantity": 30}, 30), ({"order_multiple": 25}, 50)],
)
def test_order_rules_limit_the_run(rule, run):
    policy = solve(production_rate=20, **rule)["policy"]
    assert (policy["order_quantity"], policy["production_stop_time"]) == pytest.approx((run, run / 20))


def test_nothing_is_made_to_be_discarded():
    words = refusal("infeasible", production_rate=20, shelf_life=3, min_order_quantity=36)
    assert "shelf_life" in words
    assert "min_order_quantity" in words


def test_a_backlogged_sale_earns_its_price_on_delivery():
    solution = solve(production_rate=20, shortage_cost=0.5, price=5, discount_rate=0.05, cycle_length=6)
    stockout, restart = (solution["policy"][name] for name in ("stockout_time", "production_restart_time"))

    def worth(start, end):
        return (math.exp(-0.05 * start) - math.exp(-0.05 * end)) / 0.05

    assert stockout < restart < 6
    assert solution["revenue"] == pytest.approx(
        5 * (10 * worth(0, stockout) + 20 * worth(restart, 6)) / worth(0, 6)
    )


def test_an_early_rush_is_a_backlog_where_shortages_are_allowed():
    solution = solve(demand=EARLY_RUSH, production_rate=20, cycle_length=4, shortage_cost=1)
    assert solution["units"]["opening_stock"] == 0
    assert min(solution["curve"]["stock"]) == pytest.approx(-10)
    assert warning_codes(solution) == {"opening_backlog"}


def test_an_early_rush_needs_opening_stock_where_they_are_not():
    solution = solve(demand=EARLY_RUSH, production_rate=20, cycle_length=4)
    assert solution["units"]["opening_stock"] == pytest.approx(10)
    assert solution["costs"]["purchase"] == pytest.approx(2 * 45 / 4)
    assert warning_codes(solution) == {"opening_stock_required"}


def test_an_optimum_under_a_steep_law_can_be_sent_back_fixed():
    item = {"production_rate": 30, "lifetime": {"type": "weibull", "scale": 5.5, "shape": 12.7}}
    best = solve(**item)
    fixed = solve(**item, **{name: best["policy"][name] for name in ("order_quantity", "cycle_length")})
    assert fixed["objective"] == pytest.approx(best["objective"])


def test_demand_beyond_capacity_is_infeasible():
    assert "production_rate" in refusal("infeasible", production_rate=9)


def test_a_backlog_that_cannot_be_cleared_is_infeasible():
    demand = {"type": "table", "period": 1, "rates": [5, 5, 30]}
    rules = {"production_rate": 20, "cycle_length": 3, "shortage_cost": 1, "shelf_life": 2}
    assert "backlog" in refusal("infeasible", demand=demand, **rules)


def test_a_lot_that_spoils_while_still_needed_is_infeasible():
    request = {
        **{"lifetime_scale": 100, "lifetime_shape": 0.35, "production_rate": 5, "cycle_length": 400},
        **{"demand_size": 550, "demand_index": 5, "setup_cost": 1200, "unit_cost": 3, "holding_cost": 0.5},
    }
    error = outcome("pareto-production", request)
    assert error["code"] == "infeasible"
    assert "285.7" in error["detail"]


@pytest.mark.parametrize(
    "other",
    [
        {"shortage_cost": 1, "lost_sale_cost": 5, "backlog_decay": 0.2},
        {"demand": {"rate": 10, "per_unit_ordered": 0.01}},
        {"price_breaks": [{"quantity": 50, "unit_cost": 1}]},
        {"lead_time": 1},
    ],
    ids=str,
)
def test_what_production_cannot_be_combined_with_is_refused(other):
    with pytest.raises(ValidationError, match="production_rate cannot be combined"):
        solve(production_rate=20, **other)
