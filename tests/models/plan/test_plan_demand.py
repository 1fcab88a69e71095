"""Each day's demand, from a rate or a forecast, and the choice of its distribution."""

import pytest

from tests.support.calls import assert_problem
from tests.support.plans import STEADY, YOGHURT, column, on, plan, warnings_of

KNOWN = {"distribution": "known"}
WEEKDAYS_ONLY = KNOWN | {"weekday_factors": [1, 1, 1, 1, 2, 0, 0]}


def rows(*days, quantity=70):
    return [{"date": on(day), "quantity": quantity} for day in days]


def demands(client, **fields):
    return column(plan(client, **fields), "demand")


def test_weekday_factors_are_scaled_and_start_on_monday(client):
    found = demands(
        client, today=on(3), demand=WEEKDAYS_ONLY | {"rate": 6}, closed_dates=[on(7)], plan_days=7
    )
    assert found == [7, 14, 0, 0, 0, 7, 7]


def test_a_week_is_spread_over_its_open_days(client):
    fields = {"demand": WEEKDAYS_ONLY, "closed_dates": [on(1)], "plan_days": 7}
    for forecast in (
        {"forecast": rows(0, quantity=50), "forecast_period": "weekly"},
        {"forecast": [{"date": on(0), "end_date": on(6), "quantity": 50}]},
        {"forecast": [{"date": "2027-W09", "quantity": 50}]},
    ):
        assert demands(client, **fields, **forecast) == [10, 0, 10, 10, 20, 0, 0]


@pytest.mark.parametrize(
    "dates", [("2027-03-01", "2027-04-01"), ("2027-03-31", "2027-04-30"), ("2027-03", "Apr 2027")]
)
def test_a_month_is_spread_over_its_days_even_the_past_ones(client, dates):
    forecast = [
        {"date": date, "quantity": quantity} for date, quantity in zip(dates, (310, 600), strict=True)
    ]
    found = demands(client, today="2027-03-30", demand=KNOWN, forecast=forecast, forecast_period="month")
    assert found[:4] == [10, 10, 20, 20]


@pytest.mark.parametrize(
    ("days", "period"),
    [
        ((0, 7), "week"),
        ((0, 7, 21), "week"),
        ((0, 7, 15, 21, 28), "week"),
        ((0, 31, 61), "month"),
        ((-1, 30), "month"),
    ],
)
def test_rows_that_look_weekly_or_monthly_need_their_period(client, days, period):
    response = client.post("/v1/plan/solve", json=STEADY | {"forecast": rows(*days)})
    assert f"forecast_period to {period}" in assert_problem(
        response, 422, "invalid_request", "forecast_period"
    )
    assert demands(client, forecast=rows(*days), forecast_period="day")[1] == 10


def test_a_skipped_day_is_0_unless_a_rate_supplies_it(client):
    assert demands(client, forecast=rows(0, 2), plan_days=4) == [70, 10, 70, 10]
    assert demands(client, forecast=rows(0, 2), demand=KNOWN | {"rate": 0}, plan_days=3) == [70, 0, 70]


def test_after_a_forecast_its_last_four_weeks_go_on(client):
    forecast = (
        rows(*range(7), quantity=900) + rows(*range(7, 21), quantity=10) + rows(*range(21, 35), quantity=20)
    )
    assert demands(client, forecast=forecast, demand=KNOWN, plan_days=50)[34:] == [20] + [15] * 15


