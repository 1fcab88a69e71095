"""Large work as independent chunks: the one shape that the pool, the cluster, jobs and the shell run."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Protocol

from freshlot.formats.tables.report import Report

Operation = Literal["batch", "sensitivity", "backtest"]
OutputFormat = Literal["json", "csv"]


@dataclass(frozen=True)
class Submission:
    """The request of an `Operation` as it came, with only the transfer compression undone."""

    model: str
    operation: Operation
    body: bytes
    content_type: str = ""
    options: dict[str, list[str]] = field(default_factory=dict)
    """By name: the query options that fit a spreadsheet (`set`, `map`, ...), and the solvable's own."""


class Part(NamedTuple):
    """What one chunk produced. It counts the items of a batch, or the scenarios of a sensitivity."""

    data: bytes
    solved: int
    failed: int


class StoredPart(Protocol):
    """A part whose data may stay on disk until it is asked for."""

    @property
    def data(self) -> bytes: ...

    @property
    def solved(self) -> int: ...

    @property
    def failed(self) -> int: ...


class Chunk(Protocol):
    """A slice of the work. It pickles, holds all that it needs, and gives the same part every time."""

    @property
    def solves(self) -> int:
        """Its share of the run's `total`."""

    def __call__(self) -> Part: ...


class Run(Protocol):
    """A checked submission. The same submission always gives the same chunks."""

    @property
    def total(self) -> int:
        """How many solves the work takes."""

    @property
    def chunks(self) -> Sequence[Chunk]: ...

    @property
    def table(self) -> Report | None:
        """How a spreadsheet was read, which a CSV answer has no place for."""

    @property
    def tables(self) -> Sequence[Report]:
        """The same for each table beside the items."""

    def render(self, parts: Iterable[Part]) -> Iterator[bytes]:
        """The answer's body, from every chunk's part in order, without holding them all at once."""
