"""Many items in one call."""

from functools import cache
from types import GenericAlias
from typing import Annotated, Any, Literal, get_args

from pydantic import Field, create_model

from freshlot_schemas.base import Answer, Request
from freshlot_schemas.problem import ItemError
from freshlot_schemas.sensitivity import SensitivityAnswer, SensitivityOptions
from freshlot_schemas.solution import Solution

MAX_LISTED_COLUMNS = 300
MAX_LISTED_ROWS = 50

SkipReason = Literal["above_header", "units", "repeated_header", "total", "empty", "code_fence"]
TableLayout = Literal["long", "column_per_item", "column_per_day"]


def optional_fields(schema: type[Request]) -> dict[str, Any]:
    """The fields of `schema` with none required.

    They have no default either: a generated client would send it, and so override `defaults`.
    """
    fields: dict[str, Any] = {}
    for name, field in schema.model_fields.items():
        annotation: Any = field.annotation
        for option in (annotation, *get_args(annotation)):
            if isinstance(option, type) and issubclass(option, Request):
                annotation = partial_request(option)
        if field.metadata:
            annotation = Annotated[annotation, *field.metadata]
        fields[name] = (annotation | None, Field(None, description=field.description))
    return fields


@cache
def partial_request(schema: type[Request]) -> type[Request]:
    """Any of the fields of `schema`, each checked on its own."""
    return create_model(
        f"{schema.__name__}Fields",
        __base__=Request,
        __doc__=f"Any fields of {schema.__name__}. An item and `defaults` together give the required ones.",
        **optional_fields(schema),
    )


@cache
def batch_item(schema: type[Request]) -> type[Request]:
    """One entry of `items`, or one row of a spreadsheet."""
    identifier = Field(None, description="Your name for the item. It comes back as the text that was sent.")
    return create_model(
        f"{schema.__name__}Item",
        __base__=Request,
        __doc__="One item of a batch. `defaults` fills what it leaves out or empty.",
        id=(str | None, identifier),
        **optional_fields(schema),
    )


@cache
def batch_request(
    schema: type[Request], shared_fields: tuple[str, ...] = (), tables: tuple[tuple[str, Any], ...] = ()
) -> type[Request]:
    """The body of `batch` for the model whose single request is `schema`.

    `shared_fields` of an item may also stand beside `items`, as defaults. So may `tables`, which are named
    with the class of their rows.
    """
    item: Any = batch_item(schema)
    defaults = Field(
        None,
        description="Fills what an item leaves out or empty (0 is not empty). A default that does not "
        "apply to an item is dropped for it.",
    )
    fields: dict[str, Any] = {
        "items": (list[item], Field(description="The items. One bad item never fails the rest.")),
        "defaults": (partial_request(schema) | None, defaults),
        "sensitivity": (SensitivityOptions | None, Field(None, description="If given, runs for every item.")),
        **{name: optional_fields(schema)[name] for name in shared_fields},
    }
    for name, row in tables:
        rows: Any = GenericAlias(list, row)
        fields[name] = (rows | None, Field(None, description=row.__doc__))
    return create_model(
        f"{schema.__name__}Batch", __base__=Request, __doc__="Many items of one model.", **fields
    )


class ItemResult(Answer):
    """The outcome for one item: a solution, or why there is none."""

    id: str | None = Field(None, description="The item's id, if it had one.")
    solution: Solution | None = Field(None, description="The best policy.")
    error: ItemError | None = Field(None, description="Why this item has no solution.")
    sensitivity: SensitivityAnswer | None = Field(None, description="If asked for, and the item was solved.")
    kept: dict[str, str] | None = Field(
        None,
        description="The row's text in each column that `keep` names, and a plan's location, supplier and "
        "description.",
    )


class TableColumn(Answer):
    """A column of a spreadsheet."""

    column: str = Field(description="Its letter.")
    heading: str = Field(description="The start of its heading. Empty if it has none.")


class ColumnRead(TableColumn):
    """A column that was read as a field."""

    field: str = Field(description="The field, dotted where nested.")
    unit: str | None = Field(None, description="The unit that its heading or the row under that states.")
    unit_column: TableColumn | None = Field(None, description="The column that gives its unit in each row.")
    blank_cells: int = Field(
        description="Items that leave it empty, and so have the default or no such rule."
    )


class SkippedRow(Answer):
    """A row that was not read as an item."""

    row: int = Field(description="Its number, as a spreadsheet program shows it.")
    reason: SkipReason = Field(
        description="What it was taken for. The units in a row of `units` are applied."
    )
    text: str = Field(description="The start of its text.")


class TableReport(Answer):
    """How a spreadsheet was read."""

    sheet: str | None = Field(None, description="The sheet of a workbook.")
    columns_read: list[ColumnRead] = Field(description=f"From the left, {MAX_LISTED_COLUMNS} at most.")
    columns_kept: list[TableColumn] = Field(description="Those that `keep` carries through.")
    columns_ignored: list[TableColumn] = Field(description=f"From the left, {MAX_LISTED_COLUMNS} at most.")
    columns_ignored_count: int = Field(description="How many were ignored, listed or not.")
    rows_skipped: list[SkippedRow] = Field(description=f"The first {MAX_LISTED_ROWS} for each reason.")
    rows_skipped_count: int = Field(description="How many were skipped, listed or not.")
    notes: list[str] = Field(description="Guesses that were made about the file, for a person to check.")


class Unmatched(Answer):
    """Rows of a table that belong to no item."""

    id: str = Field(description="The start of the id, or of the supplier's name. Empty if they have none.")
    location: str | None = Field(None, description="Their location, if the table has locations.")
    row: int = Field(description="The number of the first.")
    rows: int = Field(description="How many there are.")


class JoinReport(TableReport):
    """How a table beside the items was read, and how its rows met them."""

    name: str = Field(description="The table.")
    layout: TableLayout = Field(description="`long` has a row for each entry, such as an item's day.")
    rows: int = Field(description="Rows that were read. In the other layouts, each filled cell counts.")
    rows_unmatched: int = Field(description="Those that belong to no item, and were left out.")
    unmatched: list[Unmatched] = Field(description=f"Those, by id: the first {MAX_LISTED_ROWS}.")
    unmatched_count: int = Field(description="How many such ids there are, listed or not.")
    items_without_rows: list[str] = Field(description=f"The ids of the first {MAX_LISTED_ROWS}.")
    items_without_rows_count: int = Field(description="How many items have no row, listed or not.")
    first_date: str | None = Field(None, description="In a table by date: the earliest.")
    last_date: str | None = Field(None, description="In a table by date: the latest.")


class Summary(Answer):
    """How the whole batch went."""

    solved: int = Field(description="Items with a solution.")
    failed: int = Field(description="Items with an error.")
    table: TableReport | None = Field(None, description="How the file was read, if it was a spreadsheet.")
    tables: list[JoinReport] | None = Field(None, description="Each table that came beside the items.")


class BatchAnswer(Answer):
    """An outcome for each item."""

    results: list[ItemResult] = Field(description="In the order sent.")
    summary: Summary = Field(description="Counts for the whole batch, on every page.")
    next_offset: int | None = Field(None, description="In a job's pages: where the next page starts, if any.")
