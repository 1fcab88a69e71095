"""A task as it crosses to a worker and back, the same for a local process and for Dask."""

import gc
import pickle
import traceback
from collections.abc import Callable, Iterable
from importlib.metadata import version
from typing import Any

from freshlot.errors import FreshlotError
from freshlot.formats.query import Query
from freshlot.models.options import read_own_options
from freshlot.models.registry import SOLVABLES
from freshlot.models.solvable import Solvable
from freshlot.runs import splitting  # noqa: F401  (loaded before a worker reports ready)
from freshlot.workers.heap import keep_freed_memory

RELEASE = version("freshlot")


def warm_up() -> None:
    """Pay a new process's first-call costs before a caller would."""
    keep_freed_memory()
    solve_examples(SOLVABLES.values())
    gc.freeze()  # Or each full collection would walk all that was imported.


def solve_examples(solvables: Iterable[Solvable[Any]]) -> None:
    for solvable in solvables:
        options = read_own_options(solvable.options, "solve", Query((), ()))
        solvable.outcome(solvable.schema.model_validate(solvable.example), options)


def pickled(task: Callable[[], Any]) -> bytes:
    return pickle.dumps(task, pickle.HIGHEST_PROTOCOL)


def execute(payload: bytes) -> bytes:
    """Run a pickled task, and pickle its value or its exception."""
    try:
        return pickle.dumps(pickle.loads(payload)(), pickle.HIGHEST_PROTOCOL)
    except FreshlotError as error:
        return pickle.dumps(error)
    except MemoryError:
        return pickle.dumps(FreshlotError("too_large", "A worker ran out of memory. Send less at a time."))
    except Exception:
        # As text, because a traceback does not pickle and nor does every exception.
        return pickle.dumps(RuntimeError(f"A task failed in its worker:\n{traceback.format_exc()}"))


def value_of(outcome: bytes) -> Any:
    """The value that `execute` pickled, or its exception, raised."""
    value = pickle.loads(outcome)
    if not isinstance(value, Exception):
        return value
    try:
        raise value
    finally:
        del value  # Or a cycle through the traceback would keep the request's body in memory.
