"""HTTP/1.1 with the time limits that uvicorn lacks: on a request's headers, and on a reader who stalls."""

import asyncio
import socket
import struct
from contextlib import suppress
from typing import Any

from uvicorn.protocols.http.h11_impl import H11Protocol

HEADER_SECONDS = 30
STALL_SECONDS_AT_SHUTDOWN = 5

_LOOK_SECONDS = 0.5
_NO_LINGER = struct.pack("ii", 1, 0)


class _StallWatch:
    """Breaks a connection whose unsent bytes have not moved for `seconds`. A close would wait for them."""

    def __init__(self, transport: asyncio.Transport, seconds: float) -> None:
        self.seconds = seconds
        self._transport = transport
        self._loop = asyncio.get_running_loop()
        self._timer: asyncio.TimerHandle | None = None

    def start(self) -> None:
        self._look(self._transport.get_write_buffer_size(), self._loop.time())

    def stop(self) -> None:
        if self._timer:
            self._timer.cancel()

    def _look(self, unsent_before: int, moved_at: float) -> None:
        unsent = self._transport.get_write_buffer_size()
        if unsent != unsent_before:
            moved_at = self._loop.time()
        if self._loop.time() - moved_at < self.seconds:
            self._timer = self._loop.call_later(_LOOK_SECONDS, self._look, unsent, moved_at)
            return
        with suppress(OSError):  # A reset, so that the system too lets go of what it holds.
            connection = self._transport.get_extra_info("socket")
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, _NO_LINGER)
        self._transport.abort()


def timed_protocol(header_seconds: float, stall_seconds: float) -> type[asyncio.Protocol]:
    """Closes a connection that is too long in sending what is not yet a request, or has stopped reading.

    It builds on h11, because httptools drops the body of a request that offers `Upgrade: h2c`, as
    Java's all do.
    """

    class TimedProtocol(H11Protocol):
        _header_timer: asyncio.TimerHandle | None = None

        def connection_made(self, transport: Any) -> None:
            super().connection_made(transport)
            transport.set_write_buffer_limits(0)  # So that writing is paused whenever a byte is unsent.
            self._stall_watch = _StallWatch(transport, stall_seconds)
            self._start_timer()

        def data_received(self, data: bytes) -> None:
            super().data_received(data)
            if self.cycle is None or self.cycle.response_complete:
                self._start_timer()
            else:  # The request's own deadline has taken over.
                self._stop_timer()

        def connection_lost(self, exc: Exception | None) -> None:
            self._stop_timer()
            self._stall_watch.stop()
            super().connection_lost(exc)

        def pause_writing(self) -> None:
            super().pause_writing()
            self._stall_watch.start()

        def resume_writing(self) -> None:
            self._stall_watch.stop()
            super().resume_writing()

        def shutdown(self) -> None:
            self._stall_watch.seconds = min(stall_seconds, STALL_SECONDS_AT_SHUTDOWN)
            super().shutdown()

        def _start_timer(self) -> None:
            self._header_timer = self._header_timer or self.loop.call_later(
                header_seconds, self.transport.close
            )

        def _stop_timer(self) -> None:
            if self._header_timer:
                self._header_timer.cancel()
                self._header_timer = None

    return TimedProtocol
