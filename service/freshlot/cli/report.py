"""How a spreadsheet was read, in lines for a terminal."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from freshlot.formats.tables.report import Report

_ROWS_SHOWN = 10
"""For each reason."""


def is_plain(report: Report) -> bool:
    """Whether every heading is a field's own name and every cell was used, which leaves nothing to tell."""
    is_whole = not (report["columns_ignored_count"] or report["rows_skipped_count"] or report["notes"])
    return is_whole and all(
        column["heading"] == column["field"]
        and not column.keys() & {"unit", "unit_column"}
        and not column["blank_cells"]
        for column in report["columns_read"]
    )


def report_lines(report: Report) -> Iterator[str]:
    """Control characters become spaces, so that a file's text cannot disturb the terminal."""
    for line in _lines(report):
        yield "".join(character if character.isprintable() else " " for character in line)


def _lines(report: Report) -> Iterator[str]:
    yield f"Columns read from the sheet {report['sheet']}:" if "sheet" in report else "Columns read:"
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
