"""The one exception that every layer uses to say why there is no answer."""

import logging
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple, Self

Code = Literal[
    "malformed_body",
    "unauthorized",
    "forbidden",
    "not_found",
    "conflict",
    "too_large",
    "unsupported_media_type",
    "invalid_request",
    "infeasible",
    "unbounded",
    "unprofitable",
    "out_of_range",
    "internal_error",
    "busy",
    "deadline_exceeded",
]


class Fault(NamedTuple):
    """A field, as a dotted path, with what is wrong and what to change."""

    field: str
    message: str


class FreshlotError(Exception):
    """Raised for a whole request, or returned in place of one item's solution."""

    def __init__(self, code: Code, detail: str, errors: Iterable[Fault] = ()) -> None:
        self.code = code
        self.detail = detail
        self.errors = tuple(errors)
        # Passing every argument on lets the error cross process boundaries by pickle.
        super().__init__(code, detail, self.errors)

    def __str__(self) -> str:
        return self.detail

    @classmethod
    def blaming(cls, code: Code, detail: str, *fields: str) -> Self:
        """An error whose one explanation concerns each of `fields`."""
        return cls(code, detail, (Fault(field, detail) for field in fields))

    def as_item_error(self) -> dict[str, Any]:
        """The JSON form that `freshlot_schemas.problem.ItemError` describes."""
        return {"code": self.code, "detail": self.detail, "errors": [e._asdict() for e in self.errors]}


def logged_bug(error: Exception, circumstance: str) -> FreshlotError:
    """Log an exception that nothing should have raised, and give the error that stands in for one item."""
    if isinstance(error, MemoryError):  # That is the whole task's trouble, and has its own answer.
        raise error
    logging.getLogger(__name__).error(circumstance, exc_info=error)
    return FreshlotError("internal_error", "This is a fault in Freshlot, not in the request. It is logged.")
