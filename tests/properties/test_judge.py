"""The judge objects to wrong answers, so that the properties can fail."""

import pytest

from tests.literature.reference import fault_rows
from tests.properties.examples import STEADY
from tests.properties.judge import check_answer
from tests.properties.product import outcome

CODES = ("invalid_request", "infeasible", "unbounded", "unprofitable", "out_of_range", "internal_error")
INFLATED = {"demand": {"rate": 1000, "price_elasticity": 1.5, "reference_price": 10}, "shortage_cost": 5}
INFLATED |= {"inflation_rate": 0.03}
LONGER_CYCLE = {"code": "longer_cycle_scores_better", "message": ""}


def objection(request, answer):
    try:
        check_answer("general", request, answer)
    except AssertionError as failure:
        return str(failure)
    return ""


def accepted_codes(request):
    return [code for code in CODES if not objection(request, {"code": code})]


@pytest.mark.parametrize(
    ("changes", "codes"),
    [
        ({}, []),
        ({"lost_sale_cost": 3.01}, []),
        ({"lost_sale_cost": 2.99}, ["unprofitable"]),
        ({"holding_cost": 0}, ["unbounded"]),
        ({"ordering_cost": 0}, ["unbounded"]),
        ({"min_order_quantity": 50, "max_stock": 45, "cycle_length": 4, "lost_sale_cost": 9}, ["infeasible"]),
        (INFLATED, []),
    ],
    ids=str,
)
def test_only_the_true_error_is_accepted(changes, codes):
    assert accepted_codes(STEADY | changes) == codes


@pytest.mark.parametrize("row", [row for row in fault_rows() if "code" in row.expect], ids=str)
def test_only_the_known_error_is_accepted(row):
    assert accepted_codes(row.request) == [row.expect["code"]]


def test_a_legal_policy_that_is_not_the_best_is_noticed():
    assert "beats" in objection(STEADY, outcome("general", STEADY | {"cycle_length": 4.01}))


def test_a_figure_that_does_not_replay_is_noticed():
    solution = outcome("general", STEADY)
    solution["costs"]["holding"] *= 1.00001
    assert "costs.holding" in objection(STEADY, solution)


def test_a_policy_that_is_worse_than_losing_every_sale_is_noticed():
    tied = STEADY | {"cycle_length": 3}
    assert "should be unprofitable" in objection(tied | {"lost_sale_cost": 2.99}, outcome("general", tied))


def test_the_warning_of_a_longer_cycle_is_due_exactly_where_one_scores_better():
    steady = outcome("general", STEADY)
    assert "finds none" in objection(STEADY, steady | {"warnings": [LONGER_CYCLE]})
    inflated = outcome("general", STEADY | INFLATED | {"max_price": 20})
    assert "is missing" in objection(STEADY | INFLATED, inflated | {"warnings": []})
    assert not objection(STEADY | INFLATED, inflated | {"warnings": [LONGER_CYCLE]})


def test_an_absurd_cycle_is_no_answer_even_where_it_scores_best():
    request = STEADY | {"demand": {"type": "power", "rate": 1000, "index": 0.8}, "lost_sale_cost": 4}
    request |= {"discount_rate": 0.03, "horizon": 1000}
    solution = outcome("general", request | {"cycle_length": 1000})
    assert "absurd" in objection(request, solution)
