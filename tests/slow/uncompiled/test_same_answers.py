"""The source gives the compiled solver's answers, to the last digit."""

import pytest

from freshlot.models.registry import SOLVABLES
from tests.properties.families import FAMILIES, requests_of
from tests.support.server import serve

SEEDS = range(60)
EFFORT = 60_000
"""Compiled microseconds for each family, as guessed. The source takes many times as long."""


@pytest.fixture(scope="module")
def both(server):
    with serve(workers=1, compiled=0) as uncompiled:
        assert (server.runs_compiled(), uncompiled.runs_compiled()) == (True, False)
        yield server.client, uncompiled.client


def assert_same(clients, path, body):
    compiled, uncompiled = (client.post(path, json=body) for client in clients)
    assert compiled.status_code == 200
    assert compiled.json() == uncompiled.json()


@pytest.mark.parametrize("family", FAMILIES)
def test_seeded_requests(both, family):
    model, requests = requests_of(family, SEEDS)
    solvable, items, effort_left = SOLVABLES[model], [], EFFORT
    for request in requests:
        effort = solvable.effort(solvable.schema.model_validate(request))
        if effort <= effort_left / 4:
            items.append(request)
            effort_left -= effort
    assert len(items) >= 10
    assert_same(both, f"{solvable.path}/batch", {"items": items})


@pytest.mark.parametrize("solvable", SOLVABLES.values(), ids=list(SOLVABLES))
def test_each_example_under_changed_inputs(both, solvable):
    assert_same(both, f"{solvable.path}/sensitivity", {"base": solvable.example})
