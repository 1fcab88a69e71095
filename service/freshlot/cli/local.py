"""`freshlot solve` with no service."""

import asyncio
from collections.abc import AsyncIterator, Generator, Iterator
from contextlib import AsyncExitStack
from typing import Any

from freshlot.analysis.plan import OutputFormat, Part, Plan, Submission
from freshlot.analysis.planning import make_plan
from freshlot.settings import Settings
from freshlot.workers.local import LocalPool

MAX_SOLVES = 100_000_000
"""Only a grid that is a mistake takes more."""
MAX_UNPACKED_BYTES = 2**30

_SOLVES_WORTH_A_POOL = 20_000


def answer_locally(
    submission: Submission, output: OutputFormat, progress: Any, workers: int | None
) -> Iterator[bytes]:
    plan = make_plan(submission, output, MAX_SOLVES, MAX_UNPACKED_BYTES)
    progress.reset(total=plan.total)
    if workers is None:
        workers = Settings().workers if plan.total > _SOLVES_WORTH_A_POOL else 1
    workers = min(workers, len(plan.chunks))
    parts = _in_pool(plan, workers) if workers > 1 else (chunk() for chunk in plan.chunks)

    def reported() -> Iterator[Part]:
        for index, part in enumerate(parts):
            progress.update(plan.chunks[index].solves)
            yield part

    try:
        yield from plan.render(reported())
    finally:
        parts.close()


def _in_pool(plan: Plan, workers: int) -> Generator[Part]:
    """Each chunk's part, in order."""
    with asyncio.Runner() as runner:
        stack = AsyncExitStack()
        try:
            pool = runner.run(stack.enter_async_context(LocalPool(workers)))
            finishing = pool.run_all(enumerate(plan.chunks))
            stack.push_async_callback(finishing.aclose)
            early: dict[int, Part] = {}
            for index in range(len(plan.chunks)):
                while index not in early:
                    early.update([runner.run(_next(finishing))])
                yield early.pop(index)
        finally:
            runner.run(stack.aclose())


async def _next(finishing: AsyncIterator[tuple[int, Part]]) -> tuple[int, Part]:
    return await anext(finishing)
