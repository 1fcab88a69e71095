"""What the papers' models share: their own field names in errors, and the choice of method."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from freshlot.cycle.item import Item
from freshlot.cycle.solve import solve
from freshlot.cycle.verdict import Failure
from freshlot.errors import FreshlotError
from freshlot.models.model import SolutionData
from freshlot.models.reporting.failures import explain
from freshlot.models.reporting.solutions import solution_of
from freshlot.models.reporting.warnings import warning
from freshlot.models.request_notes import fixed_decisions
from freshlot_schemas.base import PaperRequest

PaperT = TypeVar("PaperT", bound=PaperRequest)
Solver = Callable[[PaperT, int], SolutionData]


@dataclass(frozen=True)
class Paper:
    """A paper's model, as its answers and errors name things."""

    name: str
    schema: type[PaperRequest]
    renamed: Mapping[str, str] = field(default_factory=dict)
    """Its own names for the fields of `general` that an error may blame."""

    def solution(self, item: Item, curve_points: int) -> SolutionData:
        optimum = solve(item)
        if isinstance(optimum, Failure):
            raise self.error(item, optimum)
        return solution_of(optimum, self.name, curve_points)

    def error(self, item: Item, failure: Failure) -> FreshlotError:
        return explain(item, failure, self._own_name)

    def _own_name(self, general_name: str) -> str | None:
        name = self.renamed.get(general_name, general_name)
        return name if name.partition(".")[0] in self.schema.model_fields else None


def by_method(exact: Solver[PaperT], published: Solver[PaperT], difference: str | None) -> Solver[PaperT]:
    """A paper's solver. `difference` says how its own arithmetic departs from the exact answer."""

    def solver(request: PaperT, curve_points: int) -> SolutionData:
        solution = (exact if request.method == "exact" else published)(request, curve_points)
        if fixed := fixed_decisions(request):
            solution["policy"]["fixed"] = fixed
        if request.method == "published":
            _mark_published(solution, difference, curve_points)
        return solution

    return solver


def _mark_published(solution: SolutionData, difference: str | None, curve_points: int) -> None:
    solution["method"] = "published"
    if difference:
        solution["warnings"].insert(
            0, warning("published_approximation", f"{difference} Act on method exact.")
        )
    if curve_points and "curve" not in solution:
        message = "This paper's arithmetic gives no stock curve that balances. Use method exact for one."
        solution["warnings"].append(warning("no_curve", message))
