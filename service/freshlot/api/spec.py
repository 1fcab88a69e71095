"""The OpenAPI document, as 3.1 and as 3.0.3, kept to what ERP importers can read."""

import json
from collections.abc import Mapping
from functools import cache
from typing import Any, Literal

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from freshlot.api import problems
from freshlot.api.guards.gate import is_guarded
from freshlot.api.query import MEDIA_TYPES, Parameter
from freshlot.api.routes import ROUTES
from freshlot.api.routing import Route
from freshlot.formats import multipart
from freshlot.models.registry import SOLVABLES
from freshlot.workers.tasks import RELEASE
from freshlot_schemas.problem import Problem

SpecVersion = Literal["3.1", "3.0"]
Json = dict[str, Any]

_REF = "#/components/schemas/{model}"
_FILE = {"type": "string", "format": "binary"}

_DESCRIPTION = (
    "How much of a perishable product to order or make, when, and at what price. All inputs of an item "
    "share one currency, and one time unit unless `time_units` states others. A key is needed only where "
    "the operator has set one. Errors are RFC 9457 problems: branch on `code`."
)

_ERRORS = {
    400: "`malformed_body`: the body cannot be read.",
    401: "`unauthorized`: the API key is missing or wrong.",
    403: "`forbidden`: the call came from a web page on another site.",
    404: "`not_found`: no such job.",
    409: "`conflict`: the job has no result, or the Idempotency-Key belongs to another request.",
    413: "`too_large`: the body or the number of solves is over a limit.",
    415: "`unsupported_media_type`: an unknown charset, compression or kind of file.",
    422: "`invalid_request`, or no answer exists: `infeasible`, `unbounded`, `unprofitable`, `out_of_range`.",
    503: "`busy`: overloaded, without workers, or unable to store jobs.",
    504: "`deadline_exceeded`: use a job.",
}
_GUARD_ERRORS = (401, 403, 503, 504)
_BODY_ERRORS = (400, 413, 415, 422)
_RETRY_AFTER = Parameter("Retry-After", "Seconds to wait before trying again.", {"type": "integer"})

_KEY_SCHEMES = {
    "ApiKey": {"type": "apiKey", "in": "header", "name": "X-API-Key", "description": "An API key."},
    "Bearer": {"type": "http", "scheme": "bearer", "description": "The same key as a bearer token."},
}


class _WithoutFieldTitles(GenerateJsonSchema):
    """Titles only repeat the fields' names, and generators name clashing classes after them."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


@cache
def spec_text(version: SpecVersion) -> str:
    return json.dumps(_document(version), indent=2, ensure_ascii=False) + "\n"


def spec_text_under(prefix: str, version: SpecVersion) -> str:
    """With no `servers`, a client looks for the routes at the host's root."""
    if not prefix:
        return spec_text(version)
    return json.dumps({**json.loads(spec_text(version)), "servers": [{"url": prefix}]}, ensure_ascii=False)


def _document(version: SpecVersion) -> Json:
    paths: dict[str, Json] = {}
    for route in ROUTES:
        paths.setdefault(route.path, {})[route.method.lower()] = _operation(route)
    used: list[type[BaseModel]] = [Problem]
    used += [s for route in ROUTES for s in (route.body, route.answer) if isinstance(s, type)]
    _, definitions = models_json_schema(
        [(schema, "validation") for schema in dict.fromkeys(used)],
        ref_template=_REF,
        schema_generator=_WithoutFieldTitles,
    )
    schemas = {name: _restated(schema, version) for name, schema in definitions["$defs"].items()}
    return {
        "openapi": {"3.1": "3.1.0", "3.0": "3.0.3"}[version],
        "info": {"title": "Freshlot", "version": RELEASE, "description": _DESCRIPTION},
        "tags": [
            *({"name": name, "description": solvable.summary} for name, solvable in SOLVABLES.items()),
            {"name": "fit", "description": "Lifetime and demand parameters from records."},
            {"name": "jobs", "description": "Work that takes longer than a caller will wait."},
            {"name": "service", "description": "The models, health and metrics."},
        ],
        "paths": paths,
        "components": {
            "schemas": schemas,
            "responses": {f"Problem{status}": _error(status) for status in _ERRORS},
            "securitySchemes": _KEY_SCHEMES,
        },
    }


