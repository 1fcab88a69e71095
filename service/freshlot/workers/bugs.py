"""The bugs that a task's items meet go back with it, so the service logs them under the request's id."""

import logging
import traceback
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias

from freshlot.errors import bug_log

Bugs: TypeAlias = Counter[tuple[str, str]]
"""How often each message and traceback came up."""

_MOST_LOGGED = 10
"""Different bugs of one task."""

_held: ContextVar[Bugs | None] = ContextVar("held_bugs", default=None)


class WorkerBug(Exception):
    """Holds the traceback from the worker."""


@contextmanager
def held_bugs() -> Iterator[Bugs]:
    """What `logged_bug` would log in this thread is counted instead."""
    bugs: Bugs = Counter()
    token = _held.set(bugs)
    try:
        yield bugs
    finally:
        _held.reset(token)


def log_bugs(bugs: Bugs) -> None:
    for (message, text), times in bugs.most_common(_MOST_LOGGED):
        bug_log.error(message, exc_info=WorkerBug(text), extra={"times": times})


def _is_logged_here(record: logging.LogRecord) -> bool:
    bugs = _held.get()
    if bugs is None or not record.exc_info:
        return True
    bugs[record.getMessage(), "".join(traceback.format_exception(*record.exc_info))] += 1
    return False


bug_log.addFilter(_is_logged_here)
