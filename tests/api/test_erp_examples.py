"""The scripts that docs/erp.md offers, run as it says."""

import json
import os
import subprocess
import sys
from pathlib import Path

EXAMPLES = Path(__file__).parents[2] / "examples"


def output_of(server, *command):
    environment = {**os.environ, "FRESHLOT_URL": server.url, "no_proxy": "127.0.0.1"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


def test_the_curl_script(server, client):
    _, solution, _, *table, _, problem = output_of(server, EXAMPLES / "call_with_curl.sh")
    item = {
        "demand": {"rate": 40},
        "lifetime": {"type": "weibull", "scale": 20, "shape": 2},
        **{"ordering_cost": 50, "unit_cost": 2, "holding_cost": 0.01, "shelf_life": 14, "order_multiple": 12},
    }
    assert json.loads(solution) == client.post("/v1/models/general/solve", json=item).json()
    sheet = (EXAMPLES / "catalogue.csv").read_bytes()
    assert table == client.post("/v1/models/general/batch?format=csv", content=sheet).text.splitlines()
    assert "Did you mean holding_cost?" in json.loads(problem)["detail"]


def test_the_httpx_script_reads_every_page_and_each_items_error(server, tmp_path):
    items = [{"id": f"{number:04}", "demand": {"rate": number**2}} for number in range(1002)]
    file = tmp_path / "catalogue.json"
    file.write_text(json.dumps({"defaults": {"ordering_cost": 2, "holding_cost": 1}, "items": items}))
    refused, *orders = output_of(server, sys.executable, EXAMPLES / "nightly_replan.py", file)
    assert refused.startswith("0000: invalid_request: demand.rate")
    # The economic order quantity, √(2·2·number²/1).
    assert orders == [f"{number:04}: order {2 * number}" for number in range(1, 1002)]
