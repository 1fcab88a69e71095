"""Demand from a plan's `sales`, on simulated histories whose true demand is known."""

from datetime import date

import numpy as np
import pytest

from freshlot.errors import FreshlotError
from freshlot.formats.validation import validate
from freshlot.models.plan.declaration import PLAN
from freshlot.models.plan.reading import read_request
from tests.support.plans import TODAY, on, warnings_of

TERMS = {"today": on(0), "shelf_life": 3, "lead_time": 1, "unit_cost": 1, "price": 3, "plan_days": 7}
FACTORS = np.array([0.8, 0.8, 0.9, 1, 1.3, 1.5, 0.7])
DAYS = np.arange(-364, 0)
"""They start on a Monday."""


def history(rate=40, seed=0):
    return np.random.default_rng(seed).poisson(rate * FACTORS[DAYS % 7]).astype(float)


def rows(sold, zeros=True):
    """They end yesterday."""
    dated = enumerate(sold, -len(sold))
    return [{"date": on(day), "quantity": float(quantity)} for day, quantity in dated if quantity or zeros]


def read(sales, **fields):
    """The demand that a plan would use, and the codes of its warnings."""
    sales = sales if isinstance(sales, list) else rows(sales)
    reading = read_request(validate(PLAN.schema, TERMS | {"sales": sales} | fields))
    return reading.demand, {warning["code"] for warning in reading.warnings.as_data()}


def figures(demand):
    return [demand.rate, demand.sd, *demand.weekday_factors]


def answer(sales, **fields):
    return PLAN.answer(validate(PLAN.schema, TERMS | {"sales": sales} | fields), {"days": True})


def test_the_answer_gives_the_level_weekdays_and_spread_that_it_used():
    planned = answer(rows(history()))
    used = planned["demand"]
    assert (used["rate"], used["sd"]) == (pytest.approx(40, rel=0.04), pytest.approx(40**0.5, rel=0.15))
    assert used["weekday_factors"] == pytest.approx(FACTORS, abs=0.07)
    assert (used["days_used"], used["sales_end"]) == (364, on(-1))
    stated = {name: used[name] for name in ("distribution", "rate", "sd", "weekday_factors")}
    assert answer(None, demand=stated)["order_today"] == pytest.approx(planned["order_today"], rel=0.01)


def test_noise_is_not_taken_for_a_weekly_pattern():
    flat = [read(np.random.default_rng(seed).poisson(2, 56))[0] for seed in range(20)]
    raw_noise = (2 / 8) ** 0.5 / 2
    assert np.std([demand.weekday_factors for demand in flat]) < raw_noise / 2


@pytest.mark.parametrize("change", [0.4, 2.5])
def test_a_new_level_is_followed_within_ten_days(change):
    sold = np.append(history()[:-10], history(40 * change, seed=1)[-10:])
    assert read(sold)[0].rate == pytest.approx(40 * change, rel=0.15)


def test_rows_of_a_day_add_up_returns_subtract_and_later_rows_are_ignored():
    sales = rows(history()[-60:])
    split = [row | {"quantity": part} for row in sales for part in (row["quantity"] - 5, 8, -3)]
    later = [{"date": on(day), "quantity": 900} for day in (0, 3)]
    assert figures(read(later + split[::-1])[0]) == figures(read(sales)[0])
    assert figures(read(sales, sales_end=on(-8))[0]) == figures(read(sales[:-7], sales_end=on(-8))[0])
    assert figures(read(sales, sales_end=on(30))[0]) == figures(read(sales)[0])


def test_a_day_with_more_returns_than_sales_warns():
    assert "returns_exceed_sales" in read([*rows(history(2)), {"date": on(-3), "quantity": -50}])[1]


def test_dates_of_sales_are_read_with_the_others():
    sales = rows(history()[-20:])
    respelt = [row | {"date": date.fromisoformat(row["date"]).strftime("%m/%d/%Y")} for row in sales]
    assert figures(read(respelt, today="3/1/2027")[0]) == figures(read(sales)[0])


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"sales": [{"date": on(-2), "quantity": 1}, {"quantity": 4}]}, "sales.1.date"),
        ({"sales": [{"date": "2027-02-30", "quantity": 4}]}, "sales.0.date"),
        ({"sales": [{"date": "2027-W05", "quantity": 4}]}, "sales.0.date"),
        ({"sales": [{"date": on(-1), "quantity": 5e8}]}, "sales"),
        ({"sales": [], "sales_end": "soon"}, "sales_end"),
    ],
)
def test_a_fault_names_its_field(fields, field):
    with pytest.raises(FreshlotError) as caught:
        read(**fields)
    assert caught.value.errors[0].field == field


