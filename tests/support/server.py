"""A real `freshlot serve` on a free loopback port."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import psutil
from prometheus_client.parser import text_string_to_metric_families

PATIENCE = 90
"""Seconds to wait for what should take one or two, so that a loaded machine fails no test."""


def wait_until(condition, what="the condition"):
    """The first true value of `condition()`."""
    give_up = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < give_up, f"Gave up waiting for {what}."
        time.sleep(0.01)
    return value


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def peak_memory(process):
    """The most bytes that it has held so far. Linux only."""
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) * 1024


class Server:
    """A running service: its `process`, its `url` and a `client` for it."""

    def __init__(self, process, log_path):
        self.process = process
        self.log_path = log_path
        self.url = wait_until(self._announced_url, "the server to listen")
        self.port = httpx.URL(self.url).port
        self.client = httpx.Client(base_url=self.url, timeout=PATIENCE, trust_env=False)

    def _announced_url(self):
        assert self.process.poll() is None, f"The server stopped:\n{self.log_path.read_text()}"
        return next((entry["url"] for entry in self.log() if "url" in entry), None)

    def log(self):
        """The complete log entries so far."""
        lines = self.log_path.read_text().split("\n")[:-1]
        return [json.loads(line) for line in lines if line.startswith("{")]

    def workers(self):
        return [child for child in psutil.Process(self.process.pid).children() if not has_ended(child)]

    def runs_compiled(self):
        """Whether the server and its workers, which must agree, have the compiled solver in memory."""
        processes = [psutil.Process(self.process.pid), *self.workers()]
        (is_loaded,) = {any("/freshlot/solver_" in m.path for m in one.memory_maps()) for one in processes}
        return is_loaded

    def metric(self, name, **labels):
        """The sum of the samples with this name and these labels."""
        families = text_string_to_metric_families(self.client.get("/metrics").text)
        samples = (sample for family in families for sample in family.samples)
        return sum(s.value for s in samples if s.name == name and labels.items() <= s.labels.items())

    def kill(self):
        """kill -9."""
        self.process.kill()
        self.process.wait()


@contextmanager
def serve(command=(sys.executable, "-m", "freshlot"), **settings):
    """Run a server with these settings, as in `serve(workers=1, api_keys="a,b")`."""
    with tempfile.TemporaryDirectory(prefix="freshlot-") as folder:
        settings = {"port": 0, "workers": 2, "data_dir": Path(folder, "data"), **settings}
        environment = {
            name: value
            for name, value in os.environ.items()
            if name == "FRESHLOT_COMPILED" or not name.startswith("FRESHLOT_")
        }
        environment |= {f"FRESHLOT_{name.upper()}": str(value) for name, value in settings.items()}
        log_path = Path(folder, "log")
        with log_path.open("wb") as log:
            process = subprocess.Popen(
                [*command, "serve"], env=environment, cwd=folder, stdout=log, stderr=log
            )
        try:
            server = Server(process, log_path)
            with server.client:
                yield server
        finally:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(10)
            process.kill()
            process.wait()
