"""Headings and file names in other languages. A batch never acts on these: a person must confirm them.

They are English, German, French, Spanish, Italian and Dutch. A heading that may mean two things, as `Sales`
may be money and `Pack size` a weight, is left out.
"""

import re
import unicodedata

_ANY_TABLE = {
    "id": "Item, Product, Article, Material, Code, PLU, EAN, GTIN, UPC, Barcode, Artikel, Art Nr, Ref, "
    "Référence, Code article, Réf article, Produit, Código, Artículo, Referencia, Código artículo, "
    "Producto, Codice, Articolo, Codice articolo, Artikelcode",
    "location": "Markt, Standort, Magasin, Tienda, Negozio, Winkel, Filiaal",
    "supplier": "Kreditor, Fournisseur, Proveedor, Fornitore, Leverancier",
    "description": "Artikelname, Artikeltext, Désignation, Libellé, Descripción, Nombre, Descrizione, "
    "Omschrijving",
    "quantity": "Menge, Anzahl, Stück, Quantité, Qté, Cantidad, Unidades, Quantità, Qtà, Aantal",
    "date": "Verkaufsdatum, Belegdatum, Jour, Date de vente, Fecha, Día, Data, Giorno, Dag",
    "expiry_date": "Haltbar bis, Verfallsdatum, Ablaufdatum, DLC, DDM, DLUO, Date limite, Péremption, "
    "Caducidad, Fecha de caducidad, Scadenza, Data di scadenza, THT",
    "received_date": "Eingangsdatum, Date de réception, Fecha de recepción, Ontvangstdatum",
    "lot": "Chargennummer, Numéro de lot, Lote, Lotto, Partij",
    "arrival_date": "Anlieferung, Date de livraison, Livraison, Fecha de entrega, Data di consegna, "
    "Leverdatum",
    "order_date": "Date de commande, Fecha de pedido, Data ordine, Besteldatum",
    "shelf_life": "Life, Haltbarkeit, Durée de vie, Vida útil, Durata, Houdbaarheid",
    "lead_time": "Lead, Delivery time, Lieferzeit, Vorlauf, Délai, Délai de livraison, Plazo, "
    "Plazo de entrega, Tempo di consegna, Levertijd",
    "delivery_days": "Liefertage, Jours de livraison, Días de reparto, Giorni di consegna, Leverdagen",
    "order_days": "Bestelltage, Jours de commande, Días de pedido, Besteldagen",
    "order_multiple": "VPE, Gebinde, Colisage, PCB, Unidades por caja, Pezzi per collo, Colli-inhoud",
    "min_order_quantity": "Min order, Minimum order, Mindestmenge, Mindestbestellmenge, Quantité minimale, "
    "Pedido mínimo, Ordine minimo, Minimale afname",
    "unit_cost": "Cost, Buy price, EK, EK Preis, Einkaufspreis, Prix d'achat, Coste, Costo, "
    "Precio de compra, Prezzo di acquisto, Inkoopprijs",
    "price": "Selling price, Sales price, Sale price, Retail price, VK, VK Preis, Verkaufspreis, "
    "Prix de vente, PVP, Precio de venta, Prezzo di vendita, Verkoopprijs",
    "on_hand": "Stock, In stock, Inventory, Bestand, Lagerbestand, Existencias, Giacenza, Voorraad",
    "fill_rate": "Service level, Servicegrad, Taux de service, Nivel de servicio",
}
_ONE_TABLE = {
    "lots": {"quantity": _ANY_TABLE["on_hand"]},
    "sales": {"quantity": "Verkauft, Verkaufsmenge, Quantité vendue, Unidades vendidas, Venduti, Verkocht"},
    "open_orders": {"quantity": "Bestellmenge, Quantité commandée, Cantidad pedida, Besteld"},
}
_NAMES = {
    "items": "item, product, article, artikel, catalog, sortiment, produit, articulo, articoli",
    "sales": "sales, sold, till, verkauf, verkaeuf, absatz, umsatz, kasse, vente, venta, vendite, verkoop",
    "lots": "stock, lots, inventor, bestand, bestaend, lager, existencia, giacenz, voorraad",
    "open_orders": "order, bestell, commande, pedido, ordini",
    "suppliers": "supplier, vendor, lieferant, fournisseur, proveedor, fornitor, leverancier",
    "forecast": "forecast, prognose, prevision",
    "price_breaks": "break, discount, staffel, rabatt, remise, descuento, scont",
}
_HARMLESS_UNIT = re.compile(r"\b(in|en|days|tagen?|jours|dias|giorni|dagen|eur|chf|gbp|usd|stk|netto|ht)\b")
"""Any other word may be a unit that the reader does not know, such as weeks in Dutch."""


def _plain(text: str) -> str:
    """In lower case, with no accents."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


def _spelling(heading: str) -> str:
    return re.sub(r"[\W_]", "", _HARMLESS_UNIT.sub("", _plain(heading).replace("_", " ")))


def _by_spelling(headings: dict[str, str]) -> dict[str, str]:
    return {_spelling(name): field for field, names in headings.items() for name in names.split(", ")}


_COMMON = _by_spelling(_ANY_TABLE)
_OWN = {table: _by_spelling(headings) for table, headings in _ONE_TABLE.items()}


def guessed_field(table: str, heading: str) -> str | None:
    """It may be one that this table does not have."""
    spelling = _spelling(heading)
    return _OWN.get(table, {}).get(spelling) or _COMMON.get(spelling)


def suggests(name: str, table: str) -> bool:
    """Whether the name of a file or a sheet points to this table."""
    return table in _NAMES and any(word in _plain(name) for word in _NAMES[table].split(", "))
