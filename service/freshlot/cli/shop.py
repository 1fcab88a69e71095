"""What `plan` and `backtest` share: a shop's files go in, and an answer and a summary come out."""

import io
import sys
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from pathlib import Path
from typing import IO, Any

import click
import httpx
import msgspec

from freshlot.cli.running import (
    SOME_ITEMS_FAILED,
    F,
    Runner,
    check_output,
    content_type_of,
    deliver,
    explaining_errors,
    operation_of,
    path_of,
    query_flags,
    runner_flags,
    with_flags,
)
from freshlot.cli.summary import summary_text
from freshlot.formats.json_input import json_text
from freshlot.formats.json_pieces import split_object
from freshlot.formats.shapes import fold
from freshlot.formats.tables.joining.declaration import ITEMS
from freshlot.formats.tables.joining.scopes import JOIN_OPTIONS
from freshlot.formats.tables.joining.sources import File
from freshlot.formats.tables.options import TABLE_OPTIONS
from freshlot.models.batch_operation import BatchOperation
from freshlot.models.options import options_of
from freshlot.models.registry import solvable_for
from freshlot.models.solvable import Data, Solvable, choice_of_rows
from freshlot.runs.assembling import totals_chart
from freshlot.runs.converting import as_csv, as_xlsx
from freshlot.runs.run import Operation, Submission

MODEL = "plan"

_SUMMARY = "summary"
_TODAY = "today"


def shop_flags(operation: Operation) -> Callable[[F], F]:
    solvable = solvable_for(MODEL, operation)
    tables = {ITEMS: "The item list: a row for each item."} | {t.name: t.description for t in solvable.tables}
    declared = options_of(solvable.options, operation)
    own = {option.name: option.description for option in declared if not option.is_switch}
    own |= {name: solvable.schema.model_fields[name].description or "" for name in solvable.shared_fields}
    if names := choice_of_rows([solvable]):
        own["rows"] = f"What a row of the answer stands for: {', '.join(names)}."
    return with_flags(
        click.argument("file", type=click.File("rb"), required=False),
        *(
            click.option(
                f"--{name.replace('_', '-')}",
                type=click.File("rb"),
                multiple=True,
                help=said.replace("`", ""),
            )
            for name, said in tables.items()
        ),
        click.option("--today", help="The day of the decision, as 2027-03-01.  [default: the local date]"),
        click.option(
            "-o",
            "--output",
            type=click.Path(dir_okay=False, writable=True, path_type=Path),
            help=f"Write the answer here, as its name ends: .{', .'.join(_file_formats(solvable))}.",
        ),
        click.option(
            "--format",
            "output_format",
            type=click.Choice([_SUMMARY, *_file_formats(solvable)]),
            help="[default: by the output's name; else the summary on a terminal, and csv in a pipe]",
        ),
        *(
            click.option(f"--{option.name}", is_flag=True, help=option.description.replace("`", ""))
            for option in declared
            if option.is_switch
        ),
        query_flags(own | TABLE_OPTIONS | JOIN_OPTIONS),
        runner_flags,
        click.option("-q", "--quiet", is_flag=True, help="Print no summary beside the answer."),
        click.option("-v", "--verbose", is_flag=True, help="Say in full how each table was read."),
    )


def run_shop(operation: Operation, describe: Callable[[Data], Iterable[str]], flags: dict[str, Any]) -> None:
    """`describe` gives the lines of the summary that are about the answer itself."""
    solvable = solvable_for(MODEL, operation)
    runner = Runner(*map(flags.pop, Runner._fields))
    runner.check()
    files = _take_files(solvable, flags)
    output, is_quiet, is_verbose, today = map(flags.pop, ("output", "quiet", "verbose", _TODAY))
    check_output(output, {f"the table {name}": path_of(file) for name, file in files.items()})
    form = _format(solvable, flags.pop("output_format"), output)
    options = {name: ["true"] if values is True else list(values) for name, values in flags.items() if values}
    rows = options.pop("rows", [""])[-1] or None
    with explaining_errors():
        solvable.csv_table(rows)
        # Only a job shows its progress, and each item of a backtest takes a second or so.
        runner = runner._replace(job=runner.job or operation != "batch")
        written = io.BytesIO()
        runner.run(_submission(operation, files, options, today), "json", None, written, "items")
        answer = _read_answer(written.getvalue())
        summary = summary_text(answer, describe(answer), is_verbose)
        content = summary.encode() if form == _SUMMARY else _converted(solvable, form, rows, written, answer)
        deliver(io.BytesIO(content), form, output)
    if not is_quiet and (output or form != _SUMMARY):
        click.echo(summary + (f"\nWritten to {output}.\n" if output else ""), err=True, nl=False)
    if answer["summary"]["failed"]:
        sys.exit(SOME_ITEMS_FAILED)


