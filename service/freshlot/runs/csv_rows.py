"""A part's entries as rows of CSV."""

from collections.abc import Iterator

from freshlot.formats.csv_output import CsvTable, cells, header_row, row, text_cell
from freshlot.runs.parts import Data, Head


def csv_header(table: CsvTable, head: Head) -> bytes:
    return header_row(column_names(table, head))


def column_names(table: CsvTable, head: Head) -> list[str]:
    columns = ["id", *head.labels] if head.has_ids else []
    if head.parameters is not None:
        changes = head.parameters or ["parameter", "value", "percent"]
        columns += ["scenario", *changes, "objective_change_percent"]
    taken = {"id", "scenario", *table.columns}
    kept = [f"kept.{name}" if name in taken else name for name in head.kept]
    return [*columns, *table.columns, *kept]


def csv_rows(table: CsvTable, head: Head, entries: list[Data]) -> bytes:
    if segment := head.segment:
        base = {"solution": segment.base} if segment.is_first else None
        item = {"id": segment.id, "kept": segment.kept}
        return b"".join(_scenario_rows(table, head, item, base, entries, segment.first_scenario))
    rows: list[bytes] = []
    for result in entries:
        if head.parameters is None:
            name, kept = _name_and_kept(head, result)
            for outcome in table.outcome_rows(result):
                rows.append(b"%b,%b%b\r\n" % (name, outcome, kept))
        else:
            scenarios = result.get("sensitivity", {}).get("scenarios", [])
            rows += _scenario_rows(table, head, result, result, scenarios, 0)
    return b"".join(rows)


def _name_and_kept(head: Head, result: Data) -> tuple[bytes, bytes]:
    """The cells before and after those of the answer, the latter with a comma before them."""
    name, texts = text_cell(result.get("id")), result.get("kept", {})
    if head.labels:
        name += b"," + cells(map(texts.get, head.labels))
    return name, b"," + cells(map(texts.get, head.kept)) if head.kept else b""


def _scenario_rows(
    table: CsvTable, head: Head, item: Data, base: Data | None, scenarios: list[Data], first: int
) -> Iterator[bytes]:
    """The base comes first, and scenarios count from 1."""
    name, kept = _name_and_kept(head, item)
    lead = [name] if head.has_ids else []
    labelled = [(b"%d" % number, scenario) for number, scenario in enumerate(scenarios, first + 1)]
    for label, holder in [(b"base", base), *labelled] if base else labelled:
        changes, rise = holder.get("changes", ()), holder.get("objective_change_percent")
        if head.parameters:
            values = {change["parameter"]: change.get("value") for change in changes}
            changed = cells([*map(values.get, head.parameters), rise])
        else:
            change = changes[0] if changes else {}
            changed = cells([*map(change.get, ("parameter", "value", "percent")), rise])
        for outcome in table.outcome_rows(holder):
            yield row([*lead, label, changed, outcome + kept])
