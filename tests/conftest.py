"""One real service for each test process. For other settings, use `tests.support.server.serve`."""

import pytest

pytest.register_assert_rewrite("tests.support")

from tests.support.server import serve  # noqa: E402


@pytest.fixture(scope="session")
def server():
    with serve() as running:
        yield running


@pytest.fixture(scope="session")
def client(server):
    """An `httpx.Client` whose base URL is the service."""
    return server.client
