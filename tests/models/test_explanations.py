"""What errors and `limited_by` say."""

import re

import pytest

from freshlot.models.registry import MODELS
from tests.properties.examples import STEADY, refusal, solve
from tests.properties.product import is_error, outcome, outcomes, warning_codes

CONFLICTS = [
    (
        {"min_order_quantity": 90, "max_order_quantity": 32},
        {"min_order_quantity": [32], "max_order_quantity": [90]},
    ),
    (
        {"order_quantity": 70, "order_multiple": 20},
        {"order_quantity": [60, 80], "order_multiple": [17.5, 70 / 3]},
    ),
    ({"horizon": 30, "cycle_length": 7}, {"horizon": [28, 35], "cycle_length": [6, 7.5]}),
    ({"order_quantity": 50, "cycle_length": 7}, {"order_quantity": [70], "cycle_length": [5]}),
    ({"min_order_quantity": 100, "cycle_length": 7}, {"min_order_quantity": [70], "cycle_length": [10]}),
    ({"cycle_multiple": 7, "max_stock": 20}, {"cycle_multiple": [2], "max_stock": [70]}),
    ({"cycle_multiple": 7, "shelf_life": 5}, {"cycle_multiple": [5], "shelf_life": [7]}),
    (
        {"min_order_quantity": 13, "max_order_quantity": 20, "order_multiple": 12},
        {"min_order_quantity": [12], "max_order_quantity": [24], "order_multiple": [13]},
    ),
]


@pytest.mark.parametrize(("rules", "nearest"), CONFLICTS)
def test_a_conflict_names_each_rule_with_the_nearest_values_that_work(rules, nearest):
    error = outcome("general", STEADY | rules)
    offered = {
        fault["field"]: [
            float(text) for text in re.search(r" to (?!resolve)(.*)\.$", fault["message"])[1].split(" or ")
        ]
        for fault in error["errors"]
    }
    assert error["code"] == "infeasible"
    assert offered == {field: pytest.approx(values) for field, values in nearest.items()}
    mended = [STEADY | rules | {field: value} for field, values in offered.items() for value in values]
    assert not any(map(is_error, outcomes("general", mended)))


def test_a_limit_that_is_already_given_is_not_advised():
    demand = {"rate": 10, "price_elasticity": 2, "reference_price": 5, "per_unit_ordered": 0.1}
    assert "max_order_quantity" not in refusal("unbounded", demand=demand, max_order_quantity=50)


def test_a_paper_is_told_in_its_own_field_names():
    request = MODELS["pareto-production"].example | {"lifetime_shape": 0.35, "shortage_cost": 0}
    error = outcome("pareto-production", request)
    assert (error["code"], "285.714" in error["detail"]) == ("infeasible", True)
    assert {fault["field"] for fault in error["errors"]} <= set(request)


@pytest.mark.parametrize(
    ("rules", "binding"),
    [
        ({"cycle_multiple": 2.5, "shelf_life": 4.5}, ["shelf_life", "cycle_multiple"]),
        ({"cycle_multiple": 3, "shelf_life": 3.9}, ["cycle_multiple"]),
        ({"order_multiple": 18, "min_order_quantity": 36}, ["order_multiple"]),
        (
            {"max_order_quantity": 90, "price_breaks": [{"quantity": 100, "unit_cost": 1}]},
            ["max_order_quantity"],
        ),
        ({"max_order_quantity": 90, "price_breaks": [{"quantity": 100, "unit_cost": 1.99}]}, None),
    ],
)
def test_a_limit_that_is_not_reached_is_named_only_if_lifting_it_helps(rules, binding):
    assert solve(**rules)["policy"].get("limited_by") == binding


@pytest.mark.parametrize("model", ["pareto-production", "quadratic-demand"])
def test_published_arithmetic_says_why_it_has_no_curve(model):
    solution = outcome(model, MODELS[model].example | {"method": "published"}, curve_points=10)
    assert [warning["code"] for warning in solution["warnings"]] == ["published_approximation", "no_curve"]


def test_alternating_orders_say_what_their_mean_hides():
    rules = {"cycle_length": 7, "order_multiple": 48, "max_stock": 116}
    (warning,) = solve(**rules, price_breaks=[{"quantity": 60, "unit_cost": 1.5}])["warnings"]
    # Needs of 70 leave at most 46 of a pack of 48.
    assert "reach 116." in warning["message"]
    assert "price break" in warning["message"]


@pytest.mark.parametrize(("lead_time", "codes"), [(1, set()), (0.5, {"reorder_by_time"})])
def test_a_reorder_point_inside_an_empty_spell_is_flagged(lead_time, codes):
    assert warning_codes(solve(shelf_life=6, cycle_length=7, lost_sale_cost=9, lead_time=lead_time)) == codes


@pytest.mark.parametrize("row", [{"quantity": 500, "unit_cost": 0}, {"quantity": 0, "unit_cost": 2}])
def test_an_empty_or_repeated_row_of_a_price_list_changes_nothing(row):
    assert outcome("general", STEADY | {"price_breaks": [row]}) == outcome("general", STEADY)


def test_inflation_is_named_where_it_makes_the_cycle_endless():
    assert "inflation_rate" in refusal("unbounded", inflation_rate=0.2)
    assert "inflation_rate" not in refusal("unbounded", holding_cost=0)


CLOSED_ON_SUNDAY = {"type": "table", "period": 1, "rates": [10, 8, 9, 12, 25, 40, 0]}


def test_ample_production_is_not_blamed_for_a_minimum_that_would_not_keep():
    words = refusal("infeasible", production_rate=400, min_order_quantity=100, shelf_life=5)
    assert "set min_order_quantity to 50" in words
    assert "Production never writes off an excess" in words
    assert "production_rate" not in words


def test_a_minimum_beyond_the_demand_table_names_the_tables_end():
    words = refusal("infeasible", demand=CLOSED_ON_SUNDAY, min_order_quantity=120, shelf_life=10)
    assert "the demand table, which ends at 7" in words


@pytest.mark.parametrize(("sunday", "choke_price"), [(0, "0"), (1.5, "1.5")])
def test_costs_are_not_blamed_where_the_quietest_day_holds_the_price_down(sunday, choke_price):
    demand = CLOSED_ON_SUNDAY | {"rates": [10, 8, 9, 12, 25, 40, sunday], "price_slope": 1}
    words = refusal("unprofitable", demand=demand, cycle_length=7)
    assert f"falls to zero at a price of {choke_price}," in words
    assert "demand.price_elasticity" in words
    assert "ordering_cost" not in words


def test_a_cycle_over_half_the_shelf_life_is_not_told_to_be_so():
    rules = {"shelf_life": 5, "order_multiple": 25, "cycle_multiple": 3.5, "max_stock": 45, "cycle_length": 7}
    assert "half the shelf life" not in refusal("infeasible", shortage_cost=0.3, **rules)
