"""A batch's answer in JSON, as a table: CSV, or a workbook."""

from typing import Any

import msgspec

from freshlot.errors import FreshlotError
from freshlot.formats.xlsx_output import MAX_ROWS, write_xlsx
from freshlot.models.registry import solvable_named
from freshlot.models.solvable import Solvable
from freshlot.runs.csv_rows import column_names, csv_header, csv_rows
from freshlot.runs.parts import Data, Head


def as_csv(solvable: Solvable[Any], rows: str | None, results: list[Data]) -> bytes:
    table, head = solvable.csv_table(rows), _head(solvable, results)
    return csv_header(table, head) + csv_rows(table, head, results)


def as_xlsx(name: str, rows: str | None, answer: bytes) -> bytes:
    """The columns of the CSV answer. `name` is the solvable's, so that this can be sent to a worker."""
    solvable, results = solvable_named(name), msgspec.json.decode(answer).get("results")
    if results is None or any("sensitivity" in result for result in results):
        raise FreshlotError.blaming(
            "invalid_request", "A sensitivity has no workbook. Ask for CSV.", "format"
        )
    table, head = solvable.csv_table(rows), _head(solvable, results)
    lines = []
    for result in results:
        kept = result.get("kept", {})
        before, after = [result.get("id"), *map(kept.get, head.labels)], list(map(kept.get, head.kept))
        lines += [[*before, *cells, *after] for cells in table.outcome_cells(result)]
    if len(lines) > MAX_ROWS:
        raise FreshlotError.blaming(
            "too_large", f"A sheet holds {MAX_ROWS:,} rows at most. Ask for CSV.", "format"
        )
    start = 1 + len(head.labels)
    sheet = (rows or next(iter(solvable.csv_tables))).lower()
    return write_xlsx(sheet, column_names(table, head), lines, range(start, start + len(table.columns)))


def _head(solvable: Solvable[Any], results: list[Data]) -> Head:
    """Every result of a batch keeps the same columns."""
    names = list(results[0].get("kept", ())) if results else []
    labels = [name for name in names if name in solvable.labels]
    return Head(kept=[name for name in names if name not in labels], labels=labels)
