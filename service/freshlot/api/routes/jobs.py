"""Submit, poll, fetch and cancel."""

import asyncio
from typing import get_args

from fastapi import Response

from freshlot.api.answers import streamed
from freshlot.api.query import Parameter
from freshlot.api.routes.submissions import (
    OUTPUT_FORMATS,
    TABLE_PARAMETERS,
    batch_example,
    csv_example,
    submission_of,
)
from freshlot.api.routing import Call, Route, respond
from freshlot.errors import FreshlotError
from freshlot.models.registry import MODELS
from freshlot.runs.run import Operation
from freshlot.runs.splitting import restate
from freshlot_schemas.jobs import Job, JobRequest, JobResult

MAX_KEY_LENGTH = 255
OPERATIONS: tuple[Operation, ...] = get_args(Operation)

_EXAMPLE_MODEL = MODELS["general"]
_ID = Parameter("id", "The job's `id`.", place="path", required=True)


async def submit_job(call: Call) -> Response:
    model = call.query.choice("model", list(MODELS))
    operation = call.query.choice("operation", OPERATIONS)
    key = call.request.headers.get("idempotency-key")
    if key and len(key) > MAX_KEY_LENGTH:
        detail = f"Idempotency-Key is over {MAX_KEY_LENGTH} characters. Use a shorter one, such as a UUID."
        raise FreshlotError.blaming("invalid_request", detail, "Idempotency-Key")
    job = await call.service.jobs.submit(call.caller, submission_of(call, model, operation), key)
    return respond(job, 202, {"Location": f"/v1/jobs/{job.id}"})


async def get_job(call: Call) -> Response:
    return respond(await _job(call))


async def cancel_job(call: Call) -> Response:
    purge = call.query.choice("purge", ["true", "false"], "false") == "true"
    return respond(await call.service.jobs.cancel(call.caller, call.request.path_params["id"], purge=purge))


async def get_job_result(call: Call) -> Response:
    output = call.format(OUTPUT_FORMATS)
    offset, limit = call.query.whole_number("offset") or 0, call.query.whole_number("limit") or None
    job = await _job(call)
    if job.status != "succeeded":
        raise FreshlotError("conflict", _why_no_result(job))
    parts = await asyncio.to_thread(call.service.jobs.store.parts, job.id)
    return await streamed(restate(job.operation, parts, output, offset, limit), output)


async def _job(call: Call) -> Job:
    return await asyncio.to_thread(call.service.jobs.store.get, call.caller, call.request.path_params["id"])


def _why_no_result(job: Job) -> str:
    if job.error:
        return f"The job failed. {job.error.detail}"
    if job.status == "cancelled":
        return "The job was cancelled, so it has no result. Submit it again."
    return f"The job is {job.status}, at {job.done} of {job.total}. Poll it until it has succeeded."


ROUTES = [
    Route(
        method="POST",
        path="/v1/jobs",
        handler=submit_job,
        operation_id="submit_job",
        tag="jobs",
        summary="Store a batch or a sensitivity run, to be answered later",
        description="202 means that the job is checked and on disk. It survives a restart.",
        parameters=[
            Parameter(
                "model",
                "The model to solve.",
                {"type": "string", "enum": list(MODELS)},
                required=True,
                example=_EXAMPLE_MODEL.name,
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
            *TABLE_PARAMETERS,
        ],
        body=JobRequest,
        example=batch_example(_EXAMPLE_MODEL),
        csv_example=csv_example(_EXAMPLE_MODEL),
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
    Route(
        method="GET",
        path="/v1/jobs/{id}/result",
        handler=get_job_result,
        operation_id="get_job_result",
        tag="jobs",
        summary="Fetch a job's result, whole or in pages",
        description="What the direct route would have answered. 409 unless the job has succeeded.",
        parameters=[
            _ID,
            Parameter("offset", "Results or scenarios to skip.", {"type": "integer", "minimum": 0}),
            Parameter(
                "limit",
                "Most results or scenarios in this page. Absent or 0: all that are left.",
                {"type": "integer", "minimum": 0},
            ),
        ],
        formats=OUTPUT_FORMATS,
        answer=JobResult,
        errors=[404, 409, 422],
    ),
]
