import math
from itertools import product

import numpy as np
import pytest

from freshlot.models.registry import MODELS
from freshlot.runs import splitting
from freshlot_schemas.sensitivity import SensitivityAnswer
from tests.runs.running import EOQ, alone, assert_same, refusal, run, split

RANDOM = {
    "design": "random",
    "samples": 40,
    "seed": 3,
    "vary": [{"parameter": "holding_cost", "low": 1, "high": 9}, {"parameter": "ordering_cost"}],
}
GRID = {
    "design": "grid",
    "vary": [
        {"parameter": "holding_cost", "values": [1, 16]},
        {"parameter": "demand.rate", "changes_percent": [-75, 0, 300]},
    ],
}


def study(base=EOQ, model="general", output="json", **options):
    return run({"base": base, **options}, "sensitivity", output, model=model)


def changes(answer, key="value"):
    return [tuple(change[key] for change in scenario["changes"]) for scenario in answer["scenarios"]]


def elasticities(answer):
    return {
        entry["parameter"]: (entry["objective"], entry["order_quantity"]) for entry in answer["elasticities"]
    }


@pytest.mark.parametrize("model", MODELS)
def test_each_model_needs_only_a_base(model):
    answer = study(MODELS[model].example, model)
    SensitivityAnswer.model_validate(answer)
    assert_same(answer["base"], alone(MODELS[model].example, model))
    effects = [abs(entry["objective"]) for entry in answer["elasticities"]]
    assert effects == sorted(effects, reverse=True)
    assert len(answer["scenarios"]) == 6 * len(effects) > 0


def test_by_default_every_given_non_zero_number_moves():
    answer = study({**EOQ, "unit_cost": 0})
    assert changes(answer, "parameter")[::6] == [("demand.rate",), ("ordering_cost",), ("holding_cost",)]
    assert changes(answer)[:6] == [(85,), (90,), (95,), (105,), (110,), (115,)]
    for scenario in answer["scenarios"]:
        expected = 100 * (math.sqrt(1 + scenario["changes"][0]["percent"] / 100) - 1)
        assert scenario["objective_change_percent"] == pytest.approx(expected)


def test_elasticities_are_those_of_the_square_root_formula():
    expected = {"demand.rate": [0.5, 0.5], "ordering_cost": [0.5, 0.5], "holding_cost": [0.5, -0.5]}
    assert_same({name: list(pair) for name, pair in elasticities(study()).items()}, expected, 1e-5)


def test_an_elasticity_is_one_sided_at_a_bound():
    base = {**EOQ, "min_order_quantity": 100, "max_order_quantity": 100}
    found = elasticities(study(base, vary=[{"parameter": "min_order_quantity"}]))
    # Below the maximum, the minimum is the order: cost = 5000/Q + 2Q, whose elasticity at 100 is 0.6.
    assert found["min_order_quantity"] == pytest.approx((0.6, 1), abs=1e-3)


def test_a_jump_to_the_next_pack_is_no_elasticity():
    base = {**EOQ, "min_order_quantity": 96, "order_multiple": 12}
    assert elasticities(study(base, vary=[{"parameter": "min_order_quantity"}])) == {
        "min_order_quantity": pytest.approx((0, 0), abs=1e-6)
    }


def test_a_grid_takes_every_combination():
    answer = study(**GRID)
    assert changes(answer) == list(product([1, 16], [25, 100, 400]))
    assert changes(answer, "percent") == list(product([-75, 300], [-75, 0, 300]))
    costs = [scenario["solution"]["objective"]["value"] for scenario in answer["scenarios"]]
    assert costs == pytest.approx([math.sqrt(100 * h * d) for h, d in changes(answer)])


def test_random_draws_follow_the_seed_and_give_percentiles():
    answer = study(**RANDOM)
    holding, ordering = np.array(changes(answer)).T
    shares = np.random.default_rng(3).random((40, 2))
    assert holding == pytest.approx(1 + 8 * shares[:, 0])
    assert ordering == pytest.approx(42.5 + 15 * shares[:, 1])
    for name, values in (
        ("objective", 200 * ordering * holding),
        ("order_quantity", 200 * ordering / holding),
    ):
        assert list(answer["percentiles"][name].values()) == pytest.approx(
            np.percentile(values**0.5, [5, 50, 95])
        )


def test_list_entries_move_and_a_bad_scenario_fails_alone():
    base = {**EOQ, "unit_cost": 2, "price_breaks": [{"quantity": 60, "unit_cost": 1}]}
    vary = [
        {"PARAMETER": "priceBreaks[0].unitCost", "values": ["0.5", 3]},
        {"parameter": "unit_cost", "changes_percent": [1e308, -200]},
    ]
    cheaper, dearer, _, negative = study(base, vary=vary)["scenarios"]
    assert cheaper["changes"] == [{"parameter": "price_breaks.0.unit_cost", "value": 0.5, "percent": -50}]
    assert_same(cheaper["solution"], alone({**base, "price_breaks": [{"quantity": 60, "unit_cost": 0.5}]}))
    assert [s["error"]["errors"][0]["field"] for s in (dearer, negative)] == ["price_breaks", "unit_cost"]


