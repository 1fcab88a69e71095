"""The units that a spreadsheet states: reading them, checking them against a field, and converting."""
