"""What a browser is sent: the page, the specs and Swagger UI, all from the service's own files."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable

from fastapi import FastAPI, Request, Response
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.responses import HTMLResponse
from fastapi.staticfiles import StaticFiles

from freshlot.api.guards.access import OWN_PAGE_HEADER
from freshlot.api.prefix import PREFIX_HEADER, path_prefix
from freshlot.api.query import MEDIA_TYPES
from freshlot.api.spec import SpecVersion, spec_text_under

# Not from `mimetypes`, which on Windows may call a script plain text.
_PAGE_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript", "svg": MEDIA_TYPES["svg"]}
_PAGE_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self' blob:; connect-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'; require-trusted-types-for 'script'",
    "Cache-Control": "no-cache",
}
_SWAGGER_OPENING = "SwaggerUIBundle({"
_MARK_OWN_CALLS = f"requestInterceptor: (r) => {{ r.headers['{OWN_PAGE_HEADER}'] = '1'; return r; }},"

Endpoint = Callable[[Request], Awaitable[Response]]


def add_pages(app: FastAPI) -> None:
    for path, file in _files_under(files("freshlot.api") / "page", "/page"):
        if media_type := _PAGE_TYPES.get(file.name.rpartition(".")[2]):
            app.add_route(
                "/" if file.name == "index.html" else path, _page_file(file.read_bytes(), media_type)
            )
    app.add_route("/openapi.json", _spec("3.1"))
    app.add_route("/openapi-3.0.json", _spec("3.0"))
    app.add_route("/docs", _swagger_ui)
    app.mount("/swagger", StaticFiles(packages=[("fastapi_swagger", "resources")]))


def _files_under(folder: Traversable, prefix: str) -> Iterator[tuple[str, Traversable]]:
    for entry in folder.iterdir():
        path = f"{prefix}/{entry.name}"
        yield from _files_under(entry, path) if entry.is_dir() else [(path, entry)]


def _page_file(content: bytes, media_type: str) -> Endpoint:
    async def get_page(request: Request) -> Response:
        return Response(content, headers=_PAGE_HEADERS, media_type=media_type)

    return get_page


def _spec(version: SpecVersion) -> Endpoint:
    async def get_spec(request: Request) -> Response:
        text = await asyncio.to_thread(spec_text_under, path_prefix(request.headers), version)
        return Response(text, headers={"Vary": PREFIX_HEADER}, media_type=MEDIA_TYPES["json"])

    return get_spec


async def _swagger_ui(request: Request) -> Response:
    page = get_swagger_ui_html(
        title="Freshlot API",
        openapi_url="openapi.json",
        swagger_js_url="swagger/swagger-ui-bundle.js",
        swagger_css_url="swagger/swagger-ui.css",
        swagger_favicon_url="swagger/favicon-32x32.png",
        swagger_ui_parameters={"tryItOutEnabled": True, "displayRequestDuration": True, "validatorUrl": None},
    )
    # FastAPI writes the parameters as JSON, which cannot hold a function.
    html = bytes(page.body).decode().replace(_SWAGGER_OPENING, _SWAGGER_OPENING + _MARK_OWN_CALLS)
    return HTMLResponse(html)
