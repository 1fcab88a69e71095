"""Submit, poll, fetch and cancel."""

import asyncio
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any, get_args

from fastapi import Response

from freshlot.api.answers import single, streamed
from freshlot.api.guards.singles import run_in_worker
from freshlot.api.prefix import path_prefix
from freshlot.api.query import Parameter
from freshlot.api.routes.submissions import (
    batch_formats,
    csv_example,
    form_parts,
    option_parameters,
    rows_parameters,
    shared_parameters,
    submission_of,
    table_parameters,
)
from freshlot.api.routing import Call, Route, respond
from freshlot.errors import FreshlotError
from freshlot.models.registry import BATCH_OPERATIONS, DEFAULT_SOLVABLE, SOLVABLES, solvable_for
from freshlot.models.solvable import Solvable
from freshlot.runs.assembling import totals_chart
from freshlot.runs.converting import as_xlsx
from freshlot.runs.run import Operation
from freshlot.runs.splitting import restate
from freshlot_schemas.jobs import Job, JobRequest, JobResult

MAX_KEY_LENGTH = 255
OPERATIONS: tuple[Operation, ...] = get_args(Operation)

_DECLARED = [*SOLVABLES.values(), *BATCH_OPERATIONS.values()]
_OWN_OPTIONS = [option for solvable in _DECLARED for option in solvable.options]
_ID = Parameter("id", "The job's `id`.", place="path", required=True)


async def submit_job(call: Call) -> Response:
    model = call.query.choice("model", list(SOLVABLES))
    operation = call.query.choice("operation", OPERATIONS)
    key = call.request.headers.get("idempotency-key")
    if key and len(key) > MAX_KEY_LENGTH:
        detail = f"Idempotency-Key is over {MAX_KEY_LENGTH} characters. Use a shorter one, such as a UUID."
        raise FreshlotError.blaming("invalid_request", detail, "Idempotency-Key")
    job = await call.service.jobs.submit(call.caller, submission_of(call, model, operation), key)
    return respond(job, 202, {"Location": f"{path_prefix(call.request.headers)}/v1/jobs/{job.id}"})


async def get_job(call: Call) -> Response:
    return respond(await _job(call))


async def cancel_job(call: Call) -> Response:
    purge = call.query.switch("purge", False)
    return respond(await call.service.jobs.cancel(call.caller, call.request.path_params["id"], purge=purge))


async def get_job_result(call: Call, only: str | None = None) -> Response:
    offset, limit = call.query.whole_number("offset") or 0, call.query.whole_number("limit") or None
    job = await _job(call)
    solvable = solvable_for(job.model, job.operation)
    output = call.format(batch_formats(solvable))
    if only not in (None, solvable.name):
        raise FreshlotError("not_found", f"This is a job of {solvable.name}. Ask /v1/jobs/{job.id}/result.")
    if job.status != "succeeded":
        raise FreshlotError("conflict", _why_no_result(job))
    parts = await asyncio.to_thread(call.service.jobs.store.parts, job.id)
    result = partial(restate, solvable, job.operation, parts)
    if output == "svg":
        page = await asyncio.to_thread(lambda: b"".join(result("json", 0, 1)))
        return single(await run_in_worker(call, partial(totals_chart, solvable.name, page)), output)
    rows = call.query.text("rows")
    if output == "xlsx":
        most_bytes = call.service.settings.max_body_bytes
        page = await asyncio.to_thread(lambda: _held_whole(result("json", offset, limit), most_bytes))
        return single(await call.service.pool.run(partial(as_xlsx, solvable.name, rows, page)), output)
    return await streamed(partial(result, output, offset, limit, rows), output, call.renew_deadline)


def _held_whole(pieces: Iterable[bytes], most_bytes: int) -> bytes:
    page = bytearray()
    for piece in pieces:
        page += piece
        if len(page) > most_bytes:
            detail = "The result is too long for one workbook. Ask for CSV, or use offset and limit."
            raise FreshlotError.blaming("too_large", detail, "format")
    return bytes(page)


async def _job(call: Call) -> Job:
    return await asyncio.to_thread(call.service.jobs.store.get, call.caller, call.request.path_params["id"])


