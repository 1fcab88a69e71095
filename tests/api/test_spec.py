import json
from pathlib import Path

import pytest
from click.testing import CliRunner
from openapi_schema_validator import OAS30Validator, OAS31Validator
from openapi_spec_validator import OpenAPIV30SpecValidator, OpenAPIV31SpecValidator

from freshlot.cli import main
from freshlot.models.registry import MODELS
from tests.support.calls import result

PATHS = {"3.1": "/openapi.json", "3.0": "/openapi-3.0.json"}


@pytest.fixture(scope="module", params=PATHS)
def spec(request, client):
    return client.get(PATHS[request.param]).json()


def objects_in(value):
    if isinstance(value, dict):
        yield value
        value = list(value.values())
    if isinstance(value, list):
        for inner in value:
            yield from objects_in(inner)


def operations(spec):
    return [(path, method, one) for path, item in spec["paths"].items() for method, one in item.items()]


def check(spec, value, schema):
    validator = OAS30Validator if spec["openapi"] == "3.0.3" else OAS31Validator
    validator({**schema, "components": spec["components"]}).validate(value)


def test_the_spec_is_valid(spec):
    {"3.0.3": OpenAPIV30SpecValidator, "3.1.0": OpenAPIV31SpecValidator}[spec["openapi"]](spec).validate()


def test_it_holds_nothing_that_erp_importers_reject(spec):
    for node in objects_in(spec):
        assert not {"oneOf", "anyOf", "allOf", "const"} & set(node)
        assert len({key.lower() for key in node}) == len(node)
        assert node.get("type") != "null"
        if "$ref" in node and spec["openapi"] == "3.0.3":
            assert len(node) == 1


def test_every_field_is_described(spec):
    for name, schema in spec["components"]["schemas"].items():
        for field, described in schema["properties"].items():
            assert described.get("description") or set(described) == {"$ref"}, (name, field)


def test_each_model_has_typed_routes_with_short_ids(spec):
    ids = [operation["operationId"] for _, _, operation in operations(spec)]
    assert len(set(ids)) == len(ids)
    assert max(map(len, ids)) <= 40
    bodies = {
        spec["paths"][f"/v1/models/{name}/{route}"]["post"]["requestBody"]["content"]["application/json"][
            "schema"
        ]["$ref"]
        for name in MODELS
        for route in ("solve", "sensitivity", "batch")
    }
    assert len(bodies) == 3 * len(MODELS)


def test_errors_and_the_key_are_described(spec):
    for path, _, operation in operations(spec):
        if path.startswith("/v1/"):
            assert {"ApiKey": []} in operation["security"]
            assert {"401", "503"} <= set(operation["responses"])
    for response in spec["components"]["responses"].values():
        assert list(response["content"]) == ["application/problem+json"]


def test_every_example_runs_and_its_answer_fits_the_spec(client, spec):
    ran = 0
    for path, method, operation in operations(spec):
        query = {one["name"]: one["example"] for one in operation.get("parameters", []) if "example" in one}
        for media_type, body in operation.get("requestBody", {}).get("content", {}).items():
            if media_type == "multipart/form-data":  # Files have no example.
                assert "`items`" in body["schema"]["description"]
                continue
            check(spec, body["example"], body["schema"])
            content = body["example"] if isinstance(body["example"], str) else json.dumps(body["example"])
            response = client.request(
                method, path, params=query, content=content, headers={"Content-Type": media_type}
            )
            assert response.is_success, (path, response.text)
            described = operation["responses"][str(response.status_code)]
            check(spec, response.json(), described["content"]["application/json"]["schema"])
            if response.status_code == 202:
                response = result(client, response.headers["location"])
                check(spec, response.json(), {"$ref": "#/components/schemas/JobResult"})
            assert response.json().get("summary", {}).get("failed", 0) == 0, path
            ran += 1
    assert ran >= 4 * len(MODELS)


@pytest.mark.parametrize("version", PATHS)
def test_the_command_writes_what_the_service_serves(client, version, tmp_path):
    file = tmp_path / "spec.json"
    assert CliRunner().invoke(main, ["openapi", str(file), "--spec-version", version]).exit_code == 0
    assert file.read_bytes() == client.get(PATHS[version]).content


def test_the_committed_spec_is_current(client):
    committed = Path(__file__).parents[2] / "openapi.json"
    assert json.loads(committed.read_bytes()) == client.get("/openapi.json").json(), "Run: make openapi"
