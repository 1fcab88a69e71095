"""Every property, on a few seeds."""

import pytest

from tests.properties.families import FAMILIES, requests_of
from tests.properties.product import is_error, outcomes, warning_codes
from tests.properties.suite import TRIALS

SEEDS = range(40)
# These draw rules and fixed decisions that often contradict each other.
OFTEN_INFEASIBLE = {"many-rules", "shortages-with-rules", "fixed-decisions", "tied-cycles"}


@pytest.mark.parametrize("trial", TRIALS, ids=str)
def test_property(trial):
    failures = list(trial.failures())
    assert not failures, "\n\n".join(failures)


def solutions_of(family, seeds):
    return [answer for answer in outcomes(*requests_of(family, seeds)) if not is_error(answer)]


@pytest.mark.parametrize("family", FAMILIES)
def test_most_requests_are_solved(family):
    least_share = 0.4 if family in OFTEN_INFEASIBLE else 0.6
    assert len(solutions_of(family, SEEDS)) >= least_share * len(SEEDS)


@pytest.mark.parametrize(
    ("family", "warning"),
    [
        ("deliveries", "orders_alternate"),
        ("deliveries", "surplus_discarded"),
        ("interest", "longer_cycle_scores_better"),
    ],
)
def test_the_requests_reach_the_rules_that_they_are_drawn_for(family, warning):
    assert sum(warning in warning_codes(solution) for solution in solutions_of(family, SEEDS)) >= 3
