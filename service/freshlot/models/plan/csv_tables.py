"""A plan as CSV: a row for the item, or one for each of its orders."""

from collections.abc import Iterator

from freshlot.formats.csv_output import Cell, CsvTable
from freshlot.models.solvable import Data

# Programs read columns by position, so these are spelt out: a new field must not move them.
_ORDER = ["order_date", "arrival_date", "quantity", "unit_cost"]
_COSTS = ["ordering", "purchase", "holding", "deterioration", "shortage", "lost_sales", "total"]
_UNITS = [
    *("opening_stock", "received", "sold", "spoiled", "expired", "closing_stock"),
    *("demand", "lost", "opening_backlog", "closing_backlog"),
]
_DEMAND = ["distribution", "rate", "sd"]
_ITEM = [
    *("order_today", "arrival_date", "unit_cost", "next_order.order_date", "next_order.quantity"),
    *("fill_rate", "at_risk.quantity", "at_risk.date"),
    *(f"costs.{name}" for name in _COSTS),
    *(f"units.{name}" for name in _UNITS),
    *(f"demand.{name}" for name in _DEMAND),
    "warnings",
]


def _item_row(answer: Data) -> Iterator[list[Cell]]:
    orders, at_risk = iter(answer["orders"]), answer["at_risk"]
    todays = next(orders) if answer["order_today"] else {}
    following: Data = next(orders, {})
    yield [
        answer["order_today"],
        *map(todays.get, ("arrival_date", "unit_cost")),
        *map(following.get, ("order_date", "quantity")),
        answer["fill_rate"],
        sum(lot["quantity"] for lot in at_risk),
        at_risk[0]["date"] if at_risk else None,
        *map(answer["costs"].get, _COSTS),
        *map(answer["units"].get, _UNITS),
        *map(answer["demand"].get, _DEMAND),
        warning_codes(answer),
    ]


def _order_rows(answer: Data) -> Iterator[list[Cell]]:
    """An item that orders nothing still has a row, whose warnings say why."""
    for order in answer["orders"] or [{}]:
        yield [*map(order.get, _ORDER), warning_codes(answer)]


def warning_codes(answer: Data) -> str:
    return " ".join([warning["code"] for warning in answer["warnings"]])


CSV_TABLES = {"items": CsvTable(_ITEM, _item_row), "orders": CsvTable([*_ORDER, "warnings"], _order_rows)}
