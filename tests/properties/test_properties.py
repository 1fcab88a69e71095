"""Every property, on a few seeds."""

import pytest

from tests.properties.suite import TRIALS


@pytest.mark.parametrize("trial", TRIALS, ids=str)
def test_property(trial):
    failures = list(trial.failures())
    assert not failures, "\n\n".join(failures)
