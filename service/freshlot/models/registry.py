"""Everything that the service solves."""

from typing import Any

from freshlot.models import (
    general,
    pareto_inflation,
    pareto_mixture_pricing,
    pareto_production,
    quadratic_demand,
    weibull_ramp,
)
from freshlot.models.model import Model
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
