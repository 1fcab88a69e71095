"""Workers on a Dask cluster. Needs the `cluster` extra."""

import asyncio
import logging
import warnings
from contextlib import suppress
from functools import cache
from typing import Self

from distributed import Client, KilledWorker

from freshlot.workers.pool import Pool, WorkerLost, WorkersKeepDying
from freshlot.workers.tasks import RELEASE, execute, warm_up

POLL_SECONDS = 0.5
REPLY_SECONDS = 10
"""A scheduler that is silent for this long is taken to be gone."""

log = logging.getLogger(__name__)

_warm_up_once = cache(warm_up)


class WrongRelease(Exception):
    """A worker runs another release than the service, and so might give other answers."""


def freshlot_task(release: str, payload: bytes) -> bytes:
    """What a Dask worker runs. Its name labels the tasks on Dask's dashboard."""
    if release != RELEASE:
        raise WrongRelease(f"A Dask worker runs Freshlot {RELEASE} and the service runs {release}.")
    _warm_up_once()
    return execute(payload)


class ClusterPool(Pool):
    """Keeps a connection to a scheduler, which may come and go, as may its workers."""

    patience_seconds = 3

    def __init__(self, address: str) -> None:
        super().__init__()
        self._address = address
        self._client: Client | None = None
        self._connected = asyncio.Event()

    async def __aenter__(self) -> Self:
        # Dask advises scattering large arguments, but data held only by a worker dies with it.
        warnings.filterwarnings("ignore", "Sending large graph")
        self._keeper = asyncio.create_task(self._keep_connected())
        with suppress(TimeoutError):
            await asyncio.wait_for(self._connected.wait(), self.patience_seconds)
        return self

    async def __aexit__(self, *exception: object) -> None:
        self._keeper.cancel()
        await asyncio.wait([self._keeper])

    async def _attempt(self, payload: bytes) -> bytes:
        while not self._client or self._client.status != "running":
            await asyncio.sleep(POLL_SECONDS)
        future = self._client.submit(freshlot_task, RELEASE, payload, pure=False)
        try:
            outcome: bytes = await future
            return outcome
        except KilledWorker as error:  # Dask has already tried it on several workers.
            raise WorkersKeepDying from error
        except WrongRelease as error:
            log.error("%s Upgrade them together.", error)
            raise WorkerLost from error
        except Exception as error:  # `execute` raises nothing, so this is the cluster's own failure.
            log.warning("The cluster dropped a task.", extra={"cause": repr(error)})
            raise WorkerLost from error
        finally:
            future.release()

    async def _keep_connected(self) -> None:
        while True:
            try:
                await self._watch_workers()
            except Exception as error:
                log.warning("The Dask scheduler cannot be reached.", extra={"cause": repr(error)})
            await asyncio.sleep(POLL_SECONDS)

    async def _watch_workers(self) -> None:
        client = Client(self._address, asynchronous=True, set_as_default=False, timeout=REPLY_SECONDS)
        try:
            await client
            session = client.scheduler_comm
            # After a silent reconnection Dask has forgotten the tasks, so start afresh instead.
            while client.status == "running" and client.scheduler_comm is session:
                threads = await asyncio.wait_for(client.nthreads(), REPLY_SECONDS)
                self._count_workers(sum(threads.values()))
                self._client = client
                self._connected.set()
                await asyncio.sleep(POLL_SECONDS)
        finally:
            self._client = None
            self._count_workers(0)
            with suppress(Exception):
                await asyncio.wait_for(client.close(), self.patience_seconds)
