"""One call to a service: waiting out what will pass, and saying who is at fault for what will not."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import click
import httpx

from freshlot.cli.proxies import proxy_for, proxy_remedy, transport_through
from freshlot.errors import Fault, FreshlotError

TIMEOUT = httpx.Timeout(300, connect=10)

_PATIENCE_SECONDS = 120
"""How long a service may be busy, or be away in the middle of a job."""
_RETRY_SECONDS = 1
_GATEWAY_FAILURES = (502, 503, 504)
_PROXY_REFUSALS = {
    407: "The proxy wants a name and password. Put them in its address, as in http://NAME:PASSWORD@HOST.",
    413: "A proxy refused the file as too large. Raise its limit, which in nginx is client_max_body_size.",
    502: "A proxy could not reach the service. Check that the service runs.",
    503: "A proxy could not reach the service. Check that the service runs.",
    504: "A proxy gave up waiting for the service. Raise its limit, which in nginx is proxy_read_timeout.",
}


class ForeignReply(click.ClickException):
    """A proxy, or some other server, has answered in the service's place."""

    def __init__(self, response: httpx.Response) -> None:
        self.status = response.status_code
        super().__init__(
            f"{response.url} answered {self.status} {response.reason_phrase}, and not as Freshlot does. "
            + _PROXY_REFUSALS.get(self.status, "Check --url.")
        )


@contextmanager
def connected(url: str, headers: dict[bytes, bytes]) -> Iterator[httpx.Client]:
    proxy = None
    try:
        address = httpx.URL(url)
        proxy = proxy_for(address)
        transport = transport_through(proxy, address)
        with httpx.Client(base_url=address, headers=headers, timeout=TIMEOUT, transport=transport) as client:
            yield client
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        message = f"No complete answer came from {url}: {error}. Check --url, and that the service runs."
        if proxy:
            message = (
                f"No complete answer came through the proxy {proxy.url}: {error}. {proxy_remedy(address)}"
            )
        raise click.ClickException(message) from None


def send(client: httpx.Client, request: httpx.Request, outlasts_restart: bool = False) -> httpx.Response:
    """A successful response, still to be read. It waits for a busy service, and raises any other problem."""
    give_up = time.monotonic() + _PATIENCE_SECONDS
    pause = 0.0
    while True:
        try:
            response = client.send(request, stream=True)
        except httpx.TransportError:
            if not (outlasts_restart and time.monotonic() < give_up):
                raise
            time.sleep(_RETRY_SECONDS)
            continue
        if response.is_success:
            return response
        response.read()
        time_left = give_up - time.monotonic()
        asked = response.headers.get("Retry-After", "")
        if outlasts_restart and response.status_code in _GATEWAY_FAILURES and time_left > 0:
            time.sleep(_RETRY_SECONDS)
        elif asked.isdecimal() and int(asked) < time_left:
            # Each try uploads the file again, so they grow rarer.
            pause = max(int(asked), 2 * pause, _RETRY_SECONDS)
            time.sleep(min(pause, time_left))
        else:
            raise _problem(response)


def _problem(response: httpx.Response) -> Exception:
    try:
        problem = response.json()
        faults = [Fault(fault["field"], fault["message"]) for fault in problem.get("errors", ())]
        return FreshlotError(problem["code"], problem["detail"], faults)
    except (ValueError, KeyError, TypeError, AttributeError):
        return ForeignReply(response)
