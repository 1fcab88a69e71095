"""What exports call the fields. A name counts only for a schema that has the field."""

from freshlot.formats.tables.units.words import word_set

_SYNONYMS = {
    "id": "SKU, SKU id, SKU code, SKU no, SKU number, Item no, Item nr, Item number, Item #, Item id, "
    "Item code, Product id, Product code, Product no, Product number, Article no, Article number, "
    "Article id, Article code, Material no, Material number, Part no, Part number, Stock code, "
    "Artikelnummer, Artikelnr",
    "location": "Store, Store id, Store no, Store number, Store code, Shop, Branch, Outlet, Site, Plant, "
    "Store name, Warehouse, Location id, Location code, Filiale",
    "supplier": "Vendor, Supplier no, Supplier id, Supplier code, Supplier name, Vendor no, Vendor id, "
    "Vendor code, Vendor name, Lieferant",
    "description": "Name, Item name, Item description, Product name, Product description, Article name, "
    "Article description, Bezeichnung, Artikelbezeichnung",
    "demand.rate": "Demand, Avg demand, Average demand, Mean demand",
    "unit_cost": "Cost per unit, Cost price, Purchase price, Unit purchase price, Unit purchase cost",
    "ordering_cost": "Cost per order",
    "holding_rate": "Carrying rate, Holding cost rate, Carrying cost rate",
    "shelf_life": "Total shelf life, Product shelf life",
    "lead_time": "Supplier lead time, Vendor lead time, Delivery lead time",
    "min_order_quantity": "MOQ, MOQ qty, Supplier MOQ, Vendor MOQ, Min order qty, Minimum order qty, "
    "Minimum order quantity",
    "max_order_quantity": "Max order qty, Maximum order qty, Maximum order quantity",
    "order_multiple": "Case size, Case pack, Case qty, Case quantity, Units per case, Units/case, "
    "Qty per case, Pack qty, "
    "Pack quantity, Order qty multiple",
    "max_stock": "Maximum stock",
    "on_hand": "Stock on hand, Qty on hand, Quantity on hand, On hand qty, On hand quantity",
    "date": "Sales date, Sale date, Datum, Timestamp, Spoiled date, Spoiled on, Date spoiled",
    "received_date": "Received on, Date received, Receipt date, Arrival date",
    "quantity": "Qty, Qty sold, Quantity sold, Units sold",
}

# Sales may be money, a unit price may be paid or charged, and so on: only the caller knows.
_POSSIBLE_MEANINGS = {
    "id": "Item, Product, Article, Material, Code, No, EAN, GTIN, UPC, Barcode",
    "demand.rate": "Sales, Units sold, Usage, Consumption, Forecast",
    "unit_cost": "Cost, Standard cost, Purchase cost, Buy price",
    "price": "Unit price, Selling price, Sales price, Sale price, Retail price, List price",
    "holding_cost": "Carrying cost, Storage cost",
    "ordering_cost": "Order cost, Setup cost, Delivery cost",
    "shelf_life": "Life, Expiry, Expiration, Days to expiry, Best before, Haltbarkeit, MHD",
    "lead_time": "Lead, Delivery time",
    "min_order_quantity": "Min order, Minimum order, Min qty",
    "order_multiple": "Pack size",
    "order_quantity": "Order qty",
    "on_hand": "Stock, Inventory, Bestand",
    "fill_rate": "Service level",
    "time": "Day, Week, Month",
    "received_date": "Received",
    "last_good_date": "Sold on, Sold date, Date sold",
    "item": "SKU, Product, Article, Material, Item no, Product id",
    "quantity": "Sales, Sold, Demand",
}

ORDINARY_WORDS = word_set(
    "data date dates items ordered reorder load line county court mount tame tile tide tire prime pride"
)
"""One slip away from a field's name and yet no slip: a production date is no production rate."""


OTHER_FIGURES = word_set("remaining residual left elapsed used variance deviation std sd stdev safety buffer")
"""They make a heading that holds a field's name mean something else: "Remaining shelf life"."""


def heading_pairs(names_by_field: dict[str, str]) -> list[tuple[str, str]]:
    return [(name, field) for field, names in names_by_field.items() for name in names.split(", ")]


SYNONYMS = heading_pairs(_SYNONYMS)
"""Headings that are read as a field, with that field."""
POSSIBLE_MEANINGS = heading_pairs(_POSSIBLE_MEANINGS)
"""Headings for which a field is only suggested."""
