"""Taking jobs in, and running the stored ones, whoever stored them and however they were interrupted."""

import asyncio
import logging
import sys
from contextlib import aclosing, suppress
from functools import partial
from hashlib import sha256
from typing import Self

from filelock import BaseFileLock, FileLock, Timeout

from freshlot.errors import FreshlotError
from freshlot.runs.run import Run, Submission
from freshlot.runs.splitting import split_into_chunks
from freshlot.settings import Settings
from freshlot.workers.cancelling import stop
from freshlot.workers.jobs.database import StoreFull, StoreUnavailable
from freshlot.workers.jobs.idempotency import Idempotency
from freshlot.workers.jobs.store import JobStore, Usage
from freshlot.workers.pool import NoWorkers, Pool
from freshlot.workers.tasks import RELEASE
from freshlot_schemas.jobs import Job

JOBS_AT_ONCE = 2
"""So that one long job does not hold up all the others."""

SWEEP_SECONDS = 1

_OWN_FAULT: dict[str, object] = {
    "code": "internal_error",
    "detail": "This is a fault in Freshlot, not in the request. The log has it under the job's id.",
    "errors": [],
}

log = logging.getLogger(__name__)


class Jobs:
    """Runs jobs while it is open as an async context manager.

    A job is run by whoever holds the lock on its file. The system frees a dead process's locks at
    once, so a restart resumes without delay, and a live service never loses a job to another.
    """

    def __init__(self, settings: Settings, pool: Pool) -> None:
        self.store = JobStore(settings)
        self._settings = settings
        self._pool = pool
        self._running: dict[str, asyncio.Task[None]] = {}
        self._wake = asyncio.Event()

    async def __aenter__(self) -> Self:
        self._sweeper = asyncio.create_task(self._keep_sweeping())
        return self

    async def __aexit__(self, *exception: object) -> None:
        await stop([self._sweeper, *self._running.values()])
        await asyncio.to_thread(self.store.database.close)

    async def submit(self, owner: str, submission: Submission, key: str | None) -> Job:
        """Check a submission and store it, or find the job that it has made before."""
        idempotency = await asyncio.to_thread(Idempotency.of, key, submission) if key else None
        if idempotency and (job := await asyncio.to_thread(self.store.earlier, owner, idempotency)):
            return job
        limits = self._settings.max_job_solves, self._settings.max_body_bytes
        total = await self._pool.run(partial(_count_solves, submission, *limits))
        try:
            return await asyncio.to_thread(self.store.add, owner, submission, total, idempotency)
        finally:
            self._wake.set()

    async def cancel(self, owner: str, job_id: str, *, purge: bool) -> Job:
        job = await asyncio.to_thread(self.store.cancel, owner, job_id, purge=purge)
        # If another service is running it, that one finds out when it next stores a part.
        if task := self._running.get(job_id):
            task.cancel()
        return job

    def usage(self) -> Usage | None:
        with suppress(StoreUnavailable):
            return self.store.usage()
        return None

    async def _keep_sweeping(self) -> None:
        reported = None
        while True:
            self._wake.clear()
            try:
                self._start_some(await asyncio.to_thread(self.store.sweep))
                reported = None
            except Exception as error:
                if str(error) != reported:
                    log.error("Jobs cannot run: %s", error, extra={"data_dir": self._settings.data_dir})
                reported = str(error)
            with suppress(TimeoutError):
                async with asyncio.timeout(SWEEP_SECONDS):
                    await self._wake.wait()

    def _start_some(self, unfinished: list[str]) -> None:
        for job_id in unfinished:
            if len(self._running) >= JOBS_AT_ONCE or not self._pool.workers:
                return
            if job_id not in self._running and (lock := self._claim(job_id)):
                task = self._running[job_id] = asyncio.create_task(self._see_through(job_id))
                task.add_done_callback(partial(self._release, job_id, lock))

    def _claim(self, job_id: str) -> BaseFileLock | None:
        # Jobs share 256 files, which are never deleted: deleting a lock file lets two holders in.
        lock = FileLock(self._settings.data_dir / "locks" / job_id[:2], blocking=False)
        with suppress(Timeout):
            lock.acquire()
            return lock
        return None

    def _release(self, job_id: str, lock: BaseFileLock, _: asyncio.Task[None]) -> None:
        lock.release()
        del self._running[job_id]
        self._wake.set()

    async def _see_through(self, job_id: str) -> None:
        try:
            await self._run_and_record(job_id)
        except (NoWorkers, StoreUnavailable) as error:
            log.warning("A job has to wait: %s", error, extra={"job_id": job_id})
            await asyncio.sleep(SWEEP_SECONDS)

    async def _run_and_record(self, job_id: str) -> None:
        failure = None
        try:
            if not await self._run(job_id):
                return
        except FreshlotError as error:
            if isinstance(error, NoWorkers | StoreUnavailable) and not isinstance(error, StoreFull):
                raise
            failure = error.as_item_error()
        except Exception:
            log.exception("A job failed.", extra={"job_id": job_id})
            failure = _OWN_FAULT
        await asyncio.to_thread(self.store.finish, job_id, failure)
        log.info("A job has ended.", extra={"job_id": job_id, "code": failure["code"] if failure else "ok"})

    async def _run(self, job_id: str) -> bool:
        """Store the parts that the job lacks. Return False if it was ended from elsewhere."""
        run = await self._split(job_id)
        chunks, layout = run.chunks, _layout(run)
        stored = await asyncio.to_thread(self.store.begin, job_id, layout, run.total)
        if stored is None:
            return False
        log.info("A job is running.", extra={"job_id": job_id, "chunks": len(chunks), "stored": len(stored)})
        missing = ((number, chunks[number]) for number in range(len(chunks)) if number not in stored)
        async with aclosing(self._pool.run_all(missing)) as parts:
            async for number, part in parts:
                solves = chunks[number].solves
                if not await asyncio.to_thread(self.store.save, job_id, layout, number, part, solves):
                    return False
        return True

    async def _split(self, job_id: str) -> Run:
        submission = await asyncio.to_thread(self.store.submission, job_id)
        # It met the limits when it was accepted, and they may have been lowered since.
        return await self._pool.run(partial(split_into_chunks, submission, "json", sys.maxsize, sys.maxsize))


def _count_solves(submission: Submission, max_solves: int, max_body_bytes: int) -> int:
    return split_into_chunks(submission, "json", max_solves, max_body_bytes).total


def _layout(run: Run) -> str:
    """Equal only where stored parts can be mixed with new ones: the same release and the same cuts."""
    return sha256(repr((RELEASE, [chunk.solves for chunk in run.chunks])).encode()).hexdigest()
