"""Where a single `solve` runs, so that a hard item holds up neither the server nor the easy ones."""

import asyncio
from collections.abc import Callable
from contextlib import suppress

from freshlot.allowance import AllowanceSpent, within_allowance
from freshlot.api.guards.capacity import SMALL_BODY_BYTES
from freshlot.api.routing import Call

LOOP_SECONDS = 0.025
"""A lone request may keep the event loop for this long: waking a thread costs as much as a quick solve."""

THREAD_SECONDS = 0.1
"""Processor time that a solve may take in the server. An ordinary one takes a few hundredths of that."""


async def run_single(call: Call, task: Callable[[], bytes]) -> bytes:
    """Try a thread, which is quicker than a trip to a worker and never behind a batch's chunks.

    What proves slow starts again in a worker, which can be ended when the caller or the deadline goes.
    """
    if len(call.body) <= SMALL_BODY_BYTES:
        await asyncio.sleep(0)  # Requests that have already arrived join their queues first.
        if call.ticket.is_alone():
            with suppress(AllowanceSpent):
                return within_allowance(LOOP_SECONDS, task)
        with suppress(AllowanceSpent):
            loop, threads = asyncio.get_running_loop(), call.service.solve_threads
            return await loop.run_in_executor(threads, within_allowance, THREAD_SECONDS, task)
    async with call.ticket.slow_turn():
        return await call.service.pool.run(task)
