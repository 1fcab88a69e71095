import csv
import json
import os
import pty
import socket
import subprocess
import sys
import termios
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest
from click.testing import CliRunner

from freshlot.cli.remote import JOB_BYTES
from freshlot.cli.solve import solve
from tests.runs.running import EOQ, assert_same
from tests.support.calls import BATCH, catalogue, frozen
from tests.support.server import serve, wait_until

EXAMPLES = Path(__file__).parents[2] / "examples"
TABLE = "id,demand.rate,ordering_cost,holding_cost\n007,100,50,4\n"


def freshlot(*arguments, stdin=None, **environment):
    environment = {"NO_PROXY": "*", **environment}
    return CliRunner().invoke(
        solve, list(map(str, arguments)), stdin, env=environment, catch_exceptions=False
    )


@pytest.fixture(scope="module")
def service():
    with serve(workers=1, api_keys="secret", max_solves=10, max_queued_requests=1) as running:
        yield running


@pytest.fixture(params=["in process", "direct", "job"])
def where(request):
    """The arguments that choose where the work is done."""
    if request.param == "in process":
        return []
    remote = ["--url", request.getfixturevalue("service").url, "--api-key", "secret"]
    return [*remote, "--job"] if request.param == "job" else remote


def test_a_spreadsheet_is_answered_as_csv(where):
    result = freshlot("-", *where, stdin=TABLE)
    (row,) = csv.DictReader(result.stdout.splitlines())
    assert (result.exit_code, result.stderr, row["id"]) == (0, "", "007")
    assert float(row["policy.order_quantity"]) == pytest.approx(50)


def test_an_export_is_fitted_by_options(where, tmp_path):
    maps = ["Item no:id", "Daily sales:demand.rate", "Daily loss:lifetime.rate", "Case size:order_multiple"]
    options = [f"--map={entry}" for entry in maps] + [
        "--set=lifetime.type:exponential",
        "--set=ordering_cost:18",
    ]
    output = tmp_path / "orders.json"
    result = freshlot(
        EXAMPLES / "catalogue-export.csv", *options, "--ignore=Description", "-o", output, *where
    )
    assert (result.exit_code, result.stdout) == (0, "")
    item = {"demand": {"rate": 1250.5}, "lifetime": {"type": "exponential", "rate": 0.005}, "unit_cost": 0.62}
    item |= {"shelf_life": 10, "order_multiple": 12, "ordering_cost": 18, "time_unit": "day"}
    single = json.loads(freshlot("-", stdin=json.dumps(item)).stdout)
    assert_same(json.loads(output.read_text())["results"][0], {"id": "00101", "solution": single})


def test_a_sensitivity_is_known_by_its_base_even_past_the_direct_limit(where):
    result = freshlot("-", *where, stdin=json.dumps({"base": EOQ}))
    assert len(json.loads(result.stdout)["scenarios"]) == 18


@pytest.mark.parametrize("form", ["csv", "json"])
def test_failed_items_give_the_answer_and_status_3(where, form):
    result = freshlot("-", "--format", form, *where, stdin=TABLE + "b,x,50,4\n")
    assert result.exit_code == 3
    assert "Row 3, column B" in result.stdout
    assert result.stderr.startswith("1 solved, 1 failed.")


@pytest.mark.parametrize(
    ("text", "words"),
    [("id,prize\na,1\n", "Did you mean price?"), ('{"demand": {}}', "demand.rate"), ('{\n"a":}', "line 2")],
)
def test_a_refused_file_gives_status_1_and_leaves_the_output_alone(where, tmp_path, text, words):
    output = tmp_path / "orders.json"
    output.write_text("yesterday")
    result = freshlot("-", "-o", output, *where, stdin=text)
    assert (result.exit_code, output.read_text()) == (1, "yesterday")
    assert words in result.stderr


def test_the_input_is_never_overwritten(tmp_path):
    source = tmp_path / "items.csv"
    source.write_text(TABLE)
    assert freshlot(source, "-o", source).exit_code == 2
    assert source.read_text() == TABLE


def test_a_large_file_goes_as_a_job_with_the_key_from_the_environment(service):
    padded = TABLE + "\n" * JOB_BYTES
    before = len([entry for entry in service.log() if entry.get("status") == 202])
    assert "unauthorized" in freshlot("-", "--url", service.url, stdin=TABLE).stderr
    assert freshlot("-", "--url", service.url, stdin=padded, FRESHLOT_API_KEY="secret").exit_code == 0
    assert len([entry for entry in service.log() if entry.get("status") == 202]) == before + 1


@pytest.mark.parametrize("route", [[], ["--job"]], ids=["direct", "job"])
def test_a_busy_service_is_tried_again_until_it_has_room(service, route):
    key = {"X-API-Key": "secret"}
    seen = len(service.log())
    with ThreadPoolExecutor() as callers:
        with frozen(service.workers()):
            blocker = callers.submit(service.client.post, BATCH, json=catalogue(1), headers=key)
            wait_until(lambda: "freshlot_open_tasks 1" in service.client.get("/metrics", headers=key).text)
            call = callers.submit(
                freshlot, "-", "--url", service.url, "--api-key", "secret", *route, stdin=TABLE
            )
            wait_until(lambda: any(entry.get("status") == 503 for entry in service.log()[seen:]), "a refusal")
        assert blocker.result().status_code == 200
    (row,) = csv.DictReader(call.result().stdout.splitlines())
    assert call.result().exit_code == 0
    assert float(row["policy.order_quantity"]) == pytest.approx(50)


def test_a_service_that_is_not_there_is_named():
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{unheard.getsockname()[1]}"
        result = freshlot("-", "--url", url, stdin=TABLE)
    assert result.exit_code == 1
    assert url in result.stderr


def test_on_a_terminal_workers_show_progress_and_give_the_same_answer(tmp_path):
    source = tmp_path / "items.csv"
    source.write_text(TABLE + "".join(f"{n},{n},50,4\n" for n in range(1, 200)))
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    command = [sys.executable, "-m", "freshlot", "solve", source, "--workers=2"]
    answer = subprocess.run(command, stdout=subprocess.PIPE, stderr=terminal, check=True, timeout=90).stdout
    os.close(terminal)
    shown = b""
    with suppress(OSError), open(screen, "rb", buffering=0) as stream:
        while block := stream.read(4096):
            shown += block
    assert b"/200" in shown
    assert answer == freshlot(source).stdout_bytes
