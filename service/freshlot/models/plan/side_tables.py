"""The tables that an ERP exports beside its item list, and what it calls their columns."""

from freshlot.formats.tables.joining.declaration import Series, SideTable
from freshlot.formats.tables.meanings import Wording
from freshlot.formats.tables.synonyms import heading_pairs
from freshlot_schemas.plan_tables import (
    ForecastTableRow,
    LotsTableRow,
    OpenOrdersTableRow,
    PriceBreaksTableRow,
    SalesTableRow,
    SuppliersTableRow,
)

# In the item list these could be a name or a number. Here a wrong guess shows, as no row finds its item.
_IDS = "Item, Product, Article, Material, Artikel"
_ABOUT_THE_ITEM = (
    f"{_IDS}, Description, Name, Item name, Item description, Product name, Product description, "
    "Article name, Article description, Bezeichnung, Artikelbezeichnung, Category, Department, Brand, EAN, "
    "GTIN, Barcode, Store name"
)
_SELLER = "Supplier, Supplier name, Vendor, Lieferant"
"""Not in a price list, where two suppliers' breaks must not be mixed."""
_SELLER_AND_MONEY = f"{_SELLER}, Value, Price, Unit price, Unit cost, Cost, Currency, Wert, Preis"
_ABOUT_THE_DAY = "Weekday, Day of week, Week, Month, Year, Time, Wochentag, Total, Grand total, Gesamt, Summe"
_EXPIRY = "Expiry, Expires, Expiration date, Best before, Best before date, BBD, Use by, Use by date, MHD"


def _wording(irrelevant: str, **synonyms: str) -> Wording:
    return Wording(
        tuple(heading_pairs({"id": _IDS, **synonyms})),
        tuple(f"{_ABOUT_THE_ITEM}, {irrelevant}".split(", ")),
        measured="quantity",
    )


SIDE_TABLES = (
    SideTable(
        "lots",
        LotsTableRow,
        _wording(
            f"{_SELLER_AND_MONEY}, Stock value, Bin, Shelf",
            quantity="Stock, On hand, In stock, Stock on hand, Qty on hand, Quantity on hand, On hand qty, "
            "On hand quantity, Stock qty, Menge, Bestand",
            expiry_date=_EXPIRY,
            received_date="Received, Wareneingang",
            lot="Lot no, Lot number, Batch, Batch no, Batch number, Charge",
        ),
        other_names=("stock", "inventory", "on hand"),
        dates=("expiry_date", "received_date"),
    ),
    SideTable(
        "open_orders",
        OpenOrdersTableRow,
        _wording(
            f"{_SELLER_AND_MONEY}, PO, PO no, PO number, Order no, Order number, Purchase order, Line, Bestellnummer",
            quantity="Open qty, Open quantity, Qty open, Outstanding qty, Outstanding quantity, On order, "
            "Qty on order, Menge, Offene Menge",
            arrival_date="Due, Due date, Delivery date, Expected date, Expected receipt date, ETA, "
            "Lieferdatum, Liefertermin",
            order_date="Ordered on, Date ordered, PO date, Bestelldatum",
            expiry_date=_EXPIRY,
        ),
        other_names=("on order", "purchase orders"),
        dates=("arrival_date", "order_date", "expiry_date"),
    ),
    SideTable(
        "forecast",
        ForecastTableRow,
        _wording(
            f"{_SELLER}, {_ABOUT_THE_DAY}",
            date="Day, Week, Month, Period, Start date, Forecast date, Tag",
            quantity="Forecast, Forecast qty, Forecast quantity, Demand, Menge, Prognose",
            sd="Std dev, Standard deviation",
        ),
        other_names=("forecasts",),
        dates=("date", "end_date"),
        series=Series("date", "quantity"),
    ),
    SideTable(
        "sales",
        SalesTableRow,
        _wording(
            f"{_SELLER_AND_MONEY}, {_ABOUT_THE_DAY}, Revenue, Turnover, Net sales, Gross sales, Sales value, "
            "VAT, Discount, Receipt, Receipt no, Till, Umsatz",
            date="Day, Business date, Transaction date, Tag",
            quantity="Sold, Sold qty, Sales qty, Sales quantity, Sales units, Units, Menge, Absatz",
            out_of_stock="Sold out, Stockout, OOS, Ausverkauft",
        ),
        other_names=("sales history", "daily sales"),
        dates=("date",),
        series=Series("date", "quantity", end="sales_end", today="today"),
    ),
    SideTable(
        "price_breaks",
        PriceBreaksTableRow,
        _wording(
            "Comment",
            quantity="From qty, From quantity, Min qty, Minimum quantity, Break qty, Ab Menge",
            unit_cost="Cost",
        ),
        is_shared=True,
    ),
    SideTable(
        "suppliers",
        SuppliersTableRow,
        Wording(
            tuple(heading_pairs({"ordering_cost": "Delivery charge, Delivery fee"})),
            irrelevant=("Name", "Supplier name", "Vendor name", "Contact", "Email", "Phone", "Address"),
        ),
        other_names=("vendors",),
        defaults_by="supplier",
    ),
)
