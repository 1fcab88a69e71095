"""The SQLite file: its format, its transactions, and its failures as errors that a caller can read."""

import os
import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from freshlot.errors import FreshlotError

T = TypeVar("T")

FORMAT_VERSION = 1
"""Kept in `PRAGMA user_version`. A change to the tables, or to what a part holds, needs a new one."""

_TABLES = (
    """CREATE TABLE jobs (
        id TEXT PRIMARY KEY,
        owner TEXT NOT NULL,
        idempotency_key TEXT,
        request_digest TEXT,
        model TEXT NOT NULL,
        operation TEXT NOT NULL,
        status TEXT NOT NULL,
        done INTEGER NOT NULL DEFAULT 0,
        total INTEGER NOT NULL,
        layout TEXT,
        size INTEGER NOT NULL,
        error TEXT,
        created_at REAL NOT NULL,
        finished_at REAL,
        expires_at REAL,
        UNIQUE (owner, idempotency_key)
    )""",
    # These two let the frequent sweeps and sums run without reading every job.
    "CREATE INDEX jobs_by_expiry ON jobs (expires_at)",
    "CREATE INDEX jobs_by_status ON jobs (status, size)",
    # Apart from `jobs`, because SQLite rewrites a whole row to change one column.
    """CREATE TABLE submissions (
        job_id TEXT PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
        content_type TEXT NOT NULL,
        options TEXT NOT NULL,
        body BLOB NOT NULL
    )""",
    """CREATE TABLE parts (
        job_id TEXT NOT NULL REFERENCES jobs ON DELETE CASCADE,
        number INTEGER NOT NULL,
        solved INTEGER NOT NULL,
        failed INTEGER NOT NULL,
        data BLOB NOT NULL,
        PRIMARY KEY (job_id, number)
    )""",
)

_PRAGMAS = (
    "auto_vacuum = INCREMENTAL",
    # Unlike a write-ahead log, a kept journal needs no new space to read or delete on a full disk.
    "journal_mode = PERSIST",
    "journal_size_limit = 1048576",
    "synchronous = FULL",
    "foreign_keys = ON",
)

_LOCK_WAIT_SECONDS = 30
_VACUUM_PAGES = 4096


class StoreUnavailable(FreshlotError):
    """The store cannot be used at present."""

    def __init__(self, detail: str) -> None:
        super().__init__("busy", detail)


class StoreNeedsAttention(StoreUnavailable):
    """It will stay so until someone acts, so there is no use in trying again soon."""


class StoreFull(StoreNeedsAttention):
    """The disk, or the room allowed to jobs, is used up."""


class Database:
    """Opens on first use, and tries again at each use until it can. Any thread may call it."""

    def __init__(self, folder: Path) -> None:
        self._file = folder / "jobs.sqlite3"
        self._lock = threading.Lock()
        self._connection: sqlite3.Connection | None = None

    @contextmanager
    def transaction(self, *, write: bool = False, overwrite: bool = True) -> Iterator[sqlite3.Connection]:
        with self._lock, _explained():
            connection = self._connection = self._connection or self._open()
            if write:
                connection.execute(f"PRAGMA secure_delete = {'ON' if overwrite else 'FAST'}")
            with connection:
                connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                _format_version(connection)  # A newer service may share the folder.
                yield connection

    def erase(self, delete: Callable[[sqlite3.Connection], T]) -> T:
        """Run a transaction, and leave what it deletes neither in the file nor in the journal."""
        try:
            with self.transaction(write=True) as connection:
                outcome = delete(connection)
        except StoreFull:
            # Overwriting passes every page through the journal, and deleting is the way out of a full disk.
            # The pages then go with `shrink`.
            with self.transaction(write=True, overwrite=False) as connection:
                outcome = delete(connection)
        self._blank_journal()
        return outcome

    def _blank_journal(self) -> None:
        """A kept journal holds old pages. Zeros remove them and, unlike truncating, keep its room."""
        # Under the write lock nobody is using it. The deletion stands, whether or not this can be done.
        with (
            suppress(StoreUnavailable),
            self.transaction(write=True),
            open(f"{self._file}-journal", "r+b") as journal,
        ):
            journal.write(bytes(os.fstat(journal.fileno()).st_size))

    def shrink(self) -> None:
        """Give some free pages back to the disk; few enough not to keep other callers waiting."""
        with self._lock, suppress(sqlite3.OperationalError):
            if self._connection and self._connection.execute("PRAGMA freelist_count").fetchone()[0]:
                self._connection.executescript(f"PRAGMA incremental_vacuum({_VACUUM_PAGES})")

    def close(self) -> None:
        with self._lock:
            if self._connection:
                self._connection.close()
            self._connection = None

    def _open(self) -> sqlite3.Connection:
        self._file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        connection = sqlite3.connect(
            self._file,
            timeout=_LOCK_WAIT_SECONDS,
            isolation_level=None,
            check_same_thread=False,
        )
        try:
            connection.row_factory = sqlite3.Row
            is_new = _format_version(connection) == 0
            for pragma in _PRAGMAS if is_new else _PRAGMAS[1:]:  # Setting auto_vacuum is a write.
                connection.execute(f"PRAGMA {pragma}")
            if is_new:
                _create_tables(connection)
        except BaseException:
            connection.close()
            raise
        return connection


def _create_tables(connection: sqlite3.Connection) -> None:
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        if _format_version(connection) == 0:  # Another service may have been first.
            for statement in (*_TABLES, f"PRAGMA user_version = {FORMAT_VERSION}"):
                connection.execute(statement)


def _format_version(connection: sqlite3.Connection) -> int:
    found: int = connection.execute("PRAGMA user_version").fetchone()[0]
    if found > FORMAT_VERSION:
        raise StoreNeedsAttention(
            f"The job store has format version {found}, from a newer Freshlot; this one reads up to "
            f"{FORMAT_VERSION}. Upgrade Freshlot, or set FRESHLOT_DATA_DIR to another folder."
        )
    return found


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, OSError) as error:
        name = getattr(error, "sqlite_errorname", "")
        if name.startswith("SQLITE_BUSY"):
            raise StoreUnavailable("The job store is locked, as by a backup. Try again shortly.") from error
        # A quota or a limit on file size shows as a failed write.
        if name in ("SQLITE_FULL", "SQLITE_IOERR_WRITE"):
            raise StoreFull(
                "The disk that holds the jobs is full. Free some space, or remove finished jobs with "
                "DELETE /v1/jobs/{id}?purge=true, then submit again."
            ) from error
        cause = getattr(error, "strerror", None) or error
        raise StoreNeedsAttention(
            f"The job store cannot be used ({cause}). Check that FRESHLOT_DATA_DIR is a folder that the "
            "service can write to. The direct routes do not need it."
        ) from error
