"""Give each item its rows of a table, and account for the rows and the items that are left over."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from freshlot.errors import Fault, FreshlotError
from freshlot.formats.tables.joining.coded import Coded, Indexes
from freshlot.formats.tables.joining.declaration import ID, LOCATION, SideTable
from freshlot.formats.tables.joining.rows import Rows
from freshlot.formats.tables.joining.spellings import Spellings, respelling_notes
from freshlot.formats.tables.report import Report
from freshlot.formats.values import excerpt, quote
from freshlot_schemas.batch import MAX_LISTED_ROWS

_NO_ROWS = range(0)


class Key(NamedTuple):
    """Empty text where there is none."""

    id: str
    location: str = ""


class Match(NamedTuple):
    rows: Rows
    """Those of the first item, then those of the second, and so on."""
    starts: Indexes
    """Where each item's start, and then where another's would."""
    faults: dict[int, Fault]
    """By item: why its rows cannot be told."""
    report: Report


def match_rows(table: SideTable, rows: Rows, items: Sequence[Key], most_rows: int) -> Match:
    """`most_rows` limits those of one item."""
    ids, respelt_ids = _respelt(rows, ID, Spellings(item.id for item in items))
    locations, respelt_locations = _respelt(rows, LOCATION, Spellings(item.location for item in items))
    named = [name for name in dict.fromkeys(locations.values) if name]
    uses_locations = bool(named) and any(item.location for item in items)
    if len(named) > 1 and not uses_locations:
        raise _locations_unknown(named, rows)
    order, groups = _groups(ids, locations if uses_locations else Coded.constant("", len(rows)))

    keys = [item if uses_locations else Key(item.id) for item in items]
    keys = [Key(key.id) if table.is_shared and key not in groups else key for key in keys]
    spans = [groups.get(key, _NO_ROWS) if key.id else _NO_ROWS for key in keys]
    faults = _faults(table, items, keys, groups, most_rows)
    claimed = {key for key in keys if key.id}
    unmatched = {key: span for key, span in groups.items() if key not in claimed}
    if table.series and groups and len(unmatched) == len(groups) and items:
        raise _nothing_matches(next(iter(unmatched)), keys[0])
    report = account(
        len(rows),
        [(key, int(rows.numbers[order[span.start]]), len(span)) for key, span in unmatched.items()],
        [item.id for item, span in zip(items, spans, strict=True) if not span],
    )
    report["notes"] = [*respelling_notes(ID, respelt_ids), *respelling_notes(LOCATION, respelt_locations)]

    spans = [_NO_ROWS if at in faults else span for at, span in enumerate(spans)]
    chosen = np.concatenate([order[:0], *(order[span.start : span.stop] for span in spans if span)])
    others = {name: coded for name, coded in rows.fields.items() if name not in (ID, LOCATION)}
    match = Match(replace(rows, fields=others)[chosen], np.cumsum([0, *map(len, spans)]), faults, report)
    if table.series:
        report["notes"] += _repeated_days(match, table.series.date)
    elif not table.is_shared:
        report["notes"] += _repeated_rows(match)
    return match


def _repeated_days(match: Match, date: str) -> list[str]:
    """A till's lines should add up. Two exports that overlap, or two shops with no location, should not."""
    dates = match.rows.fields[date]
    items = np.repeat(np.arange(len(match.starts) - 1), np.diff(match.starts))
    pairs = np.sort(items * len(dates.values) + dates.codes)
    if repeats := np.count_nonzero(pairs[1:] == pairs[:-1]):
        return [f"Rows that repeat an item and date were added up, {repeats:,} in all. Remove any copies."]
    return []


def _repeated_rows(match: Match) -> list[str]:
    """Two pallets may be alike, but a lot or an order that was exported twice is stock that is not there."""
    items = np.repeat(np.arange(len(match.starts) - 1), np.diff(match.starts))
    cells = np.column_stack([items, *(coded.codes for coded in match.rows.fields.values())])
    is_copy = np.ones(len(cells), bool)
    is_copy[np.unique(cells, axis=0, return_index=True)[1]] = False
    if not is_copy.any():
        return []
    return [
        f"Rows that repeat another were counted too, {is_copy.sum():,} in all, such as row "
        f"{match.rows.numbers[is_copy].min()}. Remove any copies."
    ]


