"""What is wrong is refused, and what is untidy warns. Both name the field."""

import pytest

from tests.support.calls import assert_problem
from tests.support.plans import STEADY, on, plan, warnings_of

RANDOM = {"rate": 10, "sd": 5}
KEEPS = {"shelf_life": 0, "holding_cost": 0}


def lot(**dates):
    return {"lots": [{"quantity": 5, **dates}]}


def order(**dates):
    return {"open_orders": [{"quantity": 5, **dates}]}


def row(**fields):
    return {"forecast": [{"date": on(0), "quantity": 5, **fields}]}


INVALID = [
    ({"today": None}, "today", "required"),
    ({"today": "2027-02-30"}, "today", "no date in the calendar"),
    ({"today": "00000000"}, "today", "2027-03-01"),
    ({"today": "2027-03"}, "today", "Write a day"),
    ({"today": "9999-12-30"}, "today", "cannot be today"),
    ({"today": "3/1/2027"}, "today", "Set dates to dmy or mdy"),
    ({"closed_dates": [on(1), "soon"]}, "closed_dates.1", "not a date"),
    ({"last_sale_date": on(-1)}, "last_sale_date", "before today"),
    ({"last_sale_date": on(366)}, "last_sale_date", "366"),
    ({"plan_days": 367}, "plan_days", "366"),
    ({"lead_time": 53, "time_unit": "week"}, "lead_time", "366"),
    (
        {"lead_time": 1, "time_unit": "week", "lead_time_in_working_days": True},
        "lead_time_in_working_days",
        "days",
    ),
    ({"shelf_life": 40_000}, "shelf_life", "36,500"),
    ({"shelf_life": 12, "time_units": {"shelf_life": "hour"}}, "shelf_life", "less than a day"),
    ({"delivery_days": ["mon", "wde"]}, "delivery_days.1", "wed"),
    (lot(received_date=on(-1), expiry_date=on(-2)), "lots.0.expiry_date", "before its received_date"),
    (lot(expiry_date="2027-W10"), "lots.0.expiry_date", "more than one day"),
    ({"lots": [{"quantity": 1}] * 1001}, "lots", "1,000"),
    ({"on_hand": 2e9}, "on_hand", "or less"),
    (order(), "open_orders.0.arrival_date", "Add it"),
    (order(arrival_date=on(3), expiry_date=on(2)), "open_orders.0.expiry_date", "before its arrival_date"),
    (order(arrival_date=on(1), order_date=on(2)), "open_orders.0.arrival_date", "before its order_date"),
    (order(arrival_date="2072-03-01"), "open_orders.0.arrival_date", "two years"),
    ({"demand": None}, "demand.rate", "forecast"),
    ({"demand": {"rate": 2e7}}, "demand.rate", "larger unit"),
    ({"demand": {"rate": 1, "sd": 500}}, "demand.sd", "100 times"),
    ({"demand": RANDOM | {"cv": 0.2}}, "demand.cv", "one of the two"),
    ({"demand": {"rate": 5, "distribution": "gamma"}}, "demand.sd", "needs a spread"),
    ({"demand": {"rate": 5, "weekday_factors": [1] * 6}}, "demand.weekday_factors", "seven"),
    ({"demand": {"distribution": "table"}}, "demand.probabilities", "Add them"),
    ({"demand": {"probabilities": [0.5, 0.4]}}, "demand.probabilities", "add up to 0.9"),
    ({"demand": {"probabilities": [0.5, 0.5], "rate": 3}}, "demand.rate", "Remove rate"),
    ({"demand": {"probabilities": [0.5, 0.5]}} | row(), "forecast", "Remove one"),
    (row(date=""), "forecast.0.date", "Add the date"),
    (row(date="2072-03-01"), "forecast.0.date", "five years"),
    (row(end_date=on(-1)), "forecast.0.end_date", "before date"),
    ({"forecast": row(end_date=on(1000))["forecast"] * 20}, "forecast", "20,000"),
    ({"fill_rate": 95}, "fill_rate", "send 0.95"),
    ({"order_multiple": 1e-9}, "order_multiple", "smaller unit"),
    ({"backlog_fraction": 0.5}, "backlog_fraction", "shortage_cost"),
    ({"backlog_fraction": 0, "shortage_cost": 1}, "backlog_fraction", "set it to 1"),
    ({"price_breaks": [{"quantity": 9, "unit_cost": 3}]}, "price_breaks", "discounts"),
]
INFEASIBLE = [
    ({"min_order_quantity": 50, "max_order_quantity": 40}, "max_order_quantity", "to 50 or more"),
    ({"min_order_quantity": 25, "max_order_quantity": 35, "order_multiple": 12}, "order_multiple", "to 36"),
    ({"order_multiple": 12, "max_order_quantity": 10}, "max_order_quantity", "to 12 or more"),
    ({"order_multiple": 12, "max_stock": 10}, "max_stock", "to 12 or more"),
    ({"min_remaining_life": 10}, "min_remaining_life", "never on sale"),
]
UNBOUNDED = [
    (KEEPS | {"ordering_cost": 5}, "holding_cost", "ordering_cost"),
    (KEEPS | {"demand": RANDOM, "price": 3}, "shelf_life", "shortage less likely"),
    ({"demand": RANDOM, "price": 3, "unit_cost": 0, "holding_cost": 0}, "unit_cost", "costs nothing"),
]


