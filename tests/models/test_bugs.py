"""A fault in the solver is owned up to, and never blamed on the caller's numbers."""

from dataclasses import replace

import pytest

from freshlot.errors import FreshlotError
from freshlot.models.registry import MODELS

GENERAL = MODELS["general"]


def failing_on_pack_13(error):
    def solver(request, curve_points):
        if request.order_multiple == 13:
            raise error
        return GENERAL.solver(request, curve_points)

    return replace(GENERAL, solver=solver)


def request(**changes):
    return GENERAL.schema.model_validate(GENERAL.example | changes)


@pytest.mark.parametrize("error", [IndexError(), ValueError(), ZeroDivisionError(), KeyError()], ids=repr)
def test_a_bug_is_logged_and_fails_its_own_item_alone(error, caplog):
    before, failed, after = failing_on_pack_13(error).solve_many(
        [request(), request(order_multiple=13), request()]
    )
    assert before == after == GENERAL.solve(request())
    assert (failed.code, failed.errors) == ("internal_error", ())
    assert [record.exc_info[1] for record in caplog.records] == [error]


@pytest.mark.parametrize(
    ("error", "code"), [(OverflowError(), "out_of_range"), (IndexError(), "internal_error")]
)
def test_only_overflow_is_put_down_to_an_extreme_number(error, code):
    with pytest.raises(FreshlotError) as raised:
        failing_on_pack_13(error).solve(request(order_multiple=13, ordering_cost=1e300))
    assert raised.value.code == code
    assert ("ordering_cost" in raised.value.detail) == (code == "out_of_range")
