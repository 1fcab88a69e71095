"""One item of a dated plan: the lots on hand, the orders on the road, demand, a calendar and terms."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from freshlot_schemas.base import NonNegative, Request, Share, refuse, zero_means_none
from freshlot_schemas.dates import DateOrder, date_field, date_order_field
from freshlot_schemas.lifetime import Lifetime
from freshlot_schemas.plan_demand import (
    MAX_QUANTITY,
    ForecastPeriod,
    ForecastRow,
    PlanDemand,
    Quantity,
    SalesRow,
)
from freshlot_schemas.price_breaks import (
    PriceBreak,
    check_price_breaks,
    price_break_form_field,
    price_breaks_field,
)
from freshlot_schemas.time_units import TimeUnit, unit_field

DEFAULT_PLAN_DAYS = 28
MAX_PLAN_DAYS = 366
"""Also the most days until `last_sale_date`."""
MAX_LEAD_DAYS = 366
MAX_SHELF_DAYS = 36_500
MAX_LOTS = 1000
"""On hand, and as many again on order."""
MAX_FORECAST_ROWS = 2000
MAX_SALES_ROWS = 20_000
MAX_LISTED_DATES = 1000
MAX_MONEY = 1e12
SMALLEST_RULE = 1e-6

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
Money = Annotated[float, Field(ge=0, le=MAX_MONEY)]
StockQuantity = Annotated[float, Field(ge=-MAX_QUANTITY, le=MAX_QUANTITY)]
"""Stock records do go below 0, which is a warning and no error."""

QUANTITY_RULES = ("order_multiple", "min_order_quantity", "max_order_quantity", "max_stock")


def _weekdays(description: str) -> Any:
    return Field(None, max_length=MAX_LISTED_DATES, description=f"{description} Absent: every day.")


def _dates(description: str) -> Any:
    return Field(None, max_length=MAX_LISTED_DATES, description=f"{description} As 2027-03-01.")


class StockLot(Request):
    """Goods on hand that were received together. With neither date, they are half-way through their life."""

    quantity: StockQuantity = Field(description="What is left and still good, in units.")
    expiry_date: str | None = date_field("The last day on which it is good.")
    received_date: str | None = date_field("The day on which it arrived, from which its age counts.")
    lot: str | None = Field(None, description="Your name for it, which comes back in `at_risk`.")


class OpenOrder(Request):
    """Goods that are ordered and not yet counted in the stock."""

    quantity: StockQuantity = Field(description="What is still to come, in units.")
    arrival_date: str | None = date_field("When it is due. Absent: as follows from order_date.")
    order_date: str | None = date_field("When it was placed. If that is today, no more is ordered today.")
    expiry_date: str | None = date_field("Its last good day. Absent: after a full shelf life.")


class PlanTimeUnits(Request):
    """The groups of fields that are stated in a unit of time of their own."""

    demand: TimeUnit | None = unit_field("demand.rate, demand.sd and demand.cv")
    holding: TimeUnit | None = unit_field("holding_cost and holding_rate")
    shortage: TimeUnit | None = unit_field("shortage_cost")
    lifetime: TimeUnit | None = unit_field("every field of lifetime")
    shelf_life: TimeUnit | None = unit_field("shelf_life and min_remaining_life")
    lead_time: TimeUnit | None = unit_field("lead_time")


class Plan(Request):
    """One item on one day. Time is in calendar days, and rates are per day, unless time_units says not."""

    today: str = Field(description="The day of the decision, such as 2027-03-01. No clock is ever read.")
    plan_days: Annotated[int, Field(ge=0, le=MAX_PLAN_DAYS)] | None = Field(
        None,
        description=f"Days to report, which changes no order. Absent or 0: {DEFAULT_PLAN_DAYS}, or all up to "
        "last_sale_date.",
    )
    last_sale_date: str | None = date_field(
        "The day on which selling ends and what is left is written off. Absent: business goes on."
    )

    lots: list[StockLot] | None = Field(None, max_length=MAX_LOTS, description="The stock this morning.")
    on_hand: StockQuantity | None = Field(None, description="In place of lots: all the stock, in units.")
    open_orders: list[OpenOrder] | None = Field(
        None, max_length=MAX_LOTS, description="Orders on the road, with any that arrives today."
    )
    backlog: Quantity | None = zero_means_none("What customers are waiting for this morning, in units.")

    demand: PlanDemand | None = Field(None, description="Demand on the days that no forecast covers.")
    forecast: list[ForecastRow] | None = Field(
        None, max_length=MAX_FORECAST_ROWS, description="Demand by date."
    )
    forecast_period: ForecastPeriod | None = Field(
        None,
        description="The length of a forecast row that has no end_date. Absent: a day, but rows that look "
        "weekly or monthly are refused.",
    )
    sales: list[SalesRow] | None = Field(
        None,
        max_length=MAX_SALES_ROWS,
        description="Past sales by day. They give the rate, weekday factors and spread that are not stated.",
    )
    sales_end: str | None = date_field(
        "The last day that sales cover. Absent: yesterday, or their last row if the silence since is too "
        "long to be chance."
    )

    shelf_life: NonNegative | None = zero_means_none(
        "Days for which a delivery is good, counting the day of its arrival."
    )
    min_remaining_life: NonNegative | None = zero_means_none("Days before its expiry that a lot leaves sale.")
    lifetime: Lifetime | None = Field(None, description="How the goods spoil. Absent: they do not.")
    freshest_first_share: Share = Field(
        0, description="Share of demand that picks the latest expiry, 0 to 1. The rest takes the earliest."
    )

    lead_time: NonNegative | None = Field(
        None, description="Least days from an order to its arrival. Absent: 0, with a warning."
    )
    lead_time_in_working_days: bool = Field(
        False, description="Whether lead_time counts only Monday to Friday, less no_delivery_dates."
    )
    order_days: list[Weekday] | None = _weekdays("Weekdays on which an order can be placed.")
    delivery_days: list[Weekday] | None = _weekdays("Weekdays on which a delivery can arrive.")
    no_delivery_dates: list[str] | None = _dates("Days on which the supplier does not work or deliver.")
    closed_dates: list[str] | None = _dates("Days with no orders, deliveries or demand.")

    order_multiple: Quantity | None = zero_means_none("Pack size of which an order is a multiple, in units.")
    min_order_quantity: Quantity | None = zero_means_none("Smallest order, in units.")
    max_order_quantity: NonNegative | None = zero_means_none("Largest order, in units.")
    price_breaks: list[PriceBreak] | None = price_breaks_field()
    price_break_form: Literal["all_units", "incremental"] = price_break_form_field()
    max_stock: NonNegative | None = zero_means_none("Most stock to expect after a delivery, in units.")

    unit_cost: Money = Field(0, description="Purchase cost, in currency per unit.")
    ordering_cost: Money = Field(0, description="Cost of one order, in currency.")
    holding_cost: Money = Field(0, description="Cost of holding a unit for a night, in currency.")
    holding_rate: Money = Field(
        0, description="Further holding cost as a share of unit_cost, per day: 0.1% is 0.001."
    )
    deterioration_cost: Money = Field(
        0, description="Cost of a spoiled or expired unit on top of its purchase, in currency."
    )
    price: Money | None = zero_means_none("Selling price, which a lost sale costs, in currency per unit.")
    lost_sale_cost: Money | None = zero_means_none("Cost of a lost sale on top of price, in currency.")
    shortage_cost: Money | None = zero_means_none(
        "Cost of a unit of backlog for a night, in currency. Above 0, customers wait."
    )
    backlog_fraction: Share | None = Field(
        None, description="With shortage_cost: the share of unmet demand that waits, 0 to 1. Absent: 1."
    )
    fill_rate: NonNegative | None = Field(
        None,
        json_schema_extra={"maximum": 1},
        description="Share of demand to meet from stock in the long run, such as 0.95. Where shortages have "
        "a cost too, it is a floor. Absent or 0: none.",
    )

    reorder_point: StockQuantity | None = Field(
        None, description="Only for a backtest: your min/max rule orders at or below this, in units."
    )
    order_up_to: Quantity | None = zero_means_none("Only for a backtest: that rule's maximum, in units.")
    days_of_cover: Annotated[float, Field(ge=0, le=MAX_SHELF_DAYS)] | None = zero_means_none(
        "Only for a backtest: the days of mean sales that your rule orders up to."
    )

    time_unit: TimeUnit | None = Field(
        None,
        description="Unit of time of the groups that time_units leaves out. Absent: the day. The answer and "
        "plan_days are always in days.",
    )
    time_units: PlanTimeUnits | None = Field(
        None, description="Fields that are stated in another unit of time, such as holding by the year."
    )
    dates: DateOrder | None = date_order_field()

    location: str | None = Field(None, description="The shop or store. Tables are joined on it and on id.")
    supplier: str | None = Field(None, description="Who sells it. Its row in suppliers gives defaults.")
    description: str | None = Field(None, description="Your words for the item, for a batch's answer.")

    def unit_of(self, group: str) -> TimeUnit:
        """The unit of time in which a group of `PlanTimeUnits` is stated."""
        own: TimeUnit | None = getattr(self.time_units, group, None)
        return own or self.time_unit or "day"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.fill_rate and self.fill_rate > 1:
            meant = self.fill_rate / 100 if 2 <= self.fill_rate <= 100 else 0.95
            refuse("fill_rate", f"A fill rate is a share of at most 1. For {meant * 100:g}%, send {meant:g}.")
        for name in QUANTITY_RULES:
            if 0 < (getattr(self, name) or 0) < SMALLEST_RULE:
                refuse(name, f"This is below {SMALLEST_RULE:f}. Count in a smaller unit, or remove it.")
        if self.price_breaks:
            check_price_breaks(self)
        if self.forecast and self.demand and self.demand.has_table():
            refuse("forecast", "A table of demand cannot follow a forecast. Remove one of the two.")
        if self.lead_time and self.lead_time_in_working_days and self.unit_of("lead_time") != "day":
            refuse(
                "lead_time_in_working_days",
                f"lead_time is stated by the {self.unit_of('lead_time')}. State it in days, with "
                "time_units.lead_time set to day, or remove this.",
            )
        self._check_backlog()
        return self

    def _check_backlog(self) -> None:
        if self.backlog_fraction and not self.shortage_cost:
            refuse("backlog_fraction", "Customers wait only where that has a cost. Give shortage_cost too.")
        is_lost_for_free = not (self.price or self.lost_sale_cost or self.fill_rate)
        if self.shortage_cost and self.backlog_fraction == 0 and is_lost_for_free:
            refuse(
                "backlog_fraction",
                "At 0 nobody waits, and a lost sale would be free. If customers wait, set it to 1. If not, "
                "give price, lost_sale_cost or fill_rate.",
            )
