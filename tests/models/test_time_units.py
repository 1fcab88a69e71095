"""A request means the same in whatever units of time it is stated."""

import re

import pytest

from freshlot.models.time_conversion import in_answer_unit, in_stated_unit
from freshlot_schemas.demand import Demand
from freshlot_schemas.general import General
from freshlot_schemas.lifetime import Lifetime
from freshlot_schemas.time_units import TIME_FIELDS
from tests.properties.dice import Dice
from tests.properties.general_requests import general_request
from tests.properties.product import is_error, outcome, outcomes
from tests.properties.time_units import restated
from tests.runs.running import alone, assert_same, run

DAYS = {"hour": 1 / 24, "day": 1, "week": 7, "month": 365 / 12, "year": 365}
GROUPS = {
    "demand": ["demand"],
    "holding": ["holding_cost", "holding_rate"],
    "money": ["discount_rate", "inflation_rate"],
    "shortage": ["shortage_cost", "backlog_decay"],
    "production": ["production_rate"],
    "lifetime": ["lifetime"],
    "shelf_life": ["shelf_life"],
    "lead_time": ["lead_time"],
    "cycle": ["cycle_length", "cycle_multiple", "horizon"],
}
ITEM = {"demand": {"rate": 40}, "ordering_cost": 50, "unit_cost": 2, "holding_rate": 0.002}


def stated_in(daily, time_unit, time_units):
    request = daily | {"time_unit": time_unit, "time_units": time_units}
    for group, names in GROUPS.items():
        fields = {name: daily[name] for name in names if name in daily}
        request |= restated(fields, 1 / DAYS[time_units.get(group, time_unit)])
    return request


def given_fields(request):
    nested = {f"{part}.{name}" for part in ("demand", "lifetime") for name in request[part]}
    return nested | {name for name, value in request.items() if value}


def test_every_field_described_in_time_units_is_converted():
    described = {
        prefix + name
        for prefix, schema in (("", General), ("demand.", Demand), ("lifetime.", Lifetime))
        for name, field in schema.model_fields.items()
        if "time unit" in field.description
    }
    assert described == set(TIME_FIELDS)


def test_restating_any_field_leaves_the_policy_unchanged():
    dice, units = Dice(10), list(DAYS)
    daily = [general_request(dice, interest=0.6) for _ in range(130)]
    daily += [general_request(dice, production=1, free_price=0) for _ in range(10)]
    mixed = [
        stated_in(
            one, dice.choice(units), {group: dice.choice(units) for group in GROUPS if dice.chance(0.8)}
        )
        for one in daily
    ]
    restated_fields = set()
    for request, expected, found in zip(
        mixed, outcomes("general", daily), outcomes("general", mixed), strict=True
    ):
        if is_error(expected):
            assert found["code"] == expected["code"], request
            continue
        assert found["time_unit"] == request["time_unit"], request
        days = DAYS[found["time_unit"]]
        assert_same(restated(found["policy"], days), expected["policy"], 1e-5)
        value = found["objective"]["value"] / (days if found["objective"]["name"].endswith("_rate") else 1)
        assert value == pytest.approx(expected["objective"]["value"], rel=1e-7), request
        exceptions = {group for group, unit in request["time_units"].items() if unit != request["time_unit"]}
        restated_fields |= {
            name for name in given_fields(request) & set(TIME_FIELDS) if TIME_FIELDS[name].group in exceptions
        }
    assert restated_fields == set(TIME_FIELDS)


@pytest.mark.parametrize(
    ("stated", "unit"),
    [
        ({}, None),
        ({"time_units": {}}, None),
        ({"time_unit": "month", "time_units": {"demand": "week"}}, "month"),
        ({"time_units": {"demand": "week"}}, "week"),
        ({"time_units": {"demand": "week", "shelf_life": "week"}}, "week"),
        ({"time_units": {"demand": "week", "holding": "year"}}, "day"),
        ({"time_units": {"shelf_life": "week", "holding": "week"}}, "day"),
    ],
)
def test_the_answers_unit(stated, unit):
    assert alone(ITEM | stated).get("time_unit") == unit


@pytest.mark.parametrize("time_unit", DAYS)
@pytest.mark.parametrize(
    ("fields", "time_units", "days"),
    [
        ({"horizon": 12, "cycle_length": 1}, {"cycle": "month"}, 365 / 12),
        (
            {"horizon": 1, "cycle_multiple": 1 / 12, "shelf_life": 1},
            {"cycle": "year", "shelf_life": "month"},
            365 / 12,
        ),
        ({"shelf_life": 1, "cycle_multiple": 7}, {"cycle": "day", "shelf_life": "week"}, 7),
        ({"shelf_life": 3, "cycle_multiple": 7}, {"cycle": "day", "shelf_life": "week"}, 21),
        ({"shelf_life": 0.3, "cycle_length": 2.1}, {"cycle": "day", "shelf_life": "week"}, 2.1),
        (
            {"shelf_life": 72, "cycle_multiple": 1, "order_multiple": 40},
            {"cycle": "day", "shelf_life": "hour"},
            3,
        ),
    ],
)
def test_exact_relations_survive(time_unit, fields, time_units, days):
    units = {"time_unit": time_unit, "time_units": {"demand": "day", "holding": "day", **time_units}}
    answer = alone(ITEM | fields | units)
    assert answer["policy"]["cycle_length"] * DAYS[time_unit] == pytest.approx(days, rel=1e-9)
    assert answer["policy"]["order_quantity"] == pytest.approx(40 * days, rel=1e-9)
    assert answer["warnings"] == []


