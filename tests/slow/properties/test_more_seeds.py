"""Every property of tests/properties, on further seeds. Set PROPERTY_SCALE higher to hunt for faults."""

import os

import pytest

from tests.properties.suite import TRIALS

SCALE = int(os.environ.get("PROPERTY_SCALE", "4"))


@pytest.mark.parametrize("trial", TRIALS, ids=str)
def test_property(trial):
    failures = list(trial.further(SCALE).failures())
    assert not failures, "\n\n".join(failures)
