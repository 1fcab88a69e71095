"""Worker processes on this machine.

Each has pipes of its own, so a death costs one task and is always seen. In the standard library's
pool and in loky, workers share one pipe, and one that is killed while writing hangs the pool for ever.
"""

import asyncio
import logging
import os
import sys
from asyncio.subprocess import PIPE, Process
from contextlib import suppress
from typing import Self

from freshlot.workers import ONE_BLAS_THREAD
from freshlot.workers.cancelling import stop
from freshlot.workers.child import LENGTH
from freshlot.workers.pool import Pool, WorkerLost

START_SECONDS = 60
"""How long starting the pool waits for every worker to be warm."""

ABANDONED_TASK_SECONDS = 10
"""A task that nobody waits for gets this long to end, so that only a runaway costs a worker.

A worker's first chart or fit spends seconds on loading its library, and a new worker would start over.
"""

log = logging.getLogger(__name__)


class LocalPool(Pool):
    """Keeps `size` warm processes, which take tasks first come, first served."""

    patience_seconds = 30

    def __init__(self, size: int, abandoned_seconds: float = ABANDONED_TASK_SECONDS) -> None:
        super().__init__()
        self._size = size
        self._abandoned_seconds = abandoned_seconds
        self._queue: asyncio.Queue[asyncio.Future[bytes]] = asyncio.Queue()
        # Apart from the queue, so that a dropped task's memory is freed at once.
        self._tasks: dict[asyncio.Future[bytes], bytes] = {}
        self._all_warm = asyncio.Event()
        self._keepers: list[asyncio.Task[None]] = []

    async def __aenter__(self) -> Self:
        self._keepers = [asyncio.create_task(self._keep_one_worker()) for _ in range(self._size)]
        with suppress(TimeoutError):
            async with asyncio.timeout(START_SECONDS):
                await self._all_warm.wait()
        return self

    async def __aexit__(self, *exception: object) -> None:
        await stop(self._keepers)

    async def _attempt(self, payload: bytes) -> bytes:
        outcome: asyncio.Future[bytes] = asyncio.get_running_loop().create_future()
        self._tasks[outcome] = payload
        self._queue.put_nowait(outcome)
        try:
            return await outcome
        finally:
            del self._tasks[outcome]

    async def _keep_one_worker(self) -> None:
        while True:
            try:
                await self._employ(await _spawn())
            except (OSError, WorkerLost) as error:
                log.error("A worker could not start.", extra={"cause": repr(error)})
                await asyncio.sleep(1)

    async def _employ(self, process: Process) -> None:
        """Give a process tasks until it dies or has to be stopped."""
        exited = asyncio.create_task(process.wait())
        try:
            await _receive(process)
            self._count_workers(self.workers + 1)
            if self.workers == self._size:
                self._all_warm.set()
            try:
                while await self._run_next_task(process, exited):
                    pass
            finally:
                self._count_workers(self.workers - 1)
            log.warning("Replacing a worker.", extra={"pid": process.pid})
        finally:
            with suppress(ProcessLookupError):
                process.kill()
            await exited

    async def _run_next_task(self, process: Process, exited: asyncio.Task[int]) -> bool:
        """Return whether the process can take another."""
        taking = asyncio.create_task(self._queue.get())
        try:
            await asyncio.wait([taking, exited], return_when=asyncio.FIRST_COMPLETED)
        finally:
            taking.cancel()
        if not taking.done():
            return False
        outcome = taking.result()
        if outcome.cancelled():
            return True
        exchange = asyncio.create_task(_exchange(process, self._tasks[outcome]))
        try:
            await asyncio.wait([exchange, outcome], return_when=asyncio.FIRST_COMPLETED)
            async with asyncio.timeout(self._abandoned_seconds):
                reply = await exchange
        except (WorkerLost, TimeoutError):
            if not outcome.cancelled():
                outcome.set_exception(WorkerLost())
            return False
        finally:
            exchange.cancel()
        if not outcome.cancelled():
            outcome.set_result(reply)
        return True


async def _spawn() -> Process:
    return await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", "freshlot.workers.child"),
        stdin=PIPE,
        stdout=PIPE,
        env={**os.environ, **ONE_BLAS_THREAD},
        limit=sys.maxsize,  # A paused pipe would hide the end of a killed process.
        # Ctrl-C must reach only the service, which then lets the work in flight finish.
        start_new_session=True,
    )


async def _exchange(process: Process, payload: bytes) -> bytes:
    assert process.stdin
    process.stdin.write(LENGTH.pack(len(payload)))
    process.stdin.write(memoryview(payload))
    return await _receive(process)


async def _receive(process: Process) -> bytes:
    assert process.stdout
    try:
        (length,) = LENGTH.unpack(await process.stdout.readexactly(LENGTH.size))
        return await process.stdout.readexactly(length)
    except (asyncio.IncompleteReadError, OSError) as error:
        raise WorkerLost from error
