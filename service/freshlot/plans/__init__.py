"""Dated orders of one item. `solve.py` is the way in."""
