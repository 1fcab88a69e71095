"""Run a submission on a running service."""

import json
import shutil
import time
import uuid
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from tempfile import TemporaryFile
from typing import IO, Any

import click
import httpx

from freshlot.cli.calling import TIMEOUT, ForeignReply, connected, send
from freshlot.cli.completeness import is_whole_csv, is_whole_json
from freshlot.cli.report import reports_in
from freshlot.errors import FreshlotError
from freshlot.formats.tables.reader import is_table
from freshlot.formats.tables.report import Report
from freshlot.models.registry import SOLVABLES, solvable_for
from freshlot.runs.converting import as_csv
from freshlot.runs.parts import Data
from freshlot.runs.run import Operation, OutputFormat, Submission

JOB_BYTES = 256 * 1024
"""A larger file goes as a job, which shows progress and outlives a restart of the service."""

_FIRST_POLL_SECONDS, _LAST_POLL_SECONDS = 0.05, 1.0
_TOO_MUCH_FOR_ONE_CALL = ("too_large", "deadline_exceeded")


class RemoteService:
    def __init__(self, url: str, api_key: str | None) -> None:
        self._url = url if "://" in url else f"http://{url}"
        self._headers = {b"X-API-Key": api_key.encode()} if api_key else {}

    def answer(
        self,
        submission: Submission,
        output: OutputFormat,
        rows: str | None,
        progress: Any,
        as_job: bool,
        answer: IO[bytes],
    ) -> list[Report]:
        """Write the answer, and return how each table of a spreadsheet was read."""
        is_spreadsheet = is_table(submission.body, submission.content_type)
        solvable = solvable_for(submission.model, submission.operation)
        solvable.csv_table(rows)  # A wrong name is refused before any work.
        form = {"format": output, **({"rows": rows} if rows else {})}
        with connected(self._url, self._headers) as client, TemporaryFile() as download:
            # Only a JSON answer says how a spreadsheet was read.
            direct_form = {"format": "json"} if is_spreadsheet else form
            is_small = not as_job and len(submission.body) <= JOB_BYTES
            if is_small and (response := _direct(client, submission, direct_form)):
                _download(response, download, direct_form["format"])
                if is_spreadsheet:
                    return _write_from_json(download, output, partial(as_csv, solvable, rows), answer)
                reports = []
            else:
                result = _finished_job(client, submission, progress)
                reports = _download_result(client, result, submission.operation, form, download)
            download.seek(0)
            shutil.copyfileobj(download, answer)
            return reports if is_spreadsheet else []


def _direct(client: httpx.Client, submission: Submission, form: dict[str, str]) -> httpx.Response | None:
    """The answer, or None where a small file turns out to be too much work for one call."""
    path = f"{SOLVABLES[submission.model].path}/{submission.operation}"
    try:
        return send(client, _post(client, path, submission, form))
    except FreshlotError as error:
        if error.code not in _TOO_MUCH_FOR_ONE_CALL:
            raise
    except ForeignReply as reply:
        if reply.status != httpx.codes.GATEWAY_TIMEOUT:
            raise
    return None


def _finished_job(client: httpx.Client, submission: Submission, progress: Any) -> str:
    """The path of its result. That of a job that failed or was cancelled is the error that says why."""
    request = _post(
        client, "/v1/jobs", submission, {"model": submission.model, "operation": submission.operation}
    )
    request.headers["Idempotency-Key"] = str(uuid.uuid4())
    job = _read_job(send(client, request))
    path = f"/v1/jobs/{job['id']}"
    progress.reset(total=job["total"])
    pause = _FIRST_POLL_SECONDS
    try:
        while job["status"] in ("queued", "running"):
            time.sleep(pause)
            pause = min(2 * pause, _LAST_POLL_SECONDS)
            job = _read_job(send(client, client.build_request("GET", path), outlasts_restart=True))
            progress.update(job["done"] - progress.n)
    except KeyboardInterrupt:
        with suppress(httpx.HTTPError):
            client.delete(path, timeout=TIMEOUT.connect)
        raise
    return f"{path}/result"


def _fetch(client: httpx.Client, path: str, query: dict[str, str]) -> httpx.Response:
    return send(client, client.build_request("GET", path, params=query), outlasts_restart=True)


def _download_result(
    client: httpx.Client, path: str, operation: Operation, form: dict[str, str], file: IO[bytes]
) -> list[Report]:
    """A job's whole result. Return how each table was read."""
    summary = None if operation == "sensitivity" else _read_summary(_fetch(client, path, {"limit": "1"}))
    response = _fetch(client, path, form)
    _download(response, file, form["format"])

    def page_from(offset: int) -> bytes:
        return _fetch(client, path, {**form, "offset": str(offset), "limit": "2"}).read()

    items = summary["solved"] + summary["failed"] if summary else None
    if form["format"] == "csv" and not is_whole_csv(file, items, page_from):
        raise _cut_short(response)
    return reports_in(summary) if summary else []


def _download(response: httpx.Response, file: IO[bytes], output: str) -> None:
    if "html" in response.headers.get("Content-Type", ""):
        raise ForeignReply(response)
    try:
        with closing(response):
            file.writelines(response.iter_bytes())
    except httpx.TransportError:
        raise _cut_short(response) from None
    if output == "json" and not is_whole_json(file):
        raise _cut_short(response)


def _cut_short(response: httpx.Response) -> Exception:
    return click.ClickException(
        f"The answer from {response.url} is incomplete, so nothing was written. The service, or a proxy, "
        "may have stopped while sending it. Try again."
    )


def _write_from_json(
    download: IO[bytes], output: OutputFormat, to_csv: Callable[[list[Data]], bytes], answer: IO[bytes]
) -> list[Report]:
    download.seek(0)
    text = download.read()
    batch = json.loads(text)
    answer.write(text if output == "json" else to_csv(batch["results"]))
    return reports_in(batch["summary"])


def _read_summary(response: httpx.Response) -> Data:
    try:
        summary: Data = json.loads(response.read())["summary"]
        return summary
    except (ValueError, KeyError, TypeError):
        raise ForeignReply(response) from None


def _post(client: httpx.Client, path: str, submission: Submission, query: dict[str, str]) -> httpx.Request:
    headers = {"Content-Type": submission.content_type} if submission.content_type else {}
    params = {**query, **submission.options}
    return client.build_request("POST", path, params=params, content=submission.body, headers=headers)


def _read_job(response: httpx.Response) -> dict[str, Any]:
    try:
        response.read()
        job = response.json()
        return {name: job[name] for name in ("id", "status", "done", "total")}
    except (ValueError, KeyError, TypeError):
        raise ForeignReply(response) from None
