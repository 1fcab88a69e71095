"""The one interface to workers, with the rules that hold wherever they run."""

import asyncio
import logging
import time
from abc import ABC, abstractmethod
from collections.abc import AsyncGenerator, Callable, Iterable
from itertools import islice
from typing import Self, TypeVar

from freshlot.errors import FreshlotError
from freshlot.workers.cancelling import discard
from freshlot.workers.tasks import pickled, value_of

T = TypeVar("T")

MAX_ATTEMPTS = 4
"""A task that has seen this many workers die is taken to be the cause."""

log = logging.getLogger(__name__)


class WorkerLost(Exception):
    """The worker went away in the middle of a task."""


class NoWorkers(FreshlotError):
    """There is nobody to run the task for now."""

    def __init__(self) -> None:
        super().__init__("busy", "No workers are available. Try again shortly.")


class WorkersKeepDying(FreshlotError):
    """A task has used up its attempts."""

    def __init__(self) -> None:
        super().__init__(
            "busy",
            "Workers kept dying during this work, most likely for lack of memory. "
            "Try again, or send less at a time.",
        )


class Pool(ABC):
    """Runs picklable functions of no arguments. Use it as an async context manager."""

    patience_seconds: float
    """How long there may be no workers before tasks stop waiting for one."""

    def __init__(self) -> None:
        self.workers = 0
        self.tasks_lost = 0
        self.tasks_done = 0
        self.tasks_open = 0
        self._last_staffed = time.monotonic()

    @abstractmethod
    async def __aenter__(self) -> Self: ...

    @abstractmethod
    async def __aexit__(self, *exception: object) -> None: ...

    @abstractmethod
    async def _attempt(self, payload: bytes) -> bytes:
        """Have one worker `execute` a task, or raise `WorkerLost`. Cancelling it drops the task."""

    def _count_workers(self, workers: int) -> None:
        if self.workers:
            self._last_staffed = time.monotonic()
        self.workers = workers

    def require_workers(self) -> None:
        """Raise `NoWorkers` if they have been gone for longer than a restart would take."""
        if not self.workers and time.monotonic() - self._last_staffed > self.patience_seconds:
            raise NoWorkers

    async def run(self, task: Callable[[], T]) -> T:
        """The task's value or exception. If its worker dies, another runs it."""
        payload = pickled(task)
        self.tasks_open += 1
        try:
            for _ in range(MAX_ATTEMPTS):
                try:
                    outcome = await self._attempt_while_staffed(payload)
                except WorkerLost:
                    self.tasks_lost += 1
                    log.warning("A worker was lost in the middle of a task.")
                else:
                    self.tasks_done += 1
                    value: T = value_of(outcome)
                    return value
            raise WorkersKeepDying
        finally:
            self.tasks_open -= 1

    async def _attempt_while_staffed(self, payload: bytes) -> bytes:
        self.require_workers()
        attempt = asyncio.create_task(self._attempt(payload))
        try:
            while not (await asyncio.wait([attempt], timeout=0.5))[0]:
                self.require_workers()
            return attempt.result()
        finally:
            discard(attempt)

    async def run_all(
        self, tasks: Iterable[tuple[int, Callable[[], T]]]
    ) -> AsyncGenerator[tuple[int, T], None]:
        """Run numbered tasks and yield each number and value as it is ready. Close it to drop the rest.

        Only enough tasks to keep the workers busy are handed over at a time. So callers take turns,
        a long run cannot starve a short one, and memory does not grow with the number of tasks.
        """
        waiting = iter(tasks)
        running: dict[asyncio.Task[T], int] = {}
        try:
            while True:
                for number, task in islice(waiting, max(self.workers + 1 - len(running), 0)):
                    running[asyncio.create_task(self.run(task))] = number
                if not running:
                    return
                finished, _ = await asyncio.wait(running, return_when=asyncio.FIRST_COMPLETED)
                for future in finished:
                    yield running.pop(future), future.result()
        finally:
            for future in running:
                discard(future)
