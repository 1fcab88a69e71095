"""The papers' tables and the known optima, through HTTP."""

import pytest

from tests.literature.reference import exact_rows, fault_rows, published_tables
from tests.properties.judge import check_answer

TABLES = published_tables()


def post(client, model, operation, body):
    response = client.post(f"/v1/models/{model}/{operation}", json=body)
    assert response.status_code == 200, response.text
    return response.json()


def test_no_figure_has_gone_missing():
    assert sum(len(row.expect) for rows in TABLES.values() for row in rows) == 1451
    assert len(exact_rows()) == 63
    assert len(fault_rows()) == 13


@pytest.mark.parametrize(("model", "table"), TABLES)
def test_published_method_gives_the_printed_table(client, model, table):
    for row in TABLES[model, table]:
        assert row.figures_in(post(client, model, "solve", row.request)) == row.expect, row.label


@pytest.mark.parametrize("row", exact_rows(), ids=str)
def test_exact_method_gives_the_known_optimum(client, row):
    assert row.figures_in(post(client, row.model, "solve", row.request)) == row.expect


@pytest.mark.parametrize("row", fault_rows(), ids=str)
def test_a_request_at_the_edge_of_the_rules_gets_the_known_answer(client, row):
    answer = client.post(f"/v1/models/{row.model}/solve", json=row.request).json()
    check_answer(row.model, row.request, answer)
    assert row.figures_in(answer) == row.expect


@pytest.mark.parametrize("model", sorted({model for model, _ in TABLES}))
def test_published_method_says_when_it_approximates(client, model):
    request = next(rows[0].request for (name, _), rows in TABLES.items() if name == model)
    codes = [warning["code"] for warning in post(client, model, "solve", request)["warnings"]]
    assert ("published_approximation" in codes) == (model != "pareto-mixture-pricing")


def test_one_default_sensitivity_request_gives_table_1_of_the_pareto_mixture_paper(client):
    model = "pareto-mixture-pricing"
    base = next(row.request for row in exact_rows() if row.model == model)
    answer = post(client, model, "sensitivity", {"base": base})

    solutions = {(): answer["base"]}
    for scenario in answer["scenarios"]:
        (change,) = scenario["changes"]
        solutions[((change["parameter"], round(change["value"], 9)),)] = scenario["solution"]
    asked = set()
    for row in TABLES[model, "Table 1"]:
        changes = tuple((name, row.request[name]) for name in base if row.request[name] != base[name])
        assert row.figures_in(solutions[changes]) == row.expect, row.label
        asked.add(changes)
    assert asked == set(solutions)
