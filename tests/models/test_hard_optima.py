"""Optima that a plainer search misses.

The oracle replays each answer and searches for a better one, unless a comment says why it cannot.
"""

import random

import pytest

from tests.properties.examples import STEADY, refusal, solve
from tests.properties.judge import check_answer, check_no_better_when_fixed
from tests.properties.product import is_error, outcome


def judged(request):
    answer = outcome("general", request)
    check_answer("general", request, answer)
    return answer


def assert_no_better(request, cycles):
    """Brute force could miss a narrow basin too, so it is also held at each of these cycles."""
    solution = judged(request)
    assert not is_error(solution), solution
    check_no_better_when_fixed(request, solution, "cycle_length", cycles)


def test_a_fixed_order_is_met_before_falling_demand_ends():
    demand = {"type": "quadratic", "rate": 4, "trend": -0.25}
    policy = judged(STEADY | {"demand": demand, "order_quantity": 30})["policy"]
    # 4T − T²/8 = 30.
    assert policy["cycle_length"] == pytest.approx(12)


def test_production_prices_each_allowed_cycle_anew():
    demand = {"type": "quadratic", "rate": 1.53, "curvature": -0.0056, "price_slope": 0.58}
    request = {"demand": demand, "unit_cost": 0.85, "ordering_cost": 1.5, "holding_cost": 0.01}
    assert_no_better(request | {"production_rate": 5, "horizon": 96}, [96 / m for m in range(10, 15)])


def test_a_storage_limit_does_not_hide_a_better_step_of_a_table():
    request = {
        "demand": {"type": "table", "period": 7, "rates": [166, 81, 90, 82, 137, 30, 85, 22, 92, 139]},
        **{"unit_cost": 13.9, "ordering_cost": 616, "holding_cost": 0.085, "shortage_cost": 0.484},
        **{"discount_rate": 0.00675, "max_stock": 128},
    }
    assert_no_better(request, range(15, 30))


def test_a_very_short_time_in_stock_still_beats_none():
    request = {
        "lifetime": {"type": "weibull", "scale": 51.6, "shape": 0.453},
        "demand": {"type": "power", "rate": 138, "index": 0.83},
        **{"unit_cost": 6.15, "ordering_cost": 54.7, "holding_rate": 0.002, "shortage_cost": 0.04},
        "production_rate": 400,
    }
    assert_no_better(request, [5.9, 5.93, 5.96])


def test_production_finds_a_second_basin_of_price():
    request = {
        "lifetime": {
            "type": "pareto_mixture",
            "fresh_period": 2.07,
            "shape_1": 0.69,
            "shape_2": 6.46,
            "mix_weight": 0.22,
        },
        "demand": {
            "type": "quadratic",
            "rate": 1.49,
            "curvature": 0.022,
            "price_elasticity": 3.42,
            "reference_price": 2.28,
        },
        **{"unit_cost": 1.06, "ordering_cost": 0.167, "holding_rate": 0.008, "min_price": 1.53},
        **{"production_rate": 2.77, "shelf_life": 11},
    }
    assert_no_better(request, [2.4, 10, 10.8])


@pytest.mark.parametrize(
    "lifetime", [{"type": "lognormal", "shape": 1e-4}, {"type": "weibull", "shape": 1e6}]
)
def test_a_life_that_is_nearly_fixed_acts_as_a_shelf_life(lifetime):
    # Too steep for the oracle, but the limit is known.
    request = {"demand": {"rate": 10}, "ordering_cost": 10, "unit_cost": 0.1, "holding_cost": 0.1}
    solution = outcome("general", request | {"lifetime": lifetime | {"scale": 3}})
    assert solution["policy"]["cycle_length"] == pytest.approx(3, rel=3e-4)
    assert solution["objective"]["value"] == pytest.approx(10 / 3 + 1 + 1.5, rel=3e-4)


@pytest.mark.parametrize(
    ("lifetime", "cycle"),
    [
        ({"type": "weibull", "scale": 5, "shape": 60}, 5.2),
        ({"type": "lognormal", "scale": 5, "shape": 0.01}, 5.15),
        ({"type": "generalized_pareto", "scale": 5, "shape": 1}, 4.9999),
        (
            {
                "type": "pareto_mixture",
                "fresh_period": 0.01,
                "shape_1": 40,
                "shape_2": 0.2,
                "mix_weight": 0.5,
            },
            9,
        ),
    ],
    ids=lambda value: value["type"] if isinstance(value, dict) else None,
)
def test_a_steep_law_is_costed_as_accurately_as_a_gentle_one(lifetime, cycle):
    assert judged(STEADY | {"lifetime": lifetime, "cycle_length": cycle})["units"]["spoiled"] > 0


