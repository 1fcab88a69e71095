"""How much the service holds at once, so that overload is a quick 503 and memory stays bounded."""

import asyncio
from typing import Literal, Self

from freshlot.errors import FreshlotError
from freshlot.settings import Settings

Queue = Literal["solve", "slow_solve", "pool", "read"]
"""Each kind of request has a queue of its own, so that batches cannot crowd out singles or polls."""

SMALL_BODY_BYTES = 64 * 1024
"""A body up to this size is always let in."""


class Capacity:
    """What all requests hold between them."""

    def __init__(self, settings: Settings) -> None:
        most = settings.max_queued_requests
        # Singles are quick, so a burst of them is worth waiting out.
        self.max_queued: dict[Queue, int] = {
            "solve": 8 * most,
            "slow_solve": most,
            "pool": most,
            "read": most,
        }
        self.max_buffered = max(settings.max_buffered_bytes, settings.max_body_bytes)
        # Two of the largest answers, with room beside them for small ones.
        self.max_solves = 2.5 * settings.max_solves
        self.queued: dict[Queue, int] = dict.fromkeys(self.max_queued, 0)
        self.buffered = 0
        self.solves = 0
        self.solves_freed = asyncio.Event()
        # A worker is left for batches and jobs, if there is more than one.
        self.slow_turns = asyncio.Semaphore(max(settings.workers - 1, 1))


class Ticket:
    """One request's share of the capacity, given back when its answer has been sent."""

    def __init__(self, capacity: Capacity) -> None:
        self._capacity = capacity
        self._queue: Queue | None = None
        self._buffered = 0
        self._solves = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        capacity = self._capacity
        capacity.buffered -= self._buffered
        self._leave_queue()
        if self._solves:
            capacity.solves -= self._solves
            capacity.solves_freed.set()

    def check_room(self, body_bytes: int) -> None:
        others = self._capacity.buffered - self._buffered
        if body_bytes > SMALL_BODY_BYTES and others + body_bytes > self._capacity.max_buffered:
            raise FreshlotError("busy", "Too many large requests are under way. Try again shortly.")

    def hold_body(self, body_bytes: int) -> None:
        """Account for the body as far as it has arrived."""
        self.check_room(body_bytes)
        self._capacity.buffered += body_bytes - self._buffered
        self._buffered = body_bytes

    def join(self, queue: Queue) -> None:
        if self._capacity.queued[queue] >= self._capacity.max_queued[queue]:
            raise FreshlotError("busy", "Too many requests are under way. Try again shortly.")
        self._leave_queue()
        self._capacity.queued[queue] += 1
        self._queue = queue

    def _leave_queue(self) -> None:
        if self._queue:
            self._capacity.queued[self._queue] -= 1

    def slow_turn(self) -> asyncio.Semaphore:
        """Move to the queue of single solves that need a worker. Hold the result while using one."""
        self.join("slow_solve")
        return self._capacity.slow_turns

    async def hold_answer(self, solves: int) -> None:
        """Wait for room for an answer. A body of a few lines can ask for a very large one."""
        capacity = self._capacity
        while capacity.solves + solves > capacity.max_solves:
            capacity.solves_freed.clear()
            await capacity.solves_freed.wait()
        capacity.solves += solves
        self._solves += solves