def test_a_cost_and_a_profit_are_not_compared():
    answer = study(vary=[{"parameter": "price", "values": [9]}])
    assert answer["scenarios"][0].keys() == {"changes", "solution"}
    assert answer["elasticities"] == []


@pytest.mark.parametrize(
    ("options", "code", "field", "words"),
    [
        (
            {"vary": [{"parameter": "holdng_cost"}]},
            "invalid_request",
            "vary.0.parameter",
            "mean holding_cost?",
        ),
        ({"vary": [{"parameter": "demand.type"}]}, "invalid_request", "vary.0.parameter", "no numeric"),
        ({"vary": [{"parameter": "shelf_life"}]}, "invalid_request", "vary.0.parameter", "not given"),
        (
            {"vary": [{"parameter": "demand.rates.0", "values": [1]}]},
            "invalid_request",
            "vary.0.parameter",
            "has no",
        ),
        ({"vary": RANDOM["vary"]}, "invalid_request", "vary.0.low", "does not apply"),
        ({**GRID, "design": "random"}, "invalid_request", "vary.0.values", "does not apply"),
        ({**GRID, "vary": GRID["vary"] * 2}, "invalid_request", "vary.2.parameter", "twice"),
        (
            {**RANDOM, "vary": [{"parameter": "price", "low": 2, "high": 1}]},
            "invalid_request",
            "vary.0.low",
            "Swap",
        ),
        ({**RANDOM, "samples": 10**30}, "too_large", "samples", "100,000"),
        (
            {"design": "grid", "base": {"demand": {"type": "table", "period": 1, "rates": [1] * 1000}}},
            "too_large",
            "vary",
            "100,000",
        ),
        ({"base": {**EOQ, "price": -1}}, "invalid_request", "base.price", "out of range"),
        (
            {"base": {**EOQ, "min_order_quantity": 9, "max_order_quantity": 8}},
            "infeasible",
            "base.min_order_quantity",
            "max_order_quantity",
        ),
    ],
)
def test_a_design_that_cannot_run_is_refused(options, code, field, words):
    error = refusal({"base": EOQ, **options}, "sensitivity")
    assert error.code == code
    assert words in dict(error.errors)[field]


def test_a_million_samples_are_split_without_being_made():
    work = split({"base": EOQ, **RANDOM, "samples": 10**6}, "sensitivity", max_solves=10**6)
    assert work.total == 10**6 + 5 == sum(chunk.solves for chunk in work.chunks)
    last = work.chunks[-1]
    assert last().solved == last.solves < 5000


@pytest.mark.parametrize("options", [{}, GRID, RANDOM], ids=["one at a time", "grid", "random"])
def test_answers_do_not_depend_on_chunks_or_on_being_in_a_batch(options, monkeypatch):
    unbounded = {**EOQ, "holding_cost": 0, "id": "c"}
    batch = {"items": [{**EOQ, "id": "a"}, {"id": "b"}, unbounded, EOQ], "sensitivity": options}
    answers = []
    for size in (3, 25, 1000):
        monkeypatch.setattr(splitting, "chunk_size", lambda *_, size=size: size)
        answers.append((study(**options), run(batch)))
    for single, many in answers:
        assert_same([single, many], list(answers[0]), 1e-7)
        assert_same(many["results"][0], {"id": "a", "solution": single["base"], "sensitivity": single}, 1e-7)
        assert [sorted(result) for result in many["results"][1:3]] == 2 * [["error", "id"]]
        assert many["summary"] == {"solved": 2, "failed": 2}


def test_a_parameter_that_one_item_lacks_fails_only_its_scenarios():
    items = [EOQ, {**EOQ, "shelf_life": 0.25}]
    vary = [{"parameter": "shelf_life", "changes_percent": [20]}]
    lacking, having = (
        r["sensitivity"]["scenarios"][0]
        for r in run({"items": items, "sensitivity": {"vary": vary}})["results"]
    )
    assert "not given" in lacking["error"]["detail"]
    assert having["solution"]["policy"]["order_quantity"] == pytest.approx(30)


def test_csv_has_the_base_and_a_row_for_each_scenario():
    base, first, *_ = rows = study(output="csv")
    assert [row["scenario"] for row in rows] == ["base", *map(str, range(1, 19))]
    assert float(base["objective.value"]) == pytest.approx(200)
    assert (first["parameter"], float(first["value"]), float(first["percent"])) == ("demand.rate", 85, -15)
    grid = study(output="csv", **GRID)[1:]
    assert [(float(row["holding_cost"]), float(row["demand.rate"])) for row in grid] == changes(study(**GRID))
