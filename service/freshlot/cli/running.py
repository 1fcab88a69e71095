"""What `solve`, `plan` and `backtest` share: their flags, where the work is done, and writing the answer."""

import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple, TypeVar

import click
from tqdm import tqdm

from freshlot.cli.local import answer_locally
from freshlot.cli.remote import RemoteService
from freshlot.compilation import slow_notice
from freshlot.errors import FreshlotError
from freshlot.formats.json_pieces import split_object
from freshlot.formats.shapes import fold
from freshlot.formats.tables.options import REPEATABLE_OPTIONS
from freshlot.formats.tables.report import Report
from freshlot.runs.run import Operation, OutputFormat, Submission

F = TypeVar("F", bound=Callable[..., Any])

SOME_ITEMS_FAILED = 3

_CONTENT_TYPES = {".csv": "text/csv", ".tsv": "text/csv", ".xlsx": "text/csv", ".json": "application/json"}


def with_flags(*flags: Callable[[F], F]) -> Callable[[F], F]:
    def decorate(command: F) -> F:
        for flag in reversed(flags):
            command = flag(command)
        return command

    return decorate


def query_flags(descriptions: Mapping[str, str]) -> Callable[[F], F]:
    """A flag for each query option. It is read where the query is, so here it is only text."""
    return with_flags(
        *(
            click.option(
                f"--{name.replace('_', '-')}",
                multiple=True,
                help=description.replace("`", "") + (" Repeatable." if name in REPEATABLE_OPTIONS else ""),
            )
            for name, description in descriptions.items()
        )
    )


def runner_flags(command: F) -> F:
    """The fields of `Runner`."""
    flags: Callable[[F], F] = with_flags(
        click.option(
            "--workers", type=click.IntRange(1), help="Processes for a large file.  [default: one a CPU]"
        ),
        click.option("--url", help="Send the file to this running service, such as http://127.0.0.1:8000."),
        click.option("--api-key", envvar="FRESHLOT_API_KEY", show_envvar=True, help="The service's API key."),
        click.option("--job", is_flag=True, help="With --url, use a job even for a small file."),
    )
    return flags(command)


class Runner(NamedTuple):
    """Where the work is done."""

    workers: int | None
    url: str | None
    api_key: str | None
    job: bool

    def check(self) -> None:
        if self.job and not self.url:
            raise click.UsageError("--job needs --url.")
        if not self.url and (notice := slow_notice()):
            click.echo(notice, err=True)

    def run(
        self, submission: Submission, form: OutputFormat, rows: str | None, answer: IO[bytes], unit: str
    ) -> list[Report]:
        """Write the answer behind a progress bar, and return how each table was read."""
        with tqdm(unit=f" {unit}", unit_scale=unit == "solves", disable=None, leave=False) as progress:
            if self.url:
                service = RemoteService(self.url, self.api_key)
                return service.answer(submission, form, rows, progress, self.job, answer)
            return answer_locally(submission, form, rows, progress, self.workers, answer)


def path_of(file: IO[bytes]) -> Path:
    return Path(getattr(file, "name", "-"))


def content_type_of(file: IO[bytes]) -> str:
    return _CONTENT_TYPES.get(path_of(file).suffix.lower(), "")


def operation_of(body: bytes) -> Operation | None:
    """What a JSON file asks for; None for a single item."""
    members = split_object(body)
    keys = {fold(key) for key, _ in members or ()}
    if members is None or keys & {"items", "defaults"}:
        return "batch"
    return "sensitivity" if keys & {"base", "vary"} else None


def check_output(output: Path | None, sources: Mapping[str, Path]) -> None:
    """`sources` holds the files that are read, by what the command calls them."""
    if output is None:
        return
    if not output.parent.is_dir():
        raise click.BadParameter(f"The folder {output.parent} does not exist.", param_hint="--output")
    for name, source in sources.items():
        if output.exists() and source.exists() and output.samefile(source):
            raise click.BadParameter(
                f"This would overwrite {name}. Choose another name.", param_hint="--output"
            )


def deliver(answer: IO[bytes], form: str, output: Path | None) -> None:
    with click.open_file(output or "-", "wb") as destination:
        shutil.copyfileobj(answer, destination)
        destination.write(b"\n" if form == "json" else b"")
        destination.flush()


@contextmanager
def explaining_errors() -> Iterator[None]:
    try:
        yield
    except FreshlotError as error:
        raise click.ClickException("\n".join(_explanation(error))) from None
    except BrokenPipeError:
        raise
    except OSError as error:
        raise click.ClickException(f"The answer could not be written: {error}") from None


def _explanation(error: FreshlotError) -> Iterable[str]:
    yield f"{error.detail} ({error.code})"
    yield from (f"  {field}: {message}" for field, message in error.errors if message not in error.detail)
