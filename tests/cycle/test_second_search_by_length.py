"""Items whose best cycle is passed by when the wait is searched within the stock-out time."""

import pytest

from tests.oracle.papers import problem_of
from tests.properties.judge import check_no_better_when_fixed
from tests.properties.product import outcome
from tests.properties.replay import check_solution

COSTS = ("ordering_cost", "unit_cost", "holding_cost", "shortage_cost", "lost_sale_cost", "backlog_decay")


def late(index):
    return {"type": "power", "rate": 10, "index": index}


def weibull(scale, shape, fresh_period):
    return {"type": "weibull", "scale": scale, "shape": shape, "fresh_period": fresh_period}


def fixed_order(quantity):
    return {"order_quantity": quantity, "backlog_form": "hyperbolic"}


# Demand, lifetime, costs, other fields, and a cycle that beats the basin that is easier to find.
CASES = {
    "the end of a table, under sudden decay": (
        {"type": "table", "period": 1.08, "rates": [0, 10, 10, 10, 3]},
        weibull(2.337, 9.67, 1.47),
        (33.1, 1.77, 0.0212, 0.132, 24.957, 0.0775),
        {},
        5.4,
    ),
    "a fixed order that a longer cycle meets too": (
        late(0.224),
        {"type": "table", "ages": [0.856, 1.07, 8.56], "survival": [0.99, 0.5, 0.45]},
        (14.4, 0.787, 0.0254, 1.2, 3.5336, 0.0449),
        fixed_order(61.3),
        4.37,
    ),
    "a fixed order that a shorter cycle meets too": (
        late(0.1),
        weibull(12, 2.11, 1.17),
        (4.22, 9.3, 0.739, 7.65, 38.967, 0.0247),
        fixed_order(95.7) | {"price": 50.964},
        8.81,
    ),
    "two cycles that meet a fixed order and are nearly as good": (
        late(0.156),
        {"type": "exponential", "rate": 0.377},
        (10.5, 7.29, 0.0354, 1.71, 103.518, 0.0695),
        fixed_order(39.7),
        3.456,
    ),
}


@pytest.mark.parametrize("case", CASES.values(), ids=list(CASES))
def test_the_answer_is_no_worse_than_the_oracles_in_the_hidden_basin(case):
    demand, lifetime, costs, fields, cycle = case
    request = {"demand": demand, "lifetime": lifetime, **dict(zip(COSTS, costs, strict=True)), **fields}
    solution = outcome("general", request)
    check_solution(problem_of("general", request), solution)
    check_no_better_when_fixed(request, solution, "cycle_length", [cycle])
