"""Every error as an RFC 9457 problem."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Match

from freshlot.errors import Code, FreshlotError
from freshlot.formats.json_output import write_json
from freshlot.workers.jobs.database import StoreNeedsAttention

MEDIA_TYPE = "application/problem+json"

STATUS_OF: dict[Code, int] = {
    "malformed_body": 400,
    "unauthorized": 401,
    "forbidden": 403,
    "not_found": 404,
    "conflict": 409,
    "too_large": 413,
    "unsupported_media_type": 415,
    "invalid_request": 422,
    "infeasible": 422,
    "unbounded": 422,
    "unprofitable": 422,
    "out_of_range": 422,
    "internal_error": 500,
    "busy": 503,
    "deadline_exceeded": 504,
}

_HEADERS_OF = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "2"}}
_UNTIL_MENDED = {"Retry-After": "300"}


def problem(error: FreshlotError) -> Response:
    status = STATUS_OF[error.code]
    headers = _UNTIL_MENDED if isinstance(error, StoreNeedsAttention) else _HEADERS_OF.get(status)
    return _respond(status, error.as_item_error(), headers)


def internal_error() -> Response:
    detail = "This is a fault in Freshlot, not in the request. The log has it under this X-Request-ID."
    return _respond(500, {"code": "internal_error", "detail": detail, "errors": []})


async def refused(request: Request, error: Exception) -> Response:
    assert isinstance(error, FreshlotError)
    return problem(error)


async def unrouted(request: Request, error: Exception) -> Response:
    """The router's own refusals: no such path, or not by this method."""
    assert isinstance(error, HTTPException)
    if error.status_code != 405:
        detail = "There is no such route. /docs lists the routes, and /v1/models the models."
        return problem(FreshlotError("not_found", detail))
    # The router names the methods of only the first route on a path.
    on_path = [route for route in request.app.routes if route.matches(request.scope)[0] != Match.NONE]
    methods = {method for route in on_path for method in getattr(route, "methods", ())}
    allowed = ", ".join(sorted(methods or {"GET", "HEAD"}))
    detail = f"This route does not take {request.method}. Use {allowed}."
    return _respond(405, {"code": "method_not_allowed", "detail": detail, "errors": []}, {"Allow": allowed})


def _respond(status: int, fields: dict[str, Any], headers: Mapping[str, str] | None = None) -> Response:
    body = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status, **fields}
    return Response(write_json(body), status, headers, MEDIA_TYPE)
