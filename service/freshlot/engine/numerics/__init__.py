"""Integration, roots and minima of many functions at once. Nothing here knows about stock."""
