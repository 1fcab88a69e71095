"""What a solver module provides."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np

from freshlot.errors import FreshlotError
from freshlot_schemas.base import Request

RequestT = TypeVar("RequestT", bound=Request)

SolutionData: TypeAlias = dict[str, Any]
"""Plain JSON data in the shape of `freshlot_schemas.solution.Solution`; a catalogue has too many to
build Pydantic objects for."""

Outcome: TypeAlias = SolutionData | FreshlotError


@dataclass(frozen=True)
class Model(Generic[RequestT]):
    """One model. Its routes, its place in the spec and its form on the page follow from this."""

    name: str
    summary: str
    source: str
    schema: type[RequestT]
    example: dict[str, Any]
    solver: Callable[[Sequence[RequestT], int], list[Outcome]]

    def solve_many(self, requests: Sequence[RequestT], curve_points: int = 0) -> list[Outcome]:
        """An outcome for each request, in order. No item's outcome depends on the others."""
        try:
            # Searches reach overflow on purpose; every answer is checked to be finite.
            with np.errstate(all="ignore"):
                return self.solver(requests, curve_points) if requests else []
        except (ArithmeticError, IndexError, ValueError):
            # Should extreme numbers ever trip the engine, only their own item may fail.
            half = len(requests) // 2
            if half:
                return self.solve_many(requests[:half], curve_points) + self.solve_many(
                    requests[half:], curve_points
                )
            logging.getLogger(__name__).exception("The %s solver failed on an item", self.name)
            return [
                FreshlotError(
                    "out_of_range", "The solver cannot handle these numbers. Check their magnitudes."
                )
            ]

    def solve(self, request: RequestT, curve_points: int = 0) -> SolutionData:
        """The solution of one request, or a raised `FreshlotError`."""
        (outcome,) = self.solve_many([request], curve_points)
        if isinstance(outcome, FreshlotError):
            raise outcome
        return outcome
