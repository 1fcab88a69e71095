"""Sending an answer, which may be large. Each carries its length."""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterable, Iterator

from starlette.concurrency import run_in_threadpool
from starlette.responses import Response, StreamingResponse

from freshlot.api.query import MEDIA_TYPES
from freshlot.errors import FreshlotError

_PIECE_BYTES = 512 * 1024
_HELD_BYTES = 4 * _PIECE_BYTES
_HEADERS = {"Vary": "Accept"}


class AnswerCut(Exception):
    """The rest of an answer cannot be made, as when its job is purged. The connection has to break."""


def single(body: bytes, output: str) -> Response:
    return Response(body, headers=_HEADERS, media_type=MEDIA_TYPES[output])


async def whole(pieces: Iterator[bytes], output: str) -> Response:
    """An answer with its length, made off the event loop before any of it is sent."""
    # Not asyncio's own threads, which may all be waiting for a locked job store.
    ready = await run_in_threadpool(lambda: list(_regrouped(pieces)))
    if len(ready) <= 1:
        return single(b"".join(ready), output)

    async def send() -> AsyncIterator[bytes]:
        ready.reverse()
        while ready:
            yield ready.pop()

    headers = {**_HEADERS, "Content-Length": str(sum(map(len, ready)))}
    return StreamingResponse(send(), headers=headers, media_type=MEDIA_TYPES[output])


async def streamed(
    make: Callable[[], Iterator[bytes]], output: str, on_progress: Callable[[], None]
) -> Response:
    """An answer that may be too long to hold. It is made once to be measured, and again as it is read.

    Only its length shows a caller that it was cut: to a proxy that speaks HTTP/1.0, a close is a normal
    end. A temporary file would save the second making, but results must be readable on a full disk.
    """
    held: list[bytes] = []
    length = 0
    async for group in _made_in_threads(make):
        on_progress()
        length += len(group)
        held = [*held, group] if length <= _HELD_BYTES else []
    if length <= _HELD_BYTES:
        return single(b"".join(held), output)

    async def send() -> AsyncIterator[bytes]:
        try:
            async for group in _made_in_threads(make):
                yield group
        except FreshlotError as error:
            raise AnswerCut(error.detail) from error

    headers = {**_HEADERS, "Content-Length": str(length)}
    return StreamingResponse(send(), headers=headers, media_type=MEDIA_TYPES[output])


async def _made_in_threads(make: Callable[[], Iterator[bytes]]) -> AsyncIterator[bytes]:
    groups = _regrouped(await asyncio.to_thread(make))
    while group := await asyncio.to_thread(next, groups, b""):
        yield group


def _regrouped(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """The same bytes in groups worth a write each. Only the last can be under `_PIECE_BYTES`."""
    group: list[bytes] = []
    size = 0
    for piece in pieces:
        group.append(piece)
        size += len(piece)
        if size >= _PIECE_BYTES:
            yield b"".join(group)
            group, size = [], 0
    if size:
        yield b"".join(group)
