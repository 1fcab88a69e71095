"""What no input may cause. FUZZ_SEED picks another run, and FUZZ_SCALE makes it that many times longer."""

import csv
import io
import json
import math
import os
import random
import re
import time
import zipfile
from collections import Counter
from xml.etree import ElementTree

import openpyxl

from tests.support.routes import members

SEED = int(os.environ.get("FUZZ_SEED", "1"))
SCALE = int(os.environ.get("FUZZ_SCALE", "1"))
WORTH_A_LOOK_SECONDS = 10
"""A slower request is no failure, but `pytest -rP` shows it."""

_NOT_FINITE = re.compile(r"\b(nan|inf)\b", re.IGNORECASE)
# Schemathesis tries a NUL in a header, to learn whether it may send any.
_HARMLESS = re.compile(rb'"level": "info"|"message": "Invalid HTTP request received')


def dice(*names):
    return random.Random(" ".join(map(str, (SEED, *names))))


class Judge:
    """Collects faults, each with the request that caused it, so that one run shows them all."""

    def __init__(self, server):
        self._server = server
        self._log_read = server.log_path.stat().st_size
        self._faults = []
        self.statuses = Counter()

    def send(self, route, **request):
        started, described = time.monotonic(), f"{route} {json.dumps(request, default=repr)[:3000]}"
        response = route.send(self._server.client, **request)
        if (seconds := time.monotonic() - started) > WORTH_A_LOOK_SECONDS:
            print(f"{seconds:.0f} s: {described}")
        self.statuses[response.status_code] += 1
        faults = [*_faults_in(response), *self._complaints()]
        if faults:
            self._faults.append("\n".join([described, *faults]))

    def conclude(self):
        print(dict(self.statuses))
        faults = [*self._faults, *self._complaints()]
        assert not faults, "\n\n".join(faults)

    def _complaints(self):
        """New log lines above `info`. A worker's tracebacks and warnings are plain text."""
        with self._server.log_path.open("rb") as log:
            log.seek(self._log_read)
            lines = [line for line in log if line.endswith(b"\n")]
        self._log_read += sum(map(len, lines))
        return [line.decode().rstrip() for line in lines if not _HARMLESS.search(line)]


def _faults_in(response):
    kind = response.headers["content-type"]
    if response.status_code not in (200, 400, 413, 415, 422):
        yield f"Status {response.status_code}: {response.text[:300]}"
    elif response.is_error and not (kind == "application/problem+json" and response.json()["detail"]):
        yield f"Not a problem: {response.text[:300]}"
    elif "json" in kind:
        for path, value in members(response.json()):
            # The JSON writer turns NaN into null, which no answer holds otherwise.
            if value is None or (isinstance(value, float) and not math.isfinite(value)):
                yield f"{path} is {value}"
    elif "csv" in kind:
        for row in csv.DictReader(io.StringIO(response.text, newline="")):
            for column, cell in row.items():
                if column not in ("id", "error.detail") and _NOT_FINITE.search(cell):
                    yield f"{column} is {cell}"
    elif "spreadsheetml" in kind:
        for row in openpyxl.load_workbook(io.BytesIO(response.content)).active.iter_rows():
            yield from (f"{cell.coordinate} is a formula" for cell in row if cell.data_type == "f")
    elif "spreadsheet" in kind:
        with zipfile.ZipFile(io.BytesIO(response.content)) as workbook:
            for name in workbook.namelist():
                if name.endswith(".xml"):
                    cells = ElementTree.fromstring(workbook.read(name)).findall(".//{*}v")
                    if any(_NOT_FINITE.search(cell.text or "") for cell in cells):
                        yield f"{name} holds a number that is not finite"
    else:
        for element in ElementTree.fromstring(response.content).iter():
            if found := _NOT_FINITE.search(" ".join([element.text or "", *element.attrib.values()])):
                yield f"The picture holds {found[0]}"
