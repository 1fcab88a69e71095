"""Each model's example in a request of its own, with `http.client` as the caller."""

import json
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial

from benchmarks.catalogues import NAMES
from benchmarks.measuring import Wire, medians, print_table, scaled
from freshlot.models.registry import MODELS
from tests.support.server import serve

_ROUNDS, _IN_A_ROW = 10, 50
_CALLERS = (1, 32)
_SECONDS_OF_LOAD = 2


def _example(model: str) -> tuple[str, bytes]:
    return f"/v1/models/{model}/solve", json.dumps(MODELS[model].example).encode()


def singles(scale: float) -> None:
    rows, rounds = [], scaled(_ROUNDS, scale)
    with serve() as server, closing(Wire(server.port)) as wire:
        for model in NAMES:
            works = [partial(wire.call, *_example(model)), partial(wire.call, "/healthz")]
            solve, empty = medians(works, rounds, _IN_A_ROW)
            rows.append([f"`{model}`", f"{solve * 1e3:.2f}", f"{empty * 1e3:.2f}", f"{solve / empty:.1f}"])
    header = ["Example", "Solve, ms", "Empty request, ms", "Empty requests a solve"]
    print_table(f"One solve, median of {rounds * _IN_A_ROW}", header, rows)


def _answers_a_second(port: int, request: tuple[str, bytes | None], callers: int, duration: float) -> float:
    """Each caller sends its next request as soon as it has an answer."""
    start = time.perf_counter()

    def keep_calling(_: int) -> int:
        answers = 0
        with closing(Wire(port)) as wire:
            while time.perf_counter() < start + duration:
                wire.call(*request)
                answers += 1
        return answers

    with ThreadPoolExecutor(callers) as threads:
        answers = sum(threads.map(keep_calling, range(callers)))
    return answers / (time.perf_counter() - start)


def throughput(scale: float) -> None:
    requests = {f"`{model}`": _example(model) for model in NAMES} | {"empty request": ("/healthz", None)}
    rows, duration = [], _SECONDS_OF_LOAD * scale
    with serve() as server:
        for name, request in requests.items():
            measure = partial(_answers_a_second, server.port, request)
            measure(max(_CALLERS), duration / 4)  # Warms up every worker.
            rows.append([name, *(f"{measure(callers, duration):,.0f}" for callers in _CALLERS)])
    header = ["Example", *(f"Callers: {callers}" for callers in _CALLERS)]
    print_table(f"Answers a second over {duration:g} s, 2 workers", header, rows)
