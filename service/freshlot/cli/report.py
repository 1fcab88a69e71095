"""How a spreadsheet was read, in lines for a terminal."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from freshlot.formats.shapes import fold
from freshlot.formats.tables.report import Report

_ROWS_SHOWN = 10
"""For each reason."""
_NAMES_SHOWN = 5
_SPREAD_OVER = {"column_per_item": "item", "column_per_day": "day"}


def reports_in(summary: dict[str, Any]) -> list[Report]:
    """The items' first, if they came as a spreadsheet."""
    return [*filter(None, [summary.get("table")]), *summary.get("tables", ())]


def is_plain(report: Report) -> bool:
    """Whether every heading is a field's own name and every cell was used, which leaves nothing to tell."""
    is_whole = not (report["columns_ignored_count"] or report["rows_skipped_count"] or report["notes"])
    return (
        is_whole
        and not any(join_findings(report))
        and all(
            column["heading"] == column["field"]
            and not column.keys() & {"unit", "unit_column"}
            and not column["blank_cells"]
            for column in report["columns_read"]
        )
    )


def printable(line: str) -> str:
    """Control characters become spaces, so that a file's text cannot disturb the terminal."""
    return "".join(character if character.isprintable() else " " for character in line)


def report_lines(report: Report) -> Iterator[str]:
    return map(printable, _lines(report))


def brief_line(report: Report) -> str:
    """All of one table in a few sentences."""
    read = report["columns_read"]
    if spread := _SPREAD_OVER.get(report.get("layout", "")):
        read = [column for column in read if column["field"] != read[-1]["field"]]
    facts = [f"{report['rows']:,} rows"] if "rows" in report and not spread else []
    facts += [f"a column for each {spread}"] if spread else []
    facts += [f"{report['first_date']} to {report['last_date']}"] if "last_date" in report else []
    renamed = [
        f"{column['heading'] or column['column']} as {column['field']}"
        for column in read
        if fold(column["heading"]) != fold(column["field"])
    ]
    ignored = [column["heading"] or column["column"] for column in report["columns_ignored"]]
    skipped = Counter(row["reason"].replace("_", " ") for row in report["rows_skipped"])
    sentences = [
        ", ".join(facts),
        f"Read {', '.join(renamed)}" if renamed else "",
        f"Ignored {some_of(ignored, report['columns_ignored_count'])}" if ignored else "",
        f"Skipped {counted(report['rows_skipped_count'], 'row')} ({', '.join(skipped)})" if skipped else "",
    ]
    return f"{report.get('name', 'items')}: {'. '.join(filter(None, sentences)) or 'As headed'}."


def join_findings(report: Report) -> Iterator[str]:
    """What did not meet, between a table and the items."""
    if count := report.get("unmatched_count"):
        names = [
            " at ".join(filter(None, (own["id"] or "no id", own.get("location"))))
            for own in report["unmatched"]
        ]
        yield f"Left out {counted(report['rows_unmatched'], 'row')} of no item: {some_of(names, count)}."
    # Most items have nothing on order, but one that is missing from a table by date is worth a look.
    if "last_date" in report and (count := report["items_without_rows_count"]):
        yield f"No row for {counted(count, 'item')}: {some_of(report['items_without_rows'], count)}."


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some_of(names: list[str], count: int) -> str:
    shown = names[:_NAMES_SHOWN]
    return ", ".join(shown) + (f" and {count - len(shown):,} more" if count > len(shown) else "")


def _lines(report: Report) -> Iterator[str]:
    read = f"Columns of {report['name']} read" if "name" in report else "Columns read"
    yield f"{read} from the sheet {report['sheet']}:" if "sheet" in report else f"{read}:"
    for column in report["columns_read"]:
        facts = [f"{_name(column)} as {column['field']}"]
        if "unit" in column:
            facts.append(column["unit"])
        if "unit_column" in column:
            facts.append(f"with its unit from {_name(column['unit_column'])}")
        if column["blank_cells"]:
            facts.append(f"{column['blank_cells']:,} blank")
        yield f"  {', '.join(facts)}"
    if kept := report["columns_kept"]:
        yield f"Columns kept: {', '.join(map(_name, kept))}"
    if count := report["columns_ignored_count"]:
        yield f"Columns ignored ({count:,}): {', '.join(map(_name, report['columns_ignored']))}"
    if report["rows_skipped_count"]:
        yield from _skipped_rows(report)
    yield from join_findings(report)
    yield from (f"Note: {note}" for note in report["notes"])


def _skipped_rows(report: Report) -> Iterator[str]:
    count = report["rows_skipped_count"]
    yield f"Rows skipped ({count:,}):"
    by_reason = groupby(
        sorted(report["rows_skipped"], key=lambda row: row["reason"]), lambda row: row["reason"]
    )
    shown = [row for _, rows in by_reason for row in list(rows)[:_ROWS_SHOWN]]
    for row in sorted(shown, key=lambda row: row["row"]):
        yield f"  Row {row['row']}, {row['reason'].replace('_', ' ')}: {row['text']}".removesuffix(": ")
    if count > len(shown):
        yield f"  and {count - len(shown):,} more"


def _name(column: dict[str, Any]) -> str:
    return f"{column['column']} ({column['heading']})" if column["heading"] else str(column["column"])
