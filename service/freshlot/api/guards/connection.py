"""HTTP/1.1 with a time limit on a request's headers, which uvicorn lacks."""

import asyncio
from typing import Any

from uvicorn.protocols.http.h11_impl import H11Protocol

HEADER_SECONDS = 30


def timed_protocol(seconds: float) -> type[asyncio.Protocol]:
    """Closes a connection that has spent `seconds` on sending what is not yet a request.

    It builds on h11, because httptools drops the body of a request that offers `Upgrade: h2c`, as
    Java's all do.
    """

    class TimedProtocol(H11Protocol):
        _header_timer: asyncio.TimerHandle | None = None

        def connection_made(self, transport: Any) -> None:
            super().connection_made(transport)
            self._start_timer()

        def data_received(self, data: bytes) -> None:
            super().data_received(data)
            if self.cycle is None or self.cycle.response_complete:
                self._start_timer()
            else:  # The request's own deadline has taken over.
                self._stop_timer()

        def connection_lost(self, exc: Exception | None) -> None:
            self._stop_timer()
            super().connection_lost(exc)

        def _start_timer(self) -> None:
            self._header_timer = self._header_timer or self.loop.call_later(seconds, self.transport.close)

        def _stop_timer(self) -> None:
            if self._header_timer:
                self._header_timer.cancel()
                self._header_timer = None

    return TimedProtocol