def test_days_that_were_out_of_stock_or_closed_say_nothing():
    sold, hidden = history(), range(-12, -2)
    known = [row | {"out_of_stock": day in hidden} for day, row in zip(DAYS, rows(sold), strict=True)]
    sold[hidden] = 3
    flagged = [row | {"out_of_stock": day in hidden} for day, row in zip(DAYS, rows(sold), strict=True)]
    assert figures(read(flagged)[0]) == figures(read(known)[0])
    assert figures(read(sold, closed_dates=[on(day) for day in hidden])[0]) == figures(read(known)[0])


def test_an_item_that_always_sells_out_is_still_ordered():
    demand, codes = read([row | {"out_of_stock": True} for row in rows([12] * 30)])
    assert (demand.rate, codes) == (pytest.approx(12), {"always_out_of_stock"})


@pytest.mark.parametrize("weeks", [52, 4])
def test_a_weekday_that_no_longer_sells_has_no_demand(weeks):
    sold = history()
    sold[-1 : -7 * weeks : -7] = 0
    demand, codes = read(rows(sold, zeros=False))
    assert [demand.mean(day) for day in range(7)] == pytest.approx([*40 * FACTORS[:6], 0], rel=0.1)
    assert not codes


def test_a_weekday_that_has_begun_to_sell_has_its_full_demand():
    sold = history()
    sold[5:-21:7] = 0
    assert read(sold)[0].mean(5) == pytest.approx(60, rel=0.2)


@pytest.mark.parametrize("closed", [[-9, -2], [-40, -3, -2, -1], range(-24, -3), range(-364, -30)])
def test_holidays_and_the_time_before_a_launch_need_no_flag(closed):
    sold = history()
    sold[list(closed)] = 0
    demand, codes = read(sold)
    assert figures(demand) == pytest.approx(figures(read(sold, closed_dates=[on(day) for day in closed])[0]))
    assert ("sales_paused" in codes) == (-1 in closed)


@pytest.mark.parametrize("day", [-1, -5, -20])
def test_one_spike_moves_little(day):
    sold = history()
    sold[day] = 4000
    demand, codes = read(sold)
    assert (demand.rate, demand.sd) == (pytest.approx(40, rel=0.08), pytest.approx(7, rel=0.25))
    assert codes == {"sales_outlier"}


@pytest.mark.parametrize(
    ("draw", "rate", "variance"),
    [
        (lambda random: random.poisson(0.1, 364), 0.1, 0.1),
        (lambda random: 24 * (random.random(364) < 0.1), 2.4, 24**2 * 0.09),
        (lambda random: 10 * (random.random(364) < 0.7), 7, 21),
        (lambda random: random.negative_binomial(0.2, 0.1, 364), 1.8, 18),
    ],
    ids=["slow", "cases", "most days", "lumpy"],
)
def test_slow_and_lumpy_items_keep_their_zeros_and_their_lumps(draw, rate, variance):
    found = [read(rows(draw(np.random.default_rng(seed)), zeros=False))[0] for seed in range(20)]
    assert np.mean([demand.rate for demand in found]) == pytest.approx(rate, rel=0.12)
    assert np.mean([demand.sd**2 for demand in found]) == pytest.approx(variance, rel=0.25)
    assert all(demand.rate for demand in found)


def test_an_item_that_often_sells_nothing_has_no_weekday_closed_by_chance():
    sold = 10.0 * (np.random.default_rng(0).random(364) < 0.7)
    sold[-1:-29:-7] = 0
    assert min(read(sold)[0].weekday_factors) > 0.7


def test_a_silence_is_the_end_of_the_records_unless_sales_end_says_not():
    sales = rows(history())[:-30]
    demand, codes = read(sales)
    assert (demand.rate, codes) == (pytest.approx(40, rel=0.05), {"sales_end_assumed", "sales_out_of_date"})
    stopped = answer(sales, sales_end=on(-1))
    assert (stopped["orders"], set(warnings_of(stopped))) == ([], {"sales_stopped", "no_demand"})


def test_one_sale_is_slow_at_first_and_stopped_after_half_a_year():
    assert 0 < read(rows([1, *[0] * 30]))[0].rate < 0.1
    assert read(rows([1, *[0] * 200]))[0].rate == 0


