"""A first look at a file, before its columns are matched to fields."""

from pydantic import Field

from freshlot_schemas.base import Answer
from freshlot_schemas.batch import MAX_LISTED_COLUMNS, TableColumn, TableLayout

PREVIEW_ROWS = 5


class PreviewColumn(TableColumn):
    """A column, and the field that it seems to hold."""

    heading: str = Field(description="Its heading. Empty if it has none.")
    cells: list[str] = Field(description=f"The start of its text in the first {PREVIEW_ROWS} rows.")
    field: str | None = Field(
        None, description="The field proposed for it. Unless it is `known_as`, it is a guess and needs `map`."
    )
    known_as: str | None = Field(None, description="The field that a batch takes its heading for, unasked.")
    needs_ignore: bool = Field(
        False, description="Whether `ignore=*` spares it, as its heading names a field or nearly does."
    )
    unit_of: str | None = Field(None, description="The letter of the column whose unit it gives.")


class PreviewTable(Answer):
    """A text file, or one sheet of a workbook."""

    sheet: str | None = Field(None, description="The sheet of a workbook.")
    table: str | None = Field(None, description="The table that it seems to be. Absent: none.")
    layout: TableLayout = Field(description="How it seems to be laid out.")
    columns: list[PreviewColumn] = Field(description=f"From the left, {MAX_LISTED_COLUMNS} at most.")
    column_count: int = Field(description="How many it has, listed or not.")
    fields: list[str] = Field(description="The fields that a column of this table may hold.")


class Preview(Answer):
    """What a file seems to hold. Nothing is checked or planned."""

    tables: list[PreviewTable] = Field(description="One for a text file, or one for each visible sheet.")
