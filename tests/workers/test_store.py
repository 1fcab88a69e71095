import sqlite3
import time
from contextlib import closing

import pytest

from freshlot.errors import FreshlotError
from freshlot.runs.run import Part, Submission
from freshlot.settings import Settings
from freshlot.workers.jobs.database import FORMAT_VERSION, StoreFull, StoreUnavailable
from freshlot.workers.jobs.idempotency import Idempotency
from freshlot.workers.jobs.store import JobStore

SUBMISSION = Submission("general", "batch", b"x" * 1000, "text/csv", {"set": ["a:1"]})
PART = Part(b"p" * 100_000, 9, 1)


@pytest.fixture
def open_store(tmp_path):
    stores = []

    def opened(**settings):
        stores.append(JobStore(Settings(data_dir=tmp_path, **settings)))
        return stores[-1]

    yield opened
    for store in stores:
        store.database.close()


def with_one_part(store, idempotency=None):
    job_id = store.add("", SUBMISSION, 20, idempotency).id
    assert store.begin(job_id, "layout", 20) == set()
    assert store.save(job_id, "layout", 0, PART, 10)
    return job_id


def test_a_part_that_is_saved_twice_counts_once(open_store):
    store = open_store()
    job_id = with_one_part(store)
    size = store.usage().size
    assert store.save(job_id, "layout", 0, PART, 10)
    assert (store.get("", job_id).done, store.usage().size) == (10, size)
    assert open_store().submission(job_id) == SUBMISSION
    assert open_store().begin(job_id, "layout", 20) == {0}


def test_parts_that_were_cut_another_way_are_dropped_and_refused(open_store):
    store = open_store()
    job_id = with_one_part(store)
    assert store.begin(job_id, "a later layout", 21) == set()
    assert not store.save(job_id, "layout", 1, PART, 10)
    job = store.get("", job_id)
    assert (job.done, job.total, store.parts(job_id)) == (0, 21, [])
    assert store.usage().size < len(PART.data)


def test_a_cancelled_job_stays_cancelled(open_store):
    store = open_store()
    job_id = with_one_part(store)
    open_store().cancel("", job_id, purge=False)
    assert not store.save(job_id, "layout", 1, PART, 10)
    assert store.begin(job_id, "layout", 20) is None
    store.finish(job_id)
    assert (store.get("", job_id).status, store.parts(job_id), store.sweep()) == ("cancelled", [], [])


def test_a_result_that_is_purged_while_being_read_fails_rather_than_ends_early(open_store):
    store = open_store()
    job_id = with_one_part(store)
    store.finish(job_id)
    (part,) = store.parts(job_id)
    assert part.data == PART.data
    store.cancel("", job_id, purge=True)
    with pytest.raises(FreshlotError, match="no such job"):
        len(part.data)


def test_only_finished_jobs_expire_and_they_give_back_their_key_and_their_disk(open_store, tmp_path):
    store, key = open_store(job_retention_seconds=0.01), Idempotency.of("key", SUBMISSION)
    unfinished, expired = store.add("", SUBMISSION, 1, None).id, with_one_part(store, key)
    store.finish(expired)
    time.sleep(0.02)
    with pytest.raises(FreshlotError, match="expired"):
        store.get("", expired)
    assert store.sweep() == [unfinished]
    assert (tmp_path / "jobs.sqlite3").stat().st_size < len(PART.data)
    assert store.add("", SUBMISSION, 1, key).id != expired


def test_storage_and_the_queue_are_bounded(open_store):
    store = open_store(max_job_storage_bytes=108_000)
    job_id = with_one_part(store)
    with pytest.raises(StoreFull):
        store.save(job_id, "layout", 1, PART, 10)
    with pytest.raises(StoreFull):
        store.add("", SUBMISSION, 1, None)
    with pytest.raises(StoreUnavailable, match="Too many jobs"):
        open_store(max_queued_jobs=1).add("", SUBMISSION, 1, None)
    with pytest.raises(FreshlotError, match="body alone"):
        open_store(max_job_storage_bytes=4500).add("", SUBMISSION, 1, None)
    assert store.get("", job_id).done == 10


def test_a_newer_format_is_refused_and_left_untouched(open_store, tmp_path):
    already_open, file = open_store(), tmp_path / "jobs.sqlite3"
    with_one_part(already_open)
    with closing(sqlite3.connect(file)) as newer:
        newer.execute(f"PRAGMA user_version = {FORMAT_VERSION + 1}")
    before = file.read_bytes()
    for store in (already_open, open_store()):
        with pytest.raises(StoreUnavailable, match="newer Freshlot"):
            store.sweep()
    assert file.read_bytes() == before


def test_a_file_that_is_no_store_is_refused_and_left_untouched(open_store, tmp_path):
    (tmp_path / "jobs.sqlite3").write_text("notes " * 100)
    with pytest.raises(StoreUnavailable, match="FRESHLOT_DATA_DIR"):
        open_store().sweep()
    assert (tmp_path / "jobs.sqlite3").read_text() == "notes " * 100


def test_with_no_room_to_overwrite_a_job_it_is_purged_all_the_same(open_store, tmp_path):
    store, overwriting = open_store(), []
    job_id = with_one_part(store)

    def delete(db):
        overwriting.append(db.execute("PRAGMA secure_delete").fetchone()[0] == 1)
        db.execute("DELETE FROM jobs")
        if overwriting[-1]:  # A test cannot fill the disk, so it meets SQLite's own limit.
            db.execute("PRAGMA max_page_count = 1")
            db.execute("CREATE TABLE filler AS SELECT zeroblob(1000000)")

    store.database.erase(delete)
    assert overwriting == [True, False]
    with pytest.raises(FreshlotError, match="no such job"):
        store.get("", job_id)
    store.sweep()
    assert PART.data[:100] not in (tmp_path / "jobs.sqlite3").read_bytes()
