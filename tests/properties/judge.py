"""The oracle's whole verdict on one answer, whether that is a solution or an error."""

from tests.oracle.papers import problem_of
from tests.properties.optimality import check_it_pays, check_nothing_is_better
from tests.properties.product import is_error, warning_codes
from tests.properties.refusals import check_error
from tests.properties.replay import check_solution


def check_answer(model, request, answer):
    problem = problem_of(model, request)
    if is_error(answer):
        check_error(problem, answer)
        return
    run = check_solution(problem, answer)
    check_nothing_is_better(run, "longer_cycle_scores_better" in warning_codes(answer))
    check_it_pays(run)
