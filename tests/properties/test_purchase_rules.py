"""Purchase rules, on examples small enough to work by hand."""

import math

import pytest

from tests.properties.examples import refusal, solve
from tests.properties.product import warning_codes


def test_nothing_is_limited_when_no_rule_binds():
    solution = solve(shelf_life=9, min_order_quantity=5, max_order_quantity=90, max_stock=80)
    assert solution["policy"]["order_quantity"] == pytest.approx(40)
    assert solution["objective"]["value"] == pytest.approx(30)
    assert "limited_by" not in solution["policy"]


@pytest.mark.parametrize(
    ("rule", "value", "quantity"),
    [
        ("shelf_life", 3, 30),
        ("min_order_quantity", 55, 55),
        ("max_order_quantity", 25, 25),
        ("max_stock", 35, 35),
        ("order_multiple", 12, 36),
        ("cycle_multiple", 7, 70),
    ],
)
def test_the_rule_that_binds_is_named(rule, value, quantity):
    policy = solve(**{rule: value})["policy"]
    assert policy["order_quantity"] == pytest.approx(quantity)
    assert policy["limited_by"] == [rule]


def test_the_best_multiple_need_not_be_the_nearest():
    # 28 is nearer to 40, but costs 30.64 against 30.57.
    assert solve(order_multiple=28)["policy"]["order_quantity"] == 56


def test_other_decisions_adapt_to_a_rule():
    policy = solve(max_stock=10, shortage_cost=1)["policy"]
    assert policy["stockout_time"] == pytest.approx(1)
    assert policy["cycle_length"] == pytest.approx(math.sqrt((2 * 20 + (0.25 + 1) * 10) / 10))


def test_a_fixed_quantity_is_reached_before_falling_demand_ends():
    policy = solve(demand={"type": "quadratic", "rate": 4, "trend": -0.25}, order_quantity=30)["policy"]
    assert policy["cycle_length"] == pytest.approx(12)


def test_a_decimal_multiple_reads_as_written():
    rules = {"order_multiple": 0.1, "min_order_quantity": 0.3, "max_order_quantity": 0.3}
    assert solve(**rules)["policy"]["order_quantity"] == 0.3


def test_a_fine_multiple_of_a_huge_order_is_found():
    policy = solve(demand={"rate": 7e9}, order_multiple=0.001)["policy"]
    assert policy["order_quantity"] == pytest.approx(math.sqrt(2 * 20 * 7e9 / 0.25))


@pytest.mark.parametrize(
    ("rules", "nearest"),
    [
        ({"horizon": 30, "cycle_length": 7}, ["7.5", "6"]),
        ({"horizon": 30, "cycle_multiple": 7}, ["28"]),
        ({"cycle_length": 10, "cycle_multiple": 7}, ["7", "14"]),
        ({"order_quantity": 30, "min_order_quantity": 45}, ["45"]),
        ({"order_quantity": 30, "order_multiple": 12}, ["24", "36"]),
        ({"order_quantity": 30, "cycle_length": 7}, ["70", "3"]),
        ({"min_order_quantity": 50, "max_order_quantity": 45}, ["50", "45"]),
        ({"max_order_quantity": 10, "order_multiple": 12}, ["12"]),
        ({"min_order_quantity": 50, "max_stock": 45}, ["50", "45"]),
        ({"cycle_length": 7, "shelf_life": 5}, ["7", "5"]),
        ({"cycle_length": 7, "max_stock": 45}, ["70"]),
    ],
    ids=str,
)
def test_a_contradiction_names_both_sides_and_what_would_work(rules, nearest):
    words = {word.strip(".,;:()") for word in refusal("infeasible", **rules).split()}
    assert words >= {*rules, *nearest}


@pytest.mark.parametrize(("quantity", "unit_cost"), [(49.999, 2), (50, 1.5)])
def test_a_break_is_reached_at_its_quantity(quantity, unit_cost):
    solution = solve(order_quantity=quantity, price_breaks=[{"quantity": 50, "unit_cost": 1.5}])
    assert solution["costs"]["purchase"] == pytest.approx(10 * unit_cost)


