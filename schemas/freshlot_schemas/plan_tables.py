"""The rows of the tables that may stand beside the items of a batch of plans."""

from pydantic import Field, create_model

from freshlot_schemas.base import Request
from freshlot_schemas.batch import optional_fields
from freshlot_schemas.plan import OpenOrder, Plan, StockLot
from freshlot_schemas.plan_demand import ForecastRow, SalesRow
from freshlot_schemas.price_breaks import PriceBreak

_NEVER_A_SUPPLIERS = (
    *("today", "plan_days", "location", "supplier", "description"),
    *("lots", "on_hand", "open_orders", "backlog", "demand", "forecast", "sales", "sales_end"),
)


class _OfAnItem(Request):
    id: str = Field(description="The item's id.")
    location: str | None = Field(None, description="The item's location, if items have one.")


class LotsTableRow(StockLot, _OfAnItem):
    """The stock this morning: a row for each lot of an item."""


class OpenOrdersTableRow(OpenOrder, _OfAnItem):
    """The orders on the road: a row for each item of each delivery."""


class ForecastTableRow(ForecastRow, _OfAnItem):
    """Expected demand: a row for each item and date."""


class SalesTableRow(SalesRow, _OfAnItem):
    """Past sales: a row for each item and day. The table's last date is each item's sales_end."""


class PriceBreaksTableRow(PriceBreak, _OfAnItem):
    """Discounts: a row for each break of an item. One with no location holds at all of them."""


SuppliersTableRow = create_model(
    "SuppliersTableRow",
    __base__=Request,
    __doc__="Terms: a row for each supplier, which fills what its items leave out, ahead of `defaults`.",
    supplier=(str, Field(description="As the items name it.")),
    **{name: field for name, field in optional_fields(Plan).items() if name not in _NEVER_A_SUPPLIERS},
)
