"""The way in to every `/v1/` route: access, body, queue, deadline, and the watch for a caller who goes."""

import asyncio
import logging
from contextlib import suppress

from starlette.datastructures import Headers
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from freshlot.api.answers import AnswerCut
from freshlot.api.guards.access import Keys, refuse_cross_site
from freshlot.api.guards.body import read_body
from freshlot.api.guards.capacity import Capacity, Queue, Ticket
from freshlot.api.problems import problem
from freshlot.errors import FreshlotError
from freshlot.settings import Settings

LINGER_SECONDS = 10
"""How long the rest of a refused body is read and thrown away."""

log = logging.getLogger(__name__)


def is_guarded(path: str) -> bool:
    """The health routes, the specs and the pages hold nothing private and cost nothing."""
    return path.startswith(("/v1/", "/metrics"))


class Gate:
    """Leaves `caller`, `body`, `ticket` and `renew_deadline` in the request's state for the route."""

    def __init__(self, app: ASGIApp, settings: Settings, capacity: Capacity) -> None:
        self._app = app
        self._settings = settings
        self._capacity = capacity
        self._keys = Keys(settings.api_keys)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or not is_guarded(scope["path"]):
            return await self._app(scope, receive, send)
        exchange = _Exchange(receive, send, self._settings.deadline_seconds)
        try:
            with Ticket(self._capacity) as ticket:
                async with exchange.deadline:
                    await self._serve(scope, exchange, ticket)
            return
        except ClientDisconnect:
            return
        except AnswerCut as cause:
            log.warning("An answer was cut short: %s", cause)
            return
        except TimeoutError:
            if exchange.gone.is_set() or exchange.answering:
                return
            refusal = problem(self._too_slow())
        except FreshlotError as error:
            if exchange.answering:
                raise
            refusal = problem(error)
        finally:
            scope["state"].pop("body", None)
        if exchange.body_read or not _has_body(scope):
            await refusal(scope, receive, send)
        else:
            await exchange.refuse_early(refusal.status_code, refusal.raw_headers, bytes(refusal.body))

    async def _serve(self, scope: Scope, exchange: "_Exchange", ticket: Ticket) -> None:
        headers, state = Headers(scope=scope), scope["state"]
        refuse_cross_site(headers)
        state.update(
            caller=self._keys.identify(headers), ticket=ticket, renew_deadline=exchange.renew_deadline
        )
        state["body"] = await read_body(headers, exchange.receive, ticket, self._settings.max_body_bytes)
        # Only now, so that slow senders take no place in a queue.
        if scope["path"].startswith("/v1/"):
            ticket.join(_queue_of(scope))
        watch = asyncio.create_task(exchange.expire_when_gone())
        try:
            await self._app(scope, exchange.wait_until_gone, exchange.send)
        finally:
            watch.cancel()

    def _too_slow(self) -> FreshlotError:
        return FreshlotError(
            "deadline_exceeded",
            f"The request took longer than {self._settings.deadline_seconds:g} seconds. Send large work "
            "to /v1/jobs, or raise FRESHLOT_DEADLINE_SECONDS.",
        )


def _queue_of(scope: Scope) -> Queue:
    if scope["method"] != "POST":
        return "read"
    return "solve" if scope["path"].endswith("/solve") else "pool"


def _has_body(scope: Scope) -> bool:
    headers = Headers(scope=scope)
    return "transfer-encoding" in headers or headers.get("content-length", "0") != "0"


class _Exchange:
    """One request's connection. Its deadline cancels whatever the route is waiting for."""

    def __init__(self, receive: Receive, send: Send, seconds: float) -> None:
        self._receive, self._send, self._seconds = receive, send, seconds
        self.deadline = asyncio.timeout(seconds)
        self.gone = asyncio.Event()
        self.body_read = self.answering = self._answered = False

    async def receive(self) -> Message:
        message = await self._receive()
        self.body_read = not message.get("more_body")
        return message

    async def send(self, message: Message) -> None:
        # Once the answer has begun it may take any time, so long as the caller keeps reading.
        self.renew_deadline()
        self.answering = True
        await self._send(message)
        self._answered = message["type"] == "http.response.body" and not message.get("more_body")

    def renew_deadline(self) -> None:
        self._expire_in(self._seconds)

    async def expire_when_gone(self) -> None:
        while (await self._receive())["type"] != "http.disconnect":
            pass
        if not self._answered:
            self._expire_in(0)
        self.gone.set()

    async def wait_until_gone(self) -> Message:
        await self.gone.wait()
        return {"type": "http.disconnect"}

    def _expire_in(self, seconds: float) -> None:
        if not self.deadline.expired() and not self.gone.is_set():
            self.deadline.reschedule(asyncio.get_running_loop().time() + seconds)

    async def refuse_early(self, status: int, headers: list[tuple[bytes, bytes]], body: bytes) -> None:
        """Answer, then let the caller finish sending: most read nothing before, and would see a reset."""
        headers = [*headers, (b"connection", b"close")]
        await self._send({"type": "http.response.start", "status": status, "headers": headers})
        await self._send({"type": "http.response.body", "body": body, "more_body": True})
        with suppress(TimeoutError):
            async with asyncio.timeout(LINGER_SECONDS):
                while not self.body_read:
                    await self.receive()
        await self._send({"type": "http.response.body"})
