"""Everything that the service solves."""

from typing import Any

from freshlot.errors import FreshlotError
from freshlot.models import (
    general,
    pareto_inflation,
    pareto_mixture_pricing,
    pareto_production,
    quadratic_demand,
    weibull_ramp,
)
from freshlot.models.batch_operation import BatchOperation
from freshlot.models.model import Model
from freshlot.models.plan.backtest.declaration import BACKTEST
from freshlot.models.plan.declaration import PLAN
from freshlot.models.solvable import Solvable

_MODELS: list[Model[Any]] = [
    general.MODEL,
    pareto_inflation.MODEL,
    pareto_production.MODEL,
    weibull_ramp.MODEL,
    pareto_mixture_pricing.MODEL,
    quadratic_demand.MODEL,
]

MODELS = {model.name: model for model in _MODELS}
"""The models of a repeating cycle. Their callers expect a `Solution`, so nothing else belongs here."""

SOLVABLES: dict[str, Solvable[Any]] = {solvable.name: solvable for solvable in (*_MODELS, PLAN)}
"""The models and all else that has routes, batches and jobs."""

DEFAULT_SOLVABLE: Solvable[Any] = general.MODEL

BATCH_OPERATIONS: dict[str, BatchOperation[Any]] = {BACKTEST.name: BACKTEST}


def solvable_named(name: str) -> Solvable[Any]:
    return BATCH_OPERATIONS.get(name) or SOLVABLES[name]


def solvable_for(model: str, operation: str) -> Solvable[Any]:
    """What answers the items of a submission."""
    if operation in ("batch", "sensitivity"):
        return SOLVABLES[model]
    if found := BATCH_OPERATIONS.get(f"{model}/{operation}"):
        return found
    models = " or ".join(known.model for known in BATCH_OPERATIONS.values() if known.operation == operation)
    detail = f"{model} has no {operation}. Set model to {models}, or choose another operation."
    raise FreshlotError.blaming("invalid_request", detail, "operation")
