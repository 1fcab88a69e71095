"""Who may call: API keys, and no web page from another site."""

from collections.abc import Iterable
from hashlib import sha256
from hmac import compare_digest

from pydantic import SecretStr
from starlette.datastructures import Headers

from freshlot.errors import FreshlotError

ANYONE = ""
"""The caller, when the service has no keys."""

OWN_PAGE_HEADER = "X-Freshlot-Page"
"""Sent by the service's own pages. Another site's would need a preflight, which is never granted."""


class Keys:
    """Keys are compared as digests, so that the time taken tells nothing of their length either."""

    def __init__(self, keys: Iterable[SecretStr]) -> None:
        self._digests = [sha256(key.get_secret_value().encode()).hexdigest() for key in keys]

    def identify(self, headers: Headers) -> str:
        """A name for the caller that is safe to store."""
        if not self._digests:
            return ANYONE
        scheme, _, token = headers.get("authorization", "").partition(" ")
        for offered in (headers.get("x-api-key", ""), token if scheme.lower() == "bearer" else ""):
            digest = sha256(offered.encode("latin-1").strip()).hexdigest()
            if sum(compare_digest(digest, known) for known in self._digests):
                return digest
        raise FreshlotError(
            "unauthorized", "Send a valid API key, as `X-API-Key: KEY` or `Authorization: Bearer KEY`."
        )


def refuse_cross_site(headers: Headers) -> None:
    """Any content type is read as JSON, so a page could otherwise post here without a preflight."""
    site, origin = headers.get("sec-fetch-site"), headers.get("origin")
    if site is not None:
        allowed = site in ("same-origin", "none")
    else:  # Browsers send Sec-Fetch-Site only to HTTPS and to localhost.
        is_own_host = origin is None or origin.partition("://")[2].lower() == headers.get("host", "").lower()
        # A proxy may have changed Host, or dropped its port.
        allowed = is_own_host or OWN_PAGE_HEADER in headers
    if not allowed:
        raise FreshlotError(
            "forbidden",
            "A web page on another site may not call this service. Call it from a server. If the page is on "
            "this site, have the proxy pass Host on with its port.",
        )
