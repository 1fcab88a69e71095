"""Running the application under uvicorn."""

import ipaddress
import logging
import math
import socket
import sys

import uvicorn

from freshlot.api.app import create_app
from freshlot.api.guards.connection import HEADER_SECONDS, timed_protocol
from freshlot.api.logs import configure_logging
from freshlot.compilation import slow_notice
from freshlot.settings import Settings
from freshlot.workers.heap import share_one_heap

KEEP_ALIVE_SECONDS = 75
"""Longer than most proxies and clients keep an idle connection, so that they are the ones to close it."""

log = logging.getLogger(__name__)


class _Server(uvicorn.Server):
    """Says where it listens, which with port 0 is known only now."""

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        host, port = self.servers[0].sockets[0].getsockname()[:2]
        url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
        log.info("Freshlot is ready. Try it at %s/docs", url, extra={"url": url})


def run(settings: Settings) -> None:
    """Serve until SIGTERM or SIGINT, then finish what is in flight."""
    configure_logging(settings.log_level)
    warn_if_open(settings)
    if notice := slow_notice():
        log.warning(notice)
    share_one_heap()
    sys.setswitchinterval(0.001)  # A busy thread must hand the GIL back to the event loop promptly.
    config = uvicorn.Config(
        create_app(settings),
        host=settings.host,
        port=settings.port,
        http=timed_protocol(min(HEADER_SECONDS, settings.deadline_seconds), settings.deadline_seconds),
        ws="none",
        loop="asyncio",
        lifespan="on",
        log_config=None,
        access_log=False,
        server_header=False,
        proxy_headers=False,
        timeout_keep_alive=KEEP_ALIVE_SECONDS,
        timeout_graceful_shutdown=math.ceil(settings.deadline_seconds) + 5,
    )
    _Server(config).run()


def warn_if_open(settings: Settings) -> None:
    if not settings.api_keys and not _is_loopback(settings.host):
        log.warning(
            "Listening on %s with no API key: anyone who can reach it can use it. Set FRESHLOT_API_KEYS.",
            settings.host,
        )


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"
