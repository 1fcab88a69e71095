"""The work that a worker does: parse, validate, solve and serialise a slice of a request."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from msgspec.structs import replace

from freshlot.errors import FreshlotError
from freshlot.formats.tables.report import Report
from freshlot.models.batch_operation import BatchOperation, added_up
from freshlot.runs.csv_rows import csv_header, csv_rows
from freshlot.runs.items import Items, Solved
from freshlot.runs.parts import Data, Head, encode_part
from freshlot.runs.run import Operation, OutputFormat, Part


@dataclass(frozen=True)
class Writing:
    """How all the chunks of one request write their parts."""

    operation: Operation
    output: OutputFormat
    rows: str | None
    """Which of the solvable's CSV tables."""
    parameters: list[str] | None = None
    table: Report | None = None
    tables: Sequence[Report] = ()
    """These three are as in `Head`."""


@dataclass(frozen=True)
class ItemChunk:
    """Some whole items."""

    writing: Writing
    items: Items
    solves: int
    opens_answer: bool

    def __call__(self) -> Part:
        with collector_paused():
            return self._run()

    def _run(self) -> Part:
        results, solvable = self._results(self.items.solve()), self.items.solvable
        head = self._head()
        if isinstance(solvable, BatchOperation):
            tallies = (solvable.tally(result["solution"]) for result in results if "solution" in result)
            head = replace(head, tally=added_up(tallies))
        return self._part(head, results)

    def _head(self) -> Head:
        writing, items = self.writing, self.items
        return Head(
            writing.operation != "sensitivity",
            writing.parameters,
            table=writing.table,
            kept=items.kept,
            labels=items.labels,
            tables=list(writing.tables),
        )

    def _results(self, solved: Solved) -> list[Data]:
        results: list[Data] = []
        for identifier, outcome in zip(solved.ids, solved.outcomes, strict=True):
            result: Data = {} if identifier is None else {"id": identifier}
            if isinstance(outcome, FreshlotError):
                result["error"] = outcome.as_item_error()
            else:
                result["solution"] = outcome
            results.append(result)
        for result, cells in zip(results, self.items.kept_cells(), strict=False):
            result["kept"] = cells
        return results

    def _part(self, head: Head, entries: list[Data]) -> Part:
        if self.writing.output == "json":
            data = encode_part(head, entries)
        else:
            table = self.items.solvable.csv_table(self.writing.rows)
            data = (csv_header(table, head) if self.opens_answer else b"") + csv_rows(table, head, entries)
        failed = sum(["error" in entry for entry in entries])
        return Part(data, len(entries) - failed, failed)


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
