"""Requests made from the served spec, and answers checked against it."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.slow.fuzz.judge import SCALE, SEED
from tests.support.routes import members

NOT_APPLICABLE = [
    "positive_data_acceptance",  # A request can fit the schema and still have no answer.
    "negative_data_rejection",  # Numbers as text, null and other habits are read on purpose.
]
ROUTES = {
    "plans": "--include-path-regex=^/v1/plan",
    "solves": "--include-path-regex=^/v1/models/.*/solve",
    "batches": "--include-path-regex=^/v1/models/.*/batch",
    "sensitivity": "--include-path-regex=^/v1/models/.*/sensitivity",
    "the rest": "--exclude-path-regex=^/v1/(plan|models/.*/(solve|batch|sensitivity))",
}
"""Together they are every route. In parts, the work spreads over the cores."""


def with_quick_plans(spec):
    """The examples of a plan's batch and sensitivity get known demand, which is twenty times as quick.

    Schemathesis sends hundreds of variations on an example, and each of these asks for dozens of plans.
    A backtest's gets two days of sales.
    """
    for operation in ("batch", "sensitivity"):
        body = spec["paths"][f"/v1/plan/{operation}"]["post"]["requestBody"]["content"]["application/json"]
        for demand in [value for path, value in members(body) if path[-1] == "demand"]:
            demand.pop("sd", None)
    backtest = spec["paths"]["/v1/plan/backtest"]["post"]["requestBody"]["content"]
    terms = backtest["application/json"]["example"]["defaults"]
    terms |= {
        "sales": terms["sales"][-2:],
        "from": terms["sales"][-1]["date"],
        "order_up_to": 90,
        "reorder_point": 30,
    }
    return spec


@pytest.mark.parametrize(
    ("spec", "phases"),
    [("openapi.json", "examples,coverage,fuzzing"), ("openapi-3.0.json", "examples,fuzzing")],
)
@pytest.mark.parametrize("routes", ROUTES)
def test_schemathesis_finds_nothing(target, judge, spec, phases, routes, tmp_path):
    (tmp_path / spec).write_text(json.dumps(with_quick_plans(target.client.get(f"/{spec}").json())))
    command = [
        *(Path(sys.executable).with_name("schemathesis"), "run", spec, f"--url={target.url}"),
        f"--phases={phases}",
        ROUTES[routes],
        "--checks=all",
        f"--exclude-checks={','.join(NOT_APPLICABLE)}",
        f"--max-examples={10 * SCALE}",
        f"--seed={SEED}",
        "--generation-database=none",
        "--suppress-health-check=all",
        "--request-timeout=90",
        "--no-color",
    ]
    environment = {**os.environ, "no_proxy": "127.0.0.1"}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    print(done.stdout, done.stderr)
    assert done.returncode == 0
    judge.conclude()
