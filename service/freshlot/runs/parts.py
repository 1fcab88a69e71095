"""What a chunk's part holds. Jobs store JSON parts, so later releases must still be able to read this form.

A JSON part is a line with its `Head`, then its entries joined by commas. A CSV part is finished rows.
"""

from collections.abc import Iterator
from typing import Any

import msgspec

from freshlot.formats.csv_output import (
    OUTCOME_COLUMNS,
    header_row,
    number_cells,
    outcome_cells,
    row,
    text_cell,
)
from freshlot.formats.json_output import write_json
from freshlot.formats.tables.report import Report

Data = dict[str, Any]


class Segment(msgspec.Struct, frozen=True):
    """Marks a part whose entries are scenarios of one item, which may go on in the next part."""

    id: str | None
    base: Data
    first_scenario: int
    is_first: bool
    is_last: bool
    elasticities: list[Data]
    sample: list[float] | None
    """For percentiles; None outside the random design."""


class Head(msgspec.Struct, frozen=True, omit_defaults=True):
    has_ids: bool = True
    parameters: list[str] | None = None
    """In CSV, the parameters that get a column each: none for one at a time, None without sensitivity."""
    segment: Segment | None = None
    """Without one, the entries are whole results of a batch."""
    table: Report | None = None
    """How a spreadsheet was read. Every part has it, so that a page needs no part but its own."""
    kept: list[str] = []
    """The spreadsheet's columns that each result carries."""


def encode_part(head: Head, entries: list[Data]) -> bytes:
    return b"\n".join((write_json(head), memoryview(write_json(entries))[1:-1]))


def decode_part(data: bytes) -> tuple[Head, bytes]:
    head, _, entries = data.partition(b"\n")
    return msgspec.json.decode(head, type=Head), entries


def csv_header(head: Head) -> bytes:
    columns = ["id"] if head.has_ids else []
    if head.parameters is not None:
        changes = head.parameters or ["parameter", "value", "percent"]
        columns += ["scenario", *changes, "objective_change_percent"]
    taken = {"id", "scenario", *OUTCOME_COLUMNS}
    kept = [f"kept.{name}" if name in taken else name for name in head.kept]
    return header_row([*columns, *OUTCOME_COLUMNS, *kept])


def csv_rows(head: Head, entries: list[Data]) -> bytes:
    if head.kept:
        return b"".join(
            row(
                [
                    text_cell(e.get("id")),
                    outcome_cells(e),
                    *map(text_cell, map(e.get("kept", {}).get, head.kept)),
                ]
            )
            for e in entries
        )
    if head.parameters is None:
        return b"".join([b"%b,%b\r\n" % (text_cell(e.get("id")), outcome_cells(e)) for e in entries])
    if segment := head.segment:
        base = {"solution": segment.base} if segment.is_first else None
        return b"".join(_scenario_rows(head, segment.id, base, entries, segment.first_scenario))
    return b"".join(
        line
        for result in entries
        for line in _scenario_rows(
            head, result.get("id"), result, result.get("sensitivity", {}).get("scenarios", []), 0
        )
    )


def _scenario_rows(
    head: Head, identifier: str | None, base: Data | None, scenarios: list[Data], first: int
) -> Iterator[bytes]:
    """The base comes first, and scenarios count from 1."""
    lead = [text_cell(identifier)] if head.has_ids else []
    labelled = [(b"%d" % number, scenario) for number, scenario in enumerate(scenarios, first + 1)]
    for label, holder in [(b"base", base), *labelled] if base else labelled:
        changes, rise = holder.get("changes", ()), holder.get("objective_change_percent")
        if head.parameters:
            values = {change["parameter"]: change.get("value") for change in changes}
            cells = [number_cells([*map(values.get, head.parameters), rise])]
        else:
            change = changes[0] if changes else {}
            numbers = number_cells([change.get("value"), change.get("percent"), rise])
            cells = [text_cell(change.get("parameter")), numbers]
        yield row([*lead, label, *cells, outcome_cells(holder)])
