"""The backtest as an operation on a batch of plans. Its route and its jobs follow from this."""

from collections.abc import Iterator

from freshlot.errors import FreshlotError
from freshlot.formats.csv_output import Cell, CsvTable
from freshlot.models.batch_operation import BatchOperation, Tally
from freshlot.models.options import Option, Options
from freshlot.models.plan.backtest import answer
from freshlot.models.plan.backtest.period import counted_days, dates_of
from freshlot.models.plan.csv_tables import warning_codes
from freshlot.models.plan.declaration import DatedPlans
from freshlot.models.plan.notes import Warnings
from freshlot.models.plan.sales import SalesRecords
from freshlot.models.solvable import Data, Objective
from freshlot_schemas.backtest import WARM_UP_DAYS, Backtest, BacktestAnswer, BacktestTotals
from freshlot_schemas.plan import Plan

_WEEK_OF_SALES = (31, 28, 35, 38, 52, 61, 24)
_EXAMPLE = {
    "sales": [
        {"date": f"2027-02-{day + 1:02}", "quantity": _WEEK_OF_SALES[day % 7] + day * 5 % 11}
        for day in range(21)
    ],
    "shelf_life": 5,
    "lead_time": 1,
    "delivery_days": ["mon", "fri"],
    "order_multiple": 1,
    "unit_cost": 2,
    "price": 3.5,
}
_ORDERS = Option(
    "orders", "Whether an item has `orders`: all that Freshlot would have placed.", {"backtest": False}
)
_MICROSECONDS_A_DAY = 4_000

_SCORE = [
    *("avoidable_cost", "total_cost", "fill_rate", "waste", "waste_share", "sold", "lost", "received"),
    *("order_count", "reorder_point", "order_up_to", "days_of_cover"),
]
_ITEM = ["from", "to", "days", "demand", "best_policy", "saving"]


def _policy_rows(solution: Data) -> Iterator[list[Cell]]:
    for name, policy in solution["policies"].items():
        in_hindsight = str(policy["in_hindsight"]).lower() if "in_hindsight" in policy else None
        yield [
            name,
            *map(policy.get, _SCORE),
            in_hindsight,
            *map(solution.get, _ITEM),
            warning_codes(solution),
        ]


_CSV_TABLES = {"policies": CsvTable(["policy", *_SCORE, "in_hindsight", *_ITEM, "warnings"], _policy_rows)}


class Backtests(BatchOperation[Plan], DatedPlans):
    name = "plan/backtest"
    title = "Replay past sales"
    summary = "What each morning's plan would have cost and wasted on past sales, beside two simple rules."
    schema = Backtest
    example = _EXAMPLE
    answer_schema = BacktestAnswer
    totals_schema = BacktestTotals
    csv_tables = _CSV_TABLES
    options = (_ORDERS,)
    shared_fields = ("from",)

    def compute(self, request: Plan, options: Options) -> Data:
        return answer.backtest(request, bool(options.get("orders")))

    def objective(self, answer: Data) -> Objective:
        return Objective("avoidable_cost", answer["policies"]["freshlot"]["avoidable_cost"])

    def tally(self, solution: Data) -> Tally:
        return answer.tally(solution)

    def totals(self, sums: Tally) -> Data:
        return answer.totals(sums)

    def draw(self, totals: Data) -> bytes:
        from freshlot.models.plan.backtest.chart import draw  # Matplotlib is large.

        return draw(totals)

    def chart(self, request: Plan, options: Options) -> bytes:
        return self.draw(self.totals(self.tally(self.answer(request, options))))

    def effort(self, request: Plan) -> float:
        return _MICROSECONDS_A_DAY * self.bulk(request, {})

    def bulk(self, request: Plan, options: Options) -> float:
        """A plan for each day that is played."""
        try:
            dates = dates_of(request)
            return len(counted_days(request, dates, SalesRecords(request, dates), Warnings())) + WARM_UP_DAYS
        except FreshlotError:
            return 1

    @property
    def batch_example(self) -> Data:
        return {"defaults": self.example, "items": [{"id": "SKU-1", "days_of_cover": 5}]}


BACKTEST = Backtests()
