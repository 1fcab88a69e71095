"""What a chunk's part holds. Jobs store JSON parts, so later releases must still be able to read this form.

A JSON part is a line with its `Head`, then its entries joined by commas. A CSV part is finished rows.
"""

from typing import Any

import msgspec

from freshlot.errors import logged_bug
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
    kept: dict[str, str] = {}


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
    labels: list[str] = []
    """Those of the solvable's that each result carries too. In CSV they follow the id."""
    tables: list[Report] = []
    """How the tables beside the items were read. It may be long, so only the first part has it."""
    tally: dict[str, float] = {}
    """For a batch operation's totals: the sums over this part's solutions."""


def encode_part(head: Head, entries: list[Data]) -> bytes:
    """An entry that has no JSON form is replaced, in `entries` too, by one that holds an error."""
    try:
        text = write_json(entries)
    except Exception:
        entries[:] = map(_writable, entries)
        text = write_json(entries)
    return b"\n".join((write_json(head), memoryview(text)[1:-1]))


def _writable(entry: Data) -> Data:
    try:
        write_json(entry)
    except Exception as error:
        labels = {name: entry[name] for name in ("id", "kept", "changes") if name in entry}
        return labels | {"error": logged_bug(error, "An answer could not be written.").as_item_error()}
    return entry


def decode_part(data: bytes) -> tuple[Head, bytes]:
    head, _, entries = data.partition(b"\n")
    return msgspec.json.decode(head, type=Head), entries
