"""Check data against a request schema: strictly first, and with callers' habits tidied if that fails."""

from collections.abc import Sequence
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from freshlot.errors import Fault, FreshlotError
from freshlot.formats.nesting import Nesting
from freshlot.formats.shapes import dotted, shape_of
from freshlot.formats.tidying import MAX_FAULTS, tidy
from freshlot.formats.values import quote

T = TypeVar("T", bound=BaseModel)

_FAULTS_IN_DETAIL = 3
_MOST_KEYS = 50
"""More than any schema has fields."""
_BOUNDS = {
    "greater_than": ("gt", "above {}"),
    "greater_than_equal": ("ge", "of {} or more"),
    "less_than": ("lt", "below {}"),
    "less_than_equal": ("le", "of {} or less"),
}


def validate(schema: type[T], data: Any) -> T:
    """The request in `data`, or a raised `FreshlotError` that names each field at fault."""
    request = None if _has_crowded_object(data) else validate_clean(schema, data)
    return request if request is not None else validate_tidied(schema, *tidy(shape_of(schema), data))


def validate_clean(schema: type[T], data: Any) -> T | None:
    """The request, if `data` is valid just as it stands. Each unknown key costs some 300 bytes."""
    try:
        request: T = schema.__pydantic_validator__.validate_python(data)
    except ValidationError:
        return None
    return request


def validate_tidied(schema: type[T], data: Any, faults: Sequence[Fault] = ()) -> T:
    """The request in data that has been tidied. `faults` from the tidying are raised with the schema's."""
    if len(faults) > MAX_FAULTS:
        raise invalid_request(faults)
    try:
        request = schema.model_validate(data)
    except ValidationError as error:
        details = error.errors(include_url=False)[: 2 * MAX_FAULTS + 1]
        # Tidying left out what it could not read, so checks across fields would judge half a request.
        found = [_fault(detail) for detail in details if not (faults and detail["type"] == "refused")]
        blamed = {fault.field for fault in faults}
        raise invalid_request([*faults, *(fault for fault in found if fault.field not in blamed)]) from None
    if faults:
        raise invalid_request(faults)
    return request


def invalid_request(faults: Sequence[Fault]) -> FreshlotError:
    """An error that lists the first faults, and spells out the very first in its detail."""
    sentences = [f"{field}: {message}" if field else message for field, message in faults[:_FAULTS_IN_DETAIL]]
    if len(faults) > MAX_FAULTS:
        sentences.append(f"There are more faults; errors lists the first {MAX_FAULTS}.")
    elif len(faults) > _FAULTS_IN_DETAIL:
        sentences.append(f"See errors for {len(faults) - _FAULTS_IN_DETAIL} more.")
    return FreshlotError("invalid_request", " ".join(sentences), faults[:MAX_FAULTS])


def _has_crowded_object(data: Any) -> bool:
    """Pydantic makes an error for every unknown key, whereas tidying stops after the first few."""
    return Nesting(data).most_keys > _MOST_KEYS


def _fault(detail: ErrorDetails) -> Fault:
    kind, path, context = detail["type"], detail["loc"], detail.get("ctx", {})
    if kind == "refused":
        return Fault(dotted((*path, context["field"])), context["message"])
    if kind == "missing":
        message = "This field is required. Give it a value."
    elif kind in _BOUNDS:
        key, wording = _BOUNDS[kind]
        message = (
            f"{quote(detail['input'])} is out of range. Send a number {wording.format(quote(context[key]))}."
        )
    elif kind == "too_long":
        message = f"The list is too long. Send at most {context['max_length']:,} entries."
    elif kind == "too_short":
        message = f"The list is too short. Send at least {context['min_length']:,}."
    else:
        message = f"{detail['msg']}."
    return Fault(dotted(path), message)
