"""A real service, or a command, that knows the toy."""

import os
import sys
from pathlib import Path

from tests.support.server import serve

_HERE = Path(__file__).parent
_PYTHONPATH = os.pathsep.join([str(_HERE / "site"), str(_HERE.parents[1])])

COMMAND = ("env", f"PYTHONPATH={_PYTHONPATH}", sys.executable, "-m", "freshlot")


def serve_toy():
    return serve(COMMAND, workers=1)
