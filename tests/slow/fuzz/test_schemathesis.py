"""Requests made from the served spec, and answers checked against it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.slow.fuzz.judge import SCALE, SEED

NOT_APPLICABLE = [
    "positive_data_acceptance",  # A request can fit the schema and still have no answer.
    "negative_data_rejection",  # Numbers as text, null and other habits are read on purpose.
]


@pytest.mark.parametrize(
    ("spec", "phases"),
    [("openapi.json", "examples,coverage,fuzzing"), ("openapi-3.0.json", "examples,fuzzing")],
)
def test_schemathesis_finds_nothing(target, judge, spec, phases, tmp_path):
    command = [
        *(Path(sys.executable).with_name("schemathesis"), "run", f"{target.url}/{spec}"),
        f"--phases={phases}",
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
