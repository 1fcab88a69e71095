"""A program written against the release keeps working. docs/engine.md says what is public."""

import gzip
import json
from functools import reduce
from pathlib import Path
from pkgutil import resolve_name

import pytest

from freshlot.errors import FreshlotError
from freshlot.models.registry import MODELS
from tests.released import interface
from tests.released.spec_changes import losses

RELEASED = json.loads(Path(__file__).with_name("interface.json").read_text())


def released_spec():
    return json.loads(gzip.decompress(Path(__file__).with_name("openapi.json.gz").read_bytes()))


def assert_takes_the_same_calls(function, released):
    parameters = interface.parameters(function)
    assert parameters[: len(released)] == released
    added = parameters[len(released) :]
    assert all("=" in one or one.startswith("*") for one in added), f"one of {added} is required"


def assert_keeps_members(cls, released):
    for name, parameters in released.items():
        assert hasattr(cls, name), f"{cls.__name__}.{name} is gone"
        if parameters is not None:
            assert_takes_the_same_calls(getattr(cls, name), parameters)


def test_nothing_in_the_spec_is_gone_narrowed_or_newly_required(client):
    assert losses(released_spec(), client.get("/openapi.json").json()) == []


@pytest.mark.parametrize(
    ("place", "value", "loss"),
    [
        ("paths /healthz", {}, "GET /healthz is gone"),
        ("paths /v1/models get operationId", "other", "operation id"),
        ("paths /v1/models/general/batch post parameters", [], "parameter format is gone"),
        ("components schemas Policy properties", {}, "reorder_point is gone"),
        ("components schemas Policy required", [], "cycle_length may now be missing"),
        ("components schemas Objective properties name enum", ["cost_rate"], "profit_rate is gone"),
        ("components schemas General required", ["demand", "price"], "price is now required"),
        ("components schemas General properties price maximum", 9, "maximum fell"),
        ("components schemas General properties price type", "integer", "no longer number"),
        ("components schemas General properties unit_cost default", 1, "the default"),
    ],
)
def test_a_break_in_the_spec_is_noticed(place, value, loss):
    *parents, name = place.split()
    changed = released_spec()
    reduce(dict.get, parents, changed)[name] = value
    assert loss in "\n".join(losses(released_spec(), changed))


@pytest.mark.parametrize("command", RELEASED["commands"], ids=lambda name: f"freshlot {name}".strip())
def test_a_command_keeps_its_flags(command):
    released, flags = RELEASED["commands"][command], interface.flags(command)
    assert flags.keys() >= released.keys()
    for name, before in released.items():
        assert flags[name]["takes_value"] == before["takes_value"], name
        assert flags[name]["repeats"] or not before["repeats"], name
        if flags[name]["choices"]:
            assert set(flags[name]["choices"]) >= set(before["choices"]) > set(), name
    for name, flag in flags.items():
        assert not flag["required"] or released.get(name, {}).get("required"), f"{name} is now required"


def test_the_settings_stay():
    assert set(interface.settings()) >= set(RELEASED["settings"])


def test_the_metrics_keep_their_names_types_and_labels(client):
    metrics = interface.metrics(client)
    assert {name: metrics.get(name) for name in RELEASED["metrics"]} == RELEASED["metrics"]


@pytest.mark.parametrize("kind", RELEASED["csv_columns"])
def test_new_csv_columns_come_after_the_released_ones(client, kind):
    released = RELEASED["csv_columns"][kind]
    assert interface.csv_columns(client, kind)[: len(released)] == released


@pytest.mark.parametrize("path", RELEASED["classes"])
def test_a_schema_class_keeps_its_fields_and_methods(path):
    cls, released = resolve_name(path), RELEASED["classes"][path]
    fields = interface.fields(cls)
    assert fields.keys() >= released["fields"].keys()
    assert [name for name, required in fields.items() if required and not released["fields"].get(name)] == []
    assert_keeps_members(cls, released["members"])


def test_the_error_keeps_its_parameters_and_methods():
    assert_takes_the_same_calls(FreshlotError, RELEASED["error"]["parameters"])
    assert_keeps_members(FreshlotError, RELEASED["error"]["members"])


@pytest.mark.parametrize("name", RELEASED["models"])
def test_a_model_is_called_as_before(name):
    model, released = MODELS[name], RELEASED["models"][name]
    assert model.schema is resolve_name(released["schema"])
    assert_takes_the_same_calls(model.solve, released["solve"])
    assert_takes_the_same_calls(model.solve_many, released["solve_many"])
    for example in (released["example"], model.example):
        request = model.schema.model_validate(example)
        solution = model.solve(request=request, curve_points=5)
        assert type(solution) is dict
        assert solution["policy"]["order_quantity"] > 0
        assert len(solution["curve"]["time"]) >= 5
        assert model.solve_many(requests=[request], curve_points=5) == [solution]


def test_solve_raises_the_error_that_solve_many_returns():
    model = MODELS["general"]
    request = model.schema.model_validate(interface.ITEM | {"cycle_length": 7, "shelf_life": 5})
    with pytest.raises(FreshlotError) as raised:
        model.solve(request)
    (error,) = model.solve_many([request])
    assert error.as_item_error() == raised.value.as_item_error()
    assert (error.code, error.detail) == ("infeasible", str(error))
    assert {fault.field for fault in error.errors if fault.message} == {"cycle_length", "shelf_life"}
