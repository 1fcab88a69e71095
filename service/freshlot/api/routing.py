"""What a route declares, and what its handler is given."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from fastapi import FastAPI, Request, Response
from pydantic import BaseModel

from freshlot.api.guards.capacity import Ticket
from freshlot.api.metrics import Metrics
from freshlot.api.query import MEDIA_TYPES, Parameter, preferred_format
from freshlot.formats.query import Choice, Query
from freshlot.settings import Settings
from freshlot.workers.jobs.runner import Jobs
from freshlot.workers.pool import Pool


@dataclass(frozen=True)
class Service:
    """The parts that live as long as the server."""

    settings: Settings
    pool: Pool
    jobs: Jobs
    metrics: Metrics


@dataclass(frozen=True)
class Call:
    """One request, past the guards. `await call.service.pool.run(task)` is under them too."""

    request: Request
    query: Query
    service: Service

    @property
    def body(self) -> bytes:
        """Whole and decompressed, but not yet parsed."""
        body: bytes = self.request.state.body
        return body

    @property
    def content_type(self) -> str:
        return self.request.headers.get("content-type", "")

    @property
    def caller(self) -> str:
        caller: str = self.request.state.caller
        return caller

    @property
    def ticket(self) -> Ticket:
        ticket: Ticket = self.request.state.ticket
        return ticket

    def renew_deadline(self) -> None:
        """For work that is getting on, and that no job could take over."""
        self.request.state.renew_deadline()

    def format(self, formats: Sequence[Choice]) -> Choice:
        """The one that `?format=` names, or else the one that Accept prefers."""
        accepted = preferred_format(self.request.headers.get("accept", ""), formats)
        return self.query.choice("format", formats, accepted)


@dataclass(frozen=True, kw_only=True)
class Route:
    """A handler with all that the spec says of it.

    The schemas only describe. Handlers read the raw body, so that it is validated once, with
    callers' habits allowed for, and in a worker when it is large.
    """

    method: str
    path: str
    handler: Callable[[Call], Awaitable[Response]]
    operation_id: str
    tag: str
    summary: str
    description: str
    answer: type[BaseModel] | str
    """A schema, or the media type of a plain answer."""
    status: int = 200
    answer_headers: Sequence[Parameter] = ()
    formats: Sequence[str] = ()
    """What `?format=` may choose, the default first."""
    parameters: Sequence[Parameter] = ()
    body: type[BaseModel] | None = None
    example: dict[str, Any] | None = None
    csv_example: str | None = None
    """Given where the body may be a spreadsheet."""
    form_parts: Mapping[str, str] = field(default_factory=dict)
    """Where it may be a multipart form: what each file holds. The first is required."""
    errors: Sequence[int] = ()
    """Error statuses besides those of the guards."""

    @property
    def all_parameters(self) -> list[Parameter]:
        if not self.formats:
            return list(self.parameters)
        description = "The form of the answer. It overrides the Accept header."
        schema = {"type": "string", "enum": list(self.formats)}
        return [*self.parameters, Parameter("format", description, schema)]

    def add_to(self, app: FastAPI, service: Service) -> None:
        options = [parameter.name for parameter in self.all_parameters if parameter.place == "query"]
        # Probes and caches add options of their own to routes that have none.
        reads_query = bool(options) or self.method != "GET"

        async def endpoint(request: Request) -> Response:
            query = Query(request.query_params.multi_items() if reads_query else (), options)
            return await self.handler(Call(request, query, service))

        methods = [self.method, "HEAD"] if self.method == "GET" else [self.method]
        app.add_api_route(self.path, endpoint, methods=methods, name=self.operation_id)


def respond(answer: BaseModel, status: int = 200, headers: dict[str, str] | None = None) -> Response:
    return Response(answer.model_dump_json(exclude_none=True), status, headers, MEDIA_TYPES["json"])
