import os
import re
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from freshlot.api.server import warn_if_open
from freshlot.cli import main
from freshlot.settings import Settings


@pytest.mark.parametrize(
    ("name", "value"),
    [("FRESHLOT_WORKERS", "0"), ("FRESHLOT_DEADLINE_SECONDS", "nan"), ("FRESHLOT_API_KEYS", " , ")],
)
def test_a_bad_setting_is_named(name, value):
    outcome = CliRunner().invoke(main, ["serve"], env={name: value})
    assert outcome.exit_code == 1
    assert name in outcome.output


def test_a_port_in_use_is_a_clear_failure(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = [
            sys.executable,
            "-m",
            "freshlot",
            "serve",
            "--workers=1",
            f"--port={taken.getsockname()[1]}",
        ]
        environment = {**os.environ, "FRESHLOT_DATA_DIR": str(tmp_path), "FRESHLOT_PORT": "0"}
        outcome = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=90)
    assert outcome.returncode != 0
    assert "address already in use" in outcome.stderr.lower()
    assert "Traceback" not in outcome.stderr


@pytest.mark.parametrize(
    ("host", "keys", "warns"),
    [
        ("0.0.0.0", (), True),
        ("::", (), True),
        ("0.0.0.0", "key", False),
        ("::1", (), False),
        ("localhost", (), False),
    ],
)
def test_listening_beyond_loopback_without_a_key_warns(caplog, host, keys, warns):
    warn_if_open(Settings(host=host, api_keys=keys))
    assert ("FRESHLOT_API_KEYS" in caplog.text) == warns


def test_the_server_and_its_workers_run_blas_on_one_thread(server):
    assert [worker.environ()["OPENBLAS_NUM_THREADS"] for worker in server.workers()] == ["1", "1"]
    script = "import sys, freshlot.cli; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0, (
        "NumPy loads before the limit is set."
    )


def test_the_manual_lists_exactly_the_settings():
    manual = (Path(__file__).parents[2] / "docs/operations.md").read_text()
    listed = re.findall(r"^\| `FRESHLOT_(\w+)`", manual, re.MULTILINE)
    assert sorted(name.lower() for name in listed) == sorted(Settings.model_fields)
