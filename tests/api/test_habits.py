"""However a caller spells its JSON, every route gives the same answer, or names the field."""

import json

import pytest

from tests.support.routes import ROUTES, changed, members, numbers, resolved

every_route = pytest.mark.parametrize("route", ROUTES, ids=str)

MEANT_AS_ZERO = {
    "backlog_fraction",
    "demand_weight",
    "count",
    "spoiled",
    "last_good_age",
    "start",
    "lead_time",
}
"""Optional fields for which 0 says something else than leaving them out."""


def respelt(data, key=str, number=lambda value: value, word=str):
    if isinstance(data, dict):
        return {
            key(name): value if name == "id" else respelt(value, key, number, word)
            for name, value in data.items()
        }
    if isinstance(data, list):
        return [respelt(value, key, number, word) for value in data]
    if isinstance(data, str):
        return word(data)
    return number(data) if type(data) in (int, float) else data


def camel_case(name):
    first, *rest = name.split("_")
    return first + "".join(map(str.capitalize, rest))


def abap_number(value):
    return f"  {abs(value)}{'-' if value < 0 else ' '}"


def with_every_field(data, schema, blank):
    """`data` with `blank(name, schema)` in each field that it leaves out."""
    schema = resolved(schema)
    if isinstance(data, list):
        return [with_every_field(entry, schema["items"], blank) for entry in data]
    if not isinstance(data, dict):
        return data
    return {
        name: with_every_field(data[name], field, blank) if name in data else blank(name, resolved(field))
        for name, field in schema["properties"].items()
    }


def zero(name, field):
    return "" if name in MEANT_AS_ZERO or field["type"] == "string" else 0


def abap_initial(name, field):
    """What ABAP holds in a field that nobody has set."""
    return {"array": [], "object": None, "boolean": ""}.get(field["type"], zero(name, field))


def written_out(body):
    """The body with no `defaults`, since a 0 in an item would override them."""
    if "defaults" not in body:
        return body
    return {"items": [body["defaults"] | item for item in body["items"]]}


@every_route
def test_every_spelling_gets_the_plain_answer(client, route):
    body, schema = route.brief_example, route.schema
    spellings = {
        "numbers as text": respelt(body, number=str),
        "padded numbers and a trailing minus": respelt(body, number=abap_number),
        "upper case": respelt(body, key=str.upper, word=str.upper),
        "camel case": respelt(body, key=camel_case, word=camel_case),
        "null": with_every_field(body, schema, lambda *_: None),
        "empty text": with_every_field(body, schema, lambda *_: ""),
        "Odoo": with_every_field(body, schema, lambda name, _: None if name == "spoiled" else False),
        "zero": with_every_field(
            written_out(body), schema, lambda name, field: 0 if "enum" in field else zero(name, field)
        ),
        "ABAP": respelt(with_every_field(written_out(body), schema, abap_initial), str.upper, abap_number),
    }
    plain = route.answer(client, json=body)
    for habit, spelling in spellings.items():
        assert route.answer(client, json=spelling) == plain, habit


def faults(client, route, text):
    """Each field and message, from the problem or else from the first item."""
    response = route.send(client, content=text)
    assert response.status_code == (200 if "results" in response.json() else 422), response.text
    error = response.json()["results"][0]["error"] if response.is_success else response.json()
    assert error["code"] == "invalid_request"
    return {fault["field"]: fault["message"] for fault in error["errors"]}


def places_to_spoil(route):
    """A body, the path of a number in it and that field's name in an error: at the top and in an item."""
    body = route.brief_example
    path = next(iter(numbers(body)))
    yield body, path, ".".join(map(str, path))
    if "defaults" in body:
        yield written_out(body), ("items", 0, *path[1:]), ".".join(map(str, path[1:]))


@every_route
def test_what_is_no_finite_number_is_refused_by_field(client, route):
    for body, path, field in places_to_spoil(route):
        marked = json.dumps(changed(body, {path: "HERE"}))
        for spelling in ("NaN", "Infinity", "-Infinity", "1e999", "true", '"1,5"'):
            assert list(faults(client, route, marked.replace('"HERE"', spelling))) == [field], spelling


@every_route
def test_a_misspelt_or_repeated_key_is_refused(client, route):
    for body, path, field in places_to_spoil(route):
        marked, name = json.dumps(changed(body, {path: "HERE"})), path[-1]
        misspelt = marked.replace(f'"{name}": "HERE"', f'"{name}e": 1')
        assert f"Did you mean {name}?" in faults(client, route, misspelt)[f"{field}e"]
        for again in (name, name.upper()):
            repeated = marked.replace('"HERE"', f'1, "{again}": 1')
            assert "more than once" in faults(client, route, repeated)[field]


@pytest.mark.parametrize("route", [route for route in ROUTES if "items" in route.example], ids=str)
def test_an_id_comes_back_as_its_text(client, route):
    items = '[{"id": 4711}, {"id": 1.50}, {"ID": 0}, {"id": "007"}, {"id": "Crème"}]'
    text = f'{{"defaults": {json.dumps(route.example["defaults"])}, "items": {items}}}'
    headers = {"Content-Type": "application/json; charset=windows-1252"}
    answer = route.answer(client, content=text.encode("cp1252"), headers=headers)
    assert [result["id"] for result in answer["results"]] == ["4711", "1.50", "0", "007", "Crème"]
    assert answer["summary"] == {"solved": 5, "failed": 0}


@pytest.mark.parametrize("route", [route for route in ROUTES if "general" in route.name], ids=str)
def test_a_backlog_fraction_of_0_counts_only_where_sales_can_be_lost(client, route):
    def backlogged(**fields):
        item = {"demand": {"rate": 10}, "ordering_cost": 20, "holding_cost": 1, "cycle_length": 9, **fields}
        body = {"solve": item, "sensitivity": {"base": item}, "batch": {"items": [item]}}
        answer = route.answer(client, json=body[route.path.rpartition("/")[2]])
        return next(value for path, value in members(answer) if path[-1] == "backlogged")

    assert backlogged(backlog_fraction=0) == 0
    assert backlogged(shortage_cost=1, lost_sale_cost=3) == pytest.approx(45)
    assert backlogged(shortage_cost=1, lost_sale_cost=3, backlog_fraction=0) == 0
