"""Run a submission on a running service."""

import time
import uuid
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from typing import IO, Any

import click
import httpx

from freshlot.cli.report import reports_in
from freshlot.errors import Fault, FreshlotError
from freshlot.formats.tables.reader import is_table
from freshlot.formats.tables.report import Report
from freshlot.models.registry import SOLVABLES, solvable_for
from freshlot.runs.converting import as_csv
from freshlot.runs.parts import Data
from freshlot.runs.run import OutputFormat, Submission

JOB_BYTES = 256 * 1024
"""A larger file goes as a job, which shows progress and outlives a restart of the service."""

_PATIENCE_SECONDS = 120
"""How long a service may be busy, or be away in the middle of a job."""
_TIMEOUT = httpx.Timeout(300, connect=10)
_FIRST_POLL_SECONDS, _LAST_POLL_SECONDS = 0.05, 1.0
_GATEWAY_FAILURES = (502, 503, 504)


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
        try:
            with httpx.Client(base_url=self._url, headers=self._headers, timeout=_TIMEOUT) as client:
                is_small = not as_job and len(submission.body) <= JOB_BYTES
                # Only a JSON answer says how a spreadsheet was read.
                response = (
                    _direct(client, submission, {"format": "json"} if is_spreadsheet else form)
                    if is_small
                    else None
                )
                if response and is_spreadsheet:
                    return _write_from_json(response, output, partial(as_csv, solvable, rows), answer)
                if response:
                    _write(response, answer)
                    return []
                result = _finished_job(client, submission, progress)
                _write(_fetch(client, result, form), answer)
                return _read_batch(_fetch(client, result, {"limit": "1"}))[1] if is_spreadsheet else []
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise click.ClickException(
                f"No complete answer came from {self._url}: {error}. Check --url, and that the service runs."
            ) from None


def _direct(client: httpx.Client, submission: Submission, form: dict[str, str]) -> httpx.Response | None:
    """The answer, or None where a small file turns out to be too much work for one call."""
    path = f"{SOLVABLES[submission.model].path}/{submission.operation}"
    try:
        return _send(client, _post(client, path, submission, form))
    except FreshlotError as error:
        if error.code in ("too_large", "deadline_exceeded"):
            return None
        raise


def _finished_job(client: httpx.Client, submission: Submission, progress: Any) -> str:
    """The path of its result. That of a job that failed or was cancelled is the error that says why."""
    request = _post(
        client, "/v1/jobs", submission, {"model": submission.model, "operation": submission.operation}
    )
    request.headers["Idempotency-Key"] = str(uuid.uuid4())
    job = _read_job(_send(client, request))
    path = f"/v1/jobs/{job['id']}"
    progress.reset(total=job["total"])
    pause = _FIRST_POLL_SECONDS
    try:
        while job["status"] in ("queued", "running"):
            time.sleep(pause)
            pause = min(2 * pause, _LAST_POLL_SECONDS)
            job = _read_job(_send(client, client.build_request("GET", path), outlasts_restart=True))
            progress.update(job["done"] - progress.n)
    except KeyboardInterrupt:
        with suppress(httpx.HTTPError):
            client.delete(path, timeout=_TIMEOUT.connect)
        raise
    return f"{path}/result"


def _fetch(client: httpx.Client, path: str, query: dict[str, str]) -> httpx.Response:
    return _send(client, client.build_request("GET", path, params=query), outlasts_restart=True)


def _write(response: httpx.Response, answer: IO[bytes]) -> None:
    with closing(response):
        answer.writelines(response.iter_bytes())


def _write_from_json(
    response: httpx.Response, output: OutputFormat, to_csv: Callable[[list[Data]], bytes], answer: IO[bytes]
) -> list[Report]:
    results, reports = _read_batch(response)
    answer.write(response.content if output == "json" else to_csv(results))
    return reports


def _read_batch(response: httpx.Response) -> tuple[list[Data], list[Report]]:
    try:
        response.read()
        batch = response.json()
        return batch["results"], reports_in(batch["summary"])
    except (ValueError, KeyError, TypeError, AttributeError):
        raise _not_freshlot(response) from None


def _post(client: httpx.Client, path: str, submission: Submission, query: dict[str, str]) -> httpx.Request:
    headers = {"Content-Type": submission.content_type} if submission.content_type else {}
    params = {**query, **submission.options}
    return client.build_request("POST", path, params=params, content=submission.body, headers=headers)


def _send(client: httpx.Client, request: httpx.Request, outlasts_restart: bool = False) -> httpx.Response:
    """A successful response, still to be read. It waits for a busy service, and raises any other problem."""
    give_up = time.monotonic() + _PATIENCE_SECONDS
    while True:
        is_patient = time.monotonic() < give_up
        try:
            response = client.send(request, stream=True)
        except httpx.TransportError:
            if not (outlasts_restart and is_patient):
                raise
            time.sleep(_LAST_POLL_SECONDS)
            continue
        if response.is_success:
            return response
        response.read()
        wait = response.headers.get("Retry-After", "")
        is_passing = wait.isdecimal() or (outlasts_restart and response.status_code in _GATEWAY_FAILURES)
        if not (is_passing and is_patient):
            raise _problem(response)
        time.sleep(min(int(wait), _PATIENCE_SECONDS) if wait.isdecimal() else _LAST_POLL_SECONDS)


def _read_job(response: httpx.Response) -> dict[str, Any]:
    try:
        response.read()
        job = response.json()
        return {name: job[name] for name in ("id", "status", "done", "total")}
    except (ValueError, KeyError, TypeError):
        raise _not_freshlot(response) from None


def _problem(response: httpx.Response) -> Exception:
    try:
        problem = response.json()
        faults = [Fault(fault["field"], fault["message"]) for fault in problem.get("errors", ())]
        return FreshlotError(problem["code"], problem["detail"], faults)
    except (ValueError, KeyError, TypeError, AttributeError):
        return _not_freshlot(response)


def _not_freshlot(response: httpx.Response) -> Exception:
    return click.ClickException(
        f"{response.url} answered {response.status_code} {response.reason_phrase}, and not as Freshlot "
        "does. Check --url."
    )