def test_a_cycle_ends_exactly_on_a_tables_step_in_any_time_unit():
    day = 1 / 365
    demand = {"type": "table", "period": 3 * day, "rates": [70 / day, 0], "price_slope": 5 / day}
    policy = judged(STEADY | {"demand": demand, "holding_cost": 0.01 / day})["policy"]
    assert (policy["cycle_length"], policy["limited_by"]) == (3 * day, ["demand"])


def test_production_accepts_its_own_optimum_under_a_steep_law():
    request = {"lifetime": {"type": "weibull", "scale": 5.48, "shape": 12.7}, "production_rate": 30}
    best = judged(STEADY | request)
    fixed = solve(**request, **{name: best["policy"][name] for name in ("order_quantity", "cycle_length")})
    assert fixed["objective"]["value"] == pytest.approx(best["objective"]["value"], rel=1e-9)


def test_a_very_fast_line_is_a_purchase():
    # Too quick for the oracle, but the limit is the textbook's.
    made = outcome(
        "general",
        {
            "demand": {"rate": 10},
            "ordering_cost": 20,
            "holding_cost": 1,
            "shortage_cost": 4,
            "production_rate": 1e15,
        },
    )
    assert made["policy"]["order_quantity"] == pytest.approx(500**0.5, rel=1e-7)


@pytest.mark.parametrize(
    "changes",
    [
        pytest.param({"inflation_rate": 0.2}, id="a flat tail under inflation"),
        pytest.param({"ordering_cost": 0, "unit_cost": 0, "holding_cost": 0}, id="no costs at all"),
        pytest.param(
            {"unit_cost": 0, "holding_cost": 0, "lifetime": {"type": "exponential", "rate": 0.1}},
            id="free waste",
        ),
        pytest.param(
            {
                "ordering_cost": 500,
                "production_rate": 11,
                "order_multiple": 9,
                "lifetime": {"type": "exponential", "rate": 1},
            },
            id="production that never stops, in packs",
        ),
    ],
)
def test_the_edge_of_the_search_is_never_the_answer(changes):
    error = judged(STEADY | changes)
    assert error["code"] == "unbounded"
    assert "cycle" in error["detail"]


def test_a_spike_of_demand_that_no_sample_sees_is_not_ignored():
    # Too steep for the oracle too.
    assert "confirmed" in refusal(
        "out_of_range", demand={"type": "power", "rate": 10, "index": 1e-30}, cycle_length=4
    )


def test_an_order_that_keeps_demand_above_zero_is_accepted():
    demand = {"type": "quadratic", "rate": 166, "trend": -34.7, "per_unit_ordered": 0.0605}
    shortages = {"lost_sale_cost": 3, "shortage_cost": 0.2, "backlog_decay": 1}
    policy = judged(STEADY | shortages | {"demand": demand, "order_quantity": 150, "cycle_length": 5.04})[
        "policy"
    ]
    assert 0 < policy["stockout_time"] < 1


def test_a_calendar_does_not_hide_a_price_without_end():
    demand = {"type": "quadratic", "rate": 177, "trend": 19, "curvature": 1.7}
    request = {
        "lifetime": {"type": "generalized_pareto", "scale": 9.69, "shape": -0.32},
        "demand": demand | {"price_elasticity": 1.27, "reference_price": 49},
        **{"ordering_cost": 1660, "unit_cost": 16, "max_order_quantity": 2509, "cycle_multiple": 3},
    }
    assert judged(request)["code"] == "unbounded"


def test_production_tells_two_close_prices_apart():
    demand = {"type": "quadratic", "rate": 20.9, "trend": 2.728, "curvature": 0.3798}
    request = {
        "lifetime": {"type": "weibull", "scale": 9.95, "shape": 1.95},
        "demand": demand | {"price_elasticity": 3.13, "reference_price": 40.95},
        **{"unit_cost": 18.2, "ordering_cost": 110, "holding_rate": 0.0183, "production_rate": 24.453},
    }
    assert_no_better(request | {"max_stock": 105}, [9.5, 9.7, 11.25])


