import pytest

from tests.slow.fuzz.judge import Judge
from tests.support.server import serve


@pytest.fixture(scope="session")
def target():
    """The deadline turns a hang into a 504. Few solves a request keep the run short."""
    with serve(deadline_seconds=80, max_solves=2000, max_job_solves=2000) as running:
        yield running


@pytest.fixture
def judge(target):
    return Judge(target)
