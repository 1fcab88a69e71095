"""What both kinds of fit share: failure, ranking, and the delta method."""

from collections.abc import Callable, Iterable
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from freshlot.errors import Fault, FreshlotError
from freshlot.formats.validation import invalid_request
from freshlot_schemas.fit import DemandFit, Interval, LifetimeFit, NotFitted
from freshlot_schemas.solution import SolutionWarning

FitT = TypeVar("FitT", LifetimeFit, DemandFit)

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]
Parameters = dict[str, float]

UPPER_QUANTILE = 0.975
"""Of a two-sided 95% interval."""

BEYOND_RANGE = "The estimate is beyond floating point. State the records in a more ordinary unit."

_DERIVATIVE_STEP = 1e-6


class CannotFit(Exception):
    """One law or pattern has no estimate; the argument says why. The others go on."""


def warning(code: str, message: str) -> SolutionWarning:
    return SolutionWarning(code=code, message=message)


def refusal(message: str, field: str = "observations") -> FreshlotError:
    return FreshlotError.blaming("invalid_request", message, field)


def record_refusal(message: str, index: int, field: str) -> FreshlotError:
    return invalid_request([Fault(f"observations.{index}.{field}", message)])


def ranked(outcomes: Iterable[FitT | NotFitted]) -> tuple[list[FitT], list[NotFitted]]:
    """The fits, best first, and the failures. With no fit at all, the request fails."""
    fits: list[FitT] = []
    failures: list[NotFitted] = []
    for outcome in outcomes:
        if isinstance(outcome, NotFitted):
            failures.append(outcome)
        else:
            fits.append(outcome)
    if not fits:
        types_by_reason: dict[str, dict[str, None]] = {}
        for failure in failures:
            types_by_reason.setdefault(failure.reason, {})[failure.type] = None
        reasons = (f"{', '.join(types)}: {reason}" for reason, types in types_by_reason.items())
        raise refusal(f"Nothing could be fitted. {' '.join(reasons)}")
    return sorted(fits, key=lambda fit: fit.aic), failures


def interval(parameter: str, low: float, high: float) -> Interval:
    if np.isfinite([low, high]).all():
        return Interval(parameter=parameter, low=float(low), high=float(high))
    return Interval(parameter=parameter, reason="The records leave this parameter almost free.")


def jacobian(function: Callable[[Floats], Floats], point: Floats) -> Floats:
    """By central differences, for coordinates that are all of order 1."""
    steps = np.eye(len(point)) * _DERIVATIVE_STEP
    return np.stack([function(point + h) - function(point - h) for h in steps], 1) / (2 * _DERIVATIVE_STEP)


def standard_errors(function: Callable[[Floats], Floats], point: Floats, covariance: Floats) -> Floats:
    """Of each value of `function`, given the covariance of its argument."""
    return np.hypot.reduce(np.abs(jacobian(function, point) @ np.linalg.cholesky(covariance)), axis=1)