def _operation(route: Route) -> Json:
    guarded, content = is_guarded(route.path), _bodies(route)
    errors = {*route.errors, *(_GUARD_ERRORS if guarded else ()), *(_BODY_ERRORS if content else ())}
    operation: Json = {
        "operationId": route.operation_id,
        "tags": [route.tag],
        "summary": route.summary,
        "description": route.description,
        # The empty entry makes the key optional.
        "security": [*({name: []} for name in _KEY_SCHEMES), {}] if guarded else [],
    }
    if route.all_parameters:
        operation["parameters"] = [_parameter(parameter) for parameter in route.all_parameters]
    if content:
        operation["requestBody"] = {"required": True, "content": content}
    operation["responses"] = {
        str(route.status): _answer(route),
        **{str(status): {"$ref": f"#/components/responses/Problem{status}"} for status in sorted(errors)},
    }
    return operation


def _bodies(route: Route) -> Json:
    """What the route takes, by media type."""
    content: Json = {}
    if route.body:
        content[MEDIA_TYPES["json"]] = {"schema": _ref(route.body), "example": route.example}
    if route.csv_example:
        sheet = {"type": "string", "description": "A row an entry, a column a field, dotted if nested."}
        content[MEDIA_TYPES["csv"]] = {"schema": sheet, "example": route.csv_example}
    if route.form_parts:
        content[multipart.MEDIA_TYPE] = {"schema": _form(route.form_parts)}
    return content


def _form(parts: Mapping[str, str]) -> Json:
    """A map of files. With named properties, OpenAPI Generator imports a class that it never makes."""
    listed = "".join(f"\n- `{name}`: {description}" for name, description in parts.items())
    description = f"A file for each table, in a part of that name. Only the first is required.\n{listed}"
    return {"type": "object", "additionalProperties": _FILE, "description": description}


def _parameter(parameter: Parameter) -> Json:
    described = {"name": parameter.name, "in": parameter.place, "required": parameter.required}
    example = {} if parameter.example is None else {"example": parameter.example}
    return {**described, "description": parameter.description, "schema": parameter.schema, **example}


def _answer(route: Route) -> Json:
    text = {"schema": {"type": "string"}}
    if isinstance(route.answer, str):
        return {"description": route.summary, "content": {route.answer: text}}
    content = {MEDIA_TYPES["json"]: {"schema": _ref(route.answer)}}
    content |= {
        MEDIA_TYPES[name]: {"schema": _FILE} if name == "xlsx" else text
        for name in route.formats
        if name != "json"
    }
    return {"description": route.answer.__doc__, **_headers(*route.answer_headers), "content": content}


def _error(status: int) -> Json:
    headers = _headers(_RETRY_AFTER) if status == 503 else {}
    return {
        "description": _ERRORS[status],
        **headers,
        "content": {problems.MEDIA_TYPE: {"schema": _ref(Problem)}},
    }


def _headers(*headers: Parameter) -> Json:
    described = {h.name: {"description": h.description, "schema": h.schema} for h in headers}
    return {"headers": described} if described else {}


def _ref(schema: type[BaseModel]) -> Json:
    return {"$ref": _REF.format(model=schema.__name__)}


def _restated(schema: Json, version: SpecVersion) -> Json:
    """A JSON Schema in the dialect of this version."""
    schema = dict(schema)
    if "properties" in schema:
        schema["properties"] = {name: _restated(one, version) for name, one in schema["properties"].items()}
    if "items" in schema:
        schema["items"] = _restated(schema["items"], version)
    if schema.get("type") == "number":
        schema["format"] = "double"
    if "const" in schema:
        schema["enum"] = [schema.pop("const")]
    if version == "3.1":
        return schema
    for exclusive, bound in (("exclusiveMinimum", "minimum"), ("exclusiveMaximum", "maximum")):
        if exclusive in schema:
            schema[bound], schema[exclusive] = schema[exclusive], True
    # 3.0 allows nothing beside a $ref. The schema that it names has a description of its own.
    return {"$ref": schema["$ref"]} if "$ref" in schema else schema
