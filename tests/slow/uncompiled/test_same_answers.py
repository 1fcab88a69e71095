"""The source gives the compiled solver's answers, to the last digit."""

import pytest

from freshlot.allowance import AllowanceSpent, within_allowance
from freshlot.models.registry import MODELS, SOLVABLES
from tests.oracle.plans.cases import known_case, large_item, small_item
from tests.properties.families import FAMILIES, requests_of
from tests.support.server import serve

SEEDS = range(60)
EFFORT = 60_000
"""Compiled microseconds for each family, as guessed. The source takes many times as long."""
LONGEST_SECONDS = 0.25
"""The guess can be far out. An item that takes seconds compiled would outlast the client's patience."""


@pytest.fixture(scope="module")
def both(server):
    with serve(workers=1, compiled=0) as uncompiled:
        assert (server.runs_compiled(), uncompiled.runs_compiled()) == (True, False)
        yield server.client, uncompiled.client


def assert_same(clients, path, body):
    compiled, uncompiled = (client.post(path, json=body) for client in clients)
    assert compiled.status_code == 200
    assert compiled.json() == uncompiled.json()


def is_quick(solvable, request):
    try:
        within_allowance(LONGEST_SECONDS, lambda: solvable.outcome(request, {}))
    except AllowanceSpent:
        return False
    return True


@pytest.mark.parametrize("family", FAMILIES)
def test_seeded_requests(both, family):
    model, requests = requests_of(family, SEEDS)
    solvable, items, effort_left = SOLVABLES[model], [], EFFORT
    for request in requests:
        validated = solvable.schema.model_validate(request)
        effort = solvable.effort(validated)
        if effort <= effort_left / 4 and is_quick(solvable, validated):
            items.append(request)
            effort_left -= effort
    assert len(items) >= 10
    assert_same(both, f"{solvable.path}/batch", {"items": items})


@pytest.mark.parametrize("model", MODELS.values(), ids=list(MODELS))
def test_each_example_under_changed_inputs(both, model):
    assert_same(both, f"{model.path}/sensitivity", {"base": model.example})


PLANS = {
    "example": [SOLVABLES["plan"].example],
    "known demand": [known_case(seed, beyond=True) for seed in range(20)],
    "slow sellers": [small_item(seed) for seed in range(3)],
    "quick sellers": [large_item(seed) for seed in range(3)],
}


@pytest.mark.parametrize("kind", PLANS)
def test_dated_plans(both, kind):
    for item in PLANS[kind]:
        assert_same(both, "/v1/plan/solve", {"today": "2027-03-01", **item})
