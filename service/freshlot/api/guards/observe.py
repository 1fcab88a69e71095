"""The outermost layer: a request id, a log line and a count for every request, and no bare error."""

import logging
import re
import time
from secrets import token_hex

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from freshlot.api.logs import request_id
from freshlot.api.metrics import Metrics
from freshlot.api.problems import internal_error

CALLER_GONE = 499
"""The status recorded for a request that was never answered, as nginx has it."""

_USABLE_ID = re.compile(r"[A-Za-z0-9_.:=+/{}-]{1,128}")

log = logging.getLogger(__name__)


class Observe:
    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app = app
        self._metrics = metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        started = time.perf_counter()
        offered = Headers(scope=scope).get("x-request-id", "")
        identity = offered if _USABLE_ID.fullmatch(offered) else token_hex(16)
        token = request_id.set(identity)
        status = CALLER_GONE

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                added = [(b"x-request-id", identity.encode()), (b"x-content-type-options", b"nosniff")]
                message = {**message, "headers": [*message["headers"], *added]}
            await send(message)

        try:
            await self._app(scope, receive, send_with_id)
        except Exception:
            log.exception("A request failed.")
            if status == CALLER_GONE:
                await internal_error()(scope, receive, send_with_id)
        finally:
            self._record(scope, status, time.perf_counter() - started)
            request_id.reset(token)

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        # Labels come from the route, never from the caller, so that their number is bounded.
        self._metrics.count_request(getattr(scope.get("route"), "name", "none"), status, seconds)
        # The query is left out, since `set` puts callers' data there.
        fields = {"method": scope["method"], "path": scope["path"][:200], "status": status}
        log.info("request", extra={**fields, "duration_ms": round(seconds * 1000, 2)})
