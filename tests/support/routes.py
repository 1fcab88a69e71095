"""The routes that take a JSON body, read from the spec so that a new one is tested without being listed."""

import json
from copy import deepcopy
from dataclasses import dataclass

import httpx

from freshlot.api.spec import spec_text
from tests.support.calls import ended

SPEC = json.loads(spec_text("3.1"))


def resolved(schema):
    return SPEC["components"]["schemas"][schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema


@dataclass(frozen=True)
class Route:
    name: str
    path: str
    query: dict
    """The options that it requires."""
    schema: dict
    example: dict
    csv_example: str | None
    formats: list

    def __str__(self):
        return self.name

    @property
    def brief_example(self):
        """The example, cut down where it is slow to answer."""
        if "base" in self.example:
            parameter = next(name for name in self.example["base"] if name.endswith("_cost"))
            return {
                **self.example,
                "design": "grid",
                "vary": [{"parameter": parameter, "changes_percent": [-5]}],
            }
        if "types" in self.schema["properties"]:
            return {**self.example, "types": self.schema["properties"]["types"]["items"]["enum"][:1]}
        return self.example

    def answer(self, client, **request):
        response = self.send(client, **request)
        assert response.status_code == 200, response.text
        return response.json()

    def send(self, client, params=(), **request):
        """The route's answer. For a job, that is its result."""
        params = httpx.QueryParams(self.query).merge(httpx.QueryParams(params))
        if not self.query:
            return client.post(self.path, params=params, **request)
        response = client.post(self.path, params=params.remove("format"), **request)
        if response.status_code != 202:
            return response
        ended(client, response.headers["location"])
        return client.get(f"{response.headers['location']}/result", params={"format": params.get("format")})


def _route(path, operation):
    options = {parameter["name"]: parameter for parameter in operation.get("parameters", ())}
    query = {name: option["example"] for name, option in options.items() if option["required"]}
    content = operation["requestBody"]["content"]
    described = operation
    if query:  # A job takes the body of the route that its options name.
        described = SPEC["paths"]["/v1/models/{model}/{operation}".format(**query)]["post"]
    formats = [one["schema"]["enum"] for one in described.get("parameters", ()) if one["name"] == "format"]
    return Route(
        operation["operationId"],
        path,
        query,
        resolved(described["requestBody"]["content"]["application/json"]["schema"]),
        content["application/json"]["example"],
        content.get("text/csv", {}).get("example"),
        formats[0] if formats else [],
    )


ROUTES = [
    _route(path, methods["post"])
    for path, methods in SPEC["paths"].items()
    if "post" in methods and "application/json" in methods["post"]["requestBody"]["content"]
]


def number_fields(schema, path=()):
    """The path of every number that a schema takes. Entry 0 stands for each entry of a list."""
    schema = resolved(schema)
    if schema["type"] in ("number", "integer"):
        yield path
    elif schema["type"] == "array":
        yield from number_fields(schema["items"], (*path, 0))
    for name, inner in schema.get("properties", {}).items():
        yield from number_fields(inner, (*path, name))


def members(data, path=()):
    """Every path below the top of `data`, with its value."""
    if isinstance(data, dict | list):
        for key, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield (*path, key), value
            yield from members(value, (*path, key))


def numbers(data):
    return {path: value for path, value in members(data) if type(value) in (int, float)}


def changed(data, changes):
    """A copy with a value at each path, and with whatever has to hold it."""
    data = deepcopy(data)
    for path, value in changes.items():
        holder = data
        for key, following in zip(path, [*path[1:], None], strict=True):
            if isinstance(holder, list) and not holder:
                holder.append(None)
            if following is None:
                holder[key] = value
            elif not (holder.get(key) if isinstance(holder, dict) else holder[key]):
                holder[key] = [] if isinstance(following, int) else {}
            holder = holder[key]
    return data