def test_a_surplus_that_sells_itself_at_any_price_counts_only_where_it_is_open():
    demand = {"type": "table", "period": 1, "rates": [68, 17], "per_unit_ordered": 0.0729}
    request = {
        "demand": demand | {"price_elasticity": 2, "reference_price": 2.16},
        **{"ordering_cost": 13.7, "unit_cost": 1.37, "holding_rate": 0.211},
        **{"shelf_life": 1.6, "order_multiple": 5, "horizon": 10.8},
    }
    assert judged(request)["code"] == "unbounded"
    # No cycle of this horizon is longer than half the shelf life.
    assert judged(request | {"horizon": 0.8})["policy"]["orders"] == 1


def test_a_stockout_just_before_a_step_that_two_scans_both_meet():
    request = {
        "demand": {"type": "table", "period": 0.5, "rates": [5, 10, 10, 10, 20, 5, 5, 2]},
        **{"unit_cost": 1, "price": 3, "ordering_cost": 5, "holding_cost": 0.2, "shortage_cost": 0.5},
        **{"backlog_decay": 1, "min_order_quantity": 32, "cycle_length": 4},
    }
    assert judged(request)["policy"]["stockout_time"] == pytest.approx(3.641225, rel=1e-6)


def test_a_minimum_that_is_met_only_around_one_step_of_a_long_table():
    rng = random.Random(22)
    request = {
        "demand": {"type": "table", "period": 0.1, "rates": [rng.randint(5, 20) for _ in range(100)]},
        **{"unit_cost": 0.5, "price": 1.5, "ordering_cost": 9, "holding_cost": 0.1, "shortage_cost": 0.4},
        **{"backlog_decay": 1.8, "min_order_quantity": 80},
    }
    # Too many steps for the oracle's search, so each is held in turn.
    at_steps = [outcome("general", request | {"cycle_length": step / 10}) for step in range(60, 90)]
    best = max(answer["objective"]["value"] for answer in at_steps if not is_error(answer))
    assert outcome("general", request)["objective"]["value"] == pytest.approx(best, rel=1e-9)


def test_two_limits_that_meet_at_one_cycle_do_not_hide_the_optimum():
    request = {
        "demand": {"rate": 3, "price_slope": 0.142, "per_unit_ordered": 0.0235},
        "lifetime": {"type": "pareto_mixture", "fresh_period": 3.59, "mix_weight": 0.236}
        | {"shape_1": 2.69, "shape_2": 2.43},
        **{"ordering_cost": 2.88, "unit_cost": 3.74, "holding_cost": 0.17},
        **{"min_order_quantity": 31, "max_order_quantity": 45},
    }
    assert judged(request)["policy"]["order_quantity"] == 31


def test_a_small_store_is_used_although_the_order_draws_demand():
    request = {
        "demand": {"rate": 2.29, "per_unit_ordered": 0.106},
        "lifetime": {"type": "weibull", "fresh_period": 1.45, "scale": 21.8, "shape": 0.79},
        **{"ordering_cost": 1.57, "unit_cost": 8.26, "holding_cost": 0.113, "shortage_cost": 12.2},
        **{"max_stock": 1.7, "min_order_quantity": 70},
    }
    assert judged(request)["policy"]["max_stock"] == 1.7


@pytest.mark.parametrize("rule", ["max_stock", "max_order_quantity"])
def test_a_limit_that_is_never_reached_does_not_bound_an_order_that_feeds_itself(rule):
    request = STEADY | {"demand": {"rate": 33, "per_unit_ordered": 0.015}, "price": 20}
    # Such orders are too large for the oracle.
    assert outcome("general", request | {rule: 1e99})["code"] == "unbounded"
    assert outcome("general", request | {rule: 1e6})["policy"]["limited_by"] == [rule]


