"""What a browser is sent: the specs, and Swagger UI from files that are installed with the service."""

import asyncio
from collections.abc import Awaitable, Callable

from fastapi import FastAPI, Request, Response
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.staticfiles import StaticFiles

from freshlot.api.query import MEDIA_TYPES
from freshlot.api.spec import SpecVersion, spec_text


def add_pages(app: FastAPI) -> None:
    app.add_route("/openapi.json", _spec("3.1"))
    app.add_route("/openapi-3.0.json", _spec("3.0"))
    app.add_route("/docs", _swagger_ui)
    app.mount("/swagger", StaticFiles(packages=[("fastapi_swagger", "resources")]))


def _spec(version: SpecVersion) -> Callable[[Request], Awaitable[Response]]:
    async def get_spec(request: Request) -> Response:
        return Response(await asyncio.to_thread(spec_text, version), media_type=MEDIA_TYPES["json"])

    return get_spec


async def _swagger_ui(request: Request) -> Response:
    return get_swagger_ui_html(
        title="Freshlot API",
        openapi_url="openapi.json",
        swagger_js_url="swagger/swagger-ui-bundle.js",
        swagger_css_url="swagger/swagger-ui.css",
        swagger_favicon_url="swagger/favicon-32x32.png",
        swagger_ui_parameters={"tryItOutEnabled": True, "displayRequestDuration": True, "validatorUrl": None},
    )
