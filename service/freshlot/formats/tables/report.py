"""An account of how a table was read, so that nothing is dropped unseen."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from freshlot.formats.shapes import dotted
from freshlot.formats.tables.columns import Column, Columns, Heading
from freshlot.formats.tables.sheet import Row, cell_text, column_letter
from freshlot.formats.values import excerpt
from freshlot_schemas.batch import MAX_LISTED_COLUMNS, MAX_LISTED_ROWS, SkipReason

Report = dict[str, Any]
"""The JSON form that `freshlot_schemas.batch.TableReport` describes."""


class SkippedRows:
    """Counts them all, and lists the first for each reason."""

    def __init__(self) -> None:
        self.counts: Counter[SkipReason] = Counter()
        self.listed: list[dict[str, Any]] = []

    def add(self, number: int, reason: SkipReason, row: Row = ()) -> None:
        self.counts[reason] += 1
        if self.counts[reason] <= MAX_LISTED_ROWS:
            text = excerpt(", ".join(filter(None, map(cell_text, row))))
            self.listed.append({"row": number, "reason": reason, "text": text})


def describe(columns: Columns, blanks: Sequence[int], skipped: SkippedRows, notes: list[str]) -> Report:
    """`blanks` counts the empty cells of each column that is read."""
    return {
        "columns_read": list(map(_column_read, columns.read, blanks))[:MAX_LISTED_COLUMNS],
        "columns_kept": list(map(_column, columns.kept)),
        "columns_ignored": list(map(_column, columns.ignored[:MAX_LISTED_COLUMNS])),
        "columns_ignored_count": len(columns.ignored),
        "rows_skipped": sorted(skipped.listed, key=lambda entry: entry["row"]),
        "rows_skipped_count": skipped.counts.total(),
        "notes": notes,
    }


def _column(heading: Heading) -> dict[str, Any]:
    return {"column": column_letter(heading.position), "heading": excerpt(heading.text)}


def _column_read(column: Column, blanks: int) -> dict[str, Any]:
    entry = _column(Heading(column.position, column.heading)) | {"field": dotted(column.path)}
    if unit := column.unit.spelt(column.dimension):
        entry["unit"] = unit
    if column.unit_column:
        entry["unit_column"] = _column(column.unit_column)
    return entry | {"blank_cells": blanks}
