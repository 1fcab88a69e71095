"""Dated plans in batches, spreadsheets, sensitivity, jobs, charts and the command."""

import csv
import json
from pathlib import Path
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from freshlot.cli.solve import solve
from freshlot_schemas.plan_answer import PlanAnswer
from tests.support.calls import assert_problem, result
from tests.support.plans import SHOP, STEADY, YOGHURT, on, plan

BATCH, SENSITIVITY = "/v1/plan/batch", "/v1/plan/sensitivity"
SHEET = Path(__file__).parents[2] / "examples" / "plan-shop.csv"


def rows_of(response):
    assert response.status_code == 200, response.text
    return list(csv.DictReader(response.text.splitlines()))


def without_days(answer):
    return {name: held for name, held in answer.items() if name != "days"}


def test_plan_is_no_model_of_a_cycle(client):
    assert "plan" not in [model["name"] for model in client.get("/v1/models").json()["models"]]
    assert client.post("/v1/models/plan/solve", json=STEADY).status_code == 404


def test_an_item_gets_the_same_answer_alone_in_a_batch_and_in_a_job(client):
    direct = client.post(BATCH, params={"days": "true"}, json=SHOP)
    assert direct.json()["summary"] == {"solved": len(SHOP["items"]) - 1, "failed": 1}
    for item, outcome in zip(SHOP["items"], direct.json()["results"], strict=True):
        if item["id"] == "bad":
            assert outcome["error"]["errors"][0]["field"] == "fill_rate"
        else:
            alone = plan(
                client, SHOP["defaults"] | {name: held for name, held in item.items() if name != "id"}
            )
            assert outcome["solution"] == alone
            assert PlanAnswer.model_validate(alone).model_dump(mode="json", exclude_none=True) == alone

    job = client.post("/v1/jobs?model=plan&operation=batch&days=true", json=SHOP).headers["location"]
    assert result(client, job).content == direct.content
    assert client.get(f"/v1/plan/{job.removeprefix('/v1/')}/result").content == direct.content
    by_order = {"format": "csv", "rows": "orders"}
    assert result(client, job, params=by_order).text == client.post(BATCH, params=by_order, json=SHOP).text


def test_days_come_with_a_single_plan_only_unless_asked(client):
    expected = without_days(plan(client))
    assert client.post(BATCH, json={"items": [STEADY]}).json()["results"] == [{"solution": expected}]
    assert client.post("/v1/plan/solve?days=false", json=STEADY).json() == expected


def test_long_answers_count_for_more_against_the_limit_on_solves(client):
    body = {"defaults": STEADY | {"last_sale_date": on(359)}, "items": [{}] * 1200}
    assert "at most 1,111" in assert_problem(client.post(f"{BATCH}?days=true", json=body), 413, "too_large")


def test_csv_has_todays_order_first_or_a_row_for_each_order(client):
    later = {"lots": [{"quantity": 25, "expiry_date": on(1)}]}
    items = [
        {"id": "now"},
        {"id": "later", **later},
        {"id": "none", "demand": {"rate": 0}},
        {"id": "bad", "price": -1},
    ]
    body = {"defaults": STEADY | {"plan_days": 3}, "items": items}
    rows = rows_of(client.post(BATCH, params={"format": "csv"}, json=body))
    assert [list(row.values())[:9] for row in rows] == [
        ["now", "10", on(0), "2", on(1), "10", "1", "0", ""],
        ["later", "0", "", "", on(2), "10", "1", "5", on(1)],
        ["none", "0", "", "", "", "", "1", "0", ""],
        ["bad", *[""] * 8],
    ]
    assert list(rows[0])[:2] == ["id", "order_today"]
    assert (rows[0]["costs.total"], rows[1]["units.expired"], rows[2]["warnings"]) == ("60", "5", "no_demand")

    rows = rows_of(client.post(BATCH, params={"format": "csv", "rows": "orders"}, json=body))
    assert [
        (row["id"], row["order_date"], row["quantity"], row["warnings"], row["error.code"]) for row in rows
    ] == [
        *(("now", on(day), "10", "", "") for day in range(3)),
        ("later", on(2), "10", "", ""),
        ("none", "", "", "no_demand", ""),
        ("bad", "", "", "", "invalid_request"),
    ]


@pytest.mark.parametrize(
    ("cells", "fields"),
    [
        (
            {"Demand per week": 280, "demand.sd": 32, "Lead time": 2},
            {"demand": {"rate": 280, "sd": 32}, "time_units": {"demand": "week"}, "lead_time": 2},
        ),
        (
            {"Demand per week": 280, "Demand sd per day": 12, "Holding rate (% p.a.)": 36.5},
            {"demand": {"rate": 40, "sd": 12}, "holding_rate": 0.001},
        ),
        (
            {"Shelf life (weeks)": 2, "Min remaining life (days)": 3, "Stock on hand (pcs)": 30},
            {"shelf_life": 14, "min_remaining_life": 3, "on_hand": 30},
        ),
        ({"Lead time (working days)": 6}, {"lead_time": 6, "lead_time_in_working_days": True}),
        (
            {"Delivery days": '"mon,wed,Fri"', "Closed dates": '"2027-03-03,5.3.2027; Mar 8, 2027"'},
            {"delivery_days": ["mon", "wed", "fri"], "closed_dates": [on(2), on(4), on(7)]},
        ),
        (
            {"Fill rate": "90%", "lots.0.quantity": 40, "lots.0.expiry_date": "02.03.2027", "Order days": 0},
            {"fill_rate": 0.9, "lots": [{"quantity": 40, "expiry_date": on(1)}]},
        ),
    ],
    ids=lambda named: next(iter(named)),
)
def test_a_spreadsheets_row_means_what_json_would(client, cells, fields):
    shared = {
        "today": on(0),
        "shelf_life": 10,
        "lead_time": 1,
        "unit_cost": 2,
        "price": 4,
        "ordering_cost": 9,
    }
    options = {"set": [f"{name}:{value}" for name, value in (shared | {"demand.rate": 10}).items()]}
    sheet = f"id,{','.join(cells)}\nA,{','.join(map(str, cells.values()))}\n"
    answer = client.post(BATCH, params=options, content=sheet).json()
    expected = without_days(plan(client, shared | {"demand": {"rate": 10}} | fields))
    assert answer["results"] == [{"id": "A", "solution": expected}]
    assert answer["summary"]["table"]["notes"] == []


