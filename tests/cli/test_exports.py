"""Small files with the faults of real exports, through HTTP and through the command."""

import csv
import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from freshlot.cli.solve import solve

INPUTS = Path(__file__).parents[1] / "inputs"
COSTS = [("set", "ordering_cost:50"), ("set", "holding_rate:0.002")]
UNIT_COLUMN = [("map", "Life:shelf_life"), ("map", "Life unit:time_units.shelf_life")]
NO_HEADER = [("map", "A:id"), ("map", "B:demand.rate"), ("map", "C:unit_cost"), ("header", "none")]


def command(name, options, *arguments):
    flags = [f"--{option}={value}" for option, value in options]
    return CliRunner().invoke(
        solve, [str(INPUTS / name), *flags, *arguments], env={"NO_PROXY": "*"}, catch_exceptions=False
    )


@pytest.fixture(params=["http", "command"])
def ask(request, client):
    """The JSON answer to a file, or the text of its refusal."""

    def answer(name, options):
        if request.param == "command":
            result = command(name, options, "--format=json")
            return result.stderr if result.exit_code == 1 else json.loads(result.stdout)
        response = client.post(
            "/v1/models/general/batch", params=options, content=(INPUTS / name).read_bytes()
        )
        return response.json() if response.is_success else response.json()["detail"]

    return answer


@pytest.mark.parametrize(
    ("name", "options", "orders"),
    [
        ("unit-in-heading.csv", [*COSTS, ("ignore", "*")], {"salad": 120}),
        ("units-row.csv", COSTS, {"salad": 120}),
        ("yearly-holding.csv", COSTS, {"yoghurt": 560}),
        (
            "unit-column.csv",
            COSTS + UNIT_COLUMN,
            {"butter": 243.33, "cream": 280, "fish": 80, "salt": 316.23},
        ),
        ("subtotals.csv", [*COSTS, ("set", "unit_cost:2")], {"milk": 280, "cream": 70, "rye": 60}),
        ("product-id.csv", COSTS, {"101": 560}),
        ("no-header.tsv", COSTS + NO_HEADER, {"101": 583.10, "102": 553.58}),
        ("quote-in-tsv.tsv", [], {'"Gold" butter': 346.41, "Milk": 282.84}),
        ("empty-fill.xlsx", [], {"A": 346.41}),
        ("id-as-float.xlsx", [], {"00101": 1000}),
    ],
)
def test_an_export_gives_the_right_orders(ask, name, options, orders):
    results = ask(name, options)["results"]
    assert {r["id"]: round(r["solution"]["policy"]["order_quantity"], 2) for r in results} == orders


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("uncalculated-formula.xlsx", "Row 2, column D (shelf_life): shelf_life: This formula was never"),
        ("decimal-comma-shift.csv", "more cells than headings"),
    ],
)
def test_a_row_that_cannot_be_trusted_fails(ask, name, words):
    (result,) = ask(name, COSTS)["results"]
    assert words in result["error"]["detail"]


def test_a_stray_quote_is_named(ask):
    assert 'Row 2, column E: the quotation mark before "keep cold"' in ask(
        "stray-quotes.csv", [("ignore", "note")]
    )


def test_subtotals_are_reported(ask):
    skipped = ask("subtotals.csv", COSTS)["summary"]["table"]["rows_skipped"]
    assert [(row["row"], row["reason"]) for row in skipped] == [(4, "total"), (6, "total"), (7, "total")]


def test_a_price_with_no_cost_warns(ask):
    (result,) = ask("price-only.csv", COSTS)["results"]
    assert result["solution"]["policy"]["order_quantity"] == pytest.approx(2400)
    assert any("unit_cost" in warning["message"] for warning in result["solution"]["warnings"])


def test_an_order_that_was_given_is_named_as_fixed(ask):
    (result,) = ask("order-quantity-column.csv", COSTS)["results"]
    policy = result["solution"]["policy"]
    assert (policy["order_quantity"], policy["fixed"]) == (pytest.approx(24), ["order_quantity"])


@pytest.mark.parametrize("where", ["in process", "direct", "job"])
def test_the_command_reports_beside_a_csv_answer_wherever_it_runs(server, where):
    remote = {"in process": [], "direct": ["--url", server.url], "job": ["--url", server.url, "--job"]}[where]
    options = [*COSTS, ("ignore", "Shelf life"), ("keep", "Unit cost")]
    result = command("subtotals.csv", options, *remote)
    assert result.stdout == command("subtotals.csv", options).stdout
    milk = next(csv.DictReader(result.stdout.splitlines()))
    assert (milk["policy.order_quantity"], milk["Unit cost"]) == ("1000", "2")
    assert result.stderr.splitlines() == [
        "Columns read:",
        "  A (id) as id",
        "  B (Demand rate) as demand.rate",
        "  C (Unit cost) as unit_cost",
        "Columns kept: C (Unit cost)",
        "Columns ignored (1): D (Shelf life)",
        "Rows skipped (3):",
        "  Row 4, total: Dairy Total, 50",
        "  Row 6, total: Bakery Total, 20",
        "  Row 7, total: Grand Total, 70",
    ]
    assert command("subtotals.csv", options, "--quiet", *remote).stderr == ""
