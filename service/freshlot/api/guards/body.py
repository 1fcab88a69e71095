"""A request's body, counted as it arrives and again as it is decompressed."""

import asyncio
import zlib
from collections.abc import Iterator

from starlette.datastructures import Headers
from starlette.requests import ClientDisconnect
from starlette.types import Receive

from freshlot.api.guards.capacity import Ticket
from freshlot.errors import FreshlotError

_STEP_BYTES = 256 * 1024
_GZIP_OR_ZLIB, _BARE_DEFLATE = 32 + zlib.MAX_WBITS, -zlib.MAX_WBITS


async def read_body(headers: Headers, receive: Receive, ticket: Ticket, limit: int) -> bytes:
    encoding = _encoding(headers)
    declared = int(headers.get("content-length", 0))
    _check_size(declared, limit)
    ticket.check_room(declared)
    inflater = _Inflater(encoding) if encoding else None
    body = bytearray()
    arrived, more = 0, True
    while more:
        message = await receive()
        if message["type"] == "http.disconnect":
            raise ClientDisconnect
        data, more = message["body"], message["more_body"]
        arrived += len(data)
        _check_size(arrived, limit)
        for piece in inflater.feed(data) if inflater else [data]:
            body += piece
            _check_size(len(body), limit)
            ticket.hold_body(len(body))
            if inflater:
                await asyncio.sleep(0)  # A little input can be a lot of work; let others have a turn.
    if inflater and arrived:
        inflater.check_complete()
    return bytes(body)


def _encoding(headers: Headers) -> str | None:
    encoding = ",".join(headers.getlist("content-encoding")).strip().lower()
    if encoding in ("gzip", "x-gzip", "deflate"):
        return encoding
    # Some HTTP clients put the charset here.
    if encoding in ("", "identity", "utf-8", "utf8"):
        return None
    raise FreshlotError(
        "unsupported_media_type",
        f"Content-Encoding {encoding[:40]!r} is not supported. Use gzip, deflate or none.",
    )


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise FreshlotError(
            "too_large",
            f"The body is over the limit of {limit:,} bytes, which also applies after decompression. "
            "Split it, or raise FRESHLOT_MAX_BODY_BYTES.",
        )


class _Inflater:
    """Undoes gzip of one member or several, and deflate with its wrapper or, as .NET sends it, without."""

    def __init__(self, encoding: str) -> None:
        self._encoding = encoding
        self._stream: zlib._Decompress | None = None

    def feed(self, data: bytes) -> Iterator[bytes]:
        """What `data` expands to, in small steps so that a bomb is stopped early."""
        piece = b""
        while data or len(piece) == _STEP_BYTES:
            if self._stream is None or self._stream.eof:
                if not data:
                    return
                # A zlib wrapper opens with method 8 in the low bits, which no bare stream does.
                bare = self._encoding == "deflate" and data[0] & 0x0F != 8
                self._stream = zlib.decompressobj(_BARE_DEFLATE if bare else _GZIP_OR_ZLIB)
            try:
                piece = self._stream.decompress(data, _STEP_BYTES)
            except zlib.error:
                raise self._malformed() from None
            data = self._stream.unused_data if self._stream.eof else self._stream.unconsumed_tail
            yield piece

    def check_complete(self) -> None:
        if self._stream is None or not self._stream.eof:
            raise self._malformed()

    def _malformed(self) -> FreshlotError:
        return FreshlotError(
            "malformed_body",
            f"The body is not complete, valid {self._encoding}. Compress it again, or drop Content-Encoding.",
        )
