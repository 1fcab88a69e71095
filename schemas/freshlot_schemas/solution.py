"""The answer for one item, the same for every model."""

from typing import Literal

from pydantic import Field

from freshlot_schemas.base import Answer
from freshlot_schemas.time_units import TimeUnit


class Policy(Answer):
    """What to do in each cycle."""

    order_quantity: float = Field(
        description="Quantity Q to order or make, in units; the larger, where orders alternate."
    )
    cycle_length: float = Field(description="Time T between orders, in time units.")
    stockout_time: float = Field(
        description="Time t1 at which stock runs out, in time units. Equals T without shortages."
    )
    max_stock: float | None = Field(
        None, description="Peak stock V, in units. Left out only by the published production arithmetic."
    )
    price: float | None = Field(None, description="Selling price s, in currency per unit.")
    orders: int | None = Field(None, description="Number of orders m in the horizon.")
    mean_order_quantity: float | None = Field(
        None, description="A cycle's need, in units, when orders alternate between two pack multiples."
    )
    order_sequence: list[float] | None = Field(
        None, description="Where orders alternate: the first ones from an empty shelf, in units. 12 at most."
    )
    production_stop_time: float | None = Field(None, description="When production stops, in time units.")
    production_restart_time: float | None = Field(
        None, description="When production restarts to clear the backlog, in time units."
    )
    reorder_point: float | None = Field(
        None, description="Order when stock on hand plus on order, less the backlog, falls to this, in units."
    )
    limited_by: list[str] | None = Field(
        None,
        description="The rules that bind, by field name; `demand` where demand reaches zero or its table "
        "ends, and `lifetime` where the lot's life ends. Left out when none does.",
    )
    fixed: list[str] | None = Field(
        None,
        description="The decisions that the request gave, by field name. They were held fixed and not "
        "optimised. Left out when there is none.",
    )


class Objective(Answer):
    """What was minimised (a cost) or maximised (a profit)."""

    name: Literal["cost_rate", "profit_rate", "cycle_cost", "horizon_cost", "horizon_profit"] = Field(
        description="A rate is per time unit; the others are for one cycle or the whole horizon."
    )
    value: float = Field(description="In currency, or currency per time unit for a rate.")


class Costs(Answer):
    """Costs in currency on the objective's basis. The parts add up to `total`."""

    ordering: float | None = Field(None, description="Placing orders or setting up, in currency.")
    purchase: float | None = Field(None, description="Buying or making units, in currency.")
    holding: float | None = Field(None, description="Holding stock, in currency.")
    deterioration: float | None = Field(None, description="Waste, on top of its purchase, in currency.")
    shortage: float | None = Field(None, description="Keeping customers waiting, in currency.")
    lost_sales: float | None = Field(None, description="Customers who do not wait, in currency.")
    total: float = Field(description="All costs K, in currency.")


class Units(Answer):
    """Where one cycle's units go. Q = sold + spoiled + discarded, and demand = sold + lost."""

    demand: float = Field(description="Asked for, in units.")
    sold: float = Field(description="Sold at once or after a wait, in units.")
    spoiled: float = Field(description="Decayed in stock, in units.")
    discarded: float = Field(description="Surplus written off while still good, in units.")
    backlogged: float = Field(description="The part B of `sold` that had to wait, in units.")
    lost: float = Field(description="Not sold because the customer left, in units.")
    opening_stock: float | None = Field(
        None, description="Production only: the part of Q needed on hand when the cycle opens, in units."
    )


class SolutionWarning(Answer):
    """Something to know before acting on the answer."""

    code: str = Field(description="A stable name, such as `surplus_discarded`.")
    message: str = Field(description="The same for a person.")


class Curve(Answer):
    """Stock I(t) through one cycle, with every kink among the points."""

    time: list[float] = Field(description="Times t from 0 to T, in time units.")
    stock: list[float] = Field(description="Stock at each time, in units. Below 0 it is a backlog.")


class Solution(Answer):
    """The best policy for one item."""

    model: str = Field(description="The model that was solved.")
    method: Literal["exact", "published"] = Field(description="The method that was used.")
    policy: Policy = Field(description="The decisions: how much, when, and at what price.")
    objective: Objective = Field(description="What was optimised.")
    revenue: float | None = Field(
        None, description="Sales in currency on the objective's basis. Less costs.total, it is the objective."
    )
    costs: Costs = Field(description="Costs on the objective's basis.")
    units: Units | None = Field(None, description="Where one cycle's units go, undiscounted.")
    warnings: list[SolutionWarning] = Field(description="Things to know before acting.")
    time_unit: TimeUnit | None = Field(
        None, description="Unit of every time and rate here. Left out when the request states no unit."
    )
    curve: Curve | None = Field(None, description="Stock through one cycle, when `?curve=` asks for it.")