def test_a_free_price_is_lowered_so_that_a_leftover_sells_in_time():
    # A leftover of 6 has 0.8 days to sell, which takes a demand of 7.5. Whole packs would earn 12.9.
    request = STEADY | {"demand": {"rate": 20, "price_slope": 3}, "ordering_cost": 5, "holding_cost": 0.1}
    request |= {"order_multiple": 6, "cycle_length": 2, "shelf_life": 2.8}
    answer = solve(**request)
    assert answer["policy"]["price"] == pytest.approx((20 - 7.5) / 3)
    assert answer["objective"]["value"] == pytest.approx(13)
    assert answer["policy"]["limited_by"] == ["shelf_life", "order_multiple"]

    # At isolated prices, such as 4.20, a few cycles need whole packs, so the leftover is smaller and up to
    # 13.14 can be earned. The solver does not look for those, so the oracle is held to prices between them.
    check_no_better_when_fixed(request, answer, "price", [3.9001 + step / 50 for step in range(50)])


def test_a_free_price_meets_a_minimum_order_and_a_full_store_at_once():
    request = {
        "demand": {"rate": 20, "price_elasticity": 3, "reference_price": 4},
        **{"unit_cost": 1, "ordering_cost": 10, "holding_cost": 0.1, "shortage_cost": 1},
        **{"cycle_length": 2, "min_order_quantity": 108, "max_stock": 30},
    }
    answer = judged(request)
    # 108 units in two days are 54 a day, so a full store lasts 30/54 of a day.
    assert answer["policy"]["stockout_time"] == pytest.approx(30 / 54)


@pytest.mark.parametrize(
    ("changes", "order"),
    [
        pytest.param({"ordering_cost": 5, "max_stock": 10, "order_multiple": 12}, 24, id="the next pack"),
        pytest.param({"ordering_cost": 10, "max_stock": 5, "order_multiple": 30}, 30, id="the only pack"),
        pytest.param(
            {
                "demand": {"rate": 20, "price_elasticity": 3, "reference_price": 4},
                **{"ordering_cost": 30, "shortage_cost": 1, "max_stock": 5, "min_order_quantity": 108},
            },
            108,
            id="a free price",
        ),
    ],
)
def test_an_order_larger_than_the_store_goes_mostly_to_those_who_waited(changes, order):
    request = {"demand": {"rate": 40}, "unit_cost": 1, "holding_cost": 0.1, "shortage_cost": 0.3}
    answer = judged(request | {"lost_sale_cost": 4, "backlog_decay": 0.2} | changes)
    assert answer["policy"]["order_quantity"] == order


def test_a_fixed_order_on_a_calendar_is_met_within_the_fresh_period():
    lifetime = {"type": "weibull", "scale": 4, "shape": 2, "fresh_period": 0.6}
    costs = {"unit_cost": 1, "ordering_cost": 10, "holding_cost": 0.3, "shortage_cost": 0.3}
    rules = {"order_quantity": 60, "cycle_multiple": 1, "max_stock": 50}
    policy = judged(STEADY | {"lifetime": lifetime} | costs | rules)["policy"]
    assert (policy["cycle_length"], policy["stockout_time"]) == (6, pytest.approx(0.6))


FINE_CALENDAR = {"demand": {"rate": 25.3}, "holding_cost": 0.01, "shelf_life": 10, "order_multiple": 12}


def test_a_calendar_of_seconds_is_walked_to_whole_packs():
    # The shelf life allows 253 units, so the order is 21 packs, and the cycle as long as they last.
    policy = judged(STEADY | FINE_CALENDAR | {"cycle_multiple": 1 / 86400})["policy"]
    assert (policy["order_quantity"], policy["cycle_length"]) == (252, pytest.approx(252 / 25.3, abs=2e-5))


def test_a_calendar_too_fine_to_walk_is_refused_before_it_fills_the_memory():
    assert "Raise cycle_multiple" in refusal("out_of_range", **FINE_CALENDAR, cycle_multiple=1e-300)


def test_the_best_day_of_a_calendar_is_found_where_most_stockout_times_earn_nothing():
    request = {
        "demand": {
            "type": "power",
            "rate": 10,
            "index": 0.248,
            "price_elasticity": 2.99,
            "reference_price": 3.81,
        },
        "lifetime": {"type": "lognormal", "scale": 6.19, "shape": 0.289},
        **{"ordering_cost": 64.2, "unit_cost": 1.27, "holding_cost": 0.223, "shortage_cost": 6.49},
        **{"cycle_multiple": 1, "max_order_quantity": 58.8},
    }
    assert_no_better(request, [3, 4, 5])


