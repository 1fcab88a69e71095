"""Numerical methods on plain floats. They know nothing of inventory."""
