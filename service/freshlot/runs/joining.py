"""Read the tables that stand beside a batch's items, and join them to those."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from freshlot.errors import Fault
from freshlot.formats.dates import iso_day
from freshlot.formats.tables.joining.declaration import ID, LOCATION, SideTable
from freshlot.formats.tables.joining.lists import ItemLists
from freshlot.formats.tables.joining.matching import Key, Match, match_rows
from freshlot.formats.tables.joining.reading import read_rows
from freshlot.formats.tables.joining.scopes import (
    DATES,
    Query,
    naming,
    options_for,
    take_date_order,
    with_scoped_remedies,
)
from freshlot.formats.tables.joining.shared_defaults import DefaultsRow, match_defaults
from freshlot.formats.tables.joining.sources import Source
from freshlot.formats.tables.joining.spellings import Spellings
from freshlot.formats.tables.options import TableOptions, read_options
from freshlot.formats.tables.reader import table_in
from freshlot.formats.tables.report import Report
from freshlot.formats.tables.sheet import Sheet
from freshlot.models.solvable import Data, Solvable
from freshlot.runs.joined import Joined, Link, kept_name

_MOST_LINES_OF_AN_ITEM = 1_000_000
"""In a record of the past, whose lines are added up by date where they are more than a request takes."""
_LAST_DATES = 20


def join_tables(
    solvable: Solvable[Any],
    labelled: Joined,
    names: Sequence[Mapping[str, str]],
    sources: Mapping[str, Source],
    query: Query,
    defaults: Data,
    max_rows: int,
    max_bytes: int,
) -> tuple[Joined, list[Report]]:
    """`names` holds each item's id and labels. Faults of a whole table are raised."""
    keys = [Key(own[ID], own.get(LOCATION, "")) for own in names]
    ids = Spellings(key.id for key in keys)
    lists: list[ItemLists] = []
    faults: dict[int, list[Fault]] = {}
    shared: dict[int, list[DefaultsRow]] = {}
    kept: list[str] = []
    reports = []
    for table in solvable.tables:
        if (source := sources.get(table.name)) is None:
            continue
        with naming(table.name):
            own = options_for(table.name, query, sources)
            order = take_date_order(own) or defaults.get(DATES)
            options = source.fitted(read_options(own))
            options = replace(options, decimal=".") if source.is_json else options
            if (sheet := _opened(table, source, options, max_bytes)) is None:
                continue
            if table.defaults_by:
                read = table_in(sheet, table.headings(options), options, max_rows, max_bytes)
                wanted = [own[table.defaults_by] for own in names]
                rows_by_item, account = match_defaults(table, read, options, keys, wanted)
                for at, row in enumerate(rows_by_item):
                    shared.setdefault(at, []).extend([row] if row else [])
                report, kept_here = read.report, read.layout.kept
            else:
                rows, report = read_rows(sheet, table, options, order, ids.__contains__, max_bytes)
                most = _most_entries(solvable, table)
                match = match_rows(table, rows, keys, _MOST_LINES_OF_AN_ITEM if _is_past(table) else most)
                lists.append(ItemLists(table.name, table.series, *match[:2], most, _last_dates(table, match)))
                for at, fault in match.faults.items():
                    faults.setdefault(at, []).append(fault)
                account, kept_here = match.report, list(rows.kept)
        kept += [kept_name(table.name, name) for name in kept_here]
        notes = [with_scoped_remedies(table.name, note) for note in report["notes"]] + account["notes"]
        reports.append({"name": table.name, **report, **account, "notes": notes})
    links = [
        # Several tables may find the same fault in an item's id, and one of them will do.
        Link(link.labels, list({f.field: f for f in faults.get(at, ())}.values()), shared.get(at, ()))
        for at, link in enumerate(labelled.links)
    ]
    return Joined(labelled.labels, links, lists, kept, has_tables=bool(reports)), reports


def _opened(table: SideTable, source: Source, options: TableOptions, max_bytes: int) -> Sheet | None:
    """None for an empty JSON list, which generated clients send for one that nobody set."""
    sheet = source.open(table.headings(options), options, max_bytes)
    if not source.is_json:
        return sheet
    header = next(sheet.rows, None)
    return None if header is None else sheet._replace(rows=chain([header], sheet.rows))


def _is_past(table: SideTable) -> bool:
    return bool(table.series and table.series.end)


def _most_entries(solvable: Solvable[Any], table: SideTable) -> int:
    rules = solvable.schema.model_fields[table.name].metadata
    limits: list[int] = [rule.max_length for rule in rules if hasattr(rule, "max_length")]
    return min(limits, default=_MOST_LINES_OF_AN_ITEM)


def _last_dates(table: SideTable, match: Match) -> list[str]:
    """A column keeps the values of the rows that matched no item, and those too show how far it goes."""
    values = match.rows.fields[table.series.date].values if table.series and _is_past(table) else []
    days = {value for value in values if isinstance(value, str) and iso_day(value)}
    return sorted(days, reverse=True)[:_LAST_DATES]
