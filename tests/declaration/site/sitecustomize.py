"""With this folder on PYTHONPATH, a server, its workers and the command all know the toy."""

from freshlot.models.registry import SOLVABLES
from tests.declaration.toy import TopUp

SOLVABLES[TopUp.name] = TopUp()
