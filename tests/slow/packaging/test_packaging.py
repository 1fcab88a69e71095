"""Installs of what is committed, and the container files as far as they can be checked with no engine."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
import yaml

from freshlot.compilation import SLOW_NOTICE
from tests.support.calls import BATCH, catalogue
from tests.support.server import serve

ROOT = Path(__file__).parents[3]
TOOLS = Path(sys.executable).parent


def run(*command, **options):
    outcome = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert outcome.returncode == 0, outcome.stdout + outcome.stderr
    return outcome.stdout


@pytest.fixture(autouse=True)
def quick_builds(monkeypatch):
    monkeypatch.setenv("MYPYC_OPT_LEVEL", "0")
    monkeypatch.setenv("PIP_COMPILE", "false")


@pytest.fixture
def clone(tmp_path):
    run("git", "clone", "--quiet", ROOT, tmp_path / "clone")
    return tmp_path / "clone"


def install(folder, *arguments):
    run(sys.executable, "-m", "venv", folder)
    run(folder / "bin/pip", "install", "--constraint", ROOT / "constraints.txt", *arguments)
    return folder / "bin/freshlot"


def install_alone(folder, requirement):
    """The wheel's and the Dockerfile's tests show that the dependencies install, which takes long."""
    command = install(folder, "--no-deps", requirement)
    lend_dependencies(folder)
    return command


def lend_dependencies(folder):
    """Python follows no .pth file in the folder that this names, so our own Freshlot stays out of reach."""
    (packages,) = folder.glob("lib/python*/site-packages")
    (packages / "lent.pth").write_text(sysconfig.get_path("purelib"))


def assert_serves(server, compiled=True):
    """The README's first call, and what needs workers or installed files."""
    readme = (ROOT / "README.md").read_text().replace("\\\n", " ")
    call = re.search(r"^(?:\$ )?(curl (?:[^'\n]|'[^']*')+)", readme, re.MULTILINE)[1]
    call = re.sub(r"(localhost|127\.0\.0\.1):8000", f"127.0.0.1:{server.port}", call)
    assert json.loads(run("sh", "-c", call, cwd=ROOT))["policy"]["order_quantity"] > 0
    assert server.client.post(BATCH, json=catalogue(3)).json()["summary"] == {"solved": 3, "failed": 0}
    assert server.client.get("/swagger/swagger-ui-bundle.js").status_code == 200
    assert server.runs_compiled() == compiled
    assert not any(m.path.startswith(f"{ROOT}/service") for m in server.workers()[0].memory_maps())
    assert server.log_path.read_text().count(SLOW_NOTICE) == (0 if compiled else 1)


def test_a_wheel_built_from_the_sdist_serves_and_says_what_a_cluster_needs(clone, tmp_path):
    run(sys.executable, "-m", "build", "--outdir", tmp_path / "dist", clone)
    shutil.rmtree(clone)
    command = install(tmp_path / "venv", next((tmp_path / "dist").glob("*.whl")))
    with serve([command]) as server:
        assert_serves(server)
    environment = {**os.environ, "FRESHLOT_SCHEDULER": "tcp://127.0.0.1:1"}
    refusal = subprocess.run([command, "serve"], env=environment, capture_output=True, text=True, timeout=90)
    assert "`cluster` extra" in refusal.stderr


def test_an_install_from_a_git_url_serves(tmp_path):
    with serve([install_alone(tmp_path / "venv", f"git+{ROOT.as_uri()}")]) as server:
        assert_serves(server)


def test_with_no_compiler_it_installs_gives_the_same_answers_and_says_so_once(
    clone, tmp_path, monkeypatch, client
):
    monkeypatch.setenv("CC", "/nonexistent")
    command, body = install_alone(tmp_path / "venv", clone), catalogue(300)
    expected = client.post(BATCH, json=body).text
    with serve([command]) as server:
        assert_serves(server, compiled=False)
        assert server.client.post(BATCH, json=body).text == expected
    solve = [command, "solve", "-", "--model=weibull-ramp", "--workers=2"]
    outcome = subprocess.run(solve, input=json.dumps(body), capture_output=True, text=True)
    assert outcome.stdout == f"{expected}\n"
    assert outcome.stderr.count(SLOW_NOTICE) == 1


