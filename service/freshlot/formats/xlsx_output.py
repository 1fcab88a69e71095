"""A table as an .xlsx workbook that is ready to sort. Text stays text, and nothing becomes a formula."""

import io
from collections.abc import Iterable, Sequence
from datetime import datetime

from freshlot.formats.csv_output import Cell, number_text
from freshlot.formats.dates import iso_day

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MAX_ROWS = 1_048_575
"""Excel's, less the header."""

_LONGEST_TEXT = 32_767
_NARROWEST, _WIDEST = 8, 45
_FILTER_BUTTON = 3
"""Characters' worth of a heading that it covers."""


def write_xlsx(name: str, header: Sequence[str], rows: Iterable[Sequence[Cell]], own: range) -> bytes:
    """Only in the columns `own`, which Freshlot wrote, is a text such as 2027-03-01 a date.

    Those before them name the row, and stay in view.
    """
    from xlsxwriter import Workbook  # Most calls never need it.

    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as workbook:
        workbook.set_properties({"created": datetime(2000, 1, 1)})  # So that one answer is one file.
        sheet = workbook.add_worksheet(name)
        bold = workbook.add_format({"bold": True, "bottom": 1})
        as_text = workbook.add_format({"num_format": "@"})
        as_date = workbook.add_format({"num_format": "yyyy-mm-dd"})
        widths = [len(heading) + _FILTER_BUTTON for heading in header]
        for column, heading in enumerate(header):
            sheet.write_string(0, column, heading[:_LONGEST_TEXT], bold)
        last = 0
        for last, row in enumerate(rows, 1):
            for column, cell in enumerate(row):
                if cell is None or cell == "":
                    continue
                if not isinstance(cell, str):
                    sheet.write_number(last, column, float(number_text(cell)))
                    continue
                if column in own and (day := iso_day(cell)):
                    sheet.write_datetime(last, column, day, as_date)
                else:
                    sheet.write_string(last, column, cell[:_LONGEST_TEXT], None if column in own else as_text)
                widths[column] = max(widths[column], len(cell) + 1)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, min(max(width, _NARROWEST), _WIDEST))
        sheet.freeze_panes(1, own.start)
        sheet.autofilter(0, 0, last, len(header) - 1)
    return file.getvalue()
