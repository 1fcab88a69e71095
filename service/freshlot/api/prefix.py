"""The path under which a reverse proxy offers the service, and which it takes off each request."""

import re

from starlette.datastructures import Headers

PREFIX_HEADER = "X-Forwarded-Prefix"

# No empty segment: `//host` would be another site.
_PATH = re.compile(r"(/[\w.~%@:+=-]+)+", re.ASCII)


def path_prefix(headers: Headers) -> str:
    """Such as `/freshlot`, or empty. It shapes only the sender's own answer, so anyone may send it."""
    prefix = headers.get(PREFIX_HEADER, "").removesuffix("/")
    return prefix if _PATH.fullmatch(prefix) else ""
