"""This tree against the released commit, served side by side by the same interpreter."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from benchmarks.catalogues import Item, batch_body, catalogue, with_partial_backlog
from benchmarks.measuring import call_once, medians, print_table, scaled
from tests.support.server import Server, serve

RELEASED_COMMIT = "d495e5e"
_ROOT = Path(__file__).parents[1]
_SOURCES = ("service", "schemas")
_BATCH = "/v1/models/general/batch"
_DEADLINE_SECONDS = 600
_SAME_OBJECTIVE = 1e-7


@contextmanager
def _serve_release() -> Iterator[Server]:
    if not find_spec("loky"):
        sys.exit(f"{RELEASED_COMMIT} needs the `bench` extra. Run `make bench`, which installs it.")
    archive = subprocess.run(["git", "archive", RELEASED_COMMIT, *_SOURCES], cwd=_ROOT, capture_output=True)
    if archive.returncode:
        sys.exit(f"This benchmark needs a git clone that holds {RELEASED_COMMIT}. {archive.stderr.decode()}")
    with tempfile.TemporaryDirectory(prefix="freshlot-release-") as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        search_path = os.pathsep.join(str(Path(folder, source)) for source in _SOURCES)
        python = ("env", f"PYTHONPATH={search_path}", sys.executable)
        imported = subprocess.check_output([*python, "-c", "import freshlot; print(freshlot.__file__)"])
        if folder not in imported.decode():
            raise RuntimeError(f"Python imports {imported!r} instead of the release.")
        with serve((*python, "-m", "freshlot"), deadline_seconds=_DEADLINE_SECONDS) as server:
            yield server


@contextmanager
def _both_ports() -> Iterator[tuple[int, int]]:
    """Of the release and of this tree, once each has warmed up its workers."""
    with _serve_release() as released, serve(deadline_seconds=_DEADLINE_SECONDS) as current:
        for server in (released, current):
            call_once(server.port, _BATCH, batch_body(catalogue("general", 2000, seed=1)))
        yield released.port, current.port


def _net_cost(result: Item) -> float:
    """Less is better, and no answer is worst."""
    if "error" in result:
        return float("inf")
    return float(result["solution"]["costs"]["total"] - result["solution"].get("revenue", 0))


def _is_worse(result: Item, other: Item) -> bool:
    return _net_cost(result) > _net_cost(other) + _SAME_OBJECTIVE * abs(_net_cost(other))


def _row(name: str, ports: tuple[int, int], items: list[Item], rounds: int) -> list[str]:
    body, answers = batch_body(items), {}

    def send(port: int) -> None:
        answers[port] = call_once(port, _BATCH, body)

    times = medians([partial(send, port) for port in ports], rounds)
    # Speed counts only beside the answers: a quick error, or a worse policy, is no gain.
    released, current = (json.loads(answers[port])["results"] for port in ports)
    return [
        name,
        *(f"{taken:.3f}" for taken in times),
        f"{times[0] / times[1]:.1f}",
        " / ".join(str(sum("error" in result for result in results)) for results in (released, current)),
        f"{sum(map(_is_worse, released, current))} / {sum(map(_is_worse, current, released))}",
    ]


_COLUMNS = [f"{RELEASED_COMMIT}, s", "Now, s", "Times quicker", "Errors, then / now", "Better / worse now"]


def release(scale: float) -> None:
    partial_backlogs = list(map(with_partial_backlog, catalogue("general", scaled(2000, scale))))
    catalogues = {"mixed": catalogue("general", scaled(20_000, scale)), "partial backlogs": partial_backlogs}
    with _both_ports() as ports:
        rows = [_row(f"{len(items):,} {name}", ports, items, rounds=3) for name, items in catalogues.items()]
    print_table("A batch of `general`, median of 3, 2 workers", ["Items", *_COLUMNS], rows)


def slow_items(scale: float) -> None:
    faults = json.loads((_ROOT / "tests/literature/figures/faults.json").read_text())
    slow = [row for row in faults if not row["expect"]]
    slow = slow[: scaled(len(slow), scale)]
    with _both_ports() as ports:
        rows = [_row(row["note"], ports, [row["request"]], rounds=1) for row in slow]
    print_table("The slowest known items, once each", ["Item", *_COLUMNS], rows)
