"""Spreadsheets as people save them. `reader.read_table` turns one into rows for any schema."""
