"""The work that a worker does: parse, validate, solve and serialise a slice of a request."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from msgspec.structs import replace

from freshlot.errors import FreshlotError
from freshlot.formats.tables.report import Report
from freshlot.runs.items import Items, Solved
from freshlot.runs.parts import Data, Head, Segment, csv_header, csv_rows, encode_part
from freshlot.runs.run import Operation, OutputFormat, Part
from freshlot.runs.scenarios import Design, Scenarios
from freshlot.runs.sensitivity import Study, conclusions, elastic_axes, measures, run_studies


@dataclass(frozen=True)
class Task:
    """What all chunks of one request share."""

    operation: Operation
    output: OutputFormat
    design: Design | None = None
    parameters: list[str] | None = None
    table: Report | None = None
    """These two are as in `Head`."""


@dataclass(frozen=True)
class Share:
    """The part of one item's sensitivity that falls to one chunk."""

    axes: range
    scenarios: range
    is_first: bool
    is_last: bool


@dataclass(frozen=True)
class ItemChunk:
    """Whole items or, with a `share`, some of the sensitivity of a single one."""

    task: Task
    items: Items
    solves: int
    opens_answer: bool
    share: Share | None = None

    def __call__(self) -> Part:
        with collector_paused():
            return self._run()

    def _run(self) -> Part:
        kept = list(self.items.layout.kept) if self.items.layout else []
        head = Head(self.task.operation == "batch", self.task.parameters, table=self.task.table, kept=kept)
        solved = self.items.solve()
        entries = _results(solved)
        for entry, cells in zip(entries, self.items.kept_cells() if kept else (), strict=False):
            entry["kept"] = cells
        counted = entries if self.share is None or self.share.is_first else []
        if self.task.design and self.share and "solution" in entries[0]:
            segment, entries = _segment(self.items.model, self.task.design, solved, self.share)
            head = replace(head, segment=segment)
            if self.task.operation == "sensitivity":
                counted = entries
        else:
            entries = counted
            if self.task.design:
                _add_sensitivity(self.items.model, self.task.design, solved, entries)
        failed = sum(["error" in entry for entry in counted])
        if self.task.output == "json":
            data = encode_part(head, entries)
        else:
            data = (csv_header(head) if self.opens_answer else b"") + csv_rows(head, entries)
        return Part(data, len(counted) - failed, failed)


@contextmanager
def collector_paused() -> Iterator[None]:
    """A chunk makes a great many containers and frees them all, so scanning them is wasted time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _results(solved: Solved) -> list[Data]:
    results: list[Data] = [
        {"id": identifier, "error": outcome.as_item_error()}
        if isinstance(outcome, FreshlotError)
        else {"id": identifier, "solution": outcome}
        for identifier, outcome in zip(solved.ids, solved.outcomes, strict=True)
    ]
    for result in results:
        if result["id"] is None:
            del result["id"]
    return results


def _add_sensitivity(model: str, design: Design, solved: Solved, results: list[Data]) -> None:
    holders, studies = [], []
    for result, request in zip(results, solved.requests, strict=False):
        if "solution" in result and not isinstance(request, FreshlotError):
            scenarios = Scenarios(design, request)
            holders.append(result)
            studies.append(
                Study(scenarios, result["solution"], elastic_axes(scenarios), range(scenarios.count))
            )
    for result, findings in zip(holders, run_studies(model, studies), strict=True):
        sample = list(measures(findings.scenarios)) if design.options.design == "random" else []
        result["sensitivity"] = {
            "base": result["solution"],
            "scenarios": findings.scenarios,
            **conclusions(findings.elasticities, sample),
        }


def _segment(model: str, design: Design, solved: Solved, share: Share) -> tuple[Segment, list[Data]]:
    (identifier,), (request,), (base,) = solved
    assert not isinstance(request, FreshlotError)
    assert not isinstance(base, FreshlotError)
    scenarios = Scenarios(design, request)
    probed = elastic_axes(scenarios)[share.axes.start : share.axes.stop]
    (findings,) = run_studies(model, [Study(scenarios, base, probed, share.scenarios)])
    sample = list(measures(findings.scenarios)) if design.options.design == "random" else None
    segment = Segment(
        identifier, base, share.scenarios.start, share.is_first, share.is_last, findings.elasticities, sample
    )
    return segment, findings.scenarios
