"""The pool closes at any instant of a task's round trip, and leaves no process behind."""

import asyncio
import os
import time

import psutil
import pytest

from freshlot.workers.cancelling import discard
from freshlot.workers.local import LocalPool
from tests.support.server import PATIENCE

TURNS_OF_A_ROUND_TRIP = 16


@pytest.mark.parametrize("turns", range(TURNS_OF_A_ROUND_TRIP))
def test_the_pool_closes_after_any_turn_of_the_event_loop(turns):
    async def close_in_the_middle_of_a_task():
        async with asyncio.timeout(PATIENCE), LocalPool(1) as pool:
            worker = await pool.run(os.getpid)
            task = asyncio.create_task(pool.run(os.getpid))
            for _ in range(turns):
                await asyncio.sleep(0)
                time.sleep(0.005)  # The worker replies within the turn, so every run takes the same turns.
        discard(task)
        return worker

    assert not psutil.pid_exists(asyncio.run(close_in_the_middle_of_a_task()))
