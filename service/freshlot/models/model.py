"""What a solver module provides."""

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeAlias, TypeVar

from freshlot.allowance import AllowanceSpent
from freshlot.errors import FreshlotError
from freshlot_schemas.base import Request

RequestT = TypeVar("RequestT", bound=Request)

SolutionData: TypeAlias = dict[str, Any]
"""Plain JSON data in the shape of `freshlot_schemas.solution.Solution`; a catalogue has too many to
build Pydantic objects for."""

Outcome: TypeAlias = SolutionData | FreshlotError

_EXTREME = 1e30


@dataclass(frozen=True)
class Model(Generic[RequestT]):
    """One model. Its routes, its place in the spec and its form on the page follow from this."""

    name: str
    summary: str
    source: str
    schema: type[RequestT]
    example: dict[str, Any]
    solver: Callable[[RequestT, int], SolutionData]

    def solve(self, request: RequestT, curve_points: int = 0) -> SolutionData:
        """The solution of one request, or a raised `FreshlotError`."""
        try:
            return self.solver(request, curve_points)
        except (FreshlotError, AllowanceSpent, MemoryError):
            raise
        except Exception as error:
            raise self._explained(error, request) from None

    def solve_many(self, requests: Sequence[RequestT], curve_points: int = 0) -> list[Outcome]:
        """For each request its solution, or its error."""
        outcomes: list[Outcome] = []
        for request in requests:
            try:
                outcomes.append(self.solve(request, curve_points))
            except FreshlotError as error:
                outcomes.append(error.with_traceback(None))
        return outcomes

    def _explained(self, error: Exception, request: RequestT) -> FreshlotError:
        """Only overflow or underflow beside an extreme number is the request's doing. The rest are bugs."""
        extreme = list(_extreme_fields(request.model_dump(), ""))
        if extreme and isinstance(error, ArithmeticError):
            detail = f"The size of {', '.join(extreme)} takes the arithmetic beyond floating point. Check it."
            return FreshlotError.blaming("out_of_range", detail, *extreme)
        logging.getLogger(__name__).exception("The %s solver failed on an item.", self.name)
        return FreshlotError(
            "internal_error", "This is a fault in Freshlot, not in the request. It is logged."
        )


def _extreme_fields(value: Any, path: str) -> Iterator[str]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _extreme_fields(inner, f"{path}.{name}" if path else name)
    elif isinstance(value, list):
        if any(any(_extreme_fields(entry, path)) for entry in value):
            yield path
    elif isinstance(value, float) and value and not 1 / _EXTREME < abs(value) < _EXTREME:
        yield path
