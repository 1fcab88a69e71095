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
    content_type = "multipart/form-data; boundary=5f1c0a9e77d34b02"
    files = {name: (name, text) for name, text in tables.items()}
    return httpx.Request(
        "POST", "/", files=files, headers={"Content-Type": content_type}
    ).read(), content_type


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
