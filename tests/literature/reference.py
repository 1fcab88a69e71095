"""Known answers, read from figures/.

published.json holds figures printed in the five papers; each table names the authors they belong to. A row is
the inputs that differ from the table's base, then [figure, tolerance] for each column. A null is a figure
that is missing from the paper or does not follow from its own equations.

exact.json and general.json hold optima found by adaptive quadrature, apart from this code. faults.json holds
requests at the edges of the rules, solved by a second implementation: `code` is an error's, and a row that
expects nothing is one that is slow to search.

plans.json holds dated plans under known demand, with the least cost found by HiGHS. uncertain.json holds
items under random demand, with the least long-run cost a day, less unit_cost × mean demand, found by value
iteration. Each of its rows names its source: all but the last six are from the test beds of Temizoz et al.
2025 (Deep Controlled Learning for inventory control), De Moor, Gijsbrechts and Boute 2022, and Hendrix et al.
2019. The figures named published_* are those authors'.
"""

import json
from functools import reduce
from pathlib import Path
from typing import NamedTuple

import pytest

OBJECTIVE_TOLERANCE = 1e-7
POLICY_TOLERANCE = 1e-4


class Row(NamedTuple):
    """A request, and what is expected at each dotted path of its solution."""

    model: str
    label: str
    request: dict
    expect: dict

    def __str__(self):
        return f"{self.model}: {self.label}"

    def figures_in(self, solution):
        """The solution's side of `expect`."""
        return {path: reduce(dict.get, path.split("."), solution) for path in self.expect}


def _read(name):
    return json.loads((Path(__file__).parent / "figures" / f"{name}.json").read_text())


def published_tables():
    """The rows of each printed table, by model and table name."""
    return {(table["model"], table["table"]): _rows_of(table) for table in _read("published")}


def _rows_of(table):
    return [
        Row(
            table["model"],
            f"{table['table']} {changes}",
            table["base"] | changes,
            {
                path: pytest.approx(cell[0], abs=cell[1], rel=0)
                for path, cell in zip(table["columns"], cells, strict=True)
                if cell
            },
        )
        for changes, *cells in table["rows"]
    ]


def exact_rows():
    """Optima of the five paper models and of `general`."""
    return _known_rows("exact") + _known_rows("general")


def fault_rows():
    return _known_rows("faults")


def _known_rows(name):
    return [
        Row(
            row["model"],
            row.get("note", f"row {number}"),
            row["request"],
            {path: _near(path, value) for path, value in row["expect"].items()},
        )
        for number, row in enumerate(_read(name), 1)
    ]


def known_demand_plans():
    """Rows of {"request", "expect", "one_best_plan"}."""
    return _read("plans")


def uncertain_items():
    """Rows of {"source", "least_cost", "request"}. A request has no `today` and no stock."""
    return _read("uncertain")


def _near(path, value):
    if path == "code":
        return value
    return pytest.approx(value, rel=OBJECTIVE_TOLERANCE if path == "objective.value" else POLICY_TOLERANCE)
