"""Clients made from each served spec call the service, and report what their typed fields hold."""

import json
import os
import shutil
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

import pytest

from tests.support.server import serve

HERE = Path(__file__).parent
TOOLS = Path(sys.executable).parent
GENERATOR = files("openapi_generator_cli") / "openapi-generator.jar"
"""It also holds the Jackson that the Java client needs."""
ANNOTATIONS = os.environ.get("JAVAX_ANNOTATION_JAR", "/usr/share/java/geronimo-annotation-1.3-spec.jar")
KEY = "s3cret"
ITEM = {
    "demand": {"rate": 40},
    "lifetime": {"type": "weibull", "scale": 20, "shape": 2},
    "ordering_cost": 50,
    "unit_cost": 2,
    "holding_cost": 0.01,
    "order_multiple": 12,
}
PLAN_ITEM = {
    "today": "2027-03-01",
    "demand": {"rate": 40, "sd": 12},
    "lots": [{"quantity": 200, "expiry_date": "2027-03-03"}],
    "shelf_life": 7,
    "lead_time": 2,
    "delivery_days": ["mon", "wed", "fri"],
    "unit_cost": 2,
    "price": 3.5,
}
PAST_ITEM = {
    "sales": [{"date": f"2027-02-{day:02}", "quantity": 20 + day % 7} for day in range(1, 22)],
    "from": "2027-02-18",
    "shelf_life": 2,
    "lead_time": 1,
    "unit_cost": 2,
    "price": 3.5,
}


def run(*command, folder):
    # The Python generator runs Ruff from the PATH.
    environment = {**os.environ, "PATH": f"{TOOLS}{os.pathsep}{os.environ['PATH']}", "no_proxy": "127.0.0.1"}
    done = subprocess.run(
        list(map(str, command)), cwd=folder, env=environment, capture_output=True, timeout=600
    )
    assert done.returncode == 0, (done.stdout + done.stderr).decode()[-4000:]
    return done.stdout


def python(folder):
    options = ["--path=spec.json", "--meta=none", "--output-path=freshlot_client"]
    run("openapi-python-client", "generate", *options, folder=folder)
    return [sys.executable, "call.py"]


def typescript(folder):
    run("npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund", folder=folder)
    tools = folder / "node_modules" / ".bin"
    options = ["--default-non-nullable=false", "--output=freshlot.ts"]
    run(tools / "openapi-typescript", "spec.json", *options, folder=folder)
    run(tools / "tsc", "--strict", "--target", "es2022", "--module", "nodenext", "call.ts", folder=folder)
    return ["node", "call.js"]


def java(folder):
    options = ["-g", "java", "-i", "spec.json", "-o", "made", "-p", "library=native,openApiNullable=false"]
    run("java", "-jar", GENERATOR, "generate", *options, folder=folder)
    libraries = os.pathsep.join(["classes", str(GENERATOR), ANNOTATIONS])
    sources = ["Call.java", *(folder / "made" / "src" / "main").rglob("*.java")]
    run(
        "javac",
        "-proc:none",
        "-encoding",
        "UTF-8",
        "-cp",
        libraries,
        "-d",
        "classes",
        *sources,
        folder=folder,
    )
    return ["java", "-cp", libraries, "Call"]


@pytest.fixture(scope="module")
def service():
    with serve(workers=1, api_keys=KEY) as running:
        yield running


@pytest.fixture(scope="module")
def expected(service):
    def solve(item):
        return service.client.post("/v1/models/general/solve", json=item, headers={"X-API-Key": KEY}).json()

    solution = solve(ITEM)
    changed = [solve({**ITEM, "lifetime": {**ITEM["lifetime"], "scale": scale}}) for scale in (10, 30)]
    plan, shorter = (
        service.client.post("/v1/plan/solve", json=item, headers={"X-API-Key": KEY}).json()
        for item in (PLAN_ITEM, PLAN_ITEM | {"shelf_life": 4})
    )
    past = service.client.post("/v1/plan/backtest", json={"items": [PAST_ITEM]}, headers={"X-API-Key": KEY})
    economic_order = pytest.approx((2 * 50 * 100 / 4) ** 0.5)
    return {
        "solve": [solution["policy"]["order_quantity"], solution["objective"]["value"]],
        "batch": ["007", economic_order, "Crème", "demand.rate"],
        "sensitivity": pytest.approx([one["objective"]["value"] for one in changed], rel=1e-9),
        "job": economic_order,
        "plan": [plan["order_today"], "2027-03-03", plan["at_risk"][0]["quantity"], 28],
        "plan batch and job": [shorter["order_today"]] * 2,
        "plan sensitivity": shorter["costs"]["total"],
        "backtest": ["2027-02-18", past.json()["totals"]["policies"]["freshlot"]["total_cost"]],
        "error": [422, "invalid_request", "holding_cost"],
        "wrong key": "unauthorized",
    }


@pytest.mark.parametrize("spec", ["openapi.json", "openapi-3.0.json"])
@pytest.mark.parametrize("build", [python, typescript, java])
def test_a_generated_client_calls_each_route_and_reads_errors(service, expected, build, spec, tmp_path):
    shutil.copytree(HERE / build.__name__, tmp_path, dirs_exist_ok=True)
    (tmp_path / "spec.json").write_bytes(service.client.get(f"/{spec}").content)
    assert json.loads(run(*build(tmp_path), service.url, KEY, folder=tmp_path)) == expected
