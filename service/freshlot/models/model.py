"""What all the models of a repeating cycle declare alike. Each adds its schema, example and solver."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from freshlot.models import defaults as cycle_defaults
from freshlot.models.options import Option, Options
from freshlot.models.solution_table import SOLUTION_TABLE
from freshlot.models.solvable import Data, Objective, Outcome, RequestT, Solvable
from freshlot_schemas.base import Request
from freshlot_schemas.batch import BatchAnswer
from freshlot_schemas.envelopes import Envelopes
from freshlot_schemas.jobs import JobResult
from freshlot_schemas.sensitivity import SensitivityAnswer
from freshlot_schemas.solution import Solution

SolutionData: TypeAlias = Data
"""In the shape of `freshlot_schemas.solution.Solution`."""

ORDINARY_MICROSECONDS = 50.0

_CHART_POINTS = 200
_TABLES = {"items": SOLUTION_TABLE}
_FIGURES = {"order_quantity": lambda solution: solution["policy"]["order_quantity"]}
_CURVE = Option(
    "curve",
    "Adds `curve`: about this many points of the stock through one cycle, 10,000 at most by default.",
    {"solve": 0},
    limit_setting="max_curve_points",
)


def _fresh_period_field(request: Request) -> float:
    return getattr(request, "fresh_period", None) or 0.0


@dataclass(frozen=True)
class Model(Solvable[RequestT]):
    """One model, whose answer is a `Solution`."""

    name: str
    summary: str
    source: str
    schema: type[RequestT]
    example: Data
    solver: Callable[[RequestT, int], SolutionData]
    microseconds: Callable[[RequestT], float] = lambda request: ORDINARY_MICROSECONDS
    inapplicable: Callable[[Data, Data], Iterable[str]] = lambda filled, item: ()
    fresh_period: Callable[[RequestT], float] = _fresh_period_field
    """When stock starts to spoil, in the answer's unit of time."""

    answer_schema = Solution
    csv_tables = _TABLES
    figures = _FIGURES
    options = (_CURVE,)

    def solve(self, request: RequestT, curve_points: int = 0) -> SolutionData:
        """The solution of one request, or a raised `FreshlotError`."""
        return self.answer(request, {"curve": curve_points})

    def solve_many(self, requests: Sequence[RequestT], curve_points: int = 0) -> list[Outcome]:
        """For each request its solution, or its error."""
        options = {"curve": curve_points}
        return [self.outcome(request, options) for request in requests]

    def compute(self, request: RequestT, options: Options) -> SolutionData:
        return self.solver(request, options.get("curve", 0))

    def objective(self, answer: SolutionData) -> Objective:
        name, value = answer["objective"]["name"], answer["objective"]["value"]
        return Objective(name, value, answer.get("time_unit") if name.endswith("_rate") else None)

    def chart(self, request: RequestT, options: Options) -> bytes:
        from freshlot.models.stock_chart import draw  # Matplotlib is large, so only a chart loads it.

        return draw(self.solve(request, options["curve"] or _CHART_POINTS), self.fresh_period(request))

    def effort(self, request: RequestT) -> float:
        return self.microseconds(request)

    @property
    def path(self) -> str:
        return f"/v1/models/{self.name}"

    @property
    def envelopes(self) -> Envelopes:
        return Envelopes(BatchAnswer, SensitivityAnswer, JobResult)

    @property
    def batch_example(self) -> Data:
        """The example as defaults, for one item as it is and one that is dearer to hold."""
        holding = next(name for name in self.example if name.startswith("holding"))
        items = [{"id": "SKU-1"}, {"id": "SKU-2", holding: 2 * self.example[holding]}]
        return {"defaults": self.example, "items": items}

    def fill(self, item: Data, defaults: Data) -> Data:
        return cycle_defaults.fill(item, defaults)

    def inapplicable_defaults(self, filled: Data, item: Data) -> Iterable[str]:
        return self.inapplicable(filled, item)
