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
from freshlot.models.solvable import Solvable
from freshlot.runs.joined import Joined, Link, kept_name
from freshlot_schemas.dates import DateOrder

_MOST_LINES_OF_AN_ITEM = 1_000_000
"""In a record of the past, whose lines are added up by date where they are more than a request takes."""
_LAST_DATES = 20


class Join:
    """Takes in one table after another. Faults of a whole table are raised."""

    def __init__(
        self, solvable: Solvable[Any], names: Sequence[Mapping[str, str]], max_rows: int, max_bytes: int
    ) -> None:
        """`names` holds each item's id and labels."""
        self._solvable, self._names = solvable, names
        self._max_rows, self._max_bytes = max_rows, max_bytes
        self._keys = [Key(own[ID], own.get(LOCATION, "")) for own in names]
        self._lists: list[ItemLists] = []
        self._faults: dict[int, dict[str, Fault]] = {}
        """By item and field, since several tables may find the same fault in an id."""
        self._defaults: dict[int, list[DefaultsRow]] = {}
        self._kept: list[str] = []
        self.reports: list[Report] = []

    def read(self, sources: Mapping[str, Source], query: Query, usual_order: DateOrder | None) -> None:
        for table in self._solvable.tables:
            if source := sources.get(table.name):
                with naming(table.name):
                    self._read(table, source, options_for(table.name, query, sources), usual_order)

    def added_to(self, labelled: Joined) -> Joined:
        links = [
            Link(link.labels, list(self._faults.get(at, {}).values()), self._defaults.get(at, ()))
            for at, link in enumerate(labelled.links)
        ]
        return Joined(labelled.labels, links, self._lists, self._kept, has_tables=bool(self.reports))

    def _read(
        self, table: SideTable, source: Source, query: dict[str, list[str]], usual_order: DateOrder | None
    ) -> None:
        order = take_date_order(query) or usual_order
        options = source.fitted(read_options(query))
        options = replace(options, decimal=".") if source.is_json else options
        if (sheet := _opened(table, source, options, self._max_bytes)) is None:
            return
        if table.defaults_by:
            report, account = self._read_defaults(table, table.defaults_by, sheet, options)
        else:
            report, account = self._read_lists(table, sheet, options, order)
        notes = [with_scoped_remedies(table.name, note) for note in report["notes"]] + account["notes"]
        self.reports.append({"name": table.name, **report, **account, "notes": notes})

    def _read_defaults(
        self, table: SideTable, field: str, sheet: Sheet, options: TableOptions
    ) -> tuple[Report, Report]:
        """How the table was read, and how its rows met the items."""
        read = table_in(sheet, table.headings(options), options, self._max_rows, self._max_bytes)
        rows, account = match_defaults(table, read, options, self._keys, [own[field] for own in self._names])
        for at, row in enumerate(rows):
            if row:
                self._defaults.setdefault(at, []).append(row)
        self._kept += [kept_name(table.name, name) for name in read.layout.kept]
        return read.report, account

    def _read_lists(
        self, table: SideTable, sheet: Sheet, options: TableOptions, order: DateOrder | None
    ) -> tuple[Report, Report]:
        ids = Spellings(key.id for key in self._keys)
        rows, report = read_rows(sheet, table, options, order, ids.__contains__, self._max_bytes)
        most = _most_entries(self._solvable, table)
        match = match_rows(table, rows, self._keys, _MOST_LINES_OF_AN_ITEM if _is_past(table) else most)
        last_dates = _last_dates(table, match)
        self._lists.append(ItemLists(table.name, table.series, match.rows, match.starts, most, last_dates))
        for at, fault in match.faults.items():
            self._faults.setdefault(at, {}).setdefault(fault.field, fault)
        self._kept += [kept_name(table.name, name) for name in rows.kept]
        return report, match.report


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
