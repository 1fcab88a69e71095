"""Workbooks: .xlsx, .ods and .xls. `reader.read_workbook` gives the rows of the sheet with the table."""
