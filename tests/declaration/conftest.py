import os
from pathlib import Path

import pytest

from tests.support.server import serve

HERE = Path(__file__).parent


@pytest.fixture(scope="session")
def toy_path():
    """The PYTHONPATH under which the toy is declared."""
    return os.pathsep.join([str(HERE / "site"), str(HERE.parents[1])])


@pytest.fixture(scope="module")
def toy_server(toy_path):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", toy_path)
        with serve(workers=1) as running:
            yield running


@pytest.fixture(scope="module")
def toy(toy_server):
    return toy_server.client
