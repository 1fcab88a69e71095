"""Run a submission with no service."""

import asyncio
from collections.abc import AsyncIterator, Generator, Iterator
from contextlib import AsyncExitStack
from typing import IO, Any

from freshlot.formats.tables.report import Report
from freshlot.runs.run import OutputFormat, Part, Run, Submission
from freshlot.runs.splitting import split_into_chunks
from freshlot.settings import Settings
from freshlot.workers.local import LocalPool

MAX_SOLVES = 100_000_000
"""Only a grid that is a mistake takes more."""
MAX_UNPACKED_BYTES = 2**30

_CHUNKS_WORTH_A_POOL = 8
"""About a second's work, whether that is 20,000 cycles or 60 plans."""


def answer_locally(
    submission: Submission,
    output: OutputFormat,
    rows: str | None,
    progress: Any,
    workers: int | None,
    answer: IO[bytes],
) -> list[Report]:
    """Write the answer, and return how each table was read."""
    run = split_into_chunks(submission, output, MAX_SOLVES, MAX_UNPACKED_BYTES, rows)
    progress.reset(total=run.total)
    if workers is None:
        is_slow = len(run.chunks) > _CHUNKS_WORTH_A_POOL or submission.operation == "backtest"
        workers = Settings().workers if is_slow else 1
    workers = min(workers, len(run.chunks))
    parts = _in_pool(run, workers) if workers > 1 else (chunk() for chunk in run.chunks)

    def reported() -> Iterator[Part]:
        for index, part in enumerate(parts):
            progress.update(run.chunks[index].solves)
            yield part

    try:
        answer.writelines(run.render(reported()))
    finally:
        parts.close()
    return [*filter(None, [run.table]), *run.tables]


def _in_pool(run: Run, workers: int) -> Generator[Part]:
    """Each chunk's part, in order."""
    with asyncio.Runner() as runner:
        stack = AsyncExitStack()
        try:
            pool = runner.run(stack.enter_async_context(LocalPool(workers)))
            finishing = pool.run_all(enumerate(run.chunks))
            stack.push_async_callback(finishing.aclose)
            early: dict[int, Part] = {}
            for index in range(len(run.chunks)):
                while index not in early:
                    early.update([runner.run(_next(finishing))])
                yield early.pop(index)
        finally:
            runner.run(stack.aclose())


async def _next(finishing: AsyncIterator[tuple[int, Part]]) -> tuple[int, Part]:
    return await anext(finishing)
