"""What Freshlot takes from the machine and from other packages."""

import ast
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import freshlot
from freshlot.cpus import usable_cpus

SOURCE = Path(freshlot.__file__).parent


def test_no_private_name_of_another_package_is_used():
    nodes = [node for file in SOURCE.rglob("*.py") for node in ast.walk(ast.parse(file.read_text()))]
    attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
    own = {node.attr for node in attributes if getattr(node.value, "id", "") in ("self", "cls")}
    # Python documents these, and its type stubs have no other name for zlib's decompressor.
    own |= {"_asdict", "_fields", "_make", "_replace", "_exit", "_Decompress"}
    used = {node.attr for node in attributes}
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            used.update(*(f"{getattr(node, 'module', '')}.{alias.name}".split(".") for alias in node.names))
    assert not {name for name in used - own if re.match("_[a-zA-Z]", name)}


def test_only_tests_and_benchmarks_need_loky_and_openpyxl():
    needs = tomllib.loads((SOURCE.parents[1] / "pyproject.toml").read_text())["project"]["dependencies"]
    assert not [need for need in needs if need.startswith(("loky", "openpyxl"))]


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="Needs CPU affinity.")
def test_the_count_of_cpus_respects_affinity():
    code = (
        "import os; from freshlot.cpus import usable_cpus; "
        "os.sched_setaffinity(0, [min(os.sched_getaffinity(0))]); print(usable_cpus())"
    )
    assert subprocess.check_output([sys.executable, "-c", code]) == b"1\n"


@pytest.mark.parametrize(
    ("groups", "files", "expected"),
    [
        ("", {}, 16),
        ("0::/", {"cpu.max": "max 100000"}, 16),
        ("0::/", {"cpu.max": "250000 100000"}, 3),
        ("0::/", {"cpu.max": "10000 100000"}, 1),
        ("0::/", {"cpu.max": "6400000 100000"}, 16),
        ("0::/a/b", {"a/cpu.max": "200000 100000", "a/b/cpu.max": "400000 100000"}, 2),
        ("4:cpu,cpuacct:/docker/1", {"cpu/cpu.cfs_quota_us": "200000", "cpu/cpu.cfs_period_us": "50000"}, 4),
        ("4:cpu:/\n3:cpuset:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 16),
    ],
)
def test_the_count_of_cpus_respects_quotas(tmp_path, monkeypatch, groups, files, expected):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    texts = {"proc/self/cgroup": groups} | {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in texts.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text and f"{text}\n")
    assert usable_cpus(tmp_path) == expected