def test_a_minimum_order_is_met_at_the_best_length_across_a_gap_in_demand():
    mixture = {"fresh_period": 2.17, "shape_1": 7.75, "shape_2": 0.807, "mix_weight": 0.3}
    request = {
        "demand": {"type": "table", "period": 1.94, "rates": [0, 0, 0.105, 0.115, 10, 0, 3]},
        "lifetime": {"type": "pareto_mixture", **mixture},
        **{"ordering_cost": 12.4, "unit_cost": 2.41, "holding_cost": 0.219, "shortage_cost": 0.537},
        **{"production_rate": 62.5, "cycle_multiple": 1, "min_order_quantity": 23.5},
    }
    assert_no_better(request, [10, 12])


def test_one_pack_is_met_at_the_best_length_across_a_gap_in_demand():
    request = {
        "demand": {"type": "table", "period": 3.18, "rates": [0, 0, 0.15, 0, 0, 0.113, 3]},
        "lifetime": {"type": "lognormal", "scale": 5.83, "shape": 0.1},
        **{"ordering_cost": 14.3, "unit_cost": 4.86, "holding_cost": 0.414, "shortage_cost": 6.74},
        **{"discount_rate": 0.00272, "order_quantity": 3.33},
    }
    assert_no_better(request, [17.6, 19.2])


def test_production_that_never_stops_would_overfill_the_store_before_its_stock_spoils():
    request = {
        "demand": {"rate": 10},
        "lifetime": {"type": "weibull", "scale": 3.05, "shape": 5.11, "fresh_period": 0.33},
        **{"ordering_cost": 58.4, "unit_cost": 0.549, "holding_cost": 0.784, "shortage_cost": 0.268},
        **{"production_rate": 24.8, "cycle_multiple": 2, "max_stock": 15.5},
    }
    assert_no_better(request, [8, 10, 12])


def test_the_next_pack_up_is_best_though_a_second_basin_lies_beyond_it():
    mixture = {"fresh_period": 1.29, "shape_1": 8.2, "shape_2": 0.551, "mix_weight": 0.3}
    request = {
        "demand": {"rate": 10},
        "lifetime": {"type": "pareto_mixture", **mixture},
        **{"ordering_cost": 18.7, "unit_cost": 0.36, "holding_cost": 0.0733, "shortage_cost": 0.297},
        **{"production_rate": 47.2, "order_multiple": 25.1},
    }
    costs = {
        packs: outcome("general", request | {"order_quantity": packs * 25.1})["objective"]["value"]
        for packs in range(1, 8)
    }
    solution = judged(request)
    assert (solution["policy"]["order_quantity"], min(costs, key=costs.get)) == (75.3, 3)
    assert solution["objective"]["value"] == pytest.approx(costs[3], rel=1e-9)


def test_the_next_pack_up_lasts_little_longer_where_much_of_it_spoils():
    request = {
        "demand": {"rate": 10},
        "lifetime": {"type": "lognormal", "scale": 6.73, "shape": 0.119},
        **{"ordering_cost": 19.4, "unit_cost": 0.475, "holding_cost": 0.035, "shortage_cost": 13.1},
        **{"production_rate": 22.1, "order_multiple": 45.1},
    }
    one, two = (outcome("general", request | {"order_quantity": order}) for order in (45.1, 90.2))
    assert two["objective"]["value"] < one["objective"]["value"]
    assert outcome("general", request)["policy"]["order_quantity"] == 90.2


@pytest.mark.parametrize(
    ("terms", "cycles"),
    [
        (
            {"ordering_cost": 3.63, "unit_cost": 6.85, "holding_cost": 0.512, "production_rate": 15.6},
            [2.2, 6.6],
        ),
        (
            {"ordering_cost": 23, "unit_cost": 0.615, "holding_cost": 0.317, "production_rate": 24.2}
            | {"shortage_cost": 1.11},
            [2.03, 4.06, 8.12],
        ),
    ],
)
def test_production_has_a_basin_on_either_side_of_a_spell_of_quick_decay(terms, cycles):
    lifetime = {"type": "table", "ages": [2, 2.5, 40], "survival": [0.99, 0.6, 0.5]}
    assert_no_better(
        {"demand": {"rate": 10}, "lifetime": lifetime, "cycle_multiple": cycles[0], **terms}, cycles
    )
