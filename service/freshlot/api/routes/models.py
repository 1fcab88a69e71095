"""The list of models, and `solve`, `sensitivity` and `batch` for everything that can be solved."""

from collections.abc import Iterator
from contextlib import aclosing
from functools import partial
from typing import Any, cast

from fastapi import Response
from starlette.concurrency import run_in_threadpool

from freshlot.api.answers import single, whole
from freshlot.api.guards.singles import run_in_worker, run_single
from freshlot.api.routes.submissions import (
    CHARTED_FORMATS,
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
from freshlot.models.batch_operation import BatchOperation
from freshlot.models.options import read_own_options
from freshlot.models.registry import BATCH_OPERATIONS, MODELS, SOLVABLES
from freshlot.models.solvable import Solvable
from freshlot.runs.assembling import totals_chart
from freshlot.runs.converting import as_xlsx
from freshlot.runs.run import Operation, OutputFormat
from freshlot.runs.splitting import split_into_chunks
from freshlot.workers.single import sensitivity_svg, solve_json, solve_svg
from freshlot_schemas.sensitivity import sensitivity_request
from freshlot_schemas.service import ModelList, ModelSummary

SOLVE_FORMATS = ("json", "svg")


async def list_models(call: Call) -> Response:
    summaries = [ModelSummary.model_validate(model, from_attributes=True) for model in MODELS.values()]
    return respond(ModelList(models=summaries))


async def solve(solvable: Solvable[Any], call: Call) -> Response:
    output = call.format(SOLVE_FORMATS)
    options = read_own_options(solvable.options, "solve", call.query, call.service.settings)
    answer = solve_svg if output == "svg" else solve_json
    task = partial(answer, solvable.name, call.body, call.content_type, options)
    is_slow = output == "svg" or solvable.always_in_worker
    return single(await (run_in_worker if is_slow else run_single)(call, task), output)


async def sensitivity(solvable: Solvable[Any], call: Call) -> Response:
    output = call.format(CHARTED_FORMATS)
    if output != "svg":
        return await whole(await _solve_many(solvable.name, "sensitivity", call, output), output)
    answer = await run_in_threadpool(b"".join, await _solve_many(solvable.name, "sensitivity", call, "json"))
    return single(await call.service.pool.run(partial(sensitivity_svg, solvable.name, answer)), output)


async def batch(solvable: Solvable[Any], model: str, operation: Operation, call: Call) -> Response:
    output = call.format(batch_formats(solvable))
    if output == "json" or output == "csv":
        return await whole(await _solve_many(model, operation, call, output), output)
    answer = await run_in_threadpool(b"".join, await _solve_many(model, operation, call, "json"))
    if output == "svg":
        return single(await call.service.pool.run(partial(totals_chart, solvable.name, answer)), output)
    workbook = partial(as_xlsx, solvable.name, call.query.text("rows"), answer)
    return single(await call.service.pool.run(workbook), output)


async def _solve_many(model: str, operation: Operation, call: Call, output: OutputFormat) -> Iterator[bytes]:
    pool, settings = call.service.pool, call.service.settings
    submission = submission_of(call, model, operation)
    limits = settings.max_solves, settings.max_body_bytes
    run = await pool.run(partial(split_into_chunks, submission, output, *limits, call.query.text("rows")))
    await call.ticket.hold_answer(min(run.total, settings.max_solves))
    async with aclosing(pool.run_all(enumerate(run.chunks))) as finished:
        parts = {number: part async for number, part in finished}
    return run.render(parts.pop(number) for number in range(len(parts)))


def _routes_of(solvable: Solvable[Any]) -> list[Route]:
    schema: type = solvable.schema
    rows = rows_parameters([solvable])

    def route(operation: str, **details: Any) -> Route:
        return Route(
            method="POST",
            path=f"{solvable.path}/{operation}",
            operation_id=solvable.operation_id(operation),
            tag=solvable.name,
            **details,
        )

    return [
        route(
            "solve",
            handler=partial(solve, solvable),
            summary="Solve one item",
            description=solvable.summary,
            body=schema,
            example=solvable.example,
            parameters=option_parameters(solvable.options, "solve"),
            formats=SOLVE_FORMATS,
            answer=solvable.answer_schema,
        ),
        route(
            "sensitivity",
            handler=partial(sensitivity, solvable),
            summary="Solve one item under changed inputs",
            description="Only `base` is required. A scenario with no answer holds `error`; the others go on.",
            body=sensitivity_request(schema),
            example={"base": solvable.example},
            parameters=[*option_parameters(solvable.options, "sensitivity"), *rows],
            formats=CHARTED_FORMATS,
            answer=solvable.envelopes.sensitivity,
        ),
        _batch_route(
            solvable,
            solvable.name,
            "batch",
            path=f"{solvable.path}/batch",
            summary="Solve many items",
            description="From JSON or a spreadsheet. An item with no answer holds `error`; the others go on.",
        ),
    ]


def _route_of(declared: BatchOperation[Any]) -> Route:
    return _batch_route(
        declared,
        declared.model,
        cast(Operation, declared.operation),
        path=declared.path,
        summary=declared.title,
        description=f"{declared.summary} It takes what `batch` does, and one bad item never fails the rest.",
    )


def _batch_route(
    solvable: Solvable[Any], model: str, operation: Operation, *, path: str, summary: str, description: str
) -> Route:
    return Route(
        method="POST",
        path=path,
        operation_id=SOLVABLES[model].operation_id(operation),
        tag=model,
        handler=partial(batch, solvable, model, operation),
        summary=summary,
        description=description,
        body=solvable.batch_schema,
        example=solvable.batch_example,
        csv_example=csv_example(solvable),
        form_parts=form_parts([solvable]),
        parameters=[
            *table_parameters([solvable]),
            *option_parameters(solvable.options, operation),
            *shared_parameters([solvable]),
            *rows_parameters([solvable]),
        ],
        formats=batch_formats(solvable),
        answer=solvable.envelopes.batch,
    )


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
    *(route for solvable in SOLVABLES.values() for route in _routes_of(solvable)),
    *map(_route_of, BATCH_OPERATIONS.values()),
]
