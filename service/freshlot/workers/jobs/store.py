"""Jobs as stored. Each method is one transaction, and blocks: call it off the event loop."""

import json
import sqlite3
import time
from dataclasses import dataclass
from typing import NamedTuple, get_args
from uuid import uuid4

from freshlot.errors import FreshlotError
from freshlot.runs.run import Part, Submission
from freshlot.settings import Settings
from freshlot.workers.jobs.database import Database, StoreFull, StoreUnavailable
from freshlot.workers.jobs.idempotency import Idempotency
from freshlot_schemas.jobs import Job, JobStatus

_ROW_BYTES = 4096
"""Charged to every job, so that the bound on storage also bounds their number."""

_UNFINISHED = "status IN ('queued', 'running')"


class Usage(NamedTuple):
    size: int
    jobs: dict[str, int]
    """How many have each status."""


@dataclass(frozen=True)
class LazyPart:
    """A stored part whose data is read when it is asked for, and not kept."""

    database: Database
    job_id: str
    number: int
    solved: int
    failed: int

    @property
    def data(self) -> bytes:
        with self.database.transaction() as db:
            query = "SELECT data FROM parts WHERE job_id = ? AND number = ?"
            data: bytes = _found(db.execute(query, (self.job_id, self.number)))["data"]
            return data


class JobStore:
    def __init__(self, settings: Settings) -> None:
        self.database = Database(settings.data_dir)
        self._settings = settings

    # What callers ask for.

    def earlier(self, owner: str, idempotency: Idempotency) -> Job | None:
        """The job that this submission has made already."""
        with self.database.transaction() as db:
            return _earlier(db, owner, idempotency)

    def add(self, owner: str, submission: Submission, total: int, idempotency: Idempotency | None) -> Job:
        job_id, size = uuid4().hex, _ROW_BYTES + len(submission.body)
        key, digest = (idempotency.key, idempotency.digest) if idempotency else (None, None)
        if size > self._settings.max_job_storage_bytes:
            raise FreshlotError(
                "too_large",
                "The body alone is larger than the storage for jobs. Split it, or raise "
                "FRESHLOT_MAX_JOB_STORAGE_BYTES.",
            )
        self._erase_expired()
        with self.database.transaction(write=True) as db:
            _remove_expired(db)  # One that has expired this instant still holds its key.
            if idempotency and (job := _earlier(db, owner, idempotency)):
                return job
            (waiting,) = db.execute(f"SELECT count(*) FROM jobs WHERE {_UNFINISHED}").fetchone()
            if waiting >= self._settings.max_queued_jobs:
                raise StoreUnavailable("Too many jobs are waiting. Try again when some have finished.")
            self._check_room(db, size)
            db.execute(
                "INSERT INTO jobs (id, owner, idempotency_key, request_digest, model, operation, status,"
                " total, size, created_at) VALUES (?, ?, ?, ?, ?, ?, 'queued', ?, ?, ?)",
                (
                    job_id,
                    owner,
                    key,
                    digest,
                    submission.model,
                    submission.operation,
                    total,
                    size,
                    time.time(),
                ),
            )
            db.execute(
                "INSERT INTO submissions VALUES (?, ?, ?, ?)",
                (job_id, submission.content_type, json.dumps(submission.options), submission.body),
            )
            return _get(db, owner, job_id)

    def get(self, owner: str, job_id: str) -> Job:
        with self.database.transaction() as db:
            return _get(db, owner, job_id)

    def cancel(self, owner: str, job_id: str, *, purge: bool) -> Job:
        """Stop the job if it is unfinished. To purge it is to remove it as well, whatever its status."""

        def stop(db: sqlite3.Connection) -> Job:
            _get(db, owner, job_id)
            self._finish(db, job_id, "cancelled")
            job = _get(db, owner, job_id)
            if purge:
                db.execute("DELETE FROM jobs WHERE id = ?", (job_id,))
            return job

        return self.database.erase(stop)

    def parts(self, job_id: str) -> list[LazyPart]:
        """A succeeded job's parts, in order."""
        with self.database.transaction() as db:
            _found(db.execute("SELECT 1 FROM jobs WHERE id = ?", (job_id,)))
            query = "SELECT number, solved, failed FROM parts WHERE job_id = ? ORDER BY number"
            return [LazyPart(self.database, job_id, *row) for row in db.execute(query, (job_id,))]

    def usage(self) -> Usage:
        with self.database.transaction() as db:
            counts = db.execute("SELECT status, count(*) FROM jobs GROUP BY status").fetchall()
            return Usage(_size(db), dict.fromkeys(get_args(JobStatus), 0) | dict(counts))

    # What the runner asks for.

    def sweep(self) -> list[str]:
        """Remove what has expired, and list the unfinished jobs, oldest first."""
        self._erase_expired()
        with self.database.transaction() as db:
            unfinished = db.execute(f"SELECT id FROM jobs WHERE {_UNFINISHED} ORDER BY created_at").fetchall()
        self.database.shrink()
        return [row["id"] for row in unfinished]

    def submission(self, job_id: str) -> Submission:
        with self.database.transaction() as db:
            query = "SELECT * FROM jobs JOIN submissions ON job_id = id WHERE id = ?"
            row = _found(db.execute(query, (job_id,)))
        options = json.loads(row["options"])
        return Submission(row["model"], row["operation"], row["body"], row["content_type"], options)

    def begin(self, job_id: str, layout: str, total: int) -> set[int] | None:
        """Mark the job as running and return the parts that it has, or None if it has ended.

        `layout` names how the work was cut up. Parts cut another way do not fit, and are dropped.
        """
        with self.database.transaction(write=True) as db:
            row = db.execute(f"SELECT layout FROM jobs WHERE id = ? AND {_UNFINISHED}", (job_id,)).fetchone()
            if row is None:
                return None
            if row["layout"] != layout:
                _drop(db, job_id, "parts", "data")
                db.execute(
                    "UPDATE jobs SET status = 'running', layout = ?, done = 0, total = ? WHERE id = ?",
                    (layout, total, job_id),
                )
            return {
                number for (number,) in db.execute("SELECT number FROM parts WHERE job_id = ?", (job_id,))
            }

    def save(self, job_id: str, layout: str, number: int, part: Part, solves: int) -> bool:
        """Store a part with its progress, and return whether the job is still to be run."""
        with self.database.transaction(write=True) as db:
            query = "SELECT 1 FROM jobs WHERE id = ? AND status = 'running' AND layout = ?"
            if not db.execute(query, (job_id, layout)).fetchone():
                return False
            self._check_room(db, len(part.data))
            values = (job_id, number, part.solved, part.failed, part.data)
            if db.execute("INSERT OR IGNORE INTO parts VALUES (?, ?, ?, ?, ?)", values).rowcount:
                query = "UPDATE jobs SET done = done + ?, size = size + ? WHERE id = ?"
                db.execute(query, (solves, len(part.data), job_id))
            return True

    def finish(self, job_id: str, error: dict[str, object] | None = None) -> None:
        status: JobStatus = "failed" if error else "succeeded"
        self.database.erase(lambda db: self._finish(db, job_id, status, json.dumps(error) if error else None))

    def _erase_expired(self) -> None:
        with self.database.transaction() as db:
            expired = db.execute("SELECT 1 FROM jobs WHERE expires_at <= ?", (time.time(),)).fetchone()
        if expired:
            self.database.erase(_remove_expired)

    def _finish(
        self, db: sqlite3.Connection, job_id: str, status: JobStatus, error: str | None = None
    ) -> None:
        """End a job unless it has ended, and keep no more of it than its result."""
        now = time.time()
        query = "UPDATE jobs SET status = ?, error = ?, finished_at = ?, expires_at = ? WHERE id = ?"
        values = (status, error, now, now + self._settings.job_retention_seconds, job_id)
        if db.execute(f"{query} AND {_UNFINISHED}", values).rowcount:
            _drop(db, job_id, "submissions", "body")
            if status != "succeeded":
                _drop(db, job_id, "parts", "data")

    def _check_room(self, db: sqlite3.Connection, size: int) -> None:
        if _size(db) + size > self._settings.max_job_storage_bytes:
            raise StoreFull(
                f"The storage for jobs, {self._settings.max_job_storage_bytes:,} bytes, is full. Remove "
                "finished jobs with DELETE /v1/jobs/{id}?purge=true, or raise "
                "FRESHLOT_MAX_JOB_STORAGE_BYTES, then submit again."
            )


