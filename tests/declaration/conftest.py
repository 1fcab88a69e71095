import pytest

from tests.declaration.serving import serve_toy


@pytest.fixture(scope="session")
def toy_server():
    with serve_toy() as running:
        yield running


@pytest.fixture(scope="session")
def toy(toy_server):
    return toy_server.client