def test_the_mean_unit_cost_applies_to_stock_backlog_and_holding_rate():
    solution = solve(
        order_quantity=100,
        price_breaks=[{"quantity": 50, "unit_cost": 1}],
        price_break_form="incremental",
        holding_cost=0,
        holding_rate=0.1,
        shortage_cost=0.6,
    )
    # The mean cost is 1.5, so holding is 0.15 and a fifth of the order is backlog.
    assert solution["units"]["backlogged"] == pytest.approx(20)
    assert solution["costs"]["purchase"] == pytest.approx(15)
    assert solution["costs"]["holding"] == pytest.approx(0.15 * (80 * 8 / 2) / 10)


@pytest.mark.parametrize(
    "reason",
    [
        {"min_order_quantity": 36},
        {"order_multiple": 36},
        {"price_breaks": [{"quantity": 36, "unit_cost": 1}]},
    ],
    ids=str,
)
def test_a_surplus_meets_a_minimum_fills_a_pack_or_reaches_a_break(reason):
    solution = solve(shelf_life=3, **reason)
    assert solution["policy"]["order_quantity"] == 36
    assert solution["policy"]["stockout_time"] == pytest.approx(3)
    assert solution["units"]["discarded"] == pytest.approx(6)
    assert "surplus_discarded" in warning_codes(solution)


def test_a_surplus_that_does_not_pay_is_not_bought():
    solution = solve(shelf_life=3, price_breaks=[{"quantity": 36, "unit_cost": 1.95}])
    assert solution["policy"]["order_quantity"] == pytest.approx(30)
    assert not solution["warnings"]


def test_a_surplus_is_not_bought_to_draw_demand():
    item = {"demand": {"rate": 10, "per_unit_ordered": 0.1}, "price": 20, "shelf_life": 3}
    # The shelf life's need is 30/0.7, or 42.86.
    assert solve(**item, order_multiple=0.1)["policy"]["order_quantity"] == 42.9


@pytest.mark.parametrize("life", [{}, {"shelf_life": 4}], ids=str)
def test_stock_that_would_last_through_another_cycle_is_no_surplus(life):
    assert "min_order_quantity" in refusal("infeasible", cycle_length=2, min_order_quantity=36, **life)


@pytest.mark.parametrize("tie", ["cycle_length", "cycle_multiple", "horizon"])
@pytest.mark.parametrize(
    "life", [{"shelf_life": 3.9}, {"lifetime": {"type": "table", "ages": [3.9], "survival": [1]}}], ids=str
)
def test_a_tied_cycle_of_over_half_the_shelf_life_may_end_with_a_surplus(tie, life):
    solution = solve(min_order_quantity=36, **{tie: 2}, **life)
    assert (solution["policy"]["order_quantity"], solution["policy"]["stockout_time"]) == (36, 2)
    assert solution["units"]["discarded"] == pytest.approx(16)
    assert warning_codes(solution) == {"surplus_discarded"}


def test_a_free_cycle_has_a_surplus_only_at_the_shelf_life():
    demand = {"type": "table", "period": 2, "rates": [10]}
    assert "min_order_quantity" in refusal("infeasible", demand=demand, shelf_life=3, min_order_quantity=36)


def test_a_surplus_that_reaches_a_break_can_beat_alternating_orders():
    rules = {"cycle_length": 5, "shelf_life": 9, "order_multiple": 12}
    assert warning_codes(solve(**rules)) == {"orders_alternate"}
    solution = solve(**rules, price_breaks=[{"quantity": 60, "unit_cost": 1}])
    assert (solution["policy"]["order_quantity"], warning_codes(solution)) == (60, {"surplus_discarded"})


def test_a_surplus_decays_and_is_held_like_the_rest():
    solution = solve(shelf_life=3, min_order_quantity=60, lifetime={"type": "exponential", "rate": 0.1})
    left = (60 + 100) * math.exp(-0.3) - 100
    spoiled = 60 - 30 - left
    assert solution["units"]["discarded"] == pytest.approx(left)
    assert solution["costs"]["holding"] == pytest.approx(0.25 * (spoiled / 0.1) / 3)


