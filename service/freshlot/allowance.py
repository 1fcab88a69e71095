"""A limit on a thread's processor time. A thread cannot be stopped from outside, so long work asks."""

import time
from collections.abc import Callable
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

_ends_at: ContextVar[float | None] = ContextVar("allowance_ends_at", default=None)


class AllowanceSpent(Exception):
    """The work was given up part of the way."""


def within_allowance(seconds: float, work: Callable[[], T]) -> T:
    """The value of `work`, or `AllowanceSpent`. Time spent waiting for the processor does not count."""
    token = _ends_at.set(time.thread_time() + seconds)
    try:
        return work()
    finally:
        _ends_at.reset(token)


def check_allowance() -> None:
    """Call this in any loop that may run long. Outside `within_allowance` it does nothing."""
    ends_at = _ends_at.get()
    if ends_at is not None and time.thread_time() > ends_at:
        raise AllowanceSpent
