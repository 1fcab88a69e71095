"""The source gives the compiled solver's answers, to the last digit."""

import pytest

from freshlot.models.registry import SOLVABLES
from tests.properties.families import FAMILIES, requests_of
from tests.support.server import serve

SEEDS = range(60)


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
    assert_same(both, f"{SOLVABLES[model].path}/batch", {"items": requests})


@pytest.mark.parametrize("solvable", SOLVABLES.values(), ids=list(SOLVABLES))
def test_each_example_under_changed_inputs(both, solvable):
    assert_same(both, f"{solvable.path}/sensitivity", {"base": solvable.example})
