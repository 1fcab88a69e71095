"""The local pool, with real processes. Tasks come from the standard library, which workers can import."""

import asyncio
import os
import time
from functools import partial

import psutil
import pytest

from freshlot.errors import FreshlotError
from freshlot.workers.local import LocalPool
from freshlot.workers.pool import MAX_ATTEMPTS, WorkersKeepDying
from freshlot.workers.single import solve_json
from tests.support.server import PATIENCE


@pytest.fixture(scope="module")
def loop():
    with asyncio.Runner() as runner:
        yield runner


@pytest.fixture(scope="module")
def pool(loop):
    pool = loop.run(LocalPool(2, abandoned_seconds=0.2).__aenter__())
    yield pool
    loop.run(pool.__aexit__())


@pytest.fixture
def run(loop):
    async def patiently(work):
        async with asyncio.timeout(PATIENCE):
            return await work

    return lambda work: loop.run(patiently(work))


def script(source):
    return partial(exec, source, {})


def test_values_and_errors_come_back(run, pool):
    assert run(pool.run(os.getpid)) != os.getpid()
    assert run(pool.run(partial(bytes.upper, b"a" * 5_000_000))) == b"A" * 5_000_000
    assert run(pool.run(partial(print, "stray output", flush=True))) is None
    with pytest.raises(FreshlotError) as refusal:
        run(pool.run(partial(solve_json, "general", b"{}", "", {})))
    assert refusal.value.errors[0].field == "demand"
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        run(pool.run(partial(divmod, 1, 0)))
    with pytest.raises(FreshlotError, match="out of memory"):
        run(pool.run(script("raise MemoryError")))


def test_tasks_are_taken_only_as_workers_need_them(run, pool):
    numbers = iter(range(1000))

    async def first():
        results = pool.run_all((number, partial(abs, -number)) for number in numbers)
        number, value = await anext(results)
        await results.aclose()
        return number == value

    assert run(first())
    assert next(numbers) <= 3


def test_a_worker_that_dies_half_way_through_its_reply_costs_only_a_retry(run, pool, tmp_path):
    marker, lost = tmp_path / "died", pool.tasks_lost
    task = script(f"""
import os, pathlib, sys
marker = pathlib.Path({str(marker)!r})
if not marker.exists():
    marker.touch()
    frame = sys._getframe()
    while "outcomes" not in frame.f_locals:
        frame = frame.f_back
    frame.f_locals["outcomes"].write((10**7).to_bytes(8, "big") + bytes(5 * 10**6))
    os._exit(1)
""")
    assert run(pool.run(task)) is None
    assert pool.tasks_lost == lost + 1


def test_a_task_that_kills_every_worker_is_given_up_and_harms_no_other(run, pool):
    lost = pool.tasks_lost

    async def both():
        tasks = (partial(os._exit, 1), partial(abs, -1))
        return await asyncio.gather(*map(pool.run, tasks), return_exceptions=True)

    poisoned, other = run(both())
    assert isinstance(poisoned, WorkersKeepDying)
    assert other == 1
    assert pool.tasks_lost == lost + MAX_ATTEMPTS


def test_an_abandoned_task_does_not_keep_its_worker(run, pool, tmp_path):
    marker = tmp_path / "pid"

    async def abandon():
        announce = f"open({str(marker)!r}, 'w').write(str(os.getpid()))"
        task = asyncio.create_task(pool.run(script(f"import os, time; {announce}; time.sleep(999)")))
        while not (marker.exists() and marker.read_text()):
            await asyncio.sleep(0.01)
        task.cancel()
        while psutil.pid_exists(int(marker.read_text())):
            await asyncio.sleep(0.01)
        return await pool.run(partial(time.sleep, 0))

    assert run(abandon()) is None
    assert pool.tasks_open == 0
