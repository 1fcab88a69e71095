"""Input that would fill the memory is refused, at the default limits and under a cap of 2 GB."""

import gzip
import io
import json
import sys
import zipfile
from pathlib import Path

import pytest

from freshlot.settings import MIB
from tests.support.calls import BATCH, EXAMPLE, MODEL, SENSITIVITY, SOLVE, draws
from tests.support.server import peak_memory, serve

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Caps and reads memory as Linux does.")

CAP = 2 * 10**9
"""The kernel holds each process's data to this, and the test holds their peaks together to it."""
MOST_FOR_ONE_PROCESS = 700 * MIB
JOBS = f"/v1/jobs?model={MODEL}&operation=batch"
FIT = "/v1/fit/lifetime"
PLANS = "/v1/plan/batch?set=today:2027-03-01"
FORM = {"Content-Type": "multipart/form-data; boundary=b"}
CSV = {"Content-Type": "text/csv"}


def keys(count):
    return b"{%b}" % b",".join(b'"k%d":1' % number for number in range(count))


def array(entry, count):
    return b"[%b%b]" % ((entry + b",") * (count - 1), entry)


def workbook_bomb():
    bomb = io.BytesIO()
    with (
        zipfile.ZipFile(Path(__file__).parents[3] / "examples" / "catalogue.xlsx") as original,
        zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for name in original.namelist():
            with archive.open(name, "w") as part:
                part.write(original.read(name))
                for _ in range(1000 * ("worksheets/" in name)):
                    part.write(b" " * MIB)
    return bomb.getvalue()


def grid():
    vary = [{"parameter": name, "values": list(range(1, 1001))} for name in EXAMPLE if name.endswith("cost")]
    return json.dumps({"base": EXAMPLE, "design": "grid", "vary": vary})


OVERSIZED = {
    "3 GiB in chunks": (BATCH, lambda: (b" " * MIB for _ in range(3072)), {}),
    "gzip of 10 GiB": (BATCH, lambda: gzip.compress(bytes(32 * MIB)) * 320, {"Content-Encoding": "gzip"}),
    "workbook of 1,000 MiB": (BATCH, workbook_bomb, {}),
    "grid of 10^12": (SENSITIVITY, grid, {}),
    "10^12 samples": (SENSITIVITY, lambda: json.dumps(draws(10**12)), {}),
    "60 million brackets": (SOLVE, lambda: b"[" * 60_000_000, {}),
    "number of 60 million digits": (SOLVE, lambda: b'{"holding_cost":%b}' % (b"9" * 60_000_000), {}),
    "1.9 million unknown keys": (SOLVE, lambda: keys(1_900_000), {}),
    "the same, and a NaN": (SOLVE, lambda: b'{"a":NaN,' + keys(1_900_000)[1:], {}),
    "the same in base": (SENSITIVITY, lambda: b'{"base":%b}' % keys(1_900_000), {}),
    "the same over vary": (SENSITIVITY, lambda: b'{"vary":%b}' % array(keys(1900), 1000), {}),
    "the same in defaults": (BATCH, lambda: b'{"items":[],"defaults":%b}' % keys(1_900_000), {}),
    "the same in an item": (BATCH, lambda: b'{"items":[%b]}' % keys(1_900_000), {}),
    "the same in a record": (FIT, lambda: b'{"observations":[%b]}' % keys(1_900_000), {}),
    "items of 1.9 million lists": (BATCH, lambda: b'{"items":%b}' % array(array(b"[]", 1_900_000), 8), {}),
    "900 fields of 20,000 lists": (
        BATCH,
        lambda: keys(900).replace(b":1", b":" + array(b"[]", 20_000)),
        {},
    ),
    "20 million items": (BATCH, lambda: b'{"items":%b}' % array(b"{}", 20_000_000), {}),
    "the same as a job": (JOBS, lambda: b'{"items":%b}' % array(b"{}", 20_000_000), {}),
    "the same as records": (FIT, lambda: b'{"observations":%b}' % array(b"{}", 20_000_000), {}),
    "500 cells of 40,000 lists": (
        "/v1/models/general/batch",
        lambda: (
            b"id,price_breaks\n"
            + b"".join(b'1,"[%d,%b"\n' % (n, array(b"[]", 40_000)[1:]) for n in range(500))
        ),
        CSV,
    ),
    "30 million rows": (BATCH, lambda: b"holding_cost\n" + b"1\n" * 30_000_000, CSV),
    "20 million columns": (BATCH, lambda: b"id," * 20_000_000 + b"\n1\n", CSV),
    "row of 20 million cells": (BATCH, lambda: b"id,holding_cost\n" + b"11," * 20_000_000, CSV),
    "cell of 60 million letters": (BATCH, lambda: b'id,holding_cost\n1,"' + b"x" * 60_000_000, CSV),
}


def part(name, content):
    return b'--b\r\nContent-Disposition: form-data; name="%b"\r\n\r\n%b\r\n' % (name, content)


def shop(name, make):
    """A form with one item and one more table."""
    return PLANS, lambda: part(b"items", b"id\nA\n") + part(name, make()) + b"--b--", FORM


def numbered(pattern, count):
    return b"".join(pattern % number for number in range(count))


OVERSIZED |= {
    "100,000 parts": (PLANS, lambda: part(b"a", b"") * 100_000, FORM),
    "a part's header of 120 MB": (PLANS, lambda: b"--b\r\nA: " + b"x" * 120_000_000, FORM),
    "2 million different ids": shop(
        b"sales", lambda: b"id,date,qty\n" + numbered(b"%d,20270101,1\n", 2_000_000)
    ),
    "9 million sales of an item": shop(b"sales", lambda: b"id,date,qty\n" + b"A,20270101,1\n" * 9_000_000),
    "10,000 days by 1,000 rows": shop(
        b"sales", lambda: b"id%b\n" % numbered(b",5%04d", 10_000) + (b"A" + b",1" * 10_000 + b"\n") * 1000
    ),
    "30 million suppliers": shop(b"suppliers", lambda: b"supplier\n" + b"S\n" * 30_000_000),
    "20 million lots in JSON": (PLANS, lambda: b'{"items":[],"lots":%b}' % array(b"{}", 20_000_000), {}),
    "1.9 million keys in a lot": (PLANS, lambda: b'{"items":[],"lots":[%b]}' % keys(1_900_000), {}),
}


def refusal(response):
    """The error of the request, or else that of each of its items."""
    answer = response.json()
    if response.status_code == 200:
        assert answer["summary"]["solved"] == 0
        return answer["results"][0]["error"]
    assert response.status_code in (400, 413, 422), answer
    return answer


def test_oversized_input_is_refused_under_a_memory_cap():
    capped = ("prlimit", f"--data={CAP}", sys.executable, "-m", "freshlot")
    with serve(capped) as server:
        processes = [server.process, *server.workers()]
        print(f"\n{'':30} {'code':16} {'seconds':>7} {'server MiB':>11} {'worker MiB':>11}")
        highest = []
        for name, (path, make, headers) in OVERSIZED.items():
            for process in processes:
                Path(f"/proc/{process.pid}/clear_refs").write_text("5")  # Starts its peak afresh.
            response = server.client.post(path, content=make(), headers=headers)
            error, peaks = refusal(response), list(map(peak_memory, processes))
            figures = (
                f"{response.elapsed.total_seconds():7.2f} {peaks[0] / MIB:11.0f} {max(peaks[1:]) / MIB:11.0f}"
            )
            print(f"{name:30} {error['code']:16} {figures}")
            assert "out of memory" not in error["detail"]
            highest.append(peaks)
        print(f"At most {max(map(sum, highest)) / MIB:.0f} MiB in all processes together")
        assert max(map(sum, highest)) < CAP
        assert max(map(max, highest)) < MOST_FOR_ONE_PROCESS
        assert server.metric("freshlot_lost_tasks_total") == 0
        assert server.client.post(SOLVE, json=EXAMPLE).status_code == 200
