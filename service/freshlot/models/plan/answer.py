"""From a plan to the data of a `PlanAnswer`."""

import math

from freshlot.models.plan.findings import add_findings
from freshlot.models.plan.reading import Reading
from freshlot.models.solvable import Data
from freshlot.numerics.floats import rounded
from freshlot.plans.item import Distribution, Item
from freshlot.plans.plan import DayFigures, Order, Plan

_FLOWS = ("received", "sold", "spoiled", "expired", "demand", "lost")
_DIGITS = 12
_LEAST_UNITS = 1e-9


def answer_of(reading: Reading, plan: Plan, with_days: bool) -> Data:
    item, days = reading.item, plan.days
    on_hand = [lot for lot, source in zip(item.lots, reading.sources, strict=True) if source.is_on_hand]
    # The planner counts a lot of age 0 as received today, though it may be on the shelf already.
    days[0].received -= sum(lot.quantity for lot in on_hand if lot.received == 0)
    flows = {name: sum([getattr(day, name) for day in days]) for name in _FLOWS}
    units = {
        "opening_stock": sum(lot.quantity for lot in on_hand),
        **flows,
        "closing_stock": days[-1].closing_stock,
        "opening_backlog": item.backlog,
        "closing_backlog": days[-1].closing_backlog,
    }
    orders = [_order(reading, order) for order in plan.orders]
    met = sum([day.met for day in days])
    answer: Data = {
        "order_today": orders[0]["quantity"] if orders and plan.orders[0].day == 0 else 0.0,
        "orders": orders,
        "fill_rate": min(_units(met / flows["demand"]), 1.0) if flows["demand"] else 1.0,
        "costs": _costs(item, days, flows),
        "units": {name: _units(figure) for name, figure in units.items()},
        "at_risk": _lots_at_risk(reading, plan),
        "demand": {
            "distribution": reading.demand.distribution_name,
            "rate": _figure(reading.demand.rate),
            "sd": _figure(reading.demand.sd),
            "weekday_factors": [_units(factor) for factor in reading.demand.weekday_factors],
        },
    }
    if (sales := reading.demand.sales) and sales.estimate.days_used:
        answer["demand"] |= {
            "days_used": sales.estimate.days_used,
            "sales_end": reading.dates.text(sales.end),
        }
    if with_days:
        answer["days"] = [_day(reading.dates.text(day), figures) for day, figures in enumerate(days)]
    add_findings(reading, plan)
    answer["warnings"] = reading.warnings.as_data()
    return answer


def order_quantity(quantity: float) -> float:
    """As an answer gives it."""
    return _figure(quantity)


def _order(reading: Reading, order: Order) -> Data:
    unit_cost = reading.item.costs.unit_cost
    return {
        "order_date": reading.dates.text(order.day),
        "arrival_date": reading.dates.text(order.arrival),
        "quantity": order_quantity(order.quantity),
        "unit_cost": _figure(
            unit_cost - reading.item.rules.discount(order.quantity, unit_cost) / order.quantity
        ),
    }


def _costs(item: Item, days: list[DayFigures], flows: dict[str, float]) -> Data:
    terms = item.costs
    costs = {
        "ordering": sum([day.ordering_cost for day in days]),
        "purchase": sum([day.purchase_cost for day in days]),
        "holding": terms.holding * _units(sum([day.closing_stock for day in days])),
        "deterioration": terms.deterioration_cost * _units(flows["spoiled"] + flows["expired"]),
        "shortage": terms.shortage_cost * _units(sum([day.closing_backlog for day in days])),
        "lost_sales": terms.lost_sale * _units(flows["lost"]),
    }
    return {name: _figure(cost) for name, cost in (*costs.items(), ("total", sum(costs.values())))}


def _lots_at_risk(reading: Reading, plan: Plan) -> list[Data]:
    item, at_risk = reading.item, []
    for lot, source, unsold in zip(item.lots, reading.sources, plan.written_off, strict=True):
        if unsold >= _least_at_risk(lot.quantity, item.distribution):
            at_risk.append(
                {
                    "source": source.field,
                    **({"lot": source.name} if source.name else {}),
                    "quantity": _units(unsold),
                    "date": reading.dates.text(min(lot.last_day, item.last_sale_day)),
                    "lot_quantity": lot.quantity,
                }
            )
    return sorted(at_risk, key=lambda entry: str(entry["date"]))


def _least_at_risk(quantity: float, distribution: Distribution) -> float:
    """Under uncertain demand nearly every lot has some chance of a leftover, which is no news."""
    if distribution is Distribution.KNOWN:
        return max(1e-6 * quantity, _LEAST_UNITS)
    return max(0.01 * quantity, min(0.5, 0.25 * quantity), _LEAST_UNITS)


def _day(date: str, day: DayFigures) -> Data:
    return {
        "date": date,
        "demand": _units(day.demand),
        "received": _units(day.received),
        "sold": _units(day.sold),
        "lost": _units(day.lost),
        "spoiled": _units(day.spoiled),
        "expired": _units(day.expired),
        "closing_stock": _units(day.closing_stock),
        "closing_stock_p10": _units(day.closing_stock_p10),
        "closing_stock_p90": _units(day.closing_stock_p90),
        "closing_backlog": _units(day.closing_backlog),
    }


def _units(figure: float) -> float:
    """To nine decimals, without the crumbs that subtraction leaves. NaN and infinity raise."""
    return 0.0 if figure <= 0 else round(figure * 1e9) / 1e9


def _figure(figure: float) -> float:
    """To twelve digits, for a number that may rightly be very small."""
    if not math.isfinite(figure):
        raise ArithmeticError("A plan's figure is not finite.")
    return rounded(figure, _DIGITS) if figure > 0 else 0.0
