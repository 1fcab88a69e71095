"""Dated plans as something to solve. Their routes, batches, sensitivity and jobs follow from this."""

from collections.abc import Iterator
from operator import itemgetter

from freshlot.models import defaults as filling
from freshlot.models.options import Option, Options
from freshlot.models.plan.answer import answer_of
from freshlot.models.plan.csv_tables import CSV_TABLES
from freshlot.models.plan.reading import read_request, reported_days
from freshlot.models.plan.side_tables import SIDE_TABLES
from freshlot.models.solvable import Data, Movement, Objective, Solvable
from freshlot_schemas.base import Answer
from freshlot_schemas.plan import DEFAULT_PLAN_DAYS, MAX_LEAD_DAYS, QUANTITY_RULES, Plan
from freshlot_schemas.plan_answer import PlanAnswer
from freshlot_schemas.time_units import PLAN_TIME_FIELDS

_EXAMPLE = {
    "today": "2027-03-01",
    "demand": {"rate": 40, "sd": 12, "weekday_factors": [0.8, 0.8, 0.9, 1, 1.3, 1.5, 0.7]},
    "lots": [{"quantity": 60, "expiry_date": "2027-03-03"}],
    "open_orders": [{"quantity": 48, "arrival_date": "2027-03-02"}],
    "shelf_life": 7,
    "lead_time": 2,
    "delivery_days": ["mon", "wed", "fri"],
    "order_multiple": 12,
    "unit_cost": 2,
    "price": 3.5,
}
_FIGURES = {name: itemgetter(name) for name in ("order_today", "fill_rate")}
_DAYS = Option(
    "days",
    "Whether a plan has `days`. By default a single one has, and those of a batch or a sensitivity have not.",
    {"solve": True, "batch": False, "sensitivity": False},
)

_KNOWN_MICROSECONDS = 2_000
_UNCERTAIN_MICROSECONDS = 8_000
_DAYS_IN_A_KILOBYTE = 4

_CALENDAR = ("order_days", "delivery_days", "no_delivery_dates", "closed_dates")
_WHOLE_DAYS = ("shelf_life", "min_remaining_life", "lead_time")
_MONEY = ("unit_cost", "price", "ordering_cost", "holding_cost", "holding_rate", "lost_sale_cost")
_MOVED_ONLY_WHEN_NAMED = ("plan_days", "order_multiple", "fill_rate")
"""A few percent more would be another report, a broken pack, or a share above 1."""
_OF_SIMPLE_RULES = ("reorder_point", "order_up_to", "days_of_cover")
_STEP_PERCENT = 5.0
"""A plan moves in whole packs and days, so it has no derivative."""


class DatedPlans(Solvable[Plan]):
    name = "plan"
    summary = "What to order today, from the lots on hand, the orders on the road and uncertain demand."
    schema: type[Plan] = Plan
    example: Data = _EXAMPLE
    answer_schema: type[Answer] = PlanAnswer
    csv_tables = CSV_TABLES
    figures = _FIGURES
    options = (_DAYS,)
    always_in_worker = True
    counts_calendar_days = True
    labels = ("location", "supplier", "description")
    tables = SIDE_TABLES
    unset_as_zero = (*_WHOLE_DAYS, *QUANTITY_RULES, *_MONEY, "fill_rate")

    def compute(self, request: Plan, options: Options) -> Data:
        from freshlot.plans.solve import plan  # It loads much of SciPy, which only a worker needs.

        reading = read_request(request)
        return answer_of(reading, plan(reading.item), bool(options.get("days", True)))

    def objective(self, answer: Data) -> Objective:
        return Objective("total_cost", answer["costs"]["total"])

    def chart(self, request: Plan, options: Options) -> bytes:
        from freshlot.models.plan.chart import draw  # Matplotlib is large, so only a chart loads it.

        return draw(self.answer(request, {"days": True}))

    def effort(self, request: Plan) -> float:
        demand = request.demand
        has_spread = (
            request.sales
            or any(row.sd for row in request.forecast or ())
            or (
                demand is not None
                and (demand.sd or demand.cv or demand.has_table() or demand.distribution == "poisson")
            )
        )
        days = max(reported_days(request), DEFAULT_PLAN_DAYS) + min(request.lead_time or 0, MAX_LEAD_DAYS)
        return (_UNCERTAIN_MICROSECONDS if has_spread else _KNOWN_MICROSECONDS) * days / DEFAULT_PLAN_DAYS

    def bulk(self, request: Plan, options: Options) -> float:
        return max(
            reported_days(request) / (_DAYS_IN_A_KILOBYTE if options["days"] else DEFAULT_PLAN_DAYS), 1
        )

    @property
    def batch_example(self) -> Data:
        shared = {name: held for name, held in self.example.items() if name not in ("lots", "open_orders")}
        stock = {name: self.example[name] for name in ("lots", "open_orders")}
        items = [
            {"id": "SKU-1", **stock},
            {"id": "SKU-2", "lots": [{"quantity": 150, "expiry_date": "2027-03-03"}]},
        ]
        return {"defaults": shared, "items": items}

    def movement(self, parameter: str) -> Movement | None:
        # Probabilities would no longer add up to 1.
        if parameter.startswith("demand.probabilities") or parameter in _OF_SIMPLE_RULES:
            return None
        is_in_list = any(step.isdecimal() for step in parameter.split("."))
        return Movement(
            is_whole=parameter in _WHOLE_DAYS,
            by_default=not is_in_list and parameter not in _MOVED_ONLY_WHEN_NAMED,
            step_percent=_STEP_PERCENT,
        )

    def fill(self, item: Data, defaults: Data) -> Data:
        filled = filling.fill(item, defaults, PLAN_TIME_FIELDS)
        # Java and ABAP send an empty list for one that nobody set, which must not undo a shop's week.
        for name in _CALENDAR:
            if item.get(name) == [] and name in defaults:
                filled[name] = defaults[name]
        own, factors = item.get("demand"), defaults.get("demand", {}).get("weekday_factors")
        if factors and type(own) is dict and own.get("weekday_factors") == []:
            filled["demand"] = filled["demand"] | {"weekday_factors": factors}
        return filled

    def inapplicable_defaults(self, filled: Data, item: Data) -> Iterator[str]:
        yield from filling.inapplicable_to_type(filled, "lifetime")
        own = item.get("demand", {})
        if any(own.get("probabilities", ())):
            yield from ("forecast", *(f"demand.{name}" for name in ("rate", "sd", "cv", "distribution")))
        elif own.get("rate") or item.get("forecast") or item.get("sales"):
            yield "demand.probabilities"
            if filled.get("demand", {}).get("distribution") == "table":
                yield "demand.distribution"
        if own.get("sd"):
            yield "demand.cv"
        if own.get("cv"):
            yield "demand.sd"
        if not filled.get("shortage_cost"):
            yield "backlog_fraction"


PLAN = DatedPlans()
