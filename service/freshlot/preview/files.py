"""The preview of a whole file, as a task for a worker."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from freshlot.errors import FreshlotError
from freshlot.formats.shapes import dotted, places
from freshlot.formats.tables.joining.declaration import ITEMS, SideTable
from freshlot.formats.tables.joining.sources import File
from freshlot.formats.tables.options import read_options
from freshlot.formats.tables.sheet import column_letter
from freshlot.formats.values import excerpt
from freshlot.models.plan.declaration import PLAN
from freshlot.preview.guesses import suggests
from freshlot.preview.matching import Matching, match
from freshlot.preview.sample import AnyHeadings, Sample, SampleColumn, sample_of
from freshlot_schemas.batch import batch_item
from freshlot_schemas.preview import PREVIEW_ROWS, Preview, PreviewColumn, PreviewTable

MAX_SHEETS = 30

TABLES = {table.name: table for table in (SideTable(ITEMS, batch_item(PLAN.schema)), *PLAN.tables)}
_COMMONEST = (ITEMS, "sales")
"""Of tables that are equally likely."""
_NAME_MERIT = 1.5
"""A file's name outweighs one heading, and not two."""


def preview(
    file: File, name: str, table: str | None, query: Mapping[str, Sequence[str]], max_bytes: int
) -> Preview:
    """`query` holds the reader's options. With no `table`, each sheet's is guessed."""
    options = read_options(query)
    tables = [TABLES[table]] if table else list(TABLES.values())
    headings = AnyHeadings(tables)
    sheets = _visible_sheets(file, max_bytes) if file.is_workbook and not options.sheet else [options.sheet]
    found = []
    for sheet_name in sheets:
        sheet = file.open(headings, replace(options, sheet=sheet_name), max_bytes)
        sample = sample_of(sheet, headings, options.has_header)
        is_alone = len(sheets) == 1
        names = f"{sheet.name or ''} {name if is_alone else ''}"
        matching = match(sample, tables[0]) if table else _likeliest(sample, tables, names, is_alone)
        found.append(_described(sheet.name, sample, matching))
    if not any(one.columns for one in found):
        raise FreshlotError(
            "malformed_body", "The file is empty. Send a row of headings, with rows below it."
        )
    return Preview(tables=[one for one in found if one.columns])


def _visible_sheets(file: File, max_bytes: int) -> list[str | None]:
    from freshlot.formats.tables.workbooks.reader import sheets_of  # Most calls never need it.

    sheets: list[str | None] = [
        name for name, is_shown in sheets_of(file.body, max_bytes).items() if is_shown
    ]
    if len(sheets) > MAX_SHEETS:
        detail = f"The workbook has over {MAX_SHEETS} sheets. Hide those not needed, or name one with sheet."
        raise FreshlotError("too_large", detail)
    return sheets


def _likeliest(sample: Sample, tables: Sequence[SideTable], names: str, is_alone: bool) -> Matching | None:
    """A file is taken to be some table, but a sheet among others may well hold notes."""
    matchings = [match(sample, table) for table in tables]
    for matching in matchings:
        matching.merit += _NAME_MERIT * suggests(names, matching.table.name)
    best = max(matchings, key=lambda matching: (matching.merit, matching.table.name in _COMMONEST))
    return best if is_alone or (best.merit >= 1 and sample.column_count > 1) else None


def _described(sheet: str | None, sample: Sample, matching: Matching | None) -> PreviewTable:
    paths = [path for path, _ in places(matching.table.shape)] if matching else []
    return PreviewTable(
        sheet=sheet,
        table=matching.table.name if matching else None,
        layout=matching.layout if matching else "long",
        columns=[_column(column, matching) for column in sample.columns],
        column_count=sample.column_count,
        fields=[dotted(path) for path in paths if 0 not in path],  # A list goes in one cell.
    )


def _column(column: SampleColumn, matching: Matching | None) -> PreviewColumn:
    position, heading = column.heading
    cells = [excerpt(cell) for cell in column.cells[:PREVIEW_ROWS]]
    described = PreviewColumn(column=column_letter(position), heading=heading, cells=cells)
    if matching:
        described.field, described.known_as = matching.fields.get(position), matching.known.get(position)
        described.needs_ignore = position in matching.known or position in matching.near_misses
        if position in matching.unit_owners:
            described.unit_of = column_letter(matching.unit_owners[position])
    return described
