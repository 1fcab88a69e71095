"""Stopping tasks ends, whatever they do about it. `tests/slow/faults/test_shutdown.py` has the real pool."""

import asyncio
from contextlib import suppress

from freshlot.workers.cancelling import stop
from tests.support.server import PATIENCE


def test_a_task_that_swallows_a_cancellation_is_stopped():
    async def stubborn():
        with suppress(asyncio.CancelledError):
            await asyncio.sleep(PATIENCE)
        await asyncio.sleep(PATIENCE)

    async def start_and_stop():
        task = asyncio.create_task(stubborn())
        await asyncio.sleep(0)
        await stop([task], clean_up_seconds=0.01)
        return task

    assert asyncio.run(start_and_stop()).cancelled()
