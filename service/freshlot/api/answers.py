"""Sending an answer, which may be large."""

import asyncio
from collections.abc import AsyncIterator, Iterable, Iterator

from starlette.concurrency import run_in_threadpool
from starlette.responses import Response, StreamingResponse

from freshlot.api.query import MEDIA_TYPES

_PIECE_BYTES = 512 * 1024
_HEADERS = {"Vary": "Accept"}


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


async def streamed(pieces: Iterator[bytes], output: str) -> Response:
    """An answer that is made as the caller reads it. A failure after the start breaks the connection."""
    groups = _regrouped(pieces)
    first = await asyncio.to_thread(next, groups, b"")
    if len(first) < _PIECE_BYTES:
        return single(first, output)

    async def send(group: bytes) -> AsyncIterator[bytes]:
        while group:
            yield group
            group = await asyncio.to_thread(next, groups, b"")

    return StreamingResponse(send(first), headers=_HEADERS, media_type=MEDIA_TYPES[output])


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
