"""A real Dask scheduler and its workers on loopback."""

import socket
import subprocess
import sys

import psutil


class Cluster:
    def __init__(self, folder):
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.address = f"tcp://127.0.0.1:{self.port}"
        self.folder = folder
        self.scheduler = None
        self.workers = []

    def _start(self, *arguments):
        loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        with (self.folder / "dask.log").open("ab") as log:
            command = [sys.executable, "-m", "dask", *arguments, *loopback]
            return psutil.Popen(command, cwd=self.folder, stdout=log, stderr=subprocess.STDOUT)

    def start_scheduler(self):
        self.scheduler = self._start("scheduler", "--port", str(self.port))

    def start_worker(self, *flags):
        self.workers.append(self._start("worker", self.address, "--nthreads", "1", "--no-nanny", *flags))

    def kill_worker(self):
        worker = self.workers.pop()
        worker.kill()
        worker.wait()

    def kill(self):
        if self.scheduler:
            self.scheduler.kill()
            self.scheduler.wait()
            self.scheduler = None
        while self.workers:
            self.kill_worker()
