"""Clocks, a bare HTTP client and a memory gauge."""

import gc
import http.client
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from statistics import median

import psutil

MIB = 1024**2


def scaled(count: int, scale: float) -> int:
    return max(round(count * scale), 1)


def seconds(work: Callable[[], object]) -> float:
    """With the collector off, which favours the baselines that build many objects."""
    gc.disable()
    try:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start
    finally:
        gc.enable()


def medians(works: Sequence[Callable[[], object]], rounds: int, in_a_row: int = 1) -> list[float]:
    """The works take turns, so that a slow spell of the machine touches them all alike.

    A very short one must run several times `in_a_row`, or the others would leave it cold caches.
    """
    times: list[list[float]] = [[] for _ in works]
    for _ in range(rounds):
        for work, taken in zip(works, times, strict=True):
            taken.extend(seconds(work) for _ in range(in_a_row))
    return list(map(median, times))


class Wire:
    """One kept-alive connection through the standard library, which adds the least time of its own."""

    def __init__(self, port: int) -> None:
        self._connection = http.client.HTTPConnection("127.0.0.1", port, timeout=600)

    def call(self, path: str, body: bytes | None = None) -> bytes:
        headers = {"Content-Type": "application/json"} if body else {}
        self._connection.request("POST" if body else "GET", path, body, headers)
        response = self._connection.getresponse()
        answer = response.read()
        if response.status >= 300:
            raise RuntimeError(f"{path} answered {response.status}: {answer[:300]!r}")
        return answer

    def close(self) -> None:
        self._connection.close()


def call_once(port: int, path: str, body: bytes) -> bytes:
    """On a connection of its own, for calls that are long or far apart."""
    with closing(Wire(port)) as wire:
        return wire.call(path, body)


@contextmanager
def repeating(step: Callable[[], None], pause: float) -> Iterator[None]:
    """Run `step` again and again in a thread."""
    done = threading.Event()

    def loop() -> None:
        while not done.wait(pause):
            step()

    thread = threading.Thread(target=loop)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


class MemoryGauge:
    """The most that some processes and their children have held together, in MiB of resident memory."""

    def __init__(self, *pids: int) -> None:
        roots = [psutil.Process(pid) for pid in pids]
        self._processes = [*roots, *(child for root in roots for child in root.children(recursive=True))]
        self.peak = 0.0

    def read(self) -> None:
        with suppress(psutil.NoSuchProcess):
            self.peak = max(self.peak, sum(process.memory_info().rss for process in self._processes) / MIB)


def print_table(title: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """As Markdown, ready for the docs."""
    print(f"\n{title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(map(str, row)), "|", flush=True)
