"""Where a single `solve` runs, so that a hard item holds up neither the server nor the easy ones."""

from collections.abc import Callable
from contextlib import suppress

from freshlot.allowance import AllowanceSpent, within_allowance
from freshlot.api.routing import Call

LOOP_SECONDS = 0.003
"""Processor time that a solve may take on the event loop. An ordinary one takes a thirtieth of that."""

LOOP_BODY_BYTES = 8 * 1024
"""Reading a body cannot be given up part of the way, and one of this size takes about as long."""


async def run_single(call: Call, task: Callable[[], bytes]) -> bytes:
    """Try the event loop, which is quicker than a trip to a worker and never behind a batch's chunks."""
    if len(call.body) <= LOOP_BODY_BYTES:
        with suppress(AllowanceSpent):
            return within_allowance(LOOP_SECONDS, task)
    return await run_in_worker(call, task)


async def run_in_worker(call: Call, task: Callable[[], bytes]) -> bytes:
    """A worker can be ended when the caller or the deadline goes."""
    async with call.ticket.slow_turn():
        return await call.service.pool.run(task)