def test_make_runs_the_compiled_solver_and_never_a_stale_one(clone):
    def make(*arguments):
        return run("make", f"PYTHON={sys.executable}", *arguments, cwd=clone)

    def binaries():
        return {path: path.stat().st_mtime_ns for path in (clone / "service").rglob("*.so")}

    run(sys.executable, "-m", "venv", clone / ".venv")
    lend_dependencies(clone / ".venv")
    make("install")
    command = make("--dry-run", "--no-print-directory", "run").split()
    assert command == [".venv/bin/freshlot", "serve"]
    with serve([clone / command[0]]) as server:
        assert_serves(server)

    built = binaries()
    make("reinstall")
    assert binaries() == built, "The same source was compiled again."

    with (clone / "service/freshlot/numerics/roots.py").open("a") as source:
        source.write("\nEDITED = True\n")
    run(clone / ".venv/bin/python", "-c", "from freshlot.numerics.roots import EDITED")
    assert "pip install" in make("--dry-run", "run")
    make("install", "CC=/nonexistent")
    assert binaries() == {}
    with serve([clone / command[0]]) as server:
        assert_serves(server, compiled=False)


def instructions():
    lines = (ROOT / "Dockerfile").read_text().replace("\\\n", " ").splitlines()
    return [line.strip().partition(" ")[::2] for line in lines if line.strip() and not line.startswith("#")]


def test_the_dockerfile_is_tidy_and_not_root():
    run(TOOLS / "hadolint", ROOT / "Dockerfile")
    assert instructions()[0] == ("FROM", "python:3.12 AS build"), "The build needs an image with a compiler."
    assert dict(instructions())["USER"] not in ("0", "root")


def test_the_dockerfiles_own_steps_give_a_healthy_service(clone, tmp_path):
    """Replays the build stage in an empty folder, since a linter does not notice a missing file."""
    steps, stage, prefix = instructions(), tmp_path / "stage", tmp_path / "opt"
    stage.mkdir()
    let_in = {line[1:] for line in (ROOT / ".dockerignore").read_text().split() if line.startswith("!")}
    environment = {**os.environ, "EXTRAS": "[cluster]", "PATH": f"{TOOLS}{os.pathsep}{os.environ['PATH']}"}
    final_stage = [word for word, _ in steps].index("FROM", 1)
    for word, rest in steps[:final_stage]:
        if word == "COPY":
            *sources, target = shlex.split(rest)
            assert set(sources) <= let_in
            run("cp", "-R", *sources, stage / target, cwd=clone)
        elif word == "RUN":
            run("sh", "-c", rest.replace("/opt/freshlot", str(prefix)), cwd=stage, env=environment)
    shutil.rmtree(stage)

    final = dict(steps[final_stage:])
    program, subcommand = json.loads(final["CMD"])
    assert subcommand == "serve"
    interpreter, *probe = json.loads(final["HEALTHCHECK"].partition("CMD")[2])
    with serve([prefix / "bin" / program]) as server:
        assert_serves(server)
        probe, environment = [prefix / "bin" / interpreter, *probe], {"FRESHLOT_PORT": str(server.port)}
        run(*probe, env=environment)
    assert subprocess.run(probe, env=environment, capture_output=True).returncode == 1
    for role in ("scheduler", "worker"):
        assert "--no-dashboard" in run(prefix / "bin/dask", role, "--help")


def test_the_compose_file_is_valid_and_publishes_only_the_service():
    compose = ["docker-compose"] if shutil.which("docker-compose") else ["docker", "compose"]
    run(*compose, "--profile", "cluster", "config", "--quiet", cwd=ROOT)
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    assert [name for name, service in services.items() if "profiles" not in service] == ["freshlot"]
    assert [name for name, service in services.items() if "ports" in service] == ["freshlot"]
    assert services["freshlot"]["volumes"] == ["jobs:/data"]
    for role in ("scheduler", "worker"):
        assert services[role]["command"][-2:] == ["--dashboard-address", "127.0.0.1:0"]
