import resource

import psutil
import pytest

from tests.support.calls import (
    BATCH,
    EXAMPLE,
    SENSITIVITY,
    assert_problem,
    catalogue,
    draws,
    ended,
    post_job,
    result,
    submit,
    wait_for_progress,
)
from tests.support.server import serve, wait_until


def starts(server, path):
    return [entry for entry in server.log() if "stored" in entry and path.endswith(entry["job_id"])]


@pytest.mark.skipif(not hasattr(psutil.Process, "rlimit"), reason="Needs prlimit.")
def test_a_full_disk_is_a_clear_error_and_harms_no_earlier_job():
    with serve() as server:
        client, process = server.client, psutil.Process(server.process.pid)
        earlier = submit(client, catalogue(50))
        answer = result(client, earlier).content
        process.rlimit(resource.RLIMIT_FSIZE, (600_000, resource.RLIM_INFINITY))

        assert "disk" in assert_problem(post_job(client, catalogue(30_000)), 503, "busy")
        outgrown = submit(client, draws(10_000), "sensitivity")
        assert "disk" in ended(client, outgrown)["error"]["detail"]
        assert "disk" in assert_problem(client.get(f"{outgrown}/result"), 409, "conflict")
        assert result(client, earlier).content == answer

        process.rlimit(resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY, resource.RLIM_INFINITY))
        assert len(result(client, submit(client, catalogue(30_000))).json()["results"]) == 30_000


def test_a_job_that_outgrows_the_storage_fails_alone():
    with serve(max_job_storage_bytes=3_000_000) as server:
        earlier = submit(server.client, catalogue(50))
        answer = result(server.client, earlier).content
        job = ended(server.client, submit(server.client, draws(20_000), "sensitivity"))
        assert job["status"] == "failed"
        assert "FRESHLOT_MAX_JOB_STORAGE_BYTES" in job["error"]["detail"]
        assert result(server.client, earlier).content == answer
        assert server.metric("freshlot_job_storage_bytes") < 100_000


def traces(folder, text):
    return {file.name for file in folder.glob("jobs.sqlite3*") if text.encode() in file.read_bytes()}


def named(name, count):
    return {"defaults": EXAMPLE, "items": [{"id": f"{name}-{number}"} for number in range(count)]}


def test_a_purged_job_leaves_no_trace_in_the_file_or_its_journal(tmp_path):
    with serve(workers=1, data_dir=tmp_path) as server:
        client = server.client
        sizes = {"purged-small": 2, "purged-large": 3000, "kept": 50}
        paths = {name: submit(client, named(name, size)) for name, size in sizes.items()}
        answers = {name: result(client, path).content for name, path in paths.items()}
        for name in ("purged-small", "purged-large"):
            assert traces(tmp_path, name)
            assert client.delete(f"{paths[name]}?purge=true").status_code == 200
            assert not traces(tmp_path, name)
        assert result(client, paths["kept"]).content == answers["kept"]


def test_jobs_expire(tmp_path):
    with serve(workers=1, job_retention_seconds=0.5, data_dir=tmp_path) as server:
        path = submit(server.client, named("expired", 50))
        wait_until(lambda: server.client.get(path).status_code == 404, "the job to expire")
        wait_until(lambda: server.metric("freshlot_job_storage_bytes") == 0, "its room to be freed")
        wait_until(lambda: not traces(tmp_path, "expired"), "it to be overwritten")


def test_an_unusable_data_directory_stops_only_jobs_and_only_until_it_is_mended(tmp_path):
    obstacle = tmp_path / "file"
    obstacle.touch()
    with serve(workers=1, data_dir=obstacle / "jobs") as server:
        client = server.client
        assert client.post(BATCH, json=catalogue(5)).status_code == 200
        assert client.get("/readyz").status_code == client.get("/metrics").status_code == 200
        assert "FRESHLOT_DATA_DIR" in assert_problem(post_job(client, catalogue(5)), 503, "busy")
        obstacle.unlink()
        assert len(result(client, submit(client, catalogue(5))).json()["results"]) == 5


def test_two_services_on_one_folder_run_each_job_once_and_cover_for_each_other(tmp_path):
    with serve(workers=1, data_dir=tmp_path) as one, serve(workers=1, data_dir=tmp_path) as two:
        paths = [submit(server.client, draws(5000), "sensitivity") for server in (one, two) * 4]
        expected = one.client.post(SENSITIVITY, json=draws(5000)).content
        for path in paths:
            assert result(two.client, path).content == expected
            assert len(starts(one, path) + starts(two, path)) == 1

        cancelled = submit(one.client, draws(900_000), "sensitivity")
        wait_for_progress(one.client, cancelled)
        runner, other = (one, two) if starts(one, cancelled) else (two, one)
        other.client.delete(cancelled)
        wait_until(lambda: runner.metric("freshlot_open_tasks") == 0, "the other service to stop the job")

        path = submit(one.client, draws(20_000), "sensitivity")
        wait_for_progress(one.client, path)
        runner, other = (one, two) if starts(one, path) else (two, one)
        runner.kill()
        assert (
            result(other.client, path).content == other.client.post(SENSITIVITY, json=draws(20_000)).content
        )
        assert starts(other, path)[0]["stored"] > 0


def test_a_job_survives_dead_workers_and_an_orderly_stop(tmp_path):
    with serve(data_dir=tmp_path) as server:
        path = submit(server.client, draws(20_000), "sensitivity")
        wait_for_progress(server.client, path)
        for worker in server.workers():
            worker.kill()
        done = server.client.get(path).json()["done"]
        wait_until(lambda: server.client.get(path).json()["done"] > done, "more progress")
    assert server.process.returncode == 0
    with serve(data_dir=tmp_path) as server:
        client = server.client
        assert result(client, path).content == client.post(SENSITIVITY, json=draws(20_000)).content
        assert starts(server, path)[0]["stored"] > 0
