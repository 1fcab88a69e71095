import json
from pathlib import Path

import pytest

from freshlot.models.registry import MODELS
from freshlot_schemas.batch import BatchAnswer
from tests.runs.running import EOQ, alone, assert_same, leaves, refusal, run, split

EXAMPLES = Path(__file__).parents[2] / "examples"
FIELDS = json.dumps(EOQ)[1:-1]


@pytest.mark.parametrize("model", MODELS)
def test_each_model_answers_as_it_does_alone(model):
    example = MODELS[model].example
    answer = run({"items": [{"id": "a", **example}, {}, example]}, model=model)
    BatchAnswer.model_validate(answer)
    assert answer["summary"] == {"solved": 2, "failed": 1}
    assert_same(
        answer["results"][::2],
        [{"id": "a", "solution": alone(example, model)}, {"solution": alone(example, model)}],
    )


def test_order_holds_across_chunks():
    items = [{**EOQ, "id": n, "ordering_cost": n * n / 50} for n in range(1, 201)]
    assert len(split({"items": items}).chunks) > 1
    results = run({"items": items})["results"]
    assert [result["id"] for result in results] == [str(n) for n in range(1, 201)]
    assert [result["solution"]["policy"]["order_quantity"] for result in results] == pytest.approx(
        range(1, 201)
    )


@pytest.mark.parametrize(
    ("item", "field"),
    [
        *((f'{{"id": "x", {FIELDS}, "price": {v}}}', "price") for v in ("NaN", "-Infinity", "1e999", "true")),
        (f'{{"id": "x", {FIELDS}, "price": {"9" * 5000}}}', "price"),
        (f'{{"id": "x", {FIELDS}, "price": {"[" * 100}{"]" * 100}}}', "price"),
        (f'{{"id": "x", {FIELDS}, "holding_cost": 4}}', "holding_cost"),
        (f'{{"id": "x", {FIELDS}, "HoldingCost": 4}}', "holding_cost"),
        ('{"id": "x", "demand": {"rate": 1, "rate": 1}}', "demand.rate"),
        ('{"id": "x", "demand": {"type": ["ramp"], "rate": 1}}', "demand.type"),
        (f'{{"id": "\\ud800", {FIELDS}}}', "id"),
        (f'{{"id": "x", "ID": "y", {FIELDS}}}', "id"),
        (f'{{"id": true, {FIELDS}}}', "id"),
        *((other, "") for other in ("null", "7", '"x"', "[]")),
    ],
    ids=lambda value: value[-30:],
)
@pytest.mark.parametrize("defaults", ["null", '{"demand": {"type": "constant"}}'])
def test_a_broken_item_fails_alone(item, field, defaults):
    good = f'{{"id": "NaN: \\ud83e\\udd5b", {FIELDS}}}'
    before, broken, after = run(f'{{"items": [{good}, {item}, {good}], "defaults": {defaults}}}')["results"]
    assert [fault["field"] for fault in broken["error"]["errors"]] == [field]
    assert broken.get("id") == (None if field in ("id", "") else "x")
    assert_same([before, after], 2 * [{"id": "NaN: 🥛", "solution": alone(EOQ)}])


@pytest.mark.parametrize("key", ["id", "ID"])
def test_an_id_comes_back_as_it_was_written(key):
    written = ["7", "0", "-0", "1.50", "1e3", "1e999", "123456789012345678901234567890", '"007"', '" a\\t"']
    for text in written:
        (result,) = run(f'{{"items": [{{"{key}": {text}, {FIELDS}}}]}}')["results"]
        assert result["id"] == (json.loads(text) if text.startswith('"') else text)
        assert "solution" in result


WEIBULL = {"type": "weibull", "scale": 3, "shape": 2}
BREAKS = [{"quantity": 60, "unit_cost": 1}]


@pytest.mark.parametrize(
    ("defaults", "item", "meant"),
    [
        ({"unit_cost": 2}, {}, {"unit_cost": 2}),
        ({"shelf_life": 0.2}, {"shelf_life": None}, {"shelf_life": 0.2}),
        ({"shelf_life": 0.2}, {"SHELF_LIFE": " "}, {"shelf_life": 0.2}),
        ({"shelf_life": 0.2}, {"shelf_life": 0}, {}),
        ({"unit_cost": 2, "price_breaks": BREAKS}, {"price_breaks": 0}, {"unit_cost": 2}),
        (
            {"lifetime": WEIBULL},
            {"lifetime": {"shape": 1, "scale": None}},
            {"lifetime": {**WEIBULL, "shape": 1}},
        ),
        ({"lifetime": WEIBULL}, {"lifetime": {"type": "WEIBULL"}}, {"lifetime": WEIBULL}),
        (
            {"lifetime": {**WEIBULL, "fresh_period": 1}},
            *2 * [{"lifetime": {"type": "exponential", "rate": 1}}],
        ),
        (
            {"lifetime": {"shape": 2, "rate": 5}},
            {"lifetime": {"type": "weibull", "scale": 3}},
            {"lifetime": WEIBULL},
        ),
        ({"lifetime": {"fresh_period": 1}}, {}, {}),
        ({"backlog_decay": 1, "backlog_form": "hyperbolic", "backlog_fraction": 0.5}, {}, {}),
        ({"shortage_cost": 3, "backlog_decay": 1}, {"shortage_cost": 0}, {}),
        ({"backlog_decay": 1}, {"lost_sale_cost": 9}, {"lost_sale_cost": 9}),
        ({"max_price": 9, "demand": {"reference_price": 4}}, {}, {}),
        ({"lead_time": 1, "lost_sale_cost": 9}, {"production_rate": 200}, {"production_rate": 200}),
    ],
)
def test_defaults_fill_what_is_empty_and_applies(defaults, item, meant):
    answer = run({"DEFAULTS": defaults, "Items": [{**EOQ, **item}, EOQ, {**EOQ, **item}]})
    assert_same(answer["results"][::2], 2 * [{"solution": alone({**EOQ, **meant})}])


