"""A shop's tables as the bodies that carry them."""

import io
from pathlib import Path

import httpx
import openpyxl

SAMPLE_FOLDER = Path(__file__).parents[2] / "examples/shop"
SAMPLE_TODAY = "2027-03-01"
SAMPLE = {
    table: SAMPLE_FOLDER / f"{name}.csv"
    for table, name in [
        ("items", "items"),
        ("lots", "stock"),
        ("open_orders", "orders"),
        ("sales", "sales"),
        ("suppliers", "suppliers"),
    ]
}


def form(**tables):
    """The body of a multipart form, and its content type."""
    request = httpx.Request("POST", "/", files={name: (name, text) for name, text in tables.items()})
    return request.read(), request.headers["Content-Type"]


def workbook(**sheets):
    """Each sheet is a list of rows."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
