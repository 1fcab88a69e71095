"""Parameters from records."""

from collections.abc import Sequence
from functools import partial
from typing import Any, get_args

from fastapi import Response

from freshlot.api.answers import single
from freshlot.api.query import Parameter
from freshlot.api.routes.submissions import TABLE_PARAMETERS
from freshlot.api.routing import Call, Route
from freshlot.fitting.intake import Upload
from freshlot.workers.fits import answer_demand, answer_lifetime
from freshlot_schemas.base import Request
from freshlot_schemas.fit import (
    DemandFitAnswer,
    DemandFitOptions,
    DemandFitRequest,
    FittedDemandType,
    FittedLifetimeType,
    LifetimeFitAnswer,
    LifetimeFitOptions,
    LifetimeFitRequest,
)

_LIFETIME_FORMATS = ("json", "svg")

_SPOILAGE: list[dict[str, Any]] = [
    *(
        {"age": age, "spoiled": True, "last_good_age": age - 2, "count": count}
        for age, count in ((4, 4), (6, 13), (8, 22), (10, 26), (12, 19))
    ),
    {"age": 12, "spoiled": False, "count": 16},
]
_SALES: list[dict[str, Any]] = [
    {"time": 7 * week, "quantity": quantity, "price": price}
    for week, (quantity, price) in enumerate(
        [(283, 3), (275, 3), (398, 2.5), (286, 3), (205, 3.5), (277, 3), (409, 2.5), (211, 3.5)]
    )
]


def _parameters(options: type[Request], types: Any) -> list[Parameter]:
    """A spreadsheet holds only the records, so the rest of the request comes in the query."""
    parameters = []
    for name, described in options.model_json_schema()["properties"].items():
        schema = {key: described[key] for key in ("type", "enum") if key in described}
        if name == "types":
            schema["items"] = {"type": "string", "enum": list(get_args(types))}
        elif described["type"] == "number":
            schema["format"] = "double"
        parameters.append(Parameter(name, f"With a spreadsheet only. {described['description']}", schema))
    return [*parameters, *TABLE_PARAMETERS]


_LIFETIME_PARAMETERS = _parameters(LifetimeFitOptions, FittedLifetimeType)
_DEMAND_PARAMETERS = _parameters(DemandFitOptions, FittedDemandType)


def _upload(call: Call, parameters: Sequence[Parameter]) -> Upload:
    query = call.query.all_of(parameter.name for parameter in parameters)
    return Upload(call.body, call.content_type, query, call.service.settings.max_body_bytes)


async def fit_lifetime(call: Call) -> Response:
    output = call.format(_LIFETIME_FORMATS)
    task = partial(answer_lifetime, _upload(call, _LIFETIME_PARAMETERS), output)
    return single(await call.service.pool.run(task), output)


async def fit_demand(call: Call) -> Response:
    output = call.format(["json"])
    return single(
        await call.service.pool.run(partial(answer_demand, _upload(call, _DEMAND_PARAMETERS))), output
    )


def _as_csv(records: list[dict[str, Any]]) -> str:
    rows = [
        list(records[0]),
        *([str(record.get(name, "")).lower() for name in records[0]] for record in records),
    ]
    return "".join(",".join(row) + "\n" for row in rows)


ROUTES = [
    Route(
        method="POST",
        path="/v1/fit/lifetime",
        handler=fit_lifetime,
        operation_id="fit_lifetime",
        tag="fit",
        summary="Fit lifetime laws to spoilage records",
        description="By maximum likelihood, from exact ages, inspections and units that were still good. "
        "The example's records are made up.",
        body=LifetimeFitRequest,
        example={"observations": _SPOILAGE},
        csv_example=_as_csv(_SPOILAGE),
        parameters=_LIFETIME_PARAMETERS,
        formats=_LIFETIME_FORMATS,
        answer=LifetimeFitAnswer,
    ),
    Route(
        method="POST",
        path="/v1/fit/demand",
        handler=fit_demand,
        operation_id="fit_demand",
        tag="fit",
        summary="Fit demand patterns to sales by period",
        description="By least squares, with a price response where prices vary. The example's records are "
        "made up.",
        body=DemandFitRequest,
        example={"observations": _SALES, "period": 7},
        csv_example=_as_csv(_SALES),
        parameters=_DEMAND_PARAMETERS,
        formats=["json"],
        answer=DemandFitAnswer,
    ),
]