def test_a_wrong_cell_is_named_by_row_and_column(client):
    sheet = "id,today,demand.rate\nA,2027-03-01,5\nB,2027-02-30,5\n"
    good, bad = client.post(BATCH, content=sheet).json()["results"]
    assert good["solution"]["order_today"] == 5
    assert bad["error"]["detail"].startswith("Row 3, column B (today)")


def test_defaults_give_way_to_an_items_own_kind_of_demand(client):
    defaults = STEADY | {"demand": {"rate": 9, "cv": 0.5}, "price": 4, "backlog_fraction": 0.5}
    own = [{"sd": 6}, {"probabilities": [0.5, 0, 0.5]}]
    items = [
        *({"demand": demand} for demand in own),
        {"demand": {"rate": 63}, "time_units": {"demand": "week"}},
    ]
    body = {"defaults": defaults | {"time_unit": "day"}, "items": items}
    used = [outcome["solution"]["demand"] for outcome in client.post(BATCH, json=body).json()["results"]]
    assert [(demand["rate"], demand["sd"]) for demand in used] == [(9, 6), (1, 1), (9, 4.5)]


def test_an_unset_list_does_not_undo_the_default_calendar(client):
    calendar = {"order_days": ["mon", "fri"], "delivery_days": ["tue", "sat"], "closed_dates": [on(3)]}
    defaults = STEADY | calendar | {"demand": {"rate": 10, "weekday_factors": [1, 1, 1, 1, 1, 2, 0]}}
    unset = {name: [] for name in calendar} | {"demand": {"weekday_factors": []}}
    (outcome,) = client.post(BATCH, json={"defaults": defaults, "items": [unset]}).json()["results"]
    assert outcome["solution"] == without_days(plan(client, defaults))


def test_sensitivity_keeps_days_whole_and_solves_as_alone(client):
    base = STEADY | {"lead_time": 2, "ordering_cost": 30, "order_multiple": 6, "plan_days": 14}
    base["lots"] = [{"quantity": 25, "expiry_date": on(3)}]
    answer = client.post(SENSITIVITY, json={"base": base}).json()
    values = {}
    for scenario in answer["scenarios"]:
        (change,) = scenario["changes"]
        values.setdefault(change["parameter"], []).append(change["value"])
        if change["parameter"] in base:
            assert scenario["solution"] == without_days(
                plan(client, base, **{change["parameter"]: change["value"]})
            )
    assert set(values) == {
        "demand.rate",
        "shelf_life",
        "lead_time",
        "unit_cost",
        "holding_cost",
        "ordering_cost",
    }
    assert (values["lead_time"], values["shelf_life"]) == ([1, 3], [8, 9, 11, 12])
    assert set(answer["elasticities"][0]) == {"parameter", "objective", "order_today", "fill_rate"}


def test_scenarios_share_their_random_numbers(client):
    body = {"base": YOGHURT, "design": "grid", "vary": [{"parameter": "price", "values": [2.5, 9]}]}
    answer = client.post(SENSITIVITY, json=body).json()
    cheap, dear = (scenario["solution"] for scenario in answer["scenarios"])
    assert cheap["units"]["demand"] == dear["units"]["demand"] == answer["base"]["units"]["demand"]
    assert cheap["fill_rate"] < dear["fill_rate"]
    job = client.post("/v1/jobs?model=plan&operation=sensitivity", json=body).headers["location"]
    assert result(client, job).json() == answer
    assert "What moves the total cost" in client.post(f"{SENSITIVITY}?format=svg", json=body).text


def test_a_tables_chances_cannot_be_varied(client):
    body = {"base": STEADY, "vary": [{"parameter": "demand.probabilities.0", "values": [0.5]}]}
    assert_problem(client.post(SENSITIVITY, json=body), 422, "invalid_request", "vary.0.parameter")


def test_the_chart_shows_stock_its_band_deliveries_and_expiry(client):
    item = YOGHURT | {"lots": [{"quantity": 200, "expiry_date": on(1)}]}
    picture = ElementTree.fromstring(client.post("/v1/plan/solve?format=svg", json=item).content)
    texts = {element.text for element in picture.iter()}
    assert f"Order {plan(client, item)['order_today']:g} today, to arrive on Wed 3 Mar" in texts
    assert {"Closing stock", "10th to 90th percentile", "Deliveries", "Expired"} <= texts


def test_the_command_plans_a_spreadsheet(client):
    done = CliRunner().invoke(solve, [str(SHEET), "--model", "plan", "--set", f"today:{on(0)}"])
    assert done.exit_code == 0, done.output
    served = client.post(BATCH, params={"set": f"today:{on(0)}", "format": "csv"}, content=SHEET.read_bytes())
    assert list(csv.DictReader(done.stdout.splitlines())) == rows_of(served)
    assert [row["error.code"] for row in rows_of(served)] == [""] * 3, json.dumps(rows_of(served))
