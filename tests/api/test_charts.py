import subprocess
import sys
from xml.etree import ElementTree

import pytest

from freshlot.formats.charts.canvas import render
from freshlot.models.registry import MODELS

SVG = "{http://www.w3.org/2000/svg}"
RAMP = MODELS["weibull-ramp"].example
PHASES = {"Producing", "Selling", "Selling and spoiling", "Out of stock", "Producing for the backlog"}


def texts_in(svg):
    root = ElementTree.fromstring(svg)
    assert root.tag == f"{SVG}svg"
    assert not list(root.iter(f"{SVG}script"))
    return [node.text for node in root.iter(f"{SVG}text")]


def chart(client, path, body):
    response = client.post(f"{path}?format=svg", json=body)
    assert response.headers["content-type"] == "image/svg+xml", response.text
    return texts_in(response.content)


@pytest.mark.parametrize(
    ("model", "phases"),
    [
        ("general", {"Selling", "Selling and spoiling"}),
        ("weibull-ramp", {"Selling", "Selling and spoiling", "Out of stock"}),
        ("pareto-production", PHASES - {"Selling"}),
    ],
)
def test_the_stock_chart_names_the_phases_that_occur(client, model, phases):
    assert PHASES & set(chart(client, f"/v1/models/{model}/solve", MODELS[model].example)) == phases


def test_charts_name_the_unit_of_time(client):
    # The stock is sold within its fresh period, which only shows once weeks are turned into days.
    item = MODELS["general"].example | {"time_units": {"lifetime": "week"}, "cycle_length": 6}
    texts = chart(client, "/v1/models/general/solve", item)
    assert {"Time in the cycle, in days", "Order 240 units for a cycle of 6 days"} <= set(texts)
    assert PHASES & set(texts) == {"Selling"}
    tornado = chart(client, "/v1/models/general/sensitivity", {"base": item})
    assert any(text.startswith("What moves") and text.endswith("per day") for text in tornado)


def test_accept_asks_for_the_same_chart(client):
    path = "/v1/models/weibull-ramp/solve"
    accepted = client.post(path, json=RAMP, headers={"Accept": "image/svg+xml"}).content
    assert accepted == client.post(f"{path}?format=svg", json=RAMP).content
    assert "Order 54.49 units for a cycle of 1" in texts_in(accepted)


def test_a_tornado_ranks_inputs_and_counts_what_has_no_answer(client):
    vary = [
        {"parameter": "deterioration_cost"},
        {"parameter": "holding_cost", "values": [-1, 1.5, 6]},
        {"parameter": "shortage_cost"},
    ]
    texts = chart(client, "/v1/models/weibull-ramp/sensitivity", {"base": RAMP, "vary": vary})
    assert [text for text in texts if text in RAMP] == ["holding_cost", "shortage_cost", "deterioration_cost"]
    assert {"−50%", "+100%", "(1 of 15 scenarios have no answer to compare)"} <= set(texts)


def test_inputs_that_move_together_are_drawn_from_elasticities(client):
    body = {"base": RAMP, "design": "random", "samples": 5}
    texts = chart(client, "/v1/models/weibull-ramp/sensitivity", body)
    assert any("from elasticities" in text for text in texts)
    assert next(text for text in texts if text in RAMP) == "cycle_length"


def test_survival_curves_lie_over_the_records(client):
    body = {
        "observations": [{"age": age} for age in (4, 6, 7, 7.5, 8, 9)],
        "types": ["exponential", "weibull"],
    }
    texts = chart(client, "/v1/fit/lifetime", body)
    assert {"Records", "weibull (lowest AIC)"} <= set(texts)
    assert any(text.startswith("exponential (+") for text in texts)


def test_what_cannot_be_drawn_is_a_problem(client):
    body = MODELS["pareto-production"].example | {"method": "published"}
    response = client.post("/v1/models/pareto-production/solve?format=svg", json=body)
    assert (response.status_code, response.json()["errors"][0]["field"]) == (422, "method")


def test_text_stays_text():
    text = r"<script>alert(1)</script> & $\frac{$"
    assert texts_in(render(lambda axes: axes.set_ylabel(text), text)).count(text) == 2


def test_the_service_starts_without_matplotlib_or_the_optimisers():
    check = "import sys, freshlot.api.app; print({'matplotlib', 'scipy.optimize'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", check], text=True) == "set()\n"
