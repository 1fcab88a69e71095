"""A solvable that shares no field with a cycle: each delivery covers the days until the next."""

import os

from pydantic import Field, field_validator

from freshlot.errors import FreshlotError
from freshlot.formats.csv_output import CsvTable
from freshlot.models.options import Option
from freshlot.models.solvable import Movement, Objective, Solvable
from freshlot_schemas.base import Answer, Request


class TopUpRequest(Request):
    """An item."""

    rate: float = Field(gt=0, description="Units a day.")
    gap: int = Field(ge=1, description="Days between deliveries.")
    span: int = Field(6, ge=1, description="Days to report.")
    fee: float = Field(0, description="Cost of a delivery.")
    bug: str | None = Field(None, description="Where to fail.")

    @field_validator("bug")
    @classmethod
    def _fail(cls, bug):
        if bug == "reading":
            raise KeyError("a bug in reading")
        return bug


class TopUpCosts(Answer):
    """Costs."""

    total: float


class TopUpOrder(Answer):
    """An order."""

    day: int
    quantity: float


class TopUpAnswer(Answer):
    """What to order."""

    order_today: float
    orders: list[TopUpOrder]
    costs: TopUpCosts
    days: list[float] | None = None
    process: int | None = None


class TopUp(Solvable):
    name = "top-up"
    summary = "Covers the days until the next delivery."
    schema = TopUpRequest
    answer_schema = TopUpAnswer
    always_in_worker = True
    options = (
        Option("days", "Adds each day's demand.", {"solve": True, "batch": False, "sensitivity": False}),
        Option("process", "Adds the id of the process that solved it.", {"solve": False}),
    )

    def __init__(self):
        self.example = {"rate": 10, "gap": 2, "span": 6, "fee": 5}
        self.figures = {
            "order_today": lambda answer: answer["order_today"],
            "deliveries": lambda answer: len(answer["orders"]),
        }
        self.csv_tables = {
            "items": CsvTable(
                ["order_today", "costs.total"], lambda a: [[a["order_today"], a["costs"]["total"]]]
            ),
            "orders": CsvTable(["day", "quantity"], lambda a: [[*order.values()] for order in a["orders"]]),
        }

    def compute(self, request, options):
        if request.bug == "solving":
            raise IndexError("a bug in solving")
        if request.gap > request.span:
            raise FreshlotError.blaming("infeasible", "gap is longer than span. Shorten it.", "gap")
        quantity = request.rate * request.gap
        orders = [{"day": day, "quantity": quantity} for day in range(0, request.span, request.gap)]
        answer = {
            "order_today": object() if request.bug == "writing" else quantity,
            "orders": orders,
            "costs": {"total": len(orders) * request.fee + request.rate * request.span},
        }
        if options["days"]:
            answer["days"] = [request.rate] * request.span
        if options.get("process"):
            answer["process"] = os.getpid()
        return answer

    def objective(self, answer):
        return Objective("total_cost", answer["costs"]["total"])

    def chart(self, request, options):
        return b"<svg>%g</svg>" % self.answer(request, options)["order_today"]

    def effort(self, request):
        return 2000

    def movement(self, parameter):
        return None if parameter == "span" else Movement(by_default=parameter != "fee")

    def inapplicable_defaults(self, filled, item):
        return ["fee"] if filled.get("gap") == 1 else []
