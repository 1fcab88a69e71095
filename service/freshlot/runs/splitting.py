"""Turn a `batch` or `sensitivity` submission into chunks.

`split_into_chunks` raises every error that fails the whole request; chunks and rendering raise none.
A job keeps the parts of a run made for JSON, and `restate` gives its answer from those alone.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import overload

from freshlot.errors import Fault, FreshlotError
from freshlot.formats.tables.options import REPEATABLE_OPTIONS, TABLE_OPTIONS
from freshlot.formats.tables.report import Report
from freshlot.models.batch_operation import BatchOperation
from freshlot.models.registry import solvable_for
from freshlot.runs.assembling import render, restate
from freshlot.runs.chunks import ItemChunk, Writing, collector_paused
from freshlot.runs.intake import read_batch, read_sensitivity
from freshlot.runs.items import Items
from freshlot.runs.run import Chunk, OutputFormat, Part, Run, Submission
from freshlot.runs.sensitivity.chunks import PortionChunk, StudyChunk
from freshlot.runs.sensitivity.findings import measured_base
from freshlot.runs.sensitivity.scenarios import Design
from freshlot.runs.sensitivity.spans import Span, measure_extents, study_spans
from freshlot.runs.sizing import check_bulk, chunk_size

__all__ = ["REPEATABLE_OPTIONS", "TABLE_OPTIONS", "restate", "split_into_chunks"]


@dataclass(frozen=True)
class _Run(Sequence[Chunk]):
    """Also its own list of chunks, each made only when it is asked for."""

    writing: Writing
    items: Items
    spans: list[Span]
    design: Design | None = None

    @property
    def total(self) -> int:
        return sum(span.solves for span in self.spans)

    @property
    def chunks(self) -> Sequence[Chunk]:
        return self

    @property
    def table(self) -> Report | None:
        return self.writing.table

    @property
    def tables(self) -> Sequence[Report]:
        return self.writing.tables

    def render(self, parts: Iterable[Part]) -> Iterator[bytes]:
        return render(self.items.solvable, self.writing.operation, self.writing.output, parts)

    def __len__(self) -> int:
        return len(self.spans)

    @overload
    def __getitem__(self, index: int) -> Chunk: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Chunk]: ...
    def __getitem__(self, index: int | slice) -> Chunk | Sequence[Chunk]:
        if isinstance(index, slice):
            return [self[at] for at in range(len(self))[index]]
        span = self.spans[index]
        items = self.items.section(span.items.start, span.items.stop)
        is_first = span is self.spans[0]
        common = self.writing if is_first else replace(self.writing, tables=()), items, span.solves, is_first
        if self.design is None:
            return ItemChunk(*common)
        return (
            PortionChunk(*common, self.design, span.portion)
            if span.portion
            else StudyChunk(*common, self.design)
        )


def split_into_chunks(
    submission: Submission,
    output: OutputFormat,
    max_solves: int,
    max_body_bytes: int,
    rows: str | None = None,
) -> Run:
    """Check a submission and cut it into at least one chunk. The run pickles cheaply.

    `max_solves` limits items and scenarios; the two small steps for each elasticity come on top.
    `rows` names one of the solvable's CSV tables.
    """
    operation = submission.operation
    solvable_for(submission.model, operation).csv_table(rows)  # A wrong name is refused before any work.
    with collector_paused():
        if operation == "sensitivity":
            items, design, table, tables = read_sensitivity(submission)
        else:
            items, design, table, tables = read_batch(submission, max_solves, max_body_bytes)
        if design is None:
            check_bulk(items, len(items), max_solves)
            return _Run(Writing(operation, output, rows, None, table, tables), items, _item_spans(items))
        if isinstance(items.solvable, BatchOperation):
            detail = f"A {operation} has no sensitivity. Remove it."
            raise FreshlotError.blaming("invalid_request", detail, "sensitivity")
        extents, parameters = measure_extents(items, design, operation, max_solves)
    solves = sum(extent.solves for extent in extents)
    check_bulk(items, solves, max_solves)
    if operation == "sensitivity":
        _check_base(items)
    size = max(chunk_size(items, solves, len(parameters)), 2)  # An elasticity's two steps stay together.
    spans = list(study_spans(extents, size, always_spread=operation == "sensitivity"))
    return _Run(Writing(operation, output, rows, parameters, table, tables), items, spans, design)


def _check_base(items: Items) -> None:
    """With no base there is nothing to compare, so its error is the request's."""
    outcome = measured_base(items.solvable, items.solve().outcomes[0])
    if isinstance(outcome, FreshlotError):
        faults = (Fault(f"base.{field}", message) for field, message in outcome.errors)
        raise FreshlotError(outcome.code, outcome.detail, faults)


def _item_spans(items: Items) -> list[Span]:
    size = chunk_size(items, len(items))
    ranges = [range(len(items))[start : start + size] for start in range(0, len(items) or 1, size)]
    return [Span(covered, len(covered)) for covered in ranges]
