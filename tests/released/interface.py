"""The public names that the OpenAPI spec does not hold, read from the Freshlot that Python imports.

interface.json is what `python -m tests.released.interface` printed for the release. Write it anew only when
releasing, together with openapi.json.gz.
"""

import inspect
import json
import pkgutil
from importlib import import_module

import click
from prometheus_client.parser import text_string_to_metric_families
from pydantic import BaseModel

import freshlot_schemas
from freshlot.cli import main
from freshlot.errors import FreshlotError
from freshlot.models.registry import MODELS
from freshlot.settings import Settings
from tests.support.server import serve

ITEM = {"demand": {"rate": 10}, "ordering_cost": 20, "holding_cost": 0.25}
CSV_REQUESTS = {
    "batch": ("batch", {"items": [ITEM]}),
    "sensitivity": ("sensitivity", {"base": ITEM}),
    "sensitivity of a batch": ("batch", {"items": [ITEM], "sensitivity": {}}),
}


def parameters(function):
    """In order, each as `name` or `name=default`, and marked if it can only be given by name."""
    signature = inspect.signature(function)
    bare = [one.replace(annotation=one.empty) for one in signature.parameters.values()]
    return [f"keyword {one}" if one.kind == one.KEYWORD_ONLY else str(one) for one in bare]


def members(cls):
    """The parameters of each public method that Freshlot gives the class, and None for a property."""
    found = {}
    for owner in reversed(cls.__mro__):
        if owner.__module__.startswith("freshlot"):
            for name, member in vars(owner).items():
                if isinstance(member, property) or inspect.ismethoddescriptor(member):
                    found[name] = None
                if inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
                    found[name] = parameters(getattr(cls, name))
    return {name: value for name, value in found.items() if not name.startswith("_")}


def fields(cls):
    """Whether each is required."""
    declared = cls.model_fields if issubclass(cls, BaseModel) else {}
    return {name: field.is_required() for name, field in declared.items()}


def schema_classes():
    for found in pkgutil.walk_packages(freshlot_schemas.__path__, "freshlot_schemas."):
        for name, cls in inspect.getmembers(import_module(found.name), inspect.isclass):
            if cls.__module__ == found.name and name.isidentifier() and not name.startswith("_"):
                yield f"{found.name}.{name}", cls


def flags(command_name):
    """For each flag, argument and variable of a command: what it takes, and whether it must be given."""
    context = click.Context(main)
    command = main.get_command(context, command_name) if command_name else main
    return {
        name: {
            "required": parameter.required,
            "takes_value": not getattr(parameter, "is_flag", False),
            "repeats": parameter.multiple,
            "choices": list(getattr(parameter.type, "choices", [])),
        }
        for parameter in command.params
        for name in filter(None, [*parameter.opts, *parameter.secondary_opts, parameter.envvar])
    }


def settings():
    return [f"{Settings.model_config['env_prefix']}{name.upper()}" for name in Settings.model_fields]


def metrics(client):
    """The type and the labels of each metric."""
    # Some appear only once a request has ended, and once the job store is open.
    client.get("/v1/jobs")
    return {
        family.name: [family.type, *sorted({label for sample in family.samples for label in sample.labels})]
        for family in text_string_to_metric_families(client.get("/metrics").text)
        if family.name.startswith("freshlot_")
    }


def csv_columns(client, kind):
    operation, body = CSV_REQUESTS[kind]
    answer = client.post(f"/v1/models/general/{operation}?format=csv", json=body).raise_for_status()
    return answer.content.decode("utf-8-sig").splitlines()[0].split(",")


def describe(client):
    classes = dict(schema_classes())
    paths = {cls: path for path, cls in classes.items()}
    return {
        "classes": {path: {"fields": fields(cls), "members": members(cls)} for path, cls in classes.items()},
        "error": {"parameters": parameters(FreshlotError), "members": members(FreshlotError)},
        "models": {
            name: {
                "schema": paths[model.schema],
                "example": model.example,
                "solve": parameters(model.solve),
                "solve_many": parameters(model.solve_many),
            }
            for name, model in MODELS.items()
        },
        "commands": {name: flags(name) for name in ["", *main.list_commands(click.Context(main))]},
        "settings": settings(),
        "metrics": metrics(client),
        "csv_columns": {kind: csv_columns(client, kind) for kind in CSV_REQUESTS},
    }


if __name__ == "__main__":
    with serve() as server:
        print(json.dumps(describe(server.client), indent=1))
