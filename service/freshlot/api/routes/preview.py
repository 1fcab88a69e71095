"""A first look at a file, with which the page lets a buyer match columns to fields."""

from functools import partial

from fastapi import Response

from freshlot.api.query import Parameter
from freshlot.api.routing import Call, Route, respond
from freshlot.formats.tables.joining.sources import File
from freshlot.formats.tables.options import TABLE_OPTIONS
from freshlot.preview.files import TABLES, preview
from freshlot_schemas.preview import Preview

_READER_OPTIONS = ("header", "delimiter", "encoding")


async def preview_file(call: Call) -> Response:
    query = call.query
    table = query.choice("table", list(TABLES)) if query.text("table") else None
    task = partial(
        preview,
        File(call.body, call.content_type),
        query.text("name") or "",
        table,
        query.all_of(["sheet", *_READER_OPTIONS]),
        call.service.settings.max_body_bytes,
    )
    return respond(await call.service.pool.run(task))


ROUTES = [
    Route(
        method="POST",
        path="/v1/plan/preview",
        handler=preview_file,
        operation_id="preview_plan_file",
        tag="plan",
        summary="See a file's headings and first rows, with a guess at its table and fields",
        description="The body is one text file or workbook. A person should confirm the guesses, which a "
        "batch then takes as `map` options.",
        csv_example="Datum;Art.-Nr.;Anzahl\n01.03.2027;1001;12\n01.03.2027;1002;7\n",
        parameters=[
            Parameter("name", "The file's name, which helps to guess its table."),
            Parameter(
                "table", "The table to read it as. Absent: a guess.", {"type": "string", "enum": [*TABLES]}
            ),
            Parameter("sheet", "The one sheet of a workbook to show. Absent: all that are visible."),
            *(Parameter(name, TABLE_OPTIONS[name]) for name in _READER_OPTIONS),
        ],
        answer=Preview,
    )
]
