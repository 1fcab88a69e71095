"""`freshlot solve`."""

import csv
import io
import json
import os
import re
import sys
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, BinaryIO

import click

from freshlot.cli.report import is_plain, report_lines
from freshlot.cli.running import (
    SOME_ITEMS_FAILED,
    Runner,
    check_output,
    content_type_of,
    deliver,
    explaining_errors,
    operation_of,
    path_of,
    query_flags,
    runner_flags,
)
from freshlot.errors import Fault, FreshlotError
from freshlot.formats.json_input import json_text
from freshlot.formats.json_output import write_json
from freshlot.formats.tables.joining.scopes import JOIN_OPTIONS
from freshlot.formats.tables.options import TABLE_OPTIONS
from freshlot.formats.tables.reader import is_table
from freshlot.models.options import options_of
from freshlot.models.registry import DEFAULT_SOLVABLE, SOLVABLES
from freshlot.models.solvable import choice_of_rows
from freshlot.runs.run import Operation, OutputFormat, Submission

_OUTPUT_FORMATS: dict[str, OutputFormat] = {".csv": "csv", ".json": "json"}
_SUMMARY = re.compile(rb'"summary":\{"solved":(\d+),"failed":(\d+)[,}]')
_SUMMARY_BYTES = 2**20
"""More than the longest report of a table."""


def _own_options() -> dict[str, str]:
    """Each option that some solvable takes for a batch or a sensitivity."""
    declared = [option for solvable in SOLVABLES.values() for option in solvable.options]
    helps = {option.name: option.description for option in options_of(declared, "batch", "sensitivity")}
    if names := choice_of_rows(SOLVABLES.values()):
        helps["rows"] = f"What a row of a CSV answer stands for: {', '.join(names)}."
    return helps


@click.command()
@click.argument("file", type=click.File("rb"))
@click.option(
    "-m", "--model", type=click.Choice(list(SOLVABLES)), default=DEFAULT_SOLVABLE.name, show_default=True
)
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    help="Write the answer here, once it is complete.  [default: standard output]",
)
@click.option(
    "--format",
    "output_format",
    type=click.Choice(["json", "csv"]),
    help="[default: by the output's name; else csv for a spreadsheet and json for JSON]",
)
@query_flags(TABLE_OPTIONS | JOIN_OPTIONS)
@query_flags(_own_options())
@runner_flags
@click.option("-q", "--quiet", is_flag=True, help="Do not say how a spreadsheet was read.")
def solve(
    file: BinaryIO,
    model: str,
    output: Path | None,
    output_format: OutputFormat | None,
    workers: int | None,
    url: str | None,
    api_key: str | None,
    job: bool,
    quiet: bool,
    **given_options: tuple[str, ...],
) -> None:
    """Solve FILE, or standard input for -.

    FILE is a spreadsheet (CSV, .xlsx, .xls or .ods) with a row for each item, or JSON: one item, a batch
    with "items", or a sensitivity with "base". How a spreadsheet was read goes to standard error.

    Exits with 0 if every item was solved, 3 if only some were or none, 1 if there is no answer at all,
    and 2 for a mistake in the command.
    """
    runner = Runner(workers, url, api_key, job)
    runner.check()
    check_output(output, {"FILE": path_of(file)})
    if output and output.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise click.BadParameter("Answers are CSV or JSON. Name a .csv or .json file.", param_hint="--output")
    options = {name: list(values) for name, values in given_options.items() if values}
    rows = options.pop("rows", [""])[-1] or None
    body, content_type = file.read(), content_type_of(file)
    is_spreadsheet = is_table(body, content_type)
    named_format = _OUTPUT_FORMATS.get(output.suffix.lower()) if output else None
    form = output_format or named_format or ("csv" if is_spreadsheet else "json")
    with explaining_errors():
        operation: Operation | None = "batch"
        if not is_spreadsheet:
            body = json_text(body, "".join(f"; charset={name}" for name in options.pop("encoding", ())))
            operation = operation_of(body)
        if operation is None:
            body = b'{"items":[%b]}' % body
            options = _defaults_of_solve(model) | options
        submission = Submission(model, operation or "batch", body, content_type, options)
        # The answer waits here, so that a failure leaves neither half an output nor an old one destroyed.
        with TemporaryFile() as answer:
            reports = runner.run(submission, form, rows, answer, "solves")
            solved, failed = _count_items(answer, form) if submission.operation == "batch" else (1, 0)
            answer.seek(0)
            deliver(_only_solution(answer) if operation is None and form == "json" else answer, form, output)
    if failed:
        # Where an item may have many rows, only the failures can be counted.
        counts = f"{failed:,} failed" if rows and form == "csv" else f"{solved:,} solved, {failed:,} failed"
        click.echo(f"{counts}. The answer gives each failure's cause.", err=True)
    for report in reports:
        if not quiet and not is_plain(report):
            click.echo("\n".join(report_lines(report)), err=True)
    if failed:
        sys.exit(SOME_ITEMS_FAILED)


def _defaults_of_solve(model: str) -> dict[str, list[str]]:
    """The options that make a batch of one answer as `solve` would."""
    shared = options_of(options_of(SOLVABLES[model].options, "solve"), "batch")
    return {option.name: [str(option.defaults["solve"])] for option in shared}


def _count_items(answer: IO[bytes], form: OutputFormat) -> tuple[int, int]:
    """How many were solved and how many failed, read from a batch's answer wherever it came from."""
    if form == "json":
        answer.seek(max(answer.seek(0, os.SEEK_END) - _SUMMARY_BYTES, 0))
        if summary := _SUMMARY.search(answer.read()):
            return int(summary[1]), int(summary[2])
    else:
        answer.seek(0)
        csv.field_size_limit(2**31 - 1)  # An id from JSON may be of any length.
        rows = csv.reader(line.decode(errors="replace") for line in answer)
        header = next(rows, [])
        if "error.code" in header:
            code, has_scenarios = header.index("error.code"), "scenario" in header
            failures = [bool(row[code]) for row in rows if not has_scenarios or row[1] == "base"]
            return failures.count(False), failures.count(True)
    raise click.ClickException("The reply is no Freshlot answer. Check --url.")


def _only_solution(answer: IO[bytes]) -> IO[bytes]:
    """A single item travels as a batch of one, and is answered as `solve` would."""
    (result,) = json.load(answer)["results"]
    if error := result.get("error"):
        raise FreshlotError(error["code"], error["detail"], (Fault(**fault) for fault in error["errors"]))
    return io.BytesIO(write_json(result["solution"]))
