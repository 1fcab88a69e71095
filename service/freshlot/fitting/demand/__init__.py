"""Least squares for demand patterns, from sales by period."""