@pytest.mark.parametrize(
    ("fields", "distribution", "sd"),
    [
        ({"demand": {"rate": 16, "sd": 8}}, "negative_binomial", 8),
        ({"demand": {"rate": 16, "cv": 0.5}}, "negative_binomial", 8),
        ({"demand": {"rate": 16, "sd": 3.9}}, "poisson", 4),
        ({"demand": {"rate": 0.25, "sd": 0.43}}, "poisson", 0.5),
        ({"demand": {"rate": 16, "sd": 2}}, "gamma", 2),
        ({"demand": {"rate": 16, "sd": 8}, "order_multiple": 2.5}, "gamma", 8),
        ({"demand": {"probabilities": [0.5, 0, 0.5]}}, "table", 1),
        (
            {"demand": {"rate": 112, "sd": 8 * 7**0.5}, "time_units": {"demand": "week"}},
            "negative_binomial",
            8,
        ),
        (
            {"demand": {"rate": 112, "cv": 0.5 / 7**0.5}, "time_units": {"demand": "week"}},
            "negative_binomial",
            8,
        ),
        ({"demand": {"sd": 8}, "forecast": rows(0, 1, quantity=16)}, "negative_binomial", 8),
        (
            {"demand": {}, "forecast": [{"date": "2027-W09", "quantity": 112, "sd": 448**0.5}]},
            "negative_binomial",
            8,
        ),
    ],
)
def test_the_distribution_that_fits_is_taken(client, fields, distribution, sd):
    answer = plan(client, fill_rate=0.9, plan_days=1, **fields)
    assert (answer["demand"]["distribution"], answer["demand"]["sd"]) == (distribution, pytest.approx(sd))
    assert answer["warnings"] == []


def test_the_variance_moves_with_the_mean(client):
    """With ample stock, the band of the first day is 2 × 1.28 standard deviations wide."""

    def band(**fields):
        answer = plan(client, on_hand=10_000, fill_rate=0.9, plan_days=1, **fields)
        return answer["days"][0]["closing_stock_p90"] - answer["days"][0]["closing_stock_p10"]

    demand = {"rate": 400, "sd": 40}
    assert band(demand=demand) == pytest.approx(2.56 * 40, rel=0.1)
    assert band(demand=demand, forecast=rows(0, quantity=1600)) == pytest.approx(2.56 * 80, rel=0.1)
    own_spread = [{"date": on(0), "quantity": 1600, "sd": 200}]
    assert band(demand=demand, forecast=own_spread) == pytest.approx(2.56 * 200, rel=0.1)


def test_other_units_of_time_give_the_same_plan(client):
    terms = {"shelf_life": 14, "min_remaining_life": 7, "lead_time": 2, "ordering_cost": 9, "price": 4}
    daily = terms | {
        "holding_cost": 0.01,
        "holding_rate": 0.002,
        "shortage_cost": 0.5,
        "lifetime": {"type": "weibull", "scale": 21, "shape": 2, "fresh_period": 3.5},
    }
    stated = terms | {
        "demand": KNOWN | {"rate": 70},
        "shelf_life": 2.1,
        "min_remaining_life": 0.9,
        "lead_time": 25,
        "holding_cost": 3.65,
        "holding_rate": 0.73,
        "shortage_cost": 3.5,
        "lifetime": {"type": "weibull", "scale": 3, "shape": 2, "fresh_period": 0.5},
        "time_unit": "week",
        "time_units": {"holding": "year", "lead_time": "hour"},
    }
    assert plan(client, **stated) == plan(client, **daily)


def test_dates_in_any_usual_spelling_give_the_same_plan(client):
    expected = plan(client, YOGHURT)
    for today, expiry, arrival, more in (
        (20270301, "03.03.2027", "2 Mar 2027", {"last_sale_date": "00000000"}),
        (
            "2027-03-01T23:30:00-08:00",
            "3/3/2027",
            "2/3/2027",
            {"dates": "dmy", "last_sale_date": "9999-12-31"},
        ),
        ("3/1/2027", "3/3/2027", "3/2/2027", {"closed_dates": ["2/14/2027"]}),
    ):
        stock = {
            "lots": [{"quantity": 60, "expiry_date": expiry, "received_date": 0}, {"quantity": 0}],
            "open_orders": [{"quantity": 48, "arrival_date": arrival}, {"quantity": 0, "arrival_date": ""}],
            "delivery_days": ["Monday", "WED", "Fr."],
        }
        assert plan(client, YOGHURT, today=today, **stock, **more) == expected


def test_no_demand_orders_nothing_and_says_why(client):
    answer = plan(client, demand={"rate": 0, "sd": 3}, on_hand=8)
    assert (answer["orders"], answer["fill_rate"], answer["units"]["expired"]) == ([], 1, 8)
    assert set(warnings_of(answer)) == {"no_demand", "stock_age_unknown"}
