"""Join parts into an answer, whole or a page at a time, holding one part at once."""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

import msgspec
from msgspec.structs import replace

from freshlot.errors import FreshlotError
from freshlot.formats.json_output import write_json
from freshlot.models.batch_operation import BatchOperation, Tally, added_up
from freshlot.models.registry import BATCH_OPERATIONS
from freshlot.models.solvable import Solvable
from freshlot.runs.csv_rows import csv_header, csv_rows
from freshlot.runs.parts import Data, Head, decode_part
from freshlot.runs.run import Operation, OutputFormat, Part, StoredPart
from freshlot.runs.sensitivity.findings import conclusions

Decoded = tuple[Head, bytes]


def render(
    solvable: Solvable[Any], operation: Operation, output: OutputFormat, parts: Iterable[Part]
) -> Iterator[bytes]:
    """The answer from parts that were made for `output`."""
    if output == "csv":
        return (part.data for part in parts)
    summary: Data = {"solved": 0, "failed": 0}

    ending: Data = {}

    def counted_and_decoded() -> Iterator[Decoded]:
        tallies: list[Tally] = []
        for part in parts:
            summary["solved"] += part.solved
            summary["failed"] += part.failed
            head, entries = decode_part(part.data)
            tallies.append(head.tally)
            yield head, entries
        ending.update(_totals(solvable, tallies))

    return _json(solvable, operation, counted_and_decoded(), summary, ending)


def totals_chart(name: str, answer: bytes) -> bytes:
    """The SVG of a batch operation, from its answer in JSON or any page of that."""
    members = msgspec.json.decode(answer, type=dict[str, msgspec.Raw])
    if "totals" not in members:
        errors = [result["error"]["detail"] for result in msgspec.json.decode(members["results"])[:1]]
        detail = " ".join(["No item has an answer to draw. Ask for JSON to see every error.", *errors])
        raise FreshlotError.blaming("invalid_request", detail, "items")
    return BATCH_OPERATIONS[name].draw(msgspec.json.decode(members["totals"]))


def _totals(solvable: Solvable[Any], tallies: Iterable[Tally]) -> Data:
    """Only a batch operation has them, and reads `tallies`."""
    if isinstance(solvable, BatchOperation) and (sums := added_up(tallies)):
        return {"totals": solvable.totals(sums)}
    return {}


def restate(
    solvable: Solvable[Any],
    operation: Operation,
    parts: Sequence[StoredPart],
    output: OutputFormat,
    offset: int = 0,
    limit: int | None = None,
    rows: str | None = None,
) -> Iterator[bytes]:
    """A job's answer, or a page of it, from all the parts of a run that was made for JSON.

    `offset` and `limit` count a batch's results or a sensitivity's scenarios; there are as many as the
    parts' `solved` and `failed` add up to. Only the parts that the page needs have their `data` read,
    unless there are totals.
    """
    table = solvable.csv_table(rows)
    summary: Data = {"solved": sum(p.solved for p in parts), "failed": sum(p.failed for p in parts)}
    total = sum(summary.values())
    page = range(min(offset, total), total if limit is None else min(offset + limit, total))
    is_last = page.stop == total
    chosen = (
        _scenarios(parts, page, is_last and output == "json")
        if operation == "sensitivity"
        else _results(parts, page)
    )
    if output == "json":
        # The first part says how the tables were read, and this page may not need it otherwise.
        if operation != "sensitivity" and (solvable.tables or not page):
            reports = replace(decode_part(parts[0].data)[0], segment=None), b""
            chosen = chain([reports], chosen if page else ())
        ending = _totals(solvable, (decode_part(part.data)[0].tally for part in parts))
        return _json(
            solvable, operation, chosen, summary, ending | ({} if is_last else {"next_offset": page.stop})
        )
    lines = (csv_rows(table, head, msgspec.json.decode(b"[%b]" % entries)) for head, entries in chosen)
    return chain([csv_header(table, decode_part(parts[0].data)[0])], lines)


def _spans(parts: Iterable[StoredPart]) -> Iterator[tuple[StoredPart, range]]:
    start = 0
    for part in parts:
        yield part, range(start, start := start + part.solved + part.failed)


def _overlap(span: range, page: range) -> range:
    return range(max(span.start, page.start), min(span.stop, page.stop))


def _trim(entries: bytes, span: range, wanted: range) -> bytes:
    if wanted == span:
        return entries
    if not wanted:
        return b""
    pieces = msgspec.json.decode(b"[%b]" % entries, type=list[msgspec.Raw])
    return b",".join(pieces[wanted.start - span.start : wanted.stop - span.start])


def _results(parts: Iterable[StoredPart], page: range) -> Iterator[Decoded]:
    for part, span in _spans(parts):
        # A part that counts no item goes on with the one before.
        if wanted := _overlap(span or range(span.start - 1, span.start), page):
            head, entries = decode_part(part.data)
            yield head, entries if head.segment or not span else _trim(entries, span, wanted)


def _scenarios(parts: Iterable[StoredPart], page: range, with_percentiles: bool) -> Iterator[Decoded]:
    is_sampled = False
    for part, span in _spans(parts):
        wanted = _overlap(span, page)
        # Elasticities come before the first scenario.
        if wanted or span.start == 0 or is_sampled:
            head, entries = decode_part(part.data)
            assert head.segment is not None
            is_sampled = with_percentiles and head.segment.sample is not None
            segment = replace(
                head.segment,
                first_scenario=wanted.start,
                is_first=head.segment.is_first and page.start == 0,
                sample=head.segment.sample if is_sampled else None,
            )
            yield replace(head, segment=segment), _trim(entries, span, wanted)


def _json(
    solvable: Solvable[Any], operation: Operation, parts: Iterator[Decoded], summary: Data, ending: Data
) -> Iterator[bytes]:
    """`summary` and `ending` are read only once `parts` has run out."""
    if operation == "sensitivity":
        yield from _sensitivity(solvable, next(parts), parts, ending)
        return
    yield b'{"results":['
    comma = _commas()
    table: Data = {}
    for head, entries in parts:
        if head.table:
            table["table"] = head.table
        if head.tables:
            table["tables"] = head.tables
        if segment := head.segment:
            identity: Data = {} if segment.id is None else {"id": segment.id}
            identity |= {"kept": segment.kept} if segment.kept else {}
            yield comma() + write_json({**identity, "solution": segment.base})[:-1] + b',"sensitivity":'
            yield from _sensitivity(solvable, (head, entries), parts, {})
            yield b"}"
        elif entries:
            yield from (comma(), entries)
    yield b"]," + write_json({"summary": summary | table, **ending})[1:]


def _sensitivity(
    solvable: Solvable[Any], first: Decoded, rest: Iterator[Decoded], ending: Data
) -> Iterator[bytes]:
    """One item's sensitivity. It takes from `rest` only that item's parts."""
    assert first[0].segment is not None
    yield b'{"base":%b,"scenarios":[' % write_json(first[0].segment.base)
    comma = _commas()
    elasticities: list[Data] = []
    sample = array("d")
    for head, entries in chain([first], rest):
        assert head.segment is not None
        elasticities += head.segment.elasticities
        sample.extend(head.segment.sample or ())
        if entries:
            yield from (comma(), entries)
        if head.segment.is_last:
            break
    yield b"]," + write_json({**conclusions(solvable, elasticities, sample), **ending})[1:]


def _commas() -> Callable[[], bytes]:
    """Gives nothing the first time that it is called, and a comma from then on."""
    separators = iter([b""])
    return lambda: next(separators, b",")
