"""The answer for one item of a dated plan. Under uncertain demand, its figures are expected values."""

import datetime

from pydantic import Field

from freshlot_schemas.base import Answer
from freshlot_schemas.plan_demand import DemandDistribution
from freshlot_schemas.solution import SolutionWarning


class PlannedOrder(Answer):
    """One order, which obeys every rule."""

    order_date: datetime.date = Field(description="When to place it.")
    arrival_date: datetime.date = Field(description="When it arrives.")
    quantity: float = Field(description="In units.")
    unit_cost: float = Field(description="Its mean cost after price breaks, in currency per unit.")


class PlanCosts(Answer):
    """Costs over the reported days. An order counts on its arrival, and open orders are paid for already."""

    ordering: float = Field(description="Placing orders, in currency.")
    purchase: float = Field(description="Buying units, in currency.")
    holding: float = Field(description="Holding stock overnight, in currency.")
    deterioration: float = Field(description="Waste, on top of its purchase, in currency.")
    shortage: float = Field(description="Keeping customers waiting, in currency.")
    lost_sales: float = Field(description="Sales that are lost, with their price, in currency.")
    total: float = Field(description="The sum of the parts, in currency.")


class PlanUnits(Answer):
    """Units over the reported days: opening_stock + received = sold + spoiled + expired + closing_stock."""

    opening_stock: float = Field(description="The lots on hand this morning, in units.")
    received: float = Field(description="Open and planned orders that arrive, in units.")
    sold: float = Field(description="Sold at once or after a wait, in units.")
    spoiled: float = Field(description="Decayed in stock, in units.")
    expired: float = Field(description="Written off on their last day on sale, in units.")
    closing_stock: float = Field(description="In stock after the last reported day, in units.")
    demand: float = Field(description="Asked for, in units.")
    lost: float = Field(description="Not sold because the customer left, in units.")
    opening_backlog: float = Field(description="Waited for this morning, in units.")
    closing_backlog: float = Field(description="Waited for after the last reported day, in units.")


class LotAtRisk(Answer):
    """A lot, on hand or on order, that is not expected to sell in time."""

    source: str = Field(description="Where the request has it: `lots.0`, `open_orders.2` or `on_hand`.")
    lot: str | None = Field(None, description="Its name, if it was given one.")
    quantity: float = Field(description="What is expected to be written off, in units.")
    date: datetime.date = Field(description="Its last day on sale, which is past if it has expired.")
    lot_quantity: float = Field(description="The whole lot, in units.")


class DemandUsed(Answer):
    """Demand as the plan took it, by the day."""

    distribution: DemandDistribution = Field(description="As given, or the one that fitted.")
    rate: float = Field(
        description="Mean demand, in units a day: demand.rate, or else that of sales, or of the forecast."
    )
    sd: float = Field(description="Standard deviation of a day at that rate, in units.")
    weekday_factors: list[float] = Field(description="Monday first, with a mean of 1.")
    days_used: int | None = Field(None, description="With sales: the days of them that showed demand.")
    sales_end: datetime.date | None = Field(None, description="With sales: the last day that they covered.")


class PlanDay(Answer):
    """One day, in units."""

    date: datetime.date = Field(description="The day.")
    demand: float = Field(description="Asked for on this day.")
    received: float = Field(description="Open and planned orders that arrive.")
    sold: float = Field(description="Sold, with any backlog that is served.")
    lost: float = Field(description="Not sold because the customer left.")
    spoiled: float = Field(description="Decayed overnight.")
    expired: float = Field(description="Written off at the close.")
    closing_stock: float = Field(description="Good stock for the next morning.")
    closing_stock_p10: float = Field(description="10th percentile of closing_stock.")
    closing_stock_p90: float = Field(description="90th percentile of closing_stock.")
    closing_backlog: float = Field(description="Waited for at the close.")


class PlanAnswer(Answer):
    """What to order today, and what to expect. Under uncertain demand, the figures are expected values."""

    order_today: float = Field(description="The decision, in units. 0 if nothing is due.")
    orders: list[PlannedOrder] = Field(
        description="Those placed on the reported days. Under uncertain demand, all but today's are a "
        "projection."
    )
    fill_rate: float = Field(description="Share of the reported days' demand that is met at once, 0 to 1.")
    costs: PlanCosts = Field(description="Costs over the reported days.")
    units: PlanUnits = Field(description="Where the units go over the reported days.")
    at_risk: list[LotAtRisk] = Field(description="Lots that are not expected to sell in time, soonest first.")
    demand: DemandUsed = Field(description="Demand as the plan took it.")
    days: list[PlanDay] | None = Field(None, description="Each reported day, unless `?days=` says otherwise.")
    warnings: list[SolutionWarning] = Field(description="Things to know before acting.")
