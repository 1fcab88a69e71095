"""Errors: RFC 9457 problems for a request, and a shorter form for one item among many."""

from pydantic import Field

from freshlot_schemas.base import Answer


class FieldError(Answer):
    """One fault in the input."""

    field: str = Field(description="Dotted path of the field, such as `lifetime.shape`.")
    message: str = Field(description="What is wrong and what to change.")


class ItemError(Answer):
    """Why an item or a scenario has no solution."""

    code: str = Field(description="A stable name, such as `invalid_request` or `infeasible`.")
    detail: str = Field(description="The cause, for a person.")
    errors: list[FieldError] = Field(description="The fields at fault, where there are any.")


class Problem(ItemError):
    """Why a request failed, as `application/problem+json`."""

    type: str = Field(description="Always `about:blank`; branch on `code`.")
    title: str = Field(description="The HTTP status phrase.")
    status: int = Field(description="The HTTP status.")
