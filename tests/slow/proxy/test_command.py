"""The commands, with nginx before the service or a proxy in the environment."""

import json
import os
import socket
import subprocess
import sys
from importlib.util import find_spec

import psutil
import pytest

from tests.support.calls import EXAMPLE, MODEL, catalogue, draws, frozen
from tests.support.nginx import careless, nginx
from tests.support.plans import PAST_SHOP, SHOP, on
from tests.support.server import PATIENCE, serve, wait_until

SOLVE = ("solve", f"--model={MODEL}")


@pytest.fixture
def start(tmp_path):
    """Starts a command on a request, with no proxy but those given."""
    started = []

    def run(command, request, url, *flags, **proxies):
        source = tmp_path / "request.json"
        source.write_text(json.dumps(request))
        plain = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}
        line = [sys.executable, "-m", "freshlot", *command, source, "--url", url, *flags]
        pipe = subprocess.PIPE
        started.append(psutil.Popen(line, env=plain | proxies, stdout=pipe, stderr=pipe, text=True))
        return started[-1]

    yield run
    for process in started:
        if process.poll() is None:
            process.kill()


def output_of(process, status=0):
    output, errors = process.communicate(timeout=PATIENCE)
    assert process.returncode == status, errors
    return output


def refusal_of(process):
    output, errors = process.communicate(timeout=PATIENCE)
    assert (process.returncode, len(output)) == (1, 0)
    assert "Traceback" not in errors
    return errors


@pytest.fixture
def dead_port():
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        yield unheard.getsockname()[1]


def test_a_download_that_a_killed_service_cuts_is_no_answer(start):
    # Long ids make more than the sockets can hold, with few solves.
    request = {"defaults": EXAMPLE, "items": [{"id": f"{number:05000}"} for number in range(5000)]}
    slow = careless("client_max_body_size 0; proxy_max_temp_file_size 0; limit_rate 5m;")
    with serve(workers=1) as server, nginx(server.port, slow) as url:
        command = start(SOLVE, request, url, "--format=csv")
        wait_until(lambda: command.io_counters().write_chars > 1_000_000, "the download to begin")
        server.kill()
        assert "incomplete" in refusal_of(command)


@pytest.mark.parametrize(
    ("command", "body", "form"),
    [(SOLVE, catalogue(9), "csv"), (SOLVE, draws(9), "csv"), (("plan",), SHOP, "json")],
    ids=["batch", "sensitivity", "plan"],
)
def test_a_short_answer_with_a_length_of_its_own_is_no_answer(server, start, command, body, form):
    shortening = careless(r'if ($args ~ "^format=\w+$") { set $args "$args&limit=8"; }')
    with nginx(server.port, shortening) as url:
        assert "incomplete" in refusal_of(start(command, body, url, "--job", f"--format={form}"))


def test_a_backtest_is_the_same_under_a_prefix(server, start):
    with nginx(server.port) as url:
        answer = output_of(start(("backtest",), PAST_SHOP, url, f"--today={on(1)}"), 3)
    direct = server.client.post("/v1/plan/backtest?format=csv", json=PAST_SHOP).text
    assert "freshlot" in direct
    assert answer.splitlines() == direct.splitlines()


def test_a_proxys_own_504_makes_it_a_job(server, start):
    seen = len(server.log())
    hasty = careless("proxy_read_timeout 200ms;", under="/v1/models/")
    with nginx(server.port, hasty + careless()) as url:
        with frozen(server.workers()):
            command = start(SOLVE, catalogue(3), url)
            wait_until(lambda: any(entry.get("status") == 499 for entry in server.log()[seen:]), "a 504")
        assert json.loads(output_of(command))["summary"] == {"solved": 3, "failed": 0}


def test_a_proxy_with_no_service_behind_it_says_so(start, dead_port):
    with nginx(dead_port) as url:
        assert "could not reach the service" in refusal_of(start(SOLVE, EXAMPLE, url))


def test_a_dead_proxy_is_named_without_its_password(server, start, dead_port):
    errors = refusal_of(
        start(SOLVE, EXAMPLE, server.url, HTTP_PROXY=f"http://me:sesame@127.0.0.1:{dead_port}")
    )
    assert f"127.0.0.1:{dead_port}" in errors
    assert "HTTP_PROXY" in errors
    assert "--url" not in errors
    assert "sesame" not in errors


@pytest.mark.parametrize("scheme", ["socks5", "socks4"])
def test_a_socks_proxy_is_explained(server, start, dead_port, scheme):
    errors = refusal_of(start(SOLVE, EXAMPLE, server.url, ALL_PROXY=f"{scheme}://127.0.0.1:{dead_port}"))
    assert "ALL_PROXY" in errors
    assert ("socksio" in errors) == (scheme == "socks5" and not find_spec("socksio"))


def test_a_proxy_that_is_not_needed_does_no_harm(server, start, dead_port):
    proxies = {"ALL_PROXY": f"socks5://127.0.0.1:{dead_port}", "NO_PROXY": "localhost, 127.0.0.1"}
    assert "order_quantity" in output_of(start(SOLVE, EXAMPLE, server.url, **proxies))


def test_a_live_proxy_is_used(server, start, dead_port):
    with nginx(server.port, "location / { proxy_pass http://127.0.0.1:8000; }") as url:
        proxy = url.rpartition("/")[0]
        command = start(SOLVE, EXAMPLE, f"http://127.0.0.1:{dead_port}", HTTP_PROXY=proxy)
        assert "order_quantity" in output_of(command)


def test_an_unusable_data_directory_is_told_after_one_upload(start, tmp_path):
    (tmp_path / "file").touch()
    with serve(workers=1, data_dir=tmp_path / "file" / "jobs") as server:
        command = start(SOLVE, catalogue(3), server.url, "--job")

        def uploads():
            return sum(entry.get("method") == "POST" for entry in server.log())

        wait_until(lambda: uploads() > 1 or (uploads() and command.poll() is not None), "the command to end")
        assert uploads() == 1
        assert "FRESHLOT_DATA_DIR" in refusal_of(command)