def _why_no_result(job: Job) -> str:
    if job.error:
        return f"The job failed. {job.error.detail}"
    if job.status == "cancelled":
        return "The job was cancelled, so it has no result. Submit it again."
    return f"The job is {job.status}, at {job.done} of {job.total}. Poll it until it has succeeded."


_RESULT = Route(
    method="GET",
    path="/v1/jobs/{id}/result",
    handler=get_job_result,
    operation_id="get_job_result",
    tag="jobs",
    summary="Fetch a job's result, whole or in pages",
    description="What the direct route would have answered. 409 unless the job has succeeded. Only a "
    "backtest has a chart, and only that and a batch of plans have a workbook.",
    parameters=[
        _ID,
        Parameter("offset", "Results or scenarios to skip.", {"type": "integer", "minimum": 0}),
        Parameter(
            "limit",
            "Most results or scenarios in this page. Absent or 0: all that are left.",
            {"type": "integer", "minimum": 0},
        ),
        *rows_parameters(SOLVABLES.values()),
    ],
    formats=list(dict.fromkeys(name for known in _DECLARED for name in batch_formats(known))),
    answer=JobResult,
    errors=[404, 409, 422],
)


def _result_route(solvable: Solvable[Any]) -> Route:
    """A generated client needs a route for each kind of answer, as ERP importers reject a union."""
    return replace(
        _RESULT,
        path=f"{solvable.path}/jobs/{{id}}/result",
        handler=partial(get_job_result, only=solvable.name),
        operation_id=solvable.operation_id("get_job_result"),
        tag=solvable.name.partition("/")[0],
        formats=batch_formats(solvable),
        description=f"The same as `{_RESULT.path}`, with the answer of a `{solvable.name}` job described.",
        answer=solvable.envelopes.job_result,
    )


ROUTES = [
    Route(
        method="POST",
        path="/v1/jobs",
        handler=submit_job,
        operation_id="submit_job",
        tag="jobs",
        summary="Store a batch, a sensitivity run or a backtest, to be answered later",
        description="202 means that the job is checked and on disk. It survives a restart.",
        parameters=[
            Parameter(
                "model",
                "The model to solve.",
                {"type": "string", "enum": list(SOLVABLES)},
                required=True,
                example=DEFAULT_SOLVABLE.name,
            ),
            Parameter(
                "operation",
                "The route whose body this is.",
                {"type": "string", "enum": list(OPERATIONS)},
                required=True,
                example="batch",
            ),
            Parameter(
                "Idempotency-Key",
                "Makes a retry safe: the same key and request give the same job, and another request 409.",
                {"type": "string", "maxLength": MAX_KEY_LENGTH},
                place="header",
            ),
            *table_parameters(_DECLARED),
            *option_parameters(_OWN_OPTIONS, *OPERATIONS),
            *shared_parameters(_DECLARED),
        ],
        body=JobRequest,
        example=DEFAULT_SOLVABLE.batch_example,
        csv_example=csv_example(DEFAULT_SOLVABLE),
        form_parts=form_parts(_DECLARED),
        status=202,
        answer=Job,
        answer_headers=[Parameter("Location", "Where to poll the job.")],
        errors=[409],
    ),
    Route(
        method="GET",
        path="/v1/jobs/{id}",
        handler=get_job,
        operation_id="get_job",
        tag="jobs",
        summary="See a job's status and progress",
        description="With API keys on, a job is visible only to the key that made it.",
        parameters=[_ID],
        answer=Job,
        errors=[404],
    ),
    Route(
        method="DELETE",
        path="/v1/jobs/{id}",
        handler=cancel_job,
        operation_id="cancel_job",
        tag="jobs",
        summary="Cancel a job",
        description="A job that has already finished stays as it is, unless `purge` is set.",
        parameters=[_ID, Parameter("purge", "Also remove the job and its result.", {"type": "boolean"})],
        answer=Job,
        errors=[404, 422],
    ),
    _RESULT,
    *(_result_route(solvable) for solvable in _DECLARED if solvable.envelopes.job_result is not JobResult),
]
