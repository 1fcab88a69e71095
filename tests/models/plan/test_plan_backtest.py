"""A backtest against the oracle's own days, with orders from `/v1/plan/solve` and from plain rules."""

import numpy as np
import pytest

from freshlot.errors import FreshlotError
from freshlot.formats.validation import validate
from freshlot.models.plan.backtest.declaration import BACKTEST
from tests.oracle.plans.day import total
from tests.oracle.plans.item import Item
from tests.oracle.plans.min_max import min_max_order
from tests.oracle.plans.rolling import outcome_of, play_runs, request_of_run
from tests.support.plans import on, plan, warnings_of

WARM_UP, COUNTED, EARLIER = 14, 14, 380
"""Day 0 is the first uncounted one. There are more days before it than a plan reads."""
DAYS = range(-EARLIER, WARM_UP + COUNTED)
SOLD = np.random.default_rng(0).poisson([(8, 8, 9, 10, 13, 19, 0)[day % 7] for day in DAYS]).tolist()
TERMS = {"shelf_life": 4, "lead_time": 1, "order_multiple": 2, "unit_cost": 1, "price": 3}
TWICE_A_WEEK = TERMS | {"delivery_days": ["mon", "fri"]}
KINDS = {
    "daily": TERMS | {"shelf_life": 2, "holding_cost": 0.02, "closed_dates": [on(-3), on(20)]},
    "waiting": TWICE_A_WEEK
    | {"lead_time": 4, "shelf_life": 9, "shortage_cost": 0.2, "backlog_fraction": 0.5, "ordering_cost": 4}
    | {"min_order_quantity": 10, "price_breaks": [{"quantity": 50, "unit_cost": 0.9}]},
    "ending": TWICE_A_WEEK | {"last_sale_date": on(DAYS[-1]), "lead_time": 0, "deterioration_cost": 0.3},
}


def sales(sold=SOLD):
    return [{"date": on(day), "quantity": units} for day, units in zip(DAYS, sold, strict=True) if units]


def backtest(terms=TWICE_A_WEEK, **fields):
    item = terms | {"sales": sales(), "sales_end": on(DAYS[-1]), "from": on(WARM_UP)} | fields
    return BACKTEST.answer(validate(BACKTEST.schema, item), {"orders": True})


def played(terms, rule, runs=1):
    """The oracle's sums for each run."""
    demands = [(np.full(runs, float(units)), 0) for units in SOLD[EARLIER:]]
    return play_runs(Item(terms | {"today": on(0), "demand": {"rate": 1}}), rule, demands, WARM_UP, (runs,))


def assert_scores(policy, sums):
    outcome = outcome_of(sums)
    expected = [outcome.avoidable_cost * COUNTED, outcome.fill_rate, sums["wasted"][0]]
    assert [policy[name] for name in ("avoidable_cost", "fill_rate", "waste")] == pytest.approx(
        expected, abs=1e-5
    )


def min_max(point, level):
    def rule(item, day, lots, coming, backlog):
        return min_max_order(item, total(lots) + total(coming) - backlog, point, level)

    return rule


def days_of_cover(days):
    def rule(item, day, *stock):
        level = days * np.mean(SOLD[EARLIER + day - 28 : EARLIER + day])
        return min_max(level, level)(item, day, *stock)

    return rule


@pytest.mark.parametrize("kind", KINDS)
def test_rolling_single_plans_forward_gives_the_same_orders_and_costs(client, kind):
    terms, orders = KINDS[kind], []

    def solve(item, day, lots, coming, backlog):
        request = request_of_run(item, day, lots, coming, backlog, 0)
        del request["demand"]
        quantity = plan(client, request, sales=sales(), sales_end=on(day - 1))["order_today"]
        if quantity:
            arrival = on(item.schedule.arrival(day))
            orders.append({"order_date": on(day), "arrival_date": arrival, "quantity": quantity})
        return np.array([quantity])

    answer = backtest(terms, reorder_point=20, order_up_to=44, days_of_cover=4.5)
    assert_scores(answer["policies"]["freshlot"], played(terms, solve))
    assert len(orders) >= 4
    assert answer["orders"] == orders
    assert_scores(answer["policies"]["min_max"], played(terms, min_max(20, 44)))
    assert_scores(answer["policies"]["days_of_cover"], played(terms, days_of_cover(4.5)))


def test_changing_later_sales_changes_no_earlier_order():
    day = 17  # A Thursday, on which an order is placed.
    changed = SOLD[: EARLIER + day] + [5 * units for units in SOLD[EARLIER + day :]]
    before, after = backtest()["orders"], backtest(sales=sales(changed))["orders"]
    known = [order["order_date"] for order in before].index(on(day)) + 1
    assert before[:known] == after[:known]
    assert before[known] != after[known]


