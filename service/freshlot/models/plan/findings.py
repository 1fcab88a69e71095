"""What a buyer should know about the plan that was found."""

from freshlot.models.plan.reading import Reading
from freshlot.models.plan.terms import losing_a_sale_pays, lowest_unit_cost, shortages_have_a_cost
from freshlot.plans.item import NEVER, Distribution
from freshlot.plans.outlook import Outlook
from freshlot.plans.plan import DayFigures, Plan

_NOTABLE_SHORTFALL = 0.2
"""The share of a day's uncertain demand that must go unmet for it to be called a stock-out."""


def add_findings(reading: Reading, plan: Plan) -> None:
    item, warnings = reading.item, reading.warnings
    if not reading.has_demand:
        action = "only the backlog is ordered for" if item.backlog else "nothing is ordered"
        message = f"There is none on any day ahead, so {action}. If that is wrong, give a rate or a forecast."
        warnings.add("no_demand", "demand", message)
        return

    first_arrival = Outlook(item).next_arrival(0)
    if first_arrival == NEVER:
        message = (
            "No order can arrive by then. Check it against lead_time, order_days, delivery_days, "
            "no_delivery_dates and closed_dates."
        )
        warnings.add("no_delivery", "last_sale_date", message)
    else:
        _explain_not_buying(reading, plan)
    _warn_of_stockout(reading, plan.days[:first_arrival], first_arrival)

    if plan.reachable_fill_rate is not None and item.fill_rate:
        message = (
            f"{item.fill_rate:.6g} cannot be reached, and this plan meets about "
            f"{plan.reachable_fill_rate:.4g}. Lower it, deliver more often, or raise max_order_quantity "
            "or max_stock."
        )
        warnings.add("fill_rate_unreachable", "fill_rate", message)
    elif not (item.fill_rate or shortages_have_a_cost(item.costs)):
        _warn_of_unmet_demand(reading, plan.days[first_arrival:])


def _explain_not_buying(reading: Reading, plan: Plan) -> None:
    item = reading.item
    if losing_a_sale_pays(item):
        message = (
            f"A lost sale costs {item.costs.lost_sale:.6g} and saves a purchase of "
            f"{lowest_unit_cost(item):.6g}, so losing it pays. Give the selling price as price, include the "
            "lost revenue in lost_sale_cost, or ask for a fill_rate."
        )
        reading.warnings.add("lost_sale_below_cost", "price and lost_sale_cost", message)
    if not plan.is_worth_stocking:
        message = (
            "Any order is expected to cost more, with its waste, than the sales that it saves. To stock the "
            "item all the same, ask for a fill_rate, raise lost_sale_cost, or lower ordering_cost, "
            "min_order_quantity or order_multiple."
        )
        reading.warnings.add("not_worth_stocking", "price", message)


def _warn_of_stockout(reading: Reading, out_of_reach: list[DayFigures], first_arrival: int) -> None:
    notable = 1e-9 if reading.item.distribution is Distribution.KNOWN else _NOTABLE_SHORTFALL
    short_days = [number for number, day in enumerate(out_of_reach) if day.met < (1 - notable) * day.demand]
    if short_days:
        dates = reading.dates
        relief = "at all" if first_arrival == NEVER else f"before {dates.text(first_arrival)}"
        message = (
            f"Stock runs short on {dates.text(short_days[0])}, and no new order can arrive {relief}. About "
            f"{_unmet(out_of_reach):.4g} units of demand go unmet. Borrow stock, or hurry an order."
        )
        reading.warnings.add("stockout_ahead", "lots and open_orders", message)


def _warn_of_unmet_demand(reading: Reading, in_reach: list[DayFigures]) -> None:
    """For known demand that is to be met in full."""
    if _unmet(in_reach) > 1e-6 * sum([day.demand for day in in_reach]):
        message = (
            f"{_unmet(in_reach):.4g} units cannot be met under these rules. Deliver more often than the "
            "shelf life runs out, or raise max_order_quantity or max_stock."
        )
        reading.warnings.add("demand_not_met", "demand", message)


def _unmet(days: list[DayFigures]) -> float:
    return sum([day.demand - day.met for day in days])
