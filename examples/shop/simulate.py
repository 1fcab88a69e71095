"""Writes the exports of a small shop that does not exist, on Monday 1 March 2027. The seed is fixed."""

import csv
from datetime import date, timedelta
from pathlib import Path

import numpy as np

TODAY = date(2027, 3, 1)
DAYS_OF_SALES = 238
WEEK = (0.8, 0.8, 0.9, 1.0, 1.3, 1.5, 0.7)

# Number, description, supplier, cost, price, shelf life, case size, and mean sales a day.
ITEMS = [
    ("01012", "Whole milk 1 l", "Dairy", 0.78, 1.19, 8, 12, 46),
    ("01047", "Natural yoghurt 500 g", "Dairy", 0.95, 1.69, 12, 6, 14),
    ("01063", "Double cream 300 ml", "Dairy", 1.10, 1.95, 7, 6, 5),
    ("01088", "Mozzarella 125 g", "Dairy", 0.62, 1.15, 10, 8, 8),
    ("02005", "Strawberries 400 g", "Produce", 1.70, 3.29, 3, 8, 21),
    ("02019", "Baby spinach 200 g", "Produce", 0.85, 1.79, 4, 6, 9),
    ("02031", "Basil, pot", "Produce", 0.90, 1.99, 5, 4, 2.5),
    ("03002", "Sourdough loaf", "Bakery", 1.60, 3.90, 2, 1, 17),
    ("03014", "Butter croissant", "Bakery", 0.38, 1.10, 1, 10, 58),
    ("04021", "Salmon fillet 240 g", "Fish", 3.40, 5.99, 4, 4, 6),
]
SUPPLIERS = [
    ("Dairy", 2, "Mon Wed Fri"),
    ("Produce", 1, "Mon Tue Wed Thu Fri Sat"),
    ("Bakery", 1, ""),
    ("Fish", 1, "Tue Fri"),
]
# The item, its batch, the quantity, and the days until it expires.
STOCK = [
    ("01012", "M-0224", 31, 2),
    ("01012", "M-0226", 48, 4),
    ("01047", "Y-0219", 52, 1),
    ("01047", "Y-0226", 12, 8),
    ("01063", "C-0226", 9, 3),
    ("01088", "Z-0224", 19, 4),
    ("02005", "S-0227", 6, 0),
    ("02019", "B-0227", 13, 1),
    ("02031", "H-0227", 7, 2),
    ("03002", "L-0228", 4, 0),
    ("04021", "F-0226", 7, 0),
]
# The order, the item, the quantity, and the days until it is due.
ON_ORDER = [
    ("PO-5120", "01012", 48, 0),
    ("PO-5120", "01063", 6, 0),
    ("PO-5127", "03002", 13, 0),
    ("PO-5127", "03014", 50, 0),
]


def day(offset):
    return f"{TODAY + timedelta(offset):%d.%m.%Y}"


def sales():
    rng = np.random.default_rng(2027)
    levels = np.exp(rng.normal(0, 0.012, (DAYS_OF_SALES, len(ITEMS)))[::-1].cumsum(axis=0))[::-1]
    for offset, level in enumerate(levels, -DAYS_OF_SALES):
        for (number, *_, mean), drift in zip(ITEMS, level, strict=True):
            expected = mean * drift * WEEK[(TODAY + timedelta(offset)).weekday()]
            if sold := rng.poisson(rng.gamma(40, expected / 40)):
                yield day(offset), number, sold


def write(name, header, rows):
    with Path(__file__).with_name(f"{name}.csv").open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([["Simulated data"], header.split(", "), *rows])


write(
    "items",
    "Item no, Description, Supplier, Cost price, Price, Shelf life (days), Case size",
    [item[:-1] for item in ITEMS],
)
write("suppliers", "Supplier, Lead time (days), Delivery days", SUPPLIERS)
write("stock", "Item no, Batch, On hand, Best before", [(*lot[:-1], day(lot[-1])) for lot in STOCK])
write("orders", "PO number, Item no, Open qty, Due date", [(*line[:-1], day(line[-1])) for line in ON_ORDER])
write("sales", "Date, Item no, Qty sold", sales())