def test_what_is_known_only_today_is_not_used():
    of_today = {"demand": {"rate": 99}, "forecast": [{"date": on(18), "quantity": 500}], "on_hand": 70}
    answer = backtest(**of_today)
    assert answer["policies"] == backtest()["policies"]
    assert "stated_demand_not_used" in warnings_of(answer)


@pytest.mark.parametrize("kind", KINDS)
def test_a_rule_with_no_setting_comes_near_the_best_of_a_fine_grid(kind):
    terms = KINDS[kind] | {"delivery_days": ["mon", "fri"]}
    policies = backtest(terms)["policies"]
    settings = np.array([(point, level) for level in range(150) for point in range(level + 1)]).T
    for name, rule, runs in (
        ("min_max", min_max(*settings), settings.shape[1]),
        ("days_of_cover", days_of_cover(np.arange(1500) / 100), 1500),
    ):
        least = played(terms, rule, runs)["avoidable_cost"].min() * COUNTED
        assert policies[name]["in_hindsight"]
        # Discounts take an avoidable cost near 0, so the gap is measured against the purchases.
        assert policies[name]["avoidable_cost"] == pytest.approx(least, abs=0.005 * sum(SOLD[-COUNTED:]))


def test_with_no_price_a_rule_is_set_to_keep_the_fill_rate():
    answer = backtest(price=0, fill_rate=0.9)
    assert all(0.9 <= answer["policies"][name]["fill_rate"] < 1 for name in ("min_max", "days_of_cover"))
    assert "lost_sales_not_priced" in warnings_of(answer)


def test_goods_for_one_day_are_compared_with_a_standing_order():
    answer = backtest(TERMS | {"shelf_life": 1}, sales=sales([10] * len(DAYS)))
    assert [policy["avoidable_cost"] for policy in answer["policies"].values()] == pytest.approx([0, 0, 0])


def test_half_a_setting_is_kept_and_zeros_are_no_setting():
    half = backtest(order_up_to=40)["policies"]["min_max"]
    assert (half["order_up_to"], half["in_hindsight"]) == (40, True)
    assert backtest(reorder_point=0, order_up_to=0, days_of_cover=0) == backtest()


def test_it_says_so_where_a_simple_rule_wins():
    """Sales fall to half. A plan has to find that out, and a rule in hindsight knows."""
    sold = [20] * (EARLIER + WARM_UP) + [10] * COUNTED
    answer = backtest(sales=sales(sold))
    assert answer["saving"] < 0
    assert warnings_of(answer)["simple_rule_wins"].startswith(answer["best_policy"])
    totals = BACKTEST.totals(BACKTEST.tally(answer))
    assert (totals["items_lost"], totals["saving"]) == (1, answer["saving"])
    assert "more than" in totals["verdict"]


@pytest.mark.parametrize(
    ("fields", "first", "last"),
    [
        ({"from": None}, DAYS[-1] - 181, DAYS[-1]),
        ({"from": None, "sales": sales()[-24:]}, 14, DAYS[-1]),
        ({"from": "2001-01-01", "sales": sales()[-24:]}, 0, DAYS[-1]),
        ({"today": on(20)}, 14, 19),
        ({"sales_end": None}, 14, DAYS[-2]),
        ({"last_sale_date": on(22)}, 14, 22),
    ],
)
def test_the_counted_days(fields, first, last):
    answer = backtest(demand={"distribution": "known"}, delivery_days=["mon"], days_of_cover=3, **fields)
    assert (answer["from"], answer["to"], answer["days"]) == (on(first), on(last), last + 1 - first)
    assert answer["demand"] == sum(SOLD[EARLIER + first : EARLIER + last + 1])


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"sales": None}, "sales"),
        ({"sales": sales()[-5:], "from": None}, "sales"),
        ({"from": on(90)}, "from"),
        ({"from": "soon"}, "from"),
        ({"from": on(-2000), "sales": [{"date": on(-2000), "quantity": 1}]}, "from"),
        ({"reorder_point": 9, "order_up_to": 5}, "reorder_point"),
    ],
)
def test_a_fault_names_its_field(fields, field):
    with pytest.raises(FreshlotError) as caught:
        backtest(**fields)
    assert caught.value.errors[0].field == field


def test_weekly_totals_do_not_pass_for_a_saving_unremarked():
    weekly = [{"date": on(day), "quantity": 70} for day in range(-28, DAYS.stop, 7)]
    assert "sales_not_daily" in warnings_of(backtest(sales=weekly))
