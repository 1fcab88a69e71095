"""Turn a `batch` or `sensitivity` submission into chunks.

`split_into_chunks` raises every error that fails the whole request; chunks and rendering raise none.
A job keeps the parts of a run made for JSON, and `restate` gives its answer from those alone.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, overload

from freshlot.errors import Fault, FreshlotError
from freshlot.formats.tables.options import REPEATABLE_OPTIONS, TABLE_OPTIONS
from freshlot.formats.tables.report import Report
from freshlot.runs.assembling import render, restate
from freshlot.runs.chunks import ItemChunk, Share, Task, collector_paused
from freshlot.runs.intake import check_count, read_batch, read_sensitivity
from freshlot.runs.items import Items
from freshlot.runs.run import Chunk, Operation, OutputFormat, Part, Run, Submission
from freshlot.runs.scenarios import Design, Scenarios
from freshlot.runs.sensitivity import elastic_axes
from freshlot.runs.sizing import chunk_size

__all__ = ["REPEATABLE_OPTIONS", "TABLE_OPTIONS", "restate", "split_into_chunks"]

_ITEMS_READ_AT_ONCE = 200


class _Span(NamedTuple):
    """What one chunk covers."""

    items: range
    solves: int
    share: Share | None = None


class _Extent(NamedTuple):
    """The size of one item's sensitivity."""

    axes: int
    scenarios: int

    @property
    def solves(self) -> int:
        return 1 + 2 * self.axes + self.scenarios


@dataclass(frozen=True)
class _Run(Sequence[Chunk]):
    """Also its own list of chunks, each made only when it is asked for."""

    task: Task
    items: Items
    spans: list[_Span]

    @property
    def total(self) -> int:
        return sum(span.solves for span in self.spans)

    @property
    def chunks(self) -> Sequence[Chunk]:
        return self

    @property
    def table(self) -> Report | None:
        return self.task.table

    def render(self, parts: Iterable[Part]) -> Iterator[bytes]:
        return render(self.task.operation, self.task.output, parts)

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
        return ItemChunk(self.task, items, span.solves, span is self.spans[0], span.share)


def split_into_chunks(
    submission: Submission, output: OutputFormat, max_solves: int, max_body_bytes: int
) -> Run:
    """Check a submission and cut it into at least one chunk. The run pickles cheaply.

    `max_solves` limits items and scenarios; the two small steps for each elasticity come on top.
    """
    operation = submission.operation
    with collector_paused():
        if operation == "batch":
            items, design, table = read_batch(submission, max_solves, max_body_bytes)
        else:
            items, design, table = read_sensitivity(submission)
        if design is None:
            return _Run(Task(operation, output, table=table), items, _item_spans(items))
        extents, parameters = _measure(items, design, operation, max_solves)
    if operation == "sensitivity":
        _check_base(items)
    spans = list(_study_spans(items, extents, len(parameters), always_share=operation == "sensitivity"))
    return _Run(Task(operation, output, design, parameters), items, spans)


def _check_base(items: Items) -> None:
    """With no base there is nothing to compare, so its error is the request's."""
    (outcome,) = items.solve().outcomes
    if isinstance(outcome, FreshlotError):
        faults = (Fault(f"base.{field}", message) for field, message in outcome.errors)
        raise FreshlotError(outcome.code, outcome.detail, faults)


def _measure(
    items: Items, design: Design, operation: Operation, limit: int
) -> tuple[list[_Extent], list[str]]:
    """Each item's extent, and the parameters that get a CSV column. Nothing is expanded."""
    prefix, count = ("sensitivity.", len(items)) if operation == "batch" else ("", 0)
    field = prefix + ("samples" if design.options.design == "random" else "vary")
    extents: list[_Extent] = []
    parameters: dict[str, None] = {}
    for start in range(0, len(items), _ITEMS_READ_AT_ONCE):
        for request in items.section(start, min(start + _ITEMS_READ_AT_ONCE, len(items))).requests():
            if isinstance(request, FreshlotError):
                extents.append(_Extent(0, 0))
                continue
            scenarios = Scenarios(design, request)
            extents.append(_Extent(len(elastic_axes(scenarios)), scenarios.count))
            count += extents[-1].scenarios
            check_count(count, limit, field)
            if design.options.design != "one_at_a_time":
                parameters |= dict.fromkeys(axis.name for axis in scenarios.axes)
    return extents, list(parameters)


def _item_spans(items: Items) -> list[_Span]:
    size = chunk_size(items, len(items))
    ranges = [range(len(items))[start : start + size] for start in range(0, len(items) or 1, size)]
    return [_Span(covered, len(covered)) for covered in ranges]


def _study_spans(items: Items, extents: list[_Extent], changes: int, always_share: bool) -> Iterator[_Span]:
    """Small items share a chunk, and a large one is spread over several."""
    size = chunk_size(items, sum(extent.solves for extent in extents), changes)
    start = solves = 0
    for at, extent in enumerate(extents):
        is_spread = always_share or extent.solves > size
        if solves and (is_spread or solves + extent.solves > size):
            yield _Span(range(start, at), solves)
            start, solves = at, 0
        if is_spread:
            yield from _shares(at, extent, size)
            start = at + 1
        else:
            solves += extent.solves
    if solves or not extents:
        yield _Span(range(start, len(extents)), solves)


def _shares(item: int, extent: _Extent, size: int) -> Iterator[_Span]:
    axes, scenarios = range(extent.axes), range(extent.scenarios)
    is_first = True
    while is_first or axes or scenarios:
        own_axes, axes = axes[: size // 2], axes[size // 2 :]
        room = 0 if axes else size - 2 * len(own_axes)
        own, scenarios = scenarios[:room], scenarios[room:]
        share = Share(own_axes, own, is_first, is_last=not (axes or scenarios))
        yield _Span(range(item, item + 1), is_first + 2 * len(own_axes) + len(own), share)
        is_first = False