def account(rows: int, unmatched: list[tuple[Key, int, int]], without_rows: list[str]) -> Report:
    """`unmatched` holds each key that no item has, with the number of its first row and its count of rows."""
    listed: list[dict[str, Any]] = []
    for key, row, count in sorted(unmatched, key=lambda entry: entry[1])[:MAX_LISTED_ROWS]:
        location = {"location": excerpt(key.location)} if key.location else {}
        listed.append({"id": excerpt(key.id), **location, "row": row, "rows": count})
    return {
        "rows": rows,
        "rows_unmatched": sum(count for *_, count in unmatched),
        "unmatched": listed,
        "unmatched_count": len(unmatched),
        "items_without_rows": list(map(excerpt, without_rows[:MAX_LISTED_ROWS])),
        "items_without_rows_count": len(without_rows),
    }


def _respelt(rows: Rows, field: str, known: Spellings) -> tuple[Coded, dict[str, str]]:
    """A column with one value for each name that a row has, spelt as the items spell it."""
    column = rows.fields.get(field) or Coded.constant("", len(rows))
    is_used = np.bincount(column.codes, minlength=len(column.values)).tolist()
    written = [
        v if used and isinstance(v, str) else "" for v, used in zip(column.values, is_used, strict=True)
    ]
    respelt = known.respell(written)
    names = {name: code for code, name in enumerate(dict.fromkeys(written))}
    codes = np.array([names[name] for name in written], np.int32)[column.codes]
    return Coded([respelt.get(name, name) for name in names], codes), respelt


def _groups(ids: Coded, locations: Coded) -> tuple[Indexes, dict[Key, range]]:
    """The rows' indexes in an order that brings those of a key together, and each key's place in that."""
    pairs = ids.codes.astype(np.int64) * len(locations.values) + locations.codes
    order = np.argsort(pairs, kind="stable")
    starts = np.flatnonzero(np.diff(pairs[order], prepend=-1))
    keys = map(Key, ids[order[starts]].as_list(), locations[order[starts]].as_list())
    spans = map(range, starts.tolist(), [*starts[1:].tolist(), len(order)])
    return order, dict(zip(keys, spans, strict=False))


def _faults(
    table: SideTable, items: Sequence[Key], keys: Sequence[Key], groups: dict[Key, range], most_rows: int
) -> dict[int, Fault]:
    sharers, copies = Counter(keys), Counter(items)
    located = {key.id for key in groups if key.location}
    faults = {}
    for at, (item, key) in enumerate(zip(items, keys, strict=True)):
        count = len(groups.get(key, _NO_ROWS))
        if not item.id:
            faults[at] = Fault(ID, f"The item has no id, by which to find its rows in {table.name}. Add one.")
        elif count > most_rows:
            faults[at] = Fault(table.name, f"This item has {count:,} rows there. Send at most {most_rows:,}.")
        elif count and copies[item] > 1 and not table.is_shared:
            message = (
                f"{copies[item]:,} items have the id {quote(item.id)}, and each would count the same rows of "
                f"{table.name}. Keep one, or give each its own location."
            )
            faults[at] = Fault(ID, message)
        elif count and sharers[key] > 1 and not table.is_shared:
            message = (
                f"This item is at several locations, and {table.name} names none. Add a column for it there."
            )
            faults[at] = Fault(LOCATION, message)
        elif not count and not item.location and item.id in located:
            faults[at] = Fault(LOCATION, f"The item has none, and its rows in {table.name} have. Add it.")
    return faults


def _locations_unknown(named: list[str], rows: Rows) -> FreshlotError:
    detail = (
        f"There are rows for several locations, such as {quote(named[0])} and {quote(named[1])} in "
        f"{rows.labels[LOCATION]}, and the items have none. Give the items a location, from a column or from "
        "the option set. To add the locations up, use ignore=HEADING."
    )
    return FreshlotError.blaming("invalid_request", detail, LOCATION)


def _nothing_matches(theirs: Key, ours: Key) -> FreshlotError:
    def named(key: Key) -> str:
        return " at ".join(map(quote, key if key.location else key[:1]))

    detail = (
        f"No row belongs to any item. The table has {named(theirs)}, for one, and the items {named(ours)}. "
        "Name the column that holds the items' ids, with map=COLUMN:id."
    )
    return FreshlotError.blaming("invalid_request", detail, ID)
