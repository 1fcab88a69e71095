"""What the direct routes and jobs share: a `batch` or `sensitivity` request and its options."""

from typing import Any, get_args

from freshlot.api.query import Parameter
from freshlot.api.routing import Call
from freshlot.models.model import Model
from freshlot.runs.run import Operation, OutputFormat, Submission
from freshlot.runs.splitting import REPEATABLE_OPTIONS, TABLE_OPTIONS

OUTPUT_FORMATS: tuple[OutputFormat, ...] = get_args(OutputFormat)

TABLE_PARAMETERS = [
    Parameter(name, description, {"type": "array", "items": {"type": "string"}})
    if name in REPEATABLE_OPTIONS
    else Parameter(name, description)
    for name, description in TABLE_OPTIONS.items()
]


def submission_of(call: Call, model: str, operation: Operation) -> Submission:
    return Submission(model, operation, call.body, call.content_type, call.query.all_of(TABLE_OPTIONS))


def batch_example(model: Model[Any]) -> dict[str, Any]:
    """The model's example as defaults, for one item as it is and one that is dearer to hold."""
    holding = next(name for name in model.example if name.startswith("holding"))
    items = [{"id": "SKU-1"}, {"id": "SKU-2", holding: 2 * model.example[holding]}]
    return {"defaults": model.example, "items": items}


def csv_example(model: Model[Any]) -> str:
    """The model's example as a sheet of one row."""
    cells: dict[str, Any] = {"id": "SKU-1"}

    def spread(name: str, value: Any) -> None:
        if isinstance(value, dict | list):
            for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
                spread(f"{name}.{key}", inner)
        else:
            cells[name] = value

    for name, value in model.example.items():
        spread(name, value)
    return f"{','.join(cells)}\n{','.join(map(str, cells.values()))}\n"