def _size(db: sqlite3.Connection) -> int:
    return int(db.execute("SELECT total(size) FROM jobs").fetchone()[0])


def _remove_expired(db: sqlite3.Connection) -> None:
    db.execute("DELETE FROM jobs WHERE expires_at <= ?", (time.time(),))


def _drop(db: sqlite3.Connection, job_id: str, table: str, blob: str) -> None:
    freed = f"SELECT coalesce(sum(length({blob})), 0) FROM {table} WHERE job_id = :id"
    db.execute(f"UPDATE jobs SET size = size - ({freed}) WHERE id = :id", {"id": job_id})
    db.execute(f"DELETE FROM {table} WHERE job_id = ?", (job_id,))


_VISIBLE = "SELECT * FROM jobs WHERE owner = ? AND (expires_at IS NULL OR expires_at > ?)"


def _get(db: sqlite3.Connection, owner: str, job_id: str) -> Job:
    return _job(_found(db.execute(f"{_VISIBLE} AND id = ?", (owner, time.time(), job_id))))


def _earlier(db: sqlite3.Connection, owner: str, idempotency: Idempotency) -> Job | None:
    row = db.execute(f"{_VISIBLE} AND idempotency_key = ?", (owner, time.time(), idempotency.key)).fetchone()
    if row and not idempotency.matches(row["request_digest"]):
        raise FreshlotError.blaming(
            "conflict",
            "This Idempotency-Key was used for another request. Give each request a key of its own.",
            "Idempotency-Key",
        )
    return _job(row) if row else None


def _found(rows: sqlite3.Cursor) -> sqlite3.Row:
    row: sqlite3.Row | None = rows.fetchone()
    if row is None:
        raise FreshlotError("not_found", "There is no such job. It may have expired; if so, submit it again.")
    return row


def _job(row: sqlite3.Row) -> Job:
    return Job.model_validate({**row, "error": json.loads(row["error"] or "null")})
