"""The list of models, and `solve`, `sensitivity` and `batch` for each one in the registry."""

from collections.abc import Iterator
from contextlib import aclosing
from functools import partial
from typing import Any, Literal

from fastapi import Response
from starlette.concurrency import run_in_threadpool

from freshlot.api.answers import single, whole
from freshlot.api.guards.singles import run_single
from freshlot.api.query import Parameter
from freshlot.api.routes.submissions import (
    OUTPUT_FORMATS,
    TABLE_PARAMETERS,
    batch_example,
    csv_example,
    submission_of,
)
from freshlot.api.routing import Call, Route, respond
from freshlot.formats.charts import tornado_chart
from freshlot.models.model import Model
from freshlot.models.registry import MODELS
from freshlot.runs.run import Operation, OutputFormat
from freshlot.runs.splitting import split_into_chunks
from freshlot.workers.single import solve_json, solve_svg
from freshlot_schemas.batch import BatchAnswer, batch_request
from freshlot_schemas.sensitivity import SensitivityAnswer, sensitivity_request
from freshlot_schemas.service import ModelList, ModelSummary
from freshlot_schemas.solution import Solution

SOLVE_FORMATS = ("json", "svg")
SENSITIVITY_FORMATS: tuple[OutputFormat | Literal["svg"], ...] = (*OUTPUT_FORMATS, "svg")
CHART_POINTS = 200

CURVE = Parameter(
    "curve",
    "Adds `curve`: about this many points of the stock through one cycle, 10,000 at most by default.",
    {"type": "integer", "minimum": 0},
)


async def list_models(call: Call) -> Response:
    summaries = [ModelSummary.model_validate(model, from_attributes=True) for model in MODELS.values()]
    return respond(ModelList(models=summaries))


async def solve(model: str, call: Call) -> Response:
    output = call.format(SOLVE_FORMATS)
    points = call.query.whole_number("curve", most=call.service.settings.max_curve_points) or 0
    if output == "svg":
        task = partial(solve_svg, model, call.body, call.content_type, points or CHART_POINTS)
        async with call.ticket.slow_turn():
            return single(await call.service.pool.run(task), output)
    return single(
        await run_single(call, partial(solve_json, model, call.body, call.content_type, points)), output
    )


async def sensitivity(model: str, call: Call) -> Response:
    output = call.format(SENSITIVITY_FORMATS)
    if output != "svg":
        return await whole(await _solve_many(model, "sensitivity", call, output), output)
    answer = await run_in_threadpool(b"".join, await _solve_many(model, "sensitivity", call, "json"))
    return single(await call.service.pool.run(partial(tornado_chart, answer)), output)


async def batch(model: str, call: Call) -> Response:
    output = call.format(OUTPUT_FORMATS)
    return await whole(await _solve_many(model, "batch", call, output), output)


async def _solve_many(model: str, operation: Operation, call: Call, output: OutputFormat) -> Iterator[bytes]:
    pool, settings = call.service.pool, call.service.settings
    submission = submission_of(call, model, operation)
    run = await pool.run(
        partial(split_into_chunks, submission, output, settings.max_solves, settings.max_body_bytes)
    )
    await call.ticket.hold_answer(min(run.total, settings.max_solves))
    async with aclosing(pool.run_all(enumerate(run.chunks))) as finished:
        parts = {number: part async for number, part in finished}
    return run.render(parts.pop(number) for number in range(len(parts)))


def _routes_of(model: Model[Any]) -> list[Route]:
    schema: type = model.schema

    def route(operation: str, **details: Any) -> Route:
        return Route(
            method="POST",
            path=f"/v1/models/{model.name}/{operation}",
            operation_id=f"{operation}_{model.name.replace('-', '_')}",
            tag=model.name,
            **details,
        )

    return [
        route(
            "solve",
            handler=partial(solve, model.name),
            summary="Solve one item",
            description=model.summary,
            body=schema,
            example=model.example,
            parameters=[CURVE],
            formats=SOLVE_FORMATS,
            answer=Solution,
        ),
        route(
            "sensitivity",
            handler=partial(sensitivity, model.name),
            summary="Solve one item under changed inputs",
            description="Only `base` is required. A scenario with no answer holds `error`; the others go on.",
            body=sensitivity_request(schema),
            example={"base": model.example},
            formats=SENSITIVITY_FORMATS,
            answer=SensitivityAnswer,
        ),
        route(
            "batch",
            handler=partial(batch, model.name),
            summary="Solve many items",
            description="From JSON or a spreadsheet. An item with no answer holds `error`; the others go on.",
            body=batch_request(schema),
            example=batch_example(model),
            csv_example=csv_example(model),
            parameters=TABLE_PARAMETERS,
            formats=OUTPUT_FORMATS,
            answer=BatchAnswer,
        ),
    ]


ROUTES = [
    Route(
        method="GET",
        path="/v1/models",
        handler=list_models,
        operation_id="list_models",
        tag="service",
        summary="List the models",
        description="Each with its source and an example that solves as it stands.",
        answer=ModelList,
    ),
    *(route for model in MODELS.values() for route in _routes_of(model)),
]
