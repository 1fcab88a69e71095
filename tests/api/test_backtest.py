"""A backtest's route, its job and its forms of answer."""

import csv
from xml.etree import ElementTree

import pytest

from freshlot.models.plan.backtest.declaration import BACKTEST as DECLARED
from tests.support.calls import assert_problem, result
from tests.support.plans import PAST_SHOP

BACKTEST, AS_A_JOB = "/v1/plan/backtest", "/v1/jobs?model=plan&operation=backtest"


@pytest.fixture(scope="module")
def answer(client):
    response = client.post(BACKTEST, json=PAST_SHOP)
    assert response.status_code == 200, response.text
    return response.json()


def solutions_of(answer):
    return [outcome["solution"] for outcome in answer["results"] if "solution" in outcome]


def test_totals_add_up_the_items_and_a_bad_one_fails_alone(answer):
    assert (
        DECLARED.envelopes.batch.model_validate(answer).model_dump(mode="json", exclude_none=True) == answer
    )
    assert answer["summary"] == {"solved": 2, "failed": 1}
    assert answer["results"][1]["error"]["errors"][0]["field"] == "sales"
    totals, solutions = answer["totals"], solutions_of(answer)
    assert totals["items"] == 2
    for name, total in totals["policies"].items():
        for field in ("avoidable_cost", "total_cost", "waste", "order_count"):
            assert total[field] == pytest.approx(sum(one["policies"][name][field] for one in solutions))
        assert total["fill_rate"] == pytest.approx(total["sold"] / totals["demand"], abs=1e-5)


def test_a_job_has_the_same_answer_totals_on_every_page_and_a_chart(client, answer):
    job = client.post(AS_A_JOB, json=PAST_SHOP).headers["location"]
    assert result(client, job).json() == answer
    assert client.get(f"{BACKTEST}/{job.removeprefix('/v1/')}/result").json() == answer
    page = result(client, job, params={"offset": 1, "limit": 1}).json()
    assert page == answer | {"results": answer["results"][1:2], "next_offset": 2}

    table, chart = (result(client, job, params={"format": name}).text for name in ("csv", "svg"))
    assert [table, chart] == [
        client.post(f"{BACKTEST}?format={name}", json=PAST_SHOP).text for name in ("csv", "svg")
    ]
    rows = list(csv.DictReader(table.splitlines()))
    assert [row["policy"] or row["error.code"] for row in rows[:4]] == [
        *answer["totals"]["policies"],
        "invalid_request",
    ]
    assert (
        float(rows[0]["avoidable_cost"]) == solutions_of(answer)[0]["policies"]["freshlot"]["avoidable_cost"]
    )
    texts = set(ElementTree.fromstring(chart).itertext())
    assert {f"{policy['fill_rate']:.1%}" for policy in answer["totals"]["policies"].values()} <= texts


def test_from_may_be_an_option_a_key_or_a_field_and_sales_a_table(client):
    item = DECLARED.example | {"id": "A"}
    terms = {name: held for name, held in item.items() if name != "sales"}
    tables = {
        "items": "id,shelf_life,lead_time,delivery_days,order_multiple,unit_cost,price\n"
        "A,5,1,mon;fri,1,2,3.5",
        "sales": "\n".join(["date,A", *(f"{row['date']},{row['quantity']}" for row in item["sales"])]),
    }
    start = {"from": "18.02.2027"}
    answers = [
        client.post(BACKTEST, params=start, json={"items": [item]}),
        client.post(BACKTEST, json={"items": [item | start]}),
        client.post(
            BACKTEST, json={"items": [terms], "sales": [row | {"id": "A"} for row in item["sales"]], **start}
        ),
        client.post(
            BACKTEST, params=start, files={name: (f"{name}.csv", text) for name, text in tables.items()}
        ),
    ]
    first, *others = (solutions_of(response.json()) for response in answers)
    assert (first[0]["from"], "orders" in first[0]) == ("2027-02-18", False)
    assert others == [first] * 3


def test_what_fails_the_whole_request(client):
    assert_problem(
        client.post(BACKTEST, json=PAST_SHOP | {"sensitivity": {}}), 422, "invalid_request", "sensitivity"
    )
    assert_problem(
        client.post(AS_A_JOB.replace("plan", "general"), json=PAST_SHOP), 422, "invalid_request", "operation"
    )
    assert "no past sales" in assert_problem(
        client.post(f"{BACKTEST}?format=svg", json={"items": [{}]}), 422, "invalid_request"
    )
    assert "totals" not in client.post(BACKTEST, json={"items": []}).json()


def test_each_day_played_counts_as_a_solve(client):
    body = {"defaults": DECLARED.example, "items": [{}] * 5000}
    assert "at most 4,761" in assert_problem(client.post(BACKTEST, json=body), 413, "too_large")