def test_a_cycle_as_long_as_the_life_stays_feasible_in_any_units():
    dice, units = Dice(11), list(DAYS)
    daily = [
        ITEM | {cycle: days} | life
        for days in (0.7, 2.1, 3, 10, 14, 30)
        for cycle in ("cycle_length", "cycle_multiple")
        for life in ({"shelf_life": days}, {"lifetime": {"type": "table", "ages": [days], "survival": [0.9]}})
    ] * 3
    mixed = [
        stated_in(one, dice.choice(units), {group: dice.choice(units) for group in GROUPS}) for one in daily
    ]
    for expected, found in zip(outcomes("general", daily), outcomes("general", mixed), strict=True):
        assert_same(restated(found["policy"], DAYS[found["time_unit"]]), expected["policy"])


@pytest.mark.parametrize(
    ("fields", "group", "unit"),
    [({"shelf_life": 1e308}, "shelf_life", "year"), ({"holding_cost": 5e-324}, "holding", "year")],
)
def test_a_number_that_cannot_be_converted_is_named(fields, group, unit):
    error = outcome("general", ITEM | fields | {"time_units": {group: unit}})
    assert (error["code"], error["errors"][0]["field"]) == ("out_of_range", *fields)


def test_a_value_goes_back_to_its_stated_unit():
    demand = {"type": "ramp", "ramp_form": "linear", "rate": 7, "growth": 49, "ramp_end": 1}
    request = General.model_validate({"demand": demand, "time_units": {"demand": "week", "holding": "year"}})
    assert in_answer_unit(request).demand.growth == 1
    fields = ("demand.growth", "holding_rate", "shelf_life", "max_stock")
    assert [in_stated_unit(request, field, 1) for field in fields] == [49, 365, 1, 1]


def test_a_batch_merges_units_field_by_field():
    defaults = {"ordering_cost": 50, "unit_cost": 2, "holding_rate": 0.73, "time_units": {"holding": "year"}}
    items = [
        {"demand": {"rate": 280}, "time_units": {"demand": "week"}},
        {"demand": {"rate": 280}, "time_units": {"demand": "Weeks", "holding": None}},
        {"demand": {"rate": 40}, "time_units": False},
        {"demand": {"rate": 40}, "holding_rate": 0.002, "time_units": {"holding": "day"}},
        # The default rate stays a yearly one, though the item states its own holding cost by the day.
        {"demand": {"rate": 40}, "holding_cost": 0, "time_units": {"holding": "day"}},
        {"demand": {"rate": 40}, "shelf_life": 1},
    ]
    results = run({"defaults": defaults, "items": items}, set="time_units.shelf_life:wk")["results"]
    orders = [result["solution"]["policy"]["order_quantity"] for result in results]
    assert orders == pytest.approx([1000] * 5 + [280])


def test_defaults_keep_their_unit_for_an_item_with_another():
    item = {"demand": {"rate": 280}, "time_unit": "week"}
    (result,) = run({"defaults": ITEM | {"time_unit": "day", "shelf_life": 14}, "items": [item]})["results"]
    assert result["solution"]["policy"]["cycle_length"] == pytest.approx(2)


def test_sensitivity_varies_a_field_in_its_stated_unit(client):
    item = ITEM | {"shelf_life": 1, "time_units": {"shelf_life": "week"}}
    body = {"base": item, "vary": [{"parameter": "shelf_life", "values": [2]}]}
    (scenario,) = client.post("/v1/models/general/sensitivity", json=body).json()["scenarios"]
    assert scenario["changes"] == [{"parameter": "shelf_life", "value": 2, "percent": 100}]
    assert scenario["solution"]["policy"]["cycle_length"] == pytest.approx(14)


@pytest.mark.parametrize(
    ("daily", "field", "days"),
    [
        ({"cycle_length": 21, "shelf_life": 14}, "shelf_life", 21),
        ({"cycle_length": 21, "shelf_life": 14}, "cycle_length", 14),
        ({"cycle_length": 21, "horizon": 28}, "horizon", 21),
        ({"cycle_length": 7, "min_order_quantity": 560}, "cycle_length", 14),
        ({"cycle_length": 21, "demand": {"type": "table", "period": 7, "rates": [4, 5]}}, "cycle_length", 14),
        (
            {"cycle_length": 21, "lifetime": {"type": "table", "ages": [14], "survival": [0.5]}},
            "cycle_length",
            14,
        ),
        ({"production_rate": 30}, "production_rate", 40),
    ],
)
def test_a_remedy_is_in_the_unit_in_which_its_field_is_stated(daily, field, days):
    units = {"cycle": "week", "shelf_life": "hour", "production": "week", "lifetime": "month"}
    error = outcome("general", stated_in(ITEM | daily, "day", units))
    offered = re.search(rf"{field} (?:to|below|above) ([\d.]*\d)", error["detail"])[1]
    expected = stated_in({field: days}, "day", units)[field]
    assert float(offered) == pytest.approx(expected, rel=1e-5)


def test_negative_demand_is_reported_in_its_stated_unit():
    daily = {"demand": {"type": "quadratic", "rate": 10, "trend": -2}, "cycle_length": 6}
    assert "to -14," in outcome("general", stated_in(ITEM | daily, "day", {"demand": "week"}))["detail"]
