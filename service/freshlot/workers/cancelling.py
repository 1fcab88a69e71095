"""Ending asyncio tasks."""

import asyncio
from collections.abc import Collection
from typing import Any

CLEAN_UP_SECONDS = 5
"""How long a cancelled task has to end before it is cancelled again."""


async def stop(tasks: Collection[asyncio.Task[Any]], clean_up_seconds: float = CLEAN_UP_SECONDS) -> None:
    """Cancel tasks until they have ended. Once may not do: Dask's client swallows some cancellations."""
    while tasks:
        for task in tasks:
            task.cancel()
        _, tasks = await asyncio.wait(tasks, timeout=clean_up_seconds)


def discard(task: asyncio.Future[Any]) -> None:
    """Cancel a task, or mark its exception as seen so that asyncio does not report it."""
    if not task.cancel() and not task.cancelled():
        task.exception()
