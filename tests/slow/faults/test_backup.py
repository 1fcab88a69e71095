"""The documented backup, in the sqlite3 shell."""

import subprocess

from tests.support.calls import catalogue, draws, result, submit, wait_for_progress
from tests.support.docs import block
from tests.support.server import PATIENCE, serve, wait_until


def test_a_backup_made_while_a_job_runs_is_restored_whole(tmp_path):
    live, restored = tmp_path / "live", tmp_path / "restored"
    restored.mkdir()
    with serve(data_dir=live) as server:
        finished = submit(server.client, catalogue(50))
        answer = result(server.client, finished).content
        running = submit(server.client, draws(900_000), "sensitivity")
        wait_for_progress(server.client, running)
        for _ in range(3):
            command = block("docs/jobs.md", "sh", "sqlite3")
            subprocess.run(command, shell=True, cwd=live, check=True, timeout=PATIENCE)
            copy = (live / "copy.sqlite3").replace(restored / "jobs.sqlite3")
            assert subprocess.check_output(["sqlite3", copy, "PRAGMA integrity_check"]) == b"ok\n"
        assert server.client.get(running).json()["status"] == "running"
    with serve(workers=1, data_dir=restored) as server:
        assert result(server.client, finished).content == answer
        done = server.client.get(running).json()["done"]
        assert done
        wait_until(lambda: server.client.get(running).json()["done"] > done, "the job to resume")
