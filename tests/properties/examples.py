"""Shorthand for the worked examples of `general`. The oracle replays each solution as well."""

from tests.oracle.papers import problem_of
from tests.properties.product import is_error, outcome
from tests.properties.replay import check_solution

STEADY = {"demand": {"rate": 10}, "ordering_cost": 20, "unit_cost": 2, "holding_cost": 0.25}
"""By the square-root formula its best order is 40, every 4 days, at a cost of 30 a day."""


def solve(**changes):
    request = STEADY | changes
    solution = outcome("general", request, curve_points=20)
    assert not is_error(solution), solution
    check_solution(problem_of("general", request), solution)
    return solution


def refusal(code, **changes):
    """All the words and field names of an error, which must have this code."""
    error = outcome("general", STEADY | changes)
    assert error.get("code") == code, error
    return " ".join([error["detail"], *(f"{fault['field']} {fault['message']}" for fault in error["errors"])])
