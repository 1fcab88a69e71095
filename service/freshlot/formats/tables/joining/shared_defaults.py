"""A table, such as that of suppliers, whose every row gives defaults to the items that name it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from freshlot.errors import Fault
from freshlot.formats.tables.joining.declaration import SideTable
from freshlot.formats.tables.joining.matching import Key, account
from freshlot.formats.tables.joining.reading import check_needs
from freshlot.formats.tables.joining.spellings import Spellings, respelling_notes
from freshlot.formats.tables.layout import Layout, Record, decode_records, remark_of, row_label, row_number
from freshlot.formats.tables.options import TableOptions
from freshlot.formats.tables.reader import Table, read_settings
from freshlot.formats.tables.report import Report
from freshlot.formats.tables.units.conversion import Statement, take_statements
from freshlot.formats.tidying import tidy
from freshlot.formats.values import quote


@dataclass(frozen=True)
class DefaultsRow:
    table: str
    layout: Layout
    record: Record
    fields: dict[str, Any]
    """Tidied, and without the name."""
    statements: list[Statement]
    faults: list[Fault]

    def place(self, field: str) -> str:
        return row_label(row_number(self.record), self.table) + self.layout.column_label(field)


def match_defaults(
    table: SideTable, read: Table, options: TableOptions, items: Sequence[Key], names: Sequence[str]
) -> tuple[list[DefaultsRow | None], Report]:
    """For each item the row that it names in `names`, and an account of them."""
    assert table.defaults_by is not None
    field = table.defaults_by
    settings = read_settings(table.shape, options)
    check_needs(table, read.layout.columns, settings)
    records: dict[str, list[Record]] = {}
    for text, data in zip(read.records, read.rows(), strict=True):
        name = data.get(field, settings.get(field))
        records.setdefault(name if isinstance(name, str) else "", []).extend(decode_records(text))
    # Many items may share a row, so each of their spellings may find it.
    known = Spellings(records)
    respelt = {name: meant for name in dict.fromkeys(names) if (meant := known.nearest(name)) != name}
    names = [respelt.get(name, name) for name in names]

    wanted = set(names) - {""}
    rows = {name: _row(table, read.layout, options, name, records[name]) for name in wanted & records.keys()}
    report = account(
        len(read.records),
        [(Key(name), row_number(own[0]), len(own)) for name, own in records.items() if name not in wanted],
        [item.id for item, name in zip(items, names, strict=True) if name not in rows],
    )
    report["notes"] = respelling_notes(field, respelt, "this table's")
    if missing := sorted(wanted - rows.keys()):
        others = f" or {len(missing) - 1:,} more" if len(missing) > 1 else ""
        report["notes"].append(f"There is no row for {quote(missing[0])}{others}, which items name.")
    return list(map(rows.get, names)), report | {"layout": "long"}


def _row(
    table: SideTable, layout: Layout, options: TableOptions, name: str, records: list[Record]
) -> DefaultsRow:
    assert table.defaults_by is not None
    (own,) = layout.objects(records[:1])
    data = read_settings(table.shape, options)
    for key, value in own.items():
        data[key] = data[key] | value if isinstance(value, dict) and key in data else value
    statements = take_statements(data)
    fields, faults = tidy(table.shape, data)
    fields.pop(table.defaults_by, None)
    if remark := remark_of(records[0]):
        faults = [Fault(table.name, remark)]
    if len(records) > 1:
        faults = [
            Fault(table.defaults_by, f"{quote(name)} is also in row {row_number(records[1])}. Keep one.")
        ]
    return DefaultsRow(table.name, layout, records[0], fields, statements, faults)
