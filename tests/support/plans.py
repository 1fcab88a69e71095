"""Requests for dated plans that many tests share. Their today is a Monday."""

import json
from datetime import date, timedelta
from pathlib import Path

from tests.oracle.plans.cases import known_case, large_item

TODAY = date(2027, 3, 1)
YOGHURT = json.loads((Path(__file__).parents[2] / "examples" / "plan-yoghurt.json").read_text())
STEADY = {
    "today": TODAY.isoformat(),
    "demand": {"rate": 10, "distribution": "known"},
    "shelf_life": 10,
    "lead_time": 0,
    "unit_cost": 2,
    "holding_cost": 0.01,
}
"""It orders each day's 10 units on that day, and has no warning."""
SHOP = {
    "defaults": {"today": TODAY.isoformat()},
    "items": [
        *({"id": f"known {seed}", **known_case(seed, beyond=True)} for seed in range(8)),
        {"id": "bad", **STEADY, "fill_rate": 95},
        *({"id": f"large {seed}", **large_item(seed)} for seed in range(4)),
    ],
}


def on(day):
    """The date so many days from today."""
    return (TODAY + timedelta(day)).isoformat()


PAST_SHOP = {
    "defaults": {
        "shelf_life": 5,
        "lead_time": 1,
        "delivery_days": ["mon", "fri"],
        "unit_cost": 2,
        "price": 3,
    },
    "items": [
        {"id": "counted", "sales": [{"date": on(-day), "quantity": 20 + day * 5 % 11} for day in range(28)]},
        {"id": "no sales"},
        {"id": "weighed", "sales": [{"date": on(-day), "quantity": 1.1 + day % 4} for day in range(21)]},
    ],
}
"""For a backtest."""


def plan(client, item=STEADY, **fields):
    response = client.post("/v1/plan/solve", json=item | fields)
    assert response.status_code == 200, response.text
    return response.json()


def warnings_of(answer):
    return {warning["code"]: warning["message"] for warning in answer["warnings"]}


def column(answer, name):
    return [day[name] for day in answer["days"]]
