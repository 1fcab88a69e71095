"""The product under test, called in process."""

from freshlot.errors import FreshlotError
from freshlot.models.registry import MODELS


def outcomes(model, requests, curve_points=0):
    """For each request its solution, or its error in the form of a batch item's."""
    chosen = MODELS[model]
    solved = chosen.solve_many([chosen.schema.model_validate(request) for request in requests], curve_points)
    return [one.as_item_error() if isinstance(one, FreshlotError) else one for one in solved]


def outcome(model, request, curve_points=0):
    return outcomes(model, [request], curve_points)[0]


def is_error(answer):
    return "code" in answer


def warning_codes(solution):
    return {warning["code"] for warning in solution["warnings"]}
