"""The oracle's whole verdict on one answer, whether that is a solution or an error."""

from tests.oracle.optimum import finite_run
from tests.oracle.papers import problem_of
from tests.properties.optimality import beats, check_it_pays, check_nothing_is_better
from tests.properties.product import is_error, warning_codes
from tests.properties.refusals import check_error
from tests.properties.replay import check_solution, run_of


def check_answer(model, request, answer):
    problem = problem_of(model, request)
    if is_error(answer):
        check_error(problem, answer)
        return
    run = check_solution(problem, answer)
    check_nothing_is_better(run, "longer_cycle_scores_better" in warning_codes(answer))
    check_it_pays(run)


def check_no_better_when_fixed(request, solution, field, values):
    """The oracle finds nothing better for this item of `general` with `field` fixed at any of the values."""
    run = run_of(problem_of("general", request), solution)
    rivals = [finite_run(problem_of("general", request | {field: value})) for value in values]
    assert any(rivals)
    assert [str(rival) for rival in rivals if rival and beats(rival, run)] == []
