"""Workers on a Dask cluster. Needs the `cluster` extra."""

import asyncio
import logging
import time
import warnings
from contextlib import suppress
from functools import cache
from typing import Self

from distributed import Client, Future, KilledWorker

from freshlot.workers.cancelling import discard, stop
from freshlot.workers.heartbeats import Heartbeats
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
        self._ready: set[str] = set()
        self._unready: set[str] = set()
        self._held_up: set[str] = set()
        """The keys of the tasks that unready workers have."""

    async def __aenter__(self) -> Self:
        # Dask advises scattering large arguments, but data held only by a worker dies with it.
        warnings.filterwarnings("ignore", "Sending large graph")
        self._keeper = asyncio.create_task(self._keep_connected())
        with suppress(TimeoutError):
            async with asyncio.timeout(self.patience_seconds):
                await self._connected.wait()
        return self

    async def __aexit__(self, *exception: object) -> None:
        await stop([self._keeper])

    async def _attempt(self, payload: bytes) -> bytes:
        while not self._client or self._client.status != "running" or not self._ready:
            await asyncio.sleep(POLL_SECONDS)
        try:
            return await self._first_outcome(self._client, payload)
        except KilledWorker as error:  # Dask has already tried it on several workers.
            raise WorkersKeepDying from error
        except WrongRelease as error:
            log.error("%s Upgrade them together.", error)
            raise WorkerLost from error
        except Exception as error:  # `execute` raises nothing, so this is the cluster's own failure.
            log.warning("The cluster dropped a task.", extra={"cause": repr(error)})
            raise WorkerLost from error

    async def _first_outcome(self, client: Client, payload: bytes) -> bytes:
        """Dask leaves a task with a frozen worker for minutes, so a ready one is given a copy.

        The first stays, in case that worker was only too busy to be heard.
        """
        copies: dict[asyncio.Future[bytes], Future[bytes]] = {}
        try:
            while True:
                allowed = self._ready if self._unready else set()
                copy = client.submit(
                    freshlot_task, RELEASE, payload, pure=False, workers=list(allowed) or None
                )
                copies[asyncio.ensure_future(copy)] = copy
                while not self._needs_another_worker(copy, allowed):
                    done, _ = await asyncio.wait(
                        copies, timeout=POLL_SECONDS, return_when=asyncio.FIRST_COMPLETED
                    )
                    if done:
                        return done.pop().result()
        finally:
            for waiting, copy in copies.items():
                discard(waiting)
                copy.release()

    def _needs_another_worker(self, task: "Future[bytes]", allowed: set[str]) -> bool:
        """Whether it is stranded, and there is one. With none named as `allowed`, all are."""
        is_stranded = task.key in self._held_up or (bool(allowed) and not allowed & self._ready)
        return is_stranded and bool(self._ready)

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
            session, heartbeats = client.scheduler_comm, Heartbeats()
            # After a silent reconnection Dask has forgotten the tasks, so start afresh instead.
            while client.status == "running" and client.scheduler_comm is session:
                async with asyncio.timeout(REPLY_SECONDS):
                    await self._take_roll(client, heartbeats)
                self._client = client
                if self._ready or not self._unready:
                    self._connected.set()
                await asyncio.sleep(POLL_SECONDS)
        finally:
            self._client = None
            self._count_workers(0)
            with suppress(Exception):
                async with asyncio.timeout(self.patience_seconds):
                    await client.close()

    async def _take_roll(self, client: Client, heartbeats: Heartbeats) -> None:
        assert client.scheduler is not None
        workers = (await client.scheduler.identity(n_workers=-1))["workers"]
        heard = heartbeats.heard(
            {address: one["last_seen"] for address, one in workers.items()}, time.monotonic()
        )
        # A worker pauses when it is short of memory.
        ready = {address for address in heard if workers[address]["status"] == "running"}
        unready = set(workers) - ready
        # Asked of all, since to name one that has just left is an error.
        tasks = await client.processing() if unready else {}
        self._ready, self._unready = ready, unready
        self._held_up = {key for address in unready for key in tasks.get(address, ())}
        self._count_workers(sum(workers[address]["nthreads"] for address in ready))
