"""What the direct routes and jobs share: a `batch` or `sensitivity` request and its options."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Literal, get_args

from freshlot.api.query import Parameter
from freshlot.api.routing import Call
from freshlot.formats.tables.joining.declaration import ITEMS
from freshlot.formats.tables.joining.scopes import JOIN_OPTIONS
from freshlot.models.batch_operation import BatchOperation
from freshlot.models.options import AnyOperation, Option, options_of, read_own_options
from freshlot.models.registry import BATCH_OPERATIONS, SOLVABLES, solvable_for
from freshlot.models.solvable import Solvable, choice_of_rows
from freshlot.runs.run import Operation, OutputFormat, Submission
from freshlot.runs.splitting import REPEATABLE_OPTIONS, TABLE_OPTIONS

OUTPUT_FORMATS: tuple[OutputFormat, ...] = get_args(OutputFormat)
CHARTED_FORMATS: tuple[OutputFormat | Literal["svg"], ...] = (*OUTPUT_FORMATS, "svg")
BatchFormat = Literal[OutputFormat, "svg", "xlsx"]

_SWITCH = {"type": "boolean"}
_COUNT = {"type": "integer", "minimum": 0}

TABLE_PARAMETERS = [
    Parameter(name, description, {"type": "array", "items": {"type": "string"}})
    if name in REPEATABLE_OPTIONS
    else Parameter(name, description)
    for name, description in TABLE_OPTIONS.items()
]


def option_parameters(options: Iterable[Option], *operations: AnyOperation) -> list[Parameter]:
    """Those of the options that any of the operations takes, each name once."""
    by_name = {option.name: option for option in options_of(options, *operations)}
    return [
        Parameter(name, option.description, _SWITCH if option.is_switch else _COUNT)
        for name, option in by_name.items()
    ]


def shared_parameters(solvables: Iterable[Solvable[Any]]) -> list[Parameter]:
    """The fields that a query option may give to every item."""
    fields = {name: known.schema.model_fields[name] for known in solvables for name in known.shared_fields}
    return [Parameter(name, field.description) for name, field in fields.items()]


def table_parameters(solvables: Iterable[Solvable[Any]]) -> list[Parameter]:
    """Where there may be several tables, each option says how to name one."""
    if not (names := [table.name for known in solvables for table in known.tables]):
        return TABLE_PARAMETERS
    scope = f" For a table beside the items, put its name first, as in `{names[0]}/…`."
    parameters = [*TABLE_PARAMETERS, *map(Parameter, JOIN_OPTIONS, JOIN_OPTIONS.values())]
    return [replace(parameter, description=parameter.description + scope) for parameter in parameters]


def form_parts(solvables: Iterable[Solvable[Any]]) -> dict[str, str]:
    """What each file of a multipart form holds. Empty if none of them takes a form."""
    tables = {table.name: table.description for known in solvables for table in known.tables}
    return (
        {ITEMS: "The items: a spreadsheet or JSON. A workbook may hold the other tables too."} | tables
        if tables
        else {}
    )


def batch_formats(solvable: Solvable[Any]) -> list[BatchFormat]:
    """Only a batch operation has a chart, and only what takes a shop's tables gives a workbook back."""
    formats: list[BatchFormat] = (
        [*CHARTED_FORMATS] if isinstance(solvable, BatchOperation) else [*OUTPUT_FORMATS]
    )
    return [*formats, "xlsx"] if solvable.tables else formats


def rows_parameters(solvables: Iterable[Solvable[Any]]) -> list[Parameter]:
    """`rows`, if any of them has a choice of CSV tables."""
    names = choice_of_rows(solvables)
    description = "What a row of a CSV answer stands for. The first is the default."
    return [Parameter("rows", description, {"type": "string", "enum": names})] if names else []


def submission_of(call: Call, model: str, operation: Operation) -> Submission:
    solvable = solvable_for(model, operation)
    read_own_options(solvable.options, operation, call.query, call.service.settings)  # For their limits.
    declared = [*SOLVABLES.values(), *BATCH_OPERATIONS.values()]
    own = [option.name for known in declared for option in known.options]
    own += [name for known in declared for name in known.shared_fields]
    options = call.query.all_of([*TABLE_OPTIONS, *JOIN_OPTIONS, *own])
    return Submission(model, operation, call.body, call.content_type, options)


def csv_example(solvable: Solvable[Any]) -> str:
    """The example as a sheet of one row."""
    cells: dict[str, Any] = {"id": "SKU-1"}

    def spread(name: str, value: Any) -> None:
        if isinstance(value, dict | list):
            for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
                spread(f"{name}.{key}", inner)
        else:
            cells[name] = value

    for name, value in solvable.example.items():
        spread(name, value)
    return f"{','.join(cells)}\n{','.join(map(str, cells.values()))}\n"