def _file_formats(solvable: Solvable[Any]) -> list[str]:
    return ["csv", "xlsx", "json", *(["svg"] if isinstance(solvable, BatchOperation) else [])]


def _format(solvable: Solvable[Any], chosen: str | None, output: Path | None) -> str:
    if output is None:
        if chosen == "xlsx" and sys.stdout.isatty():
            raise click.UsageError(
                "A workbook cannot be shown here. Name a file, as in --output orders.xlsx."
            )
        return chosen or (_SUMMARY if sys.stdout.isatty() else "csv")
    form, known = chosen or output.suffix.lower().removeprefix("."), _file_formats(solvable)
    if not chosen and form not in known:
        raise click.BadParameter(
            f"End its name in .{', .'.join(known)}, or add --format.", param_hint="--output"
        )
    return form


def _take_files(solvable: Solvable[Any], flags: dict[str, Any]) -> dict[str, IO[bytes]]:
    given = {name: list(flags.pop(name)) for name in (ITEMS, *(table.name for table in solvable.tables))}
    given[ITEMS] += filter(None, [flags.pop("file")])
    if not given[ITEMS]:
        raise click.UsageError("Name the item list with --items, or give a workbook or a JSON batch as FILE.")
    for name, files in given.items():
        if len(files) > 1:
            raise click.UsageError(f"There are {len(files)} files of {name}. Put their rows in one.")
    return {name: files[0] for name, files in given.items() if files}


def _submission(
    operation: Operation, files: Mapping[str, IO[bytes]], options: dict[str, list[str]], today: str | None
) -> Submission:
    parts = {name: File(file.read(), content_type_of(file)) for name, file in files.items()}
    settings = options.setdefault("set", [])
    has_today = any(fold(setting.partition(":")[0]) == _TODAY for setting in settings)
    if parts[ITEMS].is_json:
        text = json_text(parts[ITEMS].body, "")
        parts[ITEMS] = File(text if operation_of(text) else b"[%b]" % text, "application/json")
        has_today |= _defaults_give_today(text)
    if today or not has_today:
        settings.append(f"{_TODAY}:{today or date.today()}")
    form = {name: (name, part.body, part.content_type or None) for name, part in parts.items()}
    request = httpx.Request("POST", "/", files=form)
    return Submission(MODEL, operation, request.read(), request.headers["Content-Type"], options)


def _defaults_give_today(batch: bytes) -> bool:
    """`set` would override them."""
    defaults = [bytes(text) for key, text in split_object(batch) or () if fold(key) == "defaults"]
    return any(fold(key) == _TODAY for text in defaults for key, _ in split_object(text) or ())


def _read_answer(text: bytes) -> Data:
    try:
        answer: Data = msgspec.json.decode(text, type=dict[str, Any])
    except msgspec.DecodeError:
        answer = {}
    if not answer.keys() >= {"results", "summary"}:
        raise click.ClickException("The reply is no Freshlot answer. Check --url.")
    return answer


def _converted(
    solvable: Solvable[Any], form: str, rows: str | None, written: io.BytesIO, answer: Data
) -> bytes:
    if form == "csv":
        return as_csv(solvable, rows, answer["results"])
    if form == "xlsx":
        return as_xlsx(solvable.name, rows, written.getvalue())
    return totals_chart(solvable.name, written.getvalue()) if form == "svg" else written.getvalue()