@pytest.mark.parametrize(
    ("code", "fields", "field", "remedy"),
    [
        pytest.param(code, *case, id=f"{case[1]} {case[2]}")
        for code, cases in (
            ("invalid_request", INVALID),
            ("infeasible", INFEASIBLE),
            ("unbounded", UNBOUNDED),
        )
        for case in cases
    ],
)
def test_an_error_names_the_field_and_the_remedy(client, code, fields, field, remedy):
    assert remedy in assert_problem(client.post("/v1/plan/solve", json=STEADY | fields), 422, code, field)


@pytest.mark.parametrize(
    "limit",
    [
        {"shelf_life": 10},
        {"max_order_quantity": 100},
        {"max_stock": 100},
        {"last_sale_date": on(9)},
        {"lifetime": {"type": "table", "ages": [10], "survival": [1]}},
    ],
    ids=lambda limit: next(iter(limit)),
)
def test_any_limit_bounds_the_order(client, limit):
    assert 10 < plan(client, **KEEPS | limit, ordering_cost=5)["order_today"] <= 100


WARNINGS = [
    ({"lead_time": None}, "no_lead_time", "lead_time"),
    ({"lead_time": 0.5, **lot(expiry_date=on(3), quantity=20)}, "rounded_to_days", "lead_time"),
    ({"delivery_days": []}, "no_delivery_days", "delivery_days"),
    ({"demand": {"rate": 10, "sd": 0}}, "demand_taken_as_known", "demand.sd"),
    ({"demand": RANDOM | {"distribution": "poisson"}, "price": 5}, "spread_not_used", "demand.sd"),
    ({"demand": RANDOM}, "fill_rate_assumed", "0.95"),
    ({"demand": RANDOM, "fill_rate": 0.95, "max_order_quantity": 5}, "fill_rate_unreachable", "about 0."),
    ({"max_order_quantity": 9}, "demand_not_met", "28 units"),
    ({"lead_time": 3}, "stockout_ahead", f"before {on(3)}. About 30 units"),
    ({"demand": RANDOM, "price": 5, "lead_time": 3}, "stockout_ahead", f"short on {on(0)}"),
    (
        {"lead_time": 3, "last_sale_date": on(1), **lot(expiry_date=on(3), quantity=20)},
        "no_delivery",
        "lead_time",
    ),
    ({"price": 2.1, "ordering_cost": 500}, "not_worth_stocking", "fill_rate"),
    ({"price": 3, "unit_cost": 0}, "no_unit_cost", "unit_cost"),
    ({"holding_rate": 0.25}, "implausible_rate", "time_units.holding"),
    (row(date=on(-9)) | {"demand": {"distribution": "known"}}, "forecast_misses_today", on(-9)),
    ({"forecast": row()["forecast"] * 2}, "forecast_rows_overlap", "forecast.1"),
    (row() | {"closed_dates": [on(0)]}, "forecast_on_closed_days", "forecast.0"),
    ({"lots": [{"quantity": -2}] * 5}, "negative_quantity", "lots.2.quantity and 2 more"),
    ({"on_hand": -2}, "negative_quantity", "on_hand"),
    ({"open_orders": [{"quantity": -2}]}, "negative_quantity", "open_orders.0.quantity"),
    ({"on_hand": 5}, "stock_age_unknown", "on_hand"),
    (lot(expiry_date=on(3)) | {"on_hand": 9}, "on_hand_differs", "on_hand"),
    (lot(expiry_date=on(-1)), "lot_expired", "lots.0"),
    (lot(received_date=on(1)), "received_after_today", "lots.0.received_date"),
    (lot(expiry_date=on(300)), "expiry_beyond_shelf_life", "lots.0.expiry_date"),
    (lot(expiry_date=on(3)) | {"shelf_life": 0}, "no_shelf_life", "lots.0.expiry_date"),
    (order(arrival_date=on(-7)), "open_order_overdue", "open_orders.0.arrival_date"),
    (order(arrival_date=on(-8)), "open_order_ignored", "open_orders.0.arrival_date"),
    (order(order_date=on(1)), "arrival_date_assumed", "open_orders.0.arrival_date"),
]


@pytest.mark.parametrize(("fields", "code", "words"), WARNINGS, ids=[case[1] for case in WARNINGS])
def test_one_flaw_gives_one_warning(client, fields, code, words):
    warnings = warnings_of(plan(client, **fields))
    assert list(warnings) == [code]
    assert words in warnings[code]


@pytest.mark.parametrize("demand", [STEADY["demand"], RANDOM], ids=["known", "uncertain"])
def test_a_lost_sale_below_its_purchase_orders_nothing_unless_a_fill_rate_is_asked(client, demand):
    answer = plan(client, demand=demand, lost_sale_cost=1.5)
    assert answer["orders"] == []
    assert set(warnings_of(answer)) == {"lost_sale_below_cost", "not_worth_stocking"}
    asked = plan(client, demand=demand, lost_sale_cost=1.5, fill_rate=0.9)
    assert asked["fill_rate"] >= 0.88
    assert asked["warnings"] == []


def test_the_assumed_fill_rate_is_the_one_that_is_used(client):
    assumed, asked = plan(client, demand=RANDOM), plan(client, demand=RANDOM, fill_rate=0.95)
    assert assumed | {"warnings": []} == asked


def test_an_item_masters_zeros_and_nines_are_absent(client):
    zeros = dict.fromkeys(("plan_days", "on_hand", "backlog", "order_multiple", "price", "fill_rate"), 0)
    demand = STEADY["demand"] | {"weekday_factors": [0] * 7, "probabilities": [0, 0], "sd": 0, "cv": 0}
    answer = plan(client, **zeros, demand=demand, max_order_quantity=9_999_999_999, max_stock=0)
    assert answer == plan(client)
    assert (answer["order_today"], len(answer["days"]), answer["warnings"]) == (10, 28, [])
