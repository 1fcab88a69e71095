"""One table's rows in the order of the items, from which each item's list is made when it is solved."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Any, Self

from freshlot.formats.dates import DateError, read_dates
from freshlot.formats.tables.joining.coded import Indexes
from freshlot.formats.tables.joining.declaration import Series
from freshlot.formats.tables.joining.rows import Entries, Rows

_DAYS_AHEAD = timedelta(7)
"""A record of the past that is dated later than this after today is a slip, and not the table's end."""
_MOST_KEPT_TEXTS = 5


@dataclass(frozen=True)
class ItemLists:
    name: str
    series: Series | None
    rows: Rows
    starts: Indexes
    """Where each item's rows start, and then where another's would."""
    most_entries: int
    last_dates: list[str]
    """Of a record of the past: the whole table's latest few, the last first."""

    def section(self, start: int, stop: int) -> Self:
        starts = self.starts[start : stop + 1]
        return replace(self, rows=self.rows[starts[0] : starts[-1]], starts=starts - starts[0])

    def has_rows(self, item: int) -> bool:
        return bool(self.starts[item + 1] > self.starts[item])

    def entries(self, item: int) -> Entries:
        entries = self._rows_of(item).entries(self.name)
        if len(entries.objects) <= self.most_entries:
            return entries
        return entries._replace(objects=[entry for _, entry in self._added_up(entries.objects)])

    def place(self, item: int, entry: int, field: str) -> str:
        """The row and column from which an entry's field came."""
        rows = self._rows_of(item)
        if len(rows) > self.most_entries and (objects := rows.entries(self.name).objects):
            entry = self._added_up(objects)[entry][0]
        return rows.place(self.name, entry, field)

    def kept_cells(self, item: int) -> list[str]:
        """For each kept column, the different texts that the item's rows have."""
        columns = self._rows_of(item).kept.values() if self.rows.kept else ()
        texts = (list(filter(None, dict.fromkeys(coded.as_list()))) for coded in columns)
        return ["; ".join(own[:_MOST_KEPT_TEXTS] + ["…"] * (len(own) > _MOST_KEPT_TEXTS)) for own in texts]

    def end_of_records(self, item: dict[str, Any]) -> dict[str, Any]:
        """What a record of the past tells even an item that it does not mention. An empty one, nothing."""
        if not (self.series and self.series.end and self.last_dates):
            return {}
        dates = self.last_dates
        with suppress(DateError, OverflowError):
            if today := read_dates([item.get(self.series.today)], item.get("dates"))[0]:
                dates = [day for day in dates if day <= (today + _DAYS_AHEAD).isoformat()] or dates
        return {self.name: [], self.series.end: dates[0]}

    def _rows_of(self, item: int) -> Rows:
        return self.rows[self.starts[item] : self.starts[item + 1]]

    def _added_up(self, objects: list[dict[str, Any]]) -> list[tuple[int, dict[str, Any]]]:
        """A till's lines as an entry for each date, each with the index of its first line."""
        assert self.series is not None
        value = self.series.value
        days: dict[Any, tuple[int, dict[str, Any]]] = {}
        for index, entry in enumerate(objects):
            _, day = days.setdefault(entry.get(self.series.date), (index, {}))
            total = day.get(value, 0.0) + entry.get(value, 0.0)
            day |= {name: held for name, held in entry.items() if held} | {value: total}
        return list(days.values())
