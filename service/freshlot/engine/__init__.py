"""The mathematics, on arrays with one element an item. NumPy and SciPy only."""