@pytest.mark.parametrize(
    ("defaults", "item", "field"),
    [
        ({"lost_sale_cost": 3}, {"unit_cost": 5}, "lost_sale_cost"),
        ({"unit_cost": 1}, {"backlog_decay": 1}, "backlog_decay"),
        ({"lifetime": WEIBULL}, {"lifetime": {"rate": 1}}, "lifetime.rate"),
        ({"unit_cost": 1}, {"unit_cost": "one"}, "unit_cost"),
    ],
)
def test_defaults_hide_no_mistake(defaults, item, field):
    (result,) = run({"defaults": defaults, "items": [{**EOQ, **item}]})["results"]
    assert [fault["field"] for fault in result["error"]["errors"]] == [field]


@pytest.mark.parametrize(
    ("body", "options", "code", "field"),
    [
        ("{}", {}, "invalid_request", "items"),
        ('{"items": {}}', {}, "invalid_request", "items"),
        ('{"items": [], "items": []}', {}, "invalid_request", "items"),
        ('{"items": [], "ITEMS": []}', {}, "invalid_request", "items"),
        ('{"items": [], "default": {}}', {}, "invalid_request", "default"),
        ('{"items": [], "defaults": {"price": NaN}}', {}, "invalid_request", "defaults.price"),
        (
            '{"items": [], "sensitivity": {"vary": [{"parameter": "x"}]}}',
            {},
            "invalid_request",
            "sensitivity.vary.0.parameter",
        ),
        ('{"items": []}', {"map": "a:price"}, "invalid_request", "map"),
        ('{"items": []}', {"set": "price:-1"}, "invalid_request", "price"),
        ('{"items": [{}, {}, {}]}', {"max_solves": 2}, "too_large", "items"),
        ('{"items": [{},]}', {}, "malformed_body", None),
        ("[]", {}, "invalid_request", None),
        ("[1", {}, "malformed_body", None),
    ],
)
def test_a_fault_outside_the_items_fails_the_request(body, options, code, field):
    error = refusal(body, **options)
    assert (error.code, [fault.field for fault in error.errors]) == (code, [field] if field else [])


def test_an_empty_batch_has_an_empty_answer():
    nothing = {"results": [], "summary": {"solved": 0, "failed": 0}}
    assert run({"items": []}) == run({"items": [], "sensitivity": {}}) == nothing
    assert run("id,price\n")["results"] == []


def test_a_spreadsheet_gives_the_answer_of_its_json():
    table = "SKU;Sales;Holding cost\n007;100;4,0\n8;100;\n9;many;4\n10;100;0\n"
    options = {"map": ["SKU:id", "Sales:demand.rate"], "set": ["ordering_cost:50", "holding_cost:4"]}
    first, filled, unreadable, unbounded = run(table, **options)["results"]
    assert_same([first, filled], [{"id": i, "solution": alone(EOQ)} for i in ("007", "8")])
    assert unreadable["id"] == "9"
    assert unreadable["error"]["errors"][0]["field"] == "demand.rate"
    assert unreadable["error"]["detail"].startswith("Row 4, column B (Sales)")
    assert unbounded["error"]["code"] == "unbounded"
    assert unbounded["error"]["detail"].startswith("Row 5")


def test_csv_holds_every_number_of_the_json_answer():
    body = {"items": [{**EOQ, "id": "=1", "price": 9, "order_multiple": 12, "lead_time": 1}, {"id": "b"}]}
    solved, failed = run(body, output="csv")
    solution = run(body)["results"][0]["solution"]
    numbers = {
        path[1:].replace("/", "."): v for path, v in leaves(solution).items() if not isinstance(v, str)
    }
    assert {column: float(solved[column]) for column in numbers} == pytest.approx(numbers, rel=1e-9)
    assert (solved["id"], solved["policy.limited_by"], solved["error.code"]) == ("'=1", "order_multiple", "")
    assert {column for column, cell in failed.items() if cell} == {"id", "error.code", "error.detail"}


def test_the_example_files_solve():
    table = run((EXAMPLES / "catalogue.csv").read_bytes())
    assert (table["summary"]["solved"], table["summary"]["failed"]) == (5, 0)
    assert run((EXAMPLES / "catalogue.xlsx").read_bytes())["results"] == table["results"]
    assert run((EXAMPLES / "catalogue.json").read_bytes())["summary"] == {"solved": 3, "failed": 0}


def test_slow_items_go_in_smaller_chunks():
    slow = {**EOQ, "shortage_cost": 1, "lost_sale_cost": 9, "backlog_decay": 1, "order_multiple": 12}
    slowest = {**EOQ, "demand": {"rate": 100, "price_slope": 2}, "production_rate": 400, "unit_cost": 3}
    sizes = [split({"items": [item] * 4000}).chunks[0].solves for item in (EOQ, slow, slowest)]
    assert sizes == [1000, 112, 1]
