"""What daily plans would have done on past sales, beside two simple rules."""

import datetime
from typing import Any, Literal

from pydantic import Field, create_model

from freshlot_schemas.base import Answer
from freshlot_schemas.dates import date_field
from freshlot_schemas.plan import Plan
from freshlot_schemas.solution import SolutionWarning

DEFAULT_BACKTEST_DAYS = 182
MAX_BACKTEST_DAYS = 1830
WARM_UP_DAYS = 14

PolicyName = Literal["freshlot", "min_max", "days_of_cover"]

# `from` is a keyword, so no class statement can declare it.
_REQUEST_FIELDS: dict[str, Any] = {
    "today": (str | None, date_field("Sales from this day on are left out. Absent: all are used.")),
    "from": (
        str | None,
        date_field(f"The first day that counts. Absent: the last {DEFAULT_BACKTEST_DAYS} days of sales do."),
    ),
}
Backtest: type[Plan] = create_model(
    "Backtest",
    __base__=Plan,
    __module__=__name__,
    __doc__="An item with its sales. Its stock, open orders, forecast and stated demand are not used.",
    **_REQUEST_FIELDS,
)


class PolicyScore(Answer):
    """How a way of ordering did on the counted days."""

    avoidable_cost: float = Field(
        description="The figure to compare: total_cost, less unit_cost for each unit of demand and of any "
        "gain in stock, in currency."
    )
    total_cost: float = Field(description="All the costs of a plan, with purchases, in currency.")
    fill_rate: float = Field(description="Share of demand that was met at once, 0 to 1.")
    waste: float = Field(description="Spoiled or expired, in units.")
    waste_share: float = Field(description="Waste as a share of all that was sold or wasted, 0 to 1.")
    sold: float = Field(description="Sold at once or after a wait, in units.")
    lost: float = Field(description="Not sold because the customer left, in units.")
    received: float = Field(description="Delivered, in units.")
    order_count: int = Field(description="Deliveries.")
    reorder_point: float | None = Field(None, description="An item's `min_max`: its setting, in units.")
    order_up_to: float | None = Field(None, description="An item's `min_max`: its setting, in units.")
    days_of_cover: float | None = Field(None, description="An item's `days_of_cover`: its setting, in days.")
    in_hindsight: bool | None = Field(
        None, description="An item's simple rule: whether it was given the setting that turned out best."
    )


class PolicyScores(Answer):
    """The three ways of ordering, on the same sales and under the same purchase rules."""

    freshlot: PolicyScore = Field(description="Each morning's plan, from earlier sales alone.")
    min_max: PolicyScore = Field(description="At or below reorder_point, order up to order_up_to.")
    days_of_cover: PolicyScore = Field(description="Order up to so many days of the last 28 days' mean.")


class PastOrder(Answer):
    """An order that a morning's plan would have placed."""

    order_date: datetime.date = Field(description="When it was placed.")
    arrival_date: datetime.date = Field(description="When it arrived.")
    quantity: float = Field(description="In units.")


class _Comparison(Answer):
    demand: float = Field(description="The sales of the counted days, in units.")
    policies: PolicyScores = Field(description="How each did.")
    best_policy: PolicyName = Field(
        description="The one with the least avoidable cost, among those that kept any fill rate asked for."
    )
    saving: float = Field(
        description="The better simple rule's avoidable cost less Freshlot's, in currency. Below 0, Freshlot "
        "cost more."
    )


_ANSWER_FIELDS: dict[str, Any] = {
    "from": (datetime.date, Field(description="The first counted day.")),
    "to": (datetime.date, Field(description="The last counted day.")),
    "days": (int, Field(description="How many days counted.")),
    "orders": (
        list[PastOrder] | None,
        Field(None, description="With `?orders=true`: Freshlot's, from the first uncounted day on."),
    ),
    "warnings": (list[SolutionWarning], Field(description="Things to know before trusting the figures.")),
}
BacktestAnswer: type[Answer] = create_model(
    "BacktestAnswer",
    __base__=_Comparison,
    __module__=__name__,
    __doc__="One item's past, played under each way of ordering.",
    **_ANSWER_FIELDS,
)


class BacktestTotals(_Comparison):
    """Sums over the items that have a solution."""

    items: int = Field(description="How many they are.")
    items_lost: int = Field(description="Those on which a simple rule did better than Freshlot.")
    verdict: str = Field(description="The outcome in words.")
