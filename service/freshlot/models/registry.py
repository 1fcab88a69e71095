"""Every model that the service offers."""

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

_MODELS: list[Model[Any]] = [
    general.MODEL,
    pareto_inflation.MODEL,
    pareto_production.MODEL,
    weibull_ramp.MODEL,
    pareto_mixture_pricing.MODEL,
    quadratic_demand.MODEL,
]

MODELS = {model.name: model for model in _MODELS}