def test_a_standing_order_above_use_is_written_off():
    solution = solve(order_quantity=50, cycle_length=4, deterioration_cost=1)
    assert solution["units"]["discarded"] == pytest.approx(10)
    assert solution["costs"]["deterioration"] == pytest.approx(10 / 4)
    assert "surplus_discarded" in warning_codes(solution)


@pytest.mark.parametrize("tie", ["cycle_length", "cycle_multiple", "horizon"])
def test_a_tied_cycle_alternates_between_packs_and_is_costed_at_the_mean(tie):
    solution, unpacked = solve(order_multiple=12, **{tie: 5}), solve(**{tie: 5})
    assert solution["policy"]["order_quantity"] == 60
    assert solution["policy"]["mean_order_quantity"] == pytest.approx(50)
    assert solution["costs"] == pytest.approx(unpacked["costs"])
    assert solution["units"] == pytest.approx(unpacked["units"])
    (warning,) = solution["warnings"]
    assert warning["code"] == "orders_alternate"
    assert "not costed" in warning["message"]


def test_a_need_of_whole_packs_does_not_alternate():
    solution = solve(order_multiple=12, cycle_length=6)
    assert solution["policy"]["order_quantity"] == 60
    assert not solution["warnings"]


@pytest.mark.parametrize("rule", [{"min_order_quantity": 49}, {"max_order_quantity": 59}, {"max_stock": 59}])
def test_both_alternating_orders_must_obey_the_rules(rule):
    assert next(iter(rule)) in refusal("infeasible", order_multiple=12, cycle_length=5, **rule)


def test_orders_alternate_when_the_largest_leftover_just_keeps():
    # At most 10 are ever left over, and they sell in a day.
    assert warning_codes(solve(order_multiple=12, cycle_length=7, shelf_life=8)) == {"orders_alternate"}
    solution = solve(order_multiple=12, cycle_length=7, shelf_life=7.9)
    assert (solution["policy"]["order_quantity"], warning_codes(solution)) == (72, {"surplus_discarded"})


def test_stock_with_its_largest_leftover_must_fit_the_store():
    # Needs of 50 leave at most 10 of a pack of 12, and needs of 59 leave 11.
    assert solve(order_multiple=12, cycle_length=5, max_stock=60)["policy"]["order_quantity"] == 60
    assert solve(order_multiple=12, cycle_length=5.9, max_stock=70)["policy"]["order_quantity"] == 60
    assert "max_stock" in refusal("infeasible", order_multiple=12, cycle_length=5.9, max_stock=69.9)


def test_the_first_orders_from_an_empty_shelf_are_listed():
    assert solve(order_multiple=12, cycle_length=5.9)["policy"]["order_sequence"] == [60] * 11 + [48]
    assert solve(order_multiple=12, cycle_length=5, horizon=15)["policy"]["order_sequence"] == [60, 48, 48]


def test_a_shelf_life_that_bars_the_next_delivery_day_is_named():
    assert "shelf_life" in solve(cycle_multiple=2, shelf_life=3.5)["policy"]["limited_by"]


def test_a_leftover_that_would_not_keep_is_discarded():
    solution = solve(order_multiple=12, cycle_length=5, shelf_life=5)
    assert solution["units"]["discarded"] == pytest.approx(10)
    assert warning_codes(solution) == {"surplus_discarded"}


@pytest.mark.parametrize(("lead_time", "position"), [(1, 10), (4, 40), (9.5, 95)])
def test_the_reorder_point_counts_what_is_on_order(lead_time, position):
    assert solve(lead_time=lead_time)["policy"]["reorder_point"] == pytest.approx(position)


def test_the_reorder_point_is_negative_when_the_order_goes_out_during_a_backlog():
    solution = solve(lead_time=0.5, cycle_length=5, shortage_cost=1)
    assert solution["policy"]["reorder_point"] == pytest.approx(-5)
