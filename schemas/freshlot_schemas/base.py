"""What all schemas share: strict input, plain JSON Schema and errors that name a field."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, NoReturn

from pydantic import BaseModel, ConfigDict, Field
from pydantic_core import PydanticCustomError

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]

MAX_TABLE_LENGTH = 1000
"""Most entries in a lifetime or demand table."""


def _drop_null_branches(schema: dict[str, Any]) -> None:
    """Describe an optional field by its own type: ERP importers stumble on `anyOf` with null."""
    for field in schema.get("properties", {}).values():
        branches = [branch for branch in field.get("anyOf", []) if branch != {"type": "null"}]
        if len(branches) == 1:
            del field["anyOf"]
            field.update({**branches[0], **field})
        if field.get("default", ...) is None:
            del field["default"]


class Request(BaseModel):
    """Input. Strict, so that `true` is no number; the service tidies callers' habits beforehand."""

    model_config = ConfigDict(
        strict=True, extra="forbid", allow_inf_nan=False, json_schema_extra=_drop_null_branches
    )


class Answer(BaseModel):
    """Output. A field that does not apply is left out."""

    model_config = ConfigDict(allow_inf_nan=False, json_schema_extra=_drop_null_branches)


class PaperRequest(Request):
    """Input to the model of one published paper."""

    method: Literal["exact", "published"] = Field(
        "exact",
        description="`exact` solves the paper's problem. `published` follows the paper's own "
        "approximate arithmetic, to check its tables.",
    )


def zero_means_none(description: str) -> Any:
    """A field for which item masters send 0 when they mean none."""
    return Field(None, description=f"{description} Absent or 0: none.")


def refuse(field: str, message: str) -> NoReturn:
    """Fail a check across fields, blaming `field` of the object being validated."""
    raise PydanticCustomError("refused", "{message}", {"field": field, "message": message})


def fields_by_type(uses: Mapping[str, Mapping[str, bool]]) -> dict[str, Any]:
    """A spec extension from which a form can show only the fields of the chosen `type`."""
    return {"x-fields-by-type": {kind: list(fields) for kind, fields in uses.items()}}


def check_fields_of_type(part: BaseModel, noun: str, kind: str, uses: Mapping[str, bool]) -> None:
    """Check an object whose fields depend on its `type`; `uses` maps a field to whether it is required.

    Item masters send 0 for fields that do not apply, so only other values are refused.
    """
    for name, value in part.__dict__.items():
        if name in uses:
            if value is None and uses[name]:
                refuse(name, f"A {kind} {noun} needs {name}. Add it.")
        elif value and name != "type":
            if "type" not in part.model_fields_set:
                refuse(name, f"{name} does not apply to a {noun} of type {kind}, the default. Give its type.")
            takes = f"It takes {', '.join(uses)}" if uses else "It takes no fields"
            refuse(
                name,
                f"{name} does not apply to a {noun} of type {kind}. {takes}. "
                f"Remove {name} or choose another type.",
            )