def test_a_new_item_has_a_wide_spread_and_one_with_no_sales_orders_nothing():
    demand, codes = read(rows([20, 20]))
    assert (demand.rate, codes) == (pytest.approx(20), {"few_sales"})
    assert demand.sd > 2 * read(rows([20] * 60))[0].sd + 20**0.5
    unsold = answer([])
    assert (unsold["order_today"], set(warnings_of(unsold))) == (0, {"no_sales", "no_demand"})


def test_totals_by_the_week_or_month_warn():
    weekly = [{"date": on(day), "quantity": 70} for day in range(-70, 0, 7)]
    monthly = [{"date": f"{TODAY.year - 1}-{month:02}-01", "quantity": 300} for month in range(1, 13)]
    assert "sales_not_daily" in read(weekly)[1] & read(monthly)[1]


def test_weighed_goods_are_gamma_and_their_unit_does_not_matter():
    kilograms = np.random.default_rng(0).gamma(9, 0.1, 200)
    kilograms[-20] = 0
    small, large = read(kilograms)[0], read(1000 * kilograms)[0]
    assert small.distribution_name == large.distribution_name == "gamma"
    assert (small.rate, small.sd) == pytest.approx((0.9, 0.3), rel=0.15)
    assert (large.rate, large.sd) == pytest.approx((1000 * small.rate, 1000 * small.sd))


def test_the_spread_over_a_long_lead_time_allows_for_a_drifting_level():
    random = np.random.default_rng(0)
    drifting = random.poisson(100 * np.exp(np.cumsum(random.normal(0, 0.04, 364))))
    assert read(drifting, lead_time=10)[0].sd > 1.4 * read(drifting, lead_time=0)[0].sd


def test_whatever_is_stated_comes_before_sales():
    sold = history()
    past = read(sold)[0]
    assert figures(read(sold, demand={"rate": 0, "sd": 0, "weekday_factors": [0] * 7})[0]) == figures(past)
    assert figures(read(sold, demand={"sd": 3})[0]) == pytest.approx([past.rate, 3, *past.weekday_factors])
    at_160 = [160, past.sd * (160 / past.rate) ** 0.5, *past.weekday_factors]
    assert figures(read(sold, demand={"rate": 160})[0]) == pytest.approx(at_160)
    assert read(sold, demand={"weekday_factors": [1] * 7})[0].mean(5) == pytest.approx(40, rel=0.05)
    known, codes = read(sold, demand={"distribution": "known"})
    assert (known.rate, known.sd, codes) == (past.rate, 0, set())

    forecast = read(sold, forecast=[{"date": on(day), "quantity": 200} for day in (1, 3)])[0]
    assert [forecast.mean(day) for day in range(5)] == [past.mean(0), 200, past.mean(2), 200, past.mean(4)]
    assert forecast.variance(1, 200) == pytest.approx(200 * past.sd**2 / past.rate)


def test_any_history_gives_finite_figures():
    random = np.random.default_rng(0)
    for _ in range(300):
        count = random.choice([1, 2, 3, 7, 8, 15, 400])
        sold = random.choice([0, 1, 1e-8, 0.5, -3, 40, 1e5], count, p=random.dirichlet([0.3] * 7))
        out = random.random(count) < random.choice([0, 0.5, 1])
        sales = [row | {"out_of_stock": bool(flag)} for row, flag in zip(rows(sold), out, strict=True)]
        factors = (random.random(7) < random.choice([0, 0.5])).astype(float).tolist()
        with np.errstate(divide="raise", over="raise", invalid="raise"):
            demand = read(sales, demand={"weekday_factors": factors}, lead_time=int(random.choice([0, 30])))[
                0
            ]
        assert np.isfinite(figures(demand)).all()
        assert 0 <= demand.rate <= 7 * max(sold.max(), 0)


@pytest.mark.parametrize(
    ("unit", "terms", "is_whole"),
    [(1, {}, True), (1.01, {}, False), (1, {"min_order_quantity": 0.5}, False)],
)
def test_steady_sales_of_counted_goods_give_a_whole_order(unit, terms, is_whole):
    request = validate(PLAN.schema, TERMS | terms | {"sales": rows(unit * (10 + DAYS % 3))})
    answer = PLAN.answer(request, {"days": False})
    assert answer["demand"]["distribution"] == "gamma"
    assert answer["order_today"] > 10
    assert float(answer["order_today"]).is_integer() == is_whole
